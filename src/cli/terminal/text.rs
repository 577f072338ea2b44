//! Names, sizes and counts, as people read them.

use std::ffi::OsStr;

pub use dcd::internal::archive::printable;

/// A file name that is safe to print.
pub fn name(path: impl AsRef<OsStr>) -> String {
    printable(path.as_ref().as_encoded_bytes())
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
