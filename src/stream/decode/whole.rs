//! Decompresses a whole stream, or one range of it, in one call.

use std::io::{Read, Write};

use super::cursor::Cursor;
use super::job::{DecodeJob, Restorer};
use super::source::Compressed;
use crate::error::Error;
use crate::stream::options::{DecoderOptions, Resources};
use crate::stream::pool::relay;
use crate::stream::summary::Summary;

/// Restores the content of one or more joined `.dcd` frames.
///
/// A small input can hold a huge content. To bound what untrusted data may expand to, use
/// [`decompress_with`].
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
    decompress_with(packed, DecoderOptions::new())
}

/// Like [`decompress`], with other options than the defaults.
///
/// ```
/// use dcd::{DecoderOptions, Error};
///
/// let bomb = dcd::compress(&vec![0; 1 << 20], dcd::Options::new());
/// let refused = dcd::decompress_with(&bomb, DecoderOptions::new().max_output(10_000));
/// assert!(matches!(refused, Err(Error::TooLarge { .. })));
/// ```
pub fn decompress_with(packed: &[u8], options: DecoderOptions) -> Result<Vec<u8>, Error> {
    let mut content = Vec::new();
    restore(&mut Compressed::new(packed, options), |bytes| {
        let refused = Error::OutOfMemory { bytes: content.len() + bytes.len() };
        content.try_reserve(bytes.len()).or(Err(refused))?;
        content.extend_from_slice(bytes);
        Ok(())
    })?;
    Ok(content)
}

/// Decompresses every frame. Each block is written and flushed as soon as its checksum has passed.
pub fn decompress_stream<R: Read + Send>(
    input: impl Into<Compressed<R>>,
    mut output: impl Write + Send,
    resources: Resources,
) -> Result<Summary, Error> {
    let mut source = input.into().within(resources);
    restore(&mut source, |bytes| send(&mut output, bytes))?;
    Ok(source.summary().clone())
}

/// Writes `len` bytes of the content from `start` on, or all the rest, and returns how many there
/// were. It decodes only the blocks that they need.
pub fn decompress_range<R: Read>(
    input: impl Into<Compressed<R>>,
    mut output: impl Write,
    start: u64,
    len: Option<u64>,
    resources: Resources,
) -> Result<u64, Error> {
    let mut cursor = Cursor::new(input.into().within(resources));
    let end = start.saturating_add(len.unwrap_or(u64::MAX));
    cursor.advance(start);
    cursor.end = Some(end);
    while let left @ 1.. = end - cursor.position()
        && let content @ [_, ..] = cursor.fill()?
    {
        let len = left.min(content.len() as u64);
        send(&mut output, &content[..len as usize])?;
        cursor.advance(len);
    }
    Ok(cursor.position() - start)
}

/// Sums up a stream from its headers, without decoding or verifying any block. gzip states no
/// length that can be trusted, and so is decoded.
pub fn skim<R: Read>(input: impl Into<Compressed<R>>) -> Result<Summary, Error> {
    let mut source = input.into().within(Resources { threads: None, memory: Some(u64::MAX) });
    source.pass_all()?;
    Ok(source.summary().clone())
}

fn restore(
    source: &mut Compressed<impl Read + Send>,
    mut write: impl FnMut(&[u8]) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let mut restorer = Restorer::default();
    let write = |job: &mut DecodeJob| restorer.complete(job).and_then(|()| write(job.content()));
    relay(|job| source.load(job), write)
}

fn send(output: &mut impl Write, bytes: &[u8]) -> Result<(), Error> {
    output.write_all(bytes).and_then(|()| output.flush()).map_err(Error::Write)
}
