//! Runs an algorithm's lesson on an input, and adds what all lessons share.

use std::io::Read;

use super::ExplainError;
use super::lesson::{Course, Lesson, Method, Request, Weights};
use super::model::{Block, Explanation, Section, facts};
use super::sample::{Sample, Unit};
use super::table::WeightTable;
use super::words::{counted, percent};
use crate::select::{Algorithm, CodecId};

impl Course {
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
