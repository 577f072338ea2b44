//! Far repeats: what each block copies from the blocks before it.

use std::io::{self, Read, Write};

use crate::error::Error;
use crate::explain::error::ExplainError;
use crate::explain::lesson::Request;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Explanation, Picture, Section, Step, Table, facts, row};
use crate::explain::symbol::excerpt;
use crate::explain::words::{counted, grouped, left_out, percent, these};
use crate::select::Anchor;
use crate::stream::far::{FarBlock, Finder};
use crate::stream::{Encoder, Options};

/// As at the default level.
const BLOCK_LEN: usize = 4 << 20;
/// A shorter input is cut into this many blocks, or it would have nothing to show.
const FEW_BLOCKS: usize = 3;

/// Three days' copies of a list, with one line changed each day.
pub fn long_example() -> Vec<u8> {
    let line = |day: u32, item: u32| {
        let count = if item == 40 * day { 0 } else { item * item * 7919 % 9973 };
        format!("shelf {:02}, box {item:03}: {count:4} left\n", item * 37 % 89)
    };
    (1..=3).flat_map(|day| (0..150).map(move |item| line(day, item))).collect::<String>().into()
}

/// One repeat, with positions in the whole input.
struct Found {
    block: u64,
    offset: u64,
    source: u64,
    len: u64,
    start: String,
}

/// What the real search finds in an input.
#[derive(Default)]
struct Survey {
    len: u64,
    block_len: usize,
    blocks: u64,
    anchors: u64,
    repeats: u64,
    repeated_len: u64,
    /// The first repeats.
    listed: Vec<Found>,
    /// Of `dcd compress`, without far repeats and with them.
    sizes: [u64; 2],
}

impl Survey {
    fn of(mut input: impl Read, limit: usize) -> Result<Self, Error> {
        let mut survey = Self { block_len: BLOCK_LEN, ..Self::default() };
        let mut finder = Finder::new(Options::DEFAULT_WINDOW as u32);
        let encoder = |window| Encoder::new(io::sink(), Options::new().long(window));
        let (mut encoders, mut bytes) = ([0, Options::DEFAULT_WINDOW].map(encoder), Vec::new());
        // Only memory can fail them.
        let refused = |error: io::Error| error.downcast().unwrap_or_else(Error::Write);
        while survey.len == 0 || bytes.len() == BLOCK_LEN {
            bytes.clear();
            if input.by_ref().take(BLOCK_LEN as u64).read_to_end(&mut bytes).map_err(Error::Read)?
                == 0
            {
                break;
            }
            if survey.len == 0 && bytes.len() < BLOCK_LEN {
                survey.block_len = bytes.len().div_ceil(FEW_BLOCKS);
            }
            bytes.chunks(survey.block_len).for_each(|block| survey.add(block, &mut finder, limit));
            encoders.iter_mut().try_for_each(|it| it.write_all(&bytes)).map_err(refused)?;
        }
        for (size, encoder) in survey.sizes.iter_mut().zip(encoders) {
            *size = encoder.finish_with_summary().map_err(refused)?.1.compressed_bytes;
        }
        Ok(survey)
    }

    fn add(&mut self, block: &[u8], finder: &mut Finder, limit: usize) {
        let mut far = FarBlock::default();
        finder.find(block, &mut far);
        finder.remember(block);
        self.blocks += 1;
        self.anchors += finder.anchor_count() as u64;
        for repeat in far.repeats() {
            self.repeats += 1;
            self.repeated_len += repeat.len as u64;
            self.listed.extend((self.listed.len() < limit).then(|| Found {
                block: self.blocks,
                offset: self.len + repeat.at as u64,
                source: repeat.source,
                len: repeat.len as u64,
                start: excerpt(&block[repeat.at..repeat.end()]),
            }));
        }
        self.len += block.len() as u64;
    }

    fn input(&self) -> Section {
        let (len, blocks) = (counted(self.len, "byte"), counted(self.blocks, "block"));
        let short = "So short an input is one block to dcd, whose codec sees all of its repeats. \
                     It is cut up here only to show the search.";
        let mut blocks = vec![Block::Text(format!(
            "{len}, in {blocks} of up to {}.",
            counted(self.block_len, "byte")
        ))];
        blocks.extend((self.block_len < BLOCK_LEN).then(|| Block::text(short)));
        Section::new("Input", blocks)
    }

