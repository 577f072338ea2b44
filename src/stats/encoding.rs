//! Which encoding a text is in.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a text's start [`candidates`] looks at.
pub const SNIFF_LEN: usize = 4096;

/// The encodings that a text starting with `start` may be in. The first in which all of it is
/// valid is the right one.
pub fn candidates(start: &[u8]) -> Vec<&'static Encoding> {
    let start = &start[..start.len().min(SNIFF_LEN)];
    match Encoding::for_bom(start).map(|(marked, _)| marked).or_else(|| unmarked_utf16(start)) {
        Some(encoding) => vec![encoding],
        None => vec![UTF_8, WINDOWS_1252],
    }
}

/// UTF-16 without a byte-order mark shows by being mostly ASCII, or else by its spaces.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let pairs = start.as_chunks::<2>().0;
    let reads_as_text = |unit: fn([u8; 2]) -> u16| {
        let units = pairs.iter().map(|&pair| unit(pair));
        let ascii = units.clone().filter(|unit| matches!(unit, 9 | 10 | 13 | 32..127)).count();
        let spaces = units.filter(|&unit| unit == 32).count();
        ascii > pairs.len() * 2 / 3 || spaces > (pairs.len() / 16).max(1)
    };
    let little = reads_as_text(u16::from_le_bytes).then_some(UTF_16LE);
    little.or_else(|| reads_as_text(u16::from_be_bytes).then_some(UTF_16BE))
}

/// Decodes a whole text, without its byte-order mark. `None` means that it breaks the encoding
/// that it is marked with.
pub fn decode_text(bytes: &[u8]) -> Option<String> {
    candidates(bytes).into_iter().find_map(|encoding| {
        let (text, malformed) = encoding.decode_with_bom_removal(bytes);
        (!malformed).then(|| text.into_owned())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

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
            assert_eq!(decode_text(&form).as_deref(), Some(text), "{form:x?}");
        }
    }

    #[test]
    fn unmarked_utf16_need_not_be_latin() {
        let text = "жили были дед да баба";
        let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(decode_text(&bytes).as_deref(), Some(text));
    }

    #[test]
    fn a_text_that_breaks_its_mark_does_not_decode() {
        assert_eq!(decode_text(b"\xef\xbb\xbfcaf\xe9"), None);
        assert_eq!(decode_text(b"\xff\xfea\0b"), None);
    }
}
