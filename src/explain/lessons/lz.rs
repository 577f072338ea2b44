//! LZ77: literals, and matches with what each copies from.

use std::ops::Range;

use super::{Lesson, stretch};
use crate::codec::Workspace;
use crate::codec::lz::{Sequence, sequences};
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Picture, Row, Section, Step, Table, facts, row};
use crate::explain::sample::Sample;
use crate::explain::symbol::excerpt;
use crate::explain::words::{counted, grouped, left_out, percent};
use crate::select::Level;

const SHORT_LEN: usize = 4096;
/// More than the stretch at a block's end in which no search starts a match.
const PADDING: usize = 64;

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let block = sample.first_block();
    let data = block.data;
    let (found, search) = if data.len() <= SHORT_LEN {
        (
            thorough_sequences(data),
            "So short an input is traced with the search of --best, run to the very end; \
         compress may find fewer matches. Matches of a few bytes are passed over: they seldom pay.",
        )
    } else {
        (
            sequences(data, block.level.config().parser, &mut Workspace::default()),
            "The search is that of the default level, which passes over some matches for speed.",
        )
    };
    let matched: usize = found.iter().map(|it| it.match_len as usize).sum();
    let spans = spans(&found, data.len());

    let rule = "Bytes that came before need not be stored again. Each sequence is some literals, \
                which are bytes as they are, and then a match: go back some distance and copy.";
    let columns = [
        Right("offset"),
        Left("literals"),
        Right("back"),
        Right("from"),
        Right("length"),
        Left("copies"),
    ];
    let table = Table::new(&columns, spans.iter().take(limit).map(|span| span.row(data)));
    let steps =
        spans.iter().take(limit).enumerate().map(|(at, span)| span.step(data, table.up_to(at)));
    let steps = std::iter::once(stretch::opening(rule, data)).chain(steps).collect();
    let mut blocks = vec![Block::text(rule), Block::Table(table.clone()), Block::text(search)];
    blocks.extend(left_out(table.rows.len(), spans.len() as u64, "sequence"));

    let share = |name: &str, bytes: usize| {
        let share = bytes as f64 / data.len() as f64;
        row![name, grouped(bytes as u64), percent(share)].with_bar(0.0, share)
    };
    let shares = [share("literals", data.len() - matched), share("matches", matched)];
    let mut result = vec![
        Block::Table(Table::new(&[Left("given by"), Right("bytes"), Right("share")], shares)),
        Block::text(
            "Literals, lengths and distances then go into streams of their own, each with its own \
             Huffman code.",
        ),
    ];
    result.extend(sample.beyond(data.len()));
    Lesson {
        headline: format!(
            "Copies give {} of {}",
            grouped(matched as u64),
            counted(data.len(), "byte")
        ),
        picture: Picture::Table(table),
        sections: vec![Section::new("Sequences", blocks).with_steps(steps)],
        result,
        facts: facts! {
            "block_bytes": data.len(),
            "matches": found.len(),
            "literal_bytes": data.len() - matched,
            "matched_bytes": matched,
        },
    }
}

/// Pads `data` with a byte that it lacks, which no match can then run into.
fn thorough_sequences(data: &[u8]) -> Vec<Sequence> {
    let mut padded = data.to_vec();
    if let Some(unused) = (0..=u8::MAX).find(|byte| !data.contains(byte)) {
        padded.resize(data.len() + PADDING, unused);
    }
    let mut found = sequences(&padded, Level::BEST.config().parser, &mut Workspace::default());
    let mut end = 0;
    found.retain(|sequence| {
        end += (sequence.literal_len + sequence.match_len) as usize;
        end <= data.len()
    });
    found
}

/// Where one sequence lies. Only the block's last may copy nothing.
struct SequenceSpan {
    literals: Range<usize>,
    copy: Range<usize>,
    distance: usize,
}

fn spans(sequences: &[Sequence], len: usize) -> Vec<SequenceSpan> {
    let (mut spans, mut done) = (Vec::new(), 0);
    for sequence in sequences {
        let middle = done + sequence.literal_len as usize;
        let end = middle + sequence.match_len as usize;
        spans.push(SequenceSpan {
            literals: done..middle,
            copy: middle..end,
            distance: sequence.offset as usize,
        });
        done = end;
    }
    spans.extend((done < len).then_some(SequenceSpan {
        literals: done..len,
        copy: len..len,
        distance: 0,
    }));
    spans
}

impl SequenceSpan {
    fn source(&self) -> Range<usize> {
        self.copy.start - self.distance..self.copy.end - self.distance
    }

    fn row(&self, data: &[u8]) -> Row {
        let (offset, literals) = (self.literals.start, excerpt(&data[self.literals.clone()]));
        let copies = excerpt(&data[self.source()]);
        match self.copy.len() {
            0 => row![offset, literals, "", "", "", ""],
            len => row![offset, literals, self.distance, self.source().start, len, copies],
        }
    }

    fn step(&self, data: &[u8], table: Table) -> Step {
        let (copies, source) = (!self.copy.is_empty(), self.source());
        let sentences = [
            (!self.literals.is_empty())
                .then(|| format!("Write {}.", counted(self.literals.len(), "literal"))),
            copies.then(|| {
                let (distance, len) =
                    (grouped(self.distance as u64), counted(self.copy.len(), "byte"));
                format!("Go back {distance} and copy {len}: {}", excerpt(&data[source.clone()]))
            }),
            (source.end > self.copy.start)
                .then(|| "(the copy runs into itself, and so repeats)".to_owned()),
        ];
        let focus = if copies { &self.copy } else { &self.literals };
        let mut blocks = stretch::scene(data, focus.clone(), source.clone());
        blocks.push(Block::Table(table));
        let caption = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
        Step::new(caption, blocks).with_facts(facts! {
            "offset": self.literals.start,
            "literals": self.literals.len(),
            "length": self.copy.len(),
            "distance": copies.then_some(self.distance),
            "source": copies.then_some(source.start),
        })
    }
}
