//! Cuts a delimited table: 64 bytes at a time become a mask of the separators outside quotes.
//!
//! A quote counts only at the start of a field, and only if it is closed at the end of one. So a
//! stray quote, or a block that starts inside a quoted field, upsets nothing after it.

use fearless_simd::prelude::*;

use super::recorder::{MAX_SPOTS, Recorder};
use crate::transform::fields::strings::{find, load_padded};

/// A first line up to this long is glue: it is a header, a title, or the end of a row.
const MAX_HEADER_LEN: usize = 32 << 10;

#[inline(always)]
pub fn cut<S: Simd>(simd: S, separator: u8, mut recorder: Recorder<'_>) -> usize {
    let text = recorder.text;
    let header_len = find(
        simd,
        text,
        0,
        #[inline(always)]
        |bytes| bytes.simd_eq(b'\n'),
    ) + 1;
    if header_len <= MAX_HEADER_LEN.min(text.len()) {
        recorder.end(header_len);
    }
    // The last row's fields and the length of its line end, and its template.
    let mut last_row = ((0, 0), 0);
    let mut quoted_until = 0;
    for at in (recorder.covered()..text.len()).step_by(64) {
        let bytes = load_padded(simd, text, at);
        let line_ends = bytes.simd_eq(b'\n').to_bitmask();
        let mut ends = bytes.simd_eq(separator).to_bitmask() | line_ends;
        let mut quotes = bytes.simd_eq(b'"').to_bitmask();
        if quoted_until > at {
            let outside = from_bit(quoted_until - at);
            (ends, quotes) = (ends & outside, quotes & outside);
        }
        while quotes != 0 {
            let open = quotes.trailing_zeros() as usize;
            quotes &= quotes - 1;
            if let Some(end) = quoted_field_end(simd, text, at + open, separator) {
                let outside = !from_bit(open) | from_bit(end - at);
                (ends, quotes, quoted_until) = (ends & outside, quotes & outside, end);
            }
        }
        while ends != 0 {
            let bit = ends.trailing_zeros();
            ends &= ends - 1;
            let end = at + bit as usize;
            let is_line_end = line_ends >> bit & 1 == 1;
            if !is_line_end && recorder.spots() < MAX_SPOTS - 1 {
                recorder.value_end(end);
                continue;
            }
            let has_return = is_line_end && end > 0 && text[end - 1] == b'\r';
            recorder.value_end(end - usize::from(has_return));
            let row = (recorder.spots(), usize::from(is_line_end) + usize::from(has_return));
            if row == last_row.0 {
                recorder.end_like(last_row.1, end + 1);
            } else {
                last_row = (row, recorder.end_fields(end + 1));
            }
            if recorder.is_full() {
                return recorder.covered();
            }
        }
    }
    if recorder.covered() < text.len() {
        recorder.value_end(text.len());
        recorder.end_fields(text.len());
    }
    text.len()
}

/// The bits from `bit` on; it may be 64 or more.
#[inline(always)]
fn from_bit(bit: usize) -> u64 {
    if bit < 64 { u64::MAX << bit } else { 0 }
}

/// Where the field ends that the quote at `open` starts, if it starts one.
#[inline(always)]
fn quoted_field_end<S: Simd>(simd: S, text: &[u8], open: usize, separator: u8) -> Option<usize> {
    let is_edge = |byte: u8| byte == separator || byte == b'\n' || byte == b'\r';
    let starts_field = match text[..open] {
        [] => true,
        [.., before, b' '] | [.., before] => is_edge(before),
    };
    let mut end = open + 1;
    while starts_field && end < text.len() {
        end = find(
            simd,
            text,
            end,
            #[inline(always)]
            |bytes| bytes.simd_eq(b'"'),
        ) + 1;
        match text.get(end) {
            Some(b'"') => end += 1,
            Some(&next) => return is_edge(next).then_some(end),
            None => return (end == text.len()).then_some(end),
        }
    }
    None
}
