//! Modified Huffman: the runs of each row, and their codewords.

use crate::codec::mh::{Code, Codeword, Colour, Page};
use crate::explain::lesson::Lesson;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Mark, Picture, Section, Step, Strip, Table, Tile, facts, row};
use crate::explain::sample::Sample;
use crate::explain::words::{counted, grouped, left_out};
use crate::select::page_of;

/// A PBM file of three rows of 96 pixels: an empty one, a long bar, and two strokes.
pub const EXAMPLE: &[u8] = b"P4 96 3\n\
    \0\0\0\0\0\0\0\0\0\0\0\0\
    \0\xff\xff\xff\xff\xff\xff\xff\xff\xff\xf0\0\
    \xe0\x18\0\0\0\0\0\0\0\0\0\0";

/// How many pixels a step draws before its run, and in all.
const PIXELS_BEFORE: usize = 8;
const PIXELS_DRAWN: usize = 32;

/// A run of pixels, and where it lies.
struct Stroke {
    row: usize,
    column: usize,
    colour: Colour,
    len: usize,
}

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let data = sample.first_block().data;
    let page = page_of(data);
    let rows: Vec<_> = data[page.rows.clone()].chunks(page.stride).collect();
    let (mut traced, mut runs, mut pixels, mut bits) = (Vec::new(), 0u64, 0u64, 0u64);
    for (row, bytes) in rows.iter().enumerate() {
        let mut column = 0;
        page.for_each_run(bytes, |colour, len| {
            Code::of(colour).spell(len, |codeword| bits += u64::from(codeword.len));
            if traced.len() < limit {
                traced.push(Stroke { row, column, colour, len });
            }
            (column, runs, pixels) = (column + len, runs + 1, pixels + len as u64);
        });
    }

    let rule = "A row of pixels is runs of white and black in turn, starting with white. Each colour \
                has a fixed Huffman code for its run lengths. A run of 64 or more is a make-up codeword \
                for a multiple of 64, then a terminating one for the rest.";
    let shape = format!(
        "{} {}, with {} for white.",
        if page.rows.start > 0 {
            "The picture's rows have"
        } else {
            "This is no PBM or 1-bit BMP file, so its bits are taken as a fax's rows of"
        },
        counted(page.width, "pixel"),
        u8::from(page.white),
    );
    let columns = [Right("row"), Left("colour"), Right("run"), Left("sent as"), Left("codewords")];
    let table = Table::new(
        &columns,
        traced.iter().map(|it| row![it.row, name(it.colour), it.len, it.parts(), it.digits()]),
    );
    let steps =
        traced.iter().enumerate().map(|(at, it)| it.step(&page, rows[it.row], table.up_to(at)));
    let steps = std::iter::once(Step::new(rule, vec![Block::text(&shape)])).chain(steps).collect();
    let mut blocks = vec![Block::text(rule), Block::Text(shape), Block::Table(table.clone())];
    blocks.extend(left_out(traced.len(), runs, "run"));

    let headline = format!(
        "{} for {} in {}",
        counted(bits, "bit"),
        counted(pixels, "pixel"),
        counted(runs, "run")
    );
    let mut result = vec![Block::Text(format!(
        "{headline}. The code was made for printed pages, with long white runs and short black ones; \
         other data grows. A fax also ends each row with a 12-bit mark, which a file does not need."
    ))];
    result.extend(sample.beyond(data.len()));
    Lesson {
        headline,
        picture: Picture::Table(table),
        sections: vec![Section::new("Runs", blocks).with_steps(steps)],
        result,
        facts: facts! { "block_bytes": data.len(), "width": page.width, "rows": rows.len(), "runs": runs, "code_bits": bits },
    }
}

fn name(colour: Colour) -> &'static str {
    if colour == Colour::White { "white" } else { "black" }
}

impl Stroke {
    /// Each codeword as `show` puts it. A row can be so wide that the middle ones must be left out.
    fn spelt(&self, separator: &str, show: impl Fn(Codeword) -> String) -> String {
        let mut all = Vec::new();
        Code::of(self.colour).spell(self.len, |codeword| all.push(show(codeword)));
        if all.len() > 3 {
            all.splice(1..all.len() - 1, ["…".to_owned()]);
        }
        all.join(separator)
    }

    fn parts(&self) -> String {
        self.spelt("+", |codeword| codeword.pixels.to_string())
    }

    fn digits(&self) -> String {
        self.spelt(" ", |it| {
            (0..it.len).map(|bit| if it.bits >> bit & 1 == 1 { '1' } else { '0' }).collect()
        })
    }

    fn step(&self, page: &Page, row: &[u8], table: Table) -> Step {
        let shown = self.column.saturating_sub(PIXELS_BEFORE)..page.width_of(row);
        let tiles = shown.take(PIXELS_DRAWN).map(|at| {
            let is_white = (row[at / 8] << (at % 8) >= 0x80) == page.white;
            let is_inside = (self.column..self.column + self.len).contains(&at);
            Tile::new([if is_white { "." } else { "#" }.to_owned()]).marked(if is_inside {
                Mark::Focus
            } else {
                Mark::Plain
            })
        });
        let caption = match self.len {
            0 => format!(
                "Row {} starts black, so an empty white run comes first: {}.",
                self.row,
                self.digits()
            ),
            len => format!(
                "Row {} has a {} run of {}: {}.",
                self.row,
                name(self.colour),
                grouped(len as u64),
                self.digits()
            ),
        };
        Step::new(caption, vec![Strip::block("pixels", tiles), Block::Table(table)]).with_facts(
            facts! {
                "row": self.row,
                "column": self.column,
                "colour": name(self.colour),
                "length": self.len,
                "codewords": self.digits(),
            },
        )
    }
}
