//! Cuts text into records of glue and values. No cutter can fail or go back, whatever the text.

mod json;
mod log;
mod recorder;
mod table;

pub use recorder::{Cut, Limits};

use crate::simd::{SimdLevel, with_simd};
use recorder::Recorder;

/// What a text is taken to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Lines of fields between separators. A field may be in double quotes.
    Table {
        /// The byte between two fields.
        separator: u8,
    },
    /// JSON or JSON Lines: every string or number that is not a key is a value.
    Json,
    /// Lines in which every word with a digit is a value.
    Log,
}

impl Cut {
    /// Cuts the start of `text`: all of it, or up to the first record that reaches a limit.
    pub fn fill(&mut self, text: &[u8], kind: Kind, limits: Limits, simd: SimdLevel) {
        let recorder = Recorder::new(text, self, limits);
        self.len = match kind {
            Kind::Table { separator } => {
                with_simd!(simd, simd => table::cut(simd, separator, recorder))
            }
            Kind::Json => with_simd!(simd, simd => json::cut(simd, recorder)),
            Kind::Log => with_simd!(simd, simd => log::cut(simd, recorder)),
        };
        self.trim();
    }
}
