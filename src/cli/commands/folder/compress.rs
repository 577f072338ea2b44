//! `dcd compress FOLDER`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use dcd::Options;
use dcd::internal::{Content, Resources, Summary, compress_stream};

use super::pack::{OwnFiles, Packer, Seen};
use crate::cli::commands::run::{Run, blame};
use crate::cli::files::output::{Access, Output};
use crate::cli::files::removal::{self, Snapshot};
use crate::cli::sys::{Attributes, FileId};
use crate::cli::terminal::{report, text};

/// What packing has found out.
struct Findings {
    /// Those of the archive: no one may read it who may not read all that is in it.
    attributes: Attributes,
    /// What `--rm` is to remove.
    snapshot: Option<Snapshot>,
    /// Why `--rm` must not.
    obstacle: Option<&'static str>,
}

/// Writes the archive of the folder `root`, whose entries are to start with `top_name`.
pub fn compress(
    run: &Run,
    root: &Path,
    top_name: &Path,
    destination: &Path,
    options: Options,
    resources: Resources,
) -> Result<Summary> {
    let name = text::name(root);
    // Without a final slash, which would hide that the root is a link.
    let root = &root.components().collect::<PathBuf>();
    let attributes = Attributes::of(&fs::metadata(root).context(name.clone())?);
    let output = run.create_compressed(destination, Access::Private, None)?;
    let own_files = own_files(&output);
    let mut findings = Findings {
        attributes: Attributes { mode: attributes.mode & 0o666, ..attributes },
        snapshot: run.removes(root, output.is_staged()).then(Snapshot::default),
        obstacle: None,
    };
    let packer = Packer::new(root, top_name, &own_files, |seen| findings.note(seen));
    let packer = run.progress.track(packer.context(name.clone())?);
    let summary =
        compress_stream(packer, run.progress.track(output.writer()), options, Content::Folder)
            .map_err(|error| blame(error, &name, &output.name))?;
    output.set_attributes(findings.attributes)?;
    match findings {
        Findings { snapshot: None, .. } => output.commit()?,
        Findings { obstacle: Some(obstacle), .. } => {
            output.commit()?;
            bail!("{name}: not removed, because {obstacle}");
        }
        Findings { snapshot: Some(snapshot), .. } => snapshot.replace_with(output, |archive| {
            removal::verify(archive, Packer::new(root, top_name, &own_files, |_| {})?, resources)
        })?,
    }
    Ok(summary)
}

fn own_files(output: &Output) -> OwnFiles {
    let replaced =
        output.destination().and_then(|it| FileId::at(it, &fs::symlink_metadata(it).ok()?));
    OwnFiles {
        ids: FileId::of_file(&output.file).into_iter().chain(replaced).collect(),
        name: output.destination().and_then(Path::file_name).map(ToOwned::to_owned),
    }
}

impl Findings {
    fn note(&mut self, seen: Seen) {
        match seen {
            Seen::Packed(path, metadata) => {
                self.restrict(Attributes::of(metadata), metadata.is_dir());
                self.snapshot.iter_mut().for_each(|snapshot| snapshot.add(path, metadata));
            }
            Seen::Special(path) => {
                let name = text::name(path);
                report::warning(format!("{name}: skipped: not a file, a folder or a link"));
                self.obstacle = Some("the archive lacks what was skipped");
            }
            Seen::OwnFile => self.obstacle = Some("the archive is inside it"),
        }
    }

    fn restrict(&mut self, entry: Attributes, is_folder: bool) {
        let needed = if is_folder { 0o5 } else { 0o4 };
        let group_shift = if entry.group == self.attributes.group { 3 } else { 0 };
        for (shift, archive_bits) in [(group_shift, 0o070), (0, 0o007)] {
            if (entry.mode >> shift) & needed != needed {
                self.attributes.mode &= !archive_bits;
            }
        }
    }
}
