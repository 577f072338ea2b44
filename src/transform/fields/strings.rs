//! Pieces of text: finding, hashing and numbering them.

use fearless_simd::prelude::*;
use fearless_simd::{mask8x32, u8x32, u8x64};

use crate::bits::load_u64;
use crate::transform::column::Interner;

/// Where a string starts in some text, and its length.
pub type Span = [u32; 2];

#[inline(always)]
pub fn slice(text: &[u8], [start, len]: Span) -> &[u8] {
    &text[start as usize..][..len as usize]
}

/// The first place from `at` on whose byte `is_wanted`, or the text's length.
#[inline(always)]
pub fn find<S: Simd>(
    simd: S,
    text: &[u8],
    mut at: usize,
    is_wanted: impl Fn(u8x32<S>) -> mask8x32<S>,
) -> usize {
    while let Some(bytes) = text.get(at..at + 32) {
        let found = is_wanted(u8x32::from_slice(simd, bytes)).to_bitmask();
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += 32;
    }
    let found = is_wanted(u8x32::from_slice(simd, &near_end::<32>(text, at))).to_bitmask();
    text.len().min(at + found.trailing_zeros() as usize)
}

/// The 64 bytes at `at`, with spaces for those past the end.
#[inline(always)]
pub fn load_padded<S: Simd>(simd: S, text: &[u8], at: usize) -> u8x64<S> {
    match text.get(at..at + 64) {
        Some(bytes) => u8x64::from_slice(simd, bytes),
        None => u8x64::from_slice(simd, &near_end::<64>(text, at)),
    }
}

#[cold]
fn near_end<const LEN: usize>(text: &[u8], at: usize) -> [u8; LEN] {
    std::array::from_fn(|index| text.get(at + index).copied().unwrap_or(b' '))
}

/// Values up to this long are their own key.
const SHORT: u32 = 7;

/// A value's key for the interner: a short one with its length, or a hash with the top bit set.
#[inline(always)]
fn key_of(text: &[u8], span @ [start, len]: Span) -> u64 {
    if len <= SHORT {
        let word = match text.get(start as usize..start as usize + 8) {
            Some(bytes) => load_u64(bytes, 0),
            None => u64::from_le_bytes(near_end(text, start as usize)),
        };
        word & ((1 << (8 * len)) - 1) | u64::from(len) << 56
    } else {
        hash(slice(text, span)) | 1 << 63
    }
}

#[inline(always)]
pub fn hash(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    if len < 8 {
        return combine(len as u64, bytes.iter().fold(0, |word, &it| word << 8 | u64::from(it)));
    }
    let (mut hash, mut at) = (len as u64, 0);
    while at + 16 < len {
        hash = hash.rotate_left(19) ^ combine(load_u64(bytes, at), load_u64(bytes, at + 8));
        at += 16;
    }
    combine(hash.rotate_left(19) ^ load_u64(bytes, at.min(len - 8)), load_u64(bytes, len - 8))
}

/// Mixes two words into one.
#[inline(always)]
pub fn combine(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xd6e8_feb8_6659_fd93);
    product as u64 ^ (product >> 64) as u64
}

/// Compares short strings without a call.
#[inline(always)]
fn are_equal(a: &[u8], b: &[u8]) -> bool {
    let len = a.len();
    if len != b.len() || !(8..=32).contains(&len) {
        return a == b;
    }
    let differ = |at: usize| load_u64(a, at.min(len - 8)) ^ load_u64(b, at.min(len - 8));
    differ(0) | differ(8) | differ(16) | differ(24) == 0
}

/// Fills `ids` for the `values` of one column, and appends the distinct ones to `entries`.
#[inline(always)]
pub fn intern_values(
    text: &[u8],
    values: &[Span],
    interner: &mut Interner,
    ids: &mut [u32],
    entries: &mut Vec<Span>,
) {
    interner.intern_all(
        values,
        ids,
        entries,
        #[inline(always)]
        |value| key_of(text, value),
        #[inline(always)]
        |entries, id, value @ [_, len]| {
            len <= SHORT || are_equal(slice(text, entries[id as usize]), slice(text, value))
        },
        Vec::push,
    );
}

/// Distinct strings, numbered in the order of their first appearance.
#[derive(Default)]
pub struct StringSet {
    interner: Interner,
    stored: Stored,
    last: u32,
}

#[derive(Default)]
struct Stored {
    text: Vec<u8>,
    spans: Vec<Span>,
}

impl Stored {
    fn get(&self, id: u32) -> Option<&[u8]> {
        Some(slice(&self.text, *self.spans.get(id as usize)?))
    }

    fn push(&mut self, string: &[u8]) {
        self.spans.push([self.text.len() as u32, string.len() as u32]);
        self.text.extend_from_slice(string);
    }
}

impl StringSet {
    pub fn clear(&mut self) {
        self.interner = Interner::default();
        self.stored.text.clear();
        self.stored.spans.clear();
    }

    pub fn len(&self) -> usize {
        self.stored.spans.len()
    }

    pub fn get(&self, id: u32) -> &[u8] {
        slice(&self.stored.text, self.stored.spans[id as usize])
    }

    /// The id of `string`, which is the next one if the string is new.
    #[inline]
    pub fn add(&mut self, string: &[u8]) -> u32 {
        if self.stored.get(self.last).is_none_or(|last| !are_equal(last, string)) {
            let id = std::slice::from_mut(&mut self.last);
            let is_same = |stored: &Stored, id, string| stored.get(id) == Some(string);
            self.interner.intern_all(&[string], id, &mut self.stored, hash, is_same, Stored::push);
        }
        self.last
    }
}
