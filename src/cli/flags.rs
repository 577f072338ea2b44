//! The flags that `compress`, `decompress` and the bare filter share.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint};
use dcd::internal::Codec;
use dcd::{Algorithm, Level, Options};

#[derive(Args)]
pub struct Common {
    /// Write to standard output
    #[arg(short = 'c', long)]
    pub stdout: bool,
    /// Overwrite outputs, and let compressed data pass through a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Keep the sources (the default)
    #[arg(short, long)]
    keep: bool,
    /// Print nothing but errors
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Print a line for each file, with the codecs that its blocks use
    #[arg(short, long)]
    pub verbose: bool,
    /// Use at most N threads; 0 means one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Use fewer threads to stay within SIZE, such as 512M [default: half of the memory]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory: Option<u64>,
}

/// Where files come from and go to. The default is the filter's.
#[derive(Args, Default)]
pub struct Files {
    /// What to read; none, or -, means standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Write to PATH
    #[arg(short, long, value_name = "PATH", conflicts_with = "stdout")]
    pub output: Option<PathBuf>,
    /// Handle each file under a folder separately
    #[arg(short, long)]
    pub recursive: bool,
    /// Remove each source once its output is verified and on the disk
    #[arg(long, overrides_with = "keep")]
    pub rm: bool,
}

/// How to compress.
#[derive(Args)]
pub struct Tuning {
    /// How to code the blocks
    #[arg(short, long, default_value = "auto", value_parser = algorithm_parser())]
    pub algorithm: Algorithm,
    #[command(flatten)]
    level: LevelFlags,
    /// End a block when input has waited for MS milliseconds
    #[arg(long, value_name = "MS", value_parser = |ms: &str| ms.parse().map(Duration::from_millis))]
    pub flush_timeout: Option<Duration>,
}

impl Tuning {
    pub fn options(&self) -> Options {
        Options::new().algorithm(self.algorithm).level(self.level.0)
    }
}

pub fn algorithm_parser() -> impl TypedValueParser<Value = Algorithm> {
    let value = |algorithm: Algorithm| {
        let summary = Codec::of(algorithm).map_or("picks a codec for each block", |it| it.summary);
        PossibleValue::new(algorithm.name()).help(summary)
    };
    PossibleValuesParser::new(Algorithm::all().map(value)).try_map(|name| name.parse::<Algorithm>())
}

/// `-1` to `-9`, `--fast` and `--best`. The last one counts.
#[derive(Clone, Copy)]
pub struct LevelFlags(pub Level);

const LEVELS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

impl Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        command.args(LEVELS.into_iter().zip('1'..).map(|(id, digit)| {
            let flag =
                Arg::new(id).short(digit).action(ArgAction::SetTrue).overrides_with_all(LEVELS);
            match digit {
                '1' => flag
                    .long("fast")
                    .help("Compress fastest; -2 to -8 lie between, and -3 is the default"),
                '9' => flag.long("best").help("Compress smallest"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let chosen = LEVELS.into_iter().zip(1..).find(|(id, _)| matches.get_flag(id));
        Ok(Self(chosen.and_then(|(_, number)| Level::new(number)).unwrap_or_default()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}

/// Bytes, or a number of K, M, G or T, which are powers of 1024 however they are spelt.
fn parse_size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        "t" | "tb" | "tib" => Some(4),
        _ => None,
    };
    let bytes = number.trim().parse().ok().zip(power).map(|(it, n): (f64, _)| it * 1024f64.powi(n));
    let bytes = bytes.filter(|bytes| (1.0..u64::MAX as f64).contains(bytes));
    bytes.map(|bytes| bytes as u64).ok_or("expected a size such as 512M or 2GiB")
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_are_powers_of_1024() {
        for (text, bytes) in [("7", 7), ("2k", 2048), ("3 MB", 3 << 20), ("1.5GiB", 3 << 29)] {
            assert_eq!(parse_size(text), Ok(bytes));
        }
        for text in ["", "0", "M", "-1M", "1e3", "inf", "5X", "99999999T"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
