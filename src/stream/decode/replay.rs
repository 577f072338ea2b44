//! Finds the blocks that a far repeat needs, after they have been passed over.
//!
//! A decoder that can seek passes over blocks in the hope that nothing copies from them. When
//! something does, it goes back and decodes just the blocks that are copied from, and those that
//! they copy from in turn. Once that has cost as much as the frame so far, it stops hoping and
//! decodes every block, so the work stays within a few times that of decoding it all.

use std::io::Read;
use std::ops::Range;

use super::job::DecodeJob;
use super::source::Compressed;
use crate::error::Error;
use crate::select::CodecId;

/// To pass over a block costs about as much as to decode this many bytes.
const HEADER_COST: u64 = 4 << 10;

/// Which blocks of one frame to decode though their content is not wanted. All positions are in
/// the whole content.
#[derive(Default)]
pub struct Replay {
    frame_start: u64,
    /// Where those blocks start, in order.
    needed: Vec<u64>,
    needs_all: bool,
    /// What they were found for.
    target: Range<u64>,
    spent: u64,
}

impl Replay {
    pub fn needs(&self, frame_start: u64, block_start: u64) -> bool {
        frame_start == self.frame_start
            && (self.needs_all || self.needed.binary_search(&block_start).is_ok())
    }

    /// Finds what the blocks in `target` need, and leaves `source` anywhere. False if they have
    /// been given that already, and so going back does not help.
    pub fn plan(
        &mut self,
        source: &mut Compressed<impl Read>,
        frame_start: u64,
        target: Range<u64>,
    ) -> bool {
        if frame_start != self.frame_start {
            *self = Self { frame_start, ..Self::default() };
        }
        if self.needs_all || self.target.contains(&target.start) {
            return false;
        }
        self.target = target;
        // An error will be met again, in its turn.
        self.needs_all =
            self.spent > self.target.start - frame_start || self.trace(source).is_err();
        true
    }

    fn trace(&mut self, source: &mut Compressed<impl Read>) -> Result<(), Error> {
        // Each block's range, and the indices of the blocks that it copies from.
        let mut blocks: Vec<(Range<u64>, Vec<usize>)> = Vec::new();
        let mut job = DecodeJob::default();
        source.go_near(self.frame_start)?;
        while source.position() < self.target.end
            && let Some(block) = source.peek()?
            && source.position() - block.position <= self.frame_start
        {
            let (start, mut sources) = (source.position(), Vec::new());
            if start >= self.frame_start && block.header.codec == CodecId::LONG {
                source.load(&mut job)?;
                // A block that is damaged matters only if it is needed, and then it fails by itself.
                let is_sound = job.far.parse(&job.payload, block.header.original_len).is_ok();
                for copied in job.far.sources().take_while(|_| is_sound) {
                    let index = |at: u64| {
                        blocks.partition_point(|it| it.0.end <= at.saturating_add(self.frame_start))
                    };
                    sources
                        .extend(index(copied.start)..blocks.len().min(index(copied.end - 1) + 1));
                }
                sources.sort_unstable();
                sources.dedup();
            }
            source.pass();
            blocks.push((start..source.position(), sources));
        }
        let mut is_needed = Vec::from_iter(blocks.iter().map(|it| it.0.end > self.target.start));
        self.needed.clear();
        for (index, (range, sources)) in blocks.iter().enumerate().rev() {
            self.spent += HEADER_COST;
            if is_needed[index] {
                sources.iter().for_each(|&source| is_needed[source] = true);
                self.needed.push(range.start);
                self.spent += range.end - range.start;
            }
        }
        self.needed.reverse();
        Ok(())
    }
}
