//! `dcd explain`.

mod animate;
mod screen;

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use dcd::Algorithm;
use dcd::internal::{
    Codec, ExplainError, Explanation, Format, MAGIC, Request, Screen, Start, Unit, WeightTable,
    encoding_named, example_for, explain_container, explain_data, explain_long, explain_weights,
    long_example,
};
use encoding_rs::Encoding;

use self::screen::{PLAIN_COLUMNS, screen};
use crate::cli::files::cleanup;
use crate::cli::files::input::{Input, STANDARD_STREAM, is_standard_stream};
use crate::cli::files::output::{self, Access, Output};
use crate::cli::files::staging::Existing;
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::{report, text};

const MAX_TABLE_LEN: u64 = 4 << 20;
/// A title quotes no more of `--text` than this.
const QUOTED_CHARACTERS: usize = 32;

pub const EXAMPLES: &str = "\
An input may have up to 4,096 distinct symbols (256 with -a adaptive).

Examples:
  dcd explain --text abracadabra --encode cab
  dcd explain --freq 'a:5,b:1,c:1,d:1' -o lecture.html
  dcd explain -a adaptive --start empty --text bookkeeper --animate
  dcd explain notes.txt.dcd";

#[derive(Args)]
pub struct ExplainArguments {
    /// The data, or a .dcd file to take apart [default: standard input, or an example at a terminal]
    #[arg(group = "input", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// Explain this text
    #[arg(long, group = "input", value_name = "STRING", allow_hyphen_values = true)]
    text: Option<String>,
    /// Explain these weights, such as 'a:5,b:1': counts, probabilities or percentages
    #[arg(long, group = "input", value_name = "LIST", allow_hyphen_values = true)]
    freq: Option<String>,
    /// Explain the weights in this file, a symbol and its weight on each line
    #[arg(long, group = "input", value_name = "TABLE", value_hint = ValueHint::FilePath)]
    freq_file: Option<PathBuf>,
    /// The algorithm to explain [default: huffman]
    #[arg(short, long, value_parser = algorithms())]
    algorithm: Option<Algorithm>,
    /// Explain far repeats, which compress --long finds across blocks
    #[arg(long, conflicts_with_all = ["algorithm", "freq", "freq_file", "symbols", "encoding"])]
    #[arg(conflicts_with_all = ["start", "encode", "decode"])]
    long: bool,
    /// What a symbol is [default: bytes, but chars for --text]
    #[arg(long, conflicts_with_all = ["freq", "freq_file"])]
    symbols: Option<Symbols>,
    /// The file's encoding, such as shift_jis; its symbols are then characters [default: a guess]
    #[arg(long, value_name = "NAME", value_parser = encoding_named)]
    #[arg(conflicts_with_all = ["text", "freq"])]
    encoding: Option<&'static Encoding>,
    /// The tree that adaptive Huffman coding starts from [default: alphabet]
    #[arg(long, value_name = "TREE")]
    start: Option<StartName>,
    /// Encode this text with the finished code, step by step
    #[arg(long, value_name = "STRING", allow_hyphen_values = true)]
    encode: Option<String>,
    /// Decode these bits with the finished code, step by step
    #[arg(long, value_name = "BITS")]
    decode: Option<String>,
    /// Trace only the first N symbols, packets or parts (10,000 at most); tables cover everything
    #[arg(long, value_name = "N", default_value_t = 64)]
    limit: usize,
    /// What to write [default: by the ending of --output, or text]
    #[arg(long)]
    format: Option<FormatName>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Replace the output file if it exists
    #[arg(short, long)]
    force: bool,
    /// Play the steps in the terminal
    #[arg(long, conflicts_with_all = ["format", "output"])]
    animate: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Symbols {
    Bytes,
    Chars,
}

#[derive(Clone, Copy, ValueEnum)]
enum StartName {
    /// Each of the input's symbols, at weight 1
    Alphabet,
    /// Only a "not yet transmitted" node, as courses teach it
    Empty,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Text,
    Json,
    Dot,
    Svg,
    Html,
}

fn algorithms() -> impl TypedValueParser<Value = Algorithm> {
    PossibleValuesParser::new(Codec::all().map(|codec| codec.name)).try_map(|name| name.parse())
}

pub fn run(arguments: &ExplainArguments) -> Result<()> {
    if arguments.animate && !io::stdout().is_terminal() {
        return Err(report::usage(
            "--animate needs a terminal; --format html gives a page that plays",
        ));
    }
    if arguments.start.is_some() && arguments.algorithm() != Algorithm::Adaptive {
        return Err(report::usage("--start is for -a adaptive only"));
    }
    if arguments.encoding.is_some() && arguments.symbols == Some(Symbols::Bytes) {
        return Err(report::usage("--encoding is for characters, so not for --symbols bytes"));
    }
    cleanup::watch_signals();
    let input = arguments.input_path().map(Input::open).transpose()?;
    if arguments.animate {
        return animate::play(&arguments.explain(input.as_ref())?);
    }
    let path = arguments.output.as_deref().unwrap_or(Path::new(STANDARD_STREAM));
    let existing = Existing::replace_if(arguments.force);
    let mut output = Output::create(path, existing, Access::Usual, input.as_ref())?;
    let (explanation, format) = (arguments.explain(input.as_ref())?, arguments.format(path));
    // A picture alone has no place for them.
    if matches!(format, Format::Dot | Format::Svg) {
        explanation.assumptions().for_each(report::warning);
    }
    let document = explanation.render(format);
    match is_standard_stream(path) && io::stdout().is_terminal() {
        // A Windows console takes neither UTF-8 nor colours through a plain file.
        true => output::print(&document)?,
        false => output.file.write_all(document.as_bytes()).context(output.name.clone())?,
    }
    output.commit()
}

impl ExplainArguments {
    /// The file to read, if any.
    fn input_path(&self) -> Option<&Path> {
        let piped = self.text.is_none() && self.freq.is_none() && !io::stdin().is_terminal();
        let named = self.file.as_deref().or(self.freq_file.as_deref());
        named.or(piped.then_some(Path::new(STANDARD_STREAM)))
    }

