//! Reads the tar stream of a folder, and lets only entries pass that stay inside it.
//!
//! The first entry is the folder itself. Every other entry must lie directly in a folder that the
//! stream has listed before, so no path can lead out through `..`, from the root or through a link.

use std::cell::Cell;
use std::collections::HashSet;
use std::io::{self, BufRead, Read};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, anyhow, bail, ensure};
use tar::EntryType;

use crate::cli::sys::{self, Attributes};
use crate::cli::terminal::text;

/// The most bytes of headers for one entry. The tar crate would hold any amount in memory.
const HEADER_BUDGET: u64 = 1 << 20;

pub struct Entry {
    /// As the stream spells it.
    pub name: Vec<u8>,
    /// Relative to the top folder, and so empty for that folder itself.
    pub path: PathBuf,
    pub kind: Kind,
    pub attributes: Attributes,
}

pub enum Kind {
    Folder,
    File {
        len: u64,
    },
    /// The target may be anything, since it is never followed.
    Symlink {
        target: PathBuf,
    },
    /// The target is relative to the top folder.
    HardLink {
        target: PathBuf,
    },
}

/// What follows the last entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rest {
    Nothing,
    MoreData,
}

/// Calls `visit` with each entry and its content, and then reads `stream` to its end.
pub fn read_entries(
    mut stream: impl BufRead,
    mut visit: impl FnMut(&Entry, &mut dyn Read) -> Result<()>,
) -> Result<Rest> {
    let budget = Cell::new(HEADER_BUDGET);
    let mut archive = tar::Archive::new(Budgeted { stream: &mut stream, budget: &budget });
    let mut tree = Tree::default();
    for found in archive.entries()? {
        let mut found = found.map_err(invalid)?;
        let name = found.path_bytes().into_owned();
        let named = || format!("entry {}", text::printable(&name));
        let entry = tree.admit(&mut found).map_err(invalid).with_context(named)?;
        budget.set(found.size());
        visit(&entry, &mut found).with_context(named)?;
        if budget.get() > 0 {
            io::copy(&mut found, &mut io::sink())?;
        }
        ensure!(budget.replace(HEADER_BUDGET) == 0, "{}: its content is cut short", named());
    }
    ensure!(tree.top.is_some(), invalid("it has no entries"));
    Ok(read_rest(stream)?)
}

/// The tar crate's messages quote the stream.
fn invalid(problem: impl ToString) -> anyhow::Error {
    anyhow!("invalid folder archive: {}", text::printable(problem.to_string().as_bytes()))
}

fn read_rest(mut stream: impl BufRead) -> io::Result<Rest> {
    let mut rest = Rest::Nothing;
    while let bytes @ [_, ..] = stream.fill_buf()? {
        if bytes.iter().any(|&byte| byte != 0) {
            rest = Rest::MoreData;
        }
        let len = bytes.len();
        stream.consume(len);
    }
    Ok(rest)
}

/// The folders so far.
#[derive(Default)]
struct Tree {
    top: Option<PathBuf>,
    folders: HashSet<PathBuf>,
}

impl Tree {
    fn admit(&mut self, found: &mut tar::Entry<impl Read>) -> Result<Entry> {
        let name = found.path_bytes().into_owned();
        let kind = self.kind(found)?;
        let path = if self.top.is_none() {
            ensure!(matches!(kind, Kind::Folder), "the first entry is not a folder");
            self.top = Some(plain_path(&name)?);
            PathBuf::new()
        } else {
            self.locate(&name)?
        };
        if matches!(kind, Kind::Folder) {
            self.folders.insert(path.clone());
        }
        Ok(Entry { name, path, kind, attributes: attributes(found)? })
    }

    fn kind(&self, found: &tar::Entry<impl Read>) -> Result<Kind> {
        let target = found.link_name_bytes().unwrap_or_default();
        Ok(match found.header().entry_type() {
            EntryType::Directory => Kind::Folder,
            EntryType::Regular => Kind::File { len: found.size() },
            EntryType::Symlink => Kind::Symlink { target: any_path(&target)?.to_owned() },
            EntryType::Link => Kind::HardLink { target: self.locate(&target)? },
            _ => bail!("it is not a file, a folder or a link"),
        })
    }

    /// `name` relative to the top folder, if it lies directly in a known folder.
    fn locate(&self, name: &[u8]) -> Result<PathBuf> {
        let path = plain_path(name)?;
        let inner = self.top.as_ref().and_then(|top| path.strip_prefix(top).ok());
        let inner = inner.filter(|it| it.parent().is_some_and(|it| self.folders.contains(it)));
        inner.map(Path::to_owned).context("the path is not inside one of the archive's folders")
    }
}

fn any_path(bytes: &[u8]) -> Result<&Path> {
    sys::path_from_bytes(bytes).context("the name is not possible on this system")
}

/// The path without `.` parts and spare separators, if it is relative and never goes up.
fn plain_path(bytes: &[u8]) -> Result<PathBuf> {
    let parts = any_path(bytes)?.components().filter(|part| *part != Component::CurDir);
    let plain = |part| match part {
        Component::Normal(name) => Ok(name),
        _ => bail!("the path leads outside the folder"),
    };
    parts.map(plain).collect()
}

fn attributes(found: &mut tar::Entry<impl Read>) -> Result<Attributes> {
    let mut records = found.pax_extensions()?.into_iter().flatten().flatten();
    let modified = match records.find(|record| record.key_bytes() == b"mtime") {
        Some(record) => parse_time(record.value()?),
        None => UNIX_EPOCH.checked_add(Duration::from_secs(found.header().mtime()?)),
    };
    let header = found.header();
    Ok(Attributes {
        mode: header.mode()? & 0o7777,
        user: header.uid()?.try_into()?,
        group: header.gid()?.try_into()?,
        modified: modified.context("the time is out of range")?,
    })
}

/// Seconds from 1970 as a pax record has them, such as `-1.25`.
fn parse_time(text: &str) -> Option<SystemTime> {
    let magnitude = text.strip_prefix('-');
    let digits = magnitude.unwrap_or(text);
    let (seconds, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let nanoseconds = format!("{fraction:0<9.9}").parse().ok().filter(|it| *it < 1_000_000_000)?;
    let distance = Duration::new(seconds.parse().ok()?, nanoseconds);
    match magnitude {
        Some(_) => UNIX_EPOCH.checked_sub(distance),
        None => UNIX_EPOCH.checked_add(distance),
    }
}

/// Fails rather than read more bytes than `budget` has left.
struct Budgeted<'a, R> {
    stream: R,
    budget: &'a Cell<u64>,
}

impl<R: Read> Read for Budgeted<'_, R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let len = self.stream.read(bytes)?;
        let left = self.budget.get().checked_sub(len as u64);
        self.budget.set(left.ok_or_else(|| io::Error::other("a header is too long"))?);
        Ok(len)
    }
}
