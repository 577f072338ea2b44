//! Compresses and restores a stream block by block on the calling thread, to measure it.
//!
//! It uses the very parts that a real run does, so its size is that of the real file.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::mem;
use std::time::{Duration, Instant};

use super::decode::{Compressed, DecodeJob, Restorer};
use super::encode::{Arrival, EncodeJob, Planner, Sink};
use super::options::{DecoderOptions, Options};
use super::pool::Job;
use crate::container::Content;
use crate::error::Error;
use crate::select::{CodecId, Workspace};

/// The memory that any number of rehearsals take turns with.
#[derive(Default)]
pub struct Stage {
    workspace: Workspace,
    encoding: EncodeJob,
    decoding: DecodeJob,
    wire: VecDeque<u8>,
}

/// How one block did.
pub struct Performance {
    /// How many of the pending bytes it took.
    pub len: usize,
    /// `None` for gzip.
    pub codec: Option<CodecId>,
    pub compress_time: Duration,
    pub decompress_time: Duration,
    /// Whether it came back as it was.
    pub verified: bool,
}

pub struct Rehearsal {
    planner: Planner,
    sink: Sink<VecDeque<u8>>,
    source: Compressed<Wire>,
    restorer: Restorer,
    is_cold: bool,
}

impl Rehearsal {
    pub fn new(options: Options) -> Self {
        let any_input = DecoderOptions::new().gzip(true).memory(u64::MAX);
        Self {
            planner: Planner::new(options, Content::File),
            sink: Sink::new(VecDeque::new(), options, Content::File),
            source: Compressed::new(Wire::default(), any_input),
            restorer: Restorer::default(),
            is_cold: true,
        }
    }

    /// Runs the block that `pending` starts with, if it is whole or the input `has_ended`.
    pub fn next(
        &mut self,
        pending: &[u8],
        has_ended: bool,
        stage: &mut Stage,
    ) -> Option<Performance> {
        let arrival = if has_ended { Arrival::Ended } else { Arrival::Flowing };
        let (planned, mut compress_time) = timed(|| self.planner.plan(pending, arrival).ok());
        let (planned, job) = (planned?, &mut stage.encoding);
        let original = &pending[..planned.cut.len];
        job.original.resize(original.len()).copy_from_slice(original);
        compress_time += timed(|| self.planner.prepare(planned, job)).1;
        let (coded, time) = self.run(job, &mut stage.workspace);

        mem::swap(&mut self.sink.output, &mut stage.wire);
        let written = coded.and_then(|()| self.sink.write(job));
        mem::swap(&mut self.sink.output, &mut self.source.get_mut().0);
        let codec = job.codec();
        let restored = written.and_then(|()| self.restore(original, stage));
        mem::swap(&mut self.source.get_mut().0, &mut stage.wire);
        stage.wire.clear();

        self.is_cold = false;
        let (verified, decompress_time) = restored.unwrap_or_default();
        let (len, compress_time) = (original.len(), compress_time + time);
        Some(Performance { len, codec, compress_time, decompress_time, verified })
    }

    /// Ends the stream, and returns its length.
    pub fn finish(mut self) -> u64 {
        self.sink.finish().expect("memory takes everything");
        self.sink.summary.compressed_bytes
    }

    /// Whether what was written last decodes to `original`, and how long that takes.
    fn restore(
        &mut self,
        mut original: &[u8],
        stage: &mut Stage,
    ) -> Result<(bool, Duration), Error> {
        let (job, mut total) = (&mut stage.decoding, Duration::ZERO);
        // What an earlier rehearsal restored must not pass for this one's work.
        let leftovers = job.original.try_resize(original.len())?;
        leftovers.iter_mut().zip(original).for_each(|(byte, original)| *byte = !original);
        while !original.is_empty() {
            let (loaded, loading_time) = timed(|| self.source.load(job));
            let (ran, running_time) = loaded.map(|_| self.run(job, &mut stage.workspace))?;
            let (completed, completing_time) = timed(|| self.restorer.complete(job));
            ran.and(completed)?;
            // Loading is where gzip is decoded; for a block it is only input.
            total +=
                if job.block.is_some() { running_time + completing_time } else { loading_time };
            match original.strip_prefix(job.content()) {
                Some(rest) if rest.len() < original.len() => original = rest,
                _ => return Ok((false, total)),
            }
        }
        Ok((true, total))
    }

    /// A quick first block mostly measures cold caches, so it is timed again.
    fn run(&self, job: &mut impl Job, workspace: &mut Workspace) -> (Result<(), Error>, Duration) {
        const QUICK: Duration = Duration::from_millis(5);
        let first = timed(|| job.run(workspace));
        if self.is_cold && first.1 < QUICK { timed(|| job.run(workspace)) } else { first }
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

/// What has been written and not yet read. More may always come.
#[derive(Default)]
struct Wire(VecDeque<u8>);

impl Read for Wire {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() { Err(io::ErrorKind::WouldBlock.into()) } else { self.0.read(bytes) }
    }
}
