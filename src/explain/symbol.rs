//! Symbols, their weights, and how both are written.

use std::cmp::Reverse;
use std::fmt;

use serde_json::Value;
use unicode_width::UnicodeWidthChar;

use super::error::ExplainError;
use super::model::{Facts, facts};
use super::words::grouped;
use crate::stats::entropy::entropy;

/// The most distinct symbols that can be explained.
pub const MAX_SYMBOLS: usize = 4096;
const SPACE_SIGN: char = '␣';

/// Displays as visible, harmless text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Byte(u8),
    /// A character, or a name from a table.
    Text(String),
}

impl Symbol {
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Byte(byte) => std::slice::from_ref(byte),
            Self::Text(text) => text.as_bytes(),
        }
    }

    /// The symbol itself, or `\xNN` for a byte that is no character.
    pub fn to_json(&self) -> Value {
        str::from_utf8(self.as_bytes()).map_or_else(|_| self.to_string(), str::to_owned).into()
    }

    pub fn facts(&self) -> Facts {
        facts! { "symbol": self.to_json() }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&visible(self.as_bytes()).replace(' ', &SPACE_SIGN.to_string()))
    }
}

/// Text in which all that is invisible, or not UTF-8, has become an escape. Spaces stay.
pub fn visible(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            let stands_alone = character.escape_debug().len() == 1 && character.width() != Some(0);
            match character {
                ' '..='~' => text.push(character),
                '\0'..='\x7f' => text.extend((character as u8).escape_ascii().map(char::from)),
                _ if stands_alone && character != SPACE_SIGN => text.push(character),
                _ => text += &format!("U+{:04X}", u32::from(character)),
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

/// The first few of `bytes`, each as its symbol.
pub fn excerpt(bytes: &[u8]) -> String {
    const COLUMNS: usize = 28;
    let mut text = String::new();
    for &byte in bytes {
        if text.chars().count() >= COLUMNS {
            return text + "…";
        }
        text += &Symbol::Byte(byte).to_string();
    }
    text
}

/// A whole number of an alphabet's units, so that sums and ties are exact.
pub type Weight = u128;

/// One to [`MAX_SYMBOLS`] symbols, by falling weight. No weight is 0.
#[derive(Debug)]
pub struct Alphabet {
    pub symbols: Vec<Symbol>,
    pub weights: Vec<Weight>,
    /// How many units make 1.
    unit: Weight,
}

impl Alphabet {
    /// Symbols of equal weight keep their order.
    pub fn new(
        entries: impl IntoIterator<Item = (Symbol, Weight)>,
        unit: Weight,
    ) -> Result<Self, ExplainError> {
        let mut entries: Vec<_> = entries.into_iter().filter(|&(_, weight)| weight > 0).collect();
        entries.sort_by_key(|&(_, weight)| Reverse(weight));
        let (symbols, weights): (Vec<_>, _) = entries.into_iter().unzip();
        match symbols.len() {
            0 => Err(ExplainError::Empty),
            1..=MAX_SYMBOLS => Ok(Self { symbols, weights, unit }),
            found => Err(ExplainError::TooManySymbols { found, limit: MAX_SYMBOLS }),
        }
    }

    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    pub fn index_of(&self, symbol: &Symbol) -> usize {
        self.symbols.iter().position(|it| it == symbol).expect("a symbol of this alphabet")
    }

    pub fn total(&self) -> Weight {
        self.weights.iter().sum()
    }

    pub fn entropy(&self) -> f64 {
        entropy(self.weights.iter().map(|&weight| weight as f64))
    }

    /// A weight as it was given, to six decimals or four digits, whichever says more.
    pub fn show(&self, weight: Weight) -> String {
        if weight.is_multiple_of(self.unit) {
            return (weight / self.unit).to_string();
        }
        let value = weight as f64 / self.unit as f64;
        let decimals = (3.0 - value.log10().floor()).max(6.0) as usize;
        format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
    }

    /// Like [`Self::show`], with thousands set apart.
    pub fn show_grouped(&self, weight: Weight) -> String {
        if weight.is_multiple_of(self.unit) {
            grouped(weight / self.unit)
        } else {
            self.show(weight)
        }
    }

    pub fn to_json(&self, weight: Weight) -> Value {
        match u64::try_from(weight / self.unit) {
            Ok(whole) if weight.is_multiple_of(self.unit) => whole.into(),
            _ => (weight as f64 / self.unit as f64).into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_cannot_be_seen_is_spelled_out() {
        let label = |text: &str| Symbol::Text(text.to_owned()).to_string();
        let shown =
            [" ", "␣", "\n", "\x1b", "\u{9b}", "\u{301}", "\u{202e}", "\u{a0}", "語", "\"", "\\"];
        assert_eq!(
            shown.map(label).join(" "),
            r#"␣ U+2423 \n \x1b U+009B U+0301 U+202E U+00A0 語 " \"#
        );
        assert_eq!(Symbol::Byte(0xe9).to_string(), r"\xe9");
    }
}
