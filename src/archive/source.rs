//! Where a tar stream comes from, and the guard between it and the tar crate.

use std::cell::Cell;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::error::{Error, Flaw};
use crate::stream::Decoder;

/// The most bytes of headers for one entry. The tar crate would hold any amount in memory.
pub(super) const HEADER_BUDGET: u64 = 1 << 20;

/// A tar stream.
pub trait Source: BufRead {
    /// Moves on by `len` bytes, which it need not look at. Returns less if the stream ends first.
    fn pass_over(&mut self, len: u64) -> io::Result<u64>;
}

impl Source for &[u8] {
    fn pass_over(&mut self, len: u64) -> io::Result<u64> {
        discard(self, len)
    }
}

impl<R: Read> Source for Decoder<R> {
    fn pass_over(&mut self, len: u64) -> io::Result<u64> {
        self.skip(len);
        // A whole tar stream has its end mark still to come.
        Ok(if self.fill_buf()?.is_empty() { 0 } else { len })
    }
}

/// What becomes of content that no one reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unread {
    /// It is decoded all the same, so that damage shows.
    Verify,
    /// Its blocks are passed over.
    PassOver,
}

fn discard(stream: impl Read, len: u64) -> io::Result<u64> {
    io::copy(&mut stream.take(len), &mut io::sink())
}

/// What the guard and its user share while the tar crate owns the guard.
#[derive(Default)]
pub(super) struct Watch {
    /// What is left for headers, or `None` within an entry's content.
    pub budget: Cell<Option<u64>>,
    /// Why a read has failed. On its way through the tar crate, an error would lose its type.
    pub failure: Cell<Option<Error>>,
}

pub(super) struct Guard<'a> {
    pub source: &'a mut dyn Source,
    pub unread: Unread,
    pub watch: &'a Watch,
    pub position: u64,
}

impl Guard<'_> {
    fn fail(&self, error: Error) -> io::Error {
        self.watch.failure.set(Some(error));
        io::ErrorKind::Other.into()
    }
}

impl Read for Guard<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let len = self.source.read(bytes).map_err(|error| self.fail(Error::stream(error)))?;
        self.position += len as u64;
        match self.watch.budget.get().map(|budget| budget.checked_sub(len as u64)) {
            Some(None) => return Err(self.fail(Error::Invalid(Flaw::LongHeader))),
            Some(left) => self.watch.budget.set(left),
            None if len == 0 && !bytes.is_empty() => {
                return Err(self.fail(Error::Invalid(Flaw::CutShort)));
            }
            None => {}
        }
        Ok(len)
    }
}

/// The tar crate seeks only forward, to the next header.
impl Seek for Guard<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let SeekFrom::Current(len @ 0..) = to else {
            return Err(io::ErrorKind::Unsupported.into());
        };
        let passed = match self.unread {
            Unread::Verify => discard(&mut *self.source, len as u64),
            Unread::PassOver => self.source.pass_over(len as u64),
        };
        if passed.map_err(|error| self.fail(Error::stream(error)))? < len as u64 {
            return Err(self.fail(Error::Invalid(Flaw::CutShort)));
        }
        self.position += len as u64;
        Ok(self.position)
    }
}
