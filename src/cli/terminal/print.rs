//! Text on its way to standard output or standard error.

use std::io::{self, Write};

use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};
use dcd::internal::sys::{Blocking, Handle};

use super::progress;

/// Prints `text` above the progress bar. Styles are dropped unless `stream` is a terminal and
/// `NO_COLOR` is unset.
pub fn styled(stream: impl RawStream + AsLockedWrite + Handle, text: &str) -> io::Result<()> {
    let write = |stream: &mut dyn Write, text: &str| {
        progress::suspend(|| stream.write_all(text.as_bytes()).and_then(|()| stream.flush()))
    };
    match AutoStream::choice(&stream) {
        // Stripped beforehand, so that a line is one write and parallel jobs do not mix theirs.
        ColorChoice::Never => {
            write(&mut Blocking(stream), &anstream::adapter::strip_str(text).to_string())
        }
        // An old console has to be told of styles by calls.
        _ if cfg!(windows) => write(&mut AutoStream::auto(stream), text),
        _ => write(&mut Blocking(stream), text),
    }
}
