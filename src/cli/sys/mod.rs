//! Every call that differs between systems. Both back ends have the same items.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod platform;

use std::io::{self, ErrorKind};
use std::{fs, path::Path};

pub use platform::*;

/// Renames `from` unless `to` exists, where the system has no single call for that.
fn rename_new_in_steps(from: &Path, to: &Path) -> io::Result<()> {
    // A hard link never replaces anything, but folders and some file systems have none.
    match fs::hard_link(from, to) {
        Ok(()) => fs::remove_file(from),
        Err(_) if fs::symlink_metadata(to).is_ok() => Err(ErrorKind::AlreadyExists.into()),
        Err(_) => fs::rename(from, to),
    }
}
