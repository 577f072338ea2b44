//! Writes jobs that have run, with the container's own bytes around them.

use std::io::{self, IoSlice, Write};

use super::job::{Coded, EncodeJob};
use crate::container::gzip::GzipWriter;
use crate::container::{Content, FrameHeader, FrameWriter};
use crate::error::Error;
use crate::stream::options::{FileFormat, Options};
use crate::stream::summary::Summary;

/// Nothing is written before the first job or the end, so an input that cannot be read leaves no
/// output. A call that fails with `WouldBlock` can be made again.
pub struct Sink<W> {
    pub output: W,
    pub summary: Summary,
    content: Content,
    frame: Option<FrameWriter>,
    member: Option<GzipWriter>,
    /// What precedes the payload in hand.
    head: Vec<u8>,
    /// How much of both has been written, once that has begun.
    sent: Option<usize>,
}

impl<W: Write> Sink<W> {
    pub fn new(output: W, options: Options, content: Content) -> Self {
        let mut summary = Summary { format: options.format, ..Summary::default() };
        let content = if options.format == FileFormat::Dcd { content } else { Content::File };
        summary.add_frame(FrameHeader { content, window: 0 });
        Self { output, summary, content, frame: None, member: None, head: Vec::new(), sent: None }
    }

    /// Writes the job and flushes the output, so that a reader never has to wait for a block's end.
    pub fn write(&mut self, job: &EncodeJob) -> Result<(), Error> {
        let Self { summary, frame, member, head, .. } = self;
        match job.coded() {
            _ if self.sent.is_some() => {}
            Coded::Block(frame_header, header) => {
                summary.window = frame_header.window.into();
                summary.add_block(header);
                let frame = frame.get_or_insert_with(|| FrameWriter::start(frame_header, head));
                frame.add_block(header, head);
            }
            Coded::Gzip(piece) => {
                summary.original_bytes += job.original.len() as u64;
                member.get_or_insert_with(|| GzipWriter::start(head)).add(piece);
            }
        }
        self.send(job.payload()).map_err(Error::Write)?;
        self.head.clear();
        self.sent = None;
        Ok(())
    }

    /// Ends the stream. A later call writes nothing more.
    pub fn finish(&mut self) -> Result<(), Error> {
        let Self { frame, member, head, .. } = self;
        let header = FrameHeader { content: self.content, window: 0 };
        match self.summary.format {
            _ if self.sent.is_some() => {}
            FileFormat::Dcd => {
                frame.get_or_insert_with(|| FrameWriter::start(header, head)).finish(head)
            }
            FileFormat::Gzip => member.get_or_insert_with(|| GzipWriter::start(head)).finish(head),
        }
        self.send(&[]).map_err(Error::Write)
    }

    /// One system call for head and payload, without copying them together.
    fn send(&mut self, payload: &[u8]) -> io::Result<()> {
        let sent = self.sent.get_or_insert(0);
        let mut parts = &mut [&self.head, payload].map(IoSlice::new)[..];
        IoSlice::advance_slices(&mut parts, *sent);
        while !parts.is_empty() {
            match self.output.write_vectored(parts) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => {
                    *sent += len;
                    self.summary.compressed_bytes += len as u64;
                    IoSlice::advance_slices(&mut parts, len);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.output.flush()
    }
}
