//! One block on its way to being restored.

use std::ops::Range;

use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::container::LocatedBlock;
use crate::error::{Defect, Error};
use crate::select::{CodecId, Workspace};
use crate::stream::far::{FarBlock, FreshPages, History};
use crate::stream::pool::Job;

#[derive(Default)]
pub struct DecodeJob {
    /// `None` for a piece of gzip, whose payload has been inflated already.
    pub block: Option<LocatedBlock>,
    /// Which part of the whole content it is.
    pub range: Range<u64>,
    pub payload: Buffer,
    pub original: Buffer,
    pub far: FarBlock,
    fresh_pages: FreshPages,
}

impl DecodeJob {
    /// The block's bytes, once it has been restored.
    pub fn content(&self) -> &[u8] {
        let is_coded = self.block.is_some_and(|block| block.header.codec != CodecId::STORED);
        if is_coded { &self.original } else { &self.payload }
    }

    /// Decodes all of the block but its far repeats, and checks no checksum.
    pub fn decode(&mut self, workspace: &mut Workspace) -> Result<(), Error> {
        let Some(block) = self.block.filter(|it| it.header.codec != CodecId::STORED) else {
            return Ok(());
        };
        let original = self.original.try_resize(block.header.original_len)?;
        let decoded = match block.header.codec.codec() {
            Some(codec) => (codec.decode)(&self.payload, original, workspace),
            None => self.far.decode(&self.payload, original, workspace),
        };
        decoded.map_err(|error| match error {
            DecodeError::Damaged(defect) => block.damaged(defect),
            DecodeError::OutOfMemory(refused) => refused.into(),
        })
    }

    fn verify(&self, block: LocatedBlock) -> Result<(), Error> {
        let found = block.place.checksum(block.header.codec, self.content());
        (found == block.header.checksum).then_some(()).ok_or(block.damaged(Defect::Checksum))
    }
}

impl Job for DecodeJob {
    fn run(&mut self, workspace: &mut Workspace) -> Result<(), Error> {
        self.decode(workspace)?;
        if let Some(LocatedBlock { header, place, position, .. }) = self.block {
            let positions = position..position + header.original_len as u64;
            self.fresh_pages.prepare(place.frame.window, positions);
        }
        let is_whole = |block: &LocatedBlock| block.header.codec != CodecId::LONG;
        self.block.filter(is_whole).map_or(Ok(()), |block| self.verify(block))
    }
}

/// The part of decompressing that must see the blocks in order: far repeats.
#[derive(Default)]
pub struct Restorer {
    history: History,
    /// Where the history's frame starts in the whole content.
    frame_start: Option<u64>,
}

impl Restorer {
    /// Completes a job that has run. Blocks may be left out; one that copies from them fails with
    /// [`Defect::Source`].
    pub fn complete(&mut self, job: &mut DecodeJob) -> Result<(), Error> {
        let Some(block) = job.block.filter(|block| block.place.frame.window > 0) else {
            return Ok(());
        };
        let frame_start = Some(job.range.start - block.position);
        if frame_start != self.frame_start || block.position < self.history.end() {
            self.history.restart(block.place.frame.window);
            self.frame_start = frame_start;
        }
        self.history.skip_to(block.position);
        if block.header.codec == CodecId::LONG {
            if job.far.position() != block.position {
                return Err(block.damaged(Defect::Field));
            }
            job.far.assemble(&self.history, &mut job.original).map_err(|it| block.damaged(it))?;
            job.verify(block)?;
        }
        self.history.adopt(&mut job.fresh_pages);
        self.history.append(job.content());
        Ok(())
    }
}
