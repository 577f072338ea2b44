//! Takes long repeats out of a block before it is sorted. Sorting scatters the bytes of a repeat,
//! so each of them would cost time and a fraction of a bit; a copy instruction costs a few bytes.
//!
//! The search is fast because it touches few positions. It remembers every 24th and looks up every
//! 23rd, and within 552 bytes of any repeat the two grids meet.

use crate::bits::{ByteReader, load_u64, varint};
use crate::buffer::Buffer;
use crate::codec::copy::{common_prefix, repeat_from};
use crate::error::Defect;

/// Shorter repeats are cheaper left in.
const MIN_LEN: usize = 512;
const REMEMBER_EVERY: usize = 24;
const LOOK_UP_EVERY: usize = 23;
/// The hash takes four words spread over this many bytes, so short repeats seldom look alike.
const HASHED_LEN: usize = 128;

/// After `gap` bytes of the text, `len` bytes are copied from `distance` back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Repeat {
    gap: usize,
    len: usize,
    distance: usize,
}

/// Appends the list of repeats to `payload`, and replaces `text` with the bytes between them.
/// `words` is as long as `data`.
pub(super) fn remove(data: &[u8], words: &mut [u32], text: &mut Buffer, payload: &mut Buffer) {
    text.clear();
    text.spare(data.len());
    let mut finder = Finder { data, table: words, remembered: 0 };
    finder.clear_table();
    let mut done = 0;
    while let Some(Repeat { gap, len, distance }) = finder.next_after(done) {
        for field in [len, gap, distance] {
            payload.extend_from_slice(&varint(field));
        }
        text.extend_from_slice(&data[done..done + gap]);
        done += gap + len;
    }
    payload.push(0);
    text.extend_from_slice(&data[done..]);
}

struct Finder<'a> {
    data: &'a [u8],
    /// The latest position with each hash, below eight more bits of the hash.
    table: &'a mut [u32],
    /// The next position to enter in the table.
    remembered: usize,
}

impl Finder<'_> {
    fn clear_table(&mut self) {
        let len = self.data.len().div_ceil(REMEMBER_EVERY / 2);
        self.table = &mut std::mem::take(&mut self.table)[..len];
        self.table.fill(0);
    }

    /// The slot for the bytes at `position`, and the entry that stands for them.
    #[inline(always)]
    fn slot(&self, position: usize) -> (usize, u32) {
        let bytes = &self.data[position..position + HASHED_LEN];
        let hash = (0..HASHED_LEN).step_by(40).fold(0u64, |hash, at| {
            (hash.rotate_left(29) ^ load_u64(bytes, at)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        let slot = ((hash >> 32) * self.table.len() as u64) >> 32;
        (slot as usize, hash as u32 & 0xff00_0000 | position as u32)
    }

    /// The first long repeat that starts at `done` or later.
    fn next_after(&mut self, done: usize) -> Option<Repeat> {
        let data = self.data;
        for position in (done + 1..data.len().saturating_sub(HASHED_LEN)).step_by(LOOK_UP_EVERY) {
            while self.remembered < position {
                let (slot, entry) = self.slot(self.remembered);
                self.table[slot] = entry;
                self.remembered += REMEMBER_EVERY;
            }
            let (slot, entry) = self.slot(position);
            if (self.table[slot] ^ entry) >> 24 != 0 {
                continue;
            }
            let source = self.table[slot] as usize & 0xff_ffff;
            let ahead = common_prefix(&data[source..], &data[position..]);
            let earlier = data[..source].iter().rev().zip(data[done..position].iter().rev());
            let behind = earlier.take_while(|(a, b)| a == b).count();
            if ahead + behind >= MIN_LEN {
                let (len, distance) = (ahead + behind, position - source);
                if len >= distance {
                    // A periodic stretch adds nothing new, and older sources match for longer.
                    self.remembered = self.remembered.max(position + ahead);
                }
                return Some(Repeat { gap: position - behind - done, len, distance });
            }
        }
        None
    }
}

/// A list of repeats that fit their block.
pub(super) struct List<'a> {
    fields: &'a [u8],
    text_len: usize,
}

impl<'a> List<'a> {
    pub fn read(fields: &mut ByteReader<'a>, block_len: usize) -> Result<Self, Defect> {
        let mut list = Self { fields: fields.rest(), text_len: block_len };
        let mut done = 0;
        while let Some(Repeat { gap, len, distance }) = Repeat::read(fields)? {
            if !(1..=done + gap).contains(&distance) {
                return Err(Defect::Offset);
            }
            done += gap + len;
            if done > block_len {
                return Err(Defect::Length);
            }
            list.text_len -= len;
        }
        if list.text_len == 0 { Err(Defect::Length) } else { Ok(list) }
    }

    /// How many bytes lie between the repeats; at least 1.
    pub fn text_len(&self) -> usize {
        self.text_len
    }

    /// Spreads the text, which is at the end of `block`, over all of it.
    pub fn restore(&self, block: &mut [u8]) -> Result<(), Defect> {
        let mut fields = ByteReader::new(self.fields);
        let (mut done, mut text) = (0, block.len() - self.text_len);
        while let Some(Repeat { gap, len, distance }) = Repeat::read(&mut fields)? {
            block.copy_within(text..text + gap, done);
            (done, text) = (done + gap, text + gap);
            repeat_from(block, done, distance, len);
            done += len;
        }
        Ok(())
    }
}

impl Repeat {
    fn read(fields: &mut ByteReader<'_>) -> Result<Option<Self>, Defect> {
        Ok(match fields.varint()? {
            0 => None,
            len => Some(Self { len, gap: fields.varint()?, distance: fields.varint()? }),
        })
    }
}
