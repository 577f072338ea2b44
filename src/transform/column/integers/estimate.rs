//! What a sequence will cost in each form, judged from a sample.

use super::form::{Form, MAX_GOLOMB_BITS, bin_of, finest_precision, zigzag};
use super::step::Step;
use crate::bits::{bit_len, times_log2};
use crate::simd::{SimdLevel, with_simd};

/// An estimated size. Only exactly rounded operations make it, so it is the same on every CPU.
pub type Bits = f32;

/// A sample is runs of this many neighbours, from all over the sequence.
const RUN: usize = 32;
const CAPACITY: usize = 32 * RUN;
const LANES: usize = 8;
/// What a Huffman stream costs before its first symbol: its header, and each symbol's code length.
const STREAM_BITS: Bits = 48.0;
const TABLE_BITS_PER_SYMBOL: Bits = 4.5;
/// What a step's byte and parameters cost.
const STEP_BITS: Bits = 24.0;

/// Some numbers of a sequence.
#[derive(Clone)]
pub struct Sample {
    values: Vec<u64>,
    /// How many neighbours follow each other in `values`.
    run: usize,
    /// The length of the sequence.
    total: usize,
}

/// The best way found to store a sequence.
#[derive(Clone, Copy)]
pub struct Choice {
    /// How many times differences are taken.
    pub deltas: usize,
    /// The sample's least number after that, how far its greatest lies above it, and their step.
    pub least: u64,
    pub range: u64,
    pub step: Step,
    /// The number to fold the others around, unless counting from the least is better.
    pub middle: Option<u64>,
    pub bits: Bits,
}

impl Sample {
    /// A sample of the `total` numbers that `value_at` gives.
    #[inline(always)]
    pub fn of(total: usize, value_at: impl Fn(usize) -> u64) -> Self {
        Self::spread(total, total, value_at)
    }

    /// Likewise, where only `len` numbers are at hand to stand for the `total`.
    #[inline(always)]
    pub fn spread(len: usize, total: usize, value_at: impl Fn(usize) -> u64) -> Self {
        let runs = (total / (16 * RUN)).clamp(6, CAPACITY / RUN);
        if len <= runs * RUN {
            return Self { values: (0..len).map(value_at).collect(), run: len.max(1), total };
        }
        let mut values = Vec::with_capacity(runs * RUN);
        for index in 0..runs {
            let start = (len - RUN) * (2 * index + 1) / (2 * runs);
            values.extend((start..start + RUN).map(&value_at));
        }
        Self { values, run: RUN, total }
    }

    /// What the sequence will cost.
    pub fn bits(self) -> Bits {
        if self.values.is_empty() { 0.0 } else { self.choice(1).bits }
    }

    /// What the sequence will cost, if it has no order that differences could use.
    pub fn bits_unordered(self) -> Bits {
        if self.values.is_empty() { 0.0 } else { self.choice(0).bits }
    }

    /// Takes differences for as long as that helps, up to `max_deltas` times.
    pub fn choice(mut self, max_deltas: usize) -> Choice {
        let mut best = self.without_deltas();
        for deltas in 1..=max_deltas {
            if self.run < 3 || best.bits <= STEP_BITS {
                break;
            }
            let first_bits = bit_len(zigzag(self.values[0])) as Bits;
            self.take_differences();
            let mut choice = self.without_deltas();
            choice.bits += first_bits + STEP_BITS * deltas as Bits;
            if choice.bits >= best.bits {
                break;
            }
            best = Choice { deltas, ..choice };
        }
        best
    }

    fn take_differences(&mut self) {
        let mut len = 0;
        for start in (0..self.values.len()).step_by(self.run) {
            for at in start + 1..start + self.run {
                self.values[len] = self.values[at].wrapping_sub(self.values[at - 1]);
                len += 1;
            }
        }
        self.values.truncate(len);
        self.run -= 1;
    }

    fn without_deltas(&self) -> Choice {
        // Every level gives the same result, and a sample has no workspace to name one.
        with_simd!(SimdLevel::default(), _ => self.centre())
    }

    #[inline(always)]
    fn centre(&self) -> Choice {
        let values = &self.values[..];
        let (least, range) = bounds(values);
        let plain =
            Choice { deltas: 0, least, range, step: Step::ONE, middle: None, bits: STEP_BITS };
        if range == 0 {
            return plain;
        }
        let spread = |at: usize| values[at * (values.len() - 1) / 8] as i64;
        let median = |[a, b, c]: [i64; 3]| a.min(b).max(a.max(b).min(c));
        let middle = median([0, 1, 2].map(|at| median([at, at + 3, at + 6].map(spread)))) as u64;
        let step = Step::common_to(values, least);
        let above = |value: u64| step.divide(value.wrapping_sub(least));
        let around = |value: u64| zigzag(step.divide_signed(value.wrapping_sub(middle)));
        let (mut above_bits, mut around_bits, mut at_middle) = (0, 0, 0);
        for &value in values.iter().step_by(3) {
            above_bits += bit_len(above(value));
            around_bits += bit_len(around(value));
            at_middle += 3 * usize::from(value == middle);
        }
        let range = step.divide(range);
        let folds = middle != least && (around_bits < above_bits || 2 * at_middle > values.len());
        let (middle, counts) = if folds {
            let width = (bit_len(range) + 1).min(u64::BITS);
            (Some(middle), BinCounts::of(values.iter().map(|&it| around(it)), width))
        } else {
            (None, BinCounts::of(values.iter().map(|&it| above(it)), bit_len(range)))
        };
        Choice { step, middle, bits: STEP_BITS + counts.best_leaf(self.total, true).1, ..plain }
    }

