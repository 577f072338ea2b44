//! The formats that programs read: JSON and CSV. Their field names are a promise.

use std::borrow::Cow;
use std::path::Path;

use dcd::internal::{Charset, PictureFacts, Report, Score, Summary, TextCounts, harmless_json};
use serde::Serialize;

use super::summary::{Overview, Sizes};
use crate::cli::terminal::text;

#[derive(Serialize)]
struct FileFields<'a> {
    path: Cow<'a, str>,
    bytes: u64,
    entropy_bits_per_byte: f64,
    text: Option<TextObject>,
    image: Option<ImageFields>,
    results: Vec<ResultObject>,
    gzip: Vec<ResultObject>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dcd: Option<DcdFields>,
}

/// This and [`ResultObject`] add the fields that CSV has in its last columns, or not at all.
#[derive(Serialize)]
struct TextObject {
    #[serde(flatten)]
    counts: TextFields,
    encoding_guessed: bool,
}

#[derive(Serialize)]
struct ResultObject {
    #[serde(flatten)]
    figures: ResultFields,
    level: u8,
    fell_back: bool,
    codecs: Vec<&'static str>,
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

impl From<&Score> for ResultFields {
    fn from(score: &Score) -> Self {
        // Timings do not repeat to more digits than these.
        let rounded = |speed: f64| (speed * 1e3).ceil() / 1e3;
        let [compress_mb_s, decompress_mb_s] =
            score.megabytes_per_second().map(|speed| speed.map(rounded));
        Self {
            algorithm: score.contender.name(),
            compressed_bytes: score.compressed_bytes,
            ratio: score.ratio(),
            saving_percent: score.saving_percent(),
            bits_per_byte: score.bits_per_byte(),
            compress_mb_s,
            decompress_mb_s,
            verified: score.verified,
        }
    }
}

impl From<&Score> for ResultObject {
    fn from(score: &Score) -> Self {
        Self {
            figures: score.into(),
            level: score.contender.level.get(),
            fell_back: score.fell_back(),
            codecs: score.codecs.iter().map(|id| id.name()).collect(),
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
    let (results, gzip): (Vec<_>, Vec<_>) =
        found.scores.iter().partition(|it| it.contender.algorithm.is_some());
    let fields = FileFields {
        path: path.to_string_lossy(),
        bytes: found.bytes,
        entropy_bits_per_byte: found.entropy,
        text: found
            .text
            .map(|it| TextObject { counts: it.into(), encoding_guessed: it.0.is_guess }),
        image: found.picture.map(Into::into),
        results: results.into_iter().map(Into::into).collect(),
        gzip: gzip.into_iter().map(Into::into).collect(),
        dcd: found.contents.iter().flatten().next().map(Into::into),
    };
    pretty(&fields).split('\n').flat_map(|line| ["\n  ", line]).collect()
}

fn pretty(fields: &impl Serialize) -> String {
    harmless_json(&serde_json::to_string_pretty(fields).expect("every field can be JSON"))
}

const FILE_COLUMNS: &str = "path,bytes,entropy_bits_per_byte";
const RESULT_COLUMNS: &str = "algorithm,compressed_bytes,ratio,saving_percent,bits_per_byte,\
    compress_mb_s,decompress_mb_s,verified";
const TEXT_COLUMNS: &str = "encoding,characters,characters_no_spaces,words,lines";
const IMAGE_COLUMNS: &str = "image_format,width,height,dpi_x,dpi_y,pixel_format";
const LAST_COLUMNS: &str = "level,fell_back,encoding_guessed";

pub fn csv_header() -> String {
    [FILE_COLUMNS, RESULT_COLUMNS, TEXT_COLUMNS, IMAGE_COLUMNS, LAST_COLUMNS].join(",") + "\n"
}

/// A group of cells, which are empty if there is nothing to say.
#[derive(Serialize)]
#[serde(untagged)]
enum CellGroup<T> {
    Filled(T),
    Empty(Vec<()>),
}

impl<T> CellGroup<T> {
    fn new(fields: Option<impl Into<T>>, columns: &str) -> Self {
        match fields {
            Some(fields) => Self::Filled(fields.into()),
            None => Self::Empty(columns.split(',').map(drop).collect()),
        }
    }
}

/// One row for each contender.
pub fn csv(path: &Path, found: &Report) -> String {
    let text = CellGroup::<TextFields>::new(found.text, TEXT_COLUMNS);
    let image = CellGroup::<ImageFields>::new(found.picture, IMAGE_COLUMNS);
    let is_guess = found.text.map(|(charset, _)| charset.is_guess);
    let row = |score: &Score| {
        let last = (score.contender.level.get(), score.fell_back(), is_guess);
        csv_row(path, (found.bytes, found.entropy, ResultFields::from(score), &text, &image, last))
    };
    found.scores.iter().map(row).collect()
}

fn csv_row(path: &Path, rest: impl Serialize) -> String {
    let name = text::name(path);
    // A spreadsheet would run such a name as a formula; the apostrophe makes it text.
    let is_formula = name.len() > 1 && name.trim_start().starts_with(['=', '+', '-', '@']);
    let name = if is_formula { format!("'{name}") } else { name };
    // Spreadsheets in many countries split at semicolons, which could start a cell with a formula.
    let quoting = match name.contains(';') {
        true => csv::QuoteStyle::NonNumeric,
        false => csv::QuoteStyle::Necessary,
    };
    let mut row =
        csv::WriterBuilder::new().has_headers(false).quote_style(quoting).from_writer(Vec::new());
    row.serialize((name, rest)).expect("every field can be a cell");
    String::from_utf8(row.into_inner().expect("memory takes everything")).expect("cells are text")
}

#[derive(Serialize)]
struct SizeFields {
    bytes: u64,
    gzip_bytes: u64,
    auto_bytes: Option<u64>,
    best_bytes: u64,
    ratio: Option<f64>,
    best_algorithm: Option<&'static str>,
}

const SUMMARY_COLUMNS: &str = "path,bytes,gzip_bytes,auto_bytes,best_bytes,ratio,best_algorithm\n";

impl From<&Sizes> for SizeFields {
    fn from(sizes: &Sizes) -> Self {
        Self {
            bytes: sizes.original,
            gzip_bytes: sizes.gzip,
            auto_bytes: sizes.auto,
            best_bytes: sizes.best,
            ratio: sizes.ratio(),
            best_algorithm: sizes.winner.map(|it| it.name()),
        }
    }
}

pub fn summary_json(overview: &Overview) -> String {
    #[derive(Serialize)]
    struct NamedSizes<'a> {
        path: Cow<'a, str>,
        #[serde(flatten)]
        sizes: SizeFields,
    }
    let files = overview.files.iter();
    let files =
        files.map(|(path, it)| NamedSizes { path: path.to_string_lossy(), sizes: it.into() });
    let total = SizeFields::from(&overview.total);
    pretty(&serde_json::json!({ "files": Vec::from_iter(files), "total": total })) + "\n"
}

/// The total comes last, with an empty path.
pub fn summary_csv(overview: &Overview) -> String {
    let files = overview.files.iter().map(|(path, sizes)| (path.as_path(), sizes));
    let rows = files.chain([(Path::new(""), &overview.total)]);
    rows.fold(SUMMARY_COLUMNS.to_owned(), |csv, (path, it)| {
        csv + &csv_row(path, SizeFields::from(it))
    })
}
