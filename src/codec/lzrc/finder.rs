//! Finds the nearest match of each length, with binary search trees.
//!
//! The earlier positions whose four bytes share a hash form a tree, sorted by the text that follows
//! them, in which every node is later than those below it. A new position becomes the root: the
//! walk towards its place splits the old tree into the smaller and the larger strings, and on the
//! way meets ever longer matches, nearest first. Matches of two and three bytes come from tables
//! that keep only the latest position.

use crate::bits::load_u32;
use crate::buffer::Buffer;
use crate::codec::copy::common_prefix;
use crate::simd::prefetch_plain;

/// Only this many of the latest positions have a node, which takes two words.
const WINDOW: usize = 8 << 20;
const MAX_ROOT_BITS: u32 = 20;
const SHORT_BITS: u32 = 16;
/// Positions are stored plus one.
const NONE: u32 = 0;

/// How far the search goes.
#[derive(Clone, Copy)]
pub struct Depth {
    /// How many nodes a walk may visit.
    pub nodes: usize,
    /// A match this long is taken at once, which keeps the time linear.
    pub long_enough: usize,
}

#[derive(Clone, Copy)]
pub struct Match {
    pub offset: u32,
    pub len: usize,
}

pub struct Finder<'a> {
    data: &'a [u8],
    depth: Depth,
    /// The latest position for each hash of two, three and four bytes. The last are the roots.
    latest: [&'a mut [u32]; 3],
    /// The subtrees of smaller and of larger strings, for each position modulo [`WINDOW`]. Only
    /// nodes that have been added are ever read, so the room need not be cleared.
    children: &'a mut [[u32; 2]],
}

/// The bytes of memory that a [`Finder`] takes.
pub fn memory(len: usize) -> usize {
    4 * (table_lens(len).iter().sum::<usize>() + 2 * len.min(WINDOW))
}

fn table_lens(len: usize) -> [usize; 3] {
    [SHORT_BITS, SHORT_BITS, MAX_ROOT_BITS]
        .map(|bits| len.next_power_of_two().clamp(256, 1 << bits))
}

impl<'a> Finder<'a> {
    pub fn new(
        data: &'a [u8],
        depth: Depth,
        tables: &'a mut Buffer<u32>,
        nodes: &'a mut Buffer<u32>,
    ) -> Self {
        let lens = table_lens(data.len());
        tables.clear();
        let mut room = tables.resize(lens.iter().sum());
        room.fill(NONE);
        let latest = lens.map(|len| room.split_off_mut(..len).expect("room for every table"));
        nodes.clear();
        Self {
            data,
            depth,
            latest,
            children: nodes.resize(2 * data.len().min(WINDOW)).as_chunks_mut().0,
        }
    }

    /// Adds position `at`, which is later than any before, and hands `found` its matches by rising
    /// length. Lengths are counted no further than [`Depth::long_enough`].
    #[inline(always)]
    pub fn add(&mut self, at: usize, mut found: impl FnMut(Match)) {
        let data = self.data;
        let text = &data[at..data.len().min(at + self.depth.long_enough)];
        if text.len() < 4 {
            return;
        }
        let [two, three, root] = self.exchange(at);
        self.fetch_ahead(at);
        let mut longest = 1;
        let mut consider = |earlier: usize, len: usize| {
            if len > longest {
                longest = len;
                found(Match { offset: (at - earlier) as u32, len });
            }
        };
        for earlier in [two, three].into_iter().filter_map(|it| (it as usize).checked_sub(1)) {
            consider(earlier, common_prefix(&data[earlier..], text));
        }

        // Where the next smaller and the next larger node will hang, and how many bytes the last
        // of each kind shared with `text`. All that lies between them shares the lesser number.
        let (mut hooks, mut shared) = ([(at % WINDOW, 0), (at % WINDOW, 1)], [0, 0]);
        let (mut node, mut rest) = (root, [NONE; 2]);
        for _ in 0..self.depth.nodes {
            let Some(earlier) = (node as usize).checked_sub(1).filter(|it| at - it < WINDOW) else {
                break;
            };
            let children = self.children[earlier % WINDOW];
            children
                .into_iter()
                .for_each(|child| self.fetch_node((child as usize).wrapping_sub(1)));
            let known = shared[0].min(shared[1]);
            let len = known + common_prefix(&data[earlier + known..], &text[known..]);
            consider(earlier, len);
            if len == text.len() {
                // The new node stands in for one that it cannot be told from.
                rest = children;
                break;
            }
            let side = usize::from(data[earlier + len] > text[len]);
            self.children[hooks[side].0][hooks[side].1] = node;
            (hooks[side], shared[side]) = ((earlier % WINDOW, 1 - side), len);
            node = children[1 - side];
        }
        for ((parent, side), subtree) in hooks.into_iter().zip(rest) {
            self.children[parent][side] = subtree;
        }
    }

    /// Makes `at` the latest position in each table, and returns those that were.
    #[inline(always)]
    fn exchange(&mut self, at: usize) -> [u32; 3] {
        let slots = self.slots(at);
        std::array::from_fn(|table| {
            std::mem::replace(&mut self.latest[table][slots[table]], at as u32 + 1)
        })
    }

    /// Most of the time goes on waiting for memory, so this fetches what the next searches start with.
    #[inline(always)]
    fn fetch_ahead(&self, at: usize) {
        if at + 8 > self.data.len() {
            return;
        }
        for (table, slot) in self.latest.iter().zip(self.slots(at + 4)) {
            prefetch_plain(&table[slot]);
        }
        let [_, three, root] = self.slots(at + 1);
        let [three, root] =
            [self.latest[1][three], self.latest[2][root]].map(|it| it.saturating_sub(1) as usize);
        prefetch_plain(self.data.as_ptr().wrapping_add(three));
        self.fetch_node(root);
    }

    #[inline(always)]
    fn fetch_node(&self, at: usize) {
        prefetch_plain(self.data.as_ptr().wrapping_add(at));
        prefetch_plain(self.children.as_ptr().wrapping_add(at % WINDOW));
    }

    #[inline(always)]
    fn slots(&self, at: usize) -> [usize; 3] {
        let word = load_u32(self.data, at);
        std::array::from_fn(|table| {
            let hash = (word << (16 - 8 * table)).wrapping_mul(0x9e37_79b1);
            (hash >> (u32::BITS - self.latest[table].len().ilog2())) as usize
        })
    }
}
