//! Many files in one run. A large file gets all threads for its blocks; small ones get a thread
//! each. Either way one failure does not stop the rest, and results are reported in order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, anyhow};
use dcd::internal::archive::MAX_WRITERS;
use dcd::internal::{Codec, Resources, catch_out_of_memory, sys};

use super::jobs::Job;
use super::{cleanup, input, names};
use crate::cli::terminal::report;

/// Up to this length a file may be a single block, which cannot use a second thread.
const SMALL_FILE: u64 = 16 << 20;
/// Descriptors for whatever the process was started with, and the most that one job needs.
const SPARE_DESCRIPTORS: u64 = 16;
const DESCRIPTORS_PER_JOB: u64 = 5 + MAX_WRITERS as u64;

/// A job's line for standard error, if it has one.
pub type Outcome = Result<Option<String>>;

/// Does the jobs one after the other, as those that share an output must be.
pub fn in_turn(jobs: &[Job], resources: Resources, work: impl Fn(&Job, Resources) -> Outcome) {
    jobs.iter().for_each(|job| announce(attempt(&work, job, resources)));
}

/// Does the jobs, small ones side by side. `content_len` gives a job's uncompressed length, and is
/// called only if memory is short.
pub fn side_by_side(
    jobs: &[Job],
    resources: Resources,
    content_len: impl Fn(&Job) -> Option<u64>,
    work: impl Fn(&Job, Resources) -> Outcome + Sync,
) {
    for group in jobs.chunk_by(|a, b| is_small(a) && is_small(b)) {
        match worker_count(group, resources, &content_len) {
            1 => in_turn(group, resources, &work),
            workers => {
                // Each keeps the whole `memory`, which also says how large a window may be.
                let threads = threads_within(resources, memory_for(u64::MAX)) / workers;
                let share = Resources { threads: NonZeroUsize::new(threads.max(1)), ..resources };
                on_threads(group, workers, |job| attempt(&work, job, share));
            }
        }
    }
}

/// Whether it may run beside others.
fn is_small(job: &Job) -> bool {
    job.len().is_some_and(|len| len <= SMALL_FILE) && !names::may_feed_another(&job.path)
}

/// Running out of memory fails the job, and not the run.
fn attempt(work: impl Fn(&Job, Resources) -> Outcome, job: &Job, resources: Resources) -> Outcome {
    catch_out_of_memory(|| work(job, resources))
        .unwrap_or_else(|it| Err(anyhow!(dcd::Error::from(it)).context(input::name(&job.path))))
}

fn threads_within(resources: Resources, memory_each: u64) -> usize {
    let affordable = resources.memory.map_or(u64::MAX, |memory| memory / memory_each);
    affordable.min(resources.max_threads() as u64) as usize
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
    let most = jobs.len().min(resources.max_threads());
    let mut workers = (most as u64).min(descriptors / DESCRIPTORS_PER_JOB) as usize;
    if threads_within(resources, memory_for(u64::MAX)) < workers {
        let longest = jobs.iter().filter_map(content_len).max().unwrap_or(0);
        workers = workers.min(threads_within(resources, memory_for(longest)));
    }
    workers.max(1)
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
    use crate::cli::files::jobs::Source;

    #[test]
    fn memory_limits_how_many_files_are_in_work() {
        let len = 1 << 20;
        let source = Source::File { len };
        let jobs = [(); 8].map(|()| Job { path: "a".into(), source, if_unreadable: None });
        let workers = |memory| {
            worker_count(&jobs, Resources { threads: NonZeroUsize::new(4), memory }, Job::len)
        };
        assert_eq!(workers(None), 4);
        assert_eq!(workers(Some(3 * memory_for(len))), 3);
        assert_eq!(workers(Some(1)), 1);
    }
}
