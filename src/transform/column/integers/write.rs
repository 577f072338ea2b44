//! Chooses a sequence's steps and leaf, and writes them.

use super::estimate::{Choice, Sample, bounds};
use super::form::{FRAME_LEN, Form, MAX_DEPTH, finest_precision, write_wide, zigzag};
use super::leaves::{write_golomb, write_packed};
use super::repeats::may_repeat;
use super::step::Step;
use crate::bits::{bit_len, varint};
use crate::buffer::Buffer;
use crate::simd::{SimdLevel, with_simd};
use crate::transform::column::context::{Effort, Writer};

const MAX_DELTAS: usize = 2;
/// Differences, patches for outliers, a centre, and patches for what is not zero.
const STEPS_A_ROUND: usize = MAX_DELTAS + 3;
/// Shorter sequences cannot repay the tables of several streams, or the time for a trial.
const LONG: usize = 192;

impl Writer<'_> {
    /// Appends the sequence `values`, which it overwrites. Its length is not stored.
    pub fn integers(&mut self, values: &mut [u64], output: &mut Buffer) {
        self.nested(values, 0, output);
    }

    /// Appends the sequence that `values` gives.
    #[inline(always)]
    pub fn integers_from(
        &mut self,
        values: impl ExactSizeIterator<Item = u64>,
        output: &mut Buffer,
    ) {
        let mut buffer = self.scratch.integers.take(values.len());
        buffer.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
        self.integers(&mut buffer, output);
        self.scratch.integers.give(buffer);
    }

    /// Like [`Self::integers`], for numbers that may be samples of a signal.
    pub fn samples(&mut self, values: &mut [u64], output: &mut Buffer) {
        const STRETCHES: usize = 4;
        let fits = |values: &[u64]| values.iter().fold(0, |all, &it| all | zigzag(it)) >> 32 == 0;
        if values.len() < 2 * FRAME_LEN || !with_simd!(self.coder.simd(), _ => fits(values)) {
            return self.integers(values, output);
        }
        let start = output.len();
        let len = (values.len() / STRETCHES).min(FRAME_LEN);
        let stretches = values
            .chunks_exact(values.len() / STRETCHES)
            .flat_map(|it| &it[(it.len() - len) / 2..][..len]);
        let mut sample: Vec<u64> = stretches.copied().collect();
        self.signal(&sample, output);
        let is_signal =
            !self.try_instead(start, output, |it, output| it.integers(&mut sample, output));
        output.truncate(start);
        if is_signal { self.signal(values, output) } else { self.integers(values, output) }
    }

    /// Appends numbers that are known to lie just above zero.
    pub(super) fn plain(&mut self, values: &mut [u64], depth: usize, output: &mut Buffer) {
        if values.is_empty() {
            return;
        }
        let others =
            with_simd!(self.coder.simd(), _ => values.iter().filter(|&&it| it != 0).count());
        // From here on, the bit that Huffman codes give a zero is far more than it is worth.
        if values.len() < 16 || others == 0 || 5 * others > 2 * values.len() {
            return self.leaf(values, output);
        }
        let start = output.len();
        output.push(Form::Patch.to_byte());
        write_constant(0, output);
        let patches = self.find_patches(values, others, |value| value != 0);
        self.write_patches(patches, depth + 1, output);
        if self.effort == Effort::Trial && depth < STEPS_A_ROUND && others >= LONG {
            self.try_instead(start, output, |it, output| it.leaf(values, output));
        }
    }

    pub(super) fn nested(&mut self, values: &mut [u64], depth: usize, output: &mut Buffer) {
        let Some(&first) = values.first() else { return };
        if values.iter().all(|&value| value == first) {
            return write_constant(first, output);
        }
        if depth + STEPS_A_ROUND > MAX_DEPTH {
            return self.leaf(values, output);
        }
        let sample = Sample::of(values.len(), |at| values[at]);
        // Context models find orders that an estimate cannot see, and that differences would blur.
        let plain = (self.effort == Effort::Trial && depth == 0).then(|| sample.clone().choice(0));
        let choice = sample.choice(MAX_DELTAS);
        match plain.filter(|plain| choice.deltas > 0 && plain.bits < 2.0 * choice.bits) {
            None => self.steps(values, choice, depth, output),
            Some(plain) => {
                let (start, mut copy) = (output.len(), self.scratch.integers.take(values.len()));
                copy.copy_from_slice(values);
                self.steps(values, choice, depth, output);
                self.try_instead(start, output, |it, output| it.steps(&mut copy, plain, 0, output));
                self.scratch.integers.give(copy);
            }
        }
    }

    fn steps(&mut self, mut values: &mut [u64], choice: Choice, depth: usize, output: &mut Buffer) {
        let simd = self.coder.simd();
        for _ in 0..choice.deltas {
            let mut before = values[0];
            output.push(Form::Delta.to_byte());
            write_wide(before, output);
            values = &mut values[1..];
            with_simd!(simd, _ => for value in values.iter_mut() {
                (*value, before) = (value.wrapping_sub(before), *value);
            });
        }
        let depth = depth + STEPS_A_ROUND - 1;
        let found = Spread::of(values, simd);
        let Some(count) = count_outliers(values, choice, found, simd) else {
            return self.centred(values, choice, found, depth, output);
        };
        output.push(Form::Patch.to_byte());
        let patches = self.find_patches(values, count, |value| choice.is_outlier(value));
        let usual = choice.middle.unwrap_or(choice.least);
        values
            .iter_mut()
            .filter(|value| choice.is_outlier(**value))
            .for_each(|value| *value = usual);
        self.centred(values, choice, Spread::of(values, simd), depth, output);
        self.write_patches(patches, depth, output);
    }

    /// Brings the numbers near zero, and writes them.
    fn centred(
        &mut self,
        values: &mut [u64],
        choice: Choice,
        found: Spread,
        depth: usize,
        output: &mut Buffer,
    ) {
        let Spread { least, range, step } = found;
        if range == 0 {
            return write_constant(least, output);
        }
        // A low number that the sample missed must not make all the others large.
        let is_far_below = choice.least.wrapping_sub(least) > choice.range / 4;
        let middle = choice.middle.or(is_far_below.then_some(choice.least));
        if let Some(base) = middle.or((least != 0 || step.size != 1).then_some(least)) {
            output.push(if middle.is_some() { Form::Fold } else { Form::Offset }.to_byte());
            write_wide(base, output);
            write_wide(step.size, output);
            with_simd!(self.coder.simd(), _ => for value in values.iter_mut() {
                let distance = value.wrapping_sub(base);
                *value = match middle {
                    Some(_) => zigzag(step.divide_signed(distance)),
                    None => step.divide(distance),
                };
            });
        }
        self.plain(values, depth, output);
    }

    /// The gaps before the `count` numbers that are `marked`, and then those numbers, in
    /// a buffer of the pool.
    #[inline(always)]
    fn find_patches(
        &mut self,
        values: &[u64],
        count: usize,
        marked: impl Fn(u64) -> bool,
    ) -> Buffer<u64> {
        let mut buffer = self.scratch.integers.take(2 * count);
        let (gaps, others) = buffer.split_at_mut(count);
        let (mut found, mut next) = (0, 0);
        with_simd!(self.coder.simd(), _ => for (group, start) in values.chunks(64).zip((0..).step_by(64)) {
            let mut marks = group.iter().enumerate().fold(0, |marks, (at, &it)| marks | u64::from(marked(it)) << at);
            while marks != 0 {
                let at = start + marks.trailing_zeros() as usize;
                (gaps[found], others[found]) = ((at - next) as u64, values[at]);
                (found, next, marks) = (found + 1, at + 1, marks & (marks - 1));
            }
        });
        buffer
    }

    fn write_patches(&mut self, mut patches: Buffer<u64>, depth: usize, output: &mut Buffer) {
        let count = patches.len() / 2;
        output.extend_from_slice(&varint(count));
        patches.chunks_exact_mut(count).for_each(|half| self.nested(half, depth, output));
        self.scratch.integers.give(patches);
    }

    fn leaf(&mut self, values: &[u64], output: &mut Buffer) {
        let simd = self.coder.simd();
        let width = bit_len(with_simd!(simd, _ => values.iter().fold(0, |all, &it| all | it)));
        let sample = Sample::of(values.len(), |at| values[at]);
        let (mut form, bits) = sample.best_leaf(width);
        let (start, is_trial) = (output.len(), self.effort == Effort::Trial);
        let planes = Form::Planes { count: width.div_ceil(8) };
        let mut tries_planes = false;
        if values.len() >= LONG || (is_trial && values.len() >= LONG / 4) {
            if width > 8 && sample.planes_bits(width.div_ceil(8)) < bits * 0.99 {
                form = planes;
            } else if form != (Form::Bins { precision: finest_precision(8) }) {
                // Only whole bytes show the codecs which stretches repeat.
                let low_bytes = self.plane(values, 0);
                let coded_len = (bits as usize / 8).min(values.len());
                tries_planes = (is_trial && width <= 16) || may_repeat(&low_bytes, coded_len);
                self.scratch.bytes.give(low_bytes);
            }
        }
        self.write_leaf(form, values, width, output);
        if tries_planes {
            self.try_instead(start, output, |it, out| it.write_leaf(planes, values, width, out));
        }
    }

    fn write_leaf(&mut self, form: Form, values: &[u64], width: u32, output: &mut Buffer) {
        output.push(form.to_byte());
        match form {
            Form::Golomb { low_bits } => write_golomb(values, width, low_bits, output),
            Form::Bins { precision } => self.write_bins(values, width, precision, output),
            Form::Planes { count } => self.write_planes(values, count, output),
            _ => write_packed(values, width, output),
        }
    }
}

