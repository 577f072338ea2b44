//! Names from a folder or an archive, which can hold anything, as they appear in messages.

use std::fmt::Write;
use std::path::Path;

/// `bytes` as text that is safe to print: bytes that are not UTF-8, control characters and
/// characters that reorder text become escapes such as `\xff`, `\n` and `\u{202e}`.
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

pub(super) fn name(path: &Path) -> String {
    printable(path.as_os_str().as_encoded_bytes())
}
