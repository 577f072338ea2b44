//! The program transform: calls, and the targets that they share.

use std::collections::{HashMap, HashSet};

use crate::explain::lesson::Lesson;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Picture, Section, Step, Table, facts, row};
use crate::explain::sample::Sample;
use crate::explain::words::{counted, grouped, left_out};
use crate::simd::SimdLevel;
use crate::transform::program::{Machine, Reference, Region, detect, references};

/// Six x86 calls of two functions, each after an instruction that sets its argument.
pub const EXAMPLE: &[u8] = b"\
    \x89\xc7\xe8\x39\x00\x00\x00\x48\x89\xdf\xe8\x31\x00\x00\x00\
    \x89\xc7\xe8\x3a\x00\x00\x00\x48\x89\xdf\xe8\x22\x00\x00\x00\
    \x89\xc7\xe8\x2b\x00\x00\x00\x48\x89\xdf\xe8\x13\x00\x00\x00\
    \xc3";

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let data = sample.first_block().data;
    let found = detect(data, SimdLevel::default());
    let (regions, verdict) = match found.len() {
        0 => (
            vec![Region { machine: Machine::X86, range: 0..data.len() }],
            "compress finds no code here that would gain, and leaves the bytes as they are. This \
             trace reads them as x86 all the same."
                .to_owned(),
        ),
        count => {
            (found.clone(), format!("The block has {} of machine code.", counted(count, "region")))
        }
    };
    let all: Vec<_> = regions.iter().flat_map(|region| references(data, region)).collect();
    let traced = &all[..all.len().min(limit)];

    let rule = "A call holds the distance to its target, so every call of one function is another \
                number. Adding the place that the distance counts from makes them all the same, and \
                the codec that follows finds them as repeats. The decoder subtracts it again.";
    let mut first_use = HashMap::new();
    let earlier: Vec<_> = traced
        .iter()
        .map(|it| Some(*first_use.entry(it.target()).or_insert(it.at)).filter(|&at| at != it.at))
        .collect();
    let columns =
        [Right("offset"), Right("distance"), Right("from"), Right("target"), Right("as at")];
    let table = Table::new(
        &columns,
        traced.iter().zip(&earlier).map(|(it, earlier)| {
            row![
                it.at,
                it.field,
                it.origin,
                it.target(),
                earlier.map(|at| at.to_string()).unwrap_or_default()
            ]
        }),
    );
    let steps = traced
        .iter()
        .zip(earlier)
        .enumerate()
        .map(|(at, (&it, earlier))| step(it, earlier, table.up_to(at)));
    let steps =
        std::iter::once(Step::new(rule, vec![Block::text(&verdict)])).chain(steps).collect();

    let mut blocks = vec![Block::text(rule), Block::Text(verdict)];
    if !found.is_empty() {
        let rows = found.iter().take(limit).map(|it| {
            row![it.machine.name(), grouped(it.range.start as u64), grouped(it.range.len() as u64)]
        });
        blocks.push(Block::Table(Table::new(
            &[Left("machine"), Right("offset"), Right("bytes")],
            rows,
        )));
    }
    if found.iter().any(|region| region.machine == Machine::Arm64) {
        blocks.push(Block::text(
            "ARM64 counts calls in words of 4 bytes, and other addresses in pages of 4,096.",
        ));
    }
    blocks.push(Block::Table(table.clone()));
    blocks.extend(left_out(traced.len(), all.len() as u64, "reference"));

    let distinct =
        |of: fn(Reference) -> i32| all.iter().copied().map(of).collect::<HashSet<_>>().len();
    let (distances, targets) = (distinct(|it| it.field), distinct(Reference::target));
    let headline = format!(
        "{} with {} and {}",
        counted(all.len(), "reference"),
        counted(distances, "distance"),
        counted(targets, "target")
    );
    let mut result = vec![Block::Text(format!(
        "{headline}. The transform keeps the length; what it saves, it saves in the codec after it."
    ))];
    result.extend(sample.beyond(data.len()));
    Lesson {
        headline,
        picture: Picture::Table(table),
        sections: vec![Section::new("References", blocks).with_steps(steps)],
        result,
        facts: facts! {
            "block_bytes": data.len(),
            "regions": found.len(),
            "references": all.len(),
            "distinct_distances": distances,
            "distinct_targets": targets,
        },
    }
}

fn step(reference: Reference, earlier: Option<usize>, table: Table) -> Step {
    let (Reference { at, field, origin }, target) = (reference, reference.target());
    let repeat = earlier.map(|at| format!(", as at offset {at}")).unwrap_or_default();
    let caption =
        format!("At offset {at}, the distance {field} from {origin} leads to {target}{repeat}.");
    Step::new(caption, vec![Block::Table(table)])
        .with_facts(facts! { "offset": at, "distance": field, "origin": origin, "target": target })
}
