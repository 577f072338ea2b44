//! `--flush-timeout`: compresses input that comes slowly, without holding it back.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use dcd::internal::Summary;
use dcd::internal::sys::Blocking;
use dcd::{Encoder, Error, Options};

use crate::cli::terminal::progress::Progress;

const CHUNK_LEN: usize = 64 << 10;
const CHUNKS_AHEAD: usize = 16;

/// Flushes when the oldest byte since the last flush has waited for `timeout` and no more input is
/// ready. So a steady trickle is flushed as well as a pause.
pub fn compress(
    input: &File,
    output: impl Write,
    options: Options,
    timeout: Duration,
    progress: &Progress,
) -> Result<Summary, Error> {
    let chunks = input.try_clone().and_then(read_ahead).map_err(Error::Read)?;
    let mut encoder = Encoder::new(output, options);
    let mut waiting_since: Option<Instant> = None;
    let failed = |error: io::Error| error.downcast().unwrap_or_else(Error::Write);
    loop {
        let left = waiting_since.map_or(Duration::MAX, |it| timeout.saturating_sub(it.elapsed()));
        match chunks.recv_timeout(left) {
            Ok(chunk) => {
                let chunk = chunk.map_err(Error::Read)?;
                waiting_since.get_or_insert_with(Instant::now);
                progress.advance(chunk.len() as u64);
                encoder.write_all(&chunk).map_err(failed)?;
            }
            Err(RecvTimeoutError::Timeout) => {
                waiting_since = None;
                encoder.flush().map_err(failed)?;
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Ok(encoder.finish_with_summary().map_err(failed)?.1);
            }
        }
    }
}

/// A thread does the reading, since not every system can put a time limit on that.
fn read_ahead(input: File) -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
    thread::Builder::new().spawn(move || {
        let (mut input, mut buffer) = (Blocking(input), vec![0; CHUNK_LEN]);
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
    Ok(chunks)
}
