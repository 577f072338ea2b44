//! The classic form: a count and a byte for each run.

use crate::explain::lessons::stretch;
use crate::explain::model::{Block, Facts, Section, Step, Strip, Tile, facts};
use crate::explain::symbol::Symbol;
use crate::explain::words::{counted, grouped, left_out};

/// A count is one byte.
const MAX_COUNT: usize = u8::MAX as usize;

pub struct Classic<'a> {
    data: &'a [u8],
    /// The first runs.
    traced: Vec<&'a [u8]>,
    runs: usize,
    /// The length of the longest run, up to [`MAX_COUNT`].
    pub longest: usize,
}

impl<'a> Classic<'a> {
    pub fn of(data: &'a [u8], limit: usize) -> Self {
        let runs = || data.chunk_by(PartialEq::eq).flat_map(|run| run.chunks(MAX_COUNT));
        let longest = runs().map(<[u8]>::len).max().unwrap_or(0);
        Self { data, traced: runs().take(limit).collect(), runs: runs().count(), longest }
    }

    /// In bytes.
    pub fn len(&self) -> usize {
        2 * self.runs
    }

    /// `3A3B3C`; or `3×7 2×\x00`, where a byte could be taken for part of a count.
    fn spelled(&self) -> String {
        let is_plain = |run: &&[u8]| matches!(run[0], b' '..=b'~') && !run[0].is_ascii_digit();
        let (times, gap) = if self.traced.iter().all(is_plain) { ("", "") } else { ("×", " ") };
        let pair = |run: &&[u8]| format!("{}{times}{}", run.len(), Symbol::Byte(run[0]));
        self.traced.iter().map(pair).collect::<Vec<_>>().join(gap)
    }

    pub fn facts(&self) -> Facts {
        facts! { "runs": self.runs, "bytes": self.len(), "text": self.spelled() }
    }

    pub fn section(&self) -> Section {
        let rule = format!(
            "A run is one byte, repeated. Write each run as a pair: its count, up to {MAX_COUNT}, \
             and then the byte."
        );
        let more = if self.traced.len() < self.runs { "…" } else { "" };
        let output = Block::Text(format!("Output: {}{more}", self.spelled()));
        let mut steps = vec![stretch::opening(&rule, self.data)];
        steps.extend(self.steps());
        steps.push(Step::new(self.verdict(), vec![output.clone()]));
        let mut blocks = vec![Block::Text(rule), output];
        blocks.extend(left_out(self.traced.len(), self.runs as u64, "run"));
        blocks.push(Block::Text(self.verdict()));
        Section::new("Classic form", blocks).with_steps(steps)
    }

    fn steps(&self) -> Vec<Step> {
        let tile = |run: &&[u8]| Tile::new([format!("{} {}", run.len(), Symbol::Byte(run[0]))]);
        let tiles: Vec<_> = self.traced.iter().map(tile).collect();
        let mut start = 0;
        let step = |(at, run): (usize, &&[u8])| {
            let effect = match run.len() {
                1 => "loses 1".to_owned(),
                2 => "saves nothing".to_owned(),
                len => format!("saves {}", len - 2),
            };
            let (count, symbol) = (run.len(), Symbol::Byte(run[0]));
            let caption = format!(
                "Write {count} and '{symbol}'. The pair takes 2 bytes for {count}, and so {effect}."
            );
            let mut blocks = stretch::scene(self.data, start..start + count, 0..0);
            blocks.push(Strip::page("output", &tiles[..=at], at));
            start += count;
            Step::new(caption, blocks)
        };
        self.traced.iter().enumerate().map(step).collect()
    }

    fn verdict(&self) -> String {
        let outcome = match self.len().cmp(&self.data.len()) {
            std::cmp::Ordering::Less => "shrinks",
            std::cmp::Ordering::Equal => "keeps its size",
            std::cmp::Ordering::Greater => "grows",
        };
        format!(
            "With {} of 2 bytes, that is {} for {}: the input {outcome}. This form grows whenever \
             the average run is under 2 bytes, and doubles data that has no repeats. Here the \
             average is {:.2}.",
            counted(self.runs, "pair"),
            counted(self.len(), "byte"),
            grouped(self.data.len() as u64),
            self.data.len() as f64 / self.runs as f64
        )
    }
}
