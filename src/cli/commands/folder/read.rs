//! Reads a folder's archive to its end, and notices what is joined to it.

use std::io::Read;

use anyhow::Result;
use dcd::Decoder;
use dcd::internal::archive::{self, Rest, Unread, read_entries};
use dcd::internal::{Compressed, Resources, Summary};

use crate::cli::terminal::report;

pub const JOINED: &str = "more data is joined to the folder's archive";

/// Checks every block and every entry, and writes nothing.
pub fn test(
    compressed: Compressed<impl Read>,
    name: &str,
    resources: Resources,
) -> Result<Summary> {
    let mut tar = Decoder::resume(compressed, resources);
    let rest = read_entries::<archive::Error>(&mut tar, Unread::Verify, |_, _| Ok(()))?;
    warn_if_joined(name, tar.summary(), rest);
    Ok(tar.summary().clone())
}

/// Whether the input holds anything besides one folder.
pub fn is_joined(summary: &Summary, rest: Rest) -> bool {
    rest == Rest::MoreData || summary.folder_frames < summary.frames
}

pub fn warn_if_joined(name: &str, summary: &Summary, rest: Rest) {
    if is_joined(summary, rest) {
        report::warning(format!("{name}: {JOINED}; only -c gives all of it"));
    }
}
