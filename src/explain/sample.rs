//! One pass over real data, in bounded memory: its counts, its start and its compressed size.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding};

use super::ExplainError;
use super::model::Block;
use super::symbol::{Alphabet, Symbol};
use super::words::counted;
use crate::container::Content;
use crate::error::Error;
use crate::select::{self, Algorithm, Level, Plan};
use crate::stats::encoding::candidates;
use crate::stats::entropy::ByteCounts;
use crate::stream::{Options, Summary, compress_stream};

/// Traces see no more of the data than this.
const HEAD_LEN: usize = 4 << 20;

/// What counts as one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A byte.
    Bytes,
    /// A character of a text whose encoding must be found out.
    FileChars,
    /// A character of a text that is UTF-8, whatever it looks like.
    Utf8Chars,
}

pub struct Sample {
    pub alphabet: Alphabet,
    /// The first bytes.
    head: Vec<u8>,
    /// The first symbols, as indices into the alphabet.
    pub traced: Vec<usize>,
    /// Set if symbols are characters.
    pub encoding: Option<&'static Encoding>,
    /// What `dcd compress` makes of it.
    pub packed: Summary,
    plan: Plan,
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
        let decoders = match unit {
            Unit::Bytes => Vec::new(),
            Unit::Utf8Chars => vec![encoding_rs::UTF_8.new_decoder_without_bom_handling()],
            Unit::FileChars => candidates(&head)
                .iter()
                .map(|encoding| encoding.new_decoder_with_bom_removal())
                .collect(),
        };
        // A terminal would wait for a second end of input.
        let rest = input.take(if head.len() < HEAD_LEN { 0 } else { u64::MAX });
        let mut counter = Counter {
            input: head.chain(rest),
            bytes: ByteCounts::default(),
            readings: decoders.into_iter().map(|decoder| Reading::new(decoder, limit)).collect(),
        };
        let options = Options::new().algorithm(algorithm);
        let packed = compress_stream(&mut counter, io::sink(), options, Content::File)?;

        let (alphabet, first, encoding): (_, Vec<_>, _) = if unit == Unit::Bytes {
            let counts = (0..=u8::MAX).map(Symbol::Byte).zip(counter.bytes.0.map(u128::from));
            let first = head.iter().take(limit).map(|&byte| Symbol::Byte(byte));
            (Alphabet::new(counts, 1)?, first.collect(), None)
        } else {
            counter.readings.retain_mut(|reading| reading.add(&[], true));
            let reading = counter.readings.first().ok_or(ExplainError::BadEncoding)?;
            let first = reading.first.iter().map(|it| Symbol::Text(it.to_string()));
            (reading.alphabet()?, first.collect(), Some(reading.decoder.encoding()))
        };
        let traced = first.iter().map(|symbol| alphabet.index_of(symbol)).collect();
        let plan = Plan::new(algorithm, Level::DEFAULT, &head[..head.len().min(Plan::PROBE_LEN)]);
        Ok(Self { alphabet, head, traced, encoding, packed, plan })
    }

    /// What the codec is given first.
    pub fn first_block(&self) -> select::Block<'_> {
        self.plan.block(&self.head[..self.head.len().min(self.plan.block_len(0))], 0)
    }

    /// Says so if a lesson has looked at only `len` bytes of more.
    pub fn beyond(&self, len: usize) -> Option<Block> {
        let rest = counted(self.len() - len as u64, "byte");
        let text = format!(
            "These figures are for the first block. The other {rest} count only in the real size."
        );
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
        if self.encoding.is_some() { "character" } else { "byte" }
    }

    /// `8 characters (UTF-8), 4 of them different`.
    pub fn describe(&self) -> String {
        let encoding = self.encoding.map(|it| format!(" ({})", it.name())).unwrap_or_default();
        let size = counted(self.symbol_count(), self.noun());
        format!("{size}{encoding}, with {}", counted(self.alphabet.len(), "distinct symbol"))
    }
}

/// Counts what is read through it.
struct Counter<R> {
    input: R,
    bytes: ByteCounts,
    /// One for each encoding that the text may still be in, the likeliest first.
    readings: Vec<Reading>,
}

impl<R: Read> Read for Counter<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.bytes.add(&buffer[..len]);
        self.readings.retain_mut(|reading| reading.add(&buffer[..len], false));
        Ok(len)
    }
}

/// The characters of a text, if it is in one particular encoding.
struct Reading {
    decoder: Decoder,
    /// By code point.
    counts: Vec<u64>,
    first: Vec<char>,
    limit: usize,
}

impl Reading {
    fn new(decoder: Decoder, limit: usize) -> Self {
        Self { decoder, counts: vec![0; char::MAX as usize + 1], first: Vec::new(), limit }
    }

    /// False if the bytes break the encoding.
    fn add(&mut self, bytes: &[u8], last: bool) -> bool {
        let room = self.decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(room.expect("a size that fits in memory"));
        let (result, _) = self.decoder.decode_to_string_without_replacement(bytes, &mut text, last);
        text.chars().for_each(|character| self.counts[character as usize] += 1);
        self.first.extend(text.chars().take(self.limit - self.first.len()));
        result == DecoderResult::InputEmpty
    }

    fn alphabet(&self) -> Result<Alphabet, ExplainError> {
        let present = ('\0'..=char::MAX).filter(|&it| self.counts[it as usize] > 0);
        let entry = |it: char| (Symbol::Text(it.to_string()), self.counts[it as usize].into());
        Alphabet::new(present.map(entry), 1)
    }
}
