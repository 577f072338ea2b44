//! Predicts a run's byte, as two nibbles.
//!
//! There is no move-to-front stage: ranks hide that close values are related, as they are in
//! samples and machine code. Averages at two speeds and hints from the last two bytes carry the
//! recency instead.

use std::hint::select_unpredictable;

use fearless_simd::Simd;

use super::mixer::{Average, Hint, Inputs, Row, table};
use super::model::History;
use crate::codec::arithmetic::Coder;

/// One tree for the low nibble after each high nibble, and one for the high nibble.
const TREES: usize = 17;
const HIGH_TREE: usize = 16;
const BIAS_RATE: i16 = 600;

/// The decisions that spell each nibble, and then a path that takes none.
static PATHS: [Row; 17] = {
    let mut paths = [Row::ZERO; 17];
    let mut nibble = 0;
    while nibble < 16 {
        let mut node = 16 + nibble;
        while node > 1 {
            paths[nibble].0[node / 2] = if node % 2 == 1 { Row::TRUE } else { -Row::TRUE };
            node /= 2;
        }
        nibble += 1;
    }
    paths
};

/// What has followed one byte; a cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Followers {
    outcomes: Row,
    bias: Row,
}

/// The weights for one of the two nibbles.
#[derive(Clone)]
struct Weights {
    /// Of the three averages, by variety.
    averages: [[Row; 3]; 16],
    /// Of the last byte's path, by variety and age.
    last: [[Row; 8]; 16],
    /// Of the path of the byte before, by the last two length classes.
    second_last: [Row; 64],
}

pub(super) struct SymbolModel<const FULL: bool> {
    /// A fast and a slow average for each tree.
    recent: Box<[[Row; 2]; TREES]>,
    after_last: Box<[[Followers; TREES]; 256]>,
    after_second_last: Box<[[Row; TREES]; 256]>,
    /// For the high and the low nibble.
    weights: Box<[Weights; 2]>,
}

impl<const FULL: bool> SymbolModel<FULL> {
    pub fn new() -> Self {
        let mut weights: Box<[_; 2]> = table(Weights {
            averages: [[9000, 5000, 4000].map(Row::filled); 16],
            last: [[Row::filled(-1500); 8]; 16],
            second_last: [Row::filled(2000); 64],
        });
        // A run's byte differs from the last one, which settles the last bit if the others agree.
        for row in weights[1].last.as_flattened_mut() {
            row.0[8..].fill(-i16::MAX);
        }
        Self {
            recent: table([Row::ZERO; 2]),
            after_last: table([Followers { outcomes: Row::ZERO, bias: Row::ZERO }; TREES]),
            after_second_last: table([Row::ZERO; TREES]),
            weights,
        }
    }

    #[inline(always)]
    pub fn code(
        &mut self,
        simd: impl Simd,
        coder: &mut impl Coder,
        history: &History,
        byte: u8,
    ) -> u8 {
        let high = self.code_nibble(simd, coder, history, HIGH_TREE, byte >> 4);
        high << 4 | self.code_nibble(simd, coder, history, high.into(), byte & 15)
    }

    #[inline(always)]
    fn code_nibble(
        &mut self,
        simd: impl Simd,
        coder: &mut impl Coder,
        history: &History,
        tree: usize,
        nibble: u8,
    ) -> u8 {
        let [last, second_last] = history.bytes.map(usize::from);
        let weights = &mut self.weights[usize::from(tree != HIGH_TREE)];
        let [fast_weights, follower_weights, slow_weights] =
            &mut weights.averages[history.variety()];
        let [fast, slow] = &mut self.recent[tree];
        let Followers { outcomes, bias } = &mut self.after_last[last][tree];

        let fast = Average { outcomes: fast, rate: 13000, weights: fast_weights };
        let followers = Average { outcomes, rate: 12000, weights: follower_weights };
        let last = Hint {
            path: path_in(tree, last),
            weights: &mut weights.last[history.variety()][history.age % 8],
        };
        if !FULL {
            let inputs = Inputs {
                biases: [bias],
                bias_rate: BIAS_RATE,
                averages: [fast, followers],
                hints: [last],
            };
            return code_with(inputs, simd, coder, history, nibble);
        }
        let biases = [bias, &mut self.after_second_last[second_last][tree]];
        let averages =
            [fast, followers, Average { outcomes: slow, rate: 800, weights: slow_weights }];
        let second_last = Hint {
            path: path_in(tree, second_last),
            weights: &mut weights.second_last[history.classes % 64],
        };
        let inputs = Inputs { biases, bias_rate: BIAS_RATE, averages, hints: [last, second_last] };
        code_with(inputs, simd, coder, history, nibble)
    }
}

/// The decisions that `byte` takes in `tree`.
#[inline(always)]
fn path_in(tree: usize, byte: usize) -> &'static Row {
    let low = select_unpredictable(byte >> 4 == tree, byte & 15, 16);
    &PATHS[if tree == HIGH_TREE { byte >> 4 } else { low }]
}

#[inline(always)]
fn code_with<const B: usize, const A: usize, const H: usize>(
    inputs: Inputs<'_, B, A, H>,
    simd: impl Simd,
    coder: &mut impl Coder,
    history: &History,
    nibble: u8,
) -> u8 {
    let prediction = inputs.predict(simd);
    let chances = prediction.chances();
    let (mut node, mut chance) = (1, chances[1]);
    for shift in (0..4).rev() {
        // Loading both children before the bit is known takes the load off the critical path.
        let children = (chances[2 * node % 16], chances[(2 * node + 1) % 16]);
        let bit = coder.code(chance, nibble >> shift & 1 == 1);
        chance = select_unpredictable(bit, children.1, children.0);
        node = 2 * node + usize::from(bit);
    }
    prediction.learn(&PATHS[node % 16], history.gain);
    (node % 16) as u8
}
