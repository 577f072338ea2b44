//! Writes one frame.

use std::io::{self, IoSlice, Write};

use super::checksum::FrameChecksum;
use super::{BlockHeader, Content, END_MARK};

/// Writes a frame's header, blocks and end mark. Nothing is written before the first of the
/// latter two, so an input that cannot be read leaves no output.
pub struct FrameWriter<W> {
    output: W,
    content: Content,
    checksum: FrameChecksum,
    written: u64,
}

impl<W: Write> FrameWriter<W> {
    /// A writer that has written nothing yet.
    pub fn new(output: W, content: Content) -> Self {
        Self { output, content, checksum: FrameChecksum::new(content), written: 0 }
    }

    /// Writes the next block.
    pub fn write_block(&mut self, header: BlockHeader, payload: &[u8]) -> io::Result<()> {
        self.checksum.add_block(header.checksum);
        self.write_parts(&header.to_bytes(), payload)
    }

    /// Flushes the output.
    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    /// Ends the frame, and returns the output and the frame's length.
    pub fn finish(mut self) -> io::Result<(W, u64)> {
        self.write_parts(&[END_MARK], &self.checksum.value().to_le_bytes())?;
        self.flush()?;
        Ok((self.output, self.written))
    }

    /// One system call for header and payload, without copying them together.
    fn write_parts(&mut self, head: &[u8], body: &[u8]) -> io::Result<()> {
        let frame_header = self.content.frame_header();
        let opening: &[u8] = if self.written == 0 { &frame_header } else { &[] };
        let mut parts = &mut [opening, head, body].map(IoSlice::new)[..];
        while !parts.is_empty() {
            match self.output.write_vectored(parts) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => {
                    self.written += len as u64;
                    IoSlice::advance_slices(&mut parts, len);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
