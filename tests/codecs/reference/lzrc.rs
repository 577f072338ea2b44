//! `format/lzrc.md`.

use super::arithmetic::{CountingBit, RangeDecoder, tree};
use super::input::Input;
use super::{Invalid, Result, copy_earlier, require};

const PLAIN: u64 = 32_768;

/// What is known at the start of a step.
#[derive(Clone, Copy)]
struct Step {
    at: usize,
    last: usize,
    second: usize,
    expected: usize,
    history: usize,
}

/// Section 1.
pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let mut decoder = RangeDecoder::new(input.rest())?;
    let (mut choices, mut literals) = (Choices::new(), Literals::new());
    let (mut lengths, mut offsets) = ([(); 8].map(|()| Lengths::new()), Offsets::new());
    let (mut output, mut recent, mut history) = (Vec::<u8>::new(), [1, 2, 3, 4], 0);
    while output.len() < len {
        let at = output.len();
        let before = |places| at.checked_sub(places).map_or(0, |at| usize::from(output[at]));
        let [last, second, expected] = [1, 2, recent[0]].map(before);
        let step = Step { at, last, second, expected, history };

        let kind = if choices.decode(0, step, &mut decoder)? == 0 {
            output.push(literals.decode(step, &mut decoder)?);
            0
        } else {
            let (kind, length);
            if choices.decode(1, step, &mut decoder)? == 1 {
                (kind, length) = (1, lengths[at % 4].decode(&mut decoder)?);
                recent = [offsets.decode(length, &mut decoder)?, recent[0], recent[1], recent[2]];
            } else {
                let index = ones(3, |c| choices.decode(2 + c, step, &mut decoder))?;
                (kind, length) = (2 + index.min(1), lengths[4 + at % 4].decode(&mut decoder)?);
                recent[..=index].rotate_right(1);
            }
            require(length <= len - at, Invalid::Length)?;
            copy_earlier(&mut output, recent[0], length)?;
            kind
        };
        history = (4 * history + kind) % 64;
    }
    decoder.finish()?;
    Ok(output)
}

/// Decodes bits 0, 1 and so on until one is 0, but at most `limit`, and counts the ones.
fn ones(limit: usize, mut bit: impl FnMut(usize) -> Result<usize>) -> Result<usize> {
    let mut ones = 0;
    while ones < limit && bit(ones)? == 1 {
        ones += 1;
    }
    Ok(ones)
}

fn plain_bits(count: usize, decoder: &mut RangeDecoder) -> Result<usize> {
    (0..count).try_fold(0, |value, _| Ok(2 * value + decoder.bit(PLAIN)?))
}

/// The models of several trees, each of at most `bits` bits.
struct Trees(Vec<Vec<CountingBit>>);

impl Trees {
    fn new(count: usize, bits: usize) -> Self {
        Self(vec![vec![CountingBit::new(128); 1 << bits]; count])
    }

    fn decode(&mut self, which: usize, bits: usize, decoder: &mut RangeDecoder) -> Result<usize> {
        tree(bits, |node| self.0[which][node].decode(decoder))
    }
}

/// Section 2.
#[derive(Clone, Copy)]
struct Weight {
    w: i32,
    n: i32,
}

const NEW: Weight = Weight { w: 0, n: 0 };

fn predict(weights: &[&mut Weight]) -> i32 {
    let x = (weights.iter().map(|weight| weight.w).sum::<i32>() >> 9).clamp(-2047, 2047);
    let a = x.abs();
    let tail = (1 << 23) / (128 + ((128 + a % 128) << (a / 128)));
    if x < 0 { tail } else { 65_536 - tail }
}

/// Returns the `error`.
fn learn(weights: &mut [&mut Weight], prediction: i32, bit: usize) -> i32 {
    let error = 65_536 * bit as i32 - prediction;
    for Weight { w, n } in weights {
        let rate = 120 + 30_000 / (20 + *n);
        *w = (*w + ((error * rate + 2048) >> 12)) << 8 >> 8;
        *n = (*n + 1).min(255);
    }
    error
}

