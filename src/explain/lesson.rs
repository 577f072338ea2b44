//! What a lesson is asked, and what it answers.

use super::error::ExplainError;
use super::model::{Block, Facts, Picture, Section};
use super::sample::Sample;
use super::symbol::Alphabet;
use crate::select::Algorithm;

/// No trace is longer, whatever is asked for.
const MAX_LIMIT: usize = 10_000;

/// Each step holds a tree, so players draw no more symbols than this.
pub(super) const MAX_PLAYED: usize = 200;

/// The tree that adaptive Huffman coding starts from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Start {
    /// Each of the input's symbols, at weight 1.
    #[default]
    Alphabet,
    /// Only a node for the symbols not yet transmitted.
    Empty,
}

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
    pub(super) fn limit(&self) -> usize {
        self.limit.min(MAX_LIMIT)
    }
}

/// What a lesson has to say. The caller adds what all lessons share.
pub(super) struct Lesson {
    pub headline: String,
    pub picture: Picture,
    pub sections: Vec<Section>,
    /// The start of the last section.
    pub result: Vec<Block>,
    pub facts: Facts,
}

/// The input of a lesson on a fixed code.
#[derive(Clone, Copy)]
pub(super) struct Weights<'a> {
    pub alphabet: &'a Alphabet,
    /// Where they were counted, unless they were given.
    pub sample: Option<&'a Sample>,
}

impl Weights<'_> {
    /// The input's size in bytes, if it is real data.
    pub fn input_len(&self) -> Option<u64> {
        self.sample.map(Sample::len)
    }
}

/// What a lesson works from.
pub(super) enum Method {
    Weights(fn(Weights<'_>, Request<'_>) -> Result<Lesson, ExplainError>),
    Symbols(fn(&Sample, Start) -> Result<Lesson, ExplainError>),
    Bytes(fn(&Sample, usize) -> Lesson),
}

pub(super) struct Course {
    pub algorithm: Algorithm,
    pub title: &'static str,
    pub method: Method,
    pub example: &'static [u8],
}
