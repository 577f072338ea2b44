//! Arithmetic coding: the interval, byte by byte and decision by decision.

use super::{Lesson, stretch};
use crate::bits::{CHANCE_BITS, Coder, RangeEncoder};
use crate::buffer::Buffer;
use crate::codec::arithmetic::ByteModel;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Picture, Section, Step, Strip, Table, Tile, facts, row};
use crate::explain::sample::Sample;
use crate::explain::symbol::Symbol;
use crate::explain::words::{counted, left_out, these};

/// An `f64` holds no more decimals of a number below 1.
const DECIMALS: usize = 15;

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let block = sample.first_block().data;
    let bytes = &block[..block.len().min(limit)];
    let rule = "The whole message becomes one number between 0 and 1. Each byte narrows the \
                interval that the number lies in, to a share equal to the chance that the model \
                gave that byte. The model starts even and learns, so likely bytes cost less.";
    let columns = [Left("byte"), Right("chance"), Right("bits"), Right("total"), Left("interval")];
    let mut table = Table::new(&columns, []);
    let mut steps = vec![stretch::opening(rule, block)];
    let tiles: Vec<_> = bytes.iter().map(|&byte| stretch::tile(byte)).collect();

    let mut payload = Buffer::default();
    let mut recorder = Recorder { encoder: RangeEncoder::new(&mut payload), decisions: Vec::new() };
    let (mut model, mut whole) = (ByteModel::default(), Interval::ALL);
    for (at, &byte) in bytes.iter().enumerate() {
        model.code(&mut recorder, byte);
        let (decisions, part) = narrowing(&std::mem::take(&mut recorder.decisions));
        whole = whole.narrowed(part);
        let (symbol, chance) = (Symbol::Byte(byte), format!("{:.2}%", 100.0 * part.width()));
        let row =
            row![symbol, chance, format!("{:.2}", part.bits), format!("{:.2}", whole.bits), whole];
        table.rows.push(row.with_bar(part.low, part.low + part.width()));
        let caption = format!(
            "{symbol} is {byte:08b}: eight decisions, with a chance of {chance} together. That costs \
             {:.2} bits, and the interval is now {whole}.",
            part.bits
        );
        let mut facts = symbol.facts();
        facts.extend(facts! { "chance": part.width(), "bits": part.bits, "low": whole.low, "total_bits": whole.bits });
        let blocks = vec![Strip::page("", &tiles, at), Block::Table(decisions)];
        steps.push(Step::new(caption, blocks).with_facts(facts));
    }
    recorder.encoder.finish();

    let legend = "Each bar shows the new interval as a part of the one before.";
    let mut blocks = vec![Block::text(rule), Block::Table(table.clone()), Block::text(legend)];
    blocks.extend(left_out(bytes.len(), sample.len(), "byte"));
    let number = payload.iter().rev().fold(0.0, |rest, &byte| (f64::from(byte) + rest) / 256.0);
    let hex = payload.iter().map(|byte| Tile::new([format!("{byte:02x}")]));
    let result = format!(
        "For {} the coder writes a number from the last interval, about {number:.DECIMALS$}, \
         in base 256 and in whole words of 4 bytes:",
        these(bytes.len(), "byte")
    );
    Lesson {
        headline: format!("{:.2} bits for {}", whole.bits, counted(bytes.len(), "traced byte")),
        picture: Picture::Table(table),
        sections: vec![Section::new("Narrowing", blocks).with_steps(steps)],
        result: vec![Block::Text(result), Strip::block("", hex)],
        facts: facts! {
            "traced_symbols": bytes.len(),
            "total_bits": whole.bits,
            "entropy_bits": sample.alphabet.entropy(),
            "number": number,
        },
    }
}

/// The eight decisions of one byte, and the part of the interval that they leave.
fn narrowing(decisions: &[(f64, bool)]) -> (Table, Interval) {
    let mut part = Interval::ALL;
    let mut table = Table::new(&[Right("bit"), Right("its chance"), Left("takes")], []);
    for &(chance_of_one, bit) in decisions {
        let (low, chance, side) = match bit {
            true => (0.0, chance_of_one, "the lower part"),
            false => (chance_of_one, 1.0 - chance_of_one, "the upper part"),
        };
        part = part.narrowed(Interval { low, bits: -chance.log2() });
        let row = row![u8::from(bit), format!("{:.1}%", 100.0 * chance), side];
        table.rows.push(row.with_bar(part.low, part.low + part.width()));
    }
    (table, part)
}

/// Notes each decision on its way to the real encoder.
struct Recorder<'a> {
    encoder: RangeEncoder<'a>,
    decisions: Vec<(f64, bool)>,
}

impl Coder for Recorder<'_> {
    fn code(&mut self, chance: u16, bit: bool) -> bool {
        self.decisions.push((f64::from(chance) / f64::from(1u32 << CHANCE_BITS), bit));
        self.encoder.code(chance, bit)
    }
}

/// The width is kept as a logarithm, because it soon gets too small for an `f64`.
#[derive(Clone, Copy)]
struct Interval {
    low: f64,
    bits: f64,
}

impl Interval {
    const ALL: Self = Self { low: 0.0, bits: 0.0 };

    fn width(self) -> f64 {
        (-self.bits).exp2()
    }

    fn narrowed(self, part: Self) -> Self {
        Self { low: self.low + part.low * self.width(), bits: self.bits + part.bits }
    }
}

impl std::fmt::Display for Interval {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.bits * std::f64::consts::LOG10_2) as usize + 3 {
            digits @ ..=DECIMALS => {
                write!(f, "{:.digits$} to {:.digits$}", self.low, self.low + self.width())
            }
            _ => write!(f, "{:.12}…, 2^-{:.0} wide", self.low, self.bits),
        }
    }
}
