//! Chooses the steps: the cheapest path through a stretch of the block, at the model's own prices.
//!
//! Positions are visited in order, and each offers every step that can start there to the position
//! where it would end. What a step costs depends on the path before it, above all on its latest
//! offset, so a position keeps its few cheapest arrivals that differ in that. The stretch's steps
//! are then coded, the model learns from them, and the next stretch has new prices.

use super::finder::{Finder, Match};
use super::model::Context;
use super::numbers::NumberPrices;
use super::price::{BIT, Price, price_of};
use super::state::{MIN_MATCH, NEW_OFFSET, State};
use super::writer::Writer;
use crate::codec::copy::common_prefix;

/// How many arrivals a position keeps.
const WAYS: usize = 2;
/// An arrival that costs this much more than the cheapest is unlikely ever to catch up.
const HOPELESS: Price = 12 * BIT;
/// A stretch ends where no match reaches across, but has a length within these.
const MIN_STRETCH: usize = 32;
const MAX_STRETCH: usize = 4096;
/// Of a long match, only this many positions at its end are added to the finder. The strings before
/// them are there already, where the match was copied from.
const ADDED_TAIL: usize = 256;
/// Matches between two snapshots of the prices: few at first, while the model changes quickly.
const MIN_PRICE_AGE: usize = 16;
const MAX_PRICE_AGE: usize = 512;

/// A way to reach a position.
#[derive(Clone, Copy)]
struct Arrival {
    price: Price,
    /// The latest offset after the last step, which for a match is its own.
    offset: u32,
    /// The bytes that the last step covers; 1 for a literal.
    len: u16,
    /// Which arrival it starts from.
    way: u16,
}

const UNREACHED: Arrival = Arrival { price: Price::MAX, offset: 0, len: 0, way: 0 };

struct Parser<'a, 'b> {
    writer: &'b mut Writer<'a>,
    finder: Finder<'b>,
    long_enough: usize,
    prices: NumberPrices,
    /// Both are indexed from the stretch's start. Arrivals are sorted, the cheapest first.
    arrivals: Vec<[Arrival; WAYS]>,
    states: Vec<[State; WAYS]>,
    /// The furthest index that has an arrival.
    reach: usize,
    /// The matches at the current position.
    matches: Vec<Match>,
}

/// Writes the steps for all of the writer's data.
pub fn parse<'b>(writer: &'b mut Writer<'_>, finder: Finder<'b>, long_enough: usize) {
    let len = writer.data.len().min(MAX_STRETCH) + long_enough;
    let mut parser = Parser {
        prices: NumberPrices::of(&mut writer.model.numbers, long_enough),
        writer,
        finder,
        long_enough,
        arrivals: vec![[UNREACHED; WAYS]; len],
        states: vec![[State::START; WAYS]; len],
        reach: 0,
        matches: Vec::new(),
    };
    let (mut path, mut matches, mut next_pricing) = (Vec::new(), 0, 0);
    while parser.writer.done < parser.writer.data.len() {
        let (end, long) = parser.search();
        parser.trace_back(end, &mut path);
        for Arrival { offset, len, .. } in path.drain(..).rev() {
            match len {
                1 => parser.writer.write_literals(1),
                _ => parser.writer.write_match(offset, len.into()),
            }
            matches += usize::from(len > 1);
        }
        if let Some(long) = long {
            parser.take_long(long);
        }
        if matches > next_pricing {
            parser.prices = NumberPrices::of(&mut parser.writer.model.numbers, long_enough);
            next_pricing = matches + (matches / 8).clamp(MIN_PRICE_AGE, MAX_PRICE_AGE);
        }
    }
}

impl Parser<'_, '_> {
    /// Fills in the arrivals of one stretch. Returns its length, and the long match after it, if
    /// that is what ended it.
    fn search(&mut self) -> (usize, Option<Match>) {
        let (start, data) = (self.writer.done, self.writer.data);
        self.arrivals[..=self.reach].fill([UNREACHED; WAYS]);
        (self.arrivals[0][0].price, self.states[0][0], self.reach) = (0, self.writer.state, 0);
        let limit = MAX_STRETCH.min(data.len() - start);
        let mut index = 0;
        while index < limit && (index < MIN_STRETCH || index < self.reach) {
            let (done, rest) = data.split_at(start + index);
            self.settle(index, 0);
            self.writer.model.fetch_literal(&Context::after(done, &self.states[index][0]), rest[0]);
            self.matches.clear();
            self.finder.add(start + index, |found| self.matches.push(found));
            if let Some(long) = self.long_match(index) {
                return (index, Some(long));
            }
            self.offer_steps(index, 0);
            for way in 1..WAYS {
                if self.arrivals[index][way].price <= self.arrivals[index][0].price + HOPELESS {
                    self.settle(index, way);
                    self.offer_steps(index, way);
                }
            }
            index += 1;
        }
        (index, None)
    }

