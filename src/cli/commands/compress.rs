//! `dcd compress`.

use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Result;
use dcd::internal::{Codec, CodecId, Content, Resources, Summary, compress_stream};
use dcd::{Algorithm, FileFormat};

use super::folder;
use super::run::{self, Run, Screen};
use crate::cli::files::batch::{self, Outcome};
use crate::cli::files::input::{self, Input};
use crate::cli::files::jobs::{Job, Source};
use crate::cli::files::names::{self, Target};
use crate::cli::files::removal::{self, from_start};
use crate::cli::files::{flushing, output};
use crate::cli::settings::{Compression, Settings, Verbosity};
use crate::cli::terminal::{report, text};

pub const EXAMPLES: &str = "\
Examples:
  dcd compress notes.txt              Write notes.txt.dcd, and keep notes.txt
  dcd compress -9 --rm old.log        Compress smallest, then remove the source
  dcd compress src/ --exclude '*.o'   Pack the folder into src.dcd
  dcd compress -r logs/               Compress each file under logs separately
  dcd compress --format gzip big      Write big.gz, on all cores
  cat big | dcd compress -a huffman > big.dcd";

pub fn run(compression: &Compression, settings: &Settings) -> Result<()> {
    let &Settings { ref inputs, ref target, format, resources, .. } = settings;
    report::set_quiet(settings.verbosity == Verbosity::Quiet);
    let mut jobs = inputs.jobs(|path| !skips(path, format));
    if matches!(target, Target::Beside | Target::Inside(_)) {
        jobs.retain(|job| !matches!(job.source, Source::File { .. }) || !skips(&job.path, format));
    }
    let has_folder = jobs.iter().any(|job| job.source == Source::Folder);
    if *target == Target::Stdout && jobs.len() > 1 && has_folder {
        return Err(report::usage("-c takes a folder only on its own, or with -r"));
    }
    target.prepare(&jobs, |job| names::compressed(job, format))?;
    let uses_stdout = jobs.iter().any(|job| target.is_stdout_for(job));
    let is_live = compression.flush_timeout.is_some() || io::stdout().is_terminal();
    let screen = if uses_stdout && is_live { Screen::Shared } else { Screen::Free };
    let run = Run::new(settings, &jobs, screen);
    let work = |job: &Job, resources| compress(&run, compression, job, resources);
    if uses_stdout {
        batch::in_turn(&jobs, resources, work);
    } else {
        batch::side_by_side(&jobs, resources, Job::len, work);
    }
    Ok(())
}

fn compress(run: &Run, compression: &Compression, job: &Job, resources: Resources) -> Outcome {
    let Settings { target, format, .. } = run.settings;
    let destination = target.place(job, |job| names::compressed(job, *format))?;
    let summary = if job.source == Source::Folder {
        folder::compress(run, compression, &job.path, &destination, resources)?
    } else {
        let Some(input) = job.open()? else { return Ok(None) };
        compress_file(run, compression, &input, &destination, resources)?
    };
    let line = run.summary(&summary, |ratio| {
        let (from, to) = (text::size(summary.original_bytes), text::size(summary.compressed_bytes));
        let (input, output) = (input::name(&job.path), output::name(&destination));
        format!("{input}: {from} -> {to} ({ratio}), {output}")
    });
    let note = fallback(compression.algorithm, &summary).filter(|_| run.is_verbose());
    Ok(line.map(|line| line + &note.unwrap_or_default()))
}

fn compress_file(
    run: &Run,
    compression: &Compression,
    input: &Input,
    destination: &Path,
    resources: Resources,
) -> Result<Summary> {
    let output = run.create_compressed(destination, run::access_for(input), Some(input))?;
    let (options, progress) = (compression.options.resources(resources), &run.progress);
    let writer = progress.track(output.writer());
    // A regular file never waits, and its blocks must not depend on timing.
    let summary = match compression.flush_timeout.filter(|_| input.regular().is_none()) {
        Some(timeout) => flushing::compress(&input.file, writer, options, timeout, progress),
        None => compress_stream(progress.track(input.reader()), writer, options, Content::File),
    };
    let summary = summary.map_err(|error| run::blame(error, &input.name, &output.name))?;
    let resources = compression.resources_to_verify(resources);
    run.finish(input, output, |it| removal::verify(it, from_start(&input.file)?, resources))?;
    Ok(summary)
}

/// Whether the file is compressed already, in which case this says so.
fn skips(path: &Path, format: FileFormat) -> bool {
    let ending = path.extension().filter(|_| names::format_of(path) == Some(format));
    ending.map(text::name).is_some_and(|ending| {
        report::warning(format!("{}: skipped: it already ends in .{ending}", text::name(path)));
        true
    })
}

/// What to add to the summary if blocks did not get the codec that was asked for.
fn fallback(asked: Algorithm, summary: &Summary) -> Option<String> {
    let asked = Codec::of(asked)?;
    let used = summary.codecs.contains_key(&asked.id);
    // A stored block among coded ones is nothing to remark on.
    let others =
        summary.codecs.keys().filter(|&&id| id != asked.id && !(used && id == CodecId::STORED));
    let others = others.map(|id| id.name()).collect::<Vec<_>>().join(" and ");
    let extent = if used { "all of this input" } else { "this input" };
    (!others.is_empty())
        .then(|| format!("; -a {} does not suit {extent}, and fell back to {others}", asked.name))
}
