//! One lesson for each algorithm.

mod adaptive;
mod anatomy;
mod arithmetic;
mod bwt;
mod huffman;
mod image;
mod lz;
mod mult3;
mod prefix;
mod rle;
mod stretch;
mod walk;

use std::io::Read;

pub use anatomy::explain_container;

use super::ExplainError;
use super::model::{Block, Explanation, Facts, Picture, Section, facts};
use super::sample::{Sample, Unit};
use super::symbol::Alphabet;
use super::table::WeightTable;
use super::words::{counted, percent};
use crate::codec::{Algorithm, CodecId};

/// No trace is longer, whatever is asked for.
const MAX_LIMIT: usize = 10_000;

/// What to explain.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// What the title calls the input. It must be safe to print.
    pub name: &'a str,
    /// [`Algorithm::Auto`] stands for Huffman.
    pub algorithm: Algorithm,
    /// How many symbols, packets or blocks to trace.
    pub limit: usize,
    /// A text to encode with the finished code.
    pub encode: Option<&'a str>,
    /// Bits to decode with the finished code.
    pub decode: Option<&'a str>,
}

impl Request<'_> {
    fn limit(&self) -> usize {
        self.limit.min(MAX_LIMIT)
    }
}

/// What a lesson has to say. The caller adds what all lessons share.
struct Lesson {
    headline: String,
    picture: Picture,
    sections: Vec<Section>,
    /// The start of the last section.
    result: Vec<Block>,
    facts: Facts,
}

/// The input of a lesson on a fixed code.
#[derive(Clone, Copy)]
struct Weights<'a> {
    alphabet: &'a Alphabet,
    /// Where they were counted, unless they were given.
    sample: Option<&'a Sample>,
}

/// What a lesson works from.
enum Method {
    Weights(fn(Weights<'_>, Request<'_>) -> Result<Lesson, ExplainError>),
    Symbols(fn(&Sample) -> Result<Lesson, ExplainError>),
    Bytes(fn(&Sample, usize) -> Lesson),
}

struct Course {
    algorithm: Algorithm,
    title: &'static str,
    method: Method,
    example: &'static [u8],
}

impl Course {
    fn of(algorithm: Algorithm) -> Self {
        let course = |title, method, example| Self { algorithm, title, method, example };
        match algorithm {
            Algorithm::Auto => Self::of(Algorithm::Huffman),
            Algorithm::Lz => course(
                "LZ77 coding",
                Method::Bytes(lz::teach),
                b"to be or not to be, la la la la la la, that is not to be the question",
            ),
            Algorithm::Bwt => course("Block sorting", Method::Bytes(bwt::teach), b"banana bandana"),
            Algorithm::Image => {
                course("Pixel prediction", Method::Bytes(image::teach), image::EXAMPLE)
            }
            Algorithm::Rle => course(
                "Run-length coding",
                Method::Bytes(rle::teach),
                b"Hellooooooooo, woooooorld!!!!!!!!",
            ),
            Algorithm::Huffman => {
                course("Huffman coding", Method::Weights(huffman::teach), b"abracadabra")
            }
            Algorithm::Mult3 => {
                course("Multiples-of-three coding", Method::Weights(mult3::teach), b"abracadabra")
            }
            Algorithm::Adaptive => {
                course("Adaptive Huffman coding", Method::Symbols(adaptive::teach), b"bookkeeper")
            }
            Algorithm::Arithmetic => {
                course("Arithmetic coding", Method::Bytes(arithmetic::teach), b"aaabaaaaabaa")
            }
        }
    }

    fn finish(self, name: &str, input: Section, lesson: Lesson) -> Explanation {
        let Lesson { headline, picture, mut sections, result, facts: own } = lesson;
        sections.insert(0, input);
        sections.push(Section::new("Result", result).with_slide(&headline));
        let mut facts = facts! { "algorithm": self.algorithm.name() };
        facts.extend(own);
        Explanation {
            title: format!("{} of {name}", self.title),
            headline,
            picture,
            sections,
            facts,
        }
    }
}

/// A small input on which `algorithm` has something to show.
pub fn example_for(algorithm: Algorithm) -> &'static [u8] {
    Course::of(algorithm).example
}

/// Explains how `input` is compressed. Algorithms that only know bytes ignore `unit`.
pub fn explain_data(
    input: impl Read + Send,
    unit: Unit,
    request: Request<'_>,
) -> Result<Explanation, ExplainError> {
    let course = Course::of(request.algorithm);
    let walks = request.encode.is_some() || request.decode.is_some();
    let unit = match course.method {
        Method::Symbols(_) | Method::Bytes(_) if walks => return Err(ExplainError::NoFixedTree),
        Method::Bytes(_) => Unit::Bytes,
        _ => unit,
    };
    let sample = Sample::read(input, unit, course.algorithm, request.limit())?;
    let mut lesson = match course.method {
        Method::Weights(teach) => {
            teach(Weights { alphabet: &sample.alphabet, sample: Some(&sample) }, request)?
        }
        Method::Symbols(teach) => teach(&sample)?,
        Method::Bytes(teach) => teach(&sample, request.limit()),
    };
    lesson.result.push(real_size(&sample, course.algorithm));
    lesson.facts.extend(facts! {
        "original_bytes": sample.len(),
        "compressed_bytes": sample.packed.compressed_bytes,
    });
    let input = Section::new("Input", vec![Block::Text(sample.describe() + ".")]);
    Ok(course.finish(request.name, input, lesson))
}

/// Explains the code that a table of weights gives.
pub fn explain_weights(
    table: WeightTable,
    request: Request<'_>,
) -> Result<Explanation, ExplainError> {
    let course = Course::of(request.algorithm);
    let Method::Weights(teach) = course.method else {
        return Err(ExplainError::NeedsData(course.algorithm));
    };
    let input = Section::new("Input", vec![Block::Text(table.describe())]);
    let alphabet = table.into_alphabet()?;
    let lesson = teach(Weights { alphabet: &alphabet, sample: None }, request)?;
    Ok(course.finish(request.name, input, lesson))
}

fn real_size(sample: &Sample, algorithm: Algorithm) -> Block {
    let size = sample.packed.compressed_bytes;
    let stored = match sample.packed.codecs.get(&CodecId::STORED) {
        Some(tally) => format!(
            " It stores {} uncoded, because coding would not save anything there.",
            counted(tally.original_bytes, "byte")
        ),
        None => String::new(),
    };
    Block::Text(format!(
        "Real size: dcd compress -a {algorithm} turns these {} into {} ({}), everything included.{stored}",
        counted(sample.len(), "byte"),
        counted(size, "byte"),
        percent(size as f64 / sample.len() as f64),
    ))
}
