//! A parser that finds the cheapest way through each stretch of overlapping matches, as a shortest
//! path over positions. Each position keeps only its cheapest arrival, with that path's offsets.

use fearless_simd::Simd;

use super::prices::Prices;
use super::rows::Rows;
use super::{Sink, common_len, skipped};
use crate::codec::lz::sequence::{MIN_MATCH, NEW_OFFSET, RecentOffsets};

/// A match this long ends the stretch at once, which keeps the time linear.
const LONG_ENOUGH: usize = 128;
const MAX_STRETCH: usize = 2048;
/// See [`skipped`].
const SKIP_SHIFT: u32 = 9;

/// The cheapest known way to reach a position.
#[derive(Clone, Copy)]
struct Arrival {
    price: i32,
    /// The match that ends here, or a length of zero for a literal.
    match_len: u32,
    offset: u32,
}

const UNREACHED: Arrival = Arrival { price: i32::MAX, match_len: 0, offset: 0 };

/// The coder's state at a position, once its cheapest arrival is settled.
#[derive(Clone, Copy)]
struct State {
    literal_run: u32,
    recent: RecentOffsets,
}

struct Parser<'a> {
    rows: Rows<'a>,
    prices: Prices,
    /// Both are indexed from the stretch's start.
    arrivals: Vec<Arrival>,
    states: Vec<State>,
    /// The furthest index that a match reaches.
    reach: usize,
}

#[inline(always)]
pub fn parse<S: Simd>(simd: S, rows: Rows<'_>, sink: &mut Sink<'_>) {
    let (data, end) = (rows.data, rows.end());
    let mut state = State { literal_run: 0, recent: RecentOffsets::START };
    let len = data.len().min(MAX_STRETCH) + LONG_ENOUGH + 1;
    let (arrivals, states) = (vec![UNREACHED; len], vec![state; len]);
    let mut parser = Parser { rows, prices: Prices::new(data), arrivals, states, reach: 0 };
    let (mut anchor, mut at) = (0, 4);
    let mut path = Vec::new();
    while at < end {
        state.literal_run = (at - anchor) as u32;
        let covered = parser.cheapest_path(simd, at, state, &mut path);
        for (index, arrival) in path.drain(..).rev() {
            let (start, len) = (at + index, arrival.match_len as usize);
            let source = state.recent.add(arrival.offset);
            parser.prices.learn(&data[anchor..start], source, arrival.match_len, arrival.offset);
            sink.push(start - anchor, len, arrival.offset as usize);
            anchor = start + len;
        }
        at += covered;
        let skipped = skipped(at - anchor, SKIP_SHIFT);
        if skipped > 2 {
            at += skipped;
            parser.rows.skip_to(at);
        }
    }
}

impl Parser<'_> {
    /// Parses one stretch from `start`, and returns its length. Its matches go to `path`, the last
    /// first, each with the index that it starts at.
    #[inline(always)]
    fn cheapest_path<S: Simd>(
        &mut self,
        simd: S,
        start: usize,
        state: State,
        path: &mut Vec<(usize, Arrival)>,
    ) -> usize {
        self.arrivals[..=self.reach.max(1)].fill(UNREACHED);
        (self.arrivals[0].price, self.states[0], self.reach) = (0, state, 0);
        let limit = MAX_STRETCH.min(self.rows.end() - start);
        let mut index = 0;
        let covered = loop {
            if let Some(long) = self.offer_matches(simd, start + index, index) {
                path.push((index, long));
                break index + long.match_len as usize;
            }
            let literal = self
                .prices
                .literal(self.rows.data[start + index], self.states[index].literal_run + 1);
            let price = self.arrivals[index].price + literal;
            index += 1;
            if price <= self.arrivals[index].price {
                self.arrivals[index] = Arrival { price, ..UNREACHED };
            }
            if index >= self.reach || index == limit {
                break index;
            }
            self.settle(index);
        };
        while index > 0 {
            let arrival = self.arrivals[index];
            index -= (arrival.match_len as usize).max(1);
            if arrival.match_len > 0 {
                path.push((index, arrival));
            }
        }
        covered
    }

    #[inline(always)]
    fn settle(&mut self, index: usize) {
        let Arrival { match_len, offset, .. } = self.arrivals[index];
        let mut state = self.states[index - (match_len as usize).max(1)];
        state.literal_run += 1;
        if match_len > 0 {
            state.literal_run = 0;
            state.recent.add(offset);
        }
        self.states[index] = state;
    }

    /// Prices every useful match at `at`, unless one is long enough to be returned instead.
    #[inline(always)]
    fn offer_matches<S: Simd>(&mut self, simd: S, at: usize, index: usize) -> Option<Arrival> {
        let (data, recent) = (self.rows.data, self.states[index].recent);
        let candidates =
            self.rows.candidates(simd, at).map(|source| (NEW_OFFSET, (at - source) as u32));
        // Offsets come cheapest first, so a later one is of use only for greater lengths.
        let mut longest = MIN_MATCH - 1;
        for (source, offset) in (0..NEW_OFFSET).zip(recent.0).chain(candidates) {
            let len = common_len(simd, data, at - offset as usize, at);
            if len >= LONG_ENOUGH {
                return Some(Arrival { price: 0, match_len: len as u32, offset });
            }
            if len > longest {
                self.offer(index, source, offset, longest + 1..len + 1);
                longest = len;
            }
        }
        None
    }

    #[inline(always)]
    fn offer(&mut self, index: usize, source: u8, offset: u32, lens: std::ops::Range<usize>) {
        let offset_price = if source == NEW_OFFSET { self.prices.new_offset(offset) } else { 0 };
        let (base, literal_run) =
            (self.arrivals[index].price + offset_price as i32, self.states[index].literal_run);
        self.reach = self.reach.max(index + lens.end - 1);
        for (arrival, match_len) in
            self.arrivals[index..][lens.clone()].iter_mut().zip(lens.start as u32..)
        {
            let price = base + self.prices.token(literal_run, source, match_len) as i32;
            *arrival = std::hint::select_unpredictable(
                price < arrival.price,
                Arrival { price, match_len, offset },
                *arrival,
            );
        }
    }
}
