//! Which encoding a text is in.
//!
//! A byte-order mark settles it, and so does the user. Otherwise a stream is read in each encoding
//! that it may be in, side by side, because one byte at its very end can rule one out. Those
//! encodings agree on ASCII, so the choice waits for the first byte that is not ASCII.

use std::fmt;

use encoding_rs::{CoderResult, Decoder, Encoding, UTF_8, WINDOWS_1252};

use super::guess::{legacy_encoding, unmarked_utf16};

/// How much of a text's start shows whether it is UTF-16.
pub const SNIFF_LEN: usize = 4096;
/// How much, from the first byte that is not ASCII, a legacy encoding is guessed from.
const EVIDENCE_LEN: usize = 16 << 10;
/// The guess also weighs the letters just before that byte.
const CONTEXT_LEN: usize = 2;
const PIECE_LEN: usize = 16 << 10;

/// An encoding, and how sure it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset {
    /// What the text was read as.
    pub encoding: &'static Encoding,
    /// False if the text is marked with it, is UTF-8, or was said to be in it.
    pub is_guess: bool,
}

impl Charset {
    /// What to tell the user about a guess.
    pub(crate) fn caveat(self) -> Option<String> {
        let name = self.encoding.name();
        self.is_guess.then(|| {
            format!("The file is not UTF-8, and was read as {name}. That is a guess: --encoding sets it.")
        })
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.encoding.name(), if self.is_guess { " (a guess)" } else { "" })
    }
}

/// The encoding that browsers, iconv or Python know by this name.
pub fn encoding_named(name: &str) -> Result<&'static Encoding, &'static str> {
    let name = name.to_ascii_lowercase().replace('_', "-");
    let other_name = match name.as_str() {
        "cp932" => "shift-jis",
        "cp936" => "gbk",
        "cp950" => "big5",
        "utf-8-sig" => "utf-8",
        "utf16" | "utf-16-le" | "utf16le" => "utf-16le",
        "utf-16-be" | "utf16be" => "utf-16be",
        "mac-roman" | "macroman" => "macintosh",
        _ => &name,
    };
    [other_name, &name.replace('-', ""), &name.replace("cp", "windows-")]
        .into_iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or("expected an encoding such as utf-8, utf-16le, windows-1251, shift_jis or gbk")
}

/// What is made of a text, piece by piece.
pub(crate) trait TextSink: Clone {
    /// False if this shows that the data is not text in `encoding`.
    fn add(&mut self, text: &str, encoding: &'static Encoding) -> bool;
}

impl TextSink for String {
    fn add(&mut self, text: &str, _: &'static Encoding) -> bool {
        self.push_str(text);
        true
    }
}

/// A stream as read in one encoding.
pub(crate) struct Reading<T> {
    pub charset: Charset,
    pub sink: T,
    /// Whether some bytes were invalid, and became replacement characters. Only UTF-8 goes on then.
    pub is_damaged: bool,
    decoder: Decoder,
    decoded: String,
}

impl<T: TextSink> Reading<T> {
    fn new(decoder: Decoder, is_guess: bool, sink: T) -> Self {
        let charset = Charset { encoding: decoder.encoding(), is_guess };
        Self {
            charset,
            sink,
            is_damaged: false,
            decoder,
            decoded: String::with_capacity(PIECE_LEN),
        }
    }

    /// False if the bytes rule this reading out.
    fn add(&mut self, mut bytes: &[u8], last: bool) -> bool {
        let encoding = self.charset.encoding;
        loop {
            self.decoded.clear();
            let (result, used, is_damaged) =
                self.decoder.decode_to_string(bytes, &mut self.decoded, last);
            self.is_damaged |= is_damaged;
            bytes = &bytes[used..];
            if is_damaged && encoding != UTF_8 || !self.sink.add(&self.decoded, encoding) {
                return false;
            }
            if result == CoderResult::InputEmpty {
                return true;
            }
        }
    }
}

/// Reads a stream in every encoding that it may still turn out to be in.
pub(crate) struct Readings<T> {
    /// The likeliest first. While there is `evidence`, the only one has seen nothing but ASCII.
    readings: Vec<Reading<T>>,
    /// Until the encodings are chosen: the context, and then the bytes that are held back.
    evidence: Option<Vec<u8>>,
}

impl<T: TextSink> Readings<T> {
    /// For a stream that will start with `start`. A byte-order mark overrules `given`.
    pub fn new(start: &[u8], given: Option<&'static Encoding>, sink: T) -> Self {
        let sure = Encoding::for_bom(start).map(|(marked, _)| marked).or(given);
        let chosen = sure.or_else(|| unmarked_utf16(&start[..start.len().min(SNIFF_LEN)]));
        let decoder = chosen.unwrap_or(UTF_8).new_decoder_with_bom_removal();
        Self {
            readings: vec![Reading::new(decoder, chosen != sure, sink)],
            evidence: chosen.is_none().then(|| vec![b' '; CONTEXT_LEN]),
        }
    }

    /// For UTF-8 in which a leading U+FEFF is a character like any other.
    pub fn of_utf8(sink: T) -> Self {
        let reading = Reading::new(UTF_8.new_decoder_without_bom_handling(), false, sink);
        Self { readings: vec![reading], evidence: None }
    }

