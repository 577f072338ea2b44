//! Files, folders, links and pipes.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io;
use std::ops::Range;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

use nix::libc::{O_DIRECTORY, O_NOFOLLOW, O_NONBLOCK};

pub use std::os::unix::fs::symlink;

/// Standard input without the standard library's buffer.
pub fn stdin() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

/// Standard output without the standard library's buffer.
pub fn stdout() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

/// Lets a pipe hold a whole block, which saves most switches between its two ends.
pub fn enlarge_pipe(_pipe: &impl AsFd) {
    // Fails harmlessly on anything but a pipe, and when the user's quota is spent.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_pipe, 1 << 20);
}

/// Creates a file for reading and writing. It fails if the name is taken, even by a link.
pub fn create_file(path: &Path, mode: u32) -> io::Result<File> {
    File::options().read(true).write(true).create_new(true).mode(mode).open(path)
}

/// Closes `file`. Network file systems may report a failed write only now.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

/// Renames `from` unless `to` exists.
pub fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        use rustix::io::Errno;
        match renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE) {
            Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP) => {}
            other => return Ok(other?),
        }
    }
    super::super::rename_new_in_steps(from, to)
}

/// Renames the file `from`, replacing any file called `to` in one step.
pub fn rename_over(from: &Path, to: &Path) -> io::Result<()> {
    // A plain rename over a file makes ext4 start writing to the disk there and then.
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        let exchange = || renameat_with(CWD, from, CWD, to, RenameFlags::EXCHANGE);
        if exchange().is_ok() {
            // This fails if a folder has taken the name meanwhile, which then gets it back.
            return fs::remove_file(from).inspect_err(|_| _ = exchange());
        }
    }
    fs::rename(from, to)
}

/// Whether writing to it overwrites nothing: a pipe, a socket or a character device.
pub fn is_stream(metadata: &Metadata) -> bool {
    let kind = metadata.file_type();
    kind.is_fifo() || kind.is_socket() || kind.is_char_device()
}

/// Whether `path` stands for a descriptor that the shell has opened.
pub fn names_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|it| path.starts_with(it))
}

/// The path that a tar stream means by `bytes`.
pub fn path_from_bytes(bytes: &[u8]) -> Option<&Path> {
    Some(Path::new(OsStr::from_bytes(bytes)))
}

/// How a tar stream spells `path`.
pub fn path_to_bytes(path: &Path) -> Vec<u8> {
    path.as_os_str().as_bytes().to_vec()
}

/// Opens what was a regular file a moment ago, without following a link or waiting on a FIFO that
/// has taken its place.
pub fn open_entry(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(O_NOFOLLOW | O_NONBLOCK).open(path)
}

/// Opens a folder, but not a link to one, to set its attributes.
pub fn open_folder(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(O_NOFOLLOW | O_DIRECTORY).open(path)
}

/// Creates a folder that only the user can enter.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().mode(0o700).create(path)
}

/// Lets its owner change a read-only folder. Returns the permissions that it had, if they changed.
pub fn unlock_folder(path: &Path) -> Option<Permissions> {
    let before = fs::symlink_metadata(path).ok().filter(Metadata::is_dir)?.permissions();
    let unlocked = Permissions::from_mode(before.mode() | 0o700);
    (unlocked != before && fs::set_permissions(path, unlocked).is_ok()).then_some(before)
}

/// Waits until the names in a folder are on the disk.
pub fn sync_folder(path: &Path) -> io::Result<()> {
    File::open(path)?.sync_all()
}

/// Waits until a file is on the disk, and has later reads come from there rather than the cache.
pub fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all()?;
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed);
    Ok(())
}

/// Makes syncing many files under `_folder` quick, by writing them all out at once.
pub fn prepare_to_sync(_folder: &Path) {
    #[cfg(target_os = "linux")]
    let _ = File::open(_folder).map(rustix::fs::syncfs);
}

/// Opens a file that dcd has written, to sync it and read it back.
pub fn open_to_sync(path: &Path) -> io::Result<File> {
    open_entry(path)
}

/// Allocates space past the end of a file without changing its length. False if there is none, or
/// if that is not known to make writing quicker. It may harm: Btrfs would stop compressing.
pub fn reserve(_file: &File, _range: Range<u64>) -> bool {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{FallocateFlags, FsWord, fallocate, fstatfs};
        const EXT4: FsWord = 0xef53;
        if fstatfs(_file).is_ok_and(|it| it.f_type == EXT4) {
            let len = _range.end - _range.start;
            return fallocate(_file, FallocateFlags::KEEP_SIZE, _range.start, len).is_ok();
        }
    }
    false
}
