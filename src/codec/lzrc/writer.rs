//! Codes the steps that a parser has chosen.

use super::model::{Context, Model};
use super::price::{BIT, Pass, Price, price_of};
use super::state::{NEW_OFFSET, State};
use crate::bits::RangeEncoder;

/// A literal or a match, as it was coded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// Where in the block it starts.
    pub at: usize,
    /// How many bytes it covers; 1 for a literal.
    pub len: usize,
    /// For a match, how far back it copies from.
    pub offset: Option<u32>,
    /// Whether that offset was named as one of the recent ones.
    pub is_recent: bool,
    /// About what it cost.
    pub bits: f32,
}

pub struct Writer<'a> {
    pub data: &'a [u8],
    /// How much of `data` the steps so far cover.
    pub done: usize,
    pub state: State,
    pub model: Model<'a>,
    encoder: RangeEncoder<'a>,
    /// Where to list the steps, if anyone asks.
    steps: Option<&'a mut Vec<Step>>,
}

impl<'a> Writer<'a> {
    pub fn new(
        data: &'a [u8],
        model: Model<'a>,
        encoder: RangeEncoder<'a>,
        steps: Option<&'a mut Vec<Step>>,
    ) -> Self {
        Self { data, done: 0, state: State::START, model, encoder, steps }
    }

    pub fn write_literals(&mut self, count: usize) {
        let Self { data, done, state, model, encoder, steps } = self;
        for at in *done..*done + count {
            let context = Context::after(&data[..at], state);
            if let Some(steps) = steps {
                let bits = in_bits(price_of(|pricer| {
                    model.code_whole_literal(pricer, &context, data[at])
                }));
                steps.push(Step { at, len: 1, offset: None, is_recent: false, bits });
            }
            model.code_whole_literal(encoder, &context, data[at]);
            state.add_literal();
        }
        *done += count;
    }

    pub fn write_match(&mut self, offset: u32, len: usize) {
        let Self { data, state, model, encoder, steps, .. } = self;
        let (at, source) = (self.done, state.source_of(offset));
        assert!(data[at..][..len] == data[at - offset as usize..][..len], "a false match");
        let context = Context::after(&data[..at], state);
        if let Some(steps) = steps {
            let bits = in_bits(price_of(|pricer| {
                code_match(pricer, model, &context, source, offset, len)
            }));
            steps.push(Step {
                at,
                len,
                offset: Some(offset),
                is_recent: source != NEW_OFFSET,
                bits,
            });
        }
        code_match(encoder, model, &context, source, offset, len);
        state.add_match(source, offset);
        self.done += len;
    }

    /// Writes what is left as literals, and ends the payload.
    pub fn finish(mut self) {
        self.write_literals(self.data.len() - self.done);
        self.encoder.finish();
    }
}

#[inline(always)]
fn code_match(
    pass: &mut impl Pass,
    model: &mut Model<'_>,
    context: &Context,
    source: usize,
    offset: u32,
    len: usize,
) {
    model.code_is_match(pass, context, true);
    model.code_source(pass, context, source);
    model.numbers.code_len(pass, source, context.at, len);
    if source == NEW_OFFSET {
        model.numbers.code_offset(pass, len, offset);
    }
}

fn in_bits(price: Price) -> f32 {
    price as f32 / BIT as f32
}
