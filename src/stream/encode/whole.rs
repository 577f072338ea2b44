//! Compresses a whole stream in one call.

use std::alloc::{Layout, handle_alloc_error};
use std::io::{self, Read, Write};

use super::cutter::Cutter;
use super::job::EncodeJob;
use super::planner::Arrival;
use super::sink::Sink;
use crate::container::Content;
use crate::error::Error;
use crate::stream::options::Options;
use crate::stream::pool::relay;
use crate::stream::summary::Summary;

/// Compresses `data` into one `.dcd` frame, or one gzip member.
///
/// Running out of memory aborts, as it does for a `Vec`; for an [`Encoder`](crate::Encoder) it is
/// an error.
///
/// ```
/// let packed = dcd::compress(b"to be or not to be", dcd::Options::new());
/// assert_eq!(dcd::decompress(&packed)?, b"to be or not to be");
/// # Ok::<(), dcd::Error>(())
/// ```
pub fn compress(data: &[u8], options: Options) -> Vec<u8> {
    let mut packed = Vec::new();
    match compress_stream(data, &mut packed, options, Content::File) {
        Ok(_) => packed,
        Err(Error::OutOfMemory { bytes }) => {
            handle_alloc_error(Layout::array::<u8>(bytes).unwrap_or(Layout::new::<u8>()))
        }
        Err(error) => unreachable!("memory I/O cannot fail: {error}"),
    }
}

/// Compresses all of `input` into one frame. `output` is flushed after every block.
pub fn compress_stream(
    mut input: impl Read + Send,
    output: impl Write + Send,
    options: Options,
    content: Content,
) -> Result<Summary, Error> {
    let (mut cutter, mut arrival) = (Cutter::new(options, content), Arrival::Flowing);
    let mut sink = Sink::new(output, options, content);
    let read = |job: &mut EncodeJob| {
        cutter.borrow_buffer(job);
        while !cutter.has_block(arrival) {
            if arrival == Arrival::Ended {
                return Ok(None);
            }
            match input.read(cutter.room(usize::MAX)) {
                Ok(0) => arrival = Arrival::Ended,
                Ok(len) => cutter.advance(len),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Read(error)),
            }
        }
        Ok(Some(cutter.take(job)))
    };
    relay(read, |job| sink.write(job))?;
    sink.finish()?;
    Ok(sink.summary)
}
