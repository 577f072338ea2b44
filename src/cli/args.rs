//! The top level of the arguments: the subcommands, and the bare command that works like gzip.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::Result;
use clap::error::{ContextKind, ContextValue};
use clap::{Args, CommandFactory, Parser, Subcommand};

use super::commands::generate::Document;
use super::commands::{compress, decompress, explain, image, stats};
use super::flags::{Common, Reading, Tuning};
use super::levels;
use super::terminal::{report, text};

const EXAMPLES: &str = "\
Examples:
  dcd notes.txt                       Write notes.txt.dcd, and keep notes.txt
  dcd -d notes.txt.dcd                Get notes.txt back
  dcd -9 < big > big.dcd              With no file, dcd is a filter
  tar -I dcd -cf src.tar.dcd src/     Use it from tar
  dcd stats notes.txt                 Compare the algorithms";

#[derive(Parser)]
#[command(name = "dcd", version, about, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Print the manual, or completions for a shell
    #[arg(long, value_name = "WHAT", exclusive = true)]
    pub generate: Option<Document>,
    #[command(flatten)]
    pub bare: Bare,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Compress files and folders
    #[command(after_help = compress::EXAMPLES)]
    Compress(Compress),
    /// Restore, test or list .dcd and gzip files
    #[command(after_help = decompress::EXAMPLES)]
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

#[derive(Args)]
pub struct Compress {
    #[command(flatten)]
    pub tuning: Tuning,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Decompress {
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub common: Common,
}

// `tar` adds -d to whatever flags it was given, so -d goes with all of them.
#[derive(Args)]
pub struct Bare {
    /// Compress (the default)
    #[arg(short = 'z', long, overrides_with = "decompress", conflicts_with_all = ["test", "list"])]
    #[arg(help_heading = "Compressing")]
    compress: bool,
    #[command(flatten)]
    pub tuning: Tuning,
    /// Decompress
    #[arg(short, long, alias = "uncompress", help_heading = "Decompressing")]
    pub decompress: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub common: Common,
}

impl Arguments {
    /// Parses the process's arguments. Help, and most wrong usage, end the process here.
    pub fn from_environment() -> Result<Self> {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        let implied = words.first().map_or(&[][..], |program| flags_implied_by(program));
        if !implied.is_empty() {
            words.splice(1..1, implied.iter().map(OsString::from));
        }
        let first = words.get(1).cloned().unwrap_or_default();
        // These two have no levels, and take values that start with a dash.
        if first != "explain" && first != "image" {
            levels::clamp(words.get_mut(1..).unwrap_or_default())?;
        }
        match Self::try_parse_from(words) {
            Ok(arguments) => {
                let first_file = arguments.bare.common.files.paths.first();
                if let Some(word) = first_file.filter(|_| implied.is_empty()) {
                    refuse_near_subcommand(word.as_os_str())?;
                }
                Ok(arguments)
            }
            Err(error) => {
                // The flags of a mistyped subcommand are wrong for the bare command.
                if !subcommands().iter().any(|name| first == **name) {
                    refuse_near_subcommand(&first)?;
                }
                make_safe(error).exit()
            }
        }
    }
}

fn flags_implied_by(program: &OsStr) -> &'static [&'static str] {
    match Path::new(program).file_stem().and_then(OsStr::to_str) {
        Some("undcd") => &["-d"],
        Some("dcdcat") => &["-dc", "--pass-through"],
        _ => &[],
    }
}

fn subcommands() -> Vec<String> {
    let command = Arguments::command();
    command.get_subcommands().map(|it| it.get_name()).chain(["help"]).map(str::to_owned).collect()
}

/// `dcd decompres *` must not compress everything.
fn refuse_near_subcommand(word: &OsStr) -> Result<()> {
    let is_word = |it: &&str| {
        !it.starts_with('-')
            && it.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(&it))
    };
    let is_no_file = |it: &&str| Path::new(it).symlink_metadata().is_err();
    let Some(word) = word.to_str().filter(is_word).filter(is_no_file) else { return Ok(()) };
    let lower = word.to_ascii_lowercase();
    let closeness = |name: String| {
        let is_short_for = lower.len() >= 3 && name.starts_with(&lower);
        let edits = if is_short_for { 0 } else { edit_distance(lower.as_bytes(), name.as_bytes()) };
        // Of two that are as near, `uncompress` means the longer.
        (edits <= name.len() / 3).then_some((edits, std::cmp::Reverse(name.len()), name))
    };
    match subcommands().into_iter().filter_map(closeness).min() {
        None => Ok(()),
        Some((.., name)) if name == word => {
            Err(report::usage(format!("the subcommand '{name}' must come first")))
        }
        Some((.., name)) => Err(report::usage(format!(
            "there is no file '{word}', but a similar subcommand: 'dcd {name}'"
        ))),
    }
}

/// The fewest letters to add, drop, change or swap with a neighbour.
fn edit_distance(a: &[u8], b: &[u8]) -> usize {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
        let mut least = i.max(j);
        if i > 0 && j > 0 {
            let changed = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            least = changed.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1);
        }
        if i > 1 && j > 1 && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]) {
            least = least.min(table[i - 2][j - 2] + 1);
        }
        table[i][j] = least;
    }
    table[a.len()][b.len()]
}

/// Makes the arguments that `error` quotes safe to print.
fn make_safe(mut error: clap::Error) -> clap::Error {
    use ContextKind::{InvalidArg, InvalidSubcommand, InvalidValue, Suggested};
    for kind in [InvalidArg, InvalidSubcommand, InvalidValue] {
        let Some(ContextValue::String(given)) = error.get(kind).cloned() else { continue };
        let safe = text::name(&given);
        if safe != given {
            error.remove(Suggested);
        }
        error.insert(kind, ContextValue::String(safe));
    }
    error
}
