//! A folder as one archive: a tar stream in a frame that is flagged as a folder.

mod compress;
mod header;
mod list;
mod merge;
mod pack;
mod restore;

use std::io::{self, BufRead, BufReader, Read};
use std::thread;

use anyhow::Result;
use dcd::internal::{FrameReader, Resources, Summary, decompress_stream};

pub use compress::compress;
pub use list::list;
pub use restore::restore;

use crate::cli::files::extract::{Rest, read_entries};
use crate::cli::sys;
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::report;

const READ_AHEAD: usize = 256 << 10;
const JOINED: &str = "more data is joined to the folder's archive";

/// Checks every block and every entry, and writes nothing.
pub fn test(
    frames: FrameReader<impl Read + Send>,
    name: &str,
    resources: Resources,
    progress: &Progress,
) -> Result<Summary> {
    let check = |stream: &mut dyn BufRead| read_entries(stream, |_, _| Ok(()));
    let (summary, rest) = read_tar(frames, resources, progress, check)?;
    warn_if_joined(name, &summary, rest);
    Ok(summary)
}

/// Decompresses on other threads while `consume` reads the tar stream.
fn read_tar<T>(
    frames: FrameReader<impl Read + Send>,
    resources: Resources,
    progress: &Progress,
    consume: impl FnOnce(&mut dyn BufRead) -> Result<T>,
) -> Result<(Summary, T)> {
    let (reader, writer) = io::pipe()?;
    sys::enlarge_pipe(&writer);
    thread::scope(|scope| {
        let decode = || decompress_stream(frames, progress.track(writer), resources);
        let decoder = thread::Builder::new().spawn_scoped(scope, decode)?;
        let consumed = consume(&mut BufReader::with_capacity(READ_AHEAD, reader));
        match (decoder.join().expect("the decoder does not panic"), consumed) {
            // When one side fails, the other sees only that the pipe has closed.
            (Err(dcd::Error::Write(_)), Err(cause)) => Err(cause),
            (summary, consumed) => Ok((summary?, consumed?)),
        }
    })
}

/// Whether the input holds anything besides one folder.
fn is_joined(summary: &Summary, rest: Rest) -> bool {
    rest == Rest::MoreData || summary.folder_frames < summary.frames
}

fn warn_if_joined(name: &str, summary: &Summary, rest: Rest) {
    if is_joined(summary, rest) {
        report::warning(format!("{name}: {JOINED}; only -c gives all of it"));
    }
}
