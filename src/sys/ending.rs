//! What can end the process from outside the code that is running.

/// Why the process has to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// A signal has arrived.
    Signal(FatalSignal),
    /// A thread was refused memory and has aborted. It stands still, with any lock that it holds.
    OutOfMemory,
}

/// A signal that is to end the process, by its Unix number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FatalSignal(pub(super) i32);

impl FatalSignal {
    /// What a write to a closed pipe ends other tools with; `tar` knows to overlook it.
    pub const CLOSED_PIPE: Self = Self(13);

    /// What a shell reports for a process that the signal has ended.
    pub fn exit_code(self) -> i32 {
        128 + self.0
    }
}
