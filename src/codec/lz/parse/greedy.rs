//! Parsers that take the first match they find, with one candidate for each hash.

use std::hint::select_unpredictable;

use fearless_simd::Simd;

use super::{END_MARGIN, Hash, Sink, common_len, common_len_before, position_of, skipped};
use crate::bits::{load_u32, load_u64};

/// See [`skipped`].
const SKIP_SHIFT: u32 = 7;

/// What has been parsed so far.
struct Progress {
    /// Where the last match ended.
    anchor: usize,
    last_offset: usize,
}

impl Progress {
    /// Stretches a match backwards over the literals, and stores it.
    #[inline(always)]
    fn take(&mut self, data: &[u8], source: usize, at: usize, len: usize, sink: &mut Sink<'_>) {
        let before = common_len_before(data, source, at, at - self.anchor);
        sink.push(at - before - self.anchor, len + before, at - source);
        *self = Self { anchor: at + len, last_offset: at - source };
    }

    #[inline(always)]
    fn stride(&self, at: usize) -> usize {
        1 + skipped(at - self.anchor, SKIP_SHIFT)
    }

    /// Whether the four bytes after `at` came at the last offset too. `word` is the bytes at `at`.
    #[inline(always)]
    fn repeats_after(&self, data: &[u8], at: usize, word: u64) -> bool {
        load_u32(data, at + 1 - self.last_offset) == (word >> 8) as u32
    }
}

/// Swaps `at` into the table, and returns the entry that was there.
#[inline(always)]
fn exchange(table: &mut [u32], hash: Hash, at: usize) -> u32 {
    std::mem::replace(&mut table[hash.slot()], hash.entry(at))
}

#[inline(always)]
fn insert(table: &mut [u32], data: &[u8], at: usize, hashed_len: usize) {
    exchange(table, Hash::of(load_u64(data, at), hashed_len, table.len()), at);
}

/// One table, of strings of `HASHED` bytes.
#[inline(always)]
pub fn parse<S: Simd, const HASHED: usize>(
    simd: S,
    data: &[u8],
    table: &mut [u32],
    sink: &mut Sink<'_>,
) {
    let end = data.len().saturating_sub(END_MARGIN);
    let mut progress = Progress { anchor: 0, last_offset: 1 };
    let mut at = 1;
    while at < end {
        let word = load_u64(data, at);
        let hash = Hash::of(word, HASHED, table.len());
        let entry = exchange(table, hash, at);
        let (source, start) = if progress.repeats_after(data, at, word) {
            (at + 1 - progress.last_offset, at + 1)
        } else if hash.has_tag_of(entry) {
            (position_of(entry), at)
        } else {
            at += progress.stride(at);
            continue;
        };
        let len = common_len(simd, data, source, start);
        if len < 4 {
            at += progress.stride(at);
            continue;
        }
        progress.take(data, source, start, len, sink);
        if progress.anchor < end {
            insert(table, data, at + 2, HASHED);
            insert(table, data, progress.anchor - 2, HASHED);
        }
        at = progress.anchor;
    }
}

/// Two tables: strings of eight bytes are tried first, then those of five.
#[inline(always)]
pub fn parse_two_tables<S: Simd>(simd: S, data: &[u8], table: &mut [u32], sink: &mut Sink<'_>) {
    const LONG: usize = 8;
    const SHORT: usize = 5;
    let slots = table.len() / 2;
    let (long_table, short_table) = table.split_at_mut(slots);
    let short_table = &mut short_table[..slots];
    let end = data.len().saturating_sub(END_MARGIN);
    let mut progress = Progress { anchor: 0, last_offset: 1 };
    let mut at = 1;
    while at < end {
        let (word, next_word) = (load_u64(data, at), load_u64(data, at + 1));
        let (long, short) = (Hash::of(word, LONG, slots), Hash::of(word, SHORT, slots));
        let next = Hash::of(next_word, LONG, slots);
        let next_entry = long_table[next.slot()];
        let (long_entry, short_entry) =
            (exchange(long_table, long, at), exchange(short_table, short, at));
        let (source, start) = if progress.repeats_after(data, at, word) {
            (at + 1 - progress.last_offset, at + 1)
        } else if long.has_tag_of(long_entry) | short.has_tag_of(short_entry) {
            let is_later = !long.has_tag_of(long_entry) & next.has_tag_of(next_entry);
            let here = select_unpredictable(long.has_tag_of(long_entry), long_entry, short_entry);
            (
                position_of(select_unpredictable(is_later, next_entry, here)),
                at + usize::from(is_later),
            )
        } else {
            at += progress.stride(at);
            continue;
        };
        let len = common_len(simd, data, source, start);
        if len < 4 {
            at += progress.stride(at);
            continue;
        }
        progress.take(data, source, start, len, sink);
        if progress.anchor < end {
            // Nothing waits for these, so they are nearly free.
            exchange(long_table, next, at + 1);
            insert(short_table, data, at + 1, SHORT);
            insert(long_table, data, (at + progress.anchor) / 2, LONG);
            for position in [at + 2, progress.anchor - 2, progress.anchor - 1] {
                insert(long_table, data, position, LONG);
                insert(short_table, data, position, SHORT);
            }
        }
        at = progress.anchor;
    }
}
