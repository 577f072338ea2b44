//! A parser that weighs several candidates, and gives up a match when the next byte starts a
//! better one.

use std::hint::select_unpredictable as select;

use fearless_simd::Simd;

use super::rows::Rows;
use super::{Sink, common_len, common_len_before, common_len_up_to, skipped};
use crate::codec::lz::sequence::{MIN_MATCH, RecentOffsets};

/// How hard the lazy parser looks.
#[derive(Clone, Copy)]
pub struct Lazy {
    pub hash_bits: u32,
    /// How many earlier strings are compared at each position.
    pub candidates: usize,
    /// How many later starts are tried before a match is taken.
    pub lookahead: usize,
}

/// A match this long is taken without looking further, which also keeps the time linear.
const LONG_ENOUGH: usize = 256;
/// See [`skipped`].
const SKIP_SHIFT: u32 = 8;
/// Gains are in bits, roughly: what a matched byte saves, and what a match costs besides its offset.
const BYTE_GAIN: i32 = 4;
const RECENT_COST: i32 = 1;
const DELAY_COST: i32 = 4;

#[derive(Clone, Copy)]
struct Match {
    len: usize,
    offset: usize,
    gain: i32,
}

#[inline(always)]
pub fn parse<S: Simd>(simd: S, mut rows: Rows<'_>, effort: Lazy, sink: &mut Sink<'_>) {
    let (data, end) = (rows.data, rows.end());
    let (mut anchor, mut at, mut recent) = (0, 4, RecentOffsets::START);
    while at < end {
        let mut best = best_match(simd, &mut rows, at, &recent.0, effort);
        if best.gain <= 0 {
            let skipped = skipped(at - anchor, SKIP_SHIFT);
            at += 1 + skipped;
            if skipped > 2 {
                rows.skip_to(at);
            }
            continue;
        }
        let mut later = at + 1;
        while later <= at + effort.lookahead && later < end && best.len < LONG_ENOUGH {
            let other = best_match(simd, &mut rows, later, &recent.0[..1], effort);
            if other.gain > best.gain + DELAY_COST * (later - at) as i32 {
                (best, at) = (other, later);
            }
            later += 1;
        }
        if best.len >= LONG_ENOUGH {
            best.len = common_len(simd, data, at - best.offset, at);
        }
        let before = common_len_before(data, at - best.offset, at, at - anchor);
        sink.push(at - before - anchor, best.len + before, best.offset);
        recent.add(best.offset as u32);
        at += best.len;
        anchor = at;
    }
}

#[inline(always)]
fn best_match<S: Simd>(
    simd: S,
    rows: &mut Rows<'_>,
    at: usize,
    recent: &[u32],
    effort: Lazy,
) -> Match {
    let data = rows.data;
    let candidates = rows.candidates(simd, at);
    // The gain above the offset above the length, so that one comparison picks the best.
    let rank = |len: usize, cost: i32, offset: usize| {
        i64::from(len as i32 * BYTE_GAIN - cost) << 48 | (offset << 16 | len) as i64
    };
    let mut best = 0;
    for (age, offset) in recent.iter().map(|&offset| offset as usize).enumerate() {
        let len = common_len_up_to(simd, data, at - offset, at, LONG_ENOUGH);
        best = best.max(select(len >= MIN_MATCH, rank(len, RECENT_COST + age as i32, offset), 0));
    }
    for source in candidates.take(effort.candidates) {
        let (len, offset) = (common_len_up_to(simd, data, source, at, LONG_ENOUGH), at - source);
        best = best.max(select(
            len > MIN_MATCH,
            rank(len, (offset | 1).ilog2() as i32 + 2, offset),
            0,
        ));
    }
    Match {
        len: usize::from(best as u16),
        offset: (best >> 16) as u32 as usize,
        gain: (best >> 48) as i32,
    }
}
