//! The codec's packets, with their real bytes.

use std::ops::Range;

use crate::buffer::Buffer;
use crate::codec::rle::{MIN_REPEATS, Packet, Packets};
use crate::explain::lessons::stretch;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Mark, Section, Step, Strip, Table, Tile, facts, row};
use crate::explain::symbol::{Symbol, excerpt};
use crate::explain::words::{counted, left_out};
use crate::select::{self, Algorithm, Codec, Workspace};

/// How many of a packet's bytes its row shows.
const ROW_BYTES: usize = 12;

/// What the codec makes of one block.
pub struct Trace {
    pub section: Section,
    pub table: Table,
    /// How many bytes make the unit that runs repeat.
    pub width: usize,
    /// In bytes, at the default level.
    pub shortest_run: usize,
    pub packets: usize,
    pub payload_len: usize,
}

impl Trace {
    /// `longest` is the most equal bytes that follow each other in the block.
    pub fn of(block: select::Block<'_>, longest: usize, limit: usize) -> Self {
        let data = block.data;
        let mut payload = Buffer::default();
        let encode = Codec::of(Algorithm::Rle).expect("a codec").encode;
        encode(block, &mut Workspace::default(), &mut payload);
        let packets = Packets::new(&payload).expect("the encoder's own payload");
        let width = packets.width.bytes();
        let (unit, shortest_run) = (unit_name(data, width), width + MIN_REPEATS);
        let columns = [
            Right("offset"),
            Left("literals"),
            Left("run"),
            Right("bytes"),
            Right("packet"),
            Right("saves"),
            Left("written, in hex"),
        ];
        let mut table = Table::new(&columns, []);
        let mut steps = Vec::new();
        let (mut done, mut written, mut last_len, mut count, mut has_runs) = (0, 1, 0, 0, false);
        for packet in packets {
            let (packet, cost) = packet.expect("the encoder's own payload");
            let (literals, len) = match packet {
                Packet::Run { literals, run_len, .. } => {
                    last_len = literals.len() + run_len;
                    (literals.len(), last_len)
                }
                Packet::Repeat(times) => (0, times * last_len),
            };
            if count < limit {
                let (literals, bytes) = (done..done + literals, &payload[written..][..cost]);
                let coded = CodedPacket { data, packet, literals, end: done + len, width, bytes };
                steps.push(coded.explain(&mut table));
            }
            has_runs |= len > literals;
            (done, written, count) = (done + len, written + cost, count + 1);
        }

        let rule = format!(
            "So that data without runs hardly grows, the codec writes packets. Each holds \
             literals, which are bytes as they are, and then a run: one {unit}, repeated."
        );
        let mut limits = format!(
            "The shortest run that it looks for at the default level is {shortest_run} bytes, since \
             a packet costs a token and the {unit}; after many literals a run must be longer."
        );
        if !has_runs {
            let link = if longest < shortest_run { "so" } else { "but" };
            limits += &format!(
                " The longest run of one byte here is {longest}, {link} all of this input is literals."
            );
        }
        limits += " At -8 and -9 it weighs shorter runs too, and takes those that save bytes.";
        let layout = format!(
            "The output starts with {width:02x}, the number of bytes that a run repeats. A packet \
             starts with a token: its low 3 bits count the literals, the next says that a new \
             {unit} follows them, and the high 4 give the run's length less 2, or 0 for no run. A \
             count that fills its bits goes on in the next bytes. Token 00 repeats the last packet."
        );
        let [limits, layout] = [limits, layout].map(Block::Text);
        steps.insert(0, Step::new(&rule, vec![limits.clone(), layout.clone()]));
        let mut blocks = vec![Block::Text(rule), limits, layout, Block::Table(table.clone())];
        blocks.extend(left_out(table.rows.len(), count as u64, "packet"));
        let section = Section::new("Packets", blocks).with_steps(steps);
        Self { section, table, width, shortest_run, packets: count, payload_len: payload.len() }
    }
}

/// What to call the `width` bytes that a run repeats.
fn unit_name(data: &[u8], width: usize) -> String {
    let is_text = data.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace());
    match width {
        1 => "byte".to_owned(),
        _ if is_text => format!("group of {width} bytes"),
        _ => format!("pixel of {width} bytes"),
    }
}

