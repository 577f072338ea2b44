//! `dcd stats`: which algorithm, and why.

mod data;
mod layout;
mod section;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::{Args, ValueEnum, ValueHint};
use dcd::Algorithm;
use dcd::internal::{Bench, Report, measure};

use self::section::{Section, Totals};
use crate::cli::files::input::{Input, STANDARD_STREAM, is_standard_stream};
use crate::cli::files::walk::walk;
use crate::cli::flags::{LevelFlags, algorithm_parser};
use crate::cli::terminal::progress::{self, Progress};
use crate::cli::terminal::{report, text};

pub const EXAMPLES: &str = "\
Examples:
  dcd stats book.txt                 Compare every algorithm on one file
  dcd stats -a huffman,rle photos/   Two of them on every file in a folder, with totals
  dcd stats -9 --format json *.log   At level 9, for a script to read";

#[derive(Args)]
pub struct StatsArguments {
    /// Files and folders to measure; `-` or none means standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    files: Vec<PathBuf>,
    /// Try only these algorithms (repeat the option, or separate them with commas)
    #[arg(short, long = "algorithm", value_name = "ALGORITHM", value_delimiter = ',')]
    #[arg(value_parser = algorithm_parser())]
    algorithms: Vec<Algorithm>,
    #[command(flatten)]
    level: LevelFlags,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Table,
    Json,
    Csv,
    Markdown,
}

pub fn run(mut arguments: StatsArguments) -> Result<()> {
    if arguments.files.is_empty() {
        if io::stdin().is_terminal() {
            return Err(report::usage("name a file to measure, or pipe data in"));
        }
        arguments.files.push(STANDARD_STREAM.into());
    }
    let StatsArguments { files, algorithms: wanted, level, format, quiet } = arguments;
    let algorithms: Vec<_> =
        Algorithm::all().filter(|it| wanted.is_empty() || wanted.contains(it)).collect();
    let progress = Progress::new(!quiet, || total_bytes(&files));
    let mut bench = Bench::default();
    let mut totals = Totals::new(&algorithms);

    print(&format.opening())?;
    for path in regular_files(&files) {
        let measured = path.and_then(|path| {
            let Input { file, name, .. } = Input::open(&path)?;
            let found = measure(progress.track(file), &algorithms, level.0, &mut bench);
            Ok((path, found.with_context(|| name.clone())?, name))
        });
        match measured {
            Ok((path, found, name)) => {
                print(&format.entry(&path, &name, &found, totals.files == 0))?;
                totals.add(&found);
                report_faults(&name, &found);
            }
            Err(error) => report::error(&error),
        }
    }
    if totals.files == 0 && files.iter().all(|path| path.is_dir()) {
        report::warning("found no file to measure");
    }
    print(&format.closing(&totals))
}

impl Format {
    fn opening(self) -> String {
        match self {
            Self::Json => "[".to_owned(),
            Self::Csv => data::csv_header(),
            Self::Table | Self::Markdown => String::new(),
        }
    }

    fn entry(self, path: &Path, name: &str, found: &Report, first: bool) -> String {
        let (separator, entry) = match self {
            Self::Json => (",", data::json(path, found)),
            Self::Csv => ("", data::csv(&text::name(path), found)),
            Self::Table => ("\n", layout::table(&Section::of_file(name, found))),
            Self::Markdown => ("\n", layout::markdown(&Section::of_file(name, found))),
        };
        if first { entry } else { separator.to_owned() + &entry }
    }

    fn closing(self, totals: &Totals) -> String {
        match self {
            Self::Json => "\n]\n".to_owned(),
            Self::Table if totals.files > 1 => format!("\n{}", layout::table(&totals.section())),
            Self::Markdown if totals.files > 1 => {
                format!("\n{}", layout::markdown(&totals.section()))
            }
            Self::Table | Self::Markdown | Self::Csv => String::new(),
        }
    }
}

/// `paths`, with each folder replaced by the regular files under it.
fn regular_files(paths: &[PathBuf]) -> impl Iterator<Item = Result<PathBuf>> {
    paths.iter().flat_map(|path| {
        let is_folder = !is_standard_stream(path) && path.is_dir();
        let inside = is_folder.then(|| walk(path)).into_iter().flatten();
        let inside = inside.filter(|entry| entry.as_ref().map_or(true, |it| it.kind.is_file()));
        let itself = (!is_folder).then(|| Ok(path.clone()));
        inside.map(|entry| Ok(entry?.path)).chain(itself)
    })
}

/// `None` if some input is a stream.
fn total_bytes(paths: &[PathBuf]) -> Option<u64> {
    let len = |path: PathBuf| match path.metadata() {
        _ if is_standard_stream(&path) => None,
        Ok(metadata) => metadata.is_file().then_some(metadata.len()),
        Err(_) => Some(0),
    };
    regular_files(paths).flatten().map(len).sum()
}

fn report_faults(name: &str, found: &Report) {
    if let Some(Err(error)) = &found.contents {
        report::error(&anyhow!("{name}: {error}"));
    }
    for outcome in found.outcomes.iter().filter(|outcome| !outcome.verified) {
        report::error(&anyhow!("{name}: {} did not restore the original bytes", outcome.algorithm));
    }
}

fn print(text: &str) -> Result<()> {
    let mut output = anstream::stdout();
    progress::suspend(|| output.write_all(text.as_bytes()).and_then(|()| output.flush()))
        .context("stdout: cannot write")
}