/// Section 3.
struct Choices {
    by_history: [[[Weight; 4]; 64]; 5],
    by_last: [[[Weight; 4]; 256]; 5],
}

impl Choices {
    fn new() -> Self {
        Self { by_history: [[[NEW; 4]; 64]; 5], by_last: [[[NEW; 4]; 256]; 5] }
    }

    fn decode(&mut self, c: usize, step: Step, decoder: &mut RangeDecoder) -> Result<usize> {
        let mut weights = [
            &mut self.by_history[c][step.history][step.at % 4],
            &mut self.by_last[c][step.last][step.history % 4],
        ];
        let prediction = predict(&weights);
        let bit = decoder.bit(prediction as u64)?;
        learn(&mut weights, prediction, bit);
        Ok(bit)
    }
}

/// Section 4.
struct Literals {
    noise: i32,
    /// The first five tables, each by its context and then by `node`.
    by_node: [Vec<[Weight; 256]>; 5],
    by_agreement: [[[Weight; 16]; 3]; 8],
}

impl Literals {
    fn new() -> Self {
        let by_node = [4, 256, 256, 256, 1024].map(|contexts| vec![[NEW; 256]; contexts]);
        Self { noise: 0, by_node, by_agreement: [[[NEW; 16]; 3]; 8] }
    }

    fn decode(&mut self, step: Step, decoder: &mut RangeDecoder) -> Result<u8> {
        let Step { at, last, second, expected, history } = step;
        let pair = ((256 * last + second) as u32).wrapping_mul(2_654_435_761) as usize >> 22;
        let is_flat = self.noise > 0;
        self.noise -= self.noise >> 7;
        let mut node = 1;
        for s in (0..8).rev() {
            let e = (256 + expected) >> s;
            let agreement = if e / 2 == node { 1 + e % 2 } else { 0 };
            let [by_at, by_last, by_second, by_expected, by_pair] = &mut self.by_node;
            let mut weights = [
                &mut by_at[at % 4][node],
                &mut by_last[last][node],
                &mut by_second[second][node],
                &mut by_expected[expected][node],
                &mut by_pair[pair][node],
                &mut self.by_agreement[s][agreement][history % 16],
            ];
            let prediction = predict(&weights);
            let bit = decoder.bit(if is_flat { PLAIN } else { prediction as u64 })?;
            let error = learn(&mut weights, prediction, bit);
            self.noise += (error >> 8).pow(2) - 16_384;
            node = 2 * node + bit;
        }
        Ok((node - 256) as u8)
    }
}

/// Section 5: one set of models.
struct Lengths {
    classes: [CountingBit; 23],
    places: Trees,
}

impl Lengths {
    fn new() -> Self {
        Self { classes: [CountingBit::new(128); 23], places: Trees::new(10, 9) }
    }

    fn decode(&mut self, decoder: &mut RangeDecoder) -> Result<usize> {
        let class = ones(23, |number| self.classes[number].decode(decoder))?;
        let place = match class {
            ..10 => self.places.decode(class, class, decoder)?,
            _ => plain_bits(class, decoder)?,
        };
        Ok((1 << class) + place + 1)
    }
}

/// Section 6.
struct Offsets {
    slots: Trees,
    highs: Trees,
    lows: Trees,
}

impl Offsets {
    fn new() -> Self {
        Self { slots: Trees::new(5, 6), highs: Trees::new(64, 3), lows: Trees::new(13, 4) }
    }

    fn decode(&mut self, length: usize, decoder: &mut RangeDecoder) -> Result<usize> {
        let which = match length {
            ..=4 => length - 2,
            5..=8 => 3,
            _ => 4,
        };
        let slot = self.slots.decode(which, 6, decoder)?;
        let (mut x, bits) = if slot <= 1 { (slot, 0) } else { (2 + slot % 2, slot / 2 - 1) };
        let low = bits.min(4);
        let high = (bits - low).min(3);
        let middle = bits - low - high;
        x = (x << high) + self.highs.decode(slot, high, decoder)?;
        x = (x << middle) + plain_bits(middle, decoder)?;
        x = (x << low) + self.lows.decode(slot.min(12), low, decoder)?;
        Ok(x + 1)
    }
}
