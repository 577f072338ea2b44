//! `format/image.md`, section 4.

use super::super::Result;
use super::super::arithmetic::{CountingBit, RangeDecoder, tree};
use super::{Size, median};

/// A neighbour: its steps to the right, and its rows back.
type Place = (isize, isize);

const W: Place = (-1, 0);
const WW: Place = (-2, 0);
const WWW: Place = (-3, 0);
const NWW: Place = (-2, 1);
const NW: Place = (-1, 1);
const N: Place = (0, 1);
const NE: Place = (1, 1);
const NEE: Place = (2, 1);
const NEEE: Place = (3, 1);
const NNWW: Place = (-2, 2);
const NNW: Place = (-1, 2);
const NN: Place = (0, 2);
const NNE: Place = (1, 2);
const NNEE: Place = (2, 2);
const NNN: Place = (0, 3);

type Slots = [CountingBit; 16];

/// Section 4.1: what each channel has of its own.
struct Channel {
    width: isize,
    /// The current sample's column and row.
    at: (isize, isize),
    values: Vec<i64>,
    errors: Vec<i64>,
    filters: [[i32; 32]; 3],
    /// Not arrays, whose nested start values take the compiler minutes to optimise.
    m: Vec<Vec<Vec<Slots>>>,
    q: Vec<Vec<Vec<Vec<Slots>>>>,
    tree: [CountingBit; 256],
}

/// Section 4.1: what all channels share.
#[derive(Default)]
struct Shared {
    l1: [i64; 8],
    l2: [i64; 8],
    e1: i64,
    e2: i64,
}

struct Prediction {
    green: i64,
    base: i64,
    med: i64,
    x: Vec<i64>,
    filter: usize,
    p: i64,
    r: i64,
    side: i64,
}

pub fn pixels(stream: &[u8], size: Size) -> Result<Vec<u8>> {
    let mut decoder = RangeDecoder::new(stream)?;
    let mut channels: Vec<_> = (0..size.channels).map(|_| Channel::new(size.width)).collect();
    let (mut shared, mut pixels) = (Shared::default(), Vec::new());
    let has_green = size.channels >= 3;
    let order = if has_green { [1, 0, 2, 3] } else { [0, 1, 2, 3] };
    for _ in 0..size.width * size.rows {
        let mut pixel = [0; 4];
        for &index in &order[..size.channels] {
            let green = if has_green && matches!(index, 0 | 2) { pixel[1] } else { 0 };
            let channel = &mut channels[index];
            let prediction = channel.predict(&shared, green.into());
            pixel[index] = channel.decode(&shared, &prediction, &mut decoder)?;
            channel.learn(&mut shared, &prediction, pixel[index].into());
        }
        pixels.extend(&pixel[..size.channels]);
    }
    decoder.finish()?;
    Ok(pixels)
}

impl Channel {
    fn new(width: usize) -> Self {
        let model = CountingBit::new(128);
        Self {
            width: width as isize,
            at: (0, 0),
            values: Vec::new(),
            errors: Vec::new(),
            filters: [[0; 32]; 3],
            m: vec![vec![vec![[model; 16]; 5]; 4]; 20],
            q: vec![vec![vec![vec![[model; 16]; 5]; 5]; 5]; 10],
            tree: [model; 256],
        }
    }

    fn value(&self, (right, back): Place) -> i64 {
        let (x, y) = (self.at.0 + right, self.at.1 - back);
        let (x, y) = if x < 0 { (0, y - 1) } else { (x.min(self.width - 1), y) };
        if y < 0 { 0 } else { self.values[(y * self.width + x) as usize] }
    }

    fn error(&self, (right, back): Place) -> i64 {
        let (x, y) = (self.at.0 + right, self.at.1 - back);
        let is_inside = x >= 0 && x < self.width && y >= 0;
        if is_inside { self.errors[(y * self.width + x) as usize] } else { 0 }
    }

