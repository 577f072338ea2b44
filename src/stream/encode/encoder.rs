//! Compression behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::cutter::Cutter;
use super::job::EncodeJob;
use super::planner::Arrival;
use super::sink::Sink;
use crate::buffer::catch_out_of_memory;
use crate::container::Content;
use crate::error::Error;
use crate::stream::failure::Failure;
use crate::stream::options::Options;
use crate::stream::pool::Crew;
use crate::stream::summary::Summary;

/// Compresses what is written to it, on all cores. The output is used only on the calling thread.
///
/// Call [`finish`](Self::finish) at the end: a dropped encoder writes nothing more, and its output
/// reads as truncated. [`flush`](Write::flush) ends the current block early, so that a reader can
/// decode all that was written so far.
///
/// A call that fails with [`WouldBlock`](io::ErrorKind::WouldBlock) can be made again. After any
/// other error, every later call fails with the same kind.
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
    options: Options,
    cutter: Cutter,
    crew: Crew<EncodeJob>,
    /// The job that the output has taken only a part of.
    unsent: Option<EncodeJob>,
    sink: Sink<W>,
    is_finishing: bool,
    failure: Failure,
}

impl<W: Write> Encoder<W> {
    /// An encoder that writes one frame to `output`.
    pub fn new(output: W, options: Options) -> Self {
        Self::with_content(output, options, Content::File)
    }

    #[doc(hidden)]
    pub fn with_content(output: W, options: Options, content: Content) -> Self {
        Self {
            options,
            cutter: Cutter::new(options, content),
            crew: Crew::default(),
            unsent: None,
            sink: Sink::new(output, options, content),
            is_finishing: false,
            failure: Failure::default(),
        }
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        &self.sink.output
    }

    /// The output. What is written to it directly lands in the middle of the frame.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.sink.output
    }

    /// Returns the output as it is, without ending the frame.
    pub fn into_inner(self) -> W {
        self.sink.output
    }

    /// Writes what is left, ends the frame and returns the output.
    pub fn finish(self) -> io::Result<W> {
        Ok(self.finish_with_summary()?.0)
    }

    /// Like [`finish`](Self::finish), but keeps the encoder, so that it can be called again after
    /// [`WouldBlock`](io::ErrorKind::WouldBlock). Nothing can be written after it.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.is_finishing = true;
        self.guarded(|it| it.send_all(Arrival::Ended).and_then(|()| it.sink.finish()))
    }

    #[doc(hidden)]
    pub fn finish_with_summary(mut self) -> io::Result<(W, Summary)> {
        self.try_finish()?;
        Ok((self.sink.output, self.sink.summary))
    }

    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Error>) -> io::Result<T> {
        self.failure.check()?;
        let result = catch_out_of_memory(|| work(self)).unwrap_or_else(|it| Err(it.into()));
        result.map_err(|error| self.failure.note(error))
    }

    /// Hands every whole block to the crew, and writes as many as that takes or as are done.
    fn submit(&mut self, arrival: Arrival) -> Result<(), Error> {
        while self.cutter.has_block(arrival) {
            while self.send_oldest(self.crew.is_full())? {}
            let mut job = self.crew.lend();
            let threads = self.cutter.take(&mut job);
            self.crew.submit(job, threads);
            while self.send_oldest(false)? {}
        }
        Ok(())
    }

    fn send_all(&mut self, arrival: Arrival) -> Result<(), Error> {
        self.submit(arrival)?;
        while self.send_oldest(true)? {}
        Ok(())
    }

    /// False if there is no job, or it is not done and not to be waited for.
    fn send_oldest(&mut self, waits: bool) -> Result<bool, Error> {
        if self.unsent.is_none() {
            let done = if waits { self.crew.take() } else { self.crew.take_if_done() };
            self.unsent = done.map(|(job, result)| result.map(|()| job)).transpose()?;
        }
        self.unsent.as_ref().map(|job| self.sink.write(job)).transpose()?;
        Ok(self.unsent.take().map(|job| self.crew.release(job)).is_some())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_finishing {
            self.failure.check()?;
            return Err(io::Error::other("the frame has been ended"));
        }
        self.guarded(|it| {
            it.submit(Arrival::Flowing)?;
            let room = it.cutter.room(bytes.len());
            let len = room.len();
            room.copy_from_slice(&bytes[..len]);
            it.cutter.advance(len);
            Ok(len)
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.guarded(|it| {
            it.send_all(Arrival::Paused)?;
            it.sink.output.flush().map_err(Error::Write)
        })
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", &self.options).finish_non_exhaustive()
    }
}
