//! `format/bwt.md`, section 4.

use super::super::Result;
use super::super::arithmetic::RangeDecoder;

pub type Lanes = [i16; 16];

/// A table of up to three indexes, which grows to the ones that are used.
#[derive(Default)]
pub struct Table(Vec<Vec<Vec<Lanes>>>);

impl Table {
    pub fn entry(&mut self, [i, j, k]: [usize; 3], start: Lanes) -> &mut Lanes {
        fn grown<T: Clone>(list: &mut Vec<T>, index: usize, start: T) -> &mut T {
            if list.len() <= index {
                list.resize(index + 1, start);
            }
            &mut list[index]
        }
        grown(grown(grown(&mut self.0, i, Vec::new()), j, Vec::new()), k, start)
    }
}

pub enum MixerInput<'a> {
    Bias { b: &'a mut Lanes, rate: i32 },
    Guess { g: Lanes, w: &'a mut Lanes },
    Average { a: &'a mut Lanes, rate: i32, w: &'a mut Lanes },
}

use MixerInput::{Average, Bias, Guess};

/// `a` ⊗ `b`.
fn times(a: impl Into<i32>, b: impl Into<i32>) -> i32 {
    (a.into() * b.into() + 16_384) >> 15
}

/// `a` ⊕= `b`.
fn add(a: &mut i16, b: i32) {
    *a = (i32::from(*a) + b).clamp(-32_768, 32_767) as i16;
}

fn fourth(x: i32) -> i32 {
    times(times(x, x), times(x, x))
}

/// `S`.
fn stretched(a: i16) -> i32 {
    times(a, times(fourth(a.into()), 13_107) + 19_660)
}

pub struct Mixer<'a> {
    pub inputs: Vec<MixerInput<'a>>,
    pub gain: i32,
}

impl Mixer<'_> {
    pub fn decode(&mut self, lane: usize, decoder: &mut RangeDecoder) -> Result<usize> {
        let chance = self.chance(lane);
        let bit = decoder.bit(chance as u64)?;
        self.learn(lane, chance, bit);
        Ok(bit)
    }

    /// Steps 1 and 2.
    pub fn chance(&self, lane: usize) -> i32 {
        let mut sum = 0;
        for input in &self.inputs {
            match input {
                Bias { b, .. } => add(&mut sum, b[lane].into()),
                Guess { g, w } => add(&mut sum, times(g[lane], w[lane])),
                Average { a, w, .. } => add(&mut sum, times(stretched(a[lane]), w[lane])),
            }
        }
        let tail = fourth(32_768 - i32::from(sum | 1).abs()).max(16);
        if sum < 0 { tail } else { 65_535 - tail }
    }

    /// Step 3.
    pub fn learn(&mut self, lane: usize, chance: i32, bit: usize) {
        let goal = if bit == 1 { 16_383 } else { -16_384 };
        let error = times(goal - ((chance - 32_768) >> 1), self.gain);
        for input in &mut self.inputs {
            match input {
                Bias { b, rate } => add(&mut b[lane], times(error, *rate)),
                Guess { g, w } => add(&mut w[lane], times(times(error, 50), g[lane])),
                Average { a, rate, w } => {
                    let old = a[lane];
                    add(&mut w[lane], times(times(error, 1500), stretched(old)));
                    add(&mut a[lane], times(goal - i32::from(old >> 1), *rate));
                }
            }
        }
    }
}

/// The guess of `byte` in each lane of a nibble's `tree`.
pub fn guess(byte: usize, tree: usize) -> Lanes {
    let mut lanes = [0; 16];
    let nibble = match tree {
        16 => byte >> 4,
        high if high == byte >> 4 => byte & 15,
        _ => return lanes,
    };
    let mut node = 1;
    for place in (0..4).rev() {
        let bit = nibble >> place & 1;
        lanes[node] = if bit == 1 { 32_767 } else { -32_767 };
        node = 2 * node + bit;
    }
    lanes
}
