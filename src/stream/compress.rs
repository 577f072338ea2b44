//! Compresses a whole stream on all cores.

use std::io::{self, Read, Write};

use super::block::{BlockBuffers, Cursor};
use super::pipeline::{self, Job};
use super::{Options, Summary};
use crate::buffer::Buffer;
use crate::container::{BlockPlace, Content, FrameWriter};
use crate::error::Error;
use crate::select::Plan;

/// Compresses `data` into one `.dcd` frame.
///
/// ```
/// let packed = dcd::compress(b"to be or not to be", dcd::Options::new());
/// assert_eq!(dcd::decompress(&packed)?, b"to be or not to be");
/// # Ok::<(), dcd::Error>(())
/// ```
pub fn compress(data: &[u8], options: Options) -> Vec<u8> {
    let mut packed = Vec::new();
    compress_stream(data, &mut packed, options, Content::File).expect("memory I/O cannot fail");
    packed
}

/// A reader fails with `io::Error::other(FlushPoint)` to have [`compress_stream`] end the current
/// block there, write it out and read on.
#[derive(Debug, thiserror::Error)]
#[error("the input has paused")]
pub struct FlushPoint;

/// Compresses all of `input` into one frame. `output` is flushed after every block.
pub fn compress_stream(
    input: impl Read + Send,
    output: impl Write + Send,
    options: Options,
    content: Content,
) -> Result<Summary, Error> {
    let mut cutter = Cutter { input, options, content, cursor: None, ended: false };
    let mut frame = FrameWriter::new(output, content);
    let mut summary = Summary::default();
    summary.add_frame(content);
    pipeline::run(
        |buffers| cutter.next_block(buffers).map_err(Error::Read),
        |at, buffers, workspace| Ok(buffers.encode(at, workspace)),
        |header, buffers| {
            summary.add_block(header);
            let written = frame.write_block(header, buffers.encoded(header));
            written.and_then(|()| frame.flush()).map_err(Error::Write)
        },
    )?;
    (_, summary.compressed_bytes) = frame.finish().map_err(Error::Write)?;
    Ok(summary)
}

impl Cursor {
    /// The cursor for the first block of a stream that starts with `start`.
    pub(super) fn new(options: Options, content: Content, start: &[u8]) -> Self {
        let Options { algorithm, level, .. } = options;
        let plan = Plan::new(algorithm, level, &start[..start.len().min(Plan::PROBE_LEN)]);
        Self { algorithm, plan, place: BlockPlace { content, index: 0 }, offset: 0 }
    }
}

/// Cuts the input into blocks.
struct Cutter<R> {
    input: R,
    options: Options,
    content: Content,
    cursor: Option<Cursor>,
    ended: bool,
}

impl<R: Read> Cutter<R> {
    /// A first block starts in a buffer of this size, so that small inputs stay cheap.
    const SMALL_INPUT: usize = 256 << 10;

    fn next_block(&mut self, buffers: &mut BlockBuffers) -> io::Result<Option<Job<Cursor>>> {
        let block = &mut buffers.original;
        block.clear();
        let mut more = true;
        let mut cursor = match self.cursor {
            Some(cursor) => cursor,
            None => {
                more = self.fill(block, Plan::PROBE_LEN)?;
                let cursor = Cursor::new(self.options, self.content, block);
                more = more && self.fill(block, cursor.full_block_len().min(Self::SMALL_INPUT))?;
                cursor
            }
        };
        more = more && self.fill(block, cursor.full_block_len())?;
        if block.is_empty() {
            return Ok(None);
        }
        let len = block.len();
        let task = cursor.step(len);
        self.cursor = Some(cursor);
        let memory = cursor.plan.working_memory(len);
        let threads = if more { self.options.resources.threads_for(len, memory) } else { 1 };
        Ok(Some(Job { task, threads }))
    }

    /// Reads until `block` has `len` bytes. False if the input ended or paused first.
    fn fill(&mut self, block: &mut Buffer, len: usize) -> io::Result<bool> {
        while block.len() < len && !self.ended {
            match self.input.read(block.spare(len - block.len())) {
                Ok(0) => self.ended = true,
                Ok(count) => block.advance(count),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.get_ref().is_some_and(|it| it.is::<FlushPoint>()) => {
                    if !block.is_empty() {
                        return Ok(false);
                    }
                }
                Err(error) => return Err(error),
            }
        }
        Ok(!self.ended)
    }
}
