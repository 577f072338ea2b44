//! Binary numbers: arrays, and records of a fixed length. The format is in `docs/format/numbers.md`.
//!
//! A block is cut into *parts*. In a part of records, each field is a column for the column coder;
//! all other parts go to a general codec together. Nothing is read from any file format's header.

mod columns;
mod decimal;
mod decode;
mod detect;
mod encode;
mod field;
mod record;
#[cfg(test)]
mod tests;

pub use detect::{Region, detect};
pub use encode::PartReport;

use super::column::{self, Effort, Reader};
use super::{StreamCoder, Transform};
use crate::bits::ByteReader;
use crate::buffer::Buffer;
use crate::codec::DecodeError;

/// Where the records are, and how hard to try.
pub struct Layout {
    /// In order, without overlap.
    pub regions: Vec<Region>,
    pub effort: Effort,
    /// The encoder gives up if columns pay for fewer bytes than this.
    pub least_len: usize,
}

/// The transform, and its working memory.
#[derive(Default)]
pub struct Numbers {
    /// The bytes of all parts that are not records.
    others: Buffer,
    /// A part's ids and its dictionaries, column after column.
    ids: Buffer<u32>,
    entries: Buffer<u64>,
    scratch: column::Scratch,
}

/// The other bytes, and one part in every step.
pub fn working_memory(block_len: usize) -> usize {
    block_len + (8 * block_len).min(32 << 20)
}

impl Transform for Numbers {
    type Layout = Layout;
    /// The parts of records, or `None` if they were too short and nothing was appended.
    type Outcome = Option<Vec<PartReport>>;

    fn encode(
        &mut self,
        data: &[u8],
        layout: &Layout,
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
    ) -> Self::Outcome {
        let start = payload.len();
        let parts = self.write_parts(data, layout, coder, payload);
        if parts.iter().map(|it| it.place.len()).sum::<usize>() < layout.least_len {
            payload.truncate(start);
            return None;
        }
        self.write_others(data, &parts, coder, payload);
        Some(parts)
    }

    fn decode(
        &mut self,
        payload: &[u8],
        output: &mut [u8],
        coder: &mut dyn StreamCoder,
    ) -> Result<(), DecodeError> {
        let Self { others, ids, entries, scratch } = self;
        decode::decode(
            Reader::new(ByteReader::new(payload), coder, scratch),
            others,
            (ids, entries),
            output,
        )
    }
}
