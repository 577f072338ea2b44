//! `dcd compress FOLDER`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use dcd::internal::archive::{Change, OwnFiles, Packer, Packing, Readers, Seen, Skip};
use dcd::internal::sys::{Attributes, FileId};
use dcd::internal::{Content, Resources, Summary, compress_stream};

use crate::cli::commands::run::{Run, blame};
use crate::cli::files::output::{Access, Output};
use crate::cli::files::removal::{self, Snapshot};
use crate::cli::files::{jobs, names};
use crate::cli::settings::Compression;
use crate::cli::terminal::{report, text};

/// What packing has found out.
struct Findings {
    readers: Readers,
    /// What `--rm` is to remove.
    snapshot: Option<Snapshot>,
    /// Why `--rm` must not.
    obstacle: Option<&'static str>,
}

/// Writes the archive of the folder `root`.
pub fn compress(
    run: &Run,
    compression: &Compression,
    root: &Path,
    destination: &Path,
    resources: Resources,
) -> Result<Summary> {
    let name = text::name(root);
    let top_name = &names::folder_name(root).unwrap_or_else(|| ".".into());
    // Without a final slash, which would hide that the root is a link.
    let root = &root.components().collect::<PathBuf>();
    let top = Attributes::of_folder(root, &fs::metadata(root).context(name.clone())?);
    let output = run.create_compressed(destination, Access::Private, None)?;
    let (inputs, own_files) = (&run.settings.inputs, &own_files(&output));
    let (exclusions, unreadable) = (&inputs.exclusions, inputs.unreadable);
    let packing = Packing { root, top_name, exclusions, unreadable, own_files };
    let mut findings = Findings {
        readers: Readers::new(top),
        snapshot: run.removes(root, output.is_staged()).then(Snapshot::default),
        obstacle: None,
    };
    let packer = run.progress.track(Packer::new(packing, |path, seen| findings.note(path, seen))?);
    let options = compression.options.resources(resources);
    let summary =
        compress_stream(packer, run.progress.track(output.writer()), options, Content::Folder)
            .map_err(|error| blame(error, &name, &output.name))?;
    output.set_attributes(findings.readers.attributes())?;
    match findings {
        Findings { snapshot: None, .. } => output.commit_as(run.settings.durability)?,
        Findings { obstacle: Some(obstacle), .. } => {
            output.commit()?;
            bail!("{name}: not removed, because {obstacle}");
        }
        Findings { snapshot: Some(snapshot), .. } => snapshot.replace_with(output, |archive| {
            let again = Packer::new(packing, |_, _| {})?;
            removal::verify(archive, again, compression.resources_to_verify(resources))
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
    fn note(&mut self, path: &Path, seen: Seen) {
        match seen {
            Seen::Packed(metadata, attributes) => {
                self.readers.narrow(attributes, metadata.is_dir());
                self.snapshot.iter_mut().for_each(|snapshot| snapshot.add(path, metadata));
            }
            Seen::Changed(change) => {
                let detail = match change {
                    Change::Written => String::new(),
                    Change::Shrank(by) => format!("; zeros stand for the last {}", text::size(by)),
                };
                report::warning(format!("{}: changed while it was read{detail}", text::name(path)));
                self.obstacle = Some("something in it changed while it was read");
            }
            Seen::Skipped(Skip::Excluded) => {
                self.snapshot.iter_mut().for_each(|snapshot| snapshot.spare(path));
            }
            Seen::Skipped(Skip::OwnFile) => self.obstacle = Some("the archive is inside it"),
            Seen::Skipped(reason) => {
                jobs::warn_skipped(path, &reason);
                self.obstacle = Some("the archive lacks what was skipped");
            }
        }
    }
}
