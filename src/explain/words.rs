//! Numbers in sentences.

use super::model::Block;

/// `1,234,567`.
pub fn grouped(number: impl Into<u128>) -> String {
    let mut digits = number.into().to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// `1 byte`, `2,048 bytes`.
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `this byte`, `these 2 bytes`.
pub fn these(number: impl TryInto<u64>, noun: &str) -> String {
    match number.try_into().unwrap_or(u64::MAX) {
        1 => format!("this {noun}"),
        number => format!("these {}", counted(number, noun)),
    }
}

/// The form of a verb, given in the plural, whose subject is `number` things.
pub fn verb(number: impl TryInto<u64>, plural: &str) -> String {
    match (number.try_into().ok(), plural) {
        (Some(1), "are") => "is".to_owned(),
        (Some(1), _) => format!("{plural}s"),
        _ => plural.to_owned(),
    }
}

/// `12.5%`.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// Says what a trace leaves out, if anything.
pub fn left_out(shown: usize, all: u64, noun: &str) -> Option<Block> {
    let rest = all.checked_sub(shown as u64).filter(|&rest| rest > 0)?;
    Some(Block::Text(format!(
        "This trace covers the first {} and leaves out the other {}; --limit sets its length.",
        if shown == 1 { noun.to_owned() } else { counted(shown, noun) },
        grouped(rest),
    )))
}
