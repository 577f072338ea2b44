//! `dcd decompress --list`.

use std::io::Read;
use std::sync::Once;

use anyhow::{Context, Result, ensure};
use dcd::FileFormat;
use dcd::internal::archive::Pattern;
use dcd::internal::{CodecId, Compressed, Content, Resources, Summary, skim};

use super::folder;
use super::restore::NO_FOLDER;
use crate::cli::files::output;
use crate::cli::terminal::text;

pub fn list(
    compressed: Compressed<impl Read + Send>,
    name: &str,
    only: &[Pattern],
    resources: Resources,
) -> Result<()> {
    if compressed.content() == Content::Folder {
        return folder::list(compressed, name, only, resources);
    }
    ensure!(only.is_empty(), "{name}: {NO_FOLDER}");
    print_totals(&skim(compressed).context(name.to_owned())?, name)
}

fn print_totals(summary: &Summary, name: &str) -> Result<()> {
    static HEADING: Once = Once::new();
    let row = |[compressed, original, ratio, algorithms, name]: [&str; 5]| {
        format!("{compressed:>12} {original:>14} {ratio:>7}  {algorithms:<16} {name}\n")
    };
    let mut rows = String::new();
    HEADING.call_once(|| rows = row(["compressed", "original", "ratio", "algorithms", "name"]));
    let Summary { compressed_bytes, original_bytes, codecs, format, window, .. } = summary;
    let gzip = (*format == FileFormat::Gzip).then_some("gzip");
    let long = (*window > 0 && !codecs.contains_key(&CodecId::LONG)).then_some("long");
    let names = codecs.keys().map(|codec| codec.name()).chain(gzip).chain(long);
    let codecs = names.collect::<Vec<_>>().join(",");
    rows += &row([
        &compressed_bytes.to_string(),
        &original_bytes.to_string(),
        &text::ratio(*compressed_bytes, *original_bytes),
        if codecs.is_empty() { "-" } else { &codecs },
        name,
    ]);
    output::print(&rows)
}
