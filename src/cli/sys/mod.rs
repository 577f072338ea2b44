//! Every call that differs between systems. Both back ends have the same items.

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod platform;

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::SystemTime;

pub use platform::*;

/// What carries over from a file to its copy.
#[derive(Clone, Copy)]
pub struct Attributes {
    /// The twelve Unix permission bits.
    pub mode: u32,
    pub user: u32,
    pub group: u32,
    pub modified: SystemTime,
}

/// The bytes of memory that the machine has.
#[cfg(not(target_os = "linux"))]
pub fn memory_limit() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

/// Whether `file` is the one at `path`, which has this metadata.
pub fn is_same_file(file: &File, path: &Path, metadata: &Metadata) -> bool {
    FileId::of_file(file).is_some_and(|id| Some(id) == FileId::at(path, metadata))
}

/// Renames `from` unless `to` exists, where the system has no single call for that.
fn rename_new_in_steps(from: &Path, to: &Path) -> io::Result<()> {
    // A hard link never replaces anything, but folders and some file systems have none.
    match fs::hard_link(from, to) {
        Ok(()) => fs::remove_file(from),
        Err(_) if fs::symlink_metadata(to).is_ok() => Err(ErrorKind::AlreadyExists.into()),
        Err(_) => fs::rename(from, to),
    }
}
