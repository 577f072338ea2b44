//! What must happen before a signal, or a lack of memory, ends the process.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError, RwLock};
use std::time::Duration;
use std::{mem, process, thread};

use dcd::internal::sys::{self, Ending, FatalSignal};

type Action = Box<dyn FnOnce() + Send>;

static ACTIONS: Mutex<BTreeMap<u64, Action>> = Mutex::new(BTreeMap::new());
/// Shared by the steps that a signal must not cut in two; held for good once the end has begun.
static ALIVE: RwLock<()> = RwLock::new(());

/// Starts to catch all that would end the process. Threads inherit this, so the first call (or the
/// first [`Cleanup`]) must come while the process has no other thread.
pub fn watch_signals() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| {
        sys::on_ending(|ending| match ending {
            Ending::Signal(signal) => die_of(signal),
            Ending::OutOfMemory => die_of_no_memory(),
        });
    });
}

/// Cleans up, and ends the process as `signal` would have.
pub fn die_of(signal: FatalSignal) -> ! {
    let _ending = ALIVE.write();
    let pending = mem::take(&mut *actions());
    run_newest_first(pending);
    signal.raise();
    process::exit(signal.exit_code())
}

/// The thread that has aborted may hold any lock.
fn die_of_no_memory() -> ! {
    let _ending = within_a_moment(|| ALIVE.try_write().ok());
    let pending = within_a_moment(|| Some(mem::take(&mut *ACTIONS.try_lock().ok()?)));
    run_newest_first(pending.unwrap_or_default());
    sys::write_unlocked_to_stderr("dcd: error: out of memory\n");
    process::exit(1)
}

fn run_newest_first(pending: BTreeMap<u64, Action>) {
    pending.into_values().rev().for_each(|action| action());
}

/// Tries for a lock that may never be free, and gives up in the end.
pub fn within_a_moment<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    (0..200).find_map(|_| {
        attempt().or_else(|| {
            thread::sleep(Duration::from_millis(1));
            None
        })
    })
}

/// Runs `step` either wholly before the clean-up or not at all. Steps must not nest.
pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    watch_signals();
    let _alive = ALIVE.read();
    step()
}

/// An action that runs once: when this is dropped, or when a signal ends the process first.
#[must_use]
pub struct Cleanup(u64);

impl Cleanup {
    /// `action` may run on another thread, while the others go on. It must not wait for them.
    pub fn new(action: impl FnOnce() + Send + 'static) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        watch_signals();
        let id = NEXT.fetch_add(1, Ordering::Relaxed);
        actions().insert(id, Box::new(action));
        Self(id)
    }

    /// Makes sure that the action never runs.
    pub fn cancel(&self) {
        actions().remove(&self.0);
    }
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        uninterrupted(|| {
            let action = actions().remove(&self.0);
            action.into_iter().for_each(|action| action());
        });
    }
}

fn actions() -> MutexGuard<'static, BTreeMap<u64, Action>> {
    ACTIONS.lock().unwrap_or_else(PoisonError::into_inner)
}
