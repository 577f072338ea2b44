//! `format/huffman.md`.

use super::input::{Bits, Input};
use super::{Invalid, Result, require};

const LONGEST_CODEWORD: usize = 24;
const LONGEST_CODED_SEGMENT: usize = 131_072;

/// Section 1: a stream of `count` symbols.
pub fn read(input: &mut Input, count: usize) -> Result<Vec<u8>> {
    let mut symbols = Vec::new();
    while symbols.len() < count {
        let left = count - symbols.len();
        let h = input.varint()?;
        let (n, layout) = (if h >> 2 == 0 { left } else { h >> 2 }, h & 3);
        require(n <= left && (layout < 2 || n <= LONGEST_CODED_SEGMENT), Invalid::Length)?;
        symbols.extend(match layout {
            0 => input.bytes(n)?.to_vec(),
            1 => vec![input.byte()?; n],
            2 => codewords(&table(&mut input.bits())?, input, n)?,
            _ => pivot(&table(&mut input.bits())?, input, n)?,
        });
    }
    Ok(symbols)
}

/// For each code length, its symbols by rising value.
type Table = [Vec<u8>; LONGEST_CODEWORD + 1];

/// Section 2.
fn table(bits: &mut Bits) -> Result<Table> {
    // The sum of 2^-length is kept in units of the longest codeword's share.
    const ONE: usize = 1 << LONGEST_CODEWORD;
    let k = bits.field(2)?;
    let mut table = Table::default();
    let (mut symbol, mut length, mut sum) = (0, 8, 0);
    while sum < ONE {
        let is_first = sum == 0;
        symbol += gamma(bits)? - usize::from(is_first);
        for _ in 0..gamma(bits)? {
            let v = rice(bits, k)?;
            length = if v % 2 == 0 { length + v / 2 } else { length.saturating_sub(v.div_ceil(2)) };
            require(symbol <= 255 && (1..=LONGEST_CODEWORD).contains(&length), Invalid::Table)?;
            table[length].push(symbol as u8);
            sum += ONE >> length;
            symbol += 1;
        }
    }
    require(sum == ONE, Invalid::Table)?;
    Ok(table)
}

fn zeros_before_a_one(bits: &mut Bits) -> Result<usize> {
    let mut z = 0;
    while bits.bit()? == 0 {
        z += 1;
    }
    Ok(z)
}

fn gamma(bits: &mut Bits) -> Result<usize> {
    let z = zeros_before_a_one(bits)?;
    require(z <= 8, Invalid::Table)?;
    Ok((1 << z) + bits.field(z)?)
}

fn rice(bits: &mut Bits, k: usize) -> Result<usize> {
    Ok((zeros_before_a_one(bits)? << k) + bits.field(k)?)
}

enum Tree<T> {
    Leaf(T),
    Inner(Box<[Tree<T>; 2]>),
}

impl<T: Copy> Tree<T> {
    /// Canonical codewords put the leaves, by rising depth, in order from left to right.
    fn canonical(leaves: &mut &[(usize, T)], depth: usize) -> Self {
        let (leaf_depth, leaf) = leaves[0];
        if leaf_depth == depth {
            *leaves = &leaves[1..];
            return Self::Leaf(leaf);
        }
        let left = Self::canonical(leaves, depth + 1);
        let right = Self::canonical(leaves, depth + 1);
        Self::Inner(Box::new([left, right]))
    }

    fn follow(&self, bits: &mut Bits) -> Result<T> {
        match self {
            Self::Leaf(leaf) => Ok(*leaf),
            Self::Inner(children) => children[bits.bit()?].follow(bits),
        }
    }
}

/// Section 3.
fn codewords(table: &Table, input: &mut Input, n: usize) -> Result<Vec<u8>> {
    let mut leaves = Vec::new();
    for (length, symbols) in table.iter().enumerate() {
        leaves.extend(symbols.iter().map(|&symbol| (length, symbol)));
    }
    let tree = Tree::canonical(&mut &leaves[..], 0);
    let mut bits = input.bits();
    (0..n).map(|_| tree.follow(&mut bits)).collect()
}

/// Section 4.1.
fn pivot(table: &Table, input: &mut Input, n: usize) -> Result<Vec<u8>> {
    let mut groups = Vec::new();
    for (length, symbols) in table.iter().enumerate() {
        let mut symbols = &symbols[..];
        for d in (0..=6).rev() {
            while let Some(group) = symbols.split_off(..1 << d) {
                groups.push((length - d, group));
            }
        }
    }
    // The sort is stable, so equal depths stay by length and then in the order of taking.
    groups.sort_by_key(|&(depth, _)| depth);
    pivot_node(&Tree::canonical(&mut &groups[..], 0), input, n)
}

/// Section 4.2.
fn pivot_node(node: &Tree<&[u8]>, input: &mut Input, n: usize) -> Result<Vec<u8>> {
    let mut bits = input.bits();
    match node {
        Tree::Leaf(group) => {
            let d = group.len().ilog2() as usize;
            (0..n).map(|_| Ok(group[bits.field(d)?])).collect()
        }
        Tree::Inner(children) => {
            let sides = (0..n).map(|_| bits.bit()).collect::<Result<Vec<_>>>()?;
            let ones: usize = sides.iter().sum();
            let left = pivot_node(&children[0], input, n - ones)?;
            let right = pivot_node(&children[1], input, ones)?;
            let mut lists = [Input::new(&left), Input::new(&right)];
            sides.iter().map(|&side| lists[side].byte()).collect()
        }
    }
}
