//! `dcd decompress`, with `--test` and `--list`.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Once;

use anyhow::{Context, Result};
use clap::Args;
use dcd::internal::{Content, FrameReader, Resources, Summary, decompress_stream, skim};

use super::folder;
use super::run::{self, CHOOSE_OUTPUT, EXTENSION, Manner, Run};
use crate::cli::files::batch::{self, Job, Outcome, Source};
use crate::cli::files::input::{Input, is_standard_stream};
use crate::cli::files::output;
use crate::cli::files::output::Output;
use crate::cli::files::removal::{self, from_start};
use crate::cli::flags::{Common, Files};
use crate::cli::sys;
use crate::cli::terminal::{report, text};

const EXAMPLES: &str = "\
Examples:
  dcd decompress notes.txt.dcd        Write notes.txt
  dcd decompress photos.dcd -o copy   Restore a folder under another name
  dcd decompress -l photos.dcd        List what is in it
  dcd decompress -t -r backups/       Check every .dcd file under backups
  dcd decompress -c old.log.dcd | grep error";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Decompress {
    /// Check the files, and write nothing
    #[arg(short, long, conflicts_with_all = ["output", "rm", "list"])]
    pub test: bool,
    /// List a folder's entries, or a file's sizes, ratio and algorithms
    #[arg(short, long, conflicts_with_all = ["output", "rm"])]
    pub list: bool,
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub common: Common,
}

impl Decompress {
    pub fn run(&self, mut manner: Manner) -> Result<()> {
        let Self { files, common, .. } = self;
        report::set_quiet(common.quiet);
        let jobs = batch::jobs(files, run::has_extension)?;
        let uses_stdout = self.list || (!self.test && run::uses_stdout(common, files, &jobs));
        // Unless it goes to a file, the content is likely to end up on the same terminal.
        if self.list || (uses_stdout && !sys::stdout()?.metadata().is_ok_and(|it| it.is_file())) {
            manner = Manner::Reserved;
        }
        let run = Run::new(common, files, &jobs, manner, content_len);
        let work = |job: &Job, resources| match (self.list, self.test) {
            (true, _) => list(&run, job, resources),
            (_, true) => test(&run, job, resources),
            _ => decompress(&run, job, resources),
        };
        if uses_stdout {
            batch::in_turn(&jobs, run.resources, work);
        } else {
            batch::side_by_side(&jobs, run.resources, content_len, work);
        }
        Ok(())
    }
}

fn content_len(job: &Job) -> Option<u64> {
    let summary = FrameReader::open(File::open(&job.path).ok()?).and_then(skim);
    // The blocks before a defect are still decoded, and may be of any length.
    Some(summary.map_or(u64::MAX, |summary| summary.original_bytes))
}

fn open(run: &Run, job: &Job) -> Result<Input> {
    if job.source == Source::Folder {
        let error =
            report::hinted("is a folder", format!("use -r for the .{EXTENSION} files in it"));
        return Err(error.context(text::name(&job.path)));
    }
    let input = Input::open(&job.path)?;
    if input.regular().is_none() && !run.common.force && input.file.is_terminal() {
        let hint = "name a file, pipe one in, or insist with -f";
        return Err(report::hinted("compressed data is not read from a terminal", hint));
    }
    Ok(input)
}

fn frames<'a>(run: &'a Run, input: &'a Input) -> Result<FrameReader<impl Read + Send + 'a>> {
    FrameReader::open(run.progress.track(&input.file)).context(input.name.clone())
}

fn decompress(run: &Run, job: &Job, resources: Resources) -> Outcome {
    let destination = match run::chosen_output(run.common, run.files, job) {
        Some(chosen) => chosen,
        None => default_output(job).with_context(|| text::name(&job.path))?,
    };
    let input = open(run, job)?;
    let frames = frames(run, &input)?;
    let summary = if frames.content() == Content::Folder && !takes_tar_stream(&destination) {
        folder::restore(run, &input, frames, &destination, resources)?
    } else {
        restore_file(run, &input, frames, &destination, resources)?
    };
    Ok(describe(run, &input, &summary, &output::name(&destination)))
}

