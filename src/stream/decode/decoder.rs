//! Decompression behind [`Read`] and [`Seek`].

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::cursor::Cursor;
use super::source::Compressed;
use crate::error::Error;
use crate::stream::failure::Failure;
use crate::stream::options::{DecoderOptions, Resources};
use crate::stream::summary::Summary;

/// Decompresses one or more joined frames as it is read, on all cores. The input is used only on
/// the calling thread, and is read ahead only as long as it keeps coming, so a block that was
/// flushed is handed out without waiting for the next.
///
/// It hands out no byte of a block before the block's checksum has passed. An error in the data is
/// an [`io::Error`] that wraps an [`Error`]. A read that fails with
/// [`WouldBlock`](io::ErrorKind::WouldBlock) can be made again. After any other error, every later
/// read fails with the same kind, until the next seek.
///
/// ```
/// use std::io::Read;
///
/// let packed = dcd::compress(b"read me", dcd::Options::new());
/// let mut text = String::new();
/// dcd::Decoder::new(&packed[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "read me");
///
/// let failure = dcd::Decoder::new(&b"plain text"[..]).read_to_string(&mut text).unwrap_err();
/// assert!(matches!(failure.downcast(), Ok(dcd::Error::NotDcd { .. })));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder<R: Read> {
    cursor: Cursor<R>,
    failure: Failure,
}

impl<R: Read> Decoder<R> {
    /// A decoder that reads `input` to its end. It buffers, so `input` need not.
    pub fn new(input: R) -> Self {
        Self::with_options(input, DecoderOptions::new())
    }

    /// Like [`new`](Self::new), with other options than the defaults.
    pub fn with_options(input: R, options: DecoderOptions) -> Self {
        Self { cursor: Cursor::new(Compressed::new(input, options)), failure: Failure::default() }
    }

    /// A decoder for input whose start has been looked at.
    #[doc(hidden)]
    pub fn resume(input: impl Into<Compressed<R>>, resources: Resources) -> Self {
        Self { cursor: Cursor::new(input.into().within(resources)), failure: Failure::default() }
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        self.cursor.source.get_ref()
    }

    /// The input. What is read from it directly is missing from the frame.
    pub fn get_mut(&mut self) -> &mut R {
        self.cursor.source.get_mut()
    }

    /// Returns the input. What has been read ahead is lost.
    pub fn into_inner(self) -> R {
        self.cursor.source.into_inner()
    }

    /// Passes over `len` bytes of content, and decodes only the blocks that later reads need.
    #[doc(hidden)]
    pub fn skip(&mut self, len: u64) {
        self.cursor.advance(len);
    }

    /// The totals of the input so far, and of all of it once a read has met its end.
    #[doc(hidden)]
    pub fn summary(&self) -> &Summary {
        self.cursor.source.summary()
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.failure.check()?;
        self.cursor.fill().map_err(|error| self.failure.note(error))
    }

    fn consume(&mut self, len: usize) {
        self.cursor.advance(len as u64);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(bytes)?;
        self.consume(len);
        Ok(len)
    }
}

/// Positions count bytes of the content. Only the blocks that are then read are decoded, with any
/// that their far repeats copy from. Of the others only the headers are read, and the lengths in
/// those are taken on trust. gzip has no blocks, so all of it up to the position is decoded.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let packed = dcd::compress(b"skip to the end", dcd::Options::new());
/// let (mut decoder, mut text) = (dcd::Decoder::new(Cursor::new(packed)), String::new());
/// assert_eq!(decoder.seek(SeekFrom::End(-3))?, 12);
/// decoder.read_to_string(&mut text)?;
/// assert_eq!(text, "end");
/// # Ok::<(), std::io::Error>(())
/// ```
impl<R: Read + Seek> Seek for Decoder<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let Self { cursor, failure } = self;
        cursor.source.allow_seeking()?;
        if failure.has_happened() {
            cursor.start_over(cursor.position())?;
            *failure = Failure::default();
        }
        let mut note = |error: Error| failure.note(error);
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => cursor.position().checked_add_signed(distance),
            SeekFrom::End(distance) => {
                cursor.len().map_err(&mut note)?.checked_add_signed(distance)
            }
        };
        let outside =
            || io::Error::new(io::ErrorKind::InvalidInput, "the position is out of range");
        cursor.go_to(position.ok_or_else(outside)?).map_err(note)?;
        Ok(cursor.position())
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.cursor.position())
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
