//! Predicts whether a literal or a match comes next, a literal's bits, and a match's source.

use super::numbers::Numbers;
use super::price::{EVEN, Pass};
use super::state::{NEW_OFFSET, RECENT, State};
use super::weights::{self, Weight};
use crate::simd::prefetch_plain;

/// A literal's weights in one context: 16 for its high nibble, then 16 for the low nibble after
/// each high one, so that a nibble stays within a cache line.
const LITERAL_ROW: usize = 17 * 16;
/// The decisions that lead to a step's kind: is it a match, is its offset new, and is that older
/// than each of the first three recent ones.
const KIND_ROW: usize = 8;
const IS_MATCH: usize = 0;
const IS_NEW: usize = 1;
const IS_OLDER: usize = 2;

/// The size of the hash of the last two bytes.
const PAIR_BITS: u32 = 10;
/// How many contexts each table has; [`Context`] says what they are.
const LITERAL_TABLES: [usize; 5] = [4, 256, 256, 256, 1 << PAIR_BITS];
const KIND_TABLES: [usize; 2] = [4 * State::HISTORIES, 4 * 256];
/// For 16 histories and each bit: whether the expected byte has agreed so far, and with what bit.
const AGREEMENTS: usize = 16 * 8 * 4;

const LITERAL_STARTS: ([usize; 5], usize) = starts(LITERAL_TABLES, LITERAL_ROW, AGREEMENTS);
const KIND_STARTS: ([usize; 2], usize) = starts(KIND_TABLES, KIND_ROW, LITERAL_STARTS.1);
/// How many weights a model has.
pub const WEIGHTS: usize = KIND_STARTS.1;

/// Where each table starts if they follow each other from `end` on, and where the last ends.
const fn starts<const N: usize>(
    tables: [usize; N],
    row: usize,
    mut end: usize,
) -> ([usize; N], usize) {
    let (mut starts, mut index) = ([0; N], 0);
    while index < N {
        starts[index] = end;
        end += tables[index] * row;
        index += 1;
    }
    (starts, end)
}

/// What a step is predicted from.
#[derive(Clone, Copy)]
pub struct Context {
    pub at: usize,
    history: usize,
    last: usize,
    second_last: usize,
    /// The byte that the latest offset would copy.
    expected: usize,
}

impl Context {
    /// For the step that follows `done`. Bytes before the block count as zeros.
    #[inline(always)]
    pub fn after(done: &[u8], state: &State) -> Self {
        let at = done.len();
        let back = |distance: usize| done.get(at.wrapping_sub(distance)).map_or(0, |&it| it.into());
        let expected = back(state.recent[0] as usize);
        Self { at, history: state.history, last: back(1), second_last: back(2), expected }
    }

    #[inline(always)]
    fn kind_places(&self, decision: usize) -> [usize; 2] {
        let rows = [4 * self.history + self.at % 4, 4 * self.last + self.history % 4];
        std::array::from_fn(|table| KIND_STARTS.0[table] + rows[table] * KIND_ROW + decision)
    }

    #[inline(always)]
    fn literal_rows(&self) -> [usize; 5] {
        let pair = (256 * self.last + self.second_last) as u32;
        let hash = pair.wrapping_mul(0x9e37_79b1) >> (u32::BITS - PAIR_BITS);
        let rows = [self.at % 4, self.last, self.second_last, self.expected, hash as usize];
        std::array::from_fn(|table| LITERAL_STARTS.0[table] + rows[table] * LITERAL_ROW)
    }
}

/// Each method codes one part of a step and returns it. A decoder ignores the value passed.
pub struct Model<'a> {
    weights: &'a mut [Weight; WEIGHTS],
    /// The squared error of the latest literals' bits, less a coin's. Where it is positive the
    /// weights are chasing noise, which would cost 6%, so literals get even chances instead.
    noisiness: i32,
    pub numbers: Numbers,
}

impl<'a> Model<'a> {
    /// `weights` is room for [`WEIGHTS`].
    pub fn new(weights: &'a mut [Weight]) -> Self {
        weights.fill(0);
        Self {
            weights: weights.try_into().expect("room for the weights"),
            noisiness: 0,
            numbers: Numbers::new(),
        }
    }

    #[inline(always)]
    fn decide<P: Pass>(
        &mut self,
        pass: &mut P,
        context: &Context,
        decision: usize,
        bit: bool,
    ) -> bool {
        let places = context.kind_places(decision);
        let chance = weights::predict(self.weights, places);
        let bit = pass.code(chance, bit);
        if P::LEARNS {
            weights::learn(self.weights, places, chance, bit);
        }
        bit
    }

    #[inline(always)]
    pub fn code_is_match(
        &mut self,
        pass: &mut impl Pass,
        context: &Context,
        is_match: bool,
    ) -> bool {
        self.decide(pass, context, IS_MATCH, is_match)
    }

    #[inline(always)]
    pub fn code_source(&mut self, pass: &mut impl Pass, context: &Context, source: usize) -> usize {
        if self.decide(pass, context, IS_NEW, source == NEW_OFFSET) {
            return NEW_OFFSET;
        }
        let mut index = 0;
        while index < RECENT - 1 && self.decide(pass, context, IS_OLDER + index, source > index) {
            index += 1;
        }
        index
    }

    /// Fetches the weights for `byte` as a literal, ahead of their use.
    #[inline(always)]
    pub fn fetch_literal(&self, context: &Context, byte: u8) {
        for row in context.literal_rows() {
            prefetch_plain(&self.weights[row]);
            prefetch_plain(&self.weights[row + 16 * (1 + usize::from(byte >> 4))]);
        }
    }

    /// Says that a literal comes, and which.
    #[inline(always)]
    pub fn code_whole_literal(&mut self, pass: &mut impl Pass, context: &Context, byte: u8) {
        self.code_is_match(pass, context, false);
        self.code_literal(pass, context, byte);
    }

    #[inline(always)]
    pub fn code_literal<P: Pass>(&mut self, pass: &mut P, context: &Context, byte: u8) -> u8 {
        let (rows, is_noise) = (context.literal_rows(), self.noisiness > 0);
        if P::LEARNS {
            self.noisiness -= self.noisiness >> 7;
        }
        // The bits so far below a leading 1, in the byte and in the nibble.
        let (mut known, mut node, mut nibble_start) = (1, 1, 0);
        for shift in (0..8).rev() {
            let expected = (256 + context.expected) >> shift;
            let agreement = if expected / 2 == known { 1 + expected % 2 } else { 0 };
            let mut places = [(context.history % 16 * 8 + shift) * 4 + agreement; 6];
            for (place, row) in places.iter_mut().zip(rows) {
                *place = row + nibble_start + node;
            }
            let chance = weights::predict(self.weights, places);
            let bit = pass.code(if is_noise { EVEN } else { chance }, byte >> shift & 1 == 1);
            if P::LEARNS {
                let error = weights::learn(self.weights, places, chance, bit);
                self.noisiness += (error >> 8).pow(2) - (1 << 14);
            }
            (known, node) = (2 * known + usize::from(bit), 2 * node + usize::from(bit));
            if shift == 4 {
                (node, nibble_start) = (1, 16 * (known - 15));
            }
        }
        known as u8
    }
}
