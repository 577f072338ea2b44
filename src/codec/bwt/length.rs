//! Predicts a run's length: its class (1, 2, 3-4, 5-8, ...) in unary, then its place in the class.

use fearless_simd::Simd;

use super::mixer::{Average, Inputs, Row, table};
use super::model::History;
use crate::codec::arithmetic::{BitModel, Coder, CountingBit, code_tree};

/// The unary code ends here, and four more bits tell the larger classes apart.
const OPEN_CLASS: usize = 15;
const CLASSES: usize = OPEN_CLASS + 16;
const BIAS_RATE: i16 = 200;

/// The decisions "is it this class?" that lead to each class.
static PATHS: [Row; 16] = {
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

/// How many bits `value` needs.
#[inline(always)]
pub(super) fn bit_len(value: usize) -> usize {
    (2 * value + 1).ilog2() as usize
}

/// The earlier runs of one byte.
#[derive(Clone, Copy)]
struct ByteRuns {
    fast: Row,
    slow: Row,
    /// As [`History::classes`].
    classes: usize,
    /// A running average of the classes, times 256.
    mean_class: usize,
}

/// What is learnt separately for each [`History::age`].
#[derive(Clone)]
struct AtAge {
    weights: [Row; 3],
    by_mean_class: [Row; 64],
    by_byte_classes: [Row; 64],
}

type Bit = CountingBit<256>;

pub(super) struct LengthModel<const FULL: bool> {
    recent: Row,
    bytes: Box<[ByteRuns; 256]>,
    ages: Box<[AtAge; 8]>,
    by_classes: Box<[Row; 512]>,
    large_classes: [Bit; 16],
    /// For each class, a tree for the top three bits of the place; all lower bits share item 0.
    places: [[Bit; 8]; CLASSES],
}

impl<const FULL: bool> LengthModel<FULL> {
    pub fn new() -> Self {
        Self {
            recent: Row::ZERO,
            bytes: table(ByteRuns { fast: Row::ZERO, slow: Row::ZERO, classes: 0, mean_class: 0 }),
            ages: table(AtAge {
                weights: [Row::filled(5000); 3],
                by_mean_class: [Row::ZERO; 64],
                by_byte_classes: [Row::ZERO; 64],
            }),
            by_classes: table(Row::ZERO),
            large_classes: [Bit::NEW; 16],
            places: [[Bit::NEW; 8]; CLASSES],
        }
    }

    /// Codes the length of the run whose byte is the latest in `history`; returns it and its class.
    #[inline(always)]
    pub fn code(
        &mut self,
        simd: impl Simd,
        coder: &mut impl Coder,
        history: &History,
        len: usize,
    ) -> (usize, usize) {
        let wanted = bit_len(len - 1);
        let mut class = self.code_class(simd, coder, history, wanted);
        if class < 2 {
            return (class + 1, class);
        }
        if class == OPEN_CLASS {
            class += code_tree(coder, &mut self.large_classes, wanted.wrapping_sub(OPEN_CLASS));
        }
        let mut node = 1;
        for shift in (0..class - 1).rev() {
            let model = &mut self.places[class][if node < 8 { node } else { 0 }];
            node = 2 * node + usize::from(model.code(coder, (len - 1) >> shift & 1 == 1));
        }
        (node + 1, class)
    }

    #[inline(always)]
    fn code_class(
        &mut self,
        simd: impl Simd,
        coder: &mut impl Coder,
        history: &History,
        class: usize,
    ) -> usize {
        let byte = &mut self.bytes[usize::from(history.bytes[0])];
        let at_age = &mut self.ages[history.age % 8];
        let [recent_weights, fast_weights, slow_weights] = &mut at_age.weights;
        let recent = Average { outcomes: &mut self.recent, rate: 9000, weights: recent_weights };
        let fast = Average { outcomes: &mut byte.fast, rate: 8000, weights: fast_weights };
        let by_mean = &mut at_age.by_mean_class[byte.mean_class / 64 % 64];
        let class = if FULL {
            let slow = Average { outcomes: &mut byte.slow, rate: 800, weights: slow_weights };
            let biases = [
                by_mean,
                &mut at_age.by_byte_classes[byte.classes % 64],
                &mut self.by_classes[history.classes % 512],
            ];
            let inputs =
                Inputs { biases, bias_rate: BIAS_RATE, averages: [recent, fast, slow], hints: [] };
            code_with(inputs, simd, coder, history, class)
        } else {
            let inputs = Inputs {
                biases: [by_mean],
                bias_rate: BIAS_RATE,
                averages: [recent, fast],
                hints: [],
            };
            code_with(inputs, simd, coder, history, class)
        };
        if FULL {
            byte.classes = byte.classes << 3 | class.min(7);
        }
        byte.mean_class = (7 * byte.mean_class + 256 * class) / 8;
        class
    }
}

#[inline(always)]
fn code_with<const B: usize, const A: usize>(
    inputs: Inputs<'_, B, A, 0>,
    simd: impl Simd,
    coder: &mut impl Coder,
    history: &History,
    wanted: usize,
) -> usize {
    let prediction = inputs.predict(simd);
    let chances = prediction.chances();
    let mut class = 0;
    while class < OPEN_CLASS && !coder.code(chances[class], class == wanted) {
        class += 1;
    }
    prediction.learn(&PATHS[class], history.gain);
    class
}
