//! `dcd decompress` of a folder's archive. The folder is built under a temporary name, and appears
//! only when all of it has verified.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use dcd::Decoder;
use dcd::internal::archive::{
    Extracted, Extraction, Kind, MAX_WRITERS, Merge, Selection, Unfinished, Unread, Writing,
    read_entries, remove_tree, survey,
};
use dcd::internal::{Compressed, Loss, Resources, Summary, sys};

use super::read::{JOINED, is_joined};
use crate::cli::commands::run::Run;
use crate::cli::files::cleanup;
use crate::cli::files::input::Input;
use crate::cli::files::output::explain_refusal;
use crate::cli::files::removal::{self, Snapshot, from_start};
use crate::cli::files::staging::{self, Existing, Staged};
use crate::cli::settings::Restoration;
use crate::cli::terminal::{report, text};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    NewFolder,
    ExistingFolder,
}

/// Restores the folder in `compressed`, which is read from `input`, as `destination`.
pub fn restore(
    run: &Run,
    how: &Restoration,
    input: &Input,
    compressed: Compressed<impl Read>,
    destination: &Path,
    resources: Resources,
) -> Result<Summary> {
    let named = || text::name(destination);
    let place = examine(destination, run.settings.existing).with_context(named)?;
    let staged = stage(destination, place).context("cannot create").with_context(named)?;
    let extraction = extraction(run, how, staged.path(), resources);
    let (summary, Extracted { folders, missing }) =
        fill(extraction, input, compressed, resources).context(input.name.clone())?;
    let removes = missing.is_empty() && run.removes(&input.path, true);
    if removes {
        let verified = verify(&input.file, staged.path(), resources);
        verified.context(removal::UNVERIFIED).with_context(named)?;
    }
    let paths: Vec<_> =
        folders.paths().filter(|_| removes).map(|it| destination.join(it)).collect();
    publish(staged, folders, destination, place, input).with_context(named)?;
    missing.into_iter().for_each(|link| report::error(&anyhow!(link).context(named())));
    if removes {
        let mut changed = paths.iter().map(AsRef::as_ref).chain([staging::parent(destination)]);
        changed.try_for_each(sys::sync_folder).context("cannot sync").with_context(named)?;
        Snapshot::of(input).remove()?;
    }
    Ok(summary)
}

/// Restores the intact entries of `tar`, which was salvaged from `input`, and names the others.
pub fn salvage(
    run: &Run,
    how: &Restoration,
    input: &Input,
    tar: &File,
    losses: &[Loss],
    destination: &Path,
    resources: Resources,
) -> Result<()> {
    let named = || text::name(destination);
    let survey = survey(tar, losses).context(input.name.clone())?;
    survey.casualties.iter().for_each(|it| report::error(&anyhow!("{}: {it}", input.name)));
    let staged =
        stage(destination, Place::NewFolder).context("cannot create").with_context(named)?;
    let mut extraction = extraction(run, how, staged.path(), resources);
    let extracted = extraction.salvage(tar, &survey).and_then(|()| extraction.finish());
    let Extracted { folders, missing } = extracted.context(input.name.clone())?;
    publish(staged, folders, destination, Place::NewFolder, input).with_context(named)?;
    missing.into_iter().for_each(|link| report::error(&anyhow!(link).context(named())));
    Ok(())
}

fn examine(destination: &Path, existing: Existing) -> Result<Place> {
    match fs::symlink_metadata(destination) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Place::NewFolder),
        Err(error) => Err(explain_refusal(error)),
        Ok(found) if !found.is_dir() => Err(report::hinted(
            "already exists, and is not a folder",
            "choose another name with -o",
        )),
        Ok(_) if existing == Existing::Replace => Ok(Place::ExistingFolder),
        Ok(_) => Err(report::hinted("already exists", "use -f to restore into it, or -o")),
    }
}

fn stage(destination: &Path, place: Place) -> io::Result<Staged> {
    let stage_in = |folder| Staged::new(folder, sys::create_private_folder, discard);
    // An existing folder may be a mount point, into which nothing can be renamed from outside.
    let inside = (place == Place::ExistingFolder).then(|| stage_in(destination).ok()).flatten();
    let (staged, ()) = inside.map_or_else(|| stage_in(staging::parent(destination)), Ok)?;
    // Without a descriptor to spare, it could be partly filled but never emptied.
    fs::read_dir(staged.path()).map(|_| staged)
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

fn extraction<'a>(
    run: &Run,
    how: &'a Restoration,
    root: &'a Path,
    resources: Resources,
) -> Extraction<'a> {
    let (threads, durability) = (resources.max_threads(), run.settings.durability);
    Extraction::new(
        root,
        Selection::new(&how.only),
        Writing { threads, holes: how.holes, durability },
    )
}

fn fill(
    mut extraction: Extraction,
    input: &Input,
    compressed: Compressed<impl Read>,
    resources: Resources,
) -> Result<(Summary, Extracted)> {
    let mut tar = Decoder::resume(compressed, resources);
    let rest = extraction.fill(&mut tar)?;
    let summary = tar.summary().clone();
    drop(tar);
    if is_joined(&summary, rest) {
        return Err(report::hinted(
            JOINED,
            "-c gives all of it; for folders, pipe that to `tar -xi`",
        ));
    }
    // From a pipe there is no second reading, and such links are reported as missing.
    if extraction.lacks_targets() && input.regular().is_some() {
        let again = Compressed::open(from_start(&input.file)?)?.seekable();
        extraction.fill_targets(&mut Decoder::resume(again, resources))?;
    }
    Ok((summary, extraction.finish()?))
}

/// Compares the files under `root`, as the disk has them, with a second reading of the archive.
fn verify(archive: &File, root: &Path, resources: Resources) -> Result<()> {
    let mut tar = Decoder::resume(Compressed::open(from_start(archive)?)?, resources);
    let compare = |kind: &Kind, path: &Path, content: &mut dyn Read| {
        match kind {
            Kind::File(_) => {
                let file = sys::open_entry(path)?;
                sys::forget_cached(&file);
                removal::compare(file, |same| Ok(io::copy(content, same).map(drop)?))?;
            }
            Kind::Symlink(target) => ensure!(fs::read_link(path)? == *target, "it differs"),
            _ => _ = fs::symlink_metadata(path)?,
        }
        Ok(())
    };
    read_entries(&mut tar, Unread::Verify, |entry, content| {
        let compared: Result<()> = compare(&entry.kind, &root.join(&entry.path), content);
        compared.with_context(|| format!("entry {}", text::printable(&entry.name)))
    })
    .map(drop)
}

fn publish(
    staged: Staged,
    folders: Unfinished,
    destination: &Path,
    place: Place,
    input: &Input,
) -> Result<()> {
    if place == Place::NewFolder {
        cleanup::uninterrupted(|| folders.finish(staged.path()))?;
        return staged.publish(destination, Existing::Refuse).map_err(explain_refusal);
    }
    let merge = Merge::plan(staged.path(), destination, &input.file)?;
    cleanup::uninterrupted(|| {
        merge.carry_out()?;
        // The destination may be `.` or `/tmp`, whose owner and mode are not the archive's to set.
        Ok(folders.without_top().finish(destination)?)
    })
}
