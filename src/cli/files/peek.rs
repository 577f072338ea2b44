//! `--pass-through`: a look at the first bytes of an input that may be a pipe.

use std::io::{self, Read, Seek, SeekFrom};

use dcd::internal::MAGIC;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A reader that gives the bytes that were looked at again.
pub struct Peeked<R> {
    seen: Vec<u8>,
    rest: R,
}

impl<R: Read> Peeked<R> {
    pub fn new(input: R) -> Self {
        Self { seen: Vec::new(), rest: input }
    }

    /// Whether it starts as a `.dcd` or gzip file does. This waits for no byte that it does not need.
    pub fn is_compressed(&mut self) -> io::Result<bool> {
        let magics = [&MAGIC[..], &GZIP_MAGIC];
        while magics.iter().any(|magic| magic.starts_with(&self.seen)) {
            if magics.contains(&&self.seen[..]) {
                return Ok(true);
            }
            if (&mut self.rest).take(1).read_to_end(&mut self.seen)? == 0 {
                break;
            }
        }
        Ok(false)
    }
}

impl<R: Read> Read for Peeked<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if self.seen.is_empty() {
            return self.rest.read(bytes);
        }
        let len = self.seen.as_slice().read(bytes)?;
        self.seen.drain(..len);
        Ok(len)
    }
}

impl<R: Seek> Seek for Peeked<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = self.rest.seek(match to {
            SeekFrom::Current(by) => SeekFrom::Current(by.saturating_sub(self.seen.len() as i64)),
            other => other,
        })?;
        self.seen.clear();
        Ok(position)
    }
}
