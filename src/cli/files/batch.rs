//! Many files in one run. A large file gets all threads for its blocks; small ones get a thread
//! each. Either way one failure does not stop the rest, and results are reported in order.

use std::collections::BTreeMap;
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::Result;
use dcd::internal::{Codec, Resources};

use super::cleanup;
use super::extract::MAX_WRITERS;
use super::input::{STANDARD_STREAM, is_standard_stream};
use super::walk::walk;
use crate::cli::commands::run::has_extension;
use crate::cli::flags::Files;
use crate::cli::sys;
use crate::cli::terminal::{report, text};

/// Up to this length a file may be a single block, which cannot use a second thread.
const SMALL_FILE: u64 = 16 << 20;
/// Up to this length a file never gets a second thread.
const TINY_FILE: u64 = 64 << 10;
/// Descriptors for whatever the process was started with, and the most that one job needs.
const SPARE_DESCRIPTORS: u64 = 16;
const DESCRIPTORS_PER_JOB: u64 = 4 + MAX_WRITERS as u64;

pub struct Job {
    pub path: PathBuf,
    pub source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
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
    fn new(path: PathBuf) -> Self {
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
        Self { path, source }
    }

    /// The bytes that it will read, if that is known.
    pub fn len(&self) -> Option<u64> {
        match self.source {
            Source::File { len } => Some(len),
            Source::Missing => Some(0),
            _ => None,
        }
    }

    /// Whether it may run beside others. The output of `a.dcd.dcd` may be another job's input.
    fn is_small(&self) -> bool {
        self.len().is_some_and(|len| len <= SMALL_FILE)
            && !has_extension(&self.path.with_extension(""))
    }
}

/// The jobs that `files` asks for. With `-r`, a folder gives those of its files that are `wanted`.
/// All are found before any is done, so no output is ever taken for an input.
pub fn jobs(files: &Files, wanted: impl Fn(&Path) -> bool) -> Result<Vec<Job>> {
    let mut jobs = Vec::new();
    let stdin = files.paths.is_empty().then(|| PathBuf::from(STANDARD_STREAM));
    for job in files.paths.iter().cloned().chain(stdin).map(Job::new) {
        if files.recursive && job.source == Source::Folder {
            jobs.extend(files_under(&job.path, &wanted).map(Job::new));
        } else {
            jobs.push(job);
        }
    }
    if files.output.is_some() && jobs.len().max(files.paths.len()) > 1 {
        return Err(report::usage("-o names one output, but there are several inputs"));
    }
    Ok(jobs)
}

fn files_under(folder: &Path, wanted: impl Fn(&Path) -> bool) -> impl Iterator<Item = PathBuf> {
    let entries = walk(folder).filter_map(|entry| entry.inspect_err(report::error).ok());
    entries.filter(move |entry| !entry.kind.is_dir() && wanted(&entry.path)).filter_map(|entry| {
        if !entry.kind.is_file() {
            report::warning(format!("{}: skipped: not a regular file", text::name(&entry.path)));
        }
        entry.kind.is_file().then_some(entry.path)
    })
}

/// Whether the jobs are done in a moment, on one thread. `content_len` gives a job's uncompressed
/// length.
pub fn is_brief(jobs: &[Job], content_len: impl Fn(&Job) -> Option<u64>) -> bool {
    let is_tiny = |len: Option<u64>| len.is_some_and(|len| len <= TINY_FILE);
    matches!(jobs, [job] if is_tiny(job.len()) && is_tiny(content_len(job)))
}

/// A job's line for standard error, if it has one.
pub type Outcome = Result<Option<String>>;

/// Does the jobs one after the other, as those that share an output must be.
pub fn in_turn(jobs: &[Job], resources: Resources, work: impl Fn(&Job, Resources) -> Outcome) {
    jobs.iter().for_each(|job| announce(work(job, resources)));
}

/// Does the jobs, small ones side by side. `content_len` gives a job's uncompressed length, and is
/// called only if memory is short.
pub fn side_by_side(
    jobs: &[Job],
    resources: Resources,
    content_len: impl Fn(&Job) -> Option<u64>,
    work: impl Fn(&Job, Resources) -> Outcome + Sync,
) {
    for group in jobs.chunk_by(|a, b| a.is_small() && b.is_small()) {
        match worker_count(group, resources, &content_len) {
            1 => in_turn(group, resources, &work),
            workers => {
                let share = Resources {
                    threads: NonZeroUsize::new(resources.max_threads() / workers),
                    memory: resources.memory.map(|memory| memory / workers as u64),
                };
                on_threads(group, workers, |job| work(job, share));
            }
        }
    }
}

fn worker_count(
    jobs: &[Job],
    resources: Resources,
    content_len: impl Fn(&Job) -> Option<u64>,
) -> usize {
    if jobs.len() == 1 {
        return 1;
    }
    let descriptors = sys::descriptor_limit().unwrap_or(u64::MAX).saturating_sub(SPARE_DESCRIPTORS);
    let mut workers =
        (jobs.len().min(resources.max_threads()) as u64).min(descriptors / DESCRIPTORS_PER_JOB);
    if let Some(memory) = resources.memory.filter(|it| it / memory_for(u64::MAX) < workers) {
        let longest = jobs.iter().filter_map(content_len).max().unwrap_or(0);
        workers = workers.min(memory / memory_for(longest));
    }
    workers.max(1) as usize
}

/// The most that one thread needs for content of this length, whatever the codec.
fn memory_for(content_len: u64) -> u64 {
    /// Stack, tables, and buffers rounded up to huge pages.
    const OVERHEAD: usize = 4 << 20;
    let for_codec = |codec: &Codec| {
        let len = content_len.min(codec.max_block_len as u64) as usize;
        2 * len + (codec.working_memory)(len)
    };
    (OVERHEAD + Codec::all().map(for_codec).max().unwrap_or(0)) as u64
}

fn on_threads(jobs: &[Job], workers: usize, work: impl Fn(&Job) -> Outcome + Sync) {
    cleanup::watch_signals();
    let next_to_start = AtomicUsize::new(0);
    let finished = Mutex::new((0, BTreeMap::new()));
    let serve = || {
        while let index = next_to_start.fetch_add(1, Ordering::Relaxed)
            && let Some(job) = jobs.get(index)
        {
            let outcome = work(job);
            let (next_to_announce, waiting) = &mut *finished.lock().expect("no worker panics");
            waiting.insert(index, outcome);
            while let Some(outcome) = waiting.remove(next_to_announce) {
                announce(outcome);
                *next_to_announce += 1;
            }
        }
    };
    thread::scope(|scope| {
        // If the system refuses a thread, those that exist do its share.
        (1..workers).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, serve)));
        serve();
    });
}

fn announce(outcome: Outcome) {
    match outcome {
        Ok(line) => line.into_iter().for_each(report::line),
        Err(error) => report::error(&error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_limits_how_many_files_are_in_work() {
        let len = 1 << 20;
        let jobs = [(); 8].map(|()| Job { path: PathBuf::new(), source: Source::File { len } });
        let workers = |memory| {
            worker_count(&jobs, Resources { threads: NonZeroUsize::new(4), memory }, Job::len)
        };
        assert_eq!(workers(None), 4);
        assert_eq!(workers(Some(3 * memory_for(len))), 3);
        assert_eq!(workers(Some(1)), 1);
    }
}
