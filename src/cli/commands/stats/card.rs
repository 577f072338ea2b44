//! What people are told about one file, or about all of them, before it is laid out.

use dcd::Algorithm;
use dcd::internal::{
    Charset, Contender, PictureFacts, Report, Score, Summary, TextCounts, counted,
};
use encoding_rs::Encoding;
use indicatif::HumanCount;

use super::listing::Heading::{Figures, Words};
use super::listing::{Cell, Heading, Listing, ListingRow};

const HEADINGS: [Heading; 8] = [
    Words("Algorithm"),
    Figures("Bytes"),
    Figures("Ratio"),
    Figures("Saving"),
    Figures("Bits/ byte"),
    Figures("Encode MB/s"),
    Figures("Decode MB/s"),
    Figures("Round trip"),
];

/// A sentence with its label.
type Fact = (&'static str, String);

pub struct Card {
    pub title: String,
    pub facts: Vec<Fact>,
    pub listing: Listing,
    /// What the rows stand for, by the name in their first cell; empty if there is nothing to chart.
    pub scores: Vec<(String, Score)>,
}

/// The sums over all files so far.
pub struct Totals {
    pub files: u64,
    bytes: u64,
    entropy_bits: f64,
    scores: Vec<Score>,
}

impl Totals {
    pub fn new(contenders: &[Contender]) -> Self {
        let scores = contenders.iter().copied().map(Score::new).collect();
        Self { files: 0, bytes: 0, entropy_bits: 0.0, scores }
    }

    pub fn add(&mut self, found: &Report) {
        self.files += 1;
        self.bytes += found.bytes;
        self.entropy_bits += found.entropy * found.bytes as f64;
        self.scores.iter_mut().zip(&found.scores).for_each(|(total, it)| total.add(it));
    }

    pub fn card(&self, named: &[Algorithm]) -> Card {
        let title = format!("Total of {}", counted(self.files, "file"));
        let entropy = self.entropy_bits / self.bytes.max(1) as f64;
        Card::new(title, self.bytes, entropy, &self.scores, named, vec![one_by_one()])
    }
}

pub fn one_by_one() -> Fact {
    let text = "the files were compressed one by one; dcd compress packs a folder as one stream, \
                which gives another size";
    ("Note", text.to_owned())
}

impl Card {
    /// The algorithms that are `named` get a row even if they only fell back.
    pub fn of_file(
        name: &str,
        found: &Report,
        encoding: Option<&'static Encoding>,
        named: &[Algorithm],
    ) -> Self {
        let no_text = encoding.map(|it| format!("not text in {}", it.name()));
        let mut facts = Vec::new();
        facts.extend(found.text.map(describe_text).or(no_text).map(|text| ("Text", text)));
        facts.extend(found.picture.map(|picture| ("Image", describe_picture(picture))));
        facts.extend(found.contents.iter().flatten().flat_map(describe_contents));
        Self::new(name.to_owned(), found.bytes, found.entropy, &found.scores, named, facts)
    }

    fn new(
        title: String,
        bytes: u64,
        entropy: f64,
        scores: &[Score],
        named: &[Algorithm],
        mut facts: Vec<Fact>,
    ) -> Self {
        facts.insert(0, ("Size", counted(bytes, "byte")));
        facts.push(("Entropy", describe_entropy(entropy, bytes, scores)));
        let is_named = |it: &Score| it.contender.algorithm.is_some_and(|it| named.contains(&it));
        let (shown, left_out): (Vec<_>, Vec<_>) =
            scores.iter().partition(|it| !it.fell_back() || is_named(it));
        let has_levels =
            scores.array_windows().any(|[a, b]| a.contender.name() == b.contender.name());
        let label = |it: &Score| match it.contender {
            Contender { algorithm: Some(algorithm), .. } if !has_levels => algorithm.to_string(),
            contender => contender.to_string(),
        };
        facts.extend(describe_choices(&shown, has_levels).map(|text| ("Codecs", text)));
        if !left_out.is_empty() {
            let names: Vec<_> = left_out.into_iter().map(label).collect();
            facts.push(("Left out", format!("{}, which only fell back", names.join(", "))));
        }

        let ours = shown.iter().filter(|it| it.contender.algorithm.is_some());
        let smallest = ours.map(|score| score.compressed_bytes).min();
        let row = |score: &&Score| ListingRow {
            cells: cells(label(score), score),
            bar: Some(score.compressed_bytes),
            is_best: score.contender.algorithm.is_some()
                && Some(score.compressed_bytes) == smallest,
        };
        let listing = Listing {
            headings: HEADINGS.into(),
            rows: shown.iter().map(row).collect(),
            total: None,
            footnote: "* smallest of dcd's own; gzip is there to compare with",
        };
        let charted = shown.into_iter().filter(|_| bytes > 0);
        Self { title, facts, listing, scores: charted.map(|it| (label(it), it.clone())).collect() }
    }
}

fn cells(label: String, score: &Score) -> Vec<Cell> {
    let [encode, decode] = score.megabytes_per_second().map(|speed| {
        Cell::figure(speed, |it| format!("{it:.decimals$}", decimals = usize::from(it < 10.0)))
    });
    vec![
        Cell::words(label),
        Cell::count(score.compressed_bytes),
        Cell::figure(Some(score.ratio()).filter(|it| it.is_finite()), |it| format!("{it:.2}")),
        Cell::figure(score.saving_percent(), |it| format!("{it:.1}%").replace("-0.0", "0.0")),
        Cell::figure(score.bits_per_byte(), |it| format!("{it:.3}")),
        encode,
        decode,
        Cell::words(if score.verified { "ok" } else { "FAILED" }),
    ]
}

/// A yardstick, and no bound: even `huffman` can do better.
fn describe_entropy(entropy: f64, bytes: u64, scores: &[Score]) -> String {
    let size = (entropy * bytes as f64 / 8.0).ceil() as u64;
    let is_beaten = scores.iter().any(|score| {
        score.contender.algorithm == Some(Algorithm::Huffman) && score.compressed_bytes < size
    });
    format!(
        "{entropy:.3} bits a byte, or {}, from the counts of single bytes{}",
        counted(size, "byte"),
        if is_beaten { "; huffman gets below it by changing its code along the way" } else { "" }
    )
}

/// Which codecs the blocks got, where the algorithm's name does not say it. Levels that follow
/// each other with the same choice are named together.
fn describe_choices(scores: &[&Score], has_levels: bool) -> Option<String> {
    let same =
        |a: &&Score, b: &&Score| a.contender.name() == b.contender.name() && a.codecs == b.codecs;
    let choice = |group: &[&Score]| {
        let (first, last) = (group[0], group[group.len() - 1]);
        let name = first.contender.algorithm?.name();
        // A stored block shows by its size, unless nothing else says what was done.
        let mut used: Vec<_> = first.codecs.iter().map(|id| id.name()).collect();
        used.retain(|&it| it != "stored" || name == Algorithm::Auto.name());
        let levels = match (has_levels, group.len()) {
            (false, _) => String::new(),
            (true, 1) => format!(" -{}", first.contender.level.get()),
            _ => format!(" -{} to -{}", first.contender.level.get(), last.contender.level.get()),
        };
        used.iter()
            .any(|&it| it != name)
            .then(|| format!("{name}{levels} used {}", used.join(", ")))
    };
    scores.chunk_by(same).filter_map(choice).reduce(|first, second| format!("{first}; {second}"))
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

fn describe_contents(summary: &Summary) -> Vec<Fact> {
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
