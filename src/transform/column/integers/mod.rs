//! Sequences of 64-bit integers.
//!
//! *Steps* make the numbers small: differences, a common base and factor, the gaps between those
//! that are not zero. A *leaf* then stores them. Arithmetic wraps, so every step is exact for any
//! numbers, and comparisons take them as signed.

mod estimate;
mod form;
mod leaves;
mod linear;
mod lpc;
mod read;
mod repeats;
mod split;
mod step;
#[cfg(test)]
mod tests;
mod write;

pub use estimate::{Bits, Sample, flag_bits};
