//! Decompression behind [`Read`].

use std::io::{self, BufRead, Read};
use std::{fmt, mem};

use super::Summary;
use super::block::BlockBuffers;
use super::decompress::next_block;
use crate::container::{BlockHeader, FrameReader};
use crate::error::Error;
use crate::select::Workspace;

/// Decompresses one or more joined frames as it is read, on the calling thread.
///
/// It hands out no byte of a block before the block's checksum has passed. An error in the data is
/// an [`io::Error`] that wraps an [`Error`]. After any error, every later read fails too.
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
    input: Input<R>,
    buffers: BlockBuffers,
    workspace: Box<Workspace>,
    /// The verified block in `buffers`, and how much of it has been handed out.
    current: Option<BlockHeader>,
    consumed: usize,
}

enum Input<R> {
    Unopened(R),
    Open(FrameReader<R>),
    Ended,
    Failed,
}

impl<R: Read> Decoder<R> {
    /// A decoder that reads `input` to its end. It buffers, so `input` need not.
    pub fn new(input: R) -> Self {
        Self {
            input: Input::Unopened(input),
            buffers: BlockBuffers::default(),
            workspace: Box::default(),
            current: None,
            consumed: 0,
        }
    }

    fn decode_next_block(&mut self) -> Result<(), Error> {
        (self.current, self.consumed) = (None, 0);
        let mut frames = match mem::replace(&mut self.input, Input::Failed) {
            Input::Unopened(input) => FrameReader::open(input)?,
            Input::Open(frames) => frames,
            Input::Ended => {
                self.input = Input::Ended;
                return Ok(());
            }
            Input::Failed => return Err(Error::Read(io::Error::other("an earlier read failed"))),
        };
        match next_block(&mut frames, &mut self.buffers.payload, &mut Summary::default())? {
            Some(block) => {
                self.buffers.decode(block, &mut self.workspace)?;
                (self.input, self.current) = (Input::Open(frames), Some(block.header));
            }
            None => self.input = Input::Ended,
        }
        Ok(())
    }

    fn unread(&self) -> &[u8] {
        let block = self.current.map(|header| self.buffers.decoded(header));
        block.and_then(|block| block.get(self.consumed..)).unwrap_or_default()
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread().is_empty() {
            self.decode_next_block()?;
        }
        Ok(self.unread())
    }

    fn consume(&mut self, len: usize) {
        self.consumed += len;
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(bytes)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
