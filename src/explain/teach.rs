//! Runs an algorithm's lesson on an input, and adds what all lessons share.

use std::io::Read;

use super::counting::Unit;
use super::error::ExplainError;
use super::lesson::{Course, Lesson, Method, Request, Start, Weights};
use super::model::{Block, Explanation, Section, facts};
use super::sample::Sample;
use super::table::WeightTable;
use super::words::{counted, percent, these};
use crate::select::{Algorithm, CodecId};

impl Course {
    /// `input` describes the input, and `guesses` what was assumed in reading it.
    fn finish(
        self,
        name: &str,
        input: String,
        guesses: Vec<String>,
        lesson: Lesson,
    ) -> Explanation {
        let Lesson { headline, picture, mut sections, result, facts: own } = lesson;
        let input = std::iter::once(&input).chain(&guesses).map(Block::text);
        sections.insert(0, Section::new("Input", input.collect()));
        sections.push(Section::new("Result", result).with_slide(&headline));
        let mut facts = facts! { "algorithm": self.algorithm.name() };
        facts.extend(own);
        facts.extend(facts! { "assumptions": guesses });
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

/// Explains how `input` is compressed. Algorithms that only know bytes ignore `unit`, and
/// all but `adaptive` ignore `start`.
pub fn explain_data(
    input: impl Read + Send,
    unit: Unit,
    start: Start,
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
        Method::Symbols(teach) => teach(&sample, start)?,
        Method::Bytes(teach) => teach(&sample, request.limit()),
    };
    lesson.result.push(real_size(&sample, course.algorithm));
    lesson.facts.extend(facts! {
        "original_bytes": sample.len(),
        "compressed_bytes": sample.packed.compressed_bytes,
    });
    let guesses = sample.charset.and_then(|it| it.caveat()).into_iter().collect();
    Ok(course.finish(request.name, sample.describe() + ".", guesses, lesson))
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
    let (input, guesses) = (table.describe(), table.assumptions.clone());
    let alphabet = table.into_alphabet()?;
    let lesson = teach(Weights { alphabet: &alphabet, sample: None }, request)?;
    Ok(course.finish(request.name, input, guesses, lesson))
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
        "Real size: dcd compress -a {algorithm} turns {} into {} ({}), everything included.{stored}",
        these(sample.len(), "byte"),
        counted(size, "byte"),
        percent(size as f64 / sample.len() as f64),
    ))
}
