//! The codecs, and the one table that names them.
//!
//! A codec turns one byte slice into another and back. It knows no files, threads or checksums.

pub mod adaptive;
pub mod arithmetic;
pub mod bwt;
mod copy;
pub mod huffman;
pub mod image;
mod level;
pub mod lz;
pub mod mult3;
mod plan;
pub mod rle;
mod select;
mod simd;

use std::fmt;
use std::str::FromStr;

pub use level::Level;
pub use plan::Plan;
pub use select::encode_block;
pub use simd::SimdLevel;

use crate::buffer::{Buffer, OutOfMemory};
use crate::error::Defect;

/// No block holds more original bytes than this.
pub const MAX_BLOCK_LEN: usize = 64 << 20;

/// How to compress. Decompressing never needs to be told.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Picks a codec for each block.
    #[default]
    Auto,
    /// Run-length coding of bytes and pixels.
    Rle,
    /// Static Huffman coding.
    Huffman,
    /// One-pass adaptive Huffman coding.
    Adaptive,
    /// The multiples-of-three prefix code.
    Mult3,
    /// LZ77 matches in front of Huffman coding.
    Lz,
    /// Adaptive arithmetic coding of single bytes.
    Arithmetic,
    /// The Burrows-Wheeler transform, then context-modelled arithmetic coding.
    Bwt,
    /// Prediction for uncompressed BMP and Netpbm images. Other data gets a general codec.
    Image,
}

/// Every codec, in the order that lists show them. A released id never changes its meaning.
pub static CODECS: &[Codec] = &[
    Codec {
        id: CodecId(2),
        algorithm: Algorithm::Rle,
        name: "rle",
        summary: "runs of equal bytes or pixels",
        block_len: |_| 512 << 10,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 0,
        encode: rle::encode,
        decode: rle::decode,
    },
    Codec {
        id: CodecId(3),
        algorithm: Algorithm::Huffman,
        name: "huffman",
        summary: "static Huffman codes; the fastest",
        block_len: |_| 512 << 10,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 1 << 20,
        encode: huffman::encode,
        decode: huffman::decode,
    },
    Codec {
        id: CodecId(4),
        algorithm: Algorithm::Adaptive,
        name: "adaptive",
        summary: "one-pass adaptive Huffman codes; no table is stored",
        block_len: |_| 1 << 20,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 0,
        encode: adaptive::encode,
        decode: adaptive::decode,
    },
    Codec {
        id: CodecId(5),
        algorithm: Algorithm::Mult3,
        name: "mult3",
        summary: "a fixed prefix code made from the multiples of three",
        block_len: |_| 1 << 20,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 0,
        encode: mult3::encode,
        decode: mult3::decode,
    },
    Codec {
        id: CodecId(6),
        algorithm: Algorithm::Lz,
        name: "lz",
        summary: "copies of earlier bytes, Huffman-coded; fast and small",
        block_len: lz::block_len,
        max_block_len: lz::MAX_BLOCK_LEN,
        working_memory: lz::working_memory,
        encode: lz::encode,
        decode: lz::decode,
    },
    Codec {
        id: CodecId(7),
        algorithm: Algorithm::Arithmetic,
        name: "arithmetic",
        summary: "adaptive range coding; a byte may cost a fraction of a bit",
        block_len: |_| 1 << 20,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 0,
        encode: arithmetic::encode,
        decode: arithmetic::decode,
    },
    Codec {
        id: CodecId(8),
        algorithm: Algorithm::Bwt,
        name: "bwt",
        summary: "block sorting and context mixing; the smallest for text",
        block_len: bwt::block_len,
        max_block_len: bwt::MAX_BLOCK_LEN,
        working_memory: bwt::working_memory,
        encode: bwt::encode,
        decode: bwt::decode,
    },
    Codec {
        id: image::ID,
        algorithm: Algorithm::Image,
        name: "image",
        summary: "predicts the pixels of BMP, PGM, PPM and PAM files",
        block_len: image::block_len,
        max_block_len: image::MAX_BLOCK_LEN,
        working_memory: image::working_memory,
        encode: image::encode,
        decode: image::decode,
    },
];

/// One row of [`CODECS`].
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

/// The number that names a codec in a block header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CodecId(u8);

impl CodecId {
    /// The payload is the original bytes.
    pub const STORED: Self = Self(1);

    /// The id with this number, if this version knows it.
    pub fn from_byte(byte: u8) -> Option<Self> {
        Some(Self(byte)).filter(|&id| id == Self::STORED || id.codec().is_some())
    }

    /// The number itself.
    pub fn to_byte(self) -> u8 {
        self.0
    }

    /// The codec behind the id; stored blocks have none.
    pub fn codec(self) -> Option<&'static Codec> {
        CODECS.iter().find(|codec| codec.id == self)
    }

    /// The codec's name, or "stored".
    pub fn name(self) -> &'static str {
        self.codec().map_or("stored", |codec| codec.name)
    }
}

impl Algorithm {
    /// Every algorithm, [`Algorithm::Auto`] first.
    pub fn all() -> impl Iterator<Item = Self> {
        std::iter::once(Self::Auto).chain(CODECS.iter().map(|codec| codec.algorithm))
    }

    /// The name that `dcd compress -a` and [`str::parse`] take.
    pub fn name(self) -> &'static str {
        Codec::of(self).map_or("auto", |codec| codec.name)
    }
}

impl Codec {
    /// The codec that `algorithm` names; [`Algorithm::Auto`] names none.
    pub fn of(algorithm: Algorithm) -> Option<&'static Self> {
        CODECS.iter().find(|codec| codec.algorithm == algorithm)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A string that is not the name of an [`Algorithm`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown algorithm {0:?}")]
pub struct UnknownAlgorithm(String);

impl FromStr for Algorithm {
    type Err = UnknownAlgorithm;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::all().find(|it| it.name() == name).ok_or_else(|| UnknownAlgorithm(name.to_owned()))
    }
}

/// What an encoder is given.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// The original bytes; never empty.
    pub data: &'a [u8],
    /// How hard to try, for codecs that have a choice.
    pub level: Level,
    /// Where it has whole rows of an image.
    pub rows: Option<image::Rows>,
}

impl<'a> Block<'a> {
    /// A block about which nothing else is known.
    pub fn new(data: &'a [u8], level: Level) -> Self {
        Self { data, level, rows: None }
    }
}

/// One thread's memory, reused from block to block. No result depends on what it held before.
#[derive(Default)]
pub struct Workspace {
    /// The instructions that kernels may use.
    pub simd: SimdLevel,
    huffman: huffman::Scratch,
    /// Room for about a block: bwt's last column, and then the payloads of `auto`'s rivals.
    spare: Buffer,
    bwt: bwt::Scratch,
    lz: lz::Scratch,
    image: image::Scratch,
}

/// Why a payload did not decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// The payload breaks the format.
    Damaged(Defect),
    /// The system refused working memory.
    OutOfMemory(OutOfMemory),
}

impl From<Defect> for DecodeError {
    fn from(defect: Defect) -> Self {
        Self::Damaged(defect)
    }
}

impl From<OutOfMemory> for DecodeError {
    fn from(refused: OutOfMemory) -> Self {
        Self::OutOfMemory(refused)
    }
}
