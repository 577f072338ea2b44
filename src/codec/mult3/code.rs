//! The multiples-of-three prefix code, from Jeremy Brown's 2004 thesis.

/// Which end of a number its codeword starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    /// The lowest bit first: the code that the codec uses.
    Reversed,
    /// The highest bit first, which keeps fewer short codewords.
    Unreversed,
}

/// A multiple of three, read as a string of bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub number: u32,
    order: BitOrder,
}

impl Candidate {
    /// The length of the codeword.
    pub fn bit_len(self) -> u32 {
        self.number.ilog2() + 1
    }

    /// The codeword, first bit first.
    pub fn bits(self) -> impl Iterator<Item = bool> {
        (0..self.bit_len()).map(move |index| match self.order {
            BitOrder::Reversed => self.number >> index & 1 == 1,
            BitOrder::Unreversed => self.number >> (self.bit_len() - 1 - index) & 1 == 1,
        })
    }

    /// The earlier keeper that this starts with, if any. The shortest prefix that is a multiple of
    /// three has no such prefix itself, so it was kept: no list of keepers is needed.
    pub fn blocker(self) -> Option<Self> {
        let prefix = |len: u32| match self.order {
            BitOrder::Reversed => self.number & ((1u32 << len) - 1),
            BitOrder::Unreversed => self.number >> (self.bit_len() - len),
        };
        let number = (1..self.bit_len()).map(prefix).find(|&it| it != 0 && it % 3 == 0)?;
        Some(Self { number, ..self })
    }
}

/// 3, 6, 9, ...
pub fn candidates(order: BitOrder) -> impl Iterator<Item = Candidate> {
    (3..).step_by(3).map(move |number| Candidate { number, order })
}

/// The codewords, shortest first.
pub fn keepers(order: BitOrder) -> impl Iterator<Item = Candidate> {
    candidates(order).filter(|candidate| candidate.blocker().is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spell(candidate: Candidate) -> String {
        candidate.bits().map(|bit| if bit { '1' } else { '0' }).collect()
    }

    #[test]
    fn the_first_codewords_are_the_known_ones() {
        let first = |order, count| keepers(order).take(count).map(spell).collect::<Vec<_>>();
        assert_eq!(
            first(BitOrder::Reversed, 8).join(" "),
            "11 011 1001 0011 01001 10101 00011 100001"
        );
        assert_eq!(first(BitOrder::Unreversed, 5).join(" "), "11 1001 10101 100001 101101");
        assert_eq!(first(BitOrder::Reversed, 256)[255].len(), 13);
    }

    #[test]
    fn the_shortcut_keeps_what_the_definition_keeps() {
        for order in [BitOrder::Reversed, BitOrder::Unreversed] {
            let mut kept: Vec<String> = Vec::new();
            for candidate in candidates(order).take(3000) {
                let word = spell(candidate);
                let blocker = kept.iter().find(|keeper| word.starts_with(*keeper)).cloned();
                assert_eq!(candidate.blocker().map(spell), blocker, "{word}");
                kept.extend(blocker.is_none().then_some(word));
            }
        }
    }
}
