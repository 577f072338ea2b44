//! The binary range coder.
//!
//! It is fast because its state is 64 bits wide: a decision costs one multiplication and no
//! branch, and memory is touched only once for every 32 bits of output.

use std::hint::select_unpredictable;

use crate::buffer::Buffer;
use crate::error::Defect;

/// A chance is a number of 65536ths, from 1 to 65535.
pub const CHANCE_BITS: u32 = 16;
/// A word moves in or out when the range falls below this.
const MIN_RANGE: u64 = 1 << 32;

/// Either direction of the coder, so that a model is written once for both.
pub trait Coder {
    /// Codes one decision that is true with the given chance, and returns it.
    /// True takes the lower part of the interval. A decoder ignores `bit`.
    fn code(&mut self, chance: u16, bit: bool) -> bool;
}

/// Turns decisions into bytes. Keep it in a local variable, so that it stays in registers.
pub struct RangeEncoder<'a> {
    low: u64,
    range: u64,
    /// `low` after the last word went out; a smaller `low` has wrapped, which is a carry.
    settled_low: u64,
    output: &'a mut Buffer,
}

impl<'a> RangeEncoder<'a> {
    /// An encoder that appends to `output`.
    #[inline(always)]
    pub fn new(output: &'a mut Buffer) -> Self {
        Self { low: 0, range: u64::MAX, settled_low: 0, output }
    }

    /// Writes the last word.
    #[inline(always)]
    pub fn finish(mut self) {
        self.low = self.low.wrapping_add(MIN_RANGE - 1);
        self.shift();
    }

    #[inline(always)]
    fn shift(&mut self) {
        write_word(self.output, (self.low >> 32) as u32, self.low < self.settled_low);
        self.low <<= 32;
        self.range <<= 32;
        self.settled_low = self.low;
    }
}

#[cold]
fn write_word(output: &mut Buffer, word: u32, carry: bool) {
    // The interval never reaches 1, so a carry stops within this encoder's own bytes.
    if carry {
        for byte in output.iter_mut().rev() {
            *byte = byte.wrapping_add(1);
            if *byte != 0 {
                break;
            }
        }
    }
    output.extend_from_slice(&word.to_be_bytes());
}

impl Coder for RangeEncoder<'_> {
    #[inline(always)]
    fn code(&mut self, chance: u16, bit: bool) -> bool {
        debug_assert_ne!(chance, 0);
        let bound = (self.range >> CHANCE_BITS) * u64::from(chance);
        self.low = self.low.wrapping_add(select_unpredictable(bit, 0, bound));
        self.range = select_unpredictable(bit, bound, self.range - bound);
        if self.range < MIN_RANGE {
            self.shift();
        }
        bit
    }
}

/// Turns any bytes into decisions; [`Self::finish`] tells whether they were sound.
pub struct RangeDecoder<'a> {
    /// How far the coded number lies above the interval's low end.
    offset: u64,
    range: u64,
    input: &'a [u8],
    position: usize,
}

impl<'a> RangeDecoder<'a> {
    /// A decoder for all that one encoder wrote.
    #[inline(always)]
    pub fn new(input: &'a [u8]) -> Self {
        let offset = word_at(input, 0) << 32 | word_at(input, 4);
        Self { offset, range: u64::MAX, input, position: 8 }
    }

    /// Fails if the input has run out, as [`Self::finish`] then will.
    #[inline(always)]
    pub fn check(&self) -> Result<(), Defect> {
        if self.position - 4 > self.input.len() { Err(Defect::PayloadShort) } else { Ok(()) }
    }

    /// Checks that the input ends here, in the way that the encoder ends it.
    #[inline(always)]
    pub fn finish(self) -> Result<(), Defect> {
        match (self.position - 4).cmp(&self.input.len()) {
            std::cmp::Ordering::Greater => Err(Defect::PayloadShort),
            std::cmp::Ordering::Less => Err(Defect::PayloadLong),
            std::cmp::Ordering::Equal if self.offset >= MIN_RANGE => Err(Defect::Field),
            std::cmp::Ordering::Equal => Ok(()),
        }
    }
}

/// Words past the end are zero.
#[inline(always)]
fn word_at(input: &[u8], position: usize) -> u64 {
    let word = input.get(position..).and_then(<[u8]>::first_chunk);
    word.map_or(0, |&word| u32::from_be_bytes(word).into())
}

impl Coder for RangeDecoder<'_> {
    #[inline(always)]
    fn code(&mut self, chance: u16, _: bool) -> bool {
        let bound = (self.range >> CHANCE_BITS) * u64::from(chance);
        let bit = self.offset < bound;
        self.offset = select_unpredictable(bit, self.offset, self.offset.wrapping_sub(bound));
        self.range = select_unpredictable(bit, bound, self.range - bound);
        if self.range < MIN_RANGE {
            std::hint::cold_path();
            self.offset = self.offset << 32 | word_at(self.input, self.position);
            self.range <<= 32;
            self.position += 4;
        }
        bit
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn encoded(decisions: &[(u16, bool)]) -> Vec<u8> {
        let mut bytes = Buffer::default();
        let mut encoder = RangeEncoder::new(&mut bytes);
        for &(chance, bit) in decisions {
            encoder.code(chance, bit);
        }
        encoder.finish();
        bytes.to_vec()
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn decisions_round_trip_at_any_chance(
            decisions in prop::collection::vec(
                (prop_oneof![Just(1), Just(u16::MAX), 1..=u16::MAX], any::<bool>()),
                0..400,
            ),
        ) {
            let bytes = encoded(&decisions);
            let mut decoder = RangeDecoder::new(&bytes);
            for &(chance, bit) in &decisions {
                prop_assert_eq!(decoder.code(chance, false), bit);
            }
            prop_assert_eq!(decoder.finish(), Ok(()));
        }
    }

    #[test]
    fn a_carry_crosses_many_words() {
        // Just above one half, the low end reads 0x7fff... until a late carry turns it over.
        let mut number = [0; 44];
        (number[0], number[40]) = (0x80, 0x80);
        let mut decoder = RangeDecoder::new(&number);
        let decisions: Vec<_> = (0..900).map(|_| (20_000, decoder.code(20_000, false))).collect();
        assert_eq!(encoded(&decisions)[..40], number[..40]);
    }

    #[test]
    fn only_the_encoders_ending_is_accepted() {
        let finish = |bytes: &[u8]| RangeDecoder::new(bytes).finish();
        assert_eq!(finish(&encoded(&[])), Ok(()));
        assert_eq!(finish(&[0; 3]), Err(Defect::PayloadShort));
        assert_eq!(finish(&[0; 5]), Err(Defect::PayloadLong));
        assert_eq!(finish(&[0, 0, 0, 1]), Err(Defect::Field));
    }
}
