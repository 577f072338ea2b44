//! Counts the characters, words and lines of a stream whose encoding shows only at its end.

use encoding_rs::{Encoding, UTF_8};

use super::encoding::{Charset, Readings, TextSink};

/// What a text holds. The counts depend neither on its encoding nor on its kind of line end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextCounts {
    /// Unicode code points, without line ends and the byte-order mark.
    pub characters: u64,
    /// Those of them that are not white space.
    pub characters_no_spaces: u64,
    /// Stretches between white space.
    pub words: u64,
    /// Lines, including a last one without a line end.
    pub lines: u64,
}

pub(super) struct TextCounter(Readings<SoFar>);

impl TextCounter {
    /// A counter for a stream that will start with `start`.
    pub fn new(start: &[u8], given: Option<&'static Encoding>) -> Self {
        let nothing = SoFar { counts: TextCounts::default(), previous: '\n', evidence: 0 };
        Self(Readings::new(start, given, nothing))
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.0.add(bytes);
    }

    /// `None` if the stream is not text.
    pub fn finish(self) -> Option<(Charset, TextCounts)> {
        // Other encodings rarely form valid UTF-8 by chance, so a few stray bytes do not rule it out.
        let reading = self.0.finish().find(|it| !it.is_damaged || it.sink.evidence > 0)?;
        Some((reading.charset, reading.sink.counts))
    }
}

#[derive(Clone)]
struct SoFar {
    counts: TextCounts,
    previous: char,
    /// Characters beyond ASCII, less replacement characters.
    evidence: i64,
}

impl TextSink for SoFar {
    fn add(&mut self, text: &str, encoding: &'static Encoding) -> bool {
        let (mut counts, mut previous) = (self.counts, self.previous);
        let is_unicode = encoding.output_encoding() == UTF_8;
        let ends_line = |it| matches!(it, '\n' | '\r');
        for current in text.chars() {
            if betrays_binary(current, is_unicode) {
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
fn betrays_binary(character: char, is_unicode: bool) -> bool {
    match character {
        '\0'..='\x06' | '\x0e'..='\x19' | '\x1c'..='\x1f' => true,
        // What the bytes that a code page leaves out decode to.
        '\u{80}'..='\u{9f}' => !is_unicode,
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
        for bytes in [text.as_bytes(), &text.as_bytes()[3..], &utf16] {
            for piece_len in 1..bytes.len() {
                let mut counter = TextCounter::new(bytes, None);
                bytes.chunks(piece_len).for_each(|piece| counter.add(piece));
                let (_, it) = counter.finish().unwrap();
                let counts = [it.characters, it.characters_no_spaces, it.words, it.lines];
                assert_eq!(counts, [10, 9, 3, 3]);
            }
        }
    }
}
