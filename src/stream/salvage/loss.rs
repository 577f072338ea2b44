//! What salvage could not get back.

use std::fmt;
use std::ops::Range;

/// One stretch of damage, and what it has cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loss {
    /// Where it is in the output.
    pub start: u64,
    /// How many zeros stand in for the content.
    pub len: u64,
    /// Whether that is the content's length.
    pub extent: Extent,
    /// The part of the compressed input that was of no use.
    pub input: Range<u64>,
}

/// How well the length of lost content is known, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    /// Headers state it, so later offsets hold.
    Known,
    /// The number of blocks is known, and they are taken to be as long as all the others.
    Assumed,
    /// More may be missing than the zeros stand for, and later offsets may be too low.
    Unknown,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { start, len, extent, input } = self;
        let zeros = format!("lost {len} bytes from offset {start} to {}, now zeros", start + len);
        match (extent, len) {
            (Extent::Unknown, 0) => write!(f, "lost an unknown length at offset {start}"),
            (_, 0) => write!(f, "lost nothing at offset {start}"),
            (Extent::Known, _) => write!(f, "{zeros}"),
            (Extent::Assumed, _) => write!(f, "{zeros}; the length is inferred"),
            (Extent::Unknown, _) => write!(f, "{zeros}, and an unknown length after them"),
        }?;
        write!(f, " (compressed bytes {} to {})", input.start, input.end)
    }
}
