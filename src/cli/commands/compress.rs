//! `dcd compress`.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use dcd::Algorithm;
use dcd::internal::{Codec, CodecId, Content, Resources, Summary, compress_stream};

use super::folder;
use super::run::{self, CHOOSE_OUTPUT, EXTENSION, Manner, Run};
use crate::cli::files::batch::{self, Job, Outcome, Source};
use crate::cli::files::input::Input;
use crate::cli::files::pause::Impatient;
use crate::cli::files::removal::{self, from_start};
use crate::cli::files::{input, output};
use crate::cli::flags::{Common, Files, Tuning};
use crate::cli::terminal::{report, text};

const EXAMPLES: &str = "\
Examples:
  dcd compress notes.txt              Write notes.txt.dcd, and keep notes.txt
  dcd compress -9 --rm old.log        Compress smallest, then remove the source
  dcd compress photos/                Pack the folder into photos.dcd
  dcd compress -r logs/               Compress each file under logs separately
  cat big | dcd compress -a huffman > big.dcd";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Compress {
    #[command(flatten)]
    pub tuning: Tuning,
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub common: Common,
}

impl Compress {
    pub fn run(&self, mut manner: Manner) -> Result<()> {
        let Self { tuning, files, common } = self;
        report::set_quiet(common.quiet);
        let jobs = batch::jobs(files, |path| !skips(path))?;
        let uses_stdout = run::uses_stdout(common, files, &jobs);
        if common.stdout && jobs.len() > 1 && jobs.iter().any(|job| job.source == Source::Folder) {
            return Err(report::usage("-c takes a folder only on its own, or with -r"));
        }
        if uses_stdout && (tuning.flush_timeout.is_some() || io::stdout().is_terminal()) {
            manner = Manner::Reserved;
        }
        let run = Run::new(common, files, &jobs, manner, Job::len);
        let work = |job: &Job, resources| self.compress(&run, job, resources);
        if uses_stdout {
            batch::in_turn(&jobs, run.resources, work);
        } else {
            batch::side_by_side(&jobs, run.resources, Job::len, work);
        }
        Ok(())
    }

    fn compress(&self, run: &Run, job: &Job, resources: Resources) -> Outcome {
        let destination = match run::chosen_output(run.common, run.files, job) {
            Some(chosen) => chosen,
            None if matches!(job.source, Source::File { .. }) && skips(&job.path) => {
                return Ok(None);
            }
            None => default_output(job).with_context(|| text::name(&job.path))?,
        };
        let summary = if job.source == Source::Folder {
            let top_name = folder_name(&job.path).unwrap_or_else(|| ".".into());
            let options = self.tuning.options().resources(resources);
            folder::compress(run, &job.path, &top_name, &destination, options, resources)?
        } else {
            self.compress_file(run, &Input::open(&job.path)?, &destination, resources)?
        };
        let line = run.summary(&summary, |ratio| {
            let (from, to) =
                (text::size(summary.original_bytes), text::size(summary.compressed_bytes));
            let (input, output) = (input::name(&job.path), output::name(&destination));
            format!("{input}: {from} -> {to} ({ratio}), {output}")
        });
        let note = fallback(self.tuning.algorithm, &summary).filter(|_| run.common.verbose);
        Ok(line.map(|line| line + &note.unwrap_or_default()))
    }

    fn compress_file(
        &self,
        run: &Run,
        input: &Input,
        destination: &Path,
        resources: Resources,
    ) -> Result<Summary> {
        let output = run.create_compressed(destination, run::access_for(input), Some(input))?;
        let reader = run.progress.track(self.reader(input).context(input.name.clone())?);
        let options = self.tuning.options().resources(resources);
        let summary =
            compress_stream(reader, run.progress.track(output.writer()), options, Content::File)
                .map_err(|error| run::blame(error, &input.name, &output.name))?;
        run.finish(input, output, |it| removal::verify(it, from_start(&input.file)?, resources))?;
        Ok(summary)
    }

    fn reader<'a>(&self, input: &'a Input) -> io::Result<Box<dyn Read + Send + 'a>> {
        // A regular file never waits, and its blocks must not depend on timing.
        Ok(match self.tuning.flush_timeout.filter(|_| input.regular().is_none()) {
            Some(timeout) => Box::new(Impatient::new(input.file.try_clone()?, timeout)?),
            None => Box::new(&input.file),
        })
    }
}

/// Whether the file is compressed already, in which case this says so.
fn skips(path: &Path) -> bool {
    let skips = run::has_extension(path);
    if skips {
        report::warning(format!("{}: skipped: it already ends in .{EXTENSION}", text::name(path)));
    }
    skips
}

fn default_output(job: &Job) -> Result<PathBuf> {
    let stem = match job.source {
        Source::Special => return Err(report::hinted("not a regular file", CHOOSE_OUTPUT)),
        Source::Folder => {
            let name = folder_name(&job.path);
            let name =
                name.ok_or_else(|| report::hinted("the folder has no name", CHOOSE_OUTPUT))?;
            // The archive of `.` or `..` goes into the current folder.
            job.path.file_name().map_or(name.clone(), |_| job.path.with_file_name(name))
        }
        _ => job.path.clone(),
    };
    Ok(stem.with_added_extension(EXTENSION))
}

fn folder_name(path: &Path) -> Option<PathBuf> {
    let real_name = || path.canonicalize().ok()?.file_name().map(PathBuf::from);
    path.file_name().map(PathBuf::from).or_else(real_name)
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
