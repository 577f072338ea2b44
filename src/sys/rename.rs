//! Renaming without replacing, where the system has no single call for that.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Renames `from` unless `to` exists.
pub(super) fn rename_new_in_steps(from: &Path, to: &Path) -> io::Result<()> {
    // A hard link never replaces anything, but folders and some file systems have none.
    match fs::hard_link(from, to) {
        Ok(()) => fs::remove_file(from),
        Err(_) if fs::symlink_metadata(to).is_ok() => Err(ErrorKind::AlreadyExists.into()),
        Err(_) => fs::rename(from, to),
    }
}