fn default_output(job: &Job) -> Result<PathBuf> {
    let output = job.path.with_extension("");
    let is_named = run::has_extension(&job.path) && job.path.file_stem() == output.file_name();
    match job.source {
        Source::Special => Err(report::hinted("not a regular file", CHOOSE_OUTPUT)),
        Source::File { .. } if !is_named => Err(report::hinted(
            format!("the name is not of the form NAME.{EXTENSION}"),
            CHOOSE_OUTPUT,
        )),
        // `-.dcd` holds a file called `-`.
        _ if is_standard_stream(&output) => Ok(Path::new(".").join(output)),
        _ => Ok(output),
    }
}

/// Whether a folder goes to `destination` as its tar stream.
fn takes_tar_stream(destination: &Path) -> bool {
    is_standard_stream(destination)
        || sys::names_descriptor(destination)
        || fs::metadata(destination).is_ok_and(|found| sys::is_stream(&found))
}

fn restore_file(
    run: &Run,
    input: &Input,
    frames: FrameReader<impl Read + Send>,
    destination: &Path,
    resources: Resources,
) -> Result<Summary> {
    let output = Output::create(destination, run.existing(), run::access_for(input), Some(input))?;
    let summary = decompress_stream(frames, run.progress.track(output.writer()), resources)
        .map_err(|error| run::blame(error, &input.name, &output.name))?;
    if output.is_staged() && summary.folder_frames > 0 {
        let Input { name, .. } = input;
        report::warning(format!("{name}: a folder is joined to it, and comes out as a tar stream"));
    }
    run.finish(input, output, |it| removal::verify(from_start(&input.file)?, it, resources))?;
    Ok(summary)
}

fn test(run: &Run, job: &Job, resources: Resources) -> Outcome {
    let input = open(run, job)?;
    let frames = frames(run, &input)?;
    let summary = match frames.content() {
        Content::Folder => folder::test(frames, &input.name, resources, &run.progress),
        Content::File => {
            decompress_stream(frames, run.progress.track(io::sink()), resources).map_err(Into::into)
        }
    };
    Ok(describe(run, &input, &summary.context(input.name.clone())?, "OK"))
}

fn describe(run: &Run, input: &Input, summary: &Summary, result: &str) -> Option<String> {
    run.summary(summary, |ratio| {
        let (from, to) = (text::size(summary.compressed_bytes), text::size(summary.original_bytes));
        format!("{}: {from} -> {to} ({ratio}), {result}", input.name)
    })
}

fn list(run: &Run, job: &Job, resources: Resources) -> Outcome {
    let input = open(run, job)?;
    let frames = frames(run, &input)?;
    match frames.content() {
        Content::Folder => {
            folder::list(frames, &input.name, resources).context(input.name.clone())?
        }
        Content::File => {
            let summary = skim(frames).context(input.name.clone())?;
            print_totals(&summary, &input.name).context("stdout")?;
        }
    }
    Ok(None)
}

fn print_totals(summary: &Summary, name: &str) -> io::Result<()> {
    static HEADING: Once = Once::new();
    let row = |[compressed, original, ratio, algorithms, name]: [&str; 5]| {
        format!("{compressed:>12} {original:>14} {ratio:>7}  {algorithms:<16} {name}\n")
    };
    let mut rows = String::new();
    HEADING.call_once(|| rows = row(["compressed", "original", "ratio", "algorithms", "name"]));
    let Summary { compressed_bytes, original_bytes, codecs, .. } = summary;
    let codecs = codecs.keys().map(|codec| codec.name()).collect::<Vec<_>>().join(",");
    rows += &row([
        &compressed_bytes.to_string(),
        &original_bytes.to_string(),
        &text::ratio(*compressed_bytes, *original_bytes),
        if codecs.is_empty() { "-" } else { &codecs },
        name,
    ]);
    sys::stdout()?.write_all(rows.as_bytes())
}
