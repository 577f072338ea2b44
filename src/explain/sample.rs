//! One pass over real data, in bounded memory: its counts, its start and its compressed size.

use std::io::{self, Read};

use super::counting::{Counted, SymbolCounter, Unit};
use super::error::ExplainError;
use super::model::Block;
use super::symbol::Alphabet;
use super::words::counted;
use crate::container::Content;
use crate::error::Error;
use crate::select::{self, Algorithm, Level};
use crate::stats::encoding::Charset;
use crate::stream::{Options, Summary, compress_stream};

/// Traces see no more of the data than this.
const HEAD_LEN: usize = 4 << 20;

pub struct Sample {
    pub alphabet: Alphabet,
    /// The first bytes.
    head: Vec<u8>,
    /// The first symbols, as indices into the alphabet.
    pub traced: Vec<usize>,
    /// Set if symbols are characters.
    pub charset: Option<Charset>,
    /// What `dcd compress` makes of it.
    pub packed: Summary,
    algorithm: Algorithm,
}

impl Sample {
    pub fn read(
        mut input: impl Read + Send,
        unit: Unit,
        algorithm: Algorithm,
        limit: usize,
    ) -> Result<Self, ExplainError> {
        let mut head = Vec::new();
        input.by_ref().take(HEAD_LEN as u64).read_to_end(&mut head).map_err(Error::Read)?;
        // A terminal would wait for a second end of input.
        let rest = input.take(if head.len() < HEAD_LEN { 0 } else { u64::MAX });
        let mut counter = SymbolCounter::new(head.chain(rest), &head, unit, limit);
        let options = Options::new().algorithm(algorithm);
        let packed = compress_stream(&mut counter, io::sink(), options, Content::File)?;

        let Counted { alphabet, first, charset } = counter.finish()?;
        let traced = first.iter().map(|symbol| alphabet.index_of(symbol)).collect();
        Ok(Self { alphabet, head, traced, charset, packed, algorithm })
    }

    /// What the codec is given first.
    pub fn first_block(&self) -> select::Block<'_> {
        select::first_block(self.algorithm, Level::DEFAULT, &self.head)
    }

    /// Says so if a lesson has looked at only `len` bytes of more.
    pub fn beyond(&self, len: usize) -> Option<Block> {
        let rest = counted(self.len() - len as u64, "more byte");
        let first = counted(len, "byte");
        let text = format!("These figures are for the first {first}. The real size covers {rest}.");
        (self.len() > len as u64).then_some(Block::Text(text))
    }

    pub fn len(&self) -> u64 {
        self.packed.original_bytes
    }

    pub fn symbol_count(&self) -> u64 {
        self.alphabet.total() as u64
    }

    /// What its symbols are called.
    pub fn noun(&self) -> &'static str {
        if self.charset.is_some() { "character" } else { "byte" }
    }

    /// `8 characters (UTF-8), with 4 distinct symbols`.
    pub fn describe(&self) -> String {
        let encoding =
            self.charset.map(|it| format!(" ({})", it.encoding.name())).unwrap_or_default();
        let size = counted(self.symbol_count(), self.noun());
        format!("{size}{encoding}, with {}", counted(self.alphabet.len(), "distinct symbol"))
    }
}
