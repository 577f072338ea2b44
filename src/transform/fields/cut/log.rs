//! Cuts a log: a record is a line, and a value is a word with a digit in it.
//!
//! Punctuation belongs to a word where it joins the parts of a number, a date, a time, an address
//! or an id. For 64 bytes at a time, one addition finds the values: adding the mask of digits to
//! the mask of words starts a carry at a word's first digit, which stops just past its end.

use fearless_simd::prelude::*;

use super::recorder::{MAX_SPOTS, Recorder};
use crate::transform::fields::strings::load_padded;

#[inline(always)]
pub fn cut<S: Simd>(simd: S, mut recorder: Recorder<'_>) -> usize {
    let text = recorder.text;
    let (mut before, mut here) = (Classes::default(), Classes::at(simd, text, 0));
    let (mut words_before, mut carry, mut last_start) = (0, false, 0);
    // One step more ends a word at the end of the text.
    for at in (0..=text.len()).step_by(64) {
        let after = Classes::at(simd, text, at + 64);
        let words = here.words(before, after);
        let starts = words & !(words << 1 | words_before >> 63);
        let sum;
        (sum, carry) = words.carrying_add(here.digits, carry);
        let value_ends = sum & !words;
        let mut events = value_ends | here.line_ends;
        while events != 0 {
            let event = events & events.wrapping_neg();
            events ^= event;
            let mut end = at + event.trailing_zeros() as usize;
            if event & value_ends != 0 {
                let start = (starts & (event - 1)).checked_ilog2();
                recorder.value(start.map_or(last_start, |bit| at + bit as usize), end);
            }
            if event & here.line_ends != 0 {
                end += 1;
            } else if recorder.spots() < MAX_SPOTS {
                continue;
            }
            recorder.end(end);
            if recorder.is_full() {
                return end;
            }
        }
        last_start = starts.checked_ilog2().map_or(last_start, |bit| at + bit as usize);
        (before, here, words_before) = (here, after, words);
    }
    recorder.finish()
}

/// A bit for each of 64 bytes.
#[derive(Clone, Copy, Default)]
struct Classes {
    digits: u64,
    /// With the digits, and `_`.
    letters: u64,
    hyphens: u64,
    /// `.` and `/`.
    points: u64,
    colons: u64,
    commas: u64,
    line_ends: u64,
}

impl Classes {
    #[inline(always)]
    fn at<S: Simd>(simd: S, text: &[u8], at: usize) -> Self {
        let bytes = load_padded(simd, text, at);
        let digits = (bytes ^ b'0').simd_lt(10);
        let letters = ((bytes | 0x20) - b'a').simd_lt(26) | bytes.simd_eq(b'_');
        Self {
            digits: digits.to_bitmask(),
            letters: (letters | digits).to_bitmask(),
            hyphens: bytes.simd_eq(b'-').to_bitmask(),
            points: (bytes | 1).simd_eq(b'/').to_bitmask(),
            colons: bytes.simd_eq(b':').to_bitmask(),
            commas: bytes.simd_eq(b',').to_bitmask(),
            line_ends: bytes.simd_eq(b'\n').to_bitmask(),
        }
    }

    #[inline(always)]
    fn words(self, before: Self, after: Self) -> u64 {
        let digit_in = |places: u32| self.digits >> places | after.digits << (64 - places);
        let between_digits = (self.digits << 1 | before.digits >> 63) & digit_in(1);
        let before_letter = self.letters >> 1 | after.letters << 63;
        // Minutes and seconds have two digits, unlike most ports; a comma may follow the seconds.
        let in_time = self.colons & digit_in(2) & !digit_in(3)
            | self.commas & (self.colons << 3 | before.colons >> 61);
        self.letters | self.hyphens & before_letter | (self.points | in_time) & between_digits
    }
}
