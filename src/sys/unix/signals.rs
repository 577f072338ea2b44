//! Signals that end the process.
//!
//! They are blocked and waited for, not handled: that leaves one that `nohup` or the shell has set
//! to be ignored as it is.

use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use signal_hook::low_level;

use super::watcher;
use crate::sys::ending::{Ending, FatalSignal};

impl FatalSignal {
    /// Lets the signal take its usual course, so that a shell stops its loop too. This returns
    /// in process 1, which no signal of its own can end.
    pub fn raise(self) {
        if std::process::id() != 1 {
            // The first knows how to undo a handler, but not every signal.
            let _ = low_level::emulate_default_handler(self.0);
            let _ = SigSet::all().thread_unblock();
            let _ = low_level::raise(self.0);
        }
    }
}

/// Whether [`on_ending`] is needed even with nothing to clean up: process 1 would ignore signals,
/// and a process that can run out of memory would abort.
pub fn must_watch() -> bool {
    std::process::id() == 1 || super::limits::memory_can_be_refused()
}

/// Has a new thread call `handle`, which must end the process, when that has to end. Call it while
/// there is no other thread. If the system refuses one, signals keep their usual effect.
pub fn on_ending(handle: fn(Ending)) {
    let Ok(inherited) = SigSet::thread_get_mask() else { return };
    let mut signals = fatal();
    inherited.iter().for_each(|blocked| signals.remove(blocked));
    // With SIGXFSZ blocked, a write past the limit on file size fails like any other.
    if signals.thread_block().is_ok() && watcher::start(signals, handle).is_err() {
        let _ = inherited.thread_swap_mask(SigmaskHow::SIG_SETMASK);
    }
}

/// All that end a process and can be caught. Rust ignores SIGPIPE, so that the write fails instead.
fn fatal() -> SigSet {
    use Signal::*;
    // Only Linux has a way to wait for those without a name.
    let mut signals = if cfg!(target_os = "linux") {
        SigSet::all()
    } else {
        Signal::iterator().filter(|it| !matches!(it.as_str(), "SIGINFO" | "SIGIO")).collect()
    };
    let harmless = [SIGCHLD, SIGCONT, SIGPIPE, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH];
    harmless.into_iter().chain([SIGKILL, SIGSTOP]).for_each(|signal| signals.remove(signal));
    signals
}
