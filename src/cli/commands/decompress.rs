//! `dcd decompress`, with `--test`, `--list` and `--salvage`.

use std::fs::File;
use std::io::{self, IsTerminal, Read};

use anyhow::{Context, Result};
use dcd::internal::{Compressed, Content, Resources, archive, decompress_stream, skim, sys};
use dcd::{FileFormat, Unsupported};

use super::run::{Run, Screen};
use super::{folder, list, restore, salvage};
use crate::cli::files::batch::{self, Outcome};
use crate::cli::files::input::Input;
use crate::cli::files::jobs::{Job, Source};
use crate::cli::files::names::{self, Target};
use crate::cli::files::output;
use crate::cli::files::peek::Peeked;
use crate::cli::settings::{Action, Settings, Verbosity};
use crate::cli::terminal::{report, text};

pub const EXAMPLES: &str = "\
Examples:
  dcd decompress notes.txt.dcd             Write notes.txt
  dcd decompress photos.dcd -o copy        Restore a folder under another name
  dcd decompress -l photos.dcd             List what is in it
  dcd decompress photos.dcd --only '*.bmp' Restore some of it
  dcd decompress -t -r backups/            Check every .dcd file under backups
  dcd decompress --range 2G:1M big.dcd     Print a megabyte from the middle
  dcd decompress -c old.log.gz | grep error";

pub fn run(action: &Action, mut settings: Settings) -> Result<()> {
    report::set_quiet(settings.verbosity == Verbosity::Quiet);
    // A part must not take the name of the whole.
    if matches!(action, Action::Restore(it) if it.range.is_some())
        && settings.target == Target::Beside
    {
        settings.target = Target::Stdout;
    }
    let Settings { inputs, target, format, resources, .. } = &settings;
    let jobs = inputs.jobs(|path| names::format_of(path) == Some(*format));
    let uses_stdout = match action {
        Action::Test => false,
        Action::List { .. } => true,
        Action::Restore(restoration) | Action::Salvage(restoration) => {
            let is_streamed =
                |job| target.place(job, names::restored).is_ok_and(|it| output::is_stream(&it));
            if !restoration.only.is_empty() && jobs.iter().any(is_streamed) {
                return Err(report::usage("--only restores into a folder: name one with -o"));
            }
            target.prepare(&jobs, names::restored)?;
            jobs.iter().any(|job| target.is_stdout_for(job))
        }
    };
    // Unless it goes to a file, the content is likely to end up on the same terminal.
    let goes_to_file = || sys::stdout().and_then(|it| it.metadata()).is_ok_and(|it| it.is_file());
    let is_shared = matches!(action, Action::List { .. }) || (uses_stdout && !goes_to_file());
    let run = Run::new(&settings, &jobs, if is_shared { Screen::Shared } else { Screen::Free });
    let work = |job: &Job, resources| act(&run, action, job, resources);
    // Salvage lists its losses as it goes.
    if uses_stdout || matches!(action, Action::Salvage(_)) {
        batch::in_turn(&jobs, *resources, work);
    } else {
        batch::side_by_side(&jobs, *resources, content_len, work);
    }
    Ok(())
}

fn content_len(job: &Job) -> Option<u64> {
    let compressed = Compressed::open(File::open(&job.path).ok()?).ok()?.seekable();
    // Only decoding tells for gzip, and the blocks before a defect may be of any length.
    let summary = (compressed.format() == FileFormat::Dcd).then(|| skim(compressed).ok()).flatten();
    Some(summary.map_or(u64::MAX, |summary| summary.original_bytes))
}

fn act(run: &Run, action: &Action, job: &Job, resources: Resources) -> Outcome {
    // The name comes first, since opening a FIFO waits.
    let destination = match action {
        Action::Test | Action::List { .. } => Default::default(),
        _ => run.settings.target.place(job, names::restored)?,
    };
    let Some(input) = &open(run, job)? else { return Ok(None) };
    let named = || input.name.clone();
    let mut reader = Peeked::new(run.progress.track(input.reader()));
    if let Action::Restore(how) = action
        && how.passes_through
        && !reader.is_compressed().map_err(dcd::Error::Read).with_context(named)?
    {
        return restore::pass_through(run, how, input, reader, &destination);
    }
    let mut format = FileFormat::Dcd;
    let mut open = |reader| {
        let compressed = Compressed::open(reader).with_context(named)?.seekable();
        format = compressed.format();
        anyhow::Ok(compressed)
    };
    let outcome = match action {
        Action::Test => open(reader).and_then(|it| test(run, input, it, resources)),
        Action::List { only } => {
            open(reader).and_then(|it| list::list(it, &input.name, only, resources)).map(|()| None)
        }
        Action::Restore(how) => open(reader)
            .and_then(|it| restore::restore(run, how, input, it, &destination, resources)),
        Action::Salvage(how) => salvage::salvage(run, how, input, reader, &destination, resources),
    };
    let could_salvage = format == FileFormat::Dcd && !matches!(action, Action::Salvage(_));
    outcome.map_err(|error| advise(error, could_salvage))
}

fn open(run: &Run, job: &Job) -> Result<Option<Input>> {
    if job.source == Source::Folder {
        let error = report::hinted("is a folder", "use -r for the compressed files in it");
        return Err(error.context(text::name(&job.path)));
    }
    let input = job.open()?;
    let is_terminal = |input: &Input| input.regular().is_none() && input.file.is_terminal();
    if !run.settings.allows_terminal && input.as_ref().is_some_and(is_terminal) {
        let hint = "name a file, pipe one in, or insist with -f";
        return Err(report::hinted("compressed data is not read from a terminal", hint));
    }
    Ok(input)
}

fn test(
    run: &Run,
    input: &Input,
    compressed: Compressed<impl Read + Send>,
    resources: Resources,
) -> Outcome {
    let summary = match compressed.content() {
        Content::Folder => folder::test(compressed, &input.name, resources),
        Content::File => decompress_stream(compressed, run.progress.track(io::sink()), resources)
            .map_err(Into::into),
    };
    Ok(restore::describe(run, input, &summary.context(input.name.clone())?, "OK"))
}

/// Adds what to try next to an error in the data.
fn advise(error: anyhow::Error, could_salvage: bool) -> anyhow::Error {
    let cause = match error.downcast_ref() {
        Some(archive::Error::Stream(cause)) => Some(cause),
        _ => error.downcast_ref::<dcd::Error>(),
    };
    let hint = match cause {
        Some(dcd::Error::WindowTooLarge { window, .. }) => {
            format!("to allow it, pass --memory {}M", window.div_ceil(1 << 20))
        }
        Some(
            dcd::Error::Damaged { .. }
            | dcd::Error::Truncated { .. }
            | dcd::Error::NeedsNewer(Unsupported::Codec(_)),
        ) if could_salvage => "dcd decompress --salvage restores what is intact".to_owned(),
        _ => return error,
    };
    report::hinted(report::describe(&error), hint)
}
