//! A code, as the length of each symbol's codeword.

use super::{Histogram, merge_lightest};

/// No optimal code for a segment is deeper than this, so lengths never need limiting: a tree of
/// depth 25 weighs at least the 27th Fibonacci number, 196,418.
pub const MAX_CODE_LEN: usize = 24;

/// A complete prefix code for two or more symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeLengths {
    /// Zero for symbols that have no codeword.
    pub of_symbol: [u8; 256],
}

/// A code's symbols by rising length, and by rising value within each length.
pub struct CanonicalOrder {
    pub symbols: [u8; 256],
    /// The symbols of length `n` are those from `starts[n]` up to `starts[n + 1]`.
    pub starts: [u16; MAX_CODE_LEN + 2],
}

impl CodeLengths {
    /// The Huffman code for a segment's counts, unless it has only one symbol.
    pub fn optimal(counts: &Histogram) -> Option<Self> {
        // The symbol in the key's low byte breaks ties.
        let (mut keys, mut len) = ([0; 257], 0);
        for (symbol, &count) in counts.0.iter().enumerate() {
            keys[len] = count << 8 | symbol as u32;
            len += usize::from(count > 0);
        }
        if len < 2 {
            return None;
        }
        keys[..len].sort_unstable();

        let mut parents = [0u16; 512];
        let mut joined = len as u16;
        merge_lightest(&keys.map(|key| key >> 8)[..len], |first, second, _| {
            (parents[first], parents[second]) = (joined, joined);
            joined += 1;
        });
        let mut depths = [0u8; 512];
        for node in (len..2 * len - 2).rev() {
            depths[node] = depths[usize::from(parents[node])] + 1;
        }
        let mut of_symbol = [0; 256];
        for (&key, &parent) in keys[..len].iter().zip(&parents) {
            of_symbol[usize::from(key as u8)] = depths[usize::from(parent)] + 1;
        }
        Some(Self { of_symbol })
    }

    /// The length of all codewords for symbols with these counts.
    pub fn total_bits(&self, counts: &Histogram) -> usize {
        let bits = self.of_symbol.iter().zip(&counts.0).map(|(&len, count)| u32::from(len) * count);
        bits.sum::<u32>() as usize
    }

    /// Each symbol that has a codeword, with its length, by rising value.
    pub fn coded_symbols(&self) -> impl Iterator<Item = (u8, usize)> + Clone {
        let lengths = self.of_symbol.iter().enumerate();
        lengths.filter(|(_, len)| **len > 0).map(|(symbol, &len)| (symbol as u8, len.into()))
    }

    pub fn canonical_order(&self) -> CanonicalOrder {
        let mut starts = [0; MAX_CODE_LEN + 2];
        self.coded_symbols().for_each(|(_, len)| starts[len + 1] += 1);
        for len in 1..starts.len() {
            starts[len] += starts[len - 1];
        }
        let (mut symbols, mut next) = ([0; 256], starts);
        for (symbol, len) in self.coded_symbols() {
            symbols[usize::from(next[len])] = symbol;
            next[len] += 1;
        }
        CanonicalOrder { symbols, starts }
    }
}

impl CanonicalOrder {
    #[inline]
    pub fn of_length(&self, len: usize) -> &[u8] {
        &self.symbols[self.starts[len].into()..self.starts[len + 1].into()]
    }
}
