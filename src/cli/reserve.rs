//! Reserves disk space ahead of the writes. That spares ext4 its bookkeeping for each page, and
//! the write-out that it forces when a file is renamed over an old one.

use std::fs::File;
use std::io::{self, IoSlice, Write};

use super::sys;

/// The file system's unit, below which nothing is ever spare.
const PAGE: u64 = 4096;
const MOST_AHEAD: u64 = 16 << 20;

/// Writes to a file. Dropping it gives back the space that was not needed.
pub struct Reserving<'a> {
    file: &'a File,
    written: u64,
    /// `None` where reserving is not known to help.
    reserved: Option<u64>,
}

impl<'a> Reserving<'a> {
    /// Only a file that `is_new`, and so empty and nobody else's, has space reserved.
    pub fn new(file: &'a File, is_new: bool) -> Self {
        Self { file, written: 0, reserved: (is_new && sys::gains_by_reserving(file)).then_some(0) }
    }
}

impl Write for Reserving<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_vectored(&[IoSlice::new(bytes)])
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        let needed = self.written + parts.iter().map(|part| part.len() as u64).sum::<u64>();
        if let Some(reserved) = self.reserved.as_mut().filter(|reserved| **reserved < needed) {
            let end = (needed + self.written.min(MOST_AHEAD)).next_multiple_of(PAGE);
            sys::reserve(self.file, *reserved..end);
            *reserved = end;
        }
        self.file.write_vectored(parts).inspect(|&len| self.written += len as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Reserving<'_> {
    fn drop(&mut self) {
        if self.reserved > Some(self.written.next_multiple_of(PAGE)) {
            // If this fails, the file is still right; it only takes more space.
            let _ = self.file.set_len(self.written);
        }
    }
}
