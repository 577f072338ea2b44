//! Buffered input that knows its offset, and can look ahead and skip.
//!
//! A call that fails has lost nothing, so after `WouldBlock` it can be made again.

use std::io::{self, Read, Seek, SeekFrom};

use super::header::Record;
use crate::error::Error;

/// Enough for headers. Payloads bypass the buffer.
const SMALL_BUFFER: usize = 4 << 10;
/// For bytes that do pass through it.
const LARGE_BUFFER: usize = 128 << 10;

type SeekFn<R> = fn(&mut R, SeekFrom) -> io::Result<u64>;

pub struct Input<R> {
    pub inner: R,
    /// `R::seek`, kept as a value so that only [`Self::allow_seeking`] needs the bound.
    seek: Option<SeekFn<R>>,
    buffer: Vec<u8>,
    /// The unread part of `buffer`.
    start: usize,
    end: usize,
    offset: u64,
    /// A terminal that is read again after its end waits for more.
    has_ended: bool,
    /// Whether the last read gave all that it was asked for.
    is_flowing: bool,
}

impl<R: Read + Seek> Input<R> {
    /// Skips by seeking from now on. Fails if `R` cannot seek after all, as a pipe cannot.
    pub fn allow_seeking(&mut self) -> io::Result<()> {
        if self.seek.is_none() {
            self.inner.stream_position()?;
            self.seek = Some(R::seek);
        }
        Ok(())
    }
}

impl<R: Read> Input<R> {
    pub fn new(inner: R) -> Self {
        let (buffer, has_ended, is_flowing) = (vec![0; SMALL_BUFFER], false, false);
        Self { inner, seek: None, buffer, start: 0, end: 0, offset: 0, has_ended, is_flowing }
    }

    /// How many bytes precede the unread ones.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn can_seek(&self) -> bool {
        self.seek.is_some()
    }

    /// Whether more than an end mark has arrived beyond what was consumed, and the source has not
    /// run dry since.
    pub fn is_flowing(&self) -> bool {
        self.is_flowing && self.buffered().len() > Record::MAX_LEN
    }

    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub fn consume(&mut self, len: usize) {
        debug_assert!(len <= self.buffered().len());
        self.start += len;
        self.offset += len as u64;
    }

    /// Prepares for much to be read through the buffer.
    pub fn enlarge(&mut self) {
        self.buffer.resize(LARGE_BUFFER, 0);
    }

    /// Adds to the buffered bytes with one read. False if the input has ended instead.
    pub fn fill(&mut self) -> Result<bool, Error> {
        if self.has_ended {
            return Ok(false);
        }
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        let len = read(&mut self.inner, &mut self.buffer[self.end..])?;
        self.end += len;
        (self.has_ended, self.is_flowing) = (len == 0, self.end == self.buffer.len());
        Ok(len > 0)
    }

    /// Like [`Self::fill`], where the input must go on.
    pub fn fill_or_fail(&mut self) -> Result<(), Error> {
        let offset = self.offset + self.buffered().len() as u64;
        self.fill()?.then_some(()).ok_or(Error::Truncated { offset })
    }

    /// Reads at least one of the bytes that are to fill `bytes`, and says how many.
    pub fn read_some(&mut self, bytes: &mut [u8]) -> Result<usize, Error> {
        if self.buffered().is_empty() && bytes.len() > self.buffer.len() && !self.has_ended {
            // The last byte comes through the buffer, and shows whether more has arrived.
            let all_but_one = bytes.len() - 1;
            let len = read(&mut self.inner, &mut bytes[..all_but_one])?;
            self.offset += len as u64;
            self.has_ended = len == 0;
            if len > 0 {
                return Ok(len);
            }
        }
        if self.buffered().is_empty() {
            self.fill_or_fail()?;
        }
        let len = bytes.len().min(self.buffered().len());
        bytes[..len].copy_from_slice(&self.buffered()[..len]);
        self.consume(len);
        Ok(len)
    }

    /// Passes over all bytes before `offset`, which must exist.
    pub fn skip_to(&mut self, offset: u64) -> Result<(), Error> {
        if let Some(seek) = self.seek
            && offset > self.offset + (self.buffered().len() + SMALL_BUFFER) as u64
        {
            // Seeking past the end succeeds, so the last byte is read.
            let reached = self.jump_to(offset - 1)?;
            if !self.fill()? {
                let end = seek(&mut self.inner, SeekFrom::End(0)).map_err(Error::Read)?;
                self.offset = (self.offset + end).saturating_sub(reached);
            }
        }
        loop {
            self.consume(
                (offset - self.offset.min(offset)).min(self.buffered().len() as u64) as usize
            );
            if self.offset >= offset {
                return Ok(());
            }
            if offset - self.offset > LARGE_BUFFER as u64 {
                self.enlarge();
            }
            self.fill_or_fail()?;
        }
    }

    /// Seeks, and returns what the source calls that place.
    pub fn jump_to(&mut self, offset: u64) -> Result<u64, Error> {
        let seek = self.seek.ok_or_else(|| Error::Read(io::ErrorKind::NotSeekable.into()))?;
        let distance = offset.wrapping_sub(self.offset + self.buffered().len() as u64);
        let reached = seek(&mut self.inner, SeekFrom::Current(distance.cast_signed()));
        let reached = reached.map_err(Error::Read)?;
        (self.offset, self.start, self.end, self.has_ended) = (offset, 0, 0, false);
        Ok(reached)
    }
}

fn read(input: &mut impl Read, bytes: &mut [u8]) -> Result<usize, Error> {
    loop {
        match input.read(bytes) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.map_err(Error::Read),
        }
    }
}
