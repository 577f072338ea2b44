//! Turns the abort that follows a refused allocation into an orderly end.
//!
//! Safe code can neither replace the allocator nor write a signal handler, but it can have a handler
//! write a byte to a pipe. So SIGABRT writes to two. The first tells the thread that watches for
//! signals. The second is full, which holds the aborting thread still while the other cleans up.

use std::io::{self, PipeReader, Write};

use nix::sys::signal::{SigSet, Signal};
use signal_hook::low_level::pipe;

/// Enough for removing a tree, which takes a path and a listing at a time.
const RESERVE_LEN: usize = 1 << 20;
const SECONDS_TO_CLEAN_UP: u32 = 60;

pub(super) struct AbortTrap {
    /// Becomes readable when a thread has aborted.
    pub sprung: PipeReader,
    _never_read: PipeReader,
    reserve: Vec<u8>,
}

impl AbortTrap {
    /// From now on an aborting thread waits for ever, so someone must watch `sprung`.
    pub fn set() -> io::Result<Self> {
        let ((sprung, tell), (_never_read, hold)) = (io::pipe()?, io::pipe()?);
        let mut filler = hold.try_clone()?;
        let mut reserve = Vec::new();
        let _ = reserve.try_reserve_exact(RESERVE_LEN);
        pipe::register(Signal::SIGABRT as i32, tell)?;
        // This makes the pipe non-blocking, which suits filling it.
        pipe::register(Signal::SIGABRT as i32, hold)?;
        while filler.write(&[0; 4096]).is_ok() {}
        rustix::io::ioctl_fionbio(filler, false)?;
        Ok(Self { sprung, _never_read, reserve })
    }

    /// Frees memory for the clean-up. Should that abort too, and so wait, an alarm ends the process.
    pub fn make_room(&mut self) {
        self.reserve = Vec::new();
        let _ = SigSet::from(Signal::SIGALRM).thread_unblock();
        nix::unistd::alarm::set(SECONDS_TO_CLEAN_UP);
    }
}