    fn anchors(&self) -> Section {
        let rule = format!(
            "A codec sees one block at a time, so it misses what was in earlier ones. To remember \
             every place in those would be slow, so only anchors are remembered: the places, about \
             one in {}, where a hash of the next 8 bytes happens to be small. That depends on the \
             bytes alone, so two copies of anything have their anchors at the same spots.",
            Anchor::SPACING
        );
        let count = format!("This input has {}.", counted(self.anchors, "anchor"));
        Section::new("Anchors", vec![Block::Text(rule), Block::text(&count)]).with_slide(count)
    }

    fn repeats(&self, table: &Table) -> Section {
        let rule = format!(
            "Each anchor is looked up among those of earlier blocks. Where the bytes agree, the \
             match is extended both ways until they differ. From {} bytes on it is a repeat.",
            Finder::MIN_LEN
        );
        let steps = self.listed.iter().enumerate().map(|(at, it)| {
            let caption = format!(
                "Block {} copies {} from offset {} to offset {}.",
                it.block,
                counted(it.len, "byte"),
                grouped(it.source),
                grouped(it.offset)
            );
            let facts = facts! { "block": it.block, "offset": it.offset, "source": it.source, "length": it.len };
            Step::new(caption, vec![Block::Table(table.up_to(at))]).with_facts(facts)
        });
        let found = if self.repeats == 0 {
            Block::text("There is none.")
        } else {
            Block::Table(table.clone())
        };
        let mut blocks = vec![Block::Text(rule), found];
        blocks.extend(left_out(self.listed.len(), self.repeats, "repeat"));
        Section::new("Repeats", blocks).with_steps(steps.collect())
    }

    fn shares(&self) -> Table {
        let shares = [("repeats", self.repeated_len), ("the rest", self.len - self.repeated_len)];
        let rows = shares.map(|(name, len)| {
            let share = len as f64 / self.len as f64;
            row![name, grouped(len), percent(share)].with_bar(0.0, share)
        });
        Table::new(&[Left("given by"), Right("bytes"), Right("share")], rows)
    }
}

/// Explains how far repeats are found in `input`, and what they save.
pub fn explain_long(input: impl Read, request: Request<'_>) -> Result<Explanation, ExplainError> {
    let survey = Survey::of(input, request.limit())?;
    if survey.len == 0 {
        return Err(ExplainError::Empty);
    }
    let rows = survey.listed.iter().map(|it| {
        row![it.block, grouped(it.offset), grouped(it.source), grouped(it.len), it.start]
    });
    let columns = [Right("block"), Right("offset"), Right("from"), Right("length"), Left("copies")];
    let headline = format!(
        "Far repeats give {} of {}",
        grouped(survey.repeated_len),
        counted(survey.len, "byte")
    );
    let [without, with] = survey.sizes;
    let result = vec![
        Block::Table(survey.shares()),
        Block::text(
            "A repeat is stored as three numbers, in about 8 bytes. The rest of each block is \
             joined up and coded as any block is.",
        ),
        Block::Text(format!(
            "Real size: dcd compress turns {} into {}, and with --long into {}.",
            these(survey.len, "byte"),
            counted(without, "byte"),
            grouped(with)
        )),
    ];
    Ok(Explanation {
        title: format!("Far repeats of {}", request.name),
        sections: vec![
            survey.input(),
            survey.anchors(),
            survey.repeats(&Table::new(&columns, rows)),
            Section::new("Result", result).with_slide(&headline),
        ],
        headline,
        picture: Picture::Table(survey.shares()),
        facts: facts! {
            "algorithm": "long",
            "block_bytes": survey.block_len,
            "anchors": survey.anchors,
            "repeats": survey.repeats,
            "repeated_bytes": survey.repeated_len,
            "original_bytes": survey.len,
            "compressed_bytes": with,
            "compressed_bytes_without": without,
            "assumptions": Vec::<String>::new(),
        },
    })
}