    fn algorithm(&self) -> Algorithm {
        let implied = if self.start.is_some() { Algorithm::Adaptive } else { Algorithm::Huffman };
        self.algorithm.unwrap_or(implied)
    }

    fn start(&self) -> Start {
        match self.start {
            Some(StartName::Empty) => Start::Empty,
            Some(StartName::Alphabet) | None => Start::Alphabet,
        }
    }

    fn request<'a>(&'a self, name: &'a str) -> Request<'a> {
        Request {
            name,
            algorithm: self.algorithm(),
            limit: self.limit,
            encode: self.encode.as_deref(),
            decode: self.decode.as_deref(),
        }
    }

    fn explain(&self, input: Option<&Input>) -> Result<Explanation> {
        if let Some(list) = &self.freq {
            let table = WeightTable::from_list(list).context("--freq")?;
            return explain_weights(table, self.request("the given weights")).map_err(classify);
        }
        match input {
            Some(input) if self.freq_file.is_some() => self.explain_table(input),
            Some(input) => self.explain_file(input),
            None => self.explain_text(),
        }
        .map_err(|error| match input {
            Some(input) => error.context(input.name.clone()),
            None => error,
        })
    }

    fn explain_text(&self) -> Result<Explanation> {
        if self.long {
            let (data, name) = match &self.text {
                Some(text) => (text.as_bytes().to_vec(), quoted(text)),
                None => (long_example(), "three copies of a list".to_owned()),
            };
            return explain_long(&data[..], self.request(&name)).map_err(classify);
        }
        let unit = if self.symbols == Some(Symbols::Bytes) { Unit::Bytes } else { Unit::Utf8Chars };
        let example = example_for(self.algorithm());
        let data = self.text.as_ref().map_or(example, |text| text.as_bytes());
        let name = match (&self.text, str::from_utf8(data)) {
            (Some(text), _) => quoted(text),
            (None, Ok(text)) => format!("the example {}", quoted(text)),
            (None, Err(_)) => "a built-in example".to_owned(),
        };
        explain_data(data, unit, self.start(), self.request(&name)).map_err(classify)
    }

    fn explain_table(&self, input: &Input) -> Result<Explanation> {
        let mut bytes = Vec::new();
        if (&input.file).take(MAX_TABLE_LEN + 1).read_to_end(&mut bytes)? as u64 > MAX_TABLE_LEN {
            bail!("over {} is too long for a table of weights", text::size(MAX_TABLE_LEN));
        }
        explain_weights(
            WeightTable::from_file_in(&bytes, self.encoding)?,
            self.request(&input.name),
        )
        .map_err(classify)
    }

    fn explain_file(&self, input: &Input) -> Result<Explanation> {
        let progress = Progress::new(true, || input.regular().map(|metadata| metadata.len()));
        let mut rest = progress.track(&input.file);
        let mut start = Vec::new();
        (&mut rest).take(MAGIC.len() as u64).read_to_end(&mut start)?;
        // A terminal would wait for a second end of input.
        let data = start.chain(rest.take(if start.len() < MAGIC.len() { 0 } else { u64::MAX }));
        let as_data = self.algorithm.is_some()
            || self.symbols.is_some()
            || self.encoding.is_some()
            || self.start.is_some()
            || self.encode.is_some()
            || self.decode.is_some();
        let request = self.request(&input.name);
        let has_chars = self.symbols == Some(Symbols::Chars) || self.encoding.is_some();
        let unit = if has_chars { Unit::FileChars(self.encoding) } else { Unit::Bytes };
        match start == MAGIC && !as_data {
            _ if self.long => explain_long(data, request),
            true => explain_container(data, request),
            false => explain_data(data, unit, self.start(), request),
        }
        .map_err(classify)
    }

    fn format(&self, path: &Path) -> Format {
        let by_ending =
            match path.extension().map(|it| it.to_string_lossy().to_lowercase()).as_deref() {
                Some("htm") => Some(FormatName::Html),
                Some("gv") => Some(FormatName::Dot),
                ending => ending.and_then(|it| FormatName::from_str(it, true).ok()),
            };
        match self.format.or(by_ending).unwrap_or(FormatName::Text) {
            FormatName::Text if is_standard_stream(path) => Format::Text(screen()),
            FormatName::Text => Format::Text(Screen { columns: PLAIN_COLUMNS, colour: false }),
            FormatName::Json => Format::Json,
            FormatName::Dot => Format::Dot,
            FormatName::Svg => Format::Svg,
            FormatName::Html => Format::Html,
        }
    }
}

fn quoted(text: &str) -> String {
    let start: String = text.chars().take(QUOTED_CHARACTERS).collect();
    format!("\"{}{}\"", text::printable(start.as_bytes()), if start == text { "" } else { "…" })
}

/// Options that do not go together are wrong usage; the rest is about the input.
fn classify(error: ExplainError) -> anyhow::Error {
    match error {
        ExplainError::NeedsData(_) | ExplainError::NoFixedTree => report::usage(error),
        _ => error.into(),
    }
}
