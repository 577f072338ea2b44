//! Standard streams, pipes, and descriptors that the shell has opened.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::Path;

use nix::libc::STDOUT_FILENO;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{OFlags, fcntl_getfl};
use rustix::io::{Errno, retry_on_intr};

pub use std::os::fd::AsFd as Handle;

/// Standard input without the standard library's buffer.
pub fn stdin() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

/// Standard output without the standard library's buffer.
pub fn stdout() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

/// A last word that needs no memory, no descriptor and no lock.
pub fn write_unlocked_to_stderr(message: &str) {
    let _ = rustix::io::write(io::stderr(), message.as_bytes());
}

/// Closes `file`. Network file systems and quotas may report a failed write only now.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

/// Like [`close`], for standard output itself. Nothing may use that afterwards.
pub fn close_stdout() -> io::Result<()> {
    Ok(nix::unistd::close(STDOUT_FILENO)?)
}

/// Lets a pipe hold a whole block, which saves most switches between its two ends.
pub fn enlarge_pipe(_pipe: &File) {
    // Fails harmlessly on anything but a pipe, and when the user's quota is spent.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_pipe, 1 << 20);
}

pub(in crate::sys) fn wait_to_read(handle: &impl Handle) -> io::Result<()> {
    wait(handle, PollFlags::IN)
}

pub(in crate::sys) fn wait_to_write(handle: &impl Handle) -> io::Result<()> {
    wait(handle, PollFlags::OUT)
}

fn wait(handle: &impl Handle, event: PollFlags) -> io::Result<()> {
    Ok(retry_on_intr(|| poll(&mut [PollFd::new(handle, event)], None)).map(drop)?)
}

/// Whether writing to it overwrites nothing: a pipe, a socket or a character device.
pub fn is_stream(metadata: &Metadata) -> bool {
    let kind = metadata.file_type();
    kind.is_fifo() || kind.is_socket() || kind.is_char_device()
}

/// The descriptor that `path` stands for. `/dev/fd/3/out` stands for none: it is a file in the
/// folder that descriptor 3 has open.
pub fn descriptor_named(path: &Path) -> Option<u32> {
    let name = path.file_name()?.to_str()?;
    let is_in = |folder: &str| path.parent() == Some(Path::new(folder));
    if is_in("/dev") {
        (0..).zip(["stdin", "stdout", "stderr"]).find(|it| it.1 == name).map(|it| it.0)
    } else {
        name.parse().ok().filter(|_| is_in("/dev/fd") || is_in("/proc/self/fd"))
    }
}

/// Opens a descriptor again, to go on writing where it is.
pub fn reopen_to_write(descriptor: u32, target: &Metadata) -> io::Result<File> {
    let path = format!("/dev/fd/{descriptor}");
    // Linux would open the file anew, with any rights. The link's mode tells the descriptor's own.
    if target.is_file() && fs::symlink_metadata(&path)?.permissions().mode() & 0o200 == 0 {
        return Err(Errno::BADF.into());
    }
    File::options().write(true).append(target.is_file()).open(path)
}

/// The position in `file`, if it is a regular file in which skipping ahead leaves zeros.
pub fn position_for_holes(mut file: &File) -> Option<u64> {
    let len = file.metadata().ok().filter(Metadata::is_file)?.len();
    let appends = fcntl_getfl(file).ok()?.contains(OFlags::APPEND);
    file.stream_position().ok().filter(|&position| !appends && position >= len)
}
