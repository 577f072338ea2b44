//! Counts the symbols of whatever is read through it.

use std::io::{self, Read};

use encoding_rs::Encoding;

use super::error::ExplainError;
use super::symbol::{Alphabet, Symbol};
use crate::stats::encoding::{Charset, Readings, TextSink};
use crate::stats::entropy::ByteCounts;

/// What counts as one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A byte.
    Bytes,
    /// A character of a text in this encoding, or in one that must be found out.
    FileChars(Option<&'static Encoding>),
    /// A character of a text that is UTF-8, whatever it looks like.
    Utf8Chars,
}

pub struct SymbolCounter<R> {
    input: R,
    bytes: ByteCounts,
    /// Unless symbols are bytes.
    characters: Option<Readings<CharCounts>>,
    /// The first symbols, if they are bytes.
    first_bytes: Vec<Symbol>,
}

/// What was read.
pub struct Counted {
    pub alphabet: Alphabet,
    pub first: Vec<Symbol>,
    /// Set if symbols are characters.
    pub charset: Option<Charset>,
}

impl<R> SymbolCounter<R> {
    /// For an input that will start with `head`. It keeps the first `limit` symbols.
    pub fn new(input: R, head: &[u8], unit: Unit, limit: usize) -> Self {
        let none = CharCounts { counts: Vec::new(), first: Vec::new(), limit };
        let characters = match unit {
            Unit::Bytes => None,
            Unit::FileChars(given) => Some(Readings::new(head, given, none)),
            Unit::Utf8Chars => Some(Readings::of_utf8(none)),
        };
        let first_bytes = head.iter().take(limit).map(|&byte| Symbol::Byte(byte)).collect();
        Self { input, bytes: ByteCounts::default(), characters, first_bytes }
    }

    pub fn finish(self) -> Result<Counted, ExplainError> {
        let Some(readings) = self.characters else {
            let counts = (0..=u8::MAX).map(Symbol::Byte).zip(self.bytes.0.map(u128::from));
            let alphabet = Alphabet::new(counts, 1)?;
            return Ok(Counted { alphabet, first: self.first_bytes, charset: None });
        };
        let reading =
            readings.finish().find(|it| !it.is_damaged).ok_or(ExplainError::BadEncoding)?;
        let CharCounts { counts, first, .. } = reading.sink;
        let symbol = |character: char| Symbol::Text(character.to_string());
        let present = (0..).zip(counts).filter(|&(_, count)| count > 0);
        let entries =
            present.flat_map(|(at, count)| Some((symbol(char::from_u32(at)?), count.into())));
        Ok(Counted {
            alphabet: Alphabet::new(entries, 1)?,
            first: first.into_iter().map(symbol).collect(),
            charset: Some(reading.charset),
        })
    }
}

impl<R: Read> Read for SymbolCounter<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        match &mut self.characters {
            Some(readings) => readings.add(&buffer[..len]),
            None => self.bytes.add(&buffer[..len]),
        }
        Ok(len)
    }
}

#[derive(Clone)]
struct CharCounts {
    /// By code point.
    counts: Vec<u64>,
    first: Vec<char>,
    limit: usize,
}

impl TextSink for CharCounts {
    fn add(&mut self, text: &str, _: &'static Encoding) -> bool {
        for at in text.chars().map(|character| character as usize) {
            if at >= self.counts.len() {
                self.counts.resize(at + 1, 0);
            }
            self.counts[at] += 1;
        }
        self.first.extend(text.chars().take(self.limit - self.first.len()));
        true
    }
}
