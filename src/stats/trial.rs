//! Runs several contenders over one pass of a stream.
//!
//! Each cuts the stream into blocks of its own, exactly as compressing does. They all read from one
//! window and take turns with one workspace, so more of them need hardly more memory.

use super::score::{Contender, Score};
use crate::buffer::Buffer;
use crate::stream::rehearsal::{Rehearsal, Stage};
use crate::stream::{FileFormat, Options};

/// The memory that all trials share, from file to file too.
#[derive(Default)]
pub struct Bench {
    /// The bytes that some trial has yet to code.
    window: Buffer,
    stage: Stage,
}

/// Every contender's way through one stream.
pub(super) struct Trials<'a> {
    bench: &'a mut Bench,
    /// Where the window starts in the stream.
    window_at: u64,
    trials: Vec<(Rehearsal, Score)>,
}

impl<'a> Trials<'a> {
    pub fn new(bench: &'a mut Bench, contenders: &[Contender]) -> Self {
        let trial = |&contender: &Contender| {
            let options = match contender.algorithm {
                Some(algorithm) => Options::new().algorithm(algorithm),
                None => Options::new().format(FileFormat::Gzip),
            };
            (Rehearsal::new(options.level(contender.level)), Score::new(contender))
        };
        bench.window.clear();
        Self { bench, window_at: 0, trials: contenders.iter().map(trial).collect() }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.bench.window.extend_from_slice(bytes);
        self.run(false);
    }

    pub fn finish(mut self) -> Vec<Score> {
        self.run(true);
        let finish = |(rehearsal, score): (Rehearsal, Score)| Score {
            compressed_bytes: rehearsal.finish(),
            ..score
        };
        self.trials.into_iter().map(finish).collect()
    }

    /// Runs every block that is whole, and drops the bytes that all trials are done with.
    fn run(&mut self, has_ended: bool) {
        let Bench { window, stage } = self.bench;
        let mut spent = window.len();
        for (rehearsal, score) in &mut self.trials {
            let mut start = (score.original_bytes - self.window_at) as usize;
            while let Some(block) = rehearsal.next(&window[start..], has_ended, stage) {
                start += block.len;
                score.add(&Score {
                    codecs: block.codec.into_iter().collect(),
                    original_bytes: block.len as u64,
                    compress_time: block.compress_time,
                    decompress_time: block.decompress_time,
                    verified: block.verified,
                    ..Score::new(score.contender)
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
