//! Follows the headers of a tar stream, to learn where each member's content lies.
//!
//! A mistake here can only put a cut in a poor place, so it gives up at anything odd.

use std::ops::Range;

pub const HEADER_LEN: usize = 512;
const SIZE: Range<usize> = 124..136;
const CHECKSUM: Range<usize> = 148..156;
const KIND: usize = 156;

#[derive(Default)]
pub struct TarWalker {
    /// How much of the stream it has been fed.
    fed: u64,
    /// Where the next header starts.
    next: u64,
    /// What has come of that header.
    header: Vec<u8>,
}

impl TarWalker {
    /// Takes in `bytes`, which start at `offset`, and reports the content of each member whose
    /// header they complete. It may have seen their start before, but must miss no header.
    pub fn feed(&mut self, bytes: &[u8], offset: u64, mut report: impl FnMut(Range<u64>)) {
        let end = offset + bytes.len() as u64;
        while let from = self.fed.max(self.next)
            && from < end
        {
            let rest = &bytes[(from - offset) as usize..];
            let part = &rest[..rest.len().min(HEADER_LEN - self.header.len())];
            self.header.extend_from_slice(part);
            self.fed = from + part.len() as u64;
            if self.header.len() == HEADER_LEN {
                // Zeros end an archive, and another may follow.
                let len = if self.header == [0; HEADER_LEN] {
                    Some(0)
                } else {
                    content_len(&self.header)
                };
                len.inspect(|len| report(self.fed..self.fed + len));
                self.next =
                    len.map_or(u64::MAX, |len| self.fed + len.next_multiple_of(HEADER_LEN as u64));
                self.header.clear();
            }
        }
    }
}

/// The length of the content after the header that `bytes` start with, if they do.
pub fn content_len(bytes: &[u8]) -> Option<u64> {
    let header = bytes.get(..HEADER_LEN)?;
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    // The checksum's own field counts as blanks.
    let checksum = sum(header) - sum(&header[CHECKSUM]) + sum(&[b' '; 8]);
    if number(&header[CHECKSUM])? != u64::from(checksum) {
        return None;
    }
    // Links, devices and folders have no content, whatever their size says.
    if matches!(header[KIND], b'1'..=b'6') { Some(0) } else { number(&header[SIZE]) }
}

/// Octal digits, or GNU's big-endian form for what they cannot hold. The result is below 2^56.
fn number(field: &[u8]) -> Option<u64> {
    if let [0x80, 0, 0, 0, 0, bytes @ ..] = field {
        return Some(bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte)));
    }
    let digits = field.split(|&byte| byte == 0).next()?.trim_ascii();
    u64::from_str_radix(str::from_utf8(digits).ok()?, 8).ok()
}
