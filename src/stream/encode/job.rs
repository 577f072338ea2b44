//! One block on its way to being compressed.

use crate::buffer::Buffer;
use crate::container::gzip::{Deflater, Piece};
use crate::container::{BlockHeader, BlockPlace, FrameHeader};
use crate::error::Error;
use crate::select::{self, Algorithm, Block, CodecId, Layout, Level, Workspace};
use crate::stream::far::FarBlock;
use crate::stream::pool::Job;

#[derive(Default)]
pub struct EncodeJob {
    pub original: Buffer,
    pub(super) task: Option<Task>,
    /// What the block has in common with earlier ones.
    pub(super) far: FarBlock,
    /// For gzip, the content just before the block; else what its far repeats leave of it.
    pub(super) context: Buffer,
    payload: Buffer,
    coded: Option<Coded>,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    Block { algorithm: Algorithm, level: Level, layout: Layout, place: BlockPlace },
    Gzip { deflater: Deflater, is_last: bool },
}

#[derive(Clone, Copy)]
pub enum Coded {
    Block(FrameHeader, BlockHeader),
    Gzip(Piece),
}

impl EncodeJob {
    pub fn coded(&self) -> Coded {
        self.coded.expect("a job that has run")
    }

    /// The codec that the block has ended up with, unless it is gzip.
    pub fn codec(&self) -> Option<CodecId> {
        if let Coded::Block(_, header) = self.coded() { Some(header.codec) } else { None }
    }

    /// What follows the block's header in the stream.
    pub fn payload(&self) -> &[u8] {
        if self.codec() == Some(CodecId::STORED) { &self.original } else { &self.payload }
    }
}

impl Job for EncodeJob {
    fn run(&mut self, workspace: &mut Workspace) -> Result<(), Error> {
        let Self { original, far, context, payload, .. } = self;
        self.coded = self.task.map(|task| match task {
            Task::Block { algorithm, level, layout, place } => {
                let block = Block { data: original, level, layout };
                let codec = if far.encode(algorithm, block, workspace, context, payload) {
                    CodecId::LONG
                } else {
                    select::encode_block(algorithm, block, workspace, payload)
                };
                Coded::Block(place.frame, place.header(original, codec, payload.len()))
            }
            Task::Gzip { deflater, is_last } => {
                Coded::Gzip(deflater.deflate(context, original, is_last, payload))
            }
        });
        Ok(())
    }
}
