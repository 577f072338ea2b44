//! An empty folder in which shell commands run, with `dcd` on their path.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use dcd::internal::{Content, compress_stream};
use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, geteuid};

/// Only a test that is failing anyway waits this long.
pub const GIVE_UP: Duration = Duration::from_secs(120);
pub const NOBODY: u32 = 65534;
const BINARY: &str = env!("CARGO_BIN_EXE_dcd");

pub struct Sandbox {
    top: tempfile::TempDir,
    binary_folder: PathBuf,
    user: Option<u32>,
}

pub struct Printed {
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Printed {
    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        let top = tempfile::tempdir().unwrap();
        fs::create_dir(top.path().join("work")).unwrap();
        Self { top, binary_folder: Path::new(BINARY).parent().unwrap().into(), user: None }
    }

    /// One with a small text file for each name.
    pub fn with(names: &[&str]) -> Self {
        let sandbox = Self::new();
        names.iter().for_each(|name| sandbox.write(name, content_of(name)));
        sandbox
    }

    /// Makes permissions count even if the tests run as root.
    pub fn unprivileged(mut self) -> Self {
        if geteuid().is_root() {
            self.ok(&format!(
                "cp '{BINARY}' .. && chmod 755 .. ../dcd && chown -R {NOBODY}:{NOBODY} ."
            ));
            (self.binary_folder, self.user) = (self.top.path().into(), Some(NOBODY));
        }
        self
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.top.path().join("work").join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn metadata(&self, name: &str) -> Metadata {
        fs::symlink_metadata(self.path(name)).unwrap()
    }

    pub fn mode(&self, name: &str) -> u32 {
        self.metadata(name).mode() & 0o7777
    }

    /// The names at the top, hidden ones too, in order.
    pub fn names(&self) -> Vec<String> {
        let name = |entry: fs::DirEntry| entry.file_name().to_string_lossy().into_owned();
        let mut names: Vec<_> = fs::read_dir(self.path("")).unwrap().flatten().map(name).collect();
        names.sort();
        names
    }

    /// All that an archive keeps about `root` and what is under it.
    pub fn tree(&self, root: &str) -> BTreeMap<PathBuf, String> {
        let (root, mut tree) = (self.path(root), BTreeMap::new());
        let mut paths = vec![root.clone()];
        while let Some(path) = paths.pop() {
            let it = fs::symlink_metadata(&path).unwrap();
            let content = if it.is_dir() {
                paths.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
                String::new()
            } else if it.is_symlink() {
                format!("{:?}", fs::read_link(&path).unwrap())
            } else {
                format!("{} names, {:x}", it.nlink(), crc32fast::hash(&fs::read(&path).unwrap()))
            };
            let facts = format!("{:o} {}.{} {content}", it.mode(), it.mtime(), it.mtime_nsec());
            tree.insert(path.strip_prefix(&root).unwrap().into(), facts);
        }
        tree
    }

    /// What each name under `root` holds, or leads to.
    pub fn contents(&self, root: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let content = |path: PathBuf| {
            let full = self.path(root).join(&path);
            let target = fs::read_link(&full).map(|it| it.into_os_string().into_encoded_bytes());
            (path, target.or_else(|_| fs::read(full)).unwrap_or_default())
        };
        self.tree(root).into_keys().map(content).collect()
    }

    /// Changes one byte, `percent` of the way through the file.
    pub fn damage(&self, name: &str, percent: usize) {
        let mut bytes = self.read(name);
        let index = bytes.len() * percent / 100;
        bytes[index] ^= 0x55;
        self.write(name, bytes);
    }

    /// Whether `program` is installed. If not, this says that the test is skipped.
    pub fn has(&self, program: &str) -> bool {
        let has = self.command(&format!("command -v {program}")).output().unwrap().status.success();
        if !has {
            eprintln!("skipped: {program} is not installed");
        }
        has
    }

    pub fn command(&self, script: &str) -> Command {
        let path = format!("{}:{}", self.binary_folder.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-ec", &format!("umask 022; {script}")]).current_dir(self.path(""));
        command.env_clear().env("PATH", path).env("TERM", "xterm").stdin(Stdio::null());
        if let Some(user) = self.user {
            command.uid(user).gid(user);
        }
        command
    }

    /// Starts one command, with pipes on all three streams.
    pub fn spawn(&self, script: &str) -> Child {
        let mut command = self.command(script);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    #[track_caller]
    pub fn exits(&self, code: i32, script: &str) -> Printed {
        let output = self.command(script).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(code), "{script}\n{stderr}");
        assert!(!stderr.contains("panicked"), "{script}\n{stderr}");
        Printed { stdout: output.stdout, stderr }
    }

    /// Runs a script that must succeed without a word on standard error.
    #[track_caller]
    pub fn ok(&self, script: &str) -> Printed {
        let printed = self.exits(0, script);
        assert_eq!(printed.stderr, "", "{script}");
        printed
    }

    #[track_caller]
    pub fn says(&self, code: i32, script: &str, words: &str) {
        let Printed { stderr, .. } = self.exits(code, script);
        assert!(stderr.contains(words), "{script}\nexpected: {words}\nfound: {stderr}");
    }

    /// Runs a script that must fail with these words, and leave no name behind.
    #[track_caller]
    pub fn refuses(&self, script: &str, words: &str) {
        let before = self.names();
        self.says(1, script, words);
        assert_eq!(self.names(), before, "{script}");
    }

    pub fn temporaries(&self) -> impl Iterator<Item = String> {
        self.names().into_iter().filter(|name| name.starts_with(".dcd-"))
    }

    pub fn await_temporary(&self) -> String {
        eventually(|| self.temporaries().next())
    }

    /// Runs dcd, and calls `meanwhile` while it is stopped with its output half done. `prepare`
    /// comes before each try at catching it so.
    pub fn pause(&self, prepare: &str, arguments: &str, meanwhile: impl FnOnce(&str)) -> Child {
        use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
        let has_bytes = |name: &String| fs::metadata(self.path(name)).is_ok_and(|it| it.len() > 0);
        let begun = || self.temporaries().find(has_bytes);
        let (child, temporary) = eventually(|| {
            self.ok(prepare);
            let mut child = self.spawn(&format!("exec dcd {arguments}"));
            let pid = Pid::from_raw(child.id() as i32);
            while child.try_wait().unwrap().is_none() {
                if begun().is_some() {
                    signal(&child, Signal::SIGSTOP);
                    let WaitStatus::Stopped(..) =
                        waitpid(pid, Some(WaitPidFlag::WUNTRACED)).unwrap()
                    else {
                        return None;
                    };
                    match begun() {
                        Some(temporary) => return Some((child, temporary)),
                        None => signal(&child, Signal::SIGCONT),
                    }
                }
            }
            None
        });
        meanwhile(&temporary);
        signal(&child, Signal::SIGCONT);
        child
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        // Read-only trees could not be removed otherwise.
        let _ = self.command("chmod -R u+rwx .").output();
    }
}

pub fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < GIVE_UP, "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub fn signal(child: &Child, signal: Signal) {
    kill(Pid::from_raw(child.id() as i32), signal).unwrap();
}

/// Ends the child's input, and checks that it fails with these words.
#[track_caller]
pub fn assert_fails(child: Child, words: &str) {
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1) && stderr.contains(words),
        "{}: {stderr}",
        output.status
    );
}

pub fn content_of(name: &str) -> Vec<u8> {
    format!("This is the content of {name}.\n").repeat(20).into_bytes()
}

/// Bytes that no codec shrinks.
pub fn noise(len: usize) -> Vec<u8> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(7), step)
        .skip(1)
        .map(|state| (state >> 56) as u8)
        .take(len)
        .collect()
}

/// Words in random order, which every codec but `rle` shrinks.
pub fn prose(len: usize) -> Vec<u8> {
    let words = ["the ", "of ", "and ", "a ", "to ", "in ", "is ", "that\n"];
    let picks = noise(len / 2 + 1).into_iter();
    picks.flat_map(|pick| words[usize::from(pick) % words.len()].bytes()).take(len).collect()
}

pub fn frame(content: Content, bytes: &[u8]) -> Vec<u8> {
    let mut frame = Vec::new();
    compress_stream(bytes, &mut frame, dcd::Options::new(), content).unwrap();
    frame
}
