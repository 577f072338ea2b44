//! Draws a stretch of the data, for the lessons whose steps each restore one.

use std::ops::Range;

use crate::explain::model::{Block, Mark, Step, Strip, Tile};
use crate::explain::symbol::Symbol;

/// How much is drawn before a stretch, and of it.
const BEFORE: usize = 40;
const WITHIN: usize = 24;

/// The step that opens a lesson: its rule, and the start of the data.
pub fn opening(rule: &str, data: &[u8]) -> Step {
    let tiles = data.iter().take(BEFORE + WITHIN).map(|&byte| tile(byte));
    Step::new(rule, vec![Strip::block("input", tiles.chain(dots(data.len() > BEFORE + WITHIN)))])
}

pub fn tile(byte: u8) -> Tile {
    Tile::new([Symbol::Byte(byte).to_string()])
}

fn dots(needed: bool) -> Option<Tile> {
    needed.then(|| Tile::new(["…".to_owned()]).marked(Mark::Faint))
}

/// The data up to the end of `focus`. If `related` is too far back, it gets a strip of its own.
pub fn scene(data: &[u8], focus: Range<usize>, related: Range<usize>) -> Vec<Block> {
    let strip = |label, start: usize, end: usize, cut: usize| {
        let mark = |at| match (focus.contains(&at), related.contains(&at)) {
            (true, _) => Mark::Focus,
            (false, true) => Mark::Related,
            (false, false) => Mark::Plain,
        };
        let shown = end.min(cut);

        let tiles = (start..shown).map(|at| tile(data[at]).marked(mark(at)));
        Strip::block(label, dots(start > 0).into_iter().chain(tiles).chain(dots(shown < end)))
    };
    let start = focus.start.saturating_sub(BEFORE);
    let is_far = !related.is_empty() && related.start < start;
    let source =
        is_far.then(|| strip("source", related.start, related.end, related.start + WITHIN));
    let input = strip("input", start, focus.end, focus.start + WITHIN);
    source.into_iter().chain([input]).collect()
}
