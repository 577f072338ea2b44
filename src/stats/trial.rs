//! Runs several algorithms over one pass of a stream.
//!
//! Each cuts the stream into blocks of its own, exactly as compressing does. They all read from one
//! window and take turns with one workspace, so more algorithms need hardly more memory.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::buffer::Buffer;
use crate::select::{Algorithm, CodecId, Level};
use crate::stream::Options;
use crate::stream::rehearsal::{Rehearsal, Stage};

/// How one algorithm did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The algorithm that was asked for.
    pub algorithm: Algorithm,
    /// The codecs that its blocks ended up with.
    pub codecs: BTreeSet<CodecId>,
    /// The length of the input.
    pub original_bytes: u64,
    /// The length of the `.dcd` file.
    pub compressed_bytes: u64,
    /// On one thread, in memory, checksums included.
    pub compress_time: Duration,
    /// Likewise.
    pub decompress_time: Duration,
    /// Whether every block decoded to its original bytes.
    pub verified: bool,
}

impl Outcome {
    /// The outcome of no work at all, to [`add`](Self::add) to.
    pub fn new(algorithm: Algorithm) -> Self {
        Self {
            algorithm,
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

/// The memory that all trials share, from file to file too.
#[derive(Default)]
pub struct Bench {
    /// The bytes that some trial has yet to code.
    window: Buffer,
    stage: Stage,
}

/// Every algorithm's way through one stream.
pub(super) struct Trials<'a> {
    bench: &'a mut Bench,
    /// Where the window starts in the stream.
    window_at: u64,
    trials: Vec<(Rehearsal, Outcome)>,
}

impl<'a> Trials<'a> {
    pub fn new(bench: &'a mut Bench, algorithms: &[Algorithm], level: Level, _: &[u8]) -> Self {
        let trial = |&algorithm| {
            let options = Options::new().algorithm(algorithm).level(level);
            (Rehearsal::new(options), Outcome::new(algorithm))
        };
        bench.window.clear();
        Self { bench, window_at: 0, trials: algorithms.iter().map(trial).collect() }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.bench.window.extend_from_slice(bytes);
        self.run(false);
    }

    pub fn finish(mut self) -> Vec<Outcome> {
        self.run(true);
        let finish = |(rehearsal, outcome): (Rehearsal, Outcome)| Outcome {
            compressed_bytes: rehearsal.finish(),
            ..outcome
        };
        self.trials.into_iter().map(finish).collect()
    }

    /// Runs every block that is whole, and drops the bytes that all trials are done with.
    fn run(&mut self, has_ended: bool) {
        let Bench { window, stage } = self.bench;
        let mut spent = window.len();
        for (rehearsal, outcome) in &mut self.trials {
            let mut start = (outcome.original_bytes - self.window_at) as usize;
            while let Some(block) = rehearsal.next(&window[start..], has_ended, stage) {
                start += block.len;
                outcome.add(&Outcome {
                    codecs: block.codec.into_iter().collect(),
                    original_bytes: block.len as u64,
                    compress_time: block.compress_time,
                    decompress_time: block.decompress_time,
                    verified: block.verified,
                    ..Outcome::new(outcome.algorithm)
                });
            }
            spent = spent.min(start);
        }
        if spent > 0 {
            window.copy_within(spent.., 0);
            window.truncate(window.len() - spent);
            self.window_at += spent as u64;
        }
    }
}
