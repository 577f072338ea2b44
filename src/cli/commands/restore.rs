//! Restores one input: as a file, as a part of one, or as a folder.

use std::io::{self, BufReader, Read, Write};
use std::path::Path;

use anyhow::{Result, bail};
use dcd::internal::{Compressed, Content, Resources, Summary, decompress_range, decompress_stream};

use super::folder;
use super::run::{self, Run};
use crate::cli::files::batch::Outcome;
use crate::cli::files::input::Input;
use crate::cli::files::output::{self, Output};
use crate::cli::files::removal::{self, from_start};
use crate::cli::settings::Restoration;
use crate::cli::terminal::{report, text};
use crate::cli::values::ByteRange;

pub const NO_FOLDER: &str = "--only needs a folder's archive, and this holds a file";
const COPY_LEN: usize = 256 << 10;

pub fn restore(
    run: &Run,
    how: &Restoration,
    input: &Input,
    compressed: Compressed<impl Read + Send>,
    destination: &Path,
    resources: Resources,
) -> Outcome {
    if let Some(ByteRange { start, len }) = how.range {
        let decode = |to: Sink| decompress_range(compressed, to, start, len, resources);
        let (output, written) = write(run, how, input, destination, decode)?;
        run.finish_keeping_source(input, output)?;
        return Ok(describe_part(run, how, input, written, destination));
    }
    let summary = if compressed.content() == Content::Folder && !output::is_stream(destination) {
        folder::restore(run, how, input, compressed, destination, resources)?
    } else {
        let decode = |to: Sink| decompress_stream(compressed, to, resources);
        let (output, summary) = write(run, how, input, destination, decode)?;
        if output.is_staged() && summary.folder_frames > 0 {
            let problem = "a folder is joined to it, and comes out as a tar stream";
            report::warning(format!("{}: {problem}", input.name));
        }
        run.finish(input, output, |it| removal::verify(from_start(&input.file)?, it, resources))?;
        summary
    };
    Ok(describe(run, input, &summary, &output::name(destination)))
}

type Sink<'a> = &'a mut (dyn Write + Send);

/// Has `produce` write the file `destination`, which is then still to be finished.
fn write<T>(
    run: &Run,
    how: &Restoration,
    input: &Input,
    destination: &Path,
    produce: impl FnOnce(Sink) -> Result<T, dcd::Error>,
) -> Result<(Output, T)> {
    if !how.only.is_empty() {
        bail!("{}: {NO_FOLDER}", input.name);
    }
    let output =
        Output::create(destination, run.settings.existing, run::access_for(input), Some(input))?;
    let produced = output.write_with(how.holes, |to| produce(&mut run.progress.track(to)));
    let value = produced.map_err(|error| run::blame(error, &input.name, &output.name))?;
    Ok((output, value))
}

/// Copies an input that is not compressed.
pub fn pass_through(
    run: &Run,
    how: &Restoration,
    input: &Input,
    reader: impl Read,
    destination: &Path,
) -> Outcome {
    let ByteRange { start, len } = how.range.unwrap_or(ByteRange { start: 0, len: None });
    let mut reader = BufReader::with_capacity(COPY_LEN, reader);
    let (output, written) = write(run, how, input, destination, |to| {
        run::copy((&mut reader).take(start), io::sink())?;
        run::copy(reader.take(len.unwrap_or(u64::MAX)), to)
    })?;
    run.finish(input, output, |copy| {
        removal::compare(copy, |same| Ok(io::copy(&mut from_start(&input.file)?, same).map(drop)?))
    })?;
    Ok(describe_part(run, how, input, written, destination))
}

fn describe_part(
    run: &Run,
    how: &Restoration,
    input: &Input,
    written: u64,
    destination: &Path,
) -> Option<String> {
    if written == 0 && how.range.is_some_and(|range| range.start > 0 && range.len != Some(0)) {
        report::warning(format!("{}: the content ends before the range starts", input.name));
    }
    run.line(|| format!("{}: {}, {}", input.name, text::size(written), output::name(destination)))
}

pub fn describe(run: &Run, input: &Input, summary: &Summary, result: &str) -> Option<String> {
    run.summary(summary, |ratio| {
        let (from, to) = (text::size(summary.compressed_bytes), text::size(summary.original_bytes));
        format!("{}: {from} -> {to} ({ratio}), {result}", input.name)
    })
}
