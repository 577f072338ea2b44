//! The top level of the arguments.

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(name = "dcd", version, about)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// Decompress standard input instead
    #[arg(short, long)]
    pub decompress: bool,
    /// How to compress
    #[arg(short, long, default_value = "auto")]
    pub algorithm: dcd::Algorithm,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compress files and folders
    Compress {
        #[arg(short, long, default_value = "auto")]
        algorithm: dcd::Algorithm,
    },
    /// Restore, test or list .dcd files
    Decompress,
    /// Compare the algorithms on your files, and describe the files
    #[command(after_help = super::stats::EXAMPLES)]
    Stats(super::stats::StatsArguments),
}
