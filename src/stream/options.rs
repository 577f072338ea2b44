//! What to compress with, and how much of the machine to use.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use crate::select::{Algorithm, Level};

/// How to compress. The default is [`Algorithm::Auto`] at [`Level::DEFAULT`].
///
/// ```
/// use dcd::{Algorithm, Level, Options};
///
/// let options = Options::new().algorithm(Algorithm::Rle).level(Level::FAST).threads(1);
/// assert!(dcd::compress(&[7; 255], options).len() <= 24);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(super) algorithm: Algorithm,
    pub(super) level: Level,
    pub(super) resources: Resources,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets the level. Algorithms that have only one way to work ignore it.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets the most threads that [`compress`](crate::compress) uses; 0, the default, means one
    /// for each core. The output does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.resources.threads = NonZeroUsize::new(threads);
        self
    }

    #[doc(hidden)]
    pub fn resources(self, resources: Resources) -> Self {
        Self { resources, ..self }
    }
}

/// Limits that change the speed but never the output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Resources {
    /// The most threads to use; `None` means one for each core.
    pub threads: Option<NonZeroUsize>,
    /// The bytes to stay within by using fewer threads, down to one.
    pub memory: Option<u64>,
}

impl Resources {
    /// A thread costs more to start than it saves on a block shorter than this.
    const WORTH_A_THREAD: usize = 128 << 10;

    /// The thread limit as a number.
    pub fn max_threads(self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
        self.threads.map_or_else(|| *CORES, NonZeroUsize::get)
    }

    /// How many threads may work on blocks like this one.
    pub(super) fn threads_for(self, block_len: usize, working_memory: usize) -> usize {
        if block_len < Self::WORTH_A_THREAD {
            return 1;
        }
        // A job holds a block in both forms, and there are three jobs for two threads.
        let per_thread = (3 * block_len + working_memory) as u64;
        let affordable = self.memory.map_or(u64::MAX, |memory| memory / per_thread);
        affordable.clamp(1, self.max_threads() as u64) as usize
    }
}
