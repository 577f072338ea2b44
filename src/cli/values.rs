//! The values that flags take.

use dcd::Options;
use dcd::internal::archive::Pattern;

use super::terminal::text;

/// A part of a file's content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteRange {
    pub start: u64,
    /// `None` is the rest.
    pub len: Option<u64>,
}

/// Bytes, or a number of K, M, G or T, which are powers of 1024 however they are spelt.
fn bytes(text: &str) -> Option<u64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit: u64 = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "k" | "kb" | "kib" => 1 << 10,
        "m" | "mb" | "mib" => 1 << 20,
        "g" | "gb" | "gib" => 1 << 30,
        "t" | "tb" | "tib" => 1 << 40,
        _ => return None,
    };
    if let Ok(whole) = number.trim().parse::<u64>() {
        return whole.checked_mul(unit);
    }
    let bytes = number.trim().parse::<f64>().ok()? * unit as f64;
    (0.0..u64::MAX as f64).contains(&bytes).then_some(bytes as u64)
}

pub fn size(text: &str) -> Result<u64, &'static str> {
    bytes(text).filter(|&bytes| bytes > 0).ok_or("expected a size such as 512M or 2GiB")
}

pub fn window(text: &str) -> Result<u64, &'static str> {
    // zstd's `--long=27` is an exponent, and must not pass for 27 bytes.
    let possible = |bytes: &u64| *bytes == 0 || (1 << 20..=Options::MAX_WINDOW).contains(bytes);
    bytes(text).filter(possible).ok_or("expected a size from 1M to 2G, or 0 for none")
}

pub fn range(text: &str) -> Result<ByteRange, &'static str> {
    let parse = |(start, len): (&str, &str)| {
        let len = if len.is_empty() { None } else { Some(bytes(len)?) };
        Some(ByteRange { start: bytes(start)?, len })
    };
    text.split_once(':').and_then(parse).ok_or("expected START:LENGTH, such as 2G:1M or 512:")
}

pub fn pattern(glob: &str) -> Result<Pattern, String> {
    glob.parse::<Pattern>().map_err(|problem| text::name(problem.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_powers_of_1024() {
        for (text, bytes) in [("7", 7), ("2k", 2048), ("3 MB", 3 << 20), ("1.5GiB", 3 << 29)] {
            assert_eq!(size(text), Ok(bytes));
        }
        for text in ["", "0", "M", "-1M", "1e3", "inf", "5X", "99999999T"] {
            assert!(size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_range_is_exact_and_may_be_open_or_empty() {
        for (text, start, len) in [
            ("0:0", 0, Some(0)),
            ("1K:", 1024, None),
            ("9007199254740993:1M", (1 << 53) + 1, Some(1 << 20)),
        ] {
            assert_eq!(range(text), Ok(ByteRange { start, len }));
        }
        for text in ["", "5", ":5", "1:2:3", "-1:", "1:x"] {
            assert!(range(text).is_err(), "{text}");
        }
    }
}
