//! What `compress` and `decompress` do alike for each file: how its output is opened and completed,
//! and what is said about it.

use std::fs::{self, File};
use std::io::{self, BufRead, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use dcd::FileFormat;
use dcd::internal::sys::{self, Attributes};
use dcd::internal::{Summary, archive};

use crate::cli::files::backlog::Backlog;
use crate::cli::files::input::{Input, is_standard_stream};
use crate::cli::files::jobs::Job;
use crate::cli::files::names;
use crate::cli::files::output::{Access, Output};
use crate::cli::files::removal::Snapshot;
use crate::cli::settings::{Settings, Verbosity};
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::{report, text};

/// Whether a terminal, if there is one, is free for a progress bar and a line for each file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Screen {
    Free,
    /// The output is likely to end up on it.
    Shared,
}

pub struct Run<'a> {
    pub settings: &'a Settings,
    pub progress: Progress,
    summarises: bool,
    backlog: Option<Backlog>,
}

impl<'a> Run<'a> {
    pub fn new(settings: &'a Settings, jobs: &[Job], screen: Screen) -> Self {
        let is_verbose = settings.verbosity == Verbosity::Verbose;
        let shows =
            screen == Screen::Free && (is_verbose || settings.verbosity == Verbosity::Usual);
        Self {
            settings,
            progress: Progress::new(shows, || jobs.iter().map(Job::len).sum()),
            summarises: is_verbose || (shows && io::stderr().is_terminal()),
            backlog: Backlog::new(jobs.len(), settings.durability),
        }
    }

    pub fn is_verbose(&self) -> bool {
        self.settings.verbosity == Verbosity::Verbose
    }

    /// Opens an output that is to take compressed data.
    pub fn create_compressed(
        &self,
        path: &Path,
        access: Access,
        source: Option<&Input>,
    ) -> Result<Output> {
        let output = Output::create(path, self.settings.existing, access, source)?;
        if !output.is_staged() && !self.settings.allows_terminal && output.file.is_terminal() {
            let hint = "redirect it, name a file with -o, or insist with -f";
            return Err(report::hinted("compressed data is not written to a terminal", hint));
        }
        Ok(output)
    }

    /// Whether `source` is to be removed. Says so if `--rm` does not apply to it.
    pub fn removes(&self, source: &Path, output_is_file: bool) -> bool {
        if !self.settings.removes_sources || is_standard_stream(source) {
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
        if self.removes(&input.path, output.is_staged()) {
            copy_attributes(input, &output)?;
            return Snapshot::of(input).replace_with(output, verify);
        }
        self.finish_keeping_source(input, output)
    }

    pub fn finish_keeping_source(&self, input: &Input, output: Output) -> Result<()> {
        copy_attributes(input, &output)?;
        if let Some(before) = input.named_file()
            && sys::was_written(before, &input.file.metadata().context(input.name.clone())?)
        {
            report::warning(format!("{}: changed while it was read", input.name));
        }
        match self.backlog.as_ref().filter(|_| !names::may_feed_another(&input.path)) {
            Some(backlog) => backlog.commit(output),
            None => output.commit_as(self.settings.durability),
        }
    }

    /// The line for a finished file, if one is wanted.
    pub fn line(&self, describe: impl FnOnce() -> String) -> Option<String> {
        self.summarises.then(describe)
    }

    /// The same from its summary. `describe` is handed the ratio, and gives all but the codecs.
    pub fn summary(
        &self,
        summary: &Summary,
        describe: impl FnOnce(String) -> String,
    ) -> Option<String> {
        self.line(|| {
            let line = describe(text::ratio(summary.compressed_bytes, summary.original_bytes));
            let blocks = summary.codecs.iter().map(|(codec, tally)| {
                format!("{}: {}", codec.name(), text::count(tally.blocks, "block"))
            });
            let gzip = (summary.format == FileFormat::Gzip).then(|| "gzip".to_owned());
            let long =
                (summary.window > 0).then(|| format!("window: {}", text::size(summary.window)));
            match blocks.chain(gzip).chain(long).collect::<Vec<_>>().join(", ") {
                blocks if self.is_verbose() && !blocks.is_empty() => format!("{line} [{blocks}]"),
                _ => line,
            }
        })
    }
}

fn copy_attributes(input: &Input, output: &Output) -> Result<()> {
    let Some(metadata) = input.named_file() else { return Ok(()) };
    output.set_attributes(Attributes::of_file(&input.file, metadata))
}

/// A copy of a file is private until it gets that file's mode.
pub fn access_for(input: &Input) -> Access {
    if input.named_file().is_some() { Access::Private } else { Access::Usual }
}

/// Names the side that has failed.
pub fn blame(error: dcd::Error, input: &str, output: &str) -> anyhow::Error {
    match error {
        dcd::Error::Write(_) => anyhow!(error).context(output.to_owned()),
        // An error from a folder names the entry.
        dcd::Error::Read(cause) => cause.downcast::<archive::Error>().map_or_else(
            |cause| anyhow!(dcd::Error::Read(cause)).context(input.to_owned()),
            Into::into,
        ),
        _ => anyhow!(error).context(input.to_owned()),
    }
}

/// Like [`io::copy`], but the error tells the sides apart.
pub fn copy(mut input: impl BufRead, mut output: impl Write) -> Result<u64, dcd::Error> {
    let mut copied = 0;
    loop {
        let bytes = match input.fill_buf() {
            Ok([]) => return Ok(copied),
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(error.downcast().unwrap_or_else(dcd::Error::Read)),
        };
        output.write_all(bytes).map_err(dcd::Error::Write)?;
        let len = bytes.len();
        input.consume(len);
        copied += len as u64;
    }
}
