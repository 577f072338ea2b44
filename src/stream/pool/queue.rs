//! The order of the jobs, and who has which.
//!
//! A job goes round: `lend`, `submit`, `work`, `take`, `release`. Only the oldest can be taken, and
//! the one after it only once that has been released, so whoever holds a taken job may write it
//! without any further lock.

use std::collections::{BTreeMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::buffer::catch_out_of_memory;
use crate::error::Error;
use crate::select::Workspace;

/// A block with its buffers, which are used again for later blocks.
pub trait Job: Default + Send + 'static {
    /// The part of the work that needs no other block.
    fn run(&mut self, workspace: &mut Workspace) -> Result<(), Error>;
}

/// A job that has run, and how that went.
pub type Done<J> = (J, Result<(), Error>);

#[derive(Default)]
pub struct Pool<J> {
    state: Mutex<State<J>>,
    /// Workers wait for this, and all others for `progress`.
    submission: Condvar,
    progress: Condvar,
}

#[derive(Default)]
struct State<J> {
    idle: Vec<J>,
    waiting: VecDeque<(u64, J)>,
    /// With the payload of any panic, which goes on in the thread that takes the job.
    finished: BTreeMap<u64, (J, thread::Result<Result<(), Error>>)>,
    lent: usize,
    submitted: u64,
    released: u64,
    is_closed: bool,
}

impl<J: Job> Pool<J> {
    /// A job to fill, as soon as fewer than `limit` are out. `None` if the pool has been closed.
    pub fn lend(&self, limit: impl Fn() -> usize) -> Option<J> {
        let mut state = self.wait(&self.progress, |it| it.lent < limit());
        state.lent += 1;
        (!state.is_closed).then(|| state.idle.pop().unwrap_or_default())
    }

    /// Takes back a job that was not submitted after all.
    pub fn put_back(&self, job: J) {
        self.shelve(lock(&self.state), job);
    }

    pub fn submit(&self, job: J) {
        let mut state = lock(&self.state);
        let number = state.next_number();
        state.waiting.push_back((number, job));
        self.submission.notify_one();
    }

    /// Gives an error its place in the order, as if `job` had run into it.
    pub fn submit_failure(&self, job: J, error: Error) {
        let mut state = lock(&self.state);
        let number = state.next_number();
        state.finished.insert(number, (job, Ok(Err(error))));
    }

    /// How many jobs have been submitted and not yet released.
    pub fn len(&self) -> usize {
        let state = lock(&self.state);
        (state.submitted - state.released) as usize
    }

    /// Runs the oldest waiting job, if there is one.
    pub fn work(&self, workspace: &mut Workspace) {
        let Some((number, mut job)) = lock(&self.state).waiting.pop_front() else { return };
        let run = || catch_out_of_memory(|| job.run(workspace))?;
        let outcome = catch_unwind(AssertUnwindSafe(run));
        lock(&self.state).finished.insert(number, (job, outcome));
        self.progress.notify_all();
    }

    /// Runs jobs as they come, until the pool is closed.
    pub fn serve(&self) {
        let mut workspace = Workspace::default();
        while !self.wait(&self.submission, |it| !it.waiting.is_empty()).is_closed {
            self.work(&mut workspace);
        }
    }

    /// The oldest job, if it has run and nobody holds it.
    pub fn take(&self) -> Option<Done<J>> {
        let mut state = lock(&self.state);
        let oldest = state.released;
        let (job, outcome) = (!state.is_closed).then(|| state.finished.remove(&oldest))??;
        if outcome.is_err() {
            drop(state);
            self.close();
        }
        Some((job, outcome.unwrap_or_else(|panic| resume_unwind(panic))))
    }

    /// Waits until [`Self::take`] has a job to give, or the pool is closed.
    pub fn wait_for_oldest(&self) {
        drop(self.wait(&self.progress, |it| it.finished.contains_key(&it.released)));
    }

    /// Ends the turn of the job that was taken.
    pub fn release(&self, job: J) {
        let mut state = lock(&self.state);
        state.released += 1;
        self.shelve(state, job);
    }

    /// Ends all waiting, for good.
    pub fn close(&self) {
        lock(&self.state).is_closed = true;
        self.submission.notify_all();
        self.progress.notify_all();
    }

    fn shelve(&self, mut state: MutexGuard<'_, State<J>>, job: J) {
        state.lent -= 1;
        state.idle.push(job);
        self.progress.notify_all();
    }

    fn wait(
        &self,
        event: &Condvar,
        is_met: impl Fn(&State<J>) -> bool,
    ) -> MutexGuard<'_, State<J>> {
        let waited = event.wait_while(lock(&self.state), |it| !it.is_closed && !is_met(it));
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl<J> State<J> {
    fn next_number(&mut self) -> u64 {
        self.submitted += 1;
        self.submitted - 1
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// With a spare job for every two threads, one that finishes out of turn need not stand idle.
pub fn jobs_for(threads: usize) -> usize {
    threads * 3 / 2
}

pub fn new_thread() -> thread::Builder {
    #[cfg(test)]
    if REFUSES_THREADS.get() {
        return thread::Builder::new().stack_size(usize::MAX / 4);
    }
    thread::Builder::new()
}

#[cfg(test)]
thread_local! {
    /// Has this thread ask for stacks that no system can give.
    pub static REFUSES_THREADS: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}
