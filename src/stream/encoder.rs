//! Compression behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::Options;
use super::block::{BlockBuffers, Cursor};
use crate::container::{Content, FrameWriter};
use crate::select::{Plan, Workspace};

/// Compresses what is written to it, on the calling thread.
///
/// Call [`finish`](Self::finish) at the end: a dropped encoder writes nothing more, and its output
/// reads as truncated. [`flush`](Write::flush) ends the current block early, so that a reader can
/// decode all that was written so far. After a failed write, every later call fails too.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = dcd::Encoder::new(Vec::new(), dcd::Options::new());
/// encoder.write_all(b"one, ")?;
/// encoder.write_all(b"two")?;
/// let packed = encoder.finish()?;
/// assert_eq!(dcd::decompress(&packed)?, b"one, two");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Encoder<W: Write> {
    frame: FrameWriter<W>,
    options: Options,
    /// Known once the start of the stream has been seen.
    cursor: Option<Cursor>,
    buffers: BlockBuffers,
    workspace: Box<Workspace>,
    failed: bool,
}

impl<W: Write> Encoder<W> {
    /// An encoder that writes one frame to `output`.
    pub fn new(output: W, options: Options) -> Self {
        Self {
            frame: FrameWriter::new(output, Content::File),
            options,
            cursor: None,
            buffers: BlockBuffers::default(),
            workspace: Box::default(),
            failed: false,
        }
    }

    /// Writes what is left, ends the frame and returns the output.
    pub fn finish(mut self) -> io::Result<W> {
        self.end_block()?;
        Ok(self.frame.finish()?.0)
    }

    fn cursor(&mut self) -> &mut Cursor {
        let start = &self.buffers.original;
        self.cursor.get_or_insert_with(|| Cursor::new(self.options, Content::File, start))
    }

    fn room(&mut self) -> usize {
        let pending = self.buffers.original.len();
        if self.cursor.is_none() && pending < Plan::PROBE_LEN {
            return Plan::PROBE_LEN - pending;
        }
        self.cursor().full_block_len() - pending
    }

    fn end_block(&mut self) -> io::Result<()> {
        if self.failed {
            return Err(io::Error::other("an earlier write failed"));
        }
        let len = self.buffers.original.len();
        if len > 0 {
            let at = self.cursor().step(len);
            let header = self.buffers.encode(at, &mut self.workspace);
            let written = self.frame.write_block(header, self.buffers.encoded(header));
            self.failed = written.is_err();
            written?;
            self.buffers.original.clear();
        }
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.failed || self.room() == 0 {
            self.end_block()?;
        }
        let len = bytes.len().min(self.room());
        self.buffers.original.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_block()?;
        self.frame.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", &self.options).finish_non_exhaustive()
    }
}
