//! `dcd decompress` of a folder's archive. The folder is built under a temporary name, and appears
//! only when all of it has verified.

use std::fs::{self, File};
use std::io::{self, BufRead, ErrorKind, Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use dcd::internal::{FrameReader, Resources, Summary};

use super::merge::Merge;
use super::{JOINED, is_joined, read_tar};
use crate::cli::commands::run::Run;
use crate::cli::files::cleanup;
use crate::cli::files::extract::{
    Kind, MAX_WRITERS, Unfinished, extract, read_entries, remove_tree,
};
use crate::cli::files::input::Input;
use crate::cli::files::output::explain_refusal;
use crate::cli::files::removal::{self, Snapshot};
use crate::cli::files::staging::{self, Existing, Staged};
use crate::cli::sys;
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::{report, text};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    NewFolder,
    ExistingFolder,
}

/// Restores the folder in `frames`, which are read from `input`, as `destination`.
pub fn restore(
    run: &Run,
    input: &Input,
    frames: FrameReader<impl Read + Send>,
    destination: &Path,
    resources: Resources,
) -> Result<Summary> {
    let named = || text::name(destination);
    let target = examine(destination, run.existing()).with_context(named)?;
    let staged = stage(destination, target).context("cannot create").with_context(named)?;
    let (summary, folders) =
        fill(staged.path(), frames, resources, &run.progress).context(input.name.clone())?;
    let source = run.removes(&input.path, true).then(|| Snapshot::of(input));
    if source.is_some() {
        verify(&input.file, staged.path(), resources)
            .context(removal::UNVERIFIED)
            .with_context(named)?;
    }
    let paths: Vec<_> =
        source.iter().flat_map(|_| folders.paths()).map(|it| destination.join(it)).collect();
    publish(staged, folders, destination, target, input).with_context(named)?;
    if let Some(source) = source {
        let mut changed = paths.iter().map(AsRef::as_ref).chain([staging::parent(destination)]);
        changed.try_for_each(sys::sync_folder).context("cannot sync").with_context(named)?;
        source.remove()?;
    }
    Ok(summary)
}

fn examine(destination: &Path, existing: Existing) -> Result<Target> {
    match fs::symlink_metadata(destination) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Target::NewFolder),
        Err(error) => Err(explain_refusal(error)),
        Ok(found) if !found.is_dir() => Err(report::hinted(
            "already exists, and is not a folder",
            "choose another name with -o",
        )),
        Ok(_) if existing == Existing::Replace => Ok(Target::ExistingFolder),
        Ok(_) => Err(report::hinted("already exists", "use -f to restore into it, or -o")),
    }
}

fn stage(destination: &Path, target: Target) -> io::Result<Staged> {
    let stage_in = |folder| Staged::new(folder, sys::create_private_folder, discard);
    // An existing folder may be a mount point, into which nothing can be renamed from outside.
    let inside = (target == Target::ExistingFolder).then(|| stage_in(destination).ok()).flatten();
    Ok(inside.map_or_else(|| stage_in(staging::parent(destination)), Ok)?.0)
}

/// After a signal, extraction goes on meanwhile. Moving the tree away makes its next step fail.
fn discard(root: &Path) -> io::Result<()> {
    // This needs no descriptor, whose lack may be why the tree is still empty.
    if fs::remove_dir(root).is_ok() {
        return Ok(());
    }
    let aside = root.with_extension("old.tmp");
    let root = if sys::rename_new(root, &aside).is_ok() { &aside } else { root };
    // Each step that was under way may still add one entry.
    (0..MAX_WRITERS).fold(remove_tree(root), |removed, _| removed.or_else(|_| remove_tree(root)))
}

fn fill(
    root: &Path,
    frames: FrameReader<impl Read + Send>,
    resources: Resources,
    progress: &Progress,
) -> Result<(Summary, Unfinished)> {
    let (summary, (folders, rest)) =
        read_tar(frames, resources, progress, |tar| extract(tar, root, resources.max_threads()))?;
    if is_joined(&summary, rest) {
        return Err(report::hinted(
            JOINED,
            "-c gives all of it; for folders, pipe that to `tar -xi`",
        ));
    }
    Ok((summary, folders))
}

/// Syncs the files under `root`, and compares them with a second reading of the archive.
fn verify(mut archive: &File, root: &Path, resources: Resources) -> Result<()> {
    sys::prepare_to_sync(root);
    archive.rewind()?;
    let compare = |tar: &mut dyn BufRead| {
        read_entries(tar, |entry, content| {
            let path = root.join(&entry.path);
            match &entry.kind {
                Kind::File { .. } => {
                    let file = sys::open_to_sync(&path)?;
                    sys::sync_file(&file)?;
                    removal::compare(file, |same| Ok(io::copy(content, same).map(drop)?))
                }
                Kind::Symlink { target } if fs::read_link(&path)? != *target => bail!("it differs"),
                _ => fs::symlink_metadata(path).map(drop).map_err(|error| anyhow!(error)),
            }
        })
    };
    read_tar(FrameReader::open(archive)?, resources, &Progress::hidden(), compare).map(drop)
}

fn publish(
    staged: Staged,
    folders: Unfinished,
    destination: &Path,
    target: Target,
    input: &Input,
) -> Result<()> {
    if target == Target::NewFolder {
        cleanup::uninterrupted(|| folders.finish(staged.path()))?;
        return staged.publish(destination, Existing::Refuse).map_err(explain_refusal);
    }
    let merge = Merge::plan(staged.path(), destination, &input.file)?;
    cleanup::uninterrupted(|| {
        merge.carry_out()?;
        // The destination may be `.` or `/tmp`, whose owner and mode are not the archive's to set.
        folders.without_top().finish(destination)
    })
}
