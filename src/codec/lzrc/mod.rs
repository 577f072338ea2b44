//! LZ77 in front of the range coder: slower than `lz` both ways, and smaller.
//!
//! A block is steps, each a literal or a match, and every part of a step is coded with a chance that
//! the model has learnt from the steps before. So a match of two bytes can pay, and a step that
//! always comes costs next to nothing. The outline is that of Igor Pavlov's LZMA.
//!
//! The format is in `docs/format/lzrc.md`.

mod decode;
mod finder;
mod model;
mod numbers;
mod parse;
mod price;
mod state;
#[cfg(test)]
mod tests;
mod weights;
mod writer;

pub use decode::decode;
pub use finder::Depth;
pub use writer::Step;

use super::{Workspace, lz};
use crate::bits::RangeEncoder;
use crate::buffer::Buffer;
use finder::Finder;
use model::{Model, WEIGHTS};
use writer::Writer;

/// The longest block that the format allows.
pub const MAX_BLOCK_LEN: usize = 16 << 20;

/// Where the matches come from.
#[derive(Clone, Copy)]
pub enum Search {
    /// One of `lz`'s parsers.
    Borrowed(lz::Parser),
    /// The cheapest path at this codec's own prices.
    Priced(Depth),
}

/// The memory that decoding needs.
pub const MODEL_MEMORY: usize = WEIGHTS * size_of::<weights::Weight>();

/// The model, and the memory of either search.
pub fn working_memory(block_len: usize) -> usize {
    MODEL_MEMORY + finder::memory(block_len) + (1 << 20)
}

/// Appends the payload. It grows as it is written, so no bound is relied on; noise comes out up to
/// 1% longer.
pub fn encode(data: &[u8], search: Search, workspace: &mut Workspace, payload: &mut Buffer) {
    encode_observed(data, search, workspace, payload, None);
}

/// The steps that the encoder takes, with what each costs.
pub fn steps(data: &[u8], search: Search) -> Vec<Step> {
    let (mut steps, mut payload) = Default::default();
    encode_observed(data, search, &mut Workspace::default(), &mut payload, Some(&mut steps));
    steps
}

fn encode_observed(
    data: &[u8],
    search: Search,
    workspace: &mut Workspace,
    payload: &mut Buffer,
    steps: Option<&mut Vec<Step>>,
) {
    let Workspace { simd, weights, table, words, .. } = workspace;
    let model = Model::new(weights.resize(WEIGHTS));
    let mut writer = Writer::new(data, model, RangeEncoder::new(payload), steps);
    match search {
        Search::Borrowed(parser) => lz::find_matches(data, parser, *simd, table, |at, found| {
            writer.write_literals(at - writer.done);
            writer.write_match(found.offset, found.match_len as usize);
        }),
        Search::Priced(depth) => {
            parse::parse(&mut writer, Finder::new(data, depth, table, words), depth.long_enough);
        }
    }
    writer.finish();
}
