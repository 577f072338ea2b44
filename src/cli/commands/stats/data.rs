//! The formats that programs read: JSON and CSV. Their field names are a promise.

use std::borrow::Cow;
use std::path::Path;

use dcd::internal::{Charset, Outcome, PictureFacts, Report, Summary, TextCounts};
use serde::Serialize;

#[derive(Serialize)]
struct FileFields<'a> {
    path: Cow<'a, str>,
    bytes: u64,
    entropy_bits_per_byte: f64,
    text: Option<TextFields>,
    image: Option<ImageFields>,
    results: Vec<ResultFields>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dcd: Option<DcdFields>,
}

#[derive(Serialize)]
struct TextFields {
    encoding: &'static str,
    characters: u64,
    characters_no_spaces: u64,
    words: u64,
    lines: u64,
}

#[derive(Serialize)]
struct ImageFields {
    format: String,
    width: u32,
    height: u32,
    dpi_x: Option<u32>,
    dpi_y: Option<u32>,
    pixel_format: String,
}

#[derive(Serialize)]
struct ResultFields {
    algorithm: &'static str,
    compressed_bytes: u64,
    ratio: f64,
    saving_percent: Option<f64>,
    bits_per_byte: Option<f64>,
    compress_mb_s: Option<f64>,
    decompress_mb_s: Option<f64>,
    verified: bool,
}

#[derive(Serialize)]
struct DcdFields {
    original_bytes: u64,
    compressed_bytes: u64,
    ratio: f64,
    frames: u64,
    folder: bool,
    blocks: u64,
    algorithms: Vec<BlockFields>,
}

#[derive(Serialize)]
struct BlockFields {
    algorithm: &'static str,
    blocks: u64,
    original_bytes: u64,
    compressed_bytes: u64,
}

impl From<(Charset, TextCounts)> for TextFields {
    fn from((charset, counts): (Charset, TextCounts)) -> Self {
        let TextCounts { characters, characters_no_spaces, words, lines } = counts;
        Self { encoding: charset.encoding.name(), characters, characters_no_spaces, words, lines }
    }
}

impl From<PictureFacts> for ImageFields {
    fn from(picture: PictureFacts) -> Self {
        Self {
            format: picture.format.to_string(),
            width: picture.width,
            height: picture.height,
            dpi_x: picture.dpi.map(|[across, _]| across),
            dpi_y: picture.dpi.map(|[_, down]| down),
            pixel_format: picture.pixel_format.to_string(),
        }
    }
}

impl From<&Outcome> for ResultFields {
    fn from(outcome: &Outcome) -> Self {
        // Timings do not repeat to more digits than these.
        let rounded = |speed: f64| (speed * 1e3).ceil() / 1e3;
        let [compress_mb_s, decompress_mb_s] =
            outcome.megabytes_per_second().map(|speed| speed.map(rounded));
        Self {
            algorithm: outcome.algorithm.name(),
            compressed_bytes: outcome.compressed_bytes,
            ratio: outcome.ratio(),
            saving_percent: outcome.saving_percent(),
            bits_per_byte: outcome.bits_per_byte(),
            compress_mb_s,
            decompress_mb_s,
            verified: outcome.verified,
        }
    }
}

impl From<&Summary> for DcdFields {
    fn from(summary: &Summary) -> Self {
        let algorithms = summary.codecs.iter().map(|(codec, tally)| BlockFields {
            algorithm: codec.name(),
            blocks: tally.blocks,
            original_bytes: tally.original_bytes,
            compressed_bytes: tally.payload_bytes,
        });
        Self {
            original_bytes: summary.original_bytes,
            compressed_bytes: summary.compressed_bytes,
            ratio: summary.original_bytes as f64 / summary.compressed_bytes as f64,
            frames: summary.frames,
            folder: summary.folder_frames > 0,
            blocks: summary.codecs.values().map(|tally| tally.blocks).sum(),
            algorithms: algorithms.collect(),
        }
    }
}

/// One element of the top-level array, starting on a new line.
pub fn json(path: &Path, found: &Report) -> String {
    let fields = FileFields {
        path: path.to_string_lossy(),
        bytes: found.bytes,
        entropy_bits_per_byte: found.entropy,
        text: found.text.map(Into::into),
        image: found.picture.map(Into::into),
        results: found.outcomes.iter().map(Into::into).collect(),
        dcd: found.contents.iter().flatten().next().map(Into::into),
    };
    let object = serde_json::to_string_pretty(&fields).expect("every field can be JSON");
    object.split('\n').flat_map(|line| ["\n  ", line]).collect()
}

const FILE_COLUMNS: &str = "path,bytes,entropy_bits_per_byte";
const RESULT_COLUMNS: &str = "algorithm,compressed_bytes,ratio,saving_percent,bits_per_byte,\
    compress_mb_s,decompress_mb_s,verified";
const TEXT_COLUMNS: &str = "encoding,characters,characters_no_spaces,words,lines";
const IMAGE_COLUMNS: &str = "image_format,width,height,dpi_x,dpi_y,pixel_format";

pub fn csv_header() -> String {
    [FILE_COLUMNS, RESULT_COLUMNS, TEXT_COLUMNS, IMAGE_COLUMNS].join(",") + "\n"
}

/// A group of cells, which are empty if there is nothing to say.
#[derive(Serialize)]
#[serde(untagged)]
enum Cells<T> {
    Filled(T),
    Empty(Vec<()>),
}

impl<T> Cells<T> {
    fn new(fields: Option<impl Into<T>>, columns: &str) -> Self {
        match fields {
            Some(fields) => Self::Filled(fields.into()),
            None => Self::Empty(columns.split(',').map(drop).collect()),
        }
    }
}

/// One row for each algorithm.
pub fn csv(name: &str, found: &Report) -> String {
    // A spreadsheet would run such a name as a formula; the apostrophe makes it text.
    let is_formula = name.len() > 1 && name.trim_start().starts_with(['=', '+', '-', '@']);
    let name = if is_formula { format!("'{name}") } else { name.to_owned() };
    // Spreadsheets in many countries split at semicolons, which could start a cell with a formula.
    let quoting = match name.contains(';') {
        true => csv::QuoteStyle::NonNumeric,
        false => csv::QuoteStyle::Necessary,
    };
    let file = (name, found.bytes, found.entropy);
    let text = Cells::<TextFields>::new(found.text, TEXT_COLUMNS);
    let image = Cells::<ImageFields>::new(found.picture, IMAGE_COLUMNS);
    let mut rows =
        csv::WriterBuilder::new().has_headers(false).quote_style(quoting).from_writer(Vec::new());
    for outcome in &found.outcomes {
        let row = (&file, ResultFields::from(outcome), &text, &image);
        rows.serialize(row).expect("every field can be a cell");
    }
    String::from_utf8(rows.into_inner().expect("memory takes everything")).expect("cells are text")
}
