//! Shapes whose digits, wherever they stand, make up integers: dates, times, addresses and ids.

use super::style::{MAX_CLOCK_FRACTION, Radix};
use crate::transform::fields::section::MARK;

/// One integer holds this many digits. The first holds a string's last ones.
pub const WORD_DIGITS: usize = 16;
pub const MAX_WORDS: usize = 4;
pub const MAX_DIGITS: usize = WORD_DIGITS * MAX_WORDS;
const NO_DIGIT: u8 = 0xff;
const DAY: u64 = 24 * 60 * 60;

pub const POWERS_OF_TEN: [u64; 20] = {
    let (mut powers, mut at) = ([1; 20], 1);
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

const fn values_of(digits: &[u8]) -> [u8; 256] {
    let (mut values, mut at) = ([NO_DIGIT; 256], 0);
    while at < digits.len() {
        values[digits[at] as usize] = at as u8;
        at += 1;
    }
    values
}

impl Radix {
    fn base_and_values(self) -> (u64, &'static [u8; 256]) {
        match self {
            Self::Ten | Self::Clock { .. } => (10, &const { values_of(b"0123456789") }),
            Self::LowerHex => (16, &const { values_of(b"0123456789abcdef") }),
            Self::UpperHex => (16, &const { values_of(b"0123456789ABCDEF") }),
        }
    }

    /// The clock that `value` shows as `hh:mm:ss` or `hh.mm.ss`, or as six digits and no more.
    pub fn clock_of(value: &[u8]) -> Option<Self> {
        let is_time = |bytes: &[u8]| {
            let marks = [bytes[2], bytes[5]];
            (marks == *b"::" || marks == *b"..")
                && [0, 1, 3, 4, 6, 7].iter().all(|&at| bytes[at].is_ascii_digit())
        };
        let fraction = match value.windows(8).position(is_time) {
            Some(at) => value[at + 8..].iter().filter(|it| it.is_ascii_digit()).count(),
            None if value.len() == 6 && value.iter().all(u8::is_ascii_digit) => 0,
            None => return None,
        };
        (fraction <= MAX_CLOCK_FRACTION.into()).then_some(Self::Clock { fraction: fraction as u8 })
    }

    /// Makes `shape` that of `value`, and returns its integers and their number. `None` means that
    /// it has too many digits, or is no time of day.
    #[inline(always)]
    pub fn split(self, value: &[u8], shape: &mut Vec<u8>) -> Option<([u64; MAX_WORDS], usize)> {
        let (base, values) = self.base_and_values();
        let (mut digits, mut count) = ([0; 2 * MAX_DIGITS], 0);
        shape.clear();
        shape.extend_from_slice(value);
        for byte in shape {
            let digit = values[usize::from(*byte)];
            digits[count.min(MAX_DIGITS)] = digit;
            count += usize::from(digit != NO_DIGIT);
            *byte = if digit == NO_DIGIT { *byte } else { MARK };
        }
        if count > MAX_DIGITS {
            return None;
        }
        let mut words = [0; MAX_WORDS];
        for (word, digits) in words.iter_mut().zip(digits[..count].rchunks(WORD_DIGITS)) {
            *word = digits.iter().fold(0, |word, &digit| word * base + u64::from(digit));
        }
        if let Self::Clock { fraction } = self {
            let unit = POWERS_OF_TEN[usize::from(fraction)];
            let whole = words[0] / unit;
            let [days, hours, minutes, seconds] =
                [whole / 1_000_000, whole / 10_000 % 100, whole / 100 % 100, whole % 100];
            if hours >= 24 || minutes >= 60 || seconds >= 60 {
                return None;
            }
            words[0] =
                (days * DAY + hours * 3600 + minutes * 60 + seconds) * unit + words[0] % unit;
        }
        Some((words, count.div_ceil(WORD_DIGITS)))
    }

    /// The last sixteen digits of integer number `index`.
    #[inline(always)]
    pub fn digits_of(self, index: usize, mut word: u64) -> [u8; WORD_DIGITS] {
        match self {
            Self::LowerHex | Self::UpperHex => {
                let past_nine =
                    if self == Self::UpperHex { b'A' - b'9' - 1 } else { b'a' - b'9' - 1 };
                return bytemuck::cast(
                    [word >> 32, word & 0xffff_ffff].map(|it| eight_hex_digits(it, past_nine)),
                );
            }
            Self::Clock { fraction } if index == 0 => {
                let unit = POWERS_OF_TEN[usize::from(fraction)];
                let (days, time) = (word / unit / DAY, word / unit % DAY);
                let clock = time / 3600 * 10_000 + time / 60 % 60 * 100 + time % 60;
                word = days
                    .wrapping_mul(1_000_000)
                    .wrapping_add(clock)
                    .wrapping_mul(unit)
                    .wrapping_add(word % unit);
            }
            _ => {}
        }
        let halves = [word / 100_000_000 % 100_000_000, word % 100_000_000];
        bytemuck::cast(halves.map(eight_digits))
    }
}

/// The digits of a number below 10^8. Each step splits all of its parts in two at once.
#[inline(always)]
pub fn eight_digits(number: u64) -> [u8; 8] {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | (twos - 10 * tens) << 8 | 0x3030_3030_3030_3030).to_le_bytes()
}

/// Likewise for a number below 16^8. A digit over 9 gets `past_nine` more, to become a letter.
#[inline(always)]
fn eight_hex_digits(number: u64, past_nine: u8) -> [u8; 8] {
    let fours = (number | number << 16) & 0x0000_ffff_0000_ffff;
    let twos = (fours | fours << 8) & 0x00ff_00ff_00ff_00ff;
    let ones = (twos | twos << 4) & 0x0f0f_0f0f_0f0f_0f0f;
    let letters = ((ones + 0x0606_0606_0606_0606) >> 4) & 0x0101_0101_0101_0101;
    (ones + 0x3030_3030_3030_3030 + letters * u64::from(past_nine)).to_be_bytes()
}
