//! Predicts a run's byte, as two nibbles.
//!
//! There is no move-to-front stage: ranks hide that close values are related, as they are in
//! samples and machine code. Averages at two speeds and hints from the last two bytes carry the
//! recency instead.
//!
//! Rates and weights are in 32768ths. They were tuned once and are now part of the format, whose
//! section 5 lists them: the decoder must arrive at the very same chances.

use std::hint::select_unpredictable;

use super::mixer::{Average, Chances, Hint, Inputs, Mean, Row, table};
use crate::bits::{Coder, bit_len};

/// One tree for the low nibble after each high nibble, and one for the high nibble.
const TREES: usize = 17;
pub(super) const HIGH_TREE: usize = 16;

/// How far an average moves towards each outcome, on a scale where 32768 is half the way.
const FAST_RATE: i16 = 18000;
const FOLLOWERS_RATE: i16 = 10000;
const SLOW_RATE: i16 = 2000;
/// How much of each error a bias takes on.
const BIAS_RATE: i16 = 500;

/// How far each input is trusted before anything is learnt. The last byte counts against itself,
/// because its run has just ended.
const TREE_WEIGHT: i16 = 7000;
const FOLLOWERS_WEIGHT: i16 = 5000;
const LAST_WEIGHT: i16 = -1500;
const SECOND_LAST_WEIGHT: i16 = 2000;

/// The decisions that spell each nibble, and then a path that takes none.
pub(super) static PATHS: [Row; 17] = {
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

/// What is known of one tree regardless of the bytes before.
#[derive(Clone)]
struct Tree {
    fast: Row,
    fast_weights: Row,
    slow: Row,
    slow_weights: Row,
}

/// The weights that all trees of the high nibble, or of the low one, share.
#[derive(Clone)]
struct Weights {
    /// By the mean age.
    followers: [Row; 16],
    /// By the mean age and the last age.
    last: [[Row; 8]; 16],
    /// By that byte's mean length class and the last age.
    second_last: [[Row; 8]; 16],
}

/// A run's byte, and how common it is just now.
#[derive(Clone, Copy, Default)]
pub(super) struct Symbol {
    pub byte: u8,
    /// How many runs it had been absent: from 0 to 7, on a logarithmic scale.
    pub age: usize,
    /// The mean age of this byte's earlier runs.
    pub usual_age: Mean,
}

pub(super) struct SymbolModel {
    pub last: Symbol,
    pub second_last: u8,
    mean_age: Mean,
    /// For each byte, the number of its latest run and the mean age of its runs.
    seen: Box<[(u32, Mean); 256]>,
    trees: Box<[Tree; TREES]>,
    after_last: Box<[[Followers; TREES]; 256]>,
    after_second_last: Box<[[Row; TREES]; 256]>,
    /// For the high and the low nibble.
    weights: Box<[Weights; 2]>,
}

impl SymbolModel {
    pub fn new() -> Self {
        let mut weights: Box<[_; 2]> = table(Weights {
            followers: [Row::filled(FOLLOWERS_WEIGHT); 16],
            last: [[Row::filled(LAST_WEIGHT); 8]; 16],
            second_last: [[Row::filled(SECOND_LAST_WEIGHT); 8]; 16],
        });
        // A run's byte differs from the last one, which settles the last bit if the others agree.
        for row in weights[1].last.as_flattened_mut() {
            row.0[8..].fill(-i16::MAX);
        }
        Self {
            last: Symbol::default(),
            second_last: 0,
            mean_age: Mean::default(),
            seen: table((0, Mean::default())),
            trees: table(Tree {
                fast: Row::ZERO,
                fast_weights: Row::filled(TREE_WEIGHT),
                slow: Row::ZERO,
                slow_weights: Row::filled(TREE_WEIGHT),
            }),
            after_last: table([Followers { outcomes: Row::ZERO, bias: Row::ZERO }; TREES]),
            after_second_last: table([Row::ZERO; TREES]),
            weights,
        }
    }

    /// What predicts the next nibble: `tree` is [`HIGH_TREE`], or the high nibble for the low one.
    /// `second_last_class` is the mean length class of [`Self::second_last`].
    #[inline(always)]
    pub fn inputs(&mut self, tree: usize, second_last_class: Mean) -> Inputs<'_, 2, 2> {
        let (last, second_last) = (usize::from(self.last.byte), usize::from(self.second_last));
        let (age, mean_age) = (self.last.age % 8, self.mean_age.halves());
        let class = second_last_class.quarters().min(15);
        let weights = &mut self.weights[usize::from(tree != HIGH_TREE)];
        let Tree { fast, fast_weights, slow, slow_weights } = &mut self.trees[tree];
        let Followers { outcomes, bias } = &mut self.after_last[last][tree];
        let hint = |byte, weights| Hint { path: path_in(tree, byte), weights };
        Inputs {
            biases: [bias, &mut self.after_second_last[second_last][tree]],
            bias_rate: BIAS_RATE,
            hints: [
                hint(last, &mut weights.last[mean_age][age]),
                hint(second_last, &mut weights.second_last[class][age]),
            ],
            averages: [
                Average { outcomes: fast, rate: FAST_RATE, weights: fast_weights },
                Average {
                    outcomes,
                    rate: FOLLOWERS_RATE,
                    weights: &mut weights.followers[mean_age],
                },
                Average { outcomes: slow, rate: SLOW_RATE, weights: slow_weights },
            ],
        }
    }

    /// Notes the byte of run `number`, counted from 1.
    #[inline(always)]
    pub fn record(&mut self, byte: u8, number: u32) {
        let (latest, usual_age) = &mut self.seen[usize::from(byte)];
        // Two runs of one byte are at least two apart; all gaps from 66 on have age 7.
        let age = bit_len(((number - *latest).clamp(2, 66) - 2) as u64) as usize;
        self.second_last = self.last.byte;
        self.last = Symbol { byte, age, usual_age: *usual_age };
        *latest = number;
        usual_age.add(age);
        self.mean_age.add(age);
    }
}

/// The decisions that `byte` takes in `tree`.
#[inline(always)]
fn path_in(tree: usize, byte: usize) -> &'static Row {
    let low = select_unpredictable(byte >> 4 == tree, byte & 15, 16);
    &PATHS[if tree == HIGH_TREE { byte >> 4 } else { low }]
}

/// Codes the low four bits of `nibble` and returns them.
#[inline(always)]
pub(super) fn code_nibble(coder: &mut impl Coder, chances: &Chances, nibble: u8) -> usize {
    let (mut node, mut chance) = (1, chances[1]);
    for shift in (0..4).rev() {
        // Loading both children before the bit is known takes the load off the critical path.
        let children = (chances[2 * node % 16], chances[(2 * node + 1) % 16]);
        let bit = coder.code(chance, nibble >> shift & 1 == 1);
        chance = select_unpredictable(bit, children.1, children.0);
        node = 2 * node + usize::from(bit);
    }
    node % 16
}
