//! Runs a whole stream through a pool, with no thread set aside for input and output.
//!
//! Each worker reads a block, runs it and writes it, so the block stays in one core's cache and
//! reading overlaps with writing. A worker that finishes out of turn leaves its block for whoever
//! finishes the one before, and reads another.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::{self, Scope};

use super::queue::{Job, Pool, jobs_for, lock, new_thread};
use crate::buffer::catch_out_of_memory;
use crate::error::Error;
use crate::select::Workspace;

/// Has `read` fill jobs, runs them, and hands them to `write`. `read` says how many threads jobs
/// like that one are worth, or `None` at the end. The first error in stream order ends the run:
/// every job before it is written, and none after it.
pub fn relay<J: Job>(
    read: impl FnMut(&mut J) -> Result<Option<usize>, Error> + Send,
    write: impl FnMut(&mut J) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let relay = Relay {
        pool: Pool::default(),
        read: Mutex::new(Some(read)),
        write: Mutex::new(write),
        workers: AtomicUsize::new(1),
        error: Mutex::new(None),
    };
    thread::scope(|scope| relay.serve(scope));
    lock(&relay.error).take().map_or(Ok(()), Err)
}

struct Relay<J, Read, Write> {
    pool: Pool<J>,
    /// `None` once it has ended or failed.
    read: Mutex<Option<Read>>,
    write: Mutex<Write>,
    workers: AtomicUsize,
    error: Mutex<Option<Error>>,
}

impl<J: Job, Read, Write> Relay<J, Read, Write>
where
    Read: FnMut(&mut J) -> Result<Option<usize>, Error> + Send,
    Write: FnMut(&mut J) -> Result<(), Error> + Send,
{
    fn serve<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _guard = CloseOnPanic(&self.pool);
        let mut workspace = Workspace::default();
        while let Some(job) = self.pool.lend(|| jobs_for(self.workers.load(Relaxed))) {
            let Some(threads) = self.submit(job) else { return };
            let one_more = |workers| (workers < threads).then_some(workers + 1);
            if self.workers.try_update(Relaxed, Relaxed, one_more).is_ok()
                && new_thread().spawn_scoped(scope, || self.serve(scope)).is_err()
            {
                self.workers.fetch_sub(1, Relaxed);
            }
            self.pool.work(&mut workspace);
            self.write_what_is_due();
        }
    }

    /// Reads and submits under one lock, so that jobs have the input's order.
    fn submit(&self, mut job: J) -> Option<usize> {
        // After a panic in `read`, the input counts as ended.
        let mut input = self.read.lock().ok()?;
        let read = |read: &mut Read| catch_out_of_memory(|| read(&mut job))?;
        match input.as_mut().map_or(Ok(None), read) {
            Ok(Some(threads)) => {
                self.pool.submit(job);
                Some(threads)
            }
            Ok(None) => {
                *input = None;
                self.pool.put_back(job);
                None
            }
            Err(error) => {
                *input = None;
                self.pool.submit_failure(job, error);
                Some(1)
            }
        }
    }

    fn write_what_is_due(&self) {
        while let Some((mut job, result)) = self.pool.take() {
            let write = |()| catch_out_of_memory(|| lock(&self.write)(&mut job))?;
            if let Err(error) = result.and_then(write) {
                *lock(&self.error) = Some(error);
                self.pool.close();
            }
            self.pool.release(job);
        }
    }
}

/// Lets the other workers end, so that a panic surfaces instead of hanging the run.
struct CloseOnPanic<'a, J: Job>(&'a Pool<J>);

impl<J: Job> Drop for CloseOnPanic<'_, J> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.close();
        }
    }
}
