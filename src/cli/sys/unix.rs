//! Linux, macOS and the BSDs.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use nix::sys::signal::{SigSet, Signal};

/// Standard input without the standard library's buffer.
pub fn stdin() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

/// Standard output without the standard library's buffer.
pub fn stdout() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

/// Lets a pipe hold a whole block, which saves most switches between its two ends.
pub fn enlarge_pipe(_pipe: &File) {
    // Fails harmlessly on anything but a pipe, and when the user's quota is spent.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_pipe, 1 << 20);
}

/// Creates a file for reading and writing. It fails if the name is taken, even by a link.
pub fn create_file(path: &Path, private: bool) -> io::Result<File> {
    let mode = if private { 0o600 } else { 0o666 };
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
    super::rename_new_in_steps(from, to)
}

/// Whether `file` is the one at `_path`, which has the metadata `other`.
pub fn is_same_file(file: &File, _path: &Path, other: &Metadata) -> bool {
    file.metadata().is_ok_and(|it| (it.dev(), it.ino()) == (other.dev(), other.ino()))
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

/// A signal that has arrived and is to end the process.
pub struct FatalSignal(Signal);

impl FatalSignal {
    /// Ends the process by the signal itself, so that a shell stops its loop too.
    pub fn die(self) {
        let _ = signal_hook::low_level::emulate_default_handler(self.0 as i32);
    }
}

/// Ends the process as a write to a closed pipe ends other tools; `tar` knows to overlook that.
pub fn die_of_closed_pipe() {
    FatalSignal(Signal::SIGPIPE).die();
}

/// Has a new thread call `handle` when a signal asks the process to end.
///
/// The signals are blocked and waited for, not handled: that leaves one that `nohup` or the shell
/// has set to be ignored as it is.
pub fn on_fatal_signal(handle: fn(FatalSignal)) {
    use Signal::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    let fatal = SigSet::from_iter([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU]);
    // With SIGXFSZ blocked, a write past the limit on file size fails like any other.
    let _ = (fatal | SIGXFSZ).thread_block();
    let watch = move || {
        while let Ok(signal) = fatal.wait() {
            if !is_ignored(signal) {
                handle(FatalSignal(signal));
            }
        }
    };
    if std::thread::Builder::new().spawn(watch).is_err() {
        let _ = fatal.thread_unblock();
    }
}

/// Linux hands an ignored signal to a thread that waits for it. Other systems drop it.
fn is_ignored(signal: Signal) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal as u32 - 1) & 1 == 1)
}
