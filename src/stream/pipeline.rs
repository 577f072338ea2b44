//! Runs blocks through read, work and write on several threads, in order.
//!
//! There is no I/O thread. Each worker reads a block, works on it and writes it, so the block stays
//! in one core's cache and reading overlaps with writing. A worker that finishes out of turn leaves
//! its block for whoever finishes the one before, and takes another. Threads and buffers come into
//! being only when blocks call for them, so small inputs pay for neither.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use super::block::BlockBuffers;
use crate::error::Error;
use crate::select::Workspace;

/// A block that has been read.
pub(super) struct Job<T> {
    /// What the work stage needs besides the buffers.
    pub task: T,
    /// How many threads blocks like this one can use.
    pub threads: usize,
}

/// Runs the stages until `read` gives `None`, or up to the first error in stream order.
/// Every block before that error is written, and none after it.
pub(super) fn run<T, U: Send>(
    read: impl FnMut(&mut BlockBuffers) -> Result<Option<Job<T>>, Error> + Send,
    work: impl Fn(T, &mut BlockBuffers, &mut Workspace) -> Result<U, Error> + Sync,
    write: impl FnMut(U, &BlockBuffers) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let pipeline = Pipeline {
        source: Mutex::new(Source { read, next: 0, ended: false }),
        work,
        write: Mutex::new(write),
        queue: Mutex::new(Queue {
            workers: 1,
            in_flight: 0,
            idle_buffers: Vec::new(),
            finished: BTreeMap::new(),
            next_to_write: 0,
            stopped: false,
            error: None,
        }),
        buffers_freed: Condvar::new(),
    };
    thread::scope(|scope| pipeline.serve(scope));
    lock(&pipeline.queue).error.take().map_or(Ok(()), Err)
}

struct Pipeline<Read, Work, Write, U> {
    source: Mutex<Source<Read>>,
    work: Work,
    write: Mutex<Write>,
    queue: Mutex<Queue<U>>,
    buffers_freed: Condvar,
}

struct Source<Read> {
    read: Read,
    next: u64,
    ended: bool,
}

struct Queue<U> {
    workers: usize,
    in_flight: usize,
    idle_buffers: Vec<BlockBuffers>,
    finished: BTreeMap<u64, (Result<U, Error>, BlockBuffers)>,
    next_to_write: u64,
    stopped: bool,
    error: Option<Error>,
}

impl<T, U, Read, Work, Write> Pipeline<Read, Work, Write, U>
where
    U: Send,
    Read: FnMut(&mut BlockBuffers) -> Result<Option<Job<T>>, Error> + Send,
    Work: Fn(T, &mut BlockBuffers, &mut Workspace) -> Result<U, Error> + Sync,
    Write: FnMut(U, &BlockBuffers) -> Result<(), Error> + Send,
{
    fn serve<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _stop_on_panic = StopOnPanic(&self.queue, &self.buffers_freed);
        let mut workspace = Workspace::default();
        while let Some(mut buffers) = self.take_buffers() {
            let Some((number, job)) = self.read(&mut buffers) else {
                return self.return_buffers(&mut lock(&self.queue), buffers);
            };
            let result = job.and_then(|job| {
                self.add_worker(job.threads, scope);
                (self.work)(job.task, &mut buffers, &mut workspace)
            });
            self.write_in_order(number, result, buffers);
        }
    }

    /// Waits until another block may be in flight. `None` means that the run has failed.
    fn take_buffers(&self) -> Option<BlockBuffers> {
        let must_wait = |it: &mut Queue<U>| !it.stopped && it.in_flight >= it.workers * 3 / 2;
        let waited = self.buffers_freed.wait_while(lock(&self.queue), must_wait);
        let mut queue = waited.unwrap_or_else(PoisonError::into_inner);
        queue.in_flight += 1;
        (!queue.stopped).then(|| queue.idle_buffers.pop().unwrap_or_default())
    }

    fn return_buffers(&self, queue: &mut Queue<U>, buffers: BlockBuffers) {
        queue.in_flight -= 1;
        queue.idle_buffers.push(buffers);
        self.buffers_freed.notify_all();
    }

    fn read(&self, buffers: &mut BlockBuffers) -> Option<(u64, Result<Job<T>, Error>)> {
        let mut source = self.source.lock().ok().filter(|source| !source.ended)?;
        let job = (source.read)(buffers).transpose();
        source.ended = !matches!(job, Some(Ok(_)));
        source.next += 1;
        Some((source.next - 1, job?))
    }

    fn add_worker<'scope>(&'scope self, wanted: usize, scope: &'scope Scope<'scope, '_>) {
        let mut queue = lock(&self.queue);
        // If the system refuses a thread, those that exist do its share.
        if queue.workers < wanted
            && thread::Builder::new().spawn_scoped(scope, || self.serve(scope)).is_ok()
        {
            queue.workers += 1;
        }
    }

    fn write_in_order(&self, number: u64, result: Result<U, Error>, buffers: BlockBuffers) {
        let mut queue = lock(&self.queue);
        queue.finished.insert(number, (result, buffers));
        // `next_to_write` moves on only after the write, so one thread writes at a time.
        while !queue.stopped {
            let next = queue.next_to_write;
            let Some((result, buffers)) = queue.finished.remove(&next) else { return };
            drop(queue);
            let written = result.and_then(|done| lock(&self.write)(done, &buffers));
            queue = lock(&self.queue);
            queue.next_to_write += 1;
            queue.stopped |= written.is_err();
            queue.error = written.err();
            self.return_buffers(&mut queue, buffers);
        }
    }
}

/// Lets the other workers end, so that a panic in a stage surfaces instead of hanging the run.
struct StopOnPanic<'a, U>(&'a Mutex<Queue<U>>, &'a Condvar);

impl<U> Drop for StopOnPanic<'_, U> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(self.0).stopped = true;
            self.1.notify_all();
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
