//! Codes a file block by block, with one of dcd's codecs or with huff0.

use dcd::Level;
use dcd::internal::{Block, Buffer, Codec, Workspace};

use crate::huff0::{self, Huff0};

pub trait BlockCoder {
    fn block_len(&self) -> usize;
    fn encode(&mut self, block: &[u8], output: &mut Buffer);
    fn decode(&mut self, coded: &[u8], block: &mut [u8]);
}

impl BlockCoder for (&Codec, Workspace) {
    fn block_len(&self) -> usize {
        (self.0.block_len)(Level::DEFAULT)
    }

    fn encode(&mut self, block: &[u8], output: &mut Buffer) {
        (self.0.encode)(Block::new(block, Level::DEFAULT), &mut self.1, output);
    }

    fn decode(&mut self, coded: &[u8], block: &mut [u8]) {
        (self.0.decode)(coded, block, &mut self.1).expect("a sound payload");
    }
}

impl BlockCoder for Huff0 {
    fn block_len(&self) -> usize {
        huff0::BLOCK_LEN
    }

    fn encode(&mut self, block: &[u8], output: &mut Buffer) {
        let len = self.encode(block, output.spare(2 * huff0::BLOCK_LEN));
        output.advance(len);
    }

    fn decode(&mut self, coded: &[u8], block: &mut [u8]) {
        self.decode(coded, block);
    }
}

/// A file's coded blocks.
#[derive(Default)]
pub struct Coded {
    pub bytes: Buffer,
    pub ends: Vec<usize>,
}

impl Coded {
    pub fn encode(&mut self, coder: &mut dyn BlockCoder, data: &[u8]) {
        self.bytes.clear();
        self.ends.clear();
        for block in data.chunks(coder.block_len()) {
            coder.encode(block, &mut self.bytes);
            self.ends.push(self.bytes.len());
        }
    }

    pub fn decode(&self, coder: &mut dyn BlockCoder, output: &mut [u8]) {
        let mut start = 0;
        for (block, &end) in output.chunks_mut(coder.block_len()).zip(&self.ends) {
            coder.decode(&self.bytes[start..end], block);
            start = end;
        }
    }
}
