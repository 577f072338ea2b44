//! Runs several algorithms over one pass of a stream.
//!
//! Each cuts the stream into blocks of its own, exactly as compressing does. They all read from one
//! window and take turns with one workspace, so more algorithms need hardly more memory.

use std::collections::BTreeSet;
use std::io;
use std::time::{Duration, Instant};

use crate::buffer::Buffer;
use crate::container::{BlockHeader, BlockPlace, Content, FrameWriter};
use crate::select::{Algorithm, CodecId, Level, Plan, Workspace, encode_block};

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
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    workspace: Workspace,
    payload: Buffer,
    restored: Buffer,
}

/// Every algorithm's way through one stream.
pub(super) struct Trials<'a> {
    bench: &'a mut Bench,
    /// Where the window starts in the stream.
    window_at: u64,
    trials: Vec<Trial>,
}

impl<'a> Trials<'a> {
    /// Trials for a stream that will start with `start`.
    pub fn new(bench: &'a mut Bench, algorithms: &[Algorithm], level: Level, start: &[u8]) -> Self {
        let probe = &start[..start.len().min(Plan::PROBE_LEN)];
        let trial = |&algorithm| Trial {
            plan: Plan::new(algorithm, level, probe),
            place: BlockPlace::default(),
            frame: FrameWriter::new(io::sink(), Content::File),
            outcome: Outcome::new(algorithm),
        };
        bench.window.clear();
        Self { bench, window_at: 0, trials: algorithms.iter().map(trial).collect() }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        let Bench { window, scratch } = self.bench;
        window.extend_from_slice(bytes);
        let mut spent = window.len();
        for trial in &mut self.trials {
            let mut pending = &window[(trial.offset() - self.window_at) as usize..];
            while let Some(block) = pending.split_off(..trial.plan.block_len(trial.offset())) {
                trial.run(block, scratch);
            }
            spent = spent.min(window.len() - pending.len());
        }
        if spent > 0 {
            window.copy_within(spent.., 0);
            window.truncate(window.len() - spent);
            self.window_at += spent as u64;
        }
    }

    pub fn finish(self) -> Vec<Outcome> {
        let Bench { window, scratch } = self.bench;
        let finish = |mut trial: Trial| {
            let pending = &window[(trial.offset() - self.window_at) as usize..];
            if !pending.is_empty() {
                trial.run(pending, scratch);
            }
            let (_, compressed_bytes) = trial.frame.finish().expect("a sink takes everything");
            Outcome { compressed_bytes, ..trial.outcome }
        };
        self.trials.into_iter().map(finish).collect()
    }
}

struct Trial {
    plan: Plan,
    place: BlockPlace,
    frame: FrameWriter<io::Sink>,
    outcome: Outcome,
}

impl Trial {
    fn offset(&self) -> u64 {
        self.outcome.original_bytes
    }

    fn run(&mut self, original: &[u8], scratch: &mut Scratch) {
        let Scratch { workspace, payload, restored } = scratch;
        let (place, algorithm) = (self.place, self.outcome.algorithm);
        let block = self.plan.block(original, self.offset());
        let (header, compress_time) = timed(place, || {
            let codec = encode_block(algorithm, block, workspace, payload);
            BlockHeader::new(place, original, codec, payload.len())
        });
        let stored = if header.codec == CodecId::STORED { original } else { payload };
        self.frame.write_block(header, stored).expect("a sink takes everything");

        // What an earlier trial restored must not pass for this one's work.
        let restored = restored.resize(original.len());
        restored.iter_mut().zip(original).for_each(|(byte, original)| *byte = !original);
        let (decoded, decompress_time) = timed(place, || {
            match header.codec.codec() {
                Some(codec) => (codec.decode)(stored, restored, workspace).ok()?,
                None => restored.copy_from_slice(stored),
            }
            Some(place.checksum(header.codec, restored))
        });

        self.place.index += 1;
        self.outcome.add(&Outcome {
            codecs: [header.codec].into(),
            original_bytes: original.len() as u64,
            compress_time,
            decompress_time,
            verified: decoded == Some(header.checksum) && restored == original,
            ..Outcome::new(algorithm)
        });
    }
}

/// Times `work`. A quick first block mostly measures cold caches, so it is timed again.
fn timed<T>(place: BlockPlace, mut work: impl FnMut() -> T) -> (T, Duration) {
    const QUICK: Duration = Duration::from_millis(5);
    let mut once = || {
        let start = Instant::now();
        (work(), start.elapsed())
    };
    let first = once();
    if place.index == 0 && first.1 < QUICK { once() } else { first }
}