    /// The cheapest leaf other than planes, and its cost, for numbers of at most `width` bits.
    pub fn best_leaf(&self, width: u32) -> (Form, Bits) {
        BinCounts::of(self.values.iter().copied(), width).best_leaf(self.total, false)
    }

    /// What `count` planes cost.
    pub fn planes_bits(&self, count: u32) -> Bits {
        let plane_bits = |plane: u32| {
            let mut counts = [0; 256];
            self.values.iter().for_each(|&it| counts[usize::from((it >> (8 * plane)) as u8)] += 1);
            let bits = stream_bits(&counts, self.total, false);
            bits.min(8.0 * self.total as Bits + 8.0)
        };
        (0..count).map(plane_bits).sum()
    }
}

/// The least of `values`, which are not empty, and how far the greatest lies above it.
#[inline(always)]
pub fn bounds(values: &[u64]) -> (u64, u64) {
    let (mut least, mut greatest) = (i64::MAX, i64::MIN);
    for &value in values {
        (least, greatest) = (least.min(value as i64), greatest.max(value as i64));
    }
    (least as u64, greatest.wrapping_sub(least) as u64)
}

/// What it costs to say which `marked` of `total` things are marked.
pub fn flag_bits(marked: usize, total: usize) -> Bits {
    let [marked, total] = [marked, total].map(|it| it as u32);
    (times_log2(total) - times_log2(marked) - times_log2(total - marked)).max(0.0)
}

/// How many numbers fall into each of the finest bins.
struct BinCounts {
    counts: [u32; 256],
    width: u32,
}

impl BinCounts {
    #[inline(always)]
    fn of(values: impl Iterator<Item = u64>, width: u32) -> Self {
        let (mut counts, precision) = ([0; 256], finest_precision(width));
        for value in values {
            counts[usize::from(bin_of(value, precision).0)] += 1;
        }
        Self { counts, width }
    }

    /// With `may_be_sparse`, a very common number is taken to cost less than Huffman's whole bit.
    #[inline(always)]
    fn best_leaf(&self, total: usize, may_be_sparse: bool) -> (Form, Bits) {
        // Two bins for each bit length.
        const COARSE: u32 = 1;
        let (width, fine) = (self.width.max(2), finest_precision(self.width));
        let (mut coarse, mut by_len) = ([0; 144], [0; 65]);
        coarse[..2].copy_from_slice(&self.counts[..2]);
        by_len[..2].copy_from_slice(&self.counts[..2]);
        let (mut bins, mut fine_open, mut coarse_open) = (2, 0, 0);
        for len in 2..=width {
            let half = 1 << ((len - 1).min(fine) - 1);
            let [low, high] =
                [bins, bins + half].map(|at| self.counts[at..at + half].iter().sum::<u32>());
            (coarse[2 * len as usize - 2], coarse[2 * len as usize - 1]) = (low, high);
            by_len[len as usize] = low + high;
            fine_open += (low + high) * (len - 1).saturating_sub(fine);
            (coarse_open, bins) =
                (coarse_open + (low + high) * (len - 1 - COARSE), bins + 2 * half);
        }
        let scale = total as Bits / by_len.iter().sum::<u32>() as Bits;
        let (low_bits, golomb_bits) = best_golomb(&by_len[..=self.width as usize]);
        let mut best = (Form::Packed { width: self.width }, (self.width as usize * total) as Bits);
        if width < MAX_GOLOMB_BITS && golomb_bits as Bits * scale < best.1 {
            best = (Form::Golomb { low_bits }, golomb_bits as Bits * scale);
        }
        let binnings = [
            (COARSE, &coarse[..], 2 * width as usize, coarse_open),
            (fine, &self.counts, bins, fine_open),
        ];
        for (precision, counts, bins, open) in binnings {
            let bits = stream_bits(&counts[..bins.next_multiple_of(LANES)], total, may_be_sparse)
                + open as Bits * scale;
            if bits < best.1 {
                best = (Form::Bins { precision }, bits);
            }
        }
        best
    }
}

/// The best number of low bits for numbers with these counts of each bit length, and their cost.
fn best_golomb(by_len: &[u32]) -> (u32, u32) {
    // A number that is `d` bits longer than the low bits takes about `2d` bits besides them.
    let total: u32 = by_len.iter().sum();
    let (mut longer, mut excess) = (0, 0);
    let mut best = (0, u32::MAX);
    for (low_bits, &count) in by_len.iter().enumerate().rev() {
        excess += longer;
        let next_len = by_len.get(low_bits + 1).copied().unwrap_or(0);
        let bits = total * (low_bits as u32 + 1) + 2 * excess - (longer - next_len);
        if bits < best.1 {
            best = (low_bits as u32, bits);
        }
        longer += count;
    }
    best
}

/// What a Huffman stream of `total` symbols costs, of which a sample has these counts.
#[inline(always)]
fn stream_bits(counts: &[u32], total: usize, may_be_sparse: bool) -> Bits {
    let (sampled, distinct) = (counts.iter().sum(), counts.iter().filter(|&&it| it > 0).count());
    let mut lanes = [0.0; LANES];
    for counts in counts.as_chunks::<LANES>().0 {
        lanes.iter_mut().zip(counts).for_each(|(lane, &count)| *lane += times_log2(count));
    }
    // A sample looks more orderly than its source, by about this much (Miller and Madow).
    let unseen = 0.72 * (distinct - 1) as Bits * (1.0 - sampled as Bits / total as Bits).max(0.0);
    let entropy = times_log2(sampled) - lanes.iter().sum::<Bits>() + unseen;
    let least = if may_be_sparse || distinct == 1 { 0.0 } else { 1.0 };
    (entropy / sampled as Bits).max(least) * total as Bits
        + STREAM_BITS
        + TABLE_BITS_PER_SYMBOL * distinct as Bits
}
