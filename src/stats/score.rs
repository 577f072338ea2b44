//! What is tried on a file, and how it did.

use std::collections::BTreeSet;
use std::fmt;
use std::time::Duration;

use crate::select::{Algorithm, Codec, CodecId, Level};

/// One way to compress. It displays as a command line would ask for it, such as `lz -3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contender {
    /// `None` stands for gzip.
    pub algorithm: Option<Algorithm>,
    /// Of that algorithm, or of gzip.
    pub level: Level,
}

impl Contender {
    /// The algorithm's name, or `gzip`.
    pub fn name(self) -> &'static str {
        self.algorithm.map_or("gzip", Algorithm::name)
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -{}", self.name(), self.level.get())
    }
}

/// How one contender did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Score {
    /// What was asked for.
    pub contender: Contender,
    /// The codecs that its blocks ended up with; none for gzip.
    pub codecs: BTreeSet<CodecId>,
    /// The length of the input.
    pub original_bytes: u64,
    /// The length of the compressed file.
    pub compressed_bytes: u64,
    /// On one thread, in memory, checksums included.
    pub compress_time: Duration,
    /// Likewise.
    pub decompress_time: Duration,
    /// Whether every block decoded to its original bytes.
    pub verified: bool,
}

impl Score {
    /// The score of no work at all, to [`add`](Self::add) to.
    pub fn new(contender: Contender) -> Self {
        Self {
            contender,
            codecs: BTreeSet::new(),
            original_bytes: 0,
            compressed_bytes: 0,
            compress_time: Duration::ZERO,
            decompress_time: Duration::ZERO,
            verified: true,
        }
    }

    /// Makes this the total of itself and `other`.
    pub fn add(&mut self, other: &Self) {
        self.codecs.extend(&other.codecs);
        self.original_bytes += other.original_bytes;
        self.compressed_bytes += other.compressed_bytes;
        self.compress_time += other.compress_time;
        self.decompress_time += other.decompress_time;
        self.verified &= other.verified;
    }

    /// Whether this is a transform that found nothing to model, so that the figures are another
    /// codec's.
    pub fn fell_back(&self) -> bool {
        let codec = self.contender.algorithm.and_then(Codec::of);
        codec.is_some_and(|it| it.is_transform() && !self.codecs.contains(&it.id))
    }

    /// Original size over compressed size.
    pub fn ratio(&self) -> f64 {
        self.original_bytes as f64 / self.compressed_bytes as f64
    }

    /// How much smaller the result is; negative if it is larger. An empty input has no figure.
    pub fn saving_percent(&self) -> Option<f64> {
        Some(100.0 - 100.0 / 8.0 * self.bits_per_byte()?)
    }

    /// Compressed bits for each original byte.
    pub fn bits_per_byte(&self) -> Option<f64> {
        (self.original_bytes > 0).then(|| 8.0 / self.ratio())
    }

    /// Millions of original bytes a second, compressing and decompressing.
    pub fn megabytes_per_second(&self) -> [Option<f64>; 2] {
        [self.compress_time, self.decompress_time].map(|time| {
            (!time.is_zero()).then(|| self.original_bytes as f64 / 1e6 / time.as_secs_f64())
        })
    }
}
