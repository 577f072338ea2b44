//! `--rm`: a source goes only when its replacement is verified and on the disk.

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use anyhow::{Context, Result, anyhow, ensure};
use dcd::internal::sys::{self, Durability, FileId};
use dcd::internal::{Compressed, Resources, decompress_stream};

use super::input::Input;
use super::output::{Closed, Output};
use super::staging;
use crate::cli::terminal::text;

pub const UNVERIFIED: &str = "reading it back failed, so the source is kept";
const COMPARE_LEN: usize = 128 << 10;

/// Files and folders as they were when they were read, parents first.
#[derive(Default)]
pub struct Snapshot {
    entries: Vec<(PathBuf, Metadata)>,
    /// Folders that hold something which is not to be removed.
    kept: HashSet<PathBuf>,
}

impl Snapshot {
    pub fn of(input: &Input) -> Self {
        let mut snapshot = Self::default();
        input.metadata.iter().for_each(|metadata| snapshot.add(&input.path, metadata));
        snapshot
    }

    pub fn add(&mut self, path: &Path, metadata: &Metadata) {
        self.entries.push((path.to_owned(), metadata.clone()));
    }

    /// Keeps the folders above `path`, which is not in the archive.
    pub fn spare(&mut self, path: &Path) {
        for folder in path.ancestors().skip(1) {
            if !self.kept.insert(folder.to_owned()) {
                break;
            }
        }
    }

    /// Syncs `output`, has `verify` read it back, gives it its name, and removes the sources.
    pub fn replace_with(
        self,
        output: Output,
        verify: impl FnOnce(&File) -> Result<()>,
    ) -> Result<()> {
        let name = output.name.clone();
        let destination = output.destination().context("not a file")?.to_owned();
        sys::sync_file(&output.file).context("cannot write").context(name.clone())?;
        sys::forget_cached(&output.file);
        let verified = from_start(&output.file).map_err(Into::into).and_then(verify);
        // A source that has changed explains any difference, and is the thing to report.
        let unchanged = self.check();
        if unchanged.is_ok() {
            verified.context(UNVERIFIED).context(name.clone())?;
        }
        publish_once(output.close(Durability::Synced)?, &destination)?;
        unchanged?;
        sys::sync_folder(staging::parent(&destination))
            .context("cannot sync its folder")
            .context(name)?;
        self.remove()
    }

    /// Removes all of it if none of it has changed. What has appeared since is never removed.
    pub fn remove(self) -> Result<()> {
        self.check()?;
        let folders = self.entries.iter().filter(|(_, metadata)| metadata.is_dir());
        let unlocked: Vec<_> =
            folders.filter_map(|(path, _)| Some((path, sys::unlock_folder(path)?))).collect();
        let mut doomed = self.entries.iter().rev().filter(|(path, _)| !self.kept.contains(path));
        let removed = doomed.try_for_each(|(path, before)| {
            let removed = if before.is_dir() {
                fs::remove_dir(path)
            } else {
                // Again, since removing a large tree takes a while.
                check(path, before)?;
                fs::remove_file(path)
            };
            removed.with_context(|| format!("{}: cannot remove", text::name(path)))
        });
        let mut to_lock = unlocked.into_iter().rev().filter(|(path, _)| self.kept.contains(*path));
        removed.and(to_lock.try_for_each(|(path, permissions)| {
            fs::set_permissions(path, permissions).with_context(|| text::name(path))
        }))
    }

    fn check(&self) -> Result<()> {
        self.entries.iter().try_for_each(|(path, before)| check(path, before))
    }
}

/// Gives `output` its name, unless that would replace an output whose source this run has removed.
/// Comparing names does not rule that out, since a file system may ignore their case.
fn publish_once(output: Closed, destination: &Path) -> Result<()> {
    static PUBLISHED: LazyLock<Mutex<HashSet<FileId>>> = LazyLock::new(Mutex::default);
    let found = || FileId::at(destination, &fs::symlink_metadata(destination).ok()?);
    let mut published = PUBLISHED.lock().expect("no worker panics");
    ensure!(
        found().is_none_or(|id| !published.contains(&id)),
        "{}: another input has just become this file, so the source is kept",
        output.name
    );
    output.publish()?;
    published.extend(found());
    Ok(())
}

