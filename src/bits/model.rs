//! Adaptive estimates of how likely a decision is.

use std::hint::select_unpredictable;

use super::range::Coder;

/// Learns the chance of one kind of decision.
pub trait BitModel: Copy {
    /// A model that has seen nothing.
    const NEW: Self;

    /// The chance of true, as [`Coder::code`] takes it.
    fn chance(self) -> u16;

    /// Learns from one decision.
    fn update(&mut self, bit: bool);

    /// Codes one decision, learns from it and returns it.
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, bit: bool) -> bool {
        let bit = coder.code(self.chance(), bit);
        self.update(bit);
        bit
    }
}

/// Moves 1/2 of the way towards its first decision, 1/3 towards its second, and so on down to
/// 1/`WINDOW` (at most 256). It learns quickly and then holds steady.
#[derive(Clone, Copy, Debug)]
pub struct CountingBit<const WINDOW: u32>(
    /// A 24-bit chance above the number of decisions seen.
    u32,
);

/// 65536 / (n + 2).
static STEPS: [u16; 256] = {
    let mut steps = [0; 256];
    let mut seen = 0;
    while seen < steps.len() {
        steps[seen] = (65536 / (seen + 2)) as u16;
        seen += 1;
    }
    steps
};

impl<const WINDOW: u32> BitModel for CountingBit<WINDOW> {
    const NEW: Self = Self(1 << 31);

    #[inline(always)]
    fn chance(self) -> u16 {
        (self.0 >> 16) as u16
    }

    #[inline(always)]
    fn update(&mut self, bit: bool) {
        const { assert!(2 <= WINDOW && WINDOW <= 256) };
        let (chance, seen) = (i64::from(self.0 >> 8), self.0 & 0xff);
        let goal = select_unpredictable(bit, (1 << 24) - 1, 1 << 8);
        let moved = chance + (((goal - chance) * i64::from(STEPS[seen as usize])) >> 16);
        self.0 = (moved as u32) << 8 | (seen + u32::from(seen < WINDOW - 2));
    }
}

/// Codes the low log2(`N`) bits of `value`, highest first, each in the context of those before
/// it, and returns them. `N` is a power of two; `tree[0]` is not used.
#[inline(always)]
pub fn code_tree<M: BitModel, const N: usize>(
    coder: &mut impl Coder,
    tree: &mut [M; N],
    value: usize,
) -> usize {
    let mut node = 1;
    for shift in (0..N.ilog2()).rev() {
        node = 2 * node + usize::from(tree[node % N].code(coder, value >> shift & 1 == 1));
    }
    node - N
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chance_reaches_both_ends_and_never_zero() {
        for (bit, end) in [(false, 1), (true, 65534)] {
            let mut model = CountingBit::<256>::NEW;
            (0..10_000).for_each(|_| model.update(bit));
            assert!(model.chance() != 0 && model.chance().abs_diff(end) <= 1);
        }
    }

    #[test]
    fn the_first_decisions_are_counted() {
        let mut model = CountingBit::<256>::NEW;
        [true, true, false].into_iter().for_each(|bit| model.update(bit));
        assert!(model.chance().abs_diff(65535 / 8 * 5) < 8);
    }
}
