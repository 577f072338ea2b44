//! Text records: tables, JSON and logs. The format is in `docs/format/fields.md`.
//!
//! A record is *glue* and *values* in turn. Its glue, with a spot for each value, is a *template*,
//! and templates repeat. Each spot belongs to a column, whose values resemble each other far more
//! than their neighbours in the text, and which the column coder can predict from other columns.
//!
//! Only the encoder knows kinds of text. Whatever it takes for a value, the decoder just joins.

mod assign;
mod cut;
mod decode;
mod detect;
mod encode;
mod gather;
mod join;
mod list;
mod records;
mod report;
mod section;
mod strings;
#[cfg(test)]
mod tests;

pub use cut::Kind;
pub use detect::detect;
pub use report::{Report, TemplateReport};

use super::column::Effort;
use super::{StreamCoder, Transform};
use crate::bits::ByteReader;
use crate::buffer::Buffer;
use crate::codec::DecodeError;

/// How to cut a block, and how hard to try.
#[derive(Clone, Copy)]
pub struct Layout {
    pub kind: Kind,
    pub effort: Effort,
}

/// The transform, and its working memory.
#[derive(Default)]
pub struct Fields {
    encoder: encode::Encoder,
    decoder: decode::Decoder,
}

/// Two words for each value of a section, its text, and its longest column in every step.
pub fn working_memory(block_len: usize) -> usize {
    3 * block_len + (6 * block_len).min(48 << 20)
}

impl Fields {
    /// What becomes of the first section of `data`.
    pub fn report(&mut self, data: &[u8], layout: Layout, coder: &mut dyn StreamCoder) -> Report {
        self.encoder.report(data, layout, coder)
    }
}

impl Transform for Fields {
    type Layout = Layout;
    type Outcome = ();

    fn encode(
        &mut self,
        data: &[u8],
        layout: &Layout,
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
    ) {
        self.encoder.encode(data, *layout, coder, payload);
    }

    fn decode(
        &mut self,
        payload: &[u8],
        output: &mut [u8],
        coder: &mut dyn StreamCoder,
    ) -> Result<(), DecodeError> {
        self.decoder.decode(ByteReader::new(payload), output, coder)
    }
}
