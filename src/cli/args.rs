//! The top level of the arguments: the subcommands, and the bare filter.

use std::path::Path;

use clap::error::{ContextKind, ContextValue};
use clap::{Args, Parser, Subcommand};

use super::flags::{Common, Tuning};
use crate::cli::commands::compress::Compress;
use crate::cli::commands::decompress::Decompress;
use crate::cli::commands::generate::Document;
use crate::cli::commands::{explain, image, run, stats};
use crate::cli::terminal::text;

const EXAMPLES: &str = "\
Examples:
  dcd compress notes.txt              Write notes.txt.dcd, and keep notes.txt
  dcd decompress notes.txt.dcd        Get notes.txt back
  dcd -9 < big > big.dcd              With no subcommand, dcd is a filter
  tar -I dcd -cf src.tar.dcd src/     Use it from tar";

#[derive(Parser)]
#[command(name = "dcd", version, about, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub filter: Filter,
    /// Print the manual, or completions for a shell
    #[arg(long, value_name = "WHAT", exclusive = true)]
    pub generate: Option<Document>,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Compress files and folders
    Compress(Compress),
    /// Restore, test or list .dcd files
    Decompress(Decompress),
    /// Compare the algorithms on your files, and describe the files
    #[command(after_help = stats::EXAMPLES)]
    Stats(stats::StatsArguments),
    /// Show an algorithm's steps on your own data, or the parts of a .dcd file
    #[command(after_help = explain::EXAMPLES)]
    Explain(explain::ExplainArguments),
    /// Make a picture grey, negative or coarser; this loses information
    #[command(after_help = image::EXAMPLES)]
    Image(image::ImageArguments),
}

// `tar` adds -d to whatever flags it was given, so -d goes with all of them.
#[derive(Args)]
pub struct Filter {
    /// Decompress standard input instead of compressing it
    #[arg(short, long)]
    pub decompress: bool,
    #[command(flatten)]
    pub tuning: Tuning,
    #[command(flatten)]
    pub common: Common,
}

/// Makes the arguments that `error` quotes safe to print, and helps those who call dcd like gzip.
pub fn improve(mut error: clap::Error) -> clap::Error {
    use ContextKind::{InvalidArg, InvalidSubcommand, InvalidValue, Suggested};
    for kind in [InvalidArg, InvalidSubcommand, InvalidValue] {
        let Some(ContextValue::String(given)) = error.get(kind).cloned() else { continue };
        let (path, safe) = (Path::new(&given), text::name(&given));
        if kind != InvalidValue && path.exists() {
            let verb = if run::has_extension(path) { "decompress" } else { "compress" };
            let message = format!("a file needs a subcommand, as in 'dcd {verb} {safe}'\n");
            return clap::Error::raw(error.kind(), message);
        }
        if safe != given {
            error.remove(Suggested);
        }
        error.insert(kind, ContextValue::String(safe));
    }
    error
}
