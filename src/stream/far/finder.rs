//! Finds what a block has in common with the blocks before it.
//!
//! A table gives the latest earlier anchor with the same hash as each of the block's. Where the
//! bytes agree, the match is extended both ways. A block's anchors enter the table only after its
//! search, so every source lies in an earlier block; repeats within a block are its codec's job.

use super::block::{FarBlock, Repeat};
use super::history::History;
use crate::buffer::Buffer;
use crate::select::Anchor;
use crate::simd::SimdLevel;

const FIRST_SLOTS: usize = 1 << 14;

/// An anchor's hash, whose top bits are its slot, and the low 32 bits of its position. The bytes
/// are always compared, so a slot that is empty or out of date does no harm.
type Slot = [u32; 2];

pub struct Finder {
    history: History,
    table: Buffer<Slot>,
    /// The table doubles as the history fills, up to one slot for each anchor in the window.
    most_slots: usize,
    window: u32,
    /// Those of the last block that was searched.
    anchors: Vec<Anchor>,
}

impl Finder {
    /// A repeat costs about 8 bytes and tears the text around it, which a shorter one does not repay.
    pub const MIN_LEN: usize = 512;

    pub fn new(window: u32) -> Self {
        let mut history = History::default();
        history.restart(window);
        let most_slots = 1 << (window as usize / Anchor::SPACING).max(FIRST_SLOTS).ilog2();
        Self { history, table: empty_table(FIRST_SLOTS), most_slots, window, anchors: Vec::new() }
    }

    /// The bytes that it takes once the window is full.
    pub fn most_memory(&self) -> u64 {
        u64::from(self.window) + (self.most_slots * size_of::<Slot>()) as u64
    }

    /// How many anchors the last block had.
    pub fn anchor_count(&self) -> usize {
        self.anchors.len()
    }

    /// Replaces `found` with the repeats in `block`, which follows what has been remembered.
    pub fn find(&mut self, block: &[u8], found: &mut FarBlock) {
        Anchor::find_all(block, SimdLevel::default(), &mut self.anchors);
        let (history, table) = (&self.history, &*self.table);
        let repeats = found.restart(history.end());
        for &Anchor { at, hash } in &self.anchors {
            let (at, covered) = (at as usize, repeats.last().map_or(0, Repeat::end));
            if at < covered {
                continue;
            }
            let [other_hash, low_bits] = table[slot(hash, table.len())];
            let back = u64::from((history.end() as u32).wrapping_sub(low_bits));
            if other_hash != hash || back == 0 || back > history.end() - history.start() {
                continue;
            }
            let source = history.end() - back;
            let ahead = common_after(history, source, &block[at..]);
            // A match may swallow shorter ones before it, as far as keeps the search linear.
            let behind = common_before(history, source, &block[covered.saturating_sub(ahead)..at]);
            if ahead + behind.min(at - covered) < Self::MIN_LEN {
                continue;
            }
            while repeats.pop_if(|earlier| earlier.at >= at - behind).is_some() {}
            let behind = behind.min(at - repeats.last().map_or(0, Repeat::end));
            repeats.push(Repeat {
                at: at - behind,
                len: behind + ahead,
                source: source - behind as u64,
            });
        }
    }

    /// Lets later blocks copy from `block`, which must be the one that was searched last.
    pub fn remember(&mut self, block: &[u8]) {
        let position = self.history.end() as u32;
        self.history.append(block);
        let wanted = (2 * self.history.end() / Anchor::SPACING as u64).min(self.most_slots as u64);
        if wanted as usize > self.table.len() {
            let mut larger = empty_table((wanted as usize).next_power_of_two());
            self.table.iter().for_each(|&entry| insert(&mut larger, entry));
            self.table = larger;
        }
        let table = &mut *self.table;
        self.anchors.iter().for_each(|it| insert(table, [it.hash, position.wrapping_add(it.at)]));
    }
}

fn empty_table(slots: usize) -> Buffer<Slot> {
    let mut table = Buffer::default();
    // A buffer that has not been used holds zeros.
    table.resize(slots);
    table
}

fn slot(hash: u32, slots: usize) -> usize {
    (hash >> (u32::BITS - slots.ilog2())) as usize
}

fn insert(table: &mut [Slot], entry: Slot) {
    table[slot(entry[0], table.len())] = entry;
}

/// Whole chunks compare at the speed of memory; only the first that differs is searched by byte.
const CHUNK: usize = 64;

/// How many of the first bytes of `bytes` the history has from `source` on.
fn common_after(history: &History, source: u64, bytes: &[u8]) -> usize {
    let mut len = 0;
    loop {
        let (old, new) = (history.after(source + len as u64), &bytes[len..]);
        let chunks = old.as_chunks::<CHUNK>().0.iter().zip(new.as_chunks::<CHUNK>().0);
        let whole = CHUNK * chunks.take_while(|(old, new)| old == new).count();
        let rest =
            old[whole..].iter().zip(&new[whole..]).take_while(|(old, new)| old == new).count();
        len += whole + rest;
        if old.is_empty() || whole + rest < old.len() {
            return len;
        }
    }
}

/// How many of the last bytes of `bytes` the history has up to `source`.
fn common_before(history: &History, source: u64, bytes: &[u8]) -> usize {
    let mut len = 0;
    loop {
        let (old, new) = (history.before(source - len as u64), &bytes[..bytes.len() - len]);
        let common =
            old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
        len += common;
        if old.is_empty() || common < old.len() {
            return len;
        }
    }
}
