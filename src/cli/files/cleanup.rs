//! What must happen before a signal ends the process.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError, RwLock};

use crate::cli::sys;

type Action = Box<dyn FnOnce() + Send>;

static ACTIONS: Mutex<BTreeMap<u64, Action>> = Mutex::new(BTreeMap::new());
/// Shared by the steps that a signal must not cut in two; held for good once the end has begun.
static ALIVE: RwLock<()> = RwLock::new(());
static POSTPONING: AtomicBool = AtomicBool::new(false);

/// Starts to catch Ctrl-C, SIGTERM, SIGHUP and SIGQUIT. Threads inherit this, so the first call
/// (or the first [`Cleanup`]) must come while the process has no other thread.
pub fn watch_signals() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| {
        if !(POSTPONING.load(Ordering::Relaxed) && sys::hold_fatal_signals()) {
            sys::on_fatal_signal(|signal| run_and_then(|| signal.die()));
        }
    });
}

/// For a run so brief that a thread to watch for signals would be much of its time. Once there is
/// something to clean up, a signal waits until this is dropped, which must end the run.
pub struct Postponement(());

impl Postponement {
    pub fn begin() -> Self {
        POSTPONING.store(true, Ordering::Relaxed);
        Self(())
    }
}

impl Drop for Postponement {
    fn drop(&mut self) {
        sys::release_fatal_signals();
    }
}

/// Runs every pending action, newest first, and then `end`, which must end the process.
pub fn run_and_then(end: impl FnOnce()) {
    let _ending = ALIVE.write();
    let pending = std::mem::take(&mut *actions());
    pending.into_values().rev().for_each(|action| action());
    end();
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