fn check(path: &Path, before: &Metadata) -> Result<()> {
    let unchanged = fs::symlink_metadata(path).is_ok_and(|now| sys::is_unchanged(before, &now));
    ensure!(unchanged, "{}: changed while it was read, so the source is kept", text::name(path));
    Ok(())
}

pub fn from_start(mut file: &File) -> io::Result<&File> {
    file.rewind().map(|()| file)
}

/// Checks that `compressed` decompresses to just the bytes of `original`.
pub fn verify(compressed: &File, original: impl Read + Send, resources: Resources) -> Result<()> {
    compare(original, |same| {
        match decompress_stream(Compressed::open(compressed)?, same, resources) {
            Err(dcd::Error::Write(difference)) => Err(anyhow!(difference)),
            other => Ok(other.map(drop)?),
        }
    })
}

/// Checks that `produce` writes just the bytes of `expected`.
pub fn compare<R: Read>(
    expected: R,
    produce: impl FnOnce(&mut SameAs<R>) -> Result<()>,
) -> Result<()> {
    let mut same = SameAs(BufReader::with_capacity(COMPARE_LEN, expected));
    produce(&mut same)?;
    ensure!(same.0.fill_buf()?.is_empty(), difference());
    Ok(())
}

/// A writer that takes only the bytes that its reader gives.
pub struct SameAs<R>(BufReader<R>);

impl<R: Read> Write for SameAs<R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let expected = self.0.fill_buf()?;
        let len = bytes.len().min(expected.len());
        if (len == 0 && !bytes.is_empty()) || bytes[..len] != expected[..len] {
            return Err(difference());
        }
        self.0.consume(len);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn difference() -> io::Error {
    io::Error::other("the content differs")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::files::output::Access;
    use crate::cli::files::staging::Existing;

    #[test]
    fn a_source_outlives_an_output_that_does_not_read_back_as_it() {
        let folder = tempfile::tempdir().unwrap();
        let (source, destination) = (folder.path().join("a"), folder.path().join("a.dcd"));
        fs::write(&source, "content").unwrap();
        for written in ["contant", "conten", "contents", "content"] {
            let input = Input::open(&source).unwrap();
            let mut output =
                Output::create(&destination, Existing::Refuse, Access::Private, None).unwrap();
            output.file.write_all(&dcd::compress(written.as_bytes(), Default::default())).unwrap();
            let result = Snapshot::of(&input)
                .replace_with(output, |it| verify(it, &input.file, Resources::default()));
            let sound = written == "content";
            assert_eq!((result.is_ok(), destination.exists()), (sound, sound), "{written}");
            assert_eq!(source.exists(), !sound, "{written}");
        }
    }

    /// As `A.dcd` and `a.dcd` are one file where case is ignored.
    #[test]
    fn an_output_never_replaces_one_whose_source_is_gone() {
        let folder = tempfile::tempdir().unwrap();
        let destination = folder.path().join("both");
        fs::write(&destination, "old").unwrap();
        let outcomes = ["first", "second"].map(|name| {
            let source = folder.path().join(name);
            fs::write(&source, name).unwrap();
            let mut output =
                Output::create(&destination, Existing::Replace, Access::Private, None).unwrap();
            output.file.write_all(name.as_bytes()).unwrap();
            let snapshot = Snapshot::of(&Input::open(&source).unwrap());
            (snapshot.replace_with(output, |_| Ok(())).is_ok(), source.exists())
        });
        assert_eq!(outcomes, [(true, false), (false, true)]);
        assert_eq!(fs::read(destination).unwrap(), b"first");
    }
}
