//! `format.md`, section 4: the codecs.

use super::input::Input;
use super::{Invalid, Result, adaptive, arithmetic, bwt, huffman, image, lz, mult3, require, rle};

const STORED: u8 = 1;
pub const IMAGE: u8 = 9;

/// Reads a payload, given its block's original length.
type Read = fn(&mut Input, usize) -> Result<Vec<u8>>;

#[derive(Clone, Copy)]
pub struct Codec {
    id: u8,
    name: &'static str,
    pub(super) longest_block: usize,
    read: Read,
}

const CODECS: [Codec; 9] = [
    Codec::new(STORED, "stored", 64, |input, len| Ok(input.bytes(len)?.to_vec())),
    Codec::new(2, "rle", 64, rle::read),
    Codec::new(3, "huffman", 64, huffman::read),
    Codec::new(4, "adaptive", 64, adaptive::read),
    Codec::new(5, "mult3", 64, mult3::read),
    Codec::new(6, "lz", 16, lz::read),
    Codec::new(7, "arithmetic", 64, arithmetic::read),
    Codec::new(8, "bwt", 16, bwt::read),
    Codec::new(IMAGE, "image", 16, image::read),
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

    /// The payload length of a block, or of an image's part, of `len` bytes.
    pub(super) fn payload_len(self, input: &mut Input, len: usize) -> Result<usize> {
        if self.id == STORED {
            return Ok(len);
        }
        let payload_len = input.varint()?;
        require((1..len).contains(&payload_len), Invalid::Length)?;
        Ok(payload_len)
    }

    pub fn decode(self, payload: &[u8], len: usize) -> Result<Vec<u8>> {
        let mut input = Input(payload);
        let original = (self.read)(&mut input, len)?;
        input.require_used_up()?;
        Ok(original)
    }
}
