//! What both sides know between two steps, a step being a literal or a match.

/// The shortest match.
pub const MIN_MATCH: usize = 2;
/// How many offsets are remembered.
pub const RECENT: usize = 4;
/// A match's *source* is the index of a recent offset, or this for an offset that is spelt out.
pub const NEW_OFFSET: usize = RECENT;

/// The kinds of step that [`State::history`] tells apart.
#[derive(Clone, Copy)]
enum Kind {
    Literal,
    New,
    Latest,
    Older,
}

#[derive(Clone, Copy)]
pub struct State {
    /// The latest first.
    pub recent: [u32; RECENT],
    /// The kinds of the last three steps, two bits each, the latest lowest.
    pub history: usize,
}

impl State {
    pub const START: Self = Self { recent: [1, 2, 3, 4], history: 0 };
    pub const HISTORIES: usize = 64;

    /// The cheapest source that names `offset`.
    #[inline(always)]
    pub fn source_of(&self, offset: u32) -> usize {
        self.recent.iter().position(|&it| it == offset).unwrap_or(NEW_OFFSET)
    }

    #[inline(always)]
    pub fn add_literal(&mut self) {
        self.add(Kind::Literal);
    }

    #[inline(always)]
    pub fn add_match(&mut self, source: usize, offset: u32) {
        let old = self.recent;
        self.recent = std::array::from_fn(|index| match index {
            0 => offset,
            _ => old[index - usize::from(index <= source)],
        });
        self.add(match source {
            0 => Kind::Latest,
            NEW_OFFSET => Kind::New,
            _ => Kind::Older,
        });
    }

    #[inline(always)]
    fn add(&mut self, kind: Kind) {
        self.history = (4 * self.history + kind as usize) % Self::HISTORIES;
    }
}
