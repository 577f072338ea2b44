//! One entry of a tar stream, as its headers describe it.

use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use tar::EntryType;

use super::error::Flaw;
use crate::sys::{self, Attributes};

/// A folder, file or link in an archive.
#[derive(Debug)]
pub struct Entry {
    /// As the stream spells it.
    pub name: Vec<u8>,
    /// Relative to the top folder, and so empty for that folder itself. It never goes up.
    pub path: PathBuf,
    /// What it is.
    pub kind: Kind,
    /// Its mode, owners and time.
    pub attributes: Attributes,
}

/// What an entry is.
#[derive(Debug, PartialEq, Eq)]
pub enum Kind {
    /// A folder.
    Folder,
    /// A regular file of this length.
    File(u64),
    /// A symbolic link. The target may be anything, since it is never followed.
    Symlink(PathBuf),
    /// Another name of an earlier entry, whose path this is.
    HardLink(PathBuf),
}

impl Entry {
    /// Its paths still start with the top folder's, until [`Self::relative_to`].
    pub(super) fn parse(found: &mut tar::Entry<impl Read>) -> Result<Self, Flaw> {
        let target = found.link_name_bytes().unwrap_or_default();
        let kind = match found.header().entry_type() {
            EntryType::Directory => Kind::Folder,
            EntryType::Regular => Kind::File(found.size()),
            EntryType::Symlink => Kind::Symlink(any_path(&target)?.to_owned()),
            EntryType::Link => Kind::HardLink(plain_path(&target)?),
            _ => return Err(Flaw::Special),
        };
        let name = found.path_bytes().into_owned();
        Ok(Self { path: plain_path(&name)?, name, kind, attributes: attributes(found)? })
    }

    pub(super) fn relative_to(mut self, top: &Path) -> Result<Self, Flaw> {
        let target = if let Kind::HardLink(target) = &mut self.kind { Some(target) } else { None };
        for path in target.into_iter().chain([&mut self.path]) {
            *path = path.strip_prefix(top).map_err(|_| Flaw::Stray)?.to_owned();
        }
        Ok(self)
    }

    /// Whether it is a folder.
    pub fn is_folder(&self) -> bool {
        self.kind == Kind::Folder
    }
}

fn any_path(bytes: &[u8]) -> Result<&Path, Flaw> {
    sys::path_from_bytes(bytes).ok_or(Flaw::ImpossibleName)
}

/// The path without `.` parts and spare separators, if it is relative and never goes up.
fn plain_path(bytes: &[u8]) -> Result<PathBuf, Flaw> {
    let parts = any_path(bytes)?.components().filter(|part| *part != Component::CurDir);
    let plain = |part| match part {
        Component::Normal(name) => Ok(name),
        _ => Err(Flaw::Outside),
    };
    parts.map(plain).collect()
}

fn attributes(found: &mut tar::Entry<impl Read>) -> Result<Attributes, Flaw> {
    let mut records = found.pax_extensions()?.into_iter().flatten().flatten();
    let modified = match records.find(|record| record.key_bytes() == b"mtime") {
        Some(record) => record.value().ok().and_then(parse_time),
        None => UNIX_EPOCH.checked_add(Duration::from_secs(found.header().mtime()?)),
    };
    let header = found.header();
    Ok(Attributes {
        mode: header.mode()? & 0o7777,
        user: header.uid()?.try_into().map_err(|_| Flaw::Owner)?,
        group: header.gid()?.try_into().map_err(|_| Flaw::Owner)?,
        modified: modified.ok_or(Flaw::Time)?,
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
