//! `format/bwt.md`, sections 3 and 5.

use super::super::arithmetic::{self, CountingBit, RangeDecoder};
use super::super::{Invalid, Result, require};
use super::mixing::{Lanes, Mixer, MixerInput, Table, guess};

/// The numbers of section 3.
struct State {
    is_full: bool,
    gain: i32,
    hint: usize,
    last: usize,
    second: usize,
    age: usize,
    usual: usize,
    variety: usize,
    seen: [usize; 256],
    mean_age: [usize; 256],
    mean_class: [usize; 256],
    classes: [usize; 256],
}

struct Runs {
    decoder: RangeDecoder,
    state: State,
    nibble_lines: [Line; 7],
    length_lines: [Line; 6],
    class_tree: [CountingBit; 16],
    place: [[CountingBit; 8]; 31],
}

/// Section 3: the column `L`.
pub fn column(stream: &[u8], is_full: bool, n: usize) -> Result<Vec<u8>> {
    let (mut runs, mut column) = (Runs::new(RangeDecoder::new(stream)?, is_full), Vec::new());
    for r in 1.. {
        runs.state.gain = 6553 + 262_140 / (10 + (r as i32 - 1) / 256);
        runs.state.hint = (runs.state.mean_class[runs.state.second] / 64).min(15);
        let high = runs.nibble(16)?;
        if r > 1 {
            let end = column.len() + runs.length()?;
            require(end <= n, Invalid::Length)?;
            column.resize(end, runs.state.last as u8);
            if end == n {
                break;
            }
        }
        let low = runs.nibble(high)?;
        runs.state.note_byte(16 * high + low, r);
    }
    runs.decoder.finish()?;
    Ok(column)
}

fn blend(x: usize, m: &mut usize) {
    *m = (7 * *m + 256 * x) / 8;
}

impl State {
    /// Step 6.
    fn note_byte(&mut self, b: usize, r: usize) {
        (self.second, self.last) = (self.last, b);
        let since = (r - self.seen[b]).clamp(2, 66) - 2;
        self.age = (usize::BITS - since.leading_zeros()) as usize;
        self.usual = self.mean_age[b] / 128;
        self.seen[b] = r;
        blend(self.age, &mut self.mean_age[b]);
        blend(self.age, &mut self.variety);
    }

    /// Section 5, the first table.
    fn nibble_mixer<'a>(&self, lines: &'a mut [Line; 7], tree: usize) -> Mixer<'a> {
        let &Self { last, second, age, hint, .. } = self;
        let (half, variety) = (usize::from(tree != 16), self.variety / 128);
        let mut start = [-1500; 16];
        if half == 1 {
            start[8..].fill(-32_767);
        }
        let (always, full) = (true, self.is_full);
        let [a, b, c, d, e, f, g] = lines;
        self.mixer([
            always.then(|| a.bias([last, tree, 0], 500)),
            full.then(|| b.bias([second, tree, 0], 500)),
            always.then(|| c.guess(guess(last, tree), [half, variety, age], start)),
            full.then(|| d.guess(guess(second, tree), [half, hint, age], [2000; 16])),
            always.then(|| e.average([tree, 0, 0], 18_000, [tree, 0, 0], 7000)),
            always.then(|| f.average([last, tree, 0], 10_000, [half, variety, 0], 5000)),
            full.then(|| g.average([tree, 0, 0], 2000, [tree, 0, 0], 7000)),
        ])
    }

    /// Section 5, the second table.
    fn length_mixer<'a>(&self, lines: &'a mut [Line; 6]) -> Mixer<'a> {
        let &Self { last, age, usual, .. } = self;
        let (always, full) = (true, self.is_full);
        let [a, b, c, d, e, f] = lines;
        self.mixer([
            always.then(|| a.bias([age, self.mean_class[last] / 64, 0], 250)),
            always.then(|| b.bias([age, usual, 0], 250)),
            full.then(|| c.bias([age, self.classes[last], 0], 250)),
            always.then(|| d.average([0, 0, 0], 9000, [age, 0, 0], 5000)),
            always.then(|| e.average([last, 0, 0], 8000, [age, 0, 0], 5000)),
            full.then(|| f.average([last, 0, 0], 800, [age, 0, 0], 5000)),
        ])
    }

    fn mixer<'a, const N: usize>(&self, inputs: [Option<MixerInput<'a>>; N]) -> Mixer<'a> {
        Mixer { inputs: inputs.into_iter().flatten().collect(), gain: self.gain }
    }
}

impl Runs {
    fn new(decoder: RangeDecoder, is_full: bool) -> Self {
        let state = State {
            is_full,
            gain: 0,
            hint: 0,
            last: 0,
            second: 0,
            age: 0,
            usual: 0,
            variety: 0,
            seen: [0; 256],
            mean_age: [0; 256],
            mean_class: [0; 256],
            classes: [0; 256],
        };
        Self {
            decoder,
            state,
            nibble_lines: Default::default(),
            length_lines: Default::default(),
            class_tree: [CountingBit::new(256); 16],
            place: [[CountingBit::new(256); 8]; 31],
        }
    }

    fn nibble(&mut self, tree: usize) -> Result<usize> {
        let mut mixer = self.state.nibble_mixer(&mut self.nibble_lines, tree);
        arithmetic::tree(4, |node| mixer.decode(node, &mut self.decoder))
    }

    fn length(&mut self) -> Result<usize> {
        let Self { decoder, state, .. } = self;
        let mut mixer = state.length_mixer(&mut self.length_lines);
        let mut class = 0;
        while class < 15 && mixer.decode(class, decoder)? == 0 {
            class += 1;
        }
        blend(class, &mut state.mean_class[state.last]);
        state.classes[state.last] = (8 * state.classes[state.last] + class.min(7)) % 64;
        if class == 15 {
            mixer.learn(15, mixer.chance(15), 1);
            class += arithmetic::tree(4, |node| self.class_tree[node].decode(decoder))?;
        }
        if class == 0 {
            return Ok(1);
        }
        let mut x = 1;
        for _ in 1..class {
            x = 2 * x + self.place[class][if x < 8 { x } else { 0 }].decode(decoder)?;
        }
        Ok(x + 1)
    }
}

/// The tables of one line of section 5. Indexes that a line does not have are 0.
#[derive(Default)]
struct Line {
    values: Table,
    weights: Table,
}

type Index = [usize; 3];

impl Line {
    fn bias(&mut self, index: Index, rate: i32) -> MixerInput<'_> {
        MixerInput::Bias { b: self.values.entry(index, [0; 16]), rate }
    }

    fn guess(&mut self, g: Lanes, weight: Index, start: Lanes) -> MixerInput<'_> {
        MixerInput::Guess { g, w: self.weights.entry(weight, start) }
    }

    fn average(&mut self, index: Index, rate: i32, weight: Index, start: i16) -> MixerInput<'_> {
        let (a, w) = (self.values.entry(index, [0; 16]), self.weights.entry(weight, [start; 16]));
        MixerInput::Average { a, rate, w }
    }
}
