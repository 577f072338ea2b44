//! Decompresses a whole stream on all cores.

use std::io::{Read, Write};

use super::pipeline::{self, Job};
use super::{Resources, Summary};
use crate::buffer::Buffer;
use crate::container::{FrameReader, LocatedBlock, Part};
use crate::error::Error;

/// Restores the content of one or more joined `.dcd` frames.
///
/// A small input can hold a huge content. To bound what untrusted data may expand to, read from a
/// [`Decoder`](crate::Decoder) through [`Read::take`].
///
/// ```
/// use dcd::Error;
///
/// let packed = dcd::compress(b"some bytes", dcd::Options::new());
/// assert_eq!(dcd::decompress(&packed)?, b"some bytes");
/// assert!(matches!(dcd::decompress(&packed[..9]), Err(Error::Truncated { offset: 9, .. })));
/// # Ok::<(), Error>(())
/// ```
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    let mut content = Vec::new();
    decompress_stream(FrameReader::open(packed)?, &mut content, Resources::default())?;
    Ok(content)
}

/// Decompresses every frame. Each block is written and flushed as soon as its checksum has passed.
pub fn decompress_stream(
    mut frames: FrameReader<impl Read + Send>,
    mut output: impl Write + Send,
    resources: Resources,
) -> Result<Summary, Error> {
    let mut summary = Summary::default();
    pipeline::run(
        |buffers| {
            let block = next_block(&mut frames, &mut buffers.payload, &mut summary)?;
            Ok(block.map(|block| {
                let len = block.header.original_len;
                let memory = block.header.codec.codec().map_or(0, |it| (it.working_memory)(len));
                Job { task: block, threads: resources.threads_for(len, memory) }
            }))
        },
        |block, buffers, workspace| buffers.decode(block, workspace).map(|()| block.header),
        |header, buffers| {
            let written = output.write_all(buffers.decoded(header));
            written.and_then(|()| output.flush()).map_err(Error::Write)
        },
    )?;
    Ok(summary)
}

/// Sums up a stream from its headers, without decoding or verifying any block.
pub fn skim(mut frames: FrameReader<impl Read>) -> Result<Summary, Error> {
    let (mut payload, mut summary) = Default::default();
    while next_block(&mut frames, &mut payload, &mut summary)?.is_some() {}
    Ok(summary)
}

/// Reads on to the next block, across frames, and adds what it passes to `summary`.
pub(super) fn next_block(
    frames: &mut FrameReader<impl Read>,
    payload: &mut Buffer,
    summary: &mut Summary,
) -> Result<Option<LocatedBlock>, Error> {
    while let Some(part) = frames.next_part(payload)? {
        match part {
            Part::FrameStart(content) => summary.add_frame(content),
            Part::FrameEnd => summary.compressed_bytes = frames.offset(),
            Part::Block(block) => {
                summary.add_block(block.header);
                return Ok(Some(block));
            }
        }
    }
    Ok(None)
}
