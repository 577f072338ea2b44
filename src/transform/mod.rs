//! Transforms: reversible models that turn a block into streams of bytes, which codecs then code.
//!
//! A transform is exact for any bytes. Its layout, which detection supplies, decides only how small
//! the result is. It is handed the coder for its streams, and knows no codec ids or levels.

pub mod column;
pub mod fields;
pub mod image;
pub mod numbers;
pub mod program;

use crate::bits::ByteReader;
use crate::buffer::{Buffer, OutOfMemory};
use crate::codec::DecodeError;
use crate::simd::SimdLevel;

/// The longest block that the format allows a transform.
pub const MAX_BLOCK_LEN: usize = 16 << 20;

/// A transform. The value is its working memory, and no result depends on what that held before.
pub trait Transform {
    /// The structure that the encoder takes the block to have.
    type Layout;
    /// What the encoder tells of its work.
    type Outcome;

    /// Appends the payload for `data`, which is not empty.
    fn encode(
        &mut self,
        data: &[u8],
        layout: &Self::Layout,
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
    ) -> Self::Outcome;

    /// Fills all of `output` from all of `payload`, or fails. Any payload is safe to pass.
    fn decode(
        &mut self,
        payload: &[u8],
        output: &mut [u8],
        coder: &mut dyn StreamCoder,
    ) -> Result<(), DecodeError>;
}

/// Codes a transform's streams. A stream's length is not stored, and an empty one takes no bytes.
pub trait StreamCoder {
    /// The instructions that the transform may use.
    fn simd(&self) -> SimdLevel;

    /// Appends the coded form of `stream` to `payload`.
    fn write(&mut self, stream: &[u8], coding: Coding, payload: &mut Buffer);

    /// Fills `stream` from the coded form at the front of `input`.
    fn read(&mut self, input: &mut ByteReader<'_>, stream: &mut [u8]) -> Result<(), DecodeError>;
}

/// What a transform expects of a stream, so that the coder wastes no time on it.
#[derive(Clone, Copy)]
pub enum Coding {
    /// Anything: it gets what the level gives a block of unknown bytes.
    General,
    /// Independent symbols. A quick general codec is tried too if `may_repeat` says so of the
    /// stream and its Huffman-coded length.
    Huffman { may_repeat: fn(&[u8], usize) -> bool },
    /// Like `Huffman`, but the top levels also look for order in the symbols with their slow codecs.
    Symbols { may_repeat: fn(&[u8], usize) -> bool },
}

/// Makes room for `count` more items. A payload decides how many, so a refusal must not abort.
fn reserve<T>(items: &mut Vec<T>, count: usize) -> Result<(), OutOfMemory> {
    items.try_reserve(count).or(Err(OutOfMemory { bytes: (items.len() + count) * size_of::<T>() }))
}

/// The working memory of every transform.
#[derive(Default)]
pub struct Scratch {
    pub fields: fields::Fields,
    pub image: image::Image,
    pub numbers: numbers::Numbers,
    pub program: program::Program,
}
