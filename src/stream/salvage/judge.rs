//! Decodes candidates, and tells which place in a frame their checksum stands for.
//!
//! To decode takes time in proportion to a length that any junk can claim. Failures are therefore
//! paid from budgets that grow with the input, which keeps all of salvage linear. There is one for
//! each kind of evidence and size, so that a flood of poor candidates cannot starve a good one.

use std::io::Read;

use crc32fast::Hasher;

use super::chain::Candidate;
use super::lookahead::Lookahead;
use crate::container::{BlockHeader, BlockPlace, Content, FrameHeader, LocatedBlock};
use crate::error::Error;
use crate::select::{CodecId, Workspace};
use crate::stream::decode::DecodeJob;
use crate::stream::far::History;

/// Each budget, in bytes decoded: this much, and this much for each byte of input.
const FIRST_BUDGET: u64 = 32 << 20;
const BUDGET_PER_BYTE: u64 = 2;
/// What it costs to set up a decoder, in the same unit.
const START_COST: u64 = 16 << 10;

/// Why a candidate may be real.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// It stands where the block before it ends.
    InTurn,
    Strong,
    Fair,
    Weak,
}

pub struct Judge<R> {
    pub input: Lookahead<R>,
    pub history: History,
    /// Where in the history there is a hole that may be too short.
    pub doubtful_hole: Option<u64>,
    /// It has the content of the last candidate that decoded.
    pub job: DecodeJob,
    workspace: Box<Workspace>,
    /// By evidence and size.
    spent: [[u64; 3]; 4],
    /// Candidates in turn from here on overlap none before them, and so need no budget.
    tried_until: u64,
}

impl<R: Read> Judge<R> {
    pub fn new(input: R) -> Self {
        Self {
            input: Lookahead::new(input),
            history: History::default(),
            doubtful_hole: None,
            job: DecodeJob::default(),
            workspace: Box::default(),
            spent: Default::default(),
            tried_until: 0,
        }
    }

    /// Decodes the candidate, if that is affordable, and has `accept` judge its checksum.
    pub fn examine<T>(
        &mut self,
        candidate: Candidate,
        evidence: Evidence,
        accept: impl FnOnce(&Decoded) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        let Candidate { header, offset, end } = candidate;
        let len = header.original_len as u64;
        let cost = START_COST + if header.codec == CodecId::STORED { len / 8 } else { len };
        let size = usize::from(cost > 2 * START_COST) + usize::from(cost > 512 << 10);
        let is_free = evidence == Evidence::InTurn && offset >= self.tried_until;
        if is_free {
            self.tried_until = end;
        } else if self.spent[evidence as usize][size] > FIRST_BUDGET + BUDGET_PER_BYTE * offset {
            return Ok(None);
        }
        let verdict = self.decode(candidate, evidence)?.as_ref().and_then(accept);
        if verdict.is_none() && !is_free {
            self.spent[evidence as usize][size] += cost;
        }
        Ok(verdict)
    }

    /// Decodes a candidate that has been accepted before, or is known to be worth it.
    pub fn decode(
        &mut self,
        candidate: Candidate,
        evidence: Evidence,
    ) -> Result<Option<Decoded>, Error> {
        let (Candidate { header, offset, end }, job) = (candidate, &mut self.job);
        let payload = self.input.get(end - header.payload_len as u64, header.payload_len)?;
        if payload.len() < header.payload_len {
            return Ok(None);
        }
        job.payload.try_resize(payload.len())?.copy_from_slice(payload);
        let place = BlockPlace::default();
        job.block = Some(LocatedBlock { header, place, number: 0, offset, position: 0 });
        match job.decode(&mut self.workspace) {
            Err(error @ Error::OutOfMemory { .. }) => return Err(error),
            Err(_) => return Ok(None),
            Ok(()) => {}
        }
        if header.codec == CodecId::LONG {
            // The block says where it stands, and so how much is missing before it.
            if let Some(hole) = self.doubtful_hole.take_if(|_| evidence == Evidence::InTurn) {
                let missing = job.far.position().saturating_sub(self.history.end());
                self.history.insert_hole(hole, missing.min(u32::MAX.into()));
            }
            if job.far.assemble(&self.history, &mut job.original).is_err() {
                return Ok(None);
            }
        }
        let mut content = Hasher::new();
        content.update(job.content());
        Ok(Some(Decoded { header, content }))
    }
}

/// A block that decodes, be it to the right bytes or not.
pub struct Decoded {
    header: BlockHeader,
    content: Hasher,
}

impl Decoded {
    /// Whether it verifies in this place.
    pub fn fits(&self, place: BlockPlace) -> bool {
        self.checksum(place) == self.header.checksum
    }

    /// For each kind of frame, the one index below 2^32 at which the block would verify. Any bytes
    /// have such an index, so only one that was to be expected shows that they are right.
    ///
    /// A CRC is linear: each bit of the index flips a fixed set of its bits. Gaussian elimination
    /// finds the index bits whose flips add up to the stated checksum.
    pub fn places(&self) -> [BlockPlace; 4] {
        let zero = self.checksum(BlockPlace::default());
        // By their highest bit: flips of the checksum, each with the index that causes it.
        let mut basis = [(0u32, 0u64); 32];
        let reduce = |basis: &[(u32, u64); 32], (mut flips, mut index): (u32, u64)| {
            while let Some(&(known @ 1.., cause)) =
                flips.checked_ilog2().map(|bit| &basis[bit as usize])
            {
                (flips, index) = (flips ^ known, index ^ cause);
            }
            (flips, index)
        };
        for index in (0..32).map(|bit| 1 << bit) {
            let flips = self.checksum(BlockPlace { index, ..BlockPlace::default() }) ^ zero;
            let row = reduce(&basis, (flips, index));
            // A CRC-32 catches every change within 32 bits, so no row comes out as zero.
            basis[row.0.ilog2() as usize] = row;
        }
        // Checksums cover only whether there is a window, not its size.
        [(Content::File, 0), (Content::Folder, 0), (Content::File, 1), (Content::Folder, 1)].map(
            |(content, window)| {
                let first = BlockPlace { frame: FrameHeader { content, window }, index: 0 };
                let flips = self.checksum(first) ^ self.header.checksum;
                BlockPlace { index: reduce(&basis, (flips, 0)).1, ..first }
            },
        )
    }

    fn checksum(&self, place: BlockPlace) -> u32 {
        let mut crc = place.start_checksum(self.header.codec, self.header.original_len);
        crc.combine(&self.content);
        crc.finalize()
    }
}
