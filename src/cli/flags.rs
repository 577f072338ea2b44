//! The flags of `compress`, `decompress` and the bare command, as they were typed. Only `settings`
//! looks at them.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use dcd::Algorithm;
use dcd::internal::Codec;
use dcd::internal::archive::Pattern;

pub use super::levels::LevelFlags;
use super::values::{self, ByteRange};

#[derive(Args)]
#[command(next_help_heading = "Compressing")]
pub struct Tuning {
    /// How to code the blocks
    #[arg(short, long, default_value = "auto", value_parser = algorithm_parser())]
    pub algorithm: Algorithm,
    #[command(flatten)]
    pub level: LevelFlags,
    /// Find repeats up to SIZE apart: 128M unless given, 2G at most, 0 for none [default: at -8 and -9]
    #[arg(long, value_name = "SIZE", num_args = 0..=1, require_equals = true)]
    #[arg(value_parser = values::window)]
    pub long: Option<Option<u64>>,
    /// End a block when input has waited for MS milliseconds
    #[arg(long, value_name = "MS", value_parser = |ms: &str| ms.parse().map(Duration::from_millis))]
    pub flush_timeout: Option<Duration>,
}

#[derive(Args)]
#[command(next_help_heading = "Decompressing")]
pub struct Reading {
    /// Check the files, and write nothing
    #[arg(short, long, conflicts_with_all = ["output", "output_dir", "rm", "list", "only"])]
    pub test: bool,
    /// List a folder's entries, or a file's sizes, ratio and algorithms
    #[arg(short, long, conflicts_with_all = ["output", "output_dir", "rm"])]
    pub list: bool,
    /// Take only these entries of a folder, named relative to it
    #[arg(long, value_name = "GLOB", value_parser = values::pattern, conflicts_with = "rm")]
    pub only: Vec<Pattern>,
    /// Decode only these bytes, to standard output unless -o is given; no LENGTH means the rest
    #[arg(long, value_name = "START:LENGTH", value_parser = values::range)]
    #[arg(conflicts_with_all = ["test", "list", "only", "rm"])]
    pub range: Option<ByteRange>,
    /// Restore what is intact of a damaged file, and list what is lost
    #[arg(long, conflicts_with_all = ["test", "list", "range", "rm"])]
    pub salvage: bool,
    /// Copy input that is not compressed, as it is
    #[arg(long)]
    pub pass_through: bool,
    /// Write long runs of zeros instead of leaving holes
    #[arg(long)]
    pub no_sparse: bool,
}

#[derive(Args)]
pub struct Common {
    #[command(flatten)]
    pub files: Files,
    /// Use at most N threads; 0 means one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0, help_heading = "Resources")]
    pub threads: usize,
    /// Use fewer threads to stay within SIZE, such as 512M [default: half of the memory]
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Resources")]
    pub memory: Option<u64>,
    /// Print nothing but errors
    #[arg(short, long, overrides_with = "verbose", help_heading = "Messages")]
    pub quiet: bool,
    /// Print a line for each file, with the codecs that its blocks use
    #[arg(short, long, help_heading = "Messages")]
    pub verbose: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Inputs")]
pub struct Files {
    /// What to read; none, or -, means standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath, help_heading = None)]
    pub paths: Vec<PathBuf>,
    /// Handle each file under a folder separately
    #[arg(short, long)]
    pub recursive: bool,
    /// Leave out the files and folders that match, at any depth
    #[arg(long, value_name = "GLOB", value_parser = values::pattern)]
    pub exclude: Vec<Pattern>,
    /// Leave out what cannot be read in a folder, with a warning
    #[arg(long)]
    pub skip_unreadable: bool,
    /// Keep the sources (the default)
    #[arg(short, long)]
    keep: bool,
    /// Remove each source once its output is verified and on the disk
    #[arg(long, overrides_with = "keep")]
    pub rm: bool,
    /// Which format to write, and which files -r decompresses
    #[arg(long, default_value = "dcd", help_heading = "Outputs")]
    pub format: FormatName,
    /// Write to standard output
    #[arg(short = 'c', long, help_heading = "Outputs")]
    pub stdout: bool,
    /// Write to PATH
    #[arg(short, long, value_name = "PATH", conflicts_with = "stdout", help_heading = "Outputs")]
    pub output: Option<PathBuf>,
    /// Put all outputs into DIR, which is made if need be
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Outputs")]
    #[arg(conflicts_with_all = ["stdout", "output"])]
    pub output_dir: Option<PathBuf>,
    /// Overwrite outputs, and let compressed data pass through a terminal
    #[arg(short, long, help_heading = "Outputs")]
    pub force: bool,
    /// Do not wait for the disk: quicker, but a power cut can spoil the outputs
    #[arg(long, help_heading = "Outputs")]
    pub no_sync: bool,
    /// Ignored: no name or time is ever stored
    #[arg(short, long, help_heading = "Outputs")]
    no_name: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FormatName {
    Dcd,
    #[value(alias = "gz")]
    Gzip,
}

pub fn algorithm_parser() -> impl TypedValueParser<Value = Algorithm> {
    let value = |algorithm: Algorithm| {
        let summary = Codec::of(algorithm).map_or("picks a codec for each block", |it| it.summary);
        PossibleValue::new(algorithm.name()).help(summary)
    };
    PossibleValuesParser::new(Algorithm::all().map(value)).try_map(|name| name.parse::<Algorithm>())
}
