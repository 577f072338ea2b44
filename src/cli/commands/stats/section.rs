//! What people are told about one file, or about all of them, before it is laid out.

use dcd::Algorithm;
use dcd::internal::{Charset, Outcome, PictureFacts, Report, Summary, TextCounts};
use indicatif::HumanCount;

pub const COLUMNS: [&str; 8] = [
    "Algorithm",
    "Bytes",
    "Ratio",
    "Saving",
    "Bits/ byte",
    "Encode MB/s",
    "Decode MB/s",
    "Round trip",
];

pub struct Section {
    pub title: String,
    /// Each with its label.
    pub facts: Vec<(&'static str, String)>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub cells: [String; COLUMNS.len()],
    pub bytes: u64,
    /// Whether no algorithm gave a smaller file.
    pub best: bool,
}

/// The sums over all files so far.
pub struct Totals {
    pub files: u64,
    bytes: u64,
    entropy_bits: f64,
    outcomes: Vec<Outcome>,
}

impl Totals {
    pub fn new(algorithms: &[Algorithm]) -> Self {
        let outcomes = algorithms.iter().copied().map(Outcome::new).collect();
        Self { files: 0, bytes: 0, entropy_bits: 0.0, outcomes }
    }

    pub fn add(&mut self, found: &Report) {
        self.files += 1;
        self.bytes += found.bytes;
        self.entropy_bits += found.entropy * found.bytes as f64;
        self.outcomes.iter_mut().zip(&found.outcomes).for_each(|(total, it)| total.add(it));
    }

    pub fn section(&self) -> Section {
        let title = format!("Total of {}", counted(self.files, "file"));
        let entropy = self.entropy_bits / self.bytes.max(1) as f64;
        Section::new(title, self.bytes, entropy, &self.outcomes, Vec::new())
    }
}

impl Section {
    pub fn of_file(name: &str, found: &Report) -> Self {
        let mut facts = Vec::new();
        facts.extend(found.text.map(|counts| ("Text", describe_text(counts))));
        facts.extend(found.picture.map(|picture| ("Image", describe_picture(picture))));
        facts.extend(found.contents.iter().flatten().flat_map(describe_contents));
        Self::new(name.to_owned(), found.bytes, found.entropy, &found.outcomes, facts)
    }

    fn new(
        title: String,
        bytes: u64,
        entropy: f64,
        outcomes: &[Outcome],
        mut facts: Vec<(&'static str, String)>,
    ) -> Self {
        facts.insert(0, ("Size", counted(bytes, "byte")));
        let floor = counted((entropy * bytes as f64 / 8.0).ceil() as u64, "byte");
        let yardstick = format!("{entropy:.3} bits a byte: one Huffman code needs {floor} or more");
        facts.push(("Entropy", yardstick));
        let choices: Vec<_> = outcomes.iter().filter_map(describe_choice).collect();
        facts.extend((!choices.is_empty()).then(|| ("Codecs", choices.join("; "))));
        let smallest = outcomes.iter().map(|outcome| outcome.compressed_bytes).min();
        let row = |outcome: &Outcome| Row {
            cells: cells(outcome),
            bytes: outcome.compressed_bytes,
            best: Some(outcome.compressed_bytes) == smallest,
        };
        Self { title, facts, rows: outcomes.iter().map(row).collect() }
    }
}

fn cells(outcome: &Outcome) -> [String; COLUMNS.len()] {
    let shown = |figure: Option<String>| figure.unwrap_or_else(|| "-".to_owned());
    let [encode, decode] = outcome.megabytes_per_second().map(|speed| {
        shown(speed.map(|it| format!("{it:.decimals$}", decimals = usize::from(it < 10.0))))
    });
    [
        outcome.algorithm.to_string(),
        HumanCount(outcome.compressed_bytes).to_string(),
        format!("{:.2}", outcome.ratio()),
        shown(
            outcome.saving_percent().map(|saving| format!("{saving:.1}%").replace("-0.0", "0.0")),
        ),
        shown(outcome.bits_per_byte().map(|bits| format!("{bits:.3}"))),
        encode,
        decode,
        if outcome.verified { "ok" } else { "FAILED" }.to_owned(),
    ]
}

/// Which codecs the blocks got, where the algorithm's name does not say it. A block that is stored
/// shows by its size.
fn describe_choice(outcome: &Outcome) -> Option<String> {
    let used: Vec<_> = outcome.codecs.iter().filter_map(|id| Some(id.codec()?.name)).collect();
    let algorithm = outcome.algorithm.name();
    used.iter().any(|&it| it != algorithm).then(|| format!("{algorithm} used {}", used.join(", ")))
}

fn describe_text((charset, counts): (Charset, TextCounts)) -> String {
    format!(
        "{}, {} ({} without spaces), {}, {}",
        charset,
        counted(counts.characters, "character"),
        HumanCount(counts.characters_no_spaces),
        counted(counts.words, "word"),
        counted(counts.lines, "line"),
    )
}

fn describe_picture(picture: PictureFacts) -> String {
    let PictureFacts { format, width, height, dpi, pixel_format } = picture;
    let dpi = match dpi {
        None => String::new(),
        Some([across, down]) if across == down => format!(", {across} dpi"),
        Some([across, down]) => format!(", {across} x {down} dpi"),
    };
    format!("{format}, {width} x {height} pixels, {pixel_format}{dpi}")
}

fn describe_contents(summary: &Summary) -> Vec<(&'static str, String)> {
    let shrunk = |original: u64, compressed: u64| {
        let ratio = original as f64 / compressed as f64;
        format!("{} in {}, ratio {ratio:.2}", counted(original, "byte"), HumanCount(compressed))
    };
    let content = match (summary.frames, summary.folder_frames) {
        (1, 0) => "a file".to_owned(),
        (1, _) => "a folder".to_owned(),
        (frames, _) => format!("{frames} joined frames"),
    };
    let whole = format!("{content}: {}", shrunk(summary.original_bytes, summary.compressed_bytes));
    let blocks = summary.codecs.iter().map(|(codec, tally)| {
        let sizes = shrunk(tally.original_bytes, tally.payload_bytes);
        ("Blocks", format!("{} {}: {sizes}", HumanCount(tally.blocks), codec.name()))
    });
    std::iter::once(("Holds", whole)).chain(blocks).collect()
}

/// `1 byte`, `1,024 bytes`.
fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(number), if number == 1 { "" } else { "s" })
}