/// One packet, and what it stands for: literals, and then a run up to `end`.
struct CodedPacket<'a> {
    data: &'a [u8],
    packet: Packet<'a>,
    literals: Range<usize>,
    end: usize,
    width: usize,
    /// The packet as it is written.
    bytes: &'a [u8],
}

impl CodedPacket<'_> {
    /// Adds the packet's row, and gives its step.
    fn explain(&self, table: &mut Table) -> Step {
        let (start, run_bytes) = (self.literals.start, &self.data[self.literals.end..self.end]);
        let (len, literals) = (self.end - start, excerpt(&self.data[self.literals.clone()]));
        let (run, run_facts) = match self.packet {
            Packet::Repeat(times) => {
                (format!("the last packet × {times}"), facts! { "repeats": times })
            }
            Packet::Run { run_len, .. } => (self.run(run_bytes), facts! { "run_bytes": run_len }),
        };
        let (cost, saves) = (self.bytes.len(), len as isize - self.bytes.len() as isize);
        table.rows.push(row![start, literals, run, len, cost, saves, self.hex()]);
        let parts = [
            (!literals.is_empty())
                .then(|| format!("{} ({literals})", counted(self.literals.len(), "literal"))),
            (!run.is_empty()).then_some(run),
        ];
        let caption = format!(
            "Write {}. The packet takes {} for {len}, and so {} {}.",
            parts.into_iter().flatten().collect::<Vec<_>>().join(", then "),
            counted(cost, "byte"),
            if saves < 0 { "loses" } else { "saves" },
            saves.abs()
        );
        let mut facts = facts! { "offset": start, "literals": self.literals.len() };
        facts.extend(run_facts);
        facts.extend(facts! { "bytes": len, "packet_bytes": cost, "saved_bytes": saves });
        let focus = if run_bytes.is_empty() { start } else { self.literals.end }..self.end;
        let mut blocks = stretch::scene(self.data, focus, self.literals.clone());
        blocks.push(Strip::block("output", self.tiles()));
        blocks.push(Block::Table(table.up_to(table.rows.len() - 1)));
        Step::new(caption, blocks).with_facts(facts)
    }

    /// `ab × 4`; a run may stop within its unit.
    fn run(&self, bytes: &[u8]) -> String {
        match (bytes.len() / self.width, bytes.len() % self.width) {
            (0, _) => excerpt(bytes),
            (whole, 0) => format!("{} × {whole}", excerpt(&bytes[..self.width])),
            (whole, rest) => {
                format!("{} × {whole} + {}", excerpt(&bytes[..self.width]), excerpt(&bytes[..rest]))
            }
        }
    }

    fn hex(&self) -> String {
        let shown = self.bytes.iter().take(ROW_BYTES).map(|byte| format!("{byte:02x}"));
        let more = (self.bytes.len() > ROW_BYTES).then(|| "…".to_owned());
        shown.chain(more).collect::<Vec<_>>().join(" ")
    }

    /// Each byte over what it is, marked like the part of the input that it comes from.
    fn tiles(&self) -> Vec<Tile> {
        let (unit, literal_mark) = match self.packet {
            Packet::Run { run_len: 0, .. } | Packet::Repeat(_) => (0, Mark::Focus),
            Packet::Run { new_pixel, .. } => (new_pixel.map_or(0, <[u8]>::len), Mark::Related),
        };
        let unit_at = self.bytes.len() - unit;
        let literals_at = unit_at - self.literals.len();
        let tile = |(at, &byte): (usize, &u8)| {
            let (meaning, mark) = match at {
                0 => ("token".to_owned(), Mark::Plain),
                _ if at < literals_at => ("count".to_owned(), Mark::Plain),
                _ if at < unit_at => (Symbol::Byte(byte).to_string(), literal_mark),
                _ => (Symbol::Byte(byte).to_string(), Mark::Focus),
            };
            Tile::new([format!("{byte:02x}"), meaning]).marked(mark)
        };
        let all = self.bytes.iter().enumerate();
        let left_out = Strip::PAGE.min(unit_at)..unit_at;
        let mut tiles: Vec<_> = all.filter(|(at, _)| !left_out.contains(at)).map(tile).collect();
        if !left_out.is_empty() {
            tiles.insert(
                Strip::PAGE,
                Tile::new(["…".to_owned(), String::new()]).marked(Mark::Faint),
            );
        }
        tiles
    }
}
