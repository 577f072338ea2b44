//! One block in both of its forms, and the two ways between them.

use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::container::{BlockHeader, BlockPlace, LocatedBlock};
use crate::error::{Defect, Error};
use crate::select::{self, Algorithm, CodecId, Plan, Workspace};

/// The memory that a block occupies on its way through; reused for later blocks.
#[derive(Default)]
pub(super) struct BlockBuffers {
    pub original: Buffer,
    pub payload: Buffer,
}

/// All that is needed to encode the next block of a stream, apart from its bytes.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub algorithm: Algorithm,
    pub plan: Plan,
    pub place: BlockPlace,
    pub offset: u64,
}

impl Cursor {
    pub fn full_block_len(&self) -> usize {
        self.plan.block_len(self.offset)
    }

    /// Moves past a block of `len` bytes, and returns the cursor for that block.
    pub fn step(&mut self, len: usize) -> Self {
        let before = *self;
        self.place.index += 1;
        self.offset += len as u64;
        before
    }
}

impl BlockBuffers {
    /// Codes `self.original`.
    pub fn encode(&mut self, at: Cursor, workspace: &mut Workspace) -> BlockHeader {
        let block = at.plan.block(&self.original, at.offset);
        let codec = select::encode_block(at.algorithm, block, workspace, &mut self.payload);
        BlockHeader::new(at.place, &self.original, codec, self.payload.len())
    }

    /// What follows `header` in the stream, after [`Self::encode`].
    pub fn encoded(&self, header: BlockHeader) -> &[u8] {
        if header.codec == CodecId::STORED { &self.original } else { &self.payload }
    }

    /// Decodes `self.payload` and checks the result.
    pub fn decode(&mut self, block: LocatedBlock, workspace: &mut Workspace) -> Result<(), Error> {
        let LocatedBlock { header, place, number, offset } = block;
        let damaged = |defect| Error::Damaged { block: number, offset, defect };
        if let Some(codec) = header.codec.codec() {
            let original = self.original.try_resize(header.original_len)?;
            (codec.decode)(&self.payload, original, workspace).map_err(|error| match error {
                DecodeError::Damaged(defect) => damaged(defect),
                DecodeError::OutOfMemory(refused) => refused.into(),
            })?;
        }
        if place.checksum(header.codec, self.decoded(header)) != header.checksum {
            return Err(damaged(Defect::Checksum));
        }
        Ok(())
    }

    /// The block's content, after [`Self::decode`].
    pub fn decoded(&self, header: BlockHeader) -> &[u8] {
        if header.codec == CodecId::STORED { &self.payload } else { &self.original }
    }
}
