//! What HTML, SVG and Graphviz's labels share.

use crate::explain::model::Mark;

/// `text` as the content of an element or a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Whether `character` is of Hebrew, Arabic or another script that runs from right to left.
pub fn is_right_to_left(character: char) -> bool {
    matches!(character, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefe}'
        | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
}

/// `text` as the content of an HTML element. Each right-to-left phrase is isolated, or it would
/// take the numbers and symbols beside it along.
pub fn isolated(mut text: &str) -> String {
    const GAPS: [char; 2] = [' ', '␣'];
    let mut html = String::new();
    while let Some(start) = text.find(is_right_to_left) {
        let (before, rest) = text.split_at(start);
        let len =
            rest.find(|it| !GAPS.contains(&it) && !is_right_to_left(it)).unwrap_or(rest.len());
        let phrase = rest[..len].trim_end_matches(GAPS);
        html += &format!("{}<bdi>{phrase}</bdi>", escape(before));
        text = &rest[phrase.len()..];
    }
    html + &escape(text)
}

/// The CSS class of a mark.
pub fn class(mark: Mark) -> &'static str {
    match mark {
        Mark::Plain => "plain",
        Mark::Focus => "focus",
        Mark::Related => "related",
        Mark::Faint => "faint",
    }
}
