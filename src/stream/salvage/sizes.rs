//! Infers the length of blocks whose headers are lost, from that of the others in the frame.

use super::loss::Extent;

/// No more blocks than this are replaced by zeros on a guess.
const MOST_ASSUMED: u64 = 4096;

/// Whether a block has the kind of length that codecs cut a stream into.
pub fn is_full(len: usize) -> bool {
    len >= 512 << 10 && len.is_power_of_two()
}

/// The lengths of a frame's blocks so far.
#[derive(Clone, Copy, Default)]
pub enum BlockSizes {
    #[default]
    None,
    One(usize),
    Even(usize),
    Uneven,
}

impl BlockSizes {
    pub fn add(&mut self, len: usize) {
        *self = match *self {
            Self::None => Self::One(len),
            Self::One(other) | Self::Even(other) if other == len => Self::Even(len),
            _ => Self::Uneven,
        };
    }

    /// The length that every block but the last seems to have.
    pub fn usual(self) -> Option<usize> {
        match self {
            Self::One(len) => Some(len).filter(|&len| is_full(len)),
            Self::Even(len) => Some(len),
            Self::None | Self::Uneven => None,
        }
    }

    /// The length of `missing` blocks. `first` is what a header that leads nowhere states for the
    /// first of them, and `next` is the length of the block after them.
    pub fn estimate(self, missing: u64, first: Option<usize>, next: usize) -> (u64, Extent) {
        let mut with_next = self;
        with_next.add(next);
        // A shorter block may be the last.
        let usual = with_next.usual().or(self.usual().filter(|&usual| next < usual));
        let first = first.filter(|_| missing > 0);
        let (stated, others) = (first.unwrap_or(0) as u64, missing - u64::from(first.is_some()));
        // Neighbours that agree outweigh a header that may be junk.
        let is_usual =
            |usual| matches!(with_next, Self::Even(_)) || first.is_none_or(|it| it == usual);
        match (others, usual) {
            (0, _) if first.is_none() || first == usual => (stated, Extent::Known),
            (..=MOST_ASSUMED, Some(usual)) if is_usual(usual) => {
                (missing * usual as u64, Extent::Assumed)
            }
            (0, _) => (stated, Extent::Assumed),
            _ => (stated, Extent::Unknown),
        }
    }
}