    /// Works out the state after an arrival, once no cheaper one can take its place.
    #[inline(always)]
    fn settle(&mut self, index: usize, way: usize) {
        if index > 0 {
            let Arrival { offset, len, way: from, .. } = self.arrivals[index][way];
            let mut state = self.states[index - usize::from(len)][usize::from(from)];
            match len {
                1 => state.add_literal(),
                _ => state.add_match(state.source_of(offset), offset),
            }
            self.states[index][way] = state;
        }
    }

    /// The match to take at once, if there is one. A recent offset wins unless it is clearly shorter.
    #[inline(always)]
    fn long_match(&self, index: usize) -> Option<Match> {
        let (at, data) = (self.writer.done + index, self.writer.data);
        let whole = |offset: u32| Match { offset, len: match_len(data, at, offset, usize::MAX) };
        let new = self.matches.last().filter(|it| it.len >= self.long_enough);
        let recent = self.states[index][0].recent.into_iter().rev().map(whole);
        let recent = recent.max_by_key(|it| it.len).filter(|it| it.len >= self.long_enough);
        match (recent, new.map(|it| whole(it.offset))) {
            (Some(recent), Some(new)) if new.len > recent.len + 2 => Some(new),
            (recent, new) => recent.or(new),
        }
    }

    /// Offers the literal and the recent offsets, and from the cheapest arrival the new ones too.
    #[inline(always)]
    fn offer_steps(&mut self, index: usize, way: usize) {
        let (at, data, model) =
            (self.writer.done + index, self.writer.data, &mut self.writer.model);
        let (state, base) = (self.states[index][way], self.arrivals[index][way].price);
        let context = Context::after(&data[..at], &state);
        let arrivals = &mut self.arrivals[index..];
        let mut furthest = 1;
        let mut offer = |price: Price, offset: u32, len: usize| {
            keep_if_cheap(
                &mut arrivals[len],
                Arrival { price, offset, len: len as u16, way: way as u16 },
            );
            furthest = furthest.max(len);
        };

        let literal = price_of(|pricer| model.code_whole_literal(pricer, &context, data[at]));
        offer(base + literal, state.recent[0], 1);

        let base = base + price_of(|pricer| model.code_is_match(pricer, &context, true));
        for (source, offset) in state.recent.into_iter().enumerate() {
            let longest = match_len(data, at, offset, self.long_enough - 1);
            if longest >= MIN_MATCH {
                let base = base + price_of(|pricer| model.code_source(pricer, &context, source));
                let lengths = self.prices.lengths(source, at);
                (MIN_MATCH..longest + 1).for_each(|len| offer(base + lengths[len], offset, len));
            }
        }
        if way == 0 && !self.matches.is_empty() {
            let base = base + price_of(|pricer| model.code_source(pricer, &context, NEW_OFFSET));
            let (lengths, mut shortest) = (self.prices.lengths(NEW_OFFSET, at), MIN_MATCH);
            for &Match { offset, len: longest } in &self.matches {
                if state.source_of(offset) == NEW_OFFSET {
                    let offset_price = self.prices.offset(offset);
                    (shortest..longest + 1).for_each(|len| {
                        offer(base + lengths[len] + offset_price(len), offset, len)
                    });
                }
                shortest = longest + 1;
            }
        }
        self.reach = self.reach.max(index + furthest);
    }

    /// Lists the steps of the cheapest path to `index`, the last first.
    fn trace_back(&self, mut index: usize, path: &mut Vec<Arrival>) {
        let mut way = 0;
        while index > 0 {
            let arrival = self.arrivals[index][way];
            path.push(arrival);
            (index, way) = (index - usize::from(arrival.len), arrival.way.into());
        }
    }

    fn take_long(&mut self, Match { offset, len }: Match) {
        self.writer.write_match(offset, len);
        for at in self.writer.done - (len - 1).min(ADDED_TAIL)..self.writer.done {
            self.finder.add(at, |_| ());
        }
    }
}

/// How many bytes from `at` on, up to `limit`, equal those `offset` before.
#[inline(always)]
fn match_len(data: &[u8], at: usize, offset: u32, limit: usize) -> usize {
    match at.checked_sub(offset as usize) {
        Some(earlier) if data[earlier] == data[at] => {
            common_prefix(&data[earlier..], &data[at..data.len().min(at.saturating_add(limit))])
        }
        _ => 0,
    }
}

/// Sorts `new` in, in place of the arrival with its offset or else of the dearest.
#[inline(always)]
fn keep_if_cheap(kept: &mut [Arrival; WAYS], new: Arrival) {
    if new.price >= kept[WAYS - 1].price {
        return;
    }
    let mut place = kept.iter().position(|it| it.offset == new.offset).unwrap_or(WAYS - 1);
    if new.price < kept[place].price {
        while place > 0 && new.price < kept[place - 1].price {
            kept[place] = kept[place - 1];
            place -= 1;
        }
        kept[place] = new;
    }
}
