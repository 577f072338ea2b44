//! Parsers that take the first match they find, with one candidate for each hash.

use std::hint::select_unpredictable;

use fearless_simd::Simd;

use super::{END_MARGIN, Hash, Sink, common_len, common_len_before, position_of, skipped};
use crate::bits::{load_u32, load_u64};

/// See [`skipped`].
const SKIP_SHIFT: u32 = 7;

/// [`Progress::look_further`] waits for at most this many matches.
const LONGEST_WAIT: u32 = 64;

/// About as far back as a small table remembers.
const FAR: usize = 256 << 10;

/// What has been parsed so far.
struct Progress {
    /// Where the last match ended.
    anchor: usize,
    last_offset: usize,
    /// The latest offset that differs from the last.
    older_offset: usize,
    /// Counts matches from 0, or from [`LONGEST_WAIT`]; at each power of two it is time to look further.
    misses: u32,
}

impl Progress {
    const START: Self = Self { anchor: 0, last_offset: 1, older_offset: 1, misses: 0 };

    /// Stretches a match backwards over the literals, and stores it.
    #[inline(always)]
    fn take(&mut self, data: &[u8], source: usize, at: usize, len: usize, sink: &mut Sink<'_>) {
        let (before, offset) = (common_len_before(data, source, at, at - self.anchor), at - source);
        sink.push(at - before - self.anchor, len + before, offset);
        self.older_offset =
            select_unpredictable(offset == self.last_offset, self.older_offset, self.last_offset);
        (self.anchor, self.last_offset) = (at + len, offset);
    }

    /// Like [`Self::take`], but a long match at a new offset that is only a run copies its first byte.
    /// That offset is the same for every run, while an earlier run can lie anywhere.
    #[inline(always)]
    fn take_found<S: Simd>(
        &mut self,
        simd: S,
        data: &[u8],
        mut source: usize,
        mut at: usize,
        mut len: usize,
        sink: &mut Sink<'_>,
    ) {
        if len > 32 && at - source != self.last_offset {
            let rest_of_run = common_len(simd, data, at, at + 1);
            if rest_of_run + 1 >= len {
                (source, at, len) = (at, at + 1, rest_of_run);
            }
        }
        self.take(data, source, at, len, sink);
    }

    /// Takes a match that starts where the last one, of `len` bytes, ended, if one is at hand.
    /// `seam` is what the table had for the string that starts two bytes before that.
    #[inline(always)]
    fn follow_on<S: Simd>(
        &mut self,
        simd: S,
        data: &[u8],
        seam: u32,
        len: usize,
        sink: &mut Sink<'_>,
    ) {
        let (source, at) = (self.anchor - self.older_offset, self.anchor);
        self.misses += 1;
        if self.misses & (self.misses - 1) == 0 && self.look_further(simd, data, seam, len, sink) {
            return;
        }
        // The last match may only have bridged a change in a longer one.
        if load_u32(data, source) == load_u32(data, at) {
            self.take(data, source, at, common_len(simd, data, source, at), sink);
        }
    }

    /// Short matches at the last offset can follow each other for ever, and hide that whole rows
    /// repeat. This looks for such a far longer match, half as often each time that there is none.
    #[inline(always)]
    fn look_further<S: Simd>(
        &mut self,
        simd: S,
        data: &[u8],
        seam: u32,
        len: usize,
        sink: &mut Sink<'_>,
    ) -> bool {
        std::hint::cold_path();
        let (source, at) = (position_of(seam) + 2, self.anchor);
        let longer = if source < at { common_len(simd, data, source, at) } else { 0 };
        let repeated = common_len(simd, data, at + 1 - self.last_offset, at + 1);
        let is_found = longer > 4 * len.max(repeated) + 32;
        self.misses = if is_found { 0 } else { self.misses.min(LONGEST_WAIT) };
        if is_found {
            self.take(data, source, at, longer, sink);
        }
        is_found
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
fn insert(table: &mut [u32], data: &[u8], at: usize, hashed_len: usize) -> u32 {
    exchange(table, Hash::of(load_u64(data, at), hashed_len, table.len()), at)
}

/// A large table remembers far strings that match by chance, such as a line's number with its first
/// word. Their offsets take three bytes, and lead away from the line before.
#[inline(always)]
fn is_much_nearer(offset: usize, other: usize) -> bool {
    (other > FAR) & (offset < other / 8)
}

/// One table, of strings of seven bytes. Shorter matches cost more than they save as often as not.
#[inline(always)]
pub fn parse<S: Simd>(
    simd: S,
    data: &[u8],
    prefers_near: bool,
    table: &mut [u32],
    sink: &mut Sink<'_>,
) {
    const HASHED: usize = 7;
    let end = data.len().saturating_sub(END_MARGIN);
    let mut progress = Progress::START;
    let mut at = 1;
    while at < end {
        let word = load_u64(data, at);
        let hash = Hash::of(word, HASHED, table.len());
        let entry = exchange(table, hash, at);
        let (mut source, mut start) = if progress.repeats_after(data, at, word) {
            (at + 1 - progress.last_offset, at + 1)
        } else if hash.has_tag_of(entry) {
            (position_of(entry), at)
        } else {
            at += progress.stride(at);
            continue;
        };
        let mut len = common_len(simd, data, source, start);
        if len < 4 {
            at += progress.stride(at);
            continue;
        }
        if prefers_near {
            let next = Hash::of(word >> 8, HASHED, table.len());
            let next_entry = table[next.slot()];
            let near = position_of(next_entry);
            if (start == at)
                & next.has_tag_of(next_entry)
                & is_much_nearer(at + 1 - near, start - source)
            {
                let near_len = common_len(simd, data, near, at + 1);
                if near_len + 1 >= len.max(HASHED) {
                    (source, start, len) = (near, at + 1, near_len);
                }
            }
        }
        progress.take_found(simd, data, source, start, len, sink);
        if progress.anchor < end {
            insert(table, data, at + 2, HASHED);
            let seam = insert(table, data, progress.anchor - 2, HASHED);
            progress.follow_on(simd, data, seam, len, sink);
        }
        at = progress.anchor;
    }
}

/// Two tables: strings of eight bytes are tried first, then those of `short_len`.
#[inline(always)]
pub fn parse_two_tables<S: Simd>(
    simd: S,
    data: &[u8],
    short_len: usize,
    table: &mut [u32],
    sink: &mut Sink<'_>,
) {
    const LONG: usize = 8;
    let slots = table.len() / 2;
    let (long_table, short_table) = table.split_at_mut(slots);
    let short_table = &mut short_table[..slots];
    let end = data.len().saturating_sub(END_MARGIN);
    let mut progress = Progress::START;
    let mut at = 1;
    while at < end {
        let (word, next_word) = (load_u64(data, at), load_u64(data, at + 1));
        let (long, short) = (Hash::of(word, LONG, slots), Hash::of(word, short_len, slots));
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
        progress.take_found(simd, data, source, start, len, sink);
        if progress.anchor < end {
            // More strings from inside the match would mostly push out better ones.
            exchange(long_table, next, at + 1);
            insert(long_table, data, at + 2, LONG);
            insert(short_table, data, at + 2, short_len);
            insert(short_table, data, progress.anchor - 1, short_len);
            let seam = insert(long_table, data, progress.anchor - 2, LONG);
            progress.follow_on(simd, data, seam, len, sink);
        }
        at = progress.anchor;
    }
}
