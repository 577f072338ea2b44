//! The samples and errors near the one being coded.
//!
//! It is fast because all that depends only on the rows above is summed up once a row, in vector
//! loops, and because the last few samples of the current row never go through memory.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, i16x16, u8x16};

/// How far the neighbourhood reaches to the left, to the right and up.
const REACH: usize = 3;
/// A line's margins leave room to load a whole vector that starts `REACH` to the left.
const WINDOW: usize = 8;
const LINES: usize = REACH + 1;

/// One channel's last rows, the current one first.
pub struct Plane<'a> {
    values: [&'a mut [i16]; LINES],
    errors: [&'a mut [i16]; LINES],
    above: &'a mut [Above],
    /// The values and errors to the left, nearest first.
    left: [i32; REACH],
    left_errors: [i32; REACH],
}

/// For one column: the rows above's share in the near errors, the far errors, and the changes
/// across and down.
type Above = [i16; 4];

impl<'a> Plane<'a> {
    /// The memory that [`Self::new`] needs.
    pub fn len(width: usize) -> usize {
        2 * LINES * (width + WINDOW) + 4 * width
    }

    pub fn new(memory: &'a mut [i16], width: usize) -> Self {
        memory.fill(0);
        let (above, lines) = memory.split_at_mut(4 * width);
        let mut lines = lines.chunks_exact_mut(width + WINDOW);
        let mut take = || [(); LINES].map(|()| lines.next().expect("enough lines"));
        let (values, errors, above) = (take(), take(), above.as_chunks_mut().0);
        Self { values, errors, above, left: [0; _], left_errors: [0; _] }
    }

    /// Moves down a row. The margins repeat the nearest value that is known in time.
    #[inline(always)]
    pub fn start_row(&mut self) {
        self.values.rotate_right(1);
        self.errors.rotate_right(1);
        let width = self.above.len();
        let [current, previous, ..] = &mut self.values;
        let (first, last) = (previous[REACH], previous[REACH + width - 1]);
        previous[REACH + width..].fill(last);
        current[..REACH].fill(first);
        (self.left, self.left_errors) = ([first.into(); _], [0; _]);

        let [_, v1, v2, _] = self.values.each_ref().map(|line| &line[..width + WINDOW]);
        let [_, e1, e2, e3] = self.errors.each_ref().map(|line| &line[..width + WINDOW]);
        for (x, above) in (REACH..REACH + width).zip(self.above.iter_mut()) {
            *above = [
                2 * e1[x] + e1[x - 1] + e1[x + 1] + e2[x],
                e1[x - 2] + e1[x + 2] + e1[x + 3] + e2[x - 1] + e2[x + 1] + e2[x + 2] + e3[x],
                (v1[x] - v1[x - 1]).abs() + (v1[x] - v1[x + 1]).abs(),
                (v1[x] - v2[x]).abs() + (v1[x + 1] - v2[x + 1]).abs(),
            ];
        }
    }

    #[inline(always)]
    pub fn around<S: Simd>(&self, simd: S, x: usize) -> Neighbours<S> {
        let window = |up: usize| -> &[i16; WINDOW] {
            self.values[up][x..].first_chunk().expect("lines have margins")
        };
        let [w, ww, www] = self.left;
        let [nw, n, ne] = [REACH - 1, REACH, REACH + 1].map(|at| i32::from(window(1)[at]));
        let median = (w + n - nw).max(w.min(n)).min(w.max(n));

        let row1 = i16x8::load_array_ref(simd, window(1));
        let row2 = i16x8::load_array_ref(simd, window(2));
        let mut near = pick(row1, const { lanes([NONE, NONE, 3, 2, 4, NONE, NONE, 5]) })
            | pick(row2, const { lanes([NONE, NONE, NONE, NONE, NONE, NONE, 3, NONE]) });
        let mut far = pick(row1, const { lanes([1, NONE, NONE, NONE, NONE, NONE, NONE, 6]) })
            | pick(row2, const { lanes([NONE, 4, 2, 5, 1, NONE, NONE, NONE]) });
        (near[0], near[1], near[5]) = (median as i16, w as i16, ww as i16);
        (far[5], far[6]) = (www as i16, window(3)[REACH]);
        let values = near.combine(far);

        let [near_errors, far_errors, across, down] = self.above[x].map(i32::from);
        let [w_error, ww_error, www_error] = self.left_errors;
        let (across, down) = (across + (w - ww).abs(), down + (w - nw).abs());
        let unless_vertical =
            select_unpredictable(down > 2 * across + 4, Edge::Horizontal, Edge::Unclear);
        Neighbours {
            values: Nearest { w, n, nw, ne, median },
            inputs: values + values - (w + n) as i16,
            edge: select_unpredictable(across > 2 * down + 4, Edge::Vertical, unless_vertical),
            errors: near_errors + 2 * w_error + ww_error + ((far_errors + www_error) >> 1),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, x: usize, value: i32, error: i32) {
        self.values[0][REACH + x] = value as i16;
        self.errors[0][REACH + x] = error as i16;
        self.left = [value, self.left[0], self.left[1]];
        self.left_errors = [error, self.left_errors[0], self.left_errors[1]];
    }
}

/// A lane that [`pick`] leaves zero.
const NONE: u8 = 0x7f;

/// The byte indices for these 16-bit lanes.
const fn lanes(from: [u8; 8]) -> [u8; 16] {
    let mut bytes = [0; 16];
    let mut at = 0;
    while at < bytes.len() {
        bytes[at] = 2 * from[at / 2] + at as u8 % 2;
        at += 1;
    }
    bytes
}

#[inline(always)]
fn pick<S: Simd>(window: i16x8<S>, bytes: [u8; 16]) -> i16x8<S> {
    window.swizzle_dyn_precise(u8x16::load_array(window.simd, bytes))
}

/// Which way the picture runs here.
#[derive(Clone, Copy)]
pub enum Edge {
    Unclear,
    Vertical,
    Horizontal,
}

/// The adjacent values, by compass direction, and what the median predictor makes of them.
#[derive(Clone, Copy)]
pub struct Nearest {
    pub w: i32,
    pub n: i32,
    pub nw: i32,
    pub ne: i32,
    pub median: i32,
}

pub struct Neighbours<S: Simd> {
    pub values: Nearest,
    /// How far the median and 15 neighbours, nearest first, lie from the mean of `w` and `n`, in
    /// halves of a step.
    pub inputs: i16x16<S>,
    pub edge: Edge,
    /// The sum of the errors made nearby; the nearer, the more one counts.
    pub errors: i32,
}