/// How all numbers of a sequence lie.
#[derive(Clone, Copy)]
struct Spread {
    least: u64,
    range: u64,
    step: Step,
}

impl Spread {
    fn of(values: &[u64], simd: SimdLevel) -> Self {
        let (least, range) = with_simd!(simd, _ => bounds(values));
        Self { least, range, step: Step::common_to(values, least) }
    }
}

impl Choice {
    /// Whether `value` lies far outside the sample's range, or between its steps.
    #[inline(always)]
    fn is_outlier(&self, value: u64) -> bool {
        let distance = (value.wrapping_sub(self.least) as i64).unsigned_abs();
        distance / 8 > self.range.max(self.step.size << 4) || !self.step.divides(distance)
    }
}

/// How many outliers there are, if they are few and would make all other numbers dearer.
fn count_outliers(values: &[u64], choice: Choice, found: Spread, simd: SimdLevel) -> Option<usize> {
    let width = bit_len(found.step.divide(found.range));
    let coarsens = width > 12 && width > bit_len(choice.step.divide(choice.range)) + 6;
    if choice.range == 0 || !(coarsens || found.step.size < choice.step.size) {
        return None;
    }
    let count = with_simd!(simd, _ => values.iter().filter(|&&it| choice.is_outlier(it)).count());
    (1..=values.len() / 128).contains(&count).then_some(count)
}

fn write_constant(value: u64, output: &mut Buffer) {
    if value == 0 {
        return output.push(Form::Packed { width: 0 }.to_byte());
    }
    output.push(Form::Constant.to_byte());
    write_wide(value, output);
}