    /// Section 4.2.
    fn predict(&self, shared: &Shared, green: i64) -> Prediction {
        let v = |place| self.value(place);
        let base = v(W) + v(N);
        let med = median(v(W), v(N), base - v(NW));
        let mut x = vec![2 * med - base; 32];
        let places = [W, N, NW, NE, WW, NN, NEE, NWW, NNE, NNW, NNEE, NNWW, WWW, NNN, NEEE];
        x[1..16].copy_from_slice(&places.map(|place| 2 * v(place) - base));
        x[16..24].copy_from_slice(&shared.l1);
        x[24..].copy_from_slice(&shared.l2);

        let apart = |a, b| (v(a) - v(b)).abs();
        let across = apart(N, NW) + apart(N, NE) + apart(W, WW);
        let down = apart(W, NW) + apart(N, NN) + apart(NE, NNE);
        let filter = if across > 2 * down + 4 {
            1
        } else if down > 2 * across + 4 {
            2
        } else {
            0
        };

        let dot: i64 = (0..32).map(|i| i64::from(self.filters[filter][i] >> 4) * x[i]).sum();
        let p = (8 * base + 16 * green + i64::from(dot as i32 >> 9)).clamp(0, 4080);
        let r = (p + 8) >> 4;
        let side = if p < 16 * r { -1 } else { 1 };
        Prediction { green, base, med, x, filter, p, r, side }
    }

    /// Section 4.3, steps 1 and 2.
    fn level(&self, shared: &Shared, x: &[i64]) -> usize {
        let e = |places: &[Place]| places.iter().map(|&place| self.error(place)).sum::<i64>();
        let s = 32
            + 2 * e(&[W, N])
            + e(&[NW, NE, WW, NN])
            + e(&[NEE, NWW, NNE, NNW, NNEE, WWW, NNN, NEEE]) / 2
            + (shared.e1 + shared.e2) / 2
            + x[..16].iter().map(|x| x.abs()).sum::<i64>() / 4;
        let t = i64::from(s.ilog2());
        (2 * (t - 5) + (s >> (t - 1) & 1)).min(19) as usize
    }

    /// Section 4.3.
    fn decode(
        &mut self,
        shared: &Shared,
        &Prediction { green, med, ref x, r, side, .. }: &Prediction,
        decoder: &mut RangeDecoder,
    ) -> Result<u8> {
        let level = self.level(shared, x);
        let k = (level / 2).saturating_sub(2);
        let o = |v: i64| (2 + (side * (v + green - r)).clamp(-2, 2)) as usize;
        let [w, n, nw, ne] = [W, N, NW, NE].map(|place| self.value(place));
        let flat = [w, nw, ne].iter().filter(|&&v| v == n).count();
        let m = &mut self.m[level][flat][o(med)];
        let q = &mut self.q[level / 2][o(w)][o(n)][o(ne)];
        let slot = |j: usize| {
            let bit = decoder.bit((m[j].chance() + q[j].chance()) >> 1)?;
            m[j].learn(bit);
            q[j].learn(bit);
            Ok(bit)
        };
        let z = match from_slots(k, slot)? {
            Some(z) => z,
            None => tree(8, |node| self.tree[node].decode(decoder))?,
        };
        let z = z as i64 % 256;
        Ok(if z % 2 == 0 { r - side * z / 2 } else { r + side * (z + 1) / 2 } as u8)
    }

    /// Section 4.4.
    fn learn(&mut self, shared: &mut Shared, prediction: &Prediction, byte: i64) {
        let &Prediction { green, base, ref x, filter, p, .. } = prediction;
        let (value, d) = (byte - green, 16 * byte - p);
        let rate = 32 + 131_072 / (2048 + self.values.len() as i64);
        let step = d * rate * 8192 / (256 + x.iter().map(|x| x * x).sum::<i64>());
        for (w, x) in self.filters[filter].iter_mut().zip(x) {
            *w = (i64::from(*w) + ((step * x + 512) >> 10)) as i32;
        }
        let l1 = [2 * value - base, x[0], x[1], x[2], x[3], x[4], x[5], x[6]];
        *shared = Shared { l1, l2: shared.l1, e1: d.abs(), e2: shared.e1 };

        self.values.push(value);
        self.errors.push(d.abs());
        let (column, row) = self.at;
        self.at = if column + 1 < self.width { (column + 1, row) } else { (0, row + 1) };
    }
}

/// Section 4.3, step 5: `z`, unless slots 0 to 11 all give 0.
fn from_slots(k: usize, mut slot: impl FnMut(usize) -> Result<usize>) -> Result<Option<usize>> {
    for q in 0..12 {
        if slot(q)? == 1 {
            let mut z = q;
            for bits_after in (0..k).rev() {
                z = 2 * z + slot(12 + 2 * q.min(1) + bits_after.min(1))?;
            }
            return Ok(Some(z));
        }
    }
    Ok(None)
}
