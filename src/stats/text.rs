//! Counts the characters, words and lines of a stream whose encoding shows only at its end.

use encoding_rs::{CoderResult, Decoder, Encoding, UTF_8, WINDOWS_1252};

use super::encoding::candidates;

/// What a text holds. The counts depend neither on its encoding nor on its kind of line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextCounts {
    /// The encoding that it is in.
    pub encoding: &'static Encoding,
    /// Unicode code points, without line ends and the byte-order mark.
    pub characters: u64,
    /// Those of them that are not white space.
    pub characters_no_spaces: u64,
    /// Stretches between white space.
    pub words: u64,
    /// Lines, including a last one without a line end.
    pub lines: u64,
}

/// Reads a stream in every encoding that it may still turn out to be in.
pub(super) struct TextCounter {
    readings: Vec<Reading>,
}

impl TextCounter {
    /// A counter for a stream that will start with `start`.
    pub fn new(start: &[u8]) -> Self {
        Self { readings: candidates(start).into_iter().map(Reading::new).collect() }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.readings.retain_mut(|reading| reading.read(bytes, false));
    }

    /// `None` if the stream is not text.
    pub fn finish(self) -> Option<TextCounts> {
        let counts = |mut it: Reading| (it.read(&[], true) && it.fits()).then_some(it.counts);
        self.readings.into_iter().find_map(counts)
    }
}

struct Reading {
    decoder: Decoder,
    decoded: String,
    previous: char,
    /// Whether some bytes were invalid; they count as replacement characters.
    damaged: bool,
    /// Characters beyond ASCII, less replacement characters.
    evidence: i64,
    counts: TextCounts,
}

impl Reading {
    const PIECE_LEN: usize = 16 << 10;

    fn new(encoding: &'static Encoding) -> Self {
        Self {
            decoder: encoding.new_decoder_with_bom_removal(),
            decoded: String::with_capacity(Self::PIECE_LEN),
            previous: '\n',
            damaged: false,
            evidence: 0,
            counts: TextCounts {
                encoding,
                characters: 0,
                characters_no_spaces: 0,
                words: 0,
                lines: 0,
            },
        }
    }

    /// False if the bytes are not text in this encoding.
    fn read(&mut self, mut bytes: &[u8], last: bool) -> bool {
        loop {
            self.decoded.clear();
            let (result, used, damaged) =
                self.decoder.decode_to_string(bytes, &mut self.decoded, last);
            self.damaged |= damaged;
            bytes = &bytes[used..];
            if !self.count_decoded() {
                return false;
            }
            if result == CoderResult::InputEmpty {
                return true;
            }
        }
    }

    /// Other encodings rarely form valid UTF-8 by chance, so a few stray bytes do not rule it out.
    fn fits(&self) -> bool {
        !self.damaged || (self.counts.encoding == UTF_8 && self.evidence > 0)
    }

    /// False at the first character that text does not have.
    fn count_decoded(&mut self) -> bool {
        let (mut counts, mut previous) = (self.counts, self.previous);
        let ends_line = |it| matches!(it, '\n' | '\r');
        for current in self.decoded.chars() {
            if betrays_binary(current, counts.encoding) {
                return false;
            }
            if !current.is_ascii() {
                self.evidence += if current == char::REPLACEMENT_CHARACTER { -1 } else { 1 };
            }
            let visible = !current.is_whitespace();
            counts.characters += u64::from(!ends_line(current));
            counts.characters_no_spaces += u64::from(visible);
            counts.words += u64::from(visible & previous.is_whitespace());
            counts.lines += u64::from(ends_line(previous) && (previous, current) != ('\r', '\n'));
            previous = current;
        }
        (self.counts, self.previous) = (counts, previous);
        true
    }
}

/// Text has bells, backspaces, white space, escapes and the end mark of DOS, but no other controls.
fn betrays_binary(character: char, encoding: &'static Encoding) -> bool {
    match character {
        '\0'..='\x06' | '\x0e'..='\x19' | '\x1c'..='\x1f' => true,
        // What the five bytes that the code page leaves out decode to.
        '\u{80}'..='\u{9f}' => encoding == WINDOWS_1252,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_do_not_depend_on_where_the_input_is_cut() {
        let text = "\u{feff}naïve 😀\r\n\r\nend";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes(), &utf16] {
            for piece_len in 1..bytes.len() {
                let mut counter = TextCounter::new(bytes);
                bytes.chunks(piece_len).for_each(|piece| counter.add(piece));
                let it = counter.finish().unwrap();
                let counts = [it.characters, it.characters_no_spaces, it.words, it.lines];
                assert_eq!(counts, [10, 9, 3, 3]);
            }
        }
    }
}
