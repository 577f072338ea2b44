//! Reads the tar stream of a folder, and lets only entries pass that stay inside it.
//!
//! The first entry is the folder itself. Every other entry must lie directly in a folder that the
//! stream has listed before, so no path can lead out through `..`, from the root or through a link.

use std::collections::HashSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::entry::{Entry, Kind};
use super::error::{Error, Flaw};
use super::source::{Guard, HEADER_BUDGET, Source, Unread, Watch};

/// What follows the last entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest {
    /// Zeros at most.
    Nothing,
    /// Something that was joined to the archive.
    MoreData,
}

/// Calls `visit` with each entry and its content, and then reads `source` to its end.
pub fn read_entries<E: From<Error>>(
    source: &mut dyn Source,
    unread: Unread,
    mut visit: impl FnMut(&Entry, &mut dyn Read) -> Result<(), E>,
) -> Result<Rest, E> {
    let watch = Watch::default();
    let mut archive = tar::Archive::new(Guard { source, unread, watch: &watch, position: 0 });
    let (mut tree, mut name) = (Tree::default(), Vec::new());
    // If the stream has failed, any other error only follows from that.
    let cause = |name: &[u8]| match watch.failure.take()? {
        Error::Invalid(flaw @ Flaw::CutShort) => {
            Some(Error::InvalidEntry { name: name.into(), flaw })
        }
        other => Some(other),
    };
    watch.budget.set(Some(HEADER_BUDGET));
    for found in archive.entries_with_seek().map_err(Error::stream)? {
        let mut found = found.map_err(|it| cause(&name).unwrap_or(Error::Invalid(it.into())))?;
        let entry = Entry::parse(&mut found).and_then(|entry| tree.admit(entry));
        let entry =
            entry.map_err(|flaw| Error::InvalidEntry { name: found.path_bytes().into(), flaw })?;
        watch.budget.set(None);
        visit(&entry, &mut found).map_err(|error| cause(&entry.name).map_or(error, E::from))?;
        watch.budget.set(Some(HEADER_BUDGET));
        name = entry.name;
    }
    if tree.top.is_none() {
        return Err(Error::Invalid(Flaw::Empty).into());
    }
    Ok(read_rest(archive.into_inner().source).map_err(Error::stream)?)
}

fn read_rest(source: &mut dyn Source) -> io::Result<Rest> {
    let mut rest = Rest::Nothing;
    while let bytes @ [_, ..] = source.fill_buf()? {
        if bytes.iter().any(|&byte| byte != 0) {
            rest = Rest::MoreData;
        }
        let len = bytes.len();
        source.consume(len);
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
    fn admit(&mut self, entry: Entry) -> Result<Entry, Flaw> {
        let is_first = self.top.is_none();
        if is_first && !entry.is_folder() {
            return Err(Flaw::NoTopFolder);
        }
        let top = self.top.get_or_insert_with(|| entry.path.clone());
        let entry = entry.relative_to(top)?;
        let has_stray_target = matches!(&entry.kind, Kind::HardLink(it) if !self.holds(it));
        if has_stray_target || !(is_first || self.holds(&entry.path)) {
            return Err(Flaw::Stray);
        }
        if entry.is_folder() {
            self.folders.insert(entry.path.clone());
        }
        Ok(entry)
    }

    /// Whether `path` lies directly in a known folder.
    fn holds(&self, path: &Path) -> bool {
        path.parent().is_some_and(|parent| self.folders.contains(parent))
    }
}
