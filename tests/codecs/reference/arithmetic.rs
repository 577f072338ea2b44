//! `format/arithmetic.md`.

use super::input::Input;
use super::{Invalid, Result, require};

/// Section 1.
pub struct RangeDecoder {
    words: std::vec::IntoIter<u32>,
    range: u64,
    offset: u64,
}

impl RangeDecoder {
    pub fn new(stream: &[u8]) -> Result<Self> {
        let (words, part_of_a_word) = stream.as_chunks();
        require(part_of_a_word.is_empty(), Invalid::EndsEarly)?;
        let words: Vec<_> = words.iter().map(|&word| u32::from_be_bytes(word)).chain([0]).collect();
        let mut decoder = Self { words: words.into_iter(), range: u64::MAX, offset: 0 };
        decoder.shift_in_word()?;
        decoder.shift_in_word()?;
        Ok(decoder)
    }

    fn shift_in_word(&mut self) -> Result<()> {
        self.offset = (self.offset << 32) + u64::from(self.words.next().ok_or(Invalid::EndsEarly)?);
        Ok(())
    }

    pub fn bit(&mut self, chance: u64) -> Result<usize> {
        let bound = (self.range >> 16) * chance;
        let is_one = self.offset < bound;
        if is_one {
            self.range = bound;
        } else {
            self.offset -= bound;
            self.range -= bound;
        }
        if self.range < 1 << 32 {
            self.range <<= 32;
            self.shift_in_word()?;
        }
        Ok(usize::from(is_one))
    }

    pub fn finish(self) -> Result<()> {
        require(self.words.len() == 0 && self.offset < 1 << 32, Invalid::LeftOver)
    }
}

/// Section 2.1.
#[derive(Clone, Copy)]
pub struct CountingBit {
    c: i64,
    n: i64,
    window: i64,
}

impl CountingBit {
    pub fn new(window: i64) -> Self {
        Self { c: 1 << 23, n: 2, window }
    }

    pub fn chance(&self) -> u64 {
        (self.c >> 8) as u64
    }

    pub fn learn(&mut self, bit: usize) {
        let goal = if bit == 1 { (1 << 24) - 1 } else { 256 };
        self.c += ((goal - self.c) * (65_536 / self.n)) >> 16;
        if self.n < self.window {
            self.n += 1;
        }
    }

    pub fn decode(&mut self, decoder: &mut RangeDecoder) -> Result<usize> {
        let bit = decoder.bit(self.chance())?;
        self.learn(bit);
        Ok(bit)
    }
}

/// Section 2.2: the value of a tree of `k` bits, where `bit` decodes with a node's model.
pub fn tree(k: usize, mut bit: impl FnMut(usize) -> Result<usize>) -> Result<usize> {
    let mut node = 1;
    for _ in 0..k {
        node = 2 * node + bit(node)?;
    }
    Ok(node - (1 << k))
}

/// Section 3.
pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let mut decoder = RangeDecoder::new(input.rest())?;
    let (mut models, mut output) = ([CountingBit::new(256); 256], Vec::new());
    for _ in 0..len {
        output.push(tree(8, |node| models[node].decode(&mut decoder))? as u8);
    }
    decoder.finish()?;
    Ok(output)
}
