//! `dcd decompress --salvage`.

use std::fs;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use dcd::internal::{Content, Resources, Salvager};

use super::folder;
use super::restore::NO_FOLDER;
use super::run::{self, Run};
use crate::cli::files::batch::Outcome;
use crate::cli::files::input::Input;
use crate::cli::files::output::{self, Access, Output};
use crate::cli::files::staging::Existing;
use crate::cli::settings::Restoration;
use crate::cli::terminal::{report, text};

pub fn salvage(
    run: &Run,
    how: &Restoration,
    input: &Input,
    reader: impl Read,
    destination: &Path,
    resources: Resources,
) -> Outcome {
    let is_stream = output::is_stream(destination);
    // What is there may be the better copy, so not even -f replaces it.
    if !is_stream && fs::symlink_metadata(destination).is_ok() {
        let hint = "--salvage never overwrites: choose another name with -o";
        return Err(report::hinted("already exists", hint).context(text::name(destination)));
    }
    let mut salvager = Salvager::open(reader, resources).context(input.name.clone())?;
    let is_folder = salvager.content() == Content::Folder && !is_stream;
    ensure!(is_folder || how.only.is_empty(), "{}: {NO_FOLDER}", input.name);
    let access = if is_folder { Access::Private } else { run::access_for(input) };
    let output = Output::create(destination, Existing::Refuse, access, Some(input))?;
    let copied = output.write_with(how.holes, |to| run::copy(&mut salvager, to));
    for loss in salvager.losses() {
        report::error(&anyhow!("{}: {loss}", input.name));
    }
    let len = copied.map_err(|error| run::blame(error, &input.name, &output.name))?;
    if is_folder {
        // Whether an entry is the folder's own can depend on all that follows it, so the tar stream
        // has gone to a file first. That never gets a name.
        folder::salvage(run, how, input, &output.file, salvager.losses(), destination, resources)?;
    } else {
        run.finish_keeping_source(input, output)?;
    }
    Ok(run.line(|| format!("{}: {}, {}", input.name, text::size(len), output::name(destination))))
}
