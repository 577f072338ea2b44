//! The inputs of a run. All are found before any is done, so no output is ever taken for an input.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use dcd::internal::archive::{self, Exclusions, Listed, Skip, Unreadable, Walk};

use super::input::{Input, is_standard_stream};
use crate::cli::terminal::{report, text};

/// What to read.
pub struct Inputs {
    /// At least one.
    pub paths: Vec<PathBuf>,
    /// Whether a folder stands for the files in it.
    pub recursive: bool,
    pub exclusions: Exclusions,
    pub unreadable: Unreadable,
}

pub struct Job {
    pub path: PathBuf,
    pub source: Source,
    /// For one that `-r` has found, rather than the user named: what to do if it cannot be opened.
    pub if_unreadable: Option<Unreadable>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// The length is what the system claims, and serves only for planning.
    File {
        len: u64,
    },
    Folder,
    Stdin,
    /// A FIFO, a socket or a device.
    Special,
    /// Opening it will tell why.
    Missing,
}

impl Job {
    fn new(path: PathBuf, if_unreadable: Option<Unreadable>) -> Self {
        let source = if is_standard_stream(&path) {
            Source::Stdin
        } else {
            match fs::metadata(&path) {
                Ok(found) if found.is_file() => Source::File { len: found.len() },
                Ok(found) if found.is_dir() => Source::Folder,
                Ok(_) => Source::Special,
                Err(_) => Source::Missing,
            }
        };
        Self { path, source, if_unreadable }
    }

    /// The bytes that it is likely to read, if that is known.
    pub fn len(&self) -> Option<u64> {
        match self.source {
            Source::File { len } => Some(len),
            Source::Missing => Some(0),
            _ => None,
        }
    }

    /// `None` if it is skipped, which this has then said.
    pub fn open(&self) -> Result<Option<Input>> {
        let Some(unreadable) = self.if_unreadable else { return Input::open(&self.path).map(Some) };
        let cause = match fs::File::open(&self.path) {
            Ok(file) => return Ok(Some(Input::new(&self.path, file))),
            Err(cause) => cause,
        };
        let skip = unreadable.excuse(cause).with_context(|| text::name(&self.path))?;
        warn_skipped(&self.path, &skip);
        Ok(None)
    }
}

pub fn warn_skipped(path: &Path, reason: &Skip) {
    report::warning(format!("{}: skipped: {reason}", text::name(path)));
}

impl Inputs {
    /// With `-r`, a folder gives those of its files that are `wanted`.
    pub fn jobs(&self, wanted: impl Fn(&Path) -> bool) -> Vec<Job> {
        let mut jobs = Vec::new();
        for job in self.paths.iter().map(|path| Job::new(path.clone(), None)) {
            let is_excluded = || self.exclusions.cover(Path::new(""), &job.path, false);
            match job.source {
                Source::Folder if self.recursive => self.add_files(&job.path, &wanted, &mut jobs),
                Source::File { .. } if is_excluded() => {}
                _ => jobs.push(job),
            }
        }
        jobs
    }

    fn add_files(&self, folder: &Path, wanted: impl Fn(&Path) -> bool, jobs: &mut Vec<Job>) {
        let top = Path::new(folder.file_name().unwrap_or_default());
        let mut walk = Walk::new(folder);
        while let Some(entry) = walk.next() {
            let Some(Listed { path, kind }) = self.readable(entry, folder) else { continue };
            let inner = path.strip_prefix(folder).unwrap_or(&path);
            if self.exclusions.cover(top, inner, kind.is_dir()) {
                walk.prune();
            } else if kind.is_dir() || !wanted(&path) {
                continue;
            } else if kind.is_file() {
                jobs.push(Job::new(path, Some(self.unreadable)));
            } else {
                report::warning(format!("{}: skipped: not a regular file", text::name(&path)));
            }
        }
    }

    /// Reports a folder that cannot be listed.
    fn readable(&self, entry: Result<Listed, archive::Error>, root: &Path) -> Option<Listed> {
        match entry {
            Ok(entry) => return Some(entry),
            Err(archive::Error::Access { path, cause }) if path != root => {
                match self.unreadable.excuse(cause).with_context(|| text::name(&path)) {
                    Ok(skip) => warn_skipped(&path, &skip),
                    Err(error) => report::error(&error),
                }
            }
            Err(error) => report::error(&error.into()),
        }
        None
    }
}
