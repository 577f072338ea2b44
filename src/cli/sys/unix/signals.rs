//! Signals that end the process.

use std::fs;

use nix::sys::signal::{SigSet, Signal};

/// A signal that has arrived and is to end the process.
pub struct FatalSignal(Signal);

impl FatalSignal {
    /// Ends the process by the signal itself, so that a shell stops its loop too.
    pub fn die(self) {
        let _ = signal_hook::low_level::emulate_default_handler(self.0 as i32);
    }
}

/// Ends the process as a write to a closed pipe ends other tools; `tar` knows to overlook that.
pub fn die_of_closed_pipe() {
    FatalSignal(Signal::SIGPIPE).die();
}

/// Has a new thread call `handle` when a signal asks the process to end.
///
/// The signals are blocked and waited for, not handled: that leaves one that `nohup` or the shell
/// has set to be ignored as it is.
pub fn on_fatal_signal(handle: fn(FatalSignal)) {
    hold_fatal_signals();
    let watch = move || {
        while let Ok(signal) = fatal().wait() {
            if !is_ignored(signal) {
                handle(FatalSignal(signal));
            }
        }
    };
    if std::thread::Builder::new().spawn(watch).is_err() {
        release_fatal_signals();
    }
}

/// Makes signals that would end the process wait. False if the system cannot.
pub fn hold_fatal_signals() -> bool {
    // With SIGXFSZ blocked, a write past the limit on file size fails like any other.
    (fatal() | Signal::SIGXFSZ).thread_block().is_ok()
}

/// Lets them take their usual course again, those that have waited too.
pub fn release_fatal_signals() {
    let _ = fatal().thread_unblock();
}

fn fatal() -> SigSet {
    use Signal::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    SigSet::from_iter([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU])
}

/// Linux hands an ignored signal to a thread that waits for it. Other systems drop it.
fn is_ignored(signal: Signal) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal as u32 - 1) & 1 == 1)
}
