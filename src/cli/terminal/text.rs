//! Names, sizes and counts, as people read them.

use std::ffi::OsStr;
use std::fmt::Write;

/// A file name that is safe to print: bytes that are not UTF-8, control characters and characters
/// that reorder text become escapes such as `\xff`, `\n` and `\u{202e}`.
pub fn name(path: impl AsRef<OsStr>) -> String {
    printable(path.as_ref().as_encoded_bytes())
}

/// Like [`name`], for any bytes.
pub fn printable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_ascii_control() {
                text.extend((character as u8).escape_ascii().map(char::from));
            } else if character.is_control() || changes_layout(character) {
                text.extend(character.escape_unicode());
            } else {
                text.push(character);
            }
        }
        let _ = write!(text, "{}", chunk.invalid().escape_ascii());
    }
    text
}

/// The line and paragraph separators, and the controls of text direction.
fn changes_layout(character: char) -> bool {
    matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `512 B`, `1.50 KiB`, `62.19 MiB`.
pub fn size(bytes: u64) -> String {
    indicatif::BinaryBytes(bytes).to_string()
}

/// The compressed size as a share of the original, such as `21.2%`; `-` if that is empty.
pub fn ratio(compressed: u64, original: u64) -> String {
    match original {
        0 => "-".to_owned(),
        _ => format!("{:.1}%", 100.0 * compressed as f64 / original as f64),
    }
}

/// `1 block`, `2 blocks`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
