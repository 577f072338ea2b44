//! A pool with threads in the background, for a caller whose input and output stay on its thread.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::thread::JoinHandle;

use super::queue::{Done, Job, Pool, jobs_for, new_thread};
use crate::error::Error;
use crate::select::Workspace;

#[derive(Default)]
pub struct Crew<J: Job> {
    pool: Arc<Pool<J>>,
    /// They are only ever joined, so a panic cannot leave them half changed.
    workers: AssertUnwindSafe<Vec<JoinHandle<()>>>,
    /// For the jobs that the caller runs itself, while there are no workers.
    workspace: Box<Workspace>,
}

impl<J: Job> Crew<J> {
    /// Whether enough jobs are under way to keep every worker busy.
    pub fn is_full(&self) -> bool {
        self.len() > jobs_for(self.workers.len())
    }

    /// How many jobs have been submitted and not yet released.
    pub fn len(&self) -> usize {
        self.pool.len()
    }

    /// A job to fill and submit.
    pub fn lend(&self) -> J {
        self.pool.lend(|| usize::MAX).unwrap_or_default()
    }

    /// `threads` is how many threads jobs like this one are worth.
    pub fn submit(&mut self, job: J, threads: usize) {
        self.pool.submit(job);
        if threads > 1 && self.workers.len() < threads.min(self.len()) {
            let pool = Arc::clone(&self.pool);
            if let Ok(worker) = new_thread().spawn(move || pool.serve()) {
                self.workers.push(worker);
                // The caller has no more use for its memory.
                *self.workspace = Workspace::default();
            }
        }
    }

    /// Gives an error its place in the order.
    pub fn submit_failure(&mut self, job: J, error: Error) {
        self.pool.submit_failure(job, error);
    }

    /// The oldest job, if no waiting is needed for it. It must be released before the next is taken.
    pub fn take_if_done(&mut self) -> Option<Done<J>> {
        if self.workers.is_empty() {
            self.pool.work(&mut self.workspace);
        }
        self.pool.take()
    }

    /// Like [`Self::take_if_done`], but `None` only if there is no job.
    pub fn take(&mut self) -> Option<Done<J>> {
        self.take_if_done().or_else(|| {
            (self.len() > 0).then(|| {
                self.pool.wait_for_oldest();
                self.pool.take().expect("an earlier job has panicked")
            })
        })
    }

    pub fn release(&mut self, job: J) {
        self.pool.release(job);
    }
}

impl<J: Job> Drop for Crew<J> {
    /// Waits for the jobs that are running, and drops the others.
    fn drop(&mut self) {
        self.pool.close();
        // A worker catches its jobs' panics, so it has nothing to report.
        self.workers.drain(..).for_each(|worker| drop(worker.join()));
    }
}
