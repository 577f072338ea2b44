//! The thread that waits for signals, and on Linux for an abort.

use std::{io, thread};

use nix::sys::signal::SigSet;
#[cfg(target_os = "linux")]
use {
    super::abort::AbortTrap,
    super::limits::{memory_can_be_refused, without_new_arenas},
    nix::sys::signal::Signal,
    nix::sys::signalfd::{SfdFlags, SignalFd},
    rustix::event::{PollFd, PollFlags, poll},
};

use crate::sys::ending::{Ending, FatalSignal};

const STACK: usize = 256 << 10;

fn spawn(watcher: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK).spawn(watcher).map(drop)
}

/// Has `handle` called for the first of `signals`, which the caller has blocked.
#[cfg(not(target_os = "linux"))]
pub(super) fn start(signals: SigSet, handle: fn(Ending)) -> io::Result<()> {
    spawn(move || {
        if let Ok(signal) = signals.wait() {
            handle(Ending::Signal(FatalSignal(signal as i32)));
        }
    })
}

/// Has `handle` called for the first of `signals`, which the caller has blocked, or for an abort.
#[cfg(target_os = "linux")]
pub(super) fn start(signals: SigSet, handle: fn(Ending)) -> io::Result<()> {
    let signals = SignalFd::with_flags(&signals, SfdFlags::SFD_CLOEXEC)?;
    if !memory_can_be_refused() {
        return spawn(move || next_ending(&signals, None).into_iter().for_each(handle));
    }
    // The watcher sets the trap itself, since its own start can abort too.
    let (tell, is_set) = std::sync::mpsc::sync_channel(1);
    let watcher = move || {
        let mut trap = AbortTrap::set().ok();
        let _ = tell.send(trap.is_some());
        next_ending(&signals, trap.as_mut()).into_iter().for_each(handle);
    };
    if without_new_arenas(|| spawn(watcher).map(|()| is_set.recv() == Ok(true)))? {
        // Newer C libraries abort without unblocking it first.
        let _ = SigSet::from(Signal::SIGABRT).thread_unblock();
    }
    Ok(())
}

#[cfg(target_os = "linux")]
fn next_ending(signals: &SignalFd, mut trap: Option<&mut AbortTrap>) -> Option<Ending> {
    loop {
        if let Some(AbortTrap { sprung, .. }) = &trap {
            let mut ends =
                [PollFd::new(signals, PollFlags::IN), PollFd::new(sprung, PollFlags::IN)];
            rustix::io::retry_on_intr(|| poll(&mut ends, None)).ok()?;
            if !ends[1].revents().is_empty() {
                trap.take()?.make_room();
                return Some(Ending::OutOfMemory);
            }
        }
        match signals.read_signal() {
            Ok(Some(signal)) if !is_ignored(signal.ssi_signo) => {
                return Some(Ending::Signal(FatalSignal(signal.ssi_signo as i32)));
            }
            Ok(_) | Err(nix::Error::EINTR) => {}
            Err(_) => return None,
        }
    }
}

/// Linux hands an ignored signal to a thread that waits for it. Other systems drop it.
#[cfg(target_os = "linux")]
fn is_ignored(signal: u32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
