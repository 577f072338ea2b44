//! `dcd stats`: which algorithm, and why.

mod card;
mod data;
mod layout;
mod listing;
mod page;
mod reporter;
mod summary;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::{Args, ValueHint};
use dcd::internal::{Bench, Contender, Report, Survey, encoding_named};
use dcd::{Algorithm, Level};
use encoding_rs::Encoding;

use self::reporter::{ReportFormat, Reporter};
use crate::cli::files::cleanup;
use crate::cli::files::input::{Input, STANDARD_STREAM, is_standard_stream};
use crate::cli::files::output::{self, Access, Output};
use crate::cli::files::staging::Existing;
use crate::cli::files::walk::walk;
use crate::cli::flags::{LevelFlags, algorithm_parser};
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::report;

pub const EXAMPLES: &str = "\
Examples:
  dcd stats book.txt                        Compare every algorithm on one file
  dcd stats -a huffman,rle photos/          Two of them on every file in a folder, with totals
  dcd stats --summary photos/               One row for each file
  dcd stats --levels big.log -o report.html A page that charts size against speed at each level
  dcd stats -9 --format json *.log          At level 9, for a script to read";

/// gzip's fastest level, its default and its best.
const GZIP_LEVELS: [u8; 3] = [1, 6, 9];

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
    /// Try every level, of auto or of the algorithms named
    #[arg(long, conflicts_with_all = ["summary", "1", "2", "3", "4", "5", "6", "7", "8", "9"])]
    levels: bool,
    /// Give one row for each file, and totals
    #[arg(long)]
    summary: bool,
    /// The encoding of text, such as shift_jis [default: a guess]
    #[arg(long, value_name = "NAME", value_parser = encoding_named)]
    encoding: Option<&'static Encoding>,
    /// What to write [default: by the ending of --output, or table]
    #[arg(long, value_enum)]
    format: Option<ReportFormat>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Replace the output file if it exists
    #[arg(short, long)]
    force: bool,
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(mut arguments: StatsArguments) -> Result<()> {
    if arguments.files.is_empty() {
        if io::stdin().is_terminal() {
            return Err(report::usage("name a file to measure, or pipe data in"));
        }
        arguments.files.push(STANDARD_STREAM.into());
    }
    let destination = arguments.output.as_deref().filter(|path| !is_standard_stream(path));
    let format = arguments.format.or(destination.and_then(ReportFormat::named_by));
    let format = format.unwrap_or(ReportFormat::Table);
    let survey = Survey { contenders: arguments.contenders(format), encoding: arguments.encoding };
    let mut reporter = Reporter::new(format, &survey, &arguments.algorithms, arguments.summary);
    if destination.is_none() {
        reporter.fit_terminal();
    }

    // The list comes first, so that the report's temporary file is not on it.
    let mut paths: Vec<_> = regular_files(&arguments.files).collect();
    let old_report = destination.and_then(|path| path.canonicalize().ok());
    let is_old_report =
        |path: &PathBuf| old_report.is_some() && path.canonicalize().ok() == old_report;
    paths.retain(|path| !path.as_ref().is_ok_and(is_old_report));
    let mut file = destination.map(|path| arguments.create(path, is_old_report)).transpose()?;
    let mut write = |text: String| match &mut file {
        Some(Output { file, name, .. }) => {
            let plain = anstream::adapter::strip_str(&text).to_string();
            file.write_all(plain.as_bytes()).context(name.clone())
        }
        None => output::print(&text),
    };

    let progress = Progress::new(!arguments.quiet, || total_bytes(paths.iter().flatten()));
    let mut bench = Bench::default();
    write(reporter.opening())?;
    for path in paths {
        let measured = path.and_then(|path| {
            let Input { file, name, .. } = Input::open(&path)?;
            let found = survey.measure(progress.track(file), &mut bench);
            Ok((path, found.with_context(|| name.clone())?, name))
        });
        match measured {
            Ok((path, found, name)) => {
                write(reporter.entry(&path, &name, &found))?;
                report_faults(&name, &found);
            }
            Err(error) => report::error(&error),
        }
    }
    if reporter.is_empty() && arguments.files.iter().all(|path| path.is_dir()) {
        report::warning("found no file to measure");
    }
    write(reporter.closing())?;
    // A report of nothing must not replace an older one.
    file.filter(|_| !reporter.is_empty()).map_or(Ok(()), Output::commit)
}

impl StatsArguments {
    fn contenders(&self, format: ReportFormat) -> Vec<Contender> {
        let is_wanted = |it: &Algorithm| match self.algorithms[..] {
            [] => !self.levels || *it == Algorithm::Auto,
            _ => self.algorithms.contains(it),
        };
        let all_levels = (Level::FAST.get()..=Level::BEST.get()).filter_map(Level::new);
        let levels = if self.levels { all_levels.collect() } else { vec![self.level.0] };
        let ours = Algorithm::all().filter(is_wanted).flat_map(|algorithm| {
            levels.iter().map(move |&level| Contender { algorithm: Some(algorithm), level })
        });
        let gzip_levels = match (self.levels, format) {
            (true, _) => &GZIP_LEVELS[..],
            // Scripts take each of these rows for an algorithm that `-a` knows.
            (false, ReportFormat::Csv) if !self.summary => &[],
            (false, _) => &GZIP_LEVELS[1..2],
        };
        let gzip_levels = gzip_levels.iter().copied().filter_map(Level::new);
        ours.chain(gzip_levels.map(|level| Contender { algorithm: None, level })).collect()
    }

    /// The report's file, unless that was named as an input or is standard input.
    fn create(&self, path: &Path, is_same: impl Fn(&PathBuf) -> bool) -> Result<Output> {
        let stdin = self.files.iter().find(|it| is_standard_stream(it));
        let source = self.files.iter().find(|it| is_same(it)).or(stdin);
        let source = source.map(|it| Input::open(it)).transpose()?;
        cleanup::watch_signals();
        Output::create(path, Existing::replace_if(self.force), Access::Usual, source.as_ref())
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
fn total_bytes<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Option<u64> {
    let len = |path: &PathBuf| match path.metadata() {
        _ if is_standard_stream(path) => None,
        Ok(metadata) => metadata.is_file().then_some(metadata.len()),
        Err(_) => Some(0),
    };
    paths.map(len).sum()
}

fn report_faults(name: &str, found: &Report) {
    if let Some(Err(error)) = &found.contents {
        report::error(&anyhow!("{name}: {error}"));
    }
    for score in found.scores.iter().filter(|score| !score.verified) {
        report::error(&anyhow!("{name}: {} did not restore the original bytes", score.contender));
    }
}
