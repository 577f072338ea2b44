//! Guesses the encoding of a text that is not marked with one.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

const FEWEST_ACCENTS: usize = 8;

/// `evidence` starts about where the text stops being ASCII, and is the `last` of it or not.
/// Guessing is slow, so it is left out for UTF-8 and for what is plainly no text.
pub fn legacy_encoding(evidence: &[u8], last: bool) -> Option<&'static Encoding> {
    let error = str::from_utf8(evidence).err()?;
    if error.error_len().is_none() && !last || evidence.contains(&0) {
        return None;
    }
    let guess = detect(evidence, last);
    if !guess.is_single_byte() {
        return Some(guess);
    }
    if !evidence.array_windows().any(|pair: &[u8; 2]| pair.iter().all(|byte| !byte.is_ascii())) {
        // A few accents do not tell the Latin code pages apart: `naïve` would be Latvian.
        let accents = evidence.iter().filter(|byte| !byte.is_ascii()).count();
        return (accents >= FEWEST_ACCENTS).then_some(guess);
    }
    // The detector expects prose, and takes a table's lone ideographs for short Russian words. No
    // digit, space or separator is the second byte of one, so those can be left out.
    let letters: Vec<_> = evidence.iter().copied().filter(|&byte| byte >= b'@').collect();
    let second = detect(&letters, last);
    let whole =
        evidence.iter().rposition(|&byte| byte < b'@').map_or(evidence, |at| &evidence[..at]);
    let fits = second.decode_without_bom_handling_and_without_replacement(whole).is_some();
    Some(if !second.is_single_byte() && fits { second } else { guess })
}

fn detect(bytes: &[u8], last: bool) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, last);
    detector.guess(None, Utf8Detection::Deny)
}

/// UTF-16 without a byte-order mark shows by being mostly ASCII, or else by its spaces.
pub fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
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
