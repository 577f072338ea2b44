//! Static Huffman coding.

mod merge;

pub use merge::merge_lightest;
