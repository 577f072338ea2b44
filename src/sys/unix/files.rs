//! Files, folders and links.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

use nix::libc::{O_DIRECTORY, O_NOFOLLOW, O_NONBLOCK};
use rustix::io::Errno;

use crate::sys::rename::rename_new_in_steps;

pub use std::os::unix::fs::symlink;

/// Creates a file for reading and writing. It fails if the name is taken, even by a link.
pub fn create_file(path: &Path, mode: u32) -> io::Result<File> {
    File::options().read(true).write(true).create_new(true).mode(mode).open(path)
}

/// Renames `from` unless `to` exists.
pub fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        match renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE) {
            Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP) => {}
            other => return Ok(other?),
        }
    }
    rename_new_in_steps(from, to)
}

/// The path that a tar stream means by `bytes`.
pub(crate) fn path_from_bytes(bytes: &[u8]) -> Option<&Path> {
    Some(Path::new(OsStr::from_bytes(bytes)))
}

/// How a tar stream spells `path`.
pub(crate) fn path_to_bytes(path: &Path) -> Vec<u8> {
    path.as_os_str().as_bytes().to_vec()
}

/// Opens what was a regular file a moment ago, without following a link or waiting on a FIFO that
/// has taken its place.
pub fn open_entry(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(O_NOFOLLOW | O_NONBLOCK).open(path)
}

/// Whether `error` says that what a listing showed is gone, or has become something else.
pub(crate) fn means_vanished(error: &io::Error) -> bool {
    use Errno as E;
    matches!(E::from_io_error(error), Some(E::NOENT | E::NOTDIR | E::LOOP | E::STALE | E::SRCH))
}

/// Whether `error` is about what the process may have, and says nothing about the file.
pub(crate) fn means_shortage(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::OutOfMemory
        || matches!(Errno::from_io_error(error), Some(Errno::MFILE | Errno::NFILE))
}

/// Opens a folder, but not a link to one, to set its attributes.
pub(crate) fn open_folder(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(O_NOFOLLOW | O_DIRECTORY).open(path)
}

/// Creates a folder that only the user can enter, and that they can fill whatever the umask.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().mode(0o700).create(path)?;
    unlock_folder(path);
    Ok(())
}

/// Lets its owner change a read-only folder. Returns the permissions that it had, if they changed.
pub fn unlock_folder(path: &Path) -> Option<Permissions> {
    let before = fs::symlink_metadata(path).ok().filter(Metadata::is_dir)?.permissions();
    let unlocked = Permissions::from_mode(before.mode() | 0o700);
    (unlocked != before && fs::set_permissions(path, unlocked).is_ok()).then_some(before)
}
