//! The Burrows-Wheeler transform: sorted rotations, and the runs that they create.

use super::{Lesson, stretch};
use crate::codec::bwt::{Rotations, Run, runs};
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{
    Block, Mark, Picture, Row, Section, Step, Strip, Table, Tile, facts, row,
};
use crate::explain::sample::Sample;
use crate::explain::symbol::Symbol;
use crate::explain::words::{counted, grouped, left_out, verb};

/// No byte is displayed as this.
const END_MARK: &str = "¶";
/// How many symbols of a rotation are shown.
const ROTATION_SYMBOLS: usize = 40;
const STEP_ROWS: usize = 15;

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let block = sample.first_block().data;
    let text = Text(&block[..block.len().min(limit)]);
    let sorted = Rotations::of(text.0);
    let rule = format!(
        "End the text with a mark, {END_MARK}, that sorts first. Write down every rotation of it and \
         sort them. A row's last byte is the one that comes just before the row's start, so rows \
         that start alike tend to end alike."
    );
    let table = text.table(sorted.starts.iter().copied());
    let unsorted = text.top(0..=text.0.len());
    let mut steps = vec![
        Step::new(&rule, unsorted),
        Step::new("The same rotations, sorted.", text.top(sorted.starts.iter().copied())),
    ];
    let column: Vec<_> =
        sorted.starts.iter().map(|&start| Tile::new([text.last_of(start)])).collect();
    for (at, &start) in sorted.starts.iter().enumerate() {
        let caption = format!(
            "In sorted order, row {at} starts at offset {start} and ends in '{}'.",
            text.last_of(start)
        );
        let last = start.checked_sub(1).map(|before| Symbol::Byte(text.0[before]).to_json());
        let blocks = vec![Strip::page("last column", &column, at), Block::Table(table.up_to(at))];
        steps.push(Step::new(caption, blocks).with_facts(facts! { "start": start, "last": last }));
    }
    let mut blocks = vec![Block::Text(rule), Block::Table(table.clone())];
    blocks.extend(left_out(text.0.len(), sample.len(), "byte"));

    let [before, after] = [block, &Rotations::of(block).last_column].map(|it| runs(it).count());
    let headline = format!(
        "{} in {} {} {}",
        counted(before, "run"),
        counted(block.len(), "byte"),
        verb(before, "become"),
        grouped(after as u64)
    );
    let mut result = vec![Block::Text(format!(
        "{headline}. The codec takes out very long repeats first. After sorting, it predicts each \
         run's byte and length from the runs before, and codes them with the arithmetic coder."
    ))];
    result.extend(sample.beyond(block.len()));
    Lesson {
        headline,
        picture: Picture::Table(table),
        sections: vec![
            Section::new("Rotations", blocks).with_steps(steps),
            runs_section(text.0, &sorted),
        ],
        result,
        facts: facts! {
            "traced_symbols": text.0.len(),
            "last_column": sorted.last_column.iter().map(|&it| Symbol::Byte(it).to_json()).collect::<Vec<_>>(),
            "block_bytes": block.len(),
            "runs_before": before,
            "runs_after": after,
        },
    }
}

/// Bytes that are followed by the end mark.
struct Text<'a>(&'a [u8]);

impl Text<'_> {
    /// Offsets wrap around.
    fn symbol(&self, offset: usize) -> String {
        let byte = self.0.get(offset % (self.0.len() + 1));
        byte.map_or(END_MARK.to_owned(), |&byte| Symbol::Byte(byte).to_string())
    }

    fn last_of(&self, start: usize) -> String {
        self.symbol(start + self.0.len())
    }

    /// As many rows as a step has room for.
    fn top(&self, starts: impl Iterator<Item = usize>) -> Vec<Block> {
        let more = (self.0.len() + 1).checked_sub(STEP_ROWS).filter(|&more| more > 0);
        let note = more.map(|more| Block::Text(format!("… and {more} more")));
        [Block::Table(self.table(starts.take(STEP_ROWS)))].into_iter().chain(note).collect()
    }

    fn table(&self, starts: impl Iterator<Item = usize>) -> Table {
        let row = |(number, start): (usize, usize)| -> Row {
            let mut rotation = String::new();
            for offset in start..=start + self.0.len() {
                if rotation.chars().count() >= ROTATION_SYMBOLS {
                    rotation.push('…');
                    break;
                }
                rotation += &self.symbol(offset);
            }
            row![number, start, rotation, self.last_of(start)]
        };
        Table::new(
            &[Right("row"), Right("start"), Left("rotation"), Left("last")],
            starts.enumerate().map(row),
        )
    }
}

fn runs_section(text: &[u8], sorted: &Rotations) -> Section {
    let tile = |Run { byte, len }| match len {
        1 => stretch::tile(byte),
        _ => Tile::new([format!("{}×{len}", Symbol::Byte(byte))]).marked(Mark::Focus),
    };
    let [before, after] =
        [text, &sorted.last_column].map(|bytes| counted(runs(bytes).count(), "run"));
    let mark_row = sorted.starts.iter().position(|&start| start == 0).expect("the text's own row");
    let blocks = vec![
        Strip::block("text       ", runs(text).map(tile)),
        Strip::block("last column", runs(&sorted.last_column).map(tile)),
        Block::Text(format!(
            "The text has {before}, and the last column {after}. That column and the row of the \
             mark, {mark_row}, are all that the decoder needs to restore the text."
        )),
    ];
    Section::new("Runs", blocks).with_slide("The same bytes, in another order")
}
