//! Waiting for the disk.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Whether [`sync_file_system`] does anything.
pub const SYNCS_FILE_SYSTEMS: bool = cfg!(target_os = "linux");

/// Waits until a file is on the disk, where the file system has a way to.
pub fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
}

/// Waits until the names in a folder are on the disk.
pub fn sync_folder(path: &Path) -> io::Result<()> {
    match File::open(path) {
        // A drop box can be written to but not opened.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            rustix::fs::sync();
            Ok(())
        }
        folder => sync_file(&folder?),
    }
}

/// The same for all files on one file system.
pub fn file_system_of(metadata: &Metadata) -> u64 {
    metadata.dev()
}

/// Waits for all that was written to the file system that `_file` is on, by anyone.
pub fn sync_file_system(_file: &File) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    rustix::fs::syncfs(_file)?;
    Ok(())
}

/// Has later reads of a synced file come from the disk rather than the cache.
pub fn forget_cached(_file: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fadvise(_file, 0, None, rustix::fs::Advice::DontNeed);
}
