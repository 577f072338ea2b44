//! Range-coded LZ77: each literal and match, with the bits that it cost.

use super::stretch;
use crate::codec::lzrc::{self, steps};
use crate::explain::lesson::Lesson;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Picture, Row, Section, Step, Table, facts, row};
use crate::explain::sample::Sample;
use crate::explain::symbol::excerpt;
use crate::explain::words::{counted, grouped, left_out};
use crate::select::Level;

/// The thorough search is slow, so the lesson looks at no more than this.
const MAX_LEN: usize = 256 << 10;

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let block = sample.first_block().data;
    let data = &block[..block.len().min(MAX_LEN)];
    let all = steps(data, Level::BEST.config().lzrc_search());
    let traced = &all[..all.len().min(limit)];

    let rule = "Each step is a literal byte or a match, as in LZ77, and every part of it is range \
                coded with a chance learnt from the steps before. What keeps happening gets cheap, \
                above all a match that goes back as far as one of the last four did.";
    let columns = [Right("offset"), Left("step"), Right("back"), Left("gives"), Right("bits")];
    let table = Table::new(&columns, traced.iter().map(|step| row_of(step, data)));
    let slides = traced.iter().enumerate().map(|(at, step)| slide(step, data, table.up_to(at)));
    let slides = std::iter::once(stretch::opening(rule, data)).chain(slides).collect();
    let search =
        "The search is that of --best, which takes the cheapest path at these very prices.";
    let mut blocks = vec![Block::text(rule), Block::Table(table.clone()), Block::text(search)];
    blocks.extend(left_out(traced.len(), all.len() as u64, "step"));

    let total = |kind: &str| {
        let steps = all.iter().filter(|step| kind_of(step) == kind);
        steps.fold((0u64, 0, 0.0), |(count, bytes, bits), step| {
            (count + 1, bytes + step.len as u64, bits + f64::from(step.bits))
        })
    };
    let totals = KINDS.map(total);
    let rows = KINDS.iter().zip(totals).filter(|(_, total)| total.0 > 0).map(
        |(kind, (count, bytes, bits))| {
            row![kind, grouped(count), grouped(bytes), format!("{:.1}", bits / count as f64)]
        },
    );
    let mut result = vec![Block::Table(Table::new(
        &[Left("step"), Right("times"), Right("bytes"), Right("bits each")],
        rows,
    ))];
    result.extend(sample.beyond(data.len()));
    let bits = totals.iter().map(|total| total.2).sum::<f64>().round() as u64;
    Lesson {
        headline: format!(
            "{} in {}, for about {}",
            counted(data.len(), "byte"),
            counted(all.len(), "step"),
            counted(bits, "bit")
        ),
        picture: Picture::Table(table),
        sections: vec![Section::new("Steps", blocks).with_steps(slides)],
        result,
        facts: facts! {
            "block_bytes": data.len(),
            "literals": totals[0].0,
            "new_matches": totals[1].0,
            "recent_matches": totals[2].0,
            "model_bits": bits,
        },
    }
}

const KINDS: [&str; 3] = ["literal", "new match", "recent match"];

fn kind_of(step: &lzrc::Step) -> &'static str {
    KINDS[usize::from(step.offset.is_some()) + usize::from(step.is_recent)]
}

fn row_of(step: &lzrc::Step, data: &[u8]) -> Row {
    let back = step.offset.map(grouped).unwrap_or_default();
    row![
        step.at,
        kind_of(step),
        back,
        excerpt(&data[step.at..][..step.len]),
        format!("{:.1}", step.bits)
    ]
}

fn slide(step: &lzrc::Step, data: &[u8], table: Table) -> Step {
    let lzrc::Step { at, len, offset, is_recent, bits } = *step;
    let (action, source) = match offset {
        None => ("Write a literal".to_owned(), 0..0),
        Some(offset) => {
            let again = if is_recent { " again" } else { "" };
            let start = at - offset as usize;
            (
                format!("Go back {}{again} and copy {}", grouped(offset), counted(len, "byte")),
                start..start + len,
            )
        }
    };
    let mut blocks = stretch::scene(data, at..at + len, source);
    blocks.push(Block::Table(table));
    Step::new(format!("{action}, for {bits:.1} bits."), blocks).with_facts(facts! {
        "offset": at,
        "length": len,
        "distance": offset,
        "recent": is_recent,
        "bits": bits,
    })
}
