//! Prefix codes: codewords of any length, the tree that they spell, and what they cost.

use std::fmt;

use bitvec::vec::BitVec;

use super::model::{Facts, facts};
use super::symbol::{Alphabet, Weight};
use super::tree::Node;

/// Bits in the order in which they are sent. Displays as `0`s and `1`s.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Codeword(BitVec);

impl Codeword {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn bits(&self) -> impl Iterator<Item = bool> {
        self.0.iter().by_vals()
    }

    pub fn followed_by(&self, more: impl IntoIterator<Item = bool>) -> Self {
        self.bits().chain(more).collect()
    }
}

impl FromIterator<bool> for Codeword {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        Self(bits.into_iter().collect())
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bits().try_for_each(|bit| write!(f, "{}", u8::from(bit)))
    }
}

impl serde::Serialize for Codeword {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A codeword for each symbol of an alphabet.
pub struct Code<'a> {
    pub alphabet: &'a Alphabet,
    /// In the alphabet's order.
    pub words: Vec<Codeword>,
}

impl Code<'_> {
    pub fn total_bits(&self) -> Weight {
        (0..self.words.len()).map(|index| self.bits_of(index)).sum()
    }

    /// What all occurrences of one symbol take.
    pub fn bits_of(&self, index: usize) -> Weight {
        self.alphabet.weights[index] * self.words[index].len() as Weight
    }

    pub fn average(&self) -> f64 {
        self.total_bits() as f64 / self.alphabet.total() as f64
    }

    /// Against an input of this many bytes or, without one, against 8 bits a symbol.
    pub fn ratio(&self, input_len: Option<u64>) -> f64 {
        input_len.map_or(8.0 / self.average(), |len| 8.0 * len as f64 / self.total_bits() as f64)
    }

    pub fn totals(&self, input_len: Option<u64>) -> Facts {
        let mut facts = facts! {
            "total_bits": self.alphabet.to_json(self.total_bits()),
            "average_bits": self.average(),
            "ratio": self.ratio(None),
        };
        if input_len.is_some() {
            facts.extend(facts! { "ratio_to_input": self.ratio(input_len) });
        }
        facts
    }

    /// The tree that the codewords spell. A leaf's id is its symbol's index.
    pub fn tree(&self) -> Node {
        // Ids up to twice the alphabet's length are those of Huffman's merges.
        self.subtree(Vec::from_iter(0..self.words.len()), 0, &mut (2 * self.words.len()))
    }

    /// For the symbols whose codewords share their first `depth` bits.
    fn subtree(&self, members: Vec<usize>, depth: usize, next_id: &mut usize) -> Node {
        let weight = self.alphabet.show(members.iter().map(|&it| self.alphabet.weights[it]).sum());
        let word = &self.words[members[0]];
        let bit = depth.checked_sub(1).map(|last| word.0[last]);
        let node = Node { weight, bit, ..Node::default() };
        if word.len() == depth {
            let label = self.alphabet.symbols[members[0]].to_string();
            return Node { id: members[0], label, code: word.to_string(), ..node };
        }
        let (ones, zeros) = members.iter().partition(|&&it| self.words[it].0[depth]);
        let children = [zeros, ones]
            .into_iter()
            .filter(|side: &Vec<usize>| !side.is_empty())
            .map(|side| self.subtree(side, depth + 1, next_id))
            .collect();
        *next_id += 1;
        Node { id: *next_id, children, ..node }
    }
}
