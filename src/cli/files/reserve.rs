//! Reserves disk space ahead of the writes. That spares ext4 its bookkeeping for each page.

use std::fs::File;
use std::io::{self, IoSlice, Write};

use crate::cli::sys;

/// A shorter file does not repay the calls.
const WORTH_RESERVING: u64 = 256 << 10;
const MOST_AHEAD: u64 = 16 << 20;

/// Writes to a file. Dropping it gives back the space that was not needed.
pub struct Reserving<'a> {
    file: &'a File,
    written: u64,
    may_reserve: bool,
    reserved: u64,
}

impl<'a> Reserving<'a> {
    /// Only a file that `is_new`, and so empty and nobody else's, has space reserved.
    pub fn new(file: &'a File, is_new: bool) -> Self {
        Self { file, written: 0, may_reserve: is_new, reserved: 0 }
    }
}

impl Write for Reserving<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_vectored(&[IoSlice::new(bytes)])
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        let needed = self.written + parts.iter().map(|part| part.len() as u64).sum::<u64>();
        if self.may_reserve && needed > self.reserved.max(WORTH_RESERVING) {
            let end = needed + self.written.min(MOST_AHEAD);
            self.may_reserve = sys::reserve(self.file, self.reserved..end);
            self.reserved = end;
        }
        self.file.write_vectored(parts).inspect(|&len| self.written += len as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Reserving<'_> {
    fn drop(&mut self) {
        if self.reserved > self.written {
            // If this fails, the file is still right; it only takes more space.
            let _ = self.file.set_len(self.written);
        }
    }
}