    pub fn add(&mut self, mut bytes: &[u8]) {
        if let Some(evidence) = &mut self.evidence {
            if evidence.len() == CONTEXT_LEN {
                let ascii;
                (ascii, bytes) = bytes.split_at(Encoding::ascii_valid_up_to(bytes));
                self.readings.retain_mut(|reading| reading.add(ascii, false));
                evidence.extend(&ascii[ascii.len().saturating_sub(CONTEXT_LEN)..]);
                evidence.drain(..evidence.len() - CONTEXT_LEN);
            }
            let held;
            (held, bytes) = bytes.split_at(bytes.len().min(EVIDENCE_LEN - evidence.len()));
            evidence.extend(held);
            if !bytes.is_empty() {
                self.choose(false);
            }
        }
        self.readings.retain_mut(|reading| reading.add(bytes, false));
    }

    /// Adds the legacy encodings that the evidence suggests, and reads it.
    fn choose(&mut self, last: bool) {
        let (Some(evidence), [ascii]) = (self.evidence.take(), &self.readings[..]) else { return };
        let mut legacy =
            Vec::from_iter(legacy_encoding(&evidence, last).filter(|&it| it != WINDOWS_1252));
        legacy.push(WINDOWS_1252);
        let sink = ascii.sink.clone();
        let reading = |it: &'static Encoding| {
            Reading::new(it.new_decoder_without_bom_handling(), true, sink.clone())
        };
        self.readings.extend(legacy.into_iter().map(reading));
        self.readings.retain_mut(|reading| reading.add(&evidence[CONTEXT_LEN..], false));
    }

    /// The readings that hold to the end, the likeliest first.
    pub fn finish(mut self) -> impl Iterator<Item = Reading<T>> {
        self.choose(true);
        self.readings.retain_mut(|reading| reading.add(&[], true));
        self.readings.into_iter()
    }
}

/// Decodes a whole text, without its byte-order mark. `None` means that it breaks the encoding
/// that it is marked with, or is said to be in.
pub(crate) fn decode_text(
    bytes: &[u8],
    given: Option<&'static Encoding>,
) -> Option<(String, Charset)> {
    let mut readings = Readings::new(bytes, given, String::new());
    readings.add(bytes);
    readings.finish().find(|it| !it.is_damaged).map(|it| (it.sink, it.charset))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Option<String> {
        decode_text(bytes, None).map(|(text, _)| text)
    }

    #[test]
    fn every_form_of_a_text_decodes_to_it() {
        let text = "café – 5 €\n";
        let marked = format!("\u{feff}{text}");
        let mut forms = vec![b"caf\xe9 \x96 5 \x80\n".to_vec()];
        for source in [text, &marked] {
            forms.push(source.into());
            forms.push(source.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(source.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for form in forms {
            assert_eq!(decoded(&form).as_deref(), Some(text), "{form:x?}");
        }
    }

    #[test]
    fn unmarked_utf16_need_not_be_latin() {
        let text = "жили были дед да баба";
        let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(decoded(&bytes).as_deref(), Some(text));
    }

    #[test]
    fn a_text_that_breaks_its_mark_does_not_decode() {
        assert_eq!(decoded(b"\xef\xbb\xbfcaf\xe9"), None);
        assert_eq!(decoded(b"\xff\xfea\0b"), None);
    }

    #[test]
    fn legacy_encodings_are_guessed_from_prose_and_from_tables() {
        for (name, text) in [
            ("shift_jis", "あい"),
            ("shift_jis", "あ,5\nい,3\n"),
            ("euc-jp", "今日はいい天気ですね。"),
            ("gbk", "今天天气很好，我们去公园散步。"),
            ("big5", "今天天氣很好，我們去公園散步。"),
            ("euc-kr", "가,5\n나,3\n"),
            ("cp1251", "привет,5\nмир,3\n"),
            ("koi8-r", "жили были дед да баба"),
            ("cp1253", "Καλημέρα σε όλους"),
            ("cp1250", "Zażółć gęślą jaźń, mówił pan Śliwiński"),
            ("cp1252", "word,count\nnaïve,4\n"),
            ("cp1252", "€,5\n£,3\n"),
            ("cp1252", "Größe,5\nação,3\n"),
        ] {
            let bytes = encoding_named(name).unwrap().encode(text).0;
            let (found, charset) = decode_text(&bytes, None).unwrap();
            assert_eq!((found.as_str(), charset.is_guess), (text, true), "{charset}");
        }
    }

    #[test]
    fn a_late_guess_does_not_depend_on_where_the_input_is_cut() {
        let text = "plain ".repeat(9000) + &"今日はいい天気ですね。".repeat(1000);
        let bytes = encoding_rs::SHIFT_JIS.encode(&text).0;
        for piece_len in [1, 7, EVIDENCE_LEN, bytes.len()] {
            let mut readings = Readings::new(&bytes, None, String::new());
            bytes.chunks(piece_len).for_each(|piece| readings.add(piece));
            assert!(readings.finish().find(|it| !it.is_damaged).unwrap().sink == text);
        }
    }
}
