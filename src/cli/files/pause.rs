//! `--flush-timeout`: a reader that tells the compressor when input has waited long enough.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use dcd::internal::FlushPoint;

const CHUNK_LEN: usize = 64 << 10;
const CHUNKS_AHEAD: usize = 16;

/// Fails with [`FlushPoint`] when the oldest byte since the last one has waited for the timeout and
/// no more input is ready. So a steady trickle is flushed as well as a pause.
pub struct Impatient {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: io::Cursor<Vec<u8>>,
    timeout: Duration,
    waiting_since: Option<Instant>,
}

impl Impatient {
    /// A thread does the reading, since not every system can put a time limit on that.
    pub fn new(mut input: File, timeout: Duration) -> io::Result<Self> {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; CHUNK_LEN];
            loop {
                let chunk = match input.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    read => read.map(|len| buffer[..len].to_vec()),
                };
                let failed = chunk.is_err();
                if sender.send(chunk).is_err() || failed {
                    return;
                }
            }
        })?;
        Ok(Self { chunks, chunk: io::Cursor::default(), timeout, waiting_since: None })
    }
}

impl Read for Impatient {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let left = |since: Instant| self.timeout.saturating_sub(since.elapsed());
            match self.chunks.recv_timeout(self.waiting_since.map_or(Duration::MAX, left)) {
                Ok(chunk) => self.chunk = io::Cursor::new(chunk?),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
                Err(RecvTimeoutError::Timeout) => {
                    self.waiting_since = None;
                    return Err(io::Error::other(FlushPoint));
                }
            }
            self.waiting_since.get_or_insert_with(Instant::now);
        }
        self.chunk.read(bytes)
    }
}
