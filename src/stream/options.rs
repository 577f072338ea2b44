//! What to compress with, and how much of the machine to use.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use crate::container::FrameHeader;
use crate::select::{Algorithm, Level};

/// What kind of file compressed data is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileFormat {
    /// `.dcd`
    #[default]
    Dcd,
    /// `.gz`, which any gunzip reads.
    Gzip,
}

/// How to compress. The default is [`Algorithm::Auto`] at [`Level::DEFAULT`].
///
/// ```
/// use dcd::{Algorithm, Level, Options};
///
/// let options = Options::new().algorithm(Algorithm::Rle).level(Level::FAST).threads(1);
/// assert!(dcd::compress(&[7; 255], options).len() <= 24);
/// ```
#[derive(Clone, Copy, Debug, Default, Eq)]
#[must_use]
pub struct Options {
    pub(super) format: FileFormat,
    pub(super) algorithm: Algorithm,
    level: Option<Level>,
    window: Option<u32>,
    pub(super) resources: Resources,
}

impl Options {
    /// The window of far repeats where they are on by themselves. Every decoder accepts it.
    pub const DEFAULT_WINDOW: u64 = 128 << 20;
    /// The largest window of far repeats.
    pub const MAX_WINDOW: u64 = FrameHeader::MAX_WINDOW as u64;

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
        Self { level: Some(level), ..self }
    }

    /// Sets the most threads to use; 0, the default, means one for each core. The output does not
    /// depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.resources.threads = NonZeroUsize::new(threads);
        self
    }

    /// Sets the format. For [`FileFormat::Gzip`], levels are gzip's, and 6 unless one is set.
    /// [`Algorithm::Huffman`] and [`Algorithm::Rle`] then pick deflate's strategies of those names,
    /// and any other algorithm its usual one. There are no far repeats.
    pub fn format(self, format: FileFormat) -> Self {
        Self { format, ..self }
    }

    /// Finds repeats across blocks, up to `window` bytes back, but no more than
    /// [`MAX_WINDOW`](Self::MAX_WINDOW); 0 turns that off. Unless this is called, it is on for
    /// [`Algorithm::Auto`] at levels 8 and 9.
    ///
    /// Both directions need up to `window` bytes more memory. A decoder refuses a window over
    /// [`DEFAULT_WINDOW`](Self::DEFAULT_WINDOW) unless [`DecoderOptions::memory`] allows it.
    pub fn long(self, window: u64) -> Self {
        Self { window: Some(window.min(Self::MAX_WINDOW) as u32), ..self }
    }

    #[doc(hidden)]
    pub fn resources(self, resources: Resources) -> Self {
        Self { resources, ..self }
    }

    pub(super) fn settled_level(self) -> Level {
        const GZIP_LEVEL: Level = Level::new(6).expect("a level");
        self.level.unwrap_or(if self.format == FileFormat::Gzip {
            GZIP_LEVEL
        } else {
            Level::DEFAULT
        })
    }

    /// The window of far repeats, or 0.
    pub(super) fn settled_window(self) -> u32 {
        let is_strong = self.settled_level().quick() != self.settled_level();
        match (self.format, self.window) {
            (FileFormat::Dcd, Some(window)) => window,
            (FileFormat::Dcd, None) if is_strong && self.algorithm == Algorithm::Auto => {
                Self::DEFAULT_WINDOW as u32
            }
            _ => 0,
        }
    }
}

/// To set a value to its default changes nothing.
impl PartialEq for Options {
    fn eq(&self, other: &Self) -> bool {
        let meaning = |it: &Self| {
            (it.format, it.algorithm, it.settled_level(), it.settled_window(), it.resources)
        };
        meaning(self) == meaning(other)
    }
}

/// How to decompress, and what to refuse.
///
/// ```
/// use dcd::{DecoderOptions, Error, FileFormat, Options};
///
/// let packed = dcd::compress(&[0; 5000], Options::new().format(FileFormat::Gzip));
/// let options = DecoderOptions::new().gzip(true);
/// assert_eq!(dcd::decompress_with(&packed, options)?, [0; 5000]);
///
/// let refused = dcd::decompress_with(&packed, options.max_output(4999));
/// assert!(matches!(refused, Err(Error::TooLarge { limit: 4999, .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct DecoderOptions {
    pub(super) resources: Resources,
    pub(super) max_output: Option<u64>,
    pub(super) gzip: bool,
}

impl DecoderOptions {
    /// The defaults: all cores, content of any length, and only `.dcd`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the most threads to use; 0, the default, means one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.resources.threads = NonZeroUsize::new(threads);
        self
    }

    /// Sets the bytes of memory to stay within by using fewer threads, down to one. Far repeats
    /// may have a window of this size, or of [`Options::DEFAULT_WINDOW`] if that is more.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.resources.memory = Some(bytes);
        self
    }

    /// Refuses content of more than `bytes`, with [`Error::TooLarge`](crate::Error::TooLarge).
    pub fn max_output(self, bytes: u64) -> Self {
        Self { max_output: Some(bytes), ..self }
    }

    /// Sets whether gzip is read too. Its checksum comes only at the end of a member, so a
    /// [`Decoder`](crate::Decoder) may hand out wrong bytes before it reports the damage.
    pub fn gzip(self, gzip: bool) -> Self {
        Self { gzip, ..self }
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

    /// What is left for blocks once `bytes` are taken.
    pub(super) fn less(self, bytes: u64) -> Self {
        Self { memory: self.memory.map(|memory| memory.saturating_sub(bytes)), ..self }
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
