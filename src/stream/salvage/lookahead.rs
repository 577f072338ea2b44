//! Input that can be looked at anywhere ahead, be it a pipe.

use std::io::Read;

use crate::buffer::OutOfMemory;
use crate::error::Error;

/// It reads at least this much at a time.
const READ_LEN: usize = 256 << 10;

pub struct Lookahead<R> {
    input: R,
    /// What has been read, from the offset `start` on.
    bytes: Vec<u8>,
    start: u64,
    has_ended: bool,
}

impl<R: Read> Lookahead<R> {
    pub fn new(input: R) -> Self {
        Self { input, bytes: Vec::new(), start: 0, has_ended: false }
    }

    /// The `len` bytes at `offset`, or as many as there are.
    pub fn get(&mut self, offset: u64, len: usize) -> Result<&[u8], Error> {
        let from = (offset - self.start) as usize;
        if from + len > self.bytes.len() && !self.has_ended {
            let missing = (from + len - self.bytes.len()).max(READ_LEN);
            self.bytes.try_reserve(missing).or(Err(OutOfMemory { bytes: from + len }))?;
            let read = self.input.by_ref().take(missing as u64).read_to_end(&mut self.bytes);
            self.has_ended = read.map_err(Error::Read)? < missing;
        }
        let rest = self.bytes.get(from..).unwrap_or_default();
        Ok(&rest[..len.min(rest.len())])
    }

    /// How much has been read: the input's length, once a look has gone past its end.
    pub fn len(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// Promises that nothing before `offset` is looked at again.
    pub fn forget_before(&mut self, offset: u64) {
        let len = offset.saturating_sub(self.start).min(self.bytes.len() as u64) as usize;
        // No more is moved than is dropped, which keeps this linear.
        if len >= READ_LEN.max(self.bytes.len() / 2) {
            self.bytes.drain(..len);
            self.start += len as u64;
        }
    }
}
