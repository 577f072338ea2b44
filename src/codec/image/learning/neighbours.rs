//! The samples and errors near the one being coded.

/// How far the neighbourhood reaches to the left, to the right and up.
const REACH: usize = 3;
const SPAN: usize = 2 * REACH + 1;
const LINES: usize = REACH + 1;

/// How many of a filter's inputs come from the sample's own channel.
pub const OWN_INPUTS: usize = 16;

/// One channel's last rows, the current one first, each with a margin on both sides.
pub struct Plane<'a> {
    values: [&'a mut [i16]; LINES],
    errors: [&'a mut [i16]; LINES],
}

impl<'a> Plane<'a> {
    /// The memory that [`Self::new`] needs.
    pub fn len(width: usize) -> usize {
        2 * LINES * (width + 2 * REACH)
    }

    pub fn new(memory: &'a mut [i16]) -> Self {
        memory.fill(0);
        let line_len = memory.len() / (2 * LINES);
        let mut lines = memory.chunks_exact_mut(line_len);
        let mut take = || [(); LINES].map(|()| lines.next().expect("enough lines"));
        Self { values: take(), errors: take() }
    }

    /// Moves down a row. The margins repeat the nearest value that is known in time.
    pub fn start_row(&mut self) {
        self.values.rotate_right(1);
        self.errors.rotate_right(1);
        let [current, above, ..] = &mut self.values;
        let end = above.len() - REACH;
        let last = above[end - 1];
        above[end..].fill(last);
        current[..REACH].fill(above[REACH]);
    }

    #[inline(always)]
    pub fn around(&self, x: usize) -> Neighbours {
        let window = |line: &[i16]| *line[x..].first_chunk().expect("lines have margins");
        Neighbours {
            values: std::array::from_fn(|up| window(self.values[up])),
            errors: std::array::from_fn(|up| window(self.errors[up])),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, x: usize, value: i32, error: i32) {
        self.values[0][REACH + x] = value as i16;
        self.errors[0][REACH + x] = error as i16;
    }
}

/// A place relative to the current sample: columns to the right, and rows up.
#[derive(Clone, Copy)]
pub struct Place(isize, usize);

pub const W: Place = Place(-1, 0);
pub const N: Place = Place(0, 1);
pub const NW: Place = Place(-1, 1);
pub const NE: Place = Place(1, 1);
const WW: Place = Place(-2, 0);
const NN: Place = Place(0, 2);
const NEE: Place = Place(2, 1);
const NWW: Place = Place(-2, 1);
const NNE: Place = Place(1, 2);
const NNW: Place = Place(-1, 2);
const NNEE: Place = Place(2, 2);
const NNWW: Place = Place(-2, 2);
const WWW: Place = Place(-3, 0);
const NNN: Place = Place(0, 3);
const NEEE: Place = Place(3, 1);

/// Which way the picture runs here.
#[derive(Clone, Copy)]
pub enum Edge {
    Unclear,
    Vertical,
    Horizontal,
}

pub struct Neighbours {
    values: [[i16; SPAN]; LINES],
    errors: [[i16; SPAN]; LINES],
}

impl Neighbours {
    #[inline(always)]
    pub fn at(&self, Place(right, up): Place) -> i32 {
        self.values[up][REACH.wrapping_add_signed(right)].into()
    }

    /// Twice the mean of the two nearest values.
    #[inline(always)]
    pub fn base(&self) -> i32 {
        self.at(W) + self.at(N)
    }

    #[inline(always)]
    pub fn median(&self) -> i32 {
        let (left, above) = (self.at(W), self.at(N));
        (self.base() - self.at(NW)).max(left.min(above)).min(left.max(above))
    }

    /// How far the median and the neighbours lie from that mean, in halves, nearest first.
    #[inline(always)]
    pub fn inputs(&self) -> [i32; OWN_INPUTS] {
        const PLACES: [Place; OWN_INPUTS - 1] =
            [W, N, NW, NE, WW, NN, NEE, NWW, NNE, NNW, NNEE, NNWW, WWW, NNN, NEEE];
        let mut inputs = [self.median(); OWN_INPUTS];
        for (input, place) in inputs[1..].iter_mut().zip(PLACES) {
            *input = self.at(place);
        }
        inputs.iter_mut().for_each(|input| *input = 2 * *input - self.base());
        inputs
    }

    #[inline(always)]
    pub fn edge(&self) -> Edge {
        let change = |from, to| (self.at(from) - self.at(to)).abs();
        let across = change(N, NW) + change(N, NE) + change(W, WW);
        let down = change(W, NW) + change(N, NN) + change(NE, NNE);
        match (across > 2 * down + 4, down > 2 * across + 4) {
            (true, _) => Edge::Vertical,
            (_, true) => Edge::Horizontal,
            _ => Edge::Unclear,
        }
    }

    /// The sum of the errors made nearby; the nearer, the more one counts.
    #[inline(always)]
    pub fn errors(&self) -> i32 {
        let sum = |places: &[Place]| -> i32 {
            let error =
                |&Place(right, up): &Place| self.errors[up][REACH.wrapping_add_signed(right)];
            places.iter().map(error).map(i32::from).sum()
        };
        2 * sum(&[W, N])
            + sum(&[NW, NE, WW, NN])
            + sum(&[NEE, NWW, NNE, NNW, NNEE, WWW, NNN, NEEE]) / 2
    }
}
