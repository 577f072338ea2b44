//! What `compress` and `decompress` do alike for each file: where its output goes, how that is
//! completed, and what is said about it.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use dcd::internal::{Resources, Summary};

use crate::cli::files::batch::{self, Job, Source};
use crate::cli::files::cleanup::Postponement;
use crate::cli::files::input::{Input, STANDARD_STREAM, is_standard_stream};
use crate::cli::files::output::{Access, Output};
use crate::cli::files::removal::Snapshot;
use crate::cli::files::staging::Existing;
use crate::cli::flags::{Common, Files};
use crate::cli::sys::{self, Attributes};
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::{report, text};

pub const EXTENSION: &str = "dcd";
pub const CHOOSE_OUTPUT: &str = "name the output with -o, or use -c for standard output";
/// More threads than this only cost memory.
const MAX_THREADS: usize = 1024;

pub fn has_extension(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == EXTENSION)
}

/// Whether a terminal gets the bar and the summaries without being asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Talkative,
    /// Another program may be using the terminal.
    Reserved,
}

pub struct Run<'a> {
    pub common: &'a Common,
    pub files: &'a Files,
    pub progress: Progress,
    /// For all jobs together.
    pub resources: Resources,
    summarises: bool,
    _postponement: Option<Postponement>,
}

impl<'a> Run<'a> {
    /// `content_len` gives a job's uncompressed length.
    pub fn new(
        common: &'a Common,
        files: &'a Files,
        jobs: &[Job],
        manner: Manner,
        content_len: impl Fn(&Job) -> Option<u64>,
    ) -> Self {
        let is_brief = batch::is_brief(jobs, content_len);
        let default_memory = || (!is_brief).then(sys::memory_limit)?.map(|limit| limit / 2);
        let talks = manner == Manner::Talkative && !common.quiet;
        Self {
            common,
            files,
            resources: Resources {
                threads: NonZeroUsize::new(common.threads.min(MAX_THREADS)),
                memory: common.memory.or_else(default_memory),
            },
            _postponement: is_brief.then(Postponement::begin),
            progress: Progress::new(talks && !is_brief, || jobs.iter().map(Job::len).sum()),
            summarises: common.verbose || (talks && io::stderr().is_terminal()),
        }
    }

    pub fn existing(&self) -> Existing {
        Existing::replace_if(self.common.force)
    }

    /// Opens an output that is to take compressed data.
    pub fn create_compressed(
        &self,
        path: &Path,
        access: Access,
        source: Option<&Input>,
    ) -> Result<Output> {
        let output = Output::create(path, self.existing(), access, source)?;
        if !output.is_staged() && !self.common.force && output.file.is_terminal() {
            let hint = "redirect it, name a file with -o, or insist with -f";
            return Err(report::hinted("compressed data is not written to a terminal", hint));
        }
        Ok(output)
    }

    /// Whether `source` is to be removed. Says so if `--rm` does not apply to it.
    pub fn removes(&self, source: &Path, output_is_file: bool) -> bool {
        if !self.files.rm || is_standard_stream(source) {
            return false;
        }
        let reason = if !output_is_file {
            "the output is not a file that can be verified"
        } else if fs::symlink_metadata(source).is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            "it is a link or a special file"
        } else if source.file_name().is_none() {
            "it is not given by its name"
        } else {
            return true;
        };
        report::warning(format!("{}: not removed, because {reason}", text::name(source)));
        false
    }

    /// Completes the output of one file. `verify` reads that output back for `--rm`.
    pub fn finish(
        &self,
        input: &Input,
        output: Output,
        verify: impl FnOnce(&File) -> Result<()>,
    ) -> Result<()> {
        if let Some(metadata) = input.named_file() {
            output.set_attributes(Attributes::of(metadata))?;
        }
        if self.removes(&input.path, output.is_staged()) {
            return Snapshot::of(input).replace_with(output, verify);
        }
        if let Some(before) = input.named_file()
            && let now = input.file.metadata().context(input.name.clone())?
            && (now.len(), now.modified().ok()) != (before.len(), before.modified().ok())
        {
            report::warning(format!("{}: changed while it was read", input.name));
        }
        output.commit()
    }

    /// The line for a finished file, if one is wanted. `describe` gives all but its codecs.
    pub fn summary(
        &self,
        summary: &Summary,
        describe: impl FnOnce(String) -> String,
    ) -> Option<String> {
        self.summarises.then(|| {
            let line = describe(text::ratio(summary.compressed_bytes, summary.original_bytes));
            let blocks = summary.codecs.iter().map(|(codec, tally)| {
                format!("{}: {}", codec.name(), text::count(tally.blocks, "block"))
            });
            match blocks.collect::<Vec<_>>().join(", ") {
                blocks if self.common.verbose && !blocks.is_empty() => format!("{line} [{blocks}]"),
                _ => line,
            }
        })
    }
}

/// The output that the flags choose for `job`, or `None` if it is to be named after the input.
pub fn chosen_output(common: &Common, files: &Files, job: &Job) -> Option<PathBuf> {
    let to_stdout = common.stdout || job.source == Source::Stdin;
    files.output.clone().or_else(|| to_stdout.then(|| STANDARD_STREAM.into()))
}

/// Whether any job writes to standard output.
pub fn uses_stdout(common: &Common, files: &Files, jobs: &[Job]) -> bool {
    let mut outputs = jobs.iter().filter_map(|job| chosen_output(common, files, job));
    outputs.any(|path| is_standard_stream(&path) || sys::names_descriptor(&path))
}

/// A copy of a file is private until it gets that file's mode.
pub fn access_for(input: &Input) -> Access {
    if input.named_file().is_some() { Access::Private } else { Access::Usual }
}

/// Names the side that has failed.
pub fn blame(error: dcd::Error, input: &str, output: &str) -> anyhow::Error {
    match error {
        dcd::Error::Write(_) => anyhow!(error).context(output.to_owned()),
        _ => anyhow!(error).context(input.to_owned()),
    }
}
