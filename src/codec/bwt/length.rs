//! Predicts a run's length: its class (1, 2, 3-4, 5-8, ...) in unary, then its place in the class.

use super::mixer::{Average, Chances, Inputs, Mean, Row, table};
use super::symbol::Symbol;
use crate::bits::{BitModel, Coder, CountingBit, bit_len, code_tree};

/// The unary code ends here, and four more bits tell the larger classes apart.
const OPEN_CLASS: usize = 15;
const CLASSES: usize = OPEN_CLASS + 16;

/// The decisions "is it this class?" that lead to each class.
pub(super) static PATHS: [Row; 16] = {
    let mut paths = [Row::ZERO; 16];
    let mut cell = 0;
    while cell < 16 * 16 {
        let (class, asked) = (cell / 16, cell % 16);
        if asked <= class {
            paths[class].0[asked] = if asked == class { Row::TRUE } else { -Row::TRUE };
        }
        cell += 1;
    }
    paths
};

/// The earlier runs of one byte.
#[derive(Clone, Copy)]
struct ByteRuns {
    fast: Row,
    slow: Row,
    /// Three bits for each class, capped at 7, the latest lowest.
    classes: usize,
    mean_class: Mean,
}

/// What is learnt separately for each [`Symbol::age`].
#[derive(Clone)]
struct AtAge {
    weights: [Row; 3],
    by_mean_class: [Row; 64],
    by_usual_age: [Row; 16],
    by_classes: [Row; 64],
}

type Bit = CountingBit<256>;

pub(super) struct LengthModel {
    recent: Row,
    bytes: Box<[ByteRuns; 256]>,
    ages: Box<[AtAge; 8]>,
    large_classes: [Bit; 16],
    /// For each class, a tree for the top three bits of the place; all lower bits share item 0.
    places: [[Bit; 8]; CLASSES],
}

impl LengthModel {
    pub fn new() -> Self {
        Self {
            recent: Row::ZERO,
            bytes: table(ByteRuns {
                fast: Row::ZERO,
                slow: Row::ZERO,
                classes: 0,
                mean_class: Mean::default(),
            }),
            ages: table(AtAge {
                weights: [Row::filled(5000); 3],
                by_mean_class: [Row::ZERO; 64],
                by_usual_age: [Row::ZERO; 16],
                by_classes: [Row::ZERO; 64],
            }),
            large_classes: [Bit::NEW; 16],
            places: [[Bit::NEW; 8]; CLASSES],
        }
    }

    #[inline(always)]
    pub fn mean_class(&self, byte: u8) -> Mean {
        self.bytes[usize::from(byte)].mean_class
    }

    /// What predicts the class of a run of `symbol`.
    #[inline(always)]
    pub fn inputs(&mut self, symbol: Symbol) -> Inputs<'_, 3, 0> {
        let byte = &mut self.bytes[usize::from(symbol.byte)];
        let at_age = &mut self.ages[symbol.age % 8];
        let [recent_weights, fast_weights, slow_weights] = &mut at_age.weights;
        Inputs {
            biases: [
                &mut at_age.by_mean_class[byte.mean_class.quarters()],
                &mut at_age.by_usual_age[symbol.usual_age.halves()],
                &mut at_age.by_classes[byte.classes % 64],
            ],
            bias_rate: 250,
            hints: [],
            averages: [
                Average { outcomes: &mut self.recent, rate: 9000, weights: recent_weights },
                Average { outcomes: &mut byte.fast, rate: 8000, weights: fast_weights },
                Average { outcomes: &mut byte.slow, rate: 800, weights: slow_weights },
            ],
        }
    }

    /// Notes what [`code_class`] gave for a run of `byte`.
    #[inline(always)]
    pub fn record(&mut self, byte: u8, class: usize) {
        let byte = &mut self.bytes[usize::from(byte)];
        byte.mean_class.add(class);
        byte.classes = byte.classes << 3 | class.min(7);
    }

    /// Codes what [`code_class`] has left open about `len`, and returns the length.
    #[inline(always)]
    pub fn code_place(&mut self, coder: &mut impl Coder, mut class: usize, len: usize) -> usize {
        if class < 2 {
            return class + 1;
        }
        if class == OPEN_CLASS {
            let beyond = (bit_len((len - 1) as u64) as usize).wrapping_sub(OPEN_CLASS);
            class += code_tree(coder, &mut self.large_classes, beyond);
        }
        let mut node = 1;
        for shift in (0..class - 1).rev() {
            let model = &mut self.places[class][if node < 8 { node } else { 0 }];
            node = 2 * node + usize::from(model.code(coder, (len - 1) >> shift & 1 == 1));
        }
        node + 1
    }
}

/// Codes the class of `len`, capped at [`OPEN_CLASS`], and returns it.
#[inline(always)]
pub(super) fn code_class(coder: &mut impl Coder, chances: &Chances, len: usize) -> usize {
    let wanted = bit_len((len - 1) as u64) as usize;
    let mut class = 0;
    while class < OPEN_CLASS && !coder.code(chances[class], class == wanted) {
        class += 1;
    }
    class
}
