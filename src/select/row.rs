//! One row of the tables of codecs and transforms, and what its functions are given.

use super::algorithm::{Algorithm, CodecId};
use super::level::Level;
use crate::buffer::Buffer;
use crate::codec::{self, DecodeError};
use crate::transform::{self, image};

/// No block holds more original bytes than this.
pub const MAX_BLOCK_LEN: usize = 64 << 20;

/// What a codec id stands for: a codec, or a transform in front of codecs.
pub struct Codec {
    /// What a block header calls it.
    pub id: CodecId,
    /// What the library calls it.
    pub algorithm: Algorithm,
    /// What the command line calls it.
    pub name: &'static str,
    /// One line for `--help`.
    pub summary: &'static str,
    /// The length of the blocks that it is given.
    pub block_len: fn(Level) -> usize,
    /// The longest block that the format allows it.
    pub max_block_len: usize,
    /// The most [`Workspace`] bytes that a block of this length needs, in either direction.
    pub working_memory: fn(usize) -> usize,
    /// Appends the block's payload to the buffer. The payload may be longer than the block.
    pub encode: fn(Block<'_>, &mut Workspace, &mut Buffer),
    /// Restores a block from its payload.
    pub decode: DecodeFn,
}

/// Fills all of the output from all of the payload, or fails. Any payload is safe to pass.
type DecodeFn = fn(&[u8], &mut [u8], &mut Workspace) -> Result<(), DecodeError>;

/// A piece of a stream, with what is known about it.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// The original bytes; never empty.
    pub data: &'a [u8],
    /// How hard to try.
    pub level: Level,
    /// What a header, here or in an earlier block, has announced.
    pub layout: Layout,
}

/// The structure of a block, where it cannot be told from the block's own bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Nothing was announced.
    Unknown,
    /// It has whole rows of an image.
    Pixels(image::Grid),
}

impl<'a> Block<'a> {
    /// A block about which nothing else is known.
    pub fn new(data: &'a [u8], level: Level) -> Self {
        Self { data, level, layout: Layout::Unknown }
    }
}

/// One thread's memory, reused from block to block. No result depends on what it held before.
#[derive(Default)]
pub struct Workspace {
    /// The codecs' share, and the instructions that may be used.
    pub codecs: codec::Workspace,
    pub(super) transforms: transform::Scratch,
    /// A transform's stream as coded, and another way to code it.
    pub(super) streams: [Buffer; 2],
    /// Another way to code a whole block, which may turn out shorter.
    pub(super) rival: Buffer,
}
