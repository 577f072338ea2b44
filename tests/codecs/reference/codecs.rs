//! `format.md`, sections 4 and 5: codecs and streams.

use super::input::Input;
use super::{Invalid, Result, require};
use super::{adaptive, arithmetic, bwt, fields, huffman, image};
use super::{lz, lzrc, mh, mult3, numbers, program, rle};

pub const STORED: u8 = 1;
const TRANSFORMS: [u8; 4] = [9, 10, 11, 12];

/// Reads a payload, given its block's original length.
type Read = fn(&mut Input, usize) -> Result<Vec<u8>>;

#[derive(Clone, Copy)]
pub struct Codec {
    id: u8,
    name: &'static str,
    pub(super) longest_block: usize,
    read: Read,
}

/// All but `long`, whose payload means nothing outside its frame.
const CODECS: [Codec; 14] = [
    Codec::new(STORED, "stored", 64, |input, len| Ok(input.bytes(len)?.to_vec())),
    Codec::new(2, "rle", 64, rle::read),
    Codec::new(3, "huffman", 64, huffman::read),
    Codec::new(4, "adaptive", 64, adaptive::read),
    Codec::new(5, "mult3", 64, mult3::read),
    Codec::new(6, "lz", 16, lz::read),
    Codec::new(7, "arithmetic", 64, arithmetic::read),
    Codec::new(8, "bwt", 16, bwt::read),
    Codec::new(9, "image", 16, image::read),
    Codec::new(10, "fields", 16, fields::read),
    Codec::new(11, "numbers", 16, numbers::read),
    Codec::new(12, "program", 16, program::read),
    Codec::new(13, "lzrc", 16, lzrc::read),
    Codec::new(14, "mh", 16, mh::read),
];

impl Codec {
    const fn new(id: u8, name: &'static str, mebibytes: usize, read: Read) -> Self {
        Self { id, name, longest_block: mebibytes << 20, read }
    }

    pub fn with_id(id: u8) -> Option<Self> {
        CODECS.into_iter().find(|codec| codec.id == id)
    }

    pub fn named(name: &str) -> Option<Self> {
        CODECS.into_iter().find(|codec| codec.name == name)
    }

    /// The payload length of a block, or of a stream, of `len` bytes.
    pub(super) fn payload_len(self, input: &mut Input, len: usize) -> Result<usize> {
        if self.id == STORED { Ok(len) } else { input.varint_in(1..len) }
    }

    pub fn decode(self, payload: &[u8], len: usize) -> Result<Vec<u8>> {
        let mut input = Input { left: payload, allowance: 32 * len + 65_536 };
        let original = (self.read)(&mut input, len)?;
        input.require_used_up()?;
        Ok(original)
    }
}

/// Section 5.
pub fn stream(input: &mut Input, n: usize) -> Result<Vec<u8>> {
    if n == 0 {
        return Ok(Vec::new());
    }
    let id = input.byte()?;
    let codec = Codec::with_id(id).filter(|_| !TRANSFORMS.contains(&id)).ok_or(Invalid::Field)?;
    require(n <= codec.longest_block, Invalid::Length)?;
    let payload_len = codec.payload_len(input, n)?;
    let cost = match id {
        1 | 2 | 3 | 6 => 0,
        8 | 13 => n + 1024,
        _ => n,
    };
    input.allowance = input.allowance.checked_sub(cost).ok_or(Invalid::Length)?;
    codec.decode(input.bytes(payload_len)?, n)
}
