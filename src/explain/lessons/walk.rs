//! Encoding and decoding with a finished code, by walking its tree.

use crate::explain::code::Code;
use crate::explain::error::ExplainError;
use crate::explain::lesson::MAX_PLAYED;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Facts, Section, Step, Strip, Table, Tile, facts, row};
use crate::explain::sample::Sample;
use crate::explain::symbol::{Symbol, visible};
use crate::explain::tree::{Forest, Node, Shape};
use crate::explain::words::{counted, left_out};

pub struct Walker<'a> {
    pub code: &'a Code<'a>,
    pub tree: &'a Node,
    pub limit: usize,
}

impl Walker<'_> {
    /// The start of the input as bits.
    pub fn encoded_input(&self, sample: &Sample) -> Section {
        let mut blocks = vec![Strip::block("", self.tiles(&sample.traced))];
        blocks.extend(left_out(sample.traced.len(), sample.symbol_count(), sample.noun()));
        Section::new("Encoded bits", blocks).with_steps(self.encoding_steps(&sample.traced))
    }

    pub fn encode(&self, text: &str, facts: &mut Facts) -> Result<Section, ExplainError> {
        let symbols = self.split(text)?;
        let bits: String = symbols.iter().map(|&it| self.code.words[it].to_string()).collect();
        let outcome = format!(
            "\"{}\" encodes to {}: {bits}",
            visible(text.as_bytes()),
            counted(bits.len(), "bit")
        );
        facts.extend(facts! { "encode": facts! { "text": text, "bits": bits } });
        let steps = self.encoding_steps(self.traced(&symbols));
        Ok(Section::new("Encode", self.walks(&symbols, outcome)).with_steps(steps))
    }

    pub fn decode(&self, typed: &str, facts: &mut Facts) -> Result<Section, ExplainError> {
        let bits = typed.replace(|it: char| it.is_whitespace() || it == '|', "");
        if let Some(other) = bits.chars().find(|it| !matches!(it, '0' | '1')) {
            return Err(ExplainError::NotABit(visible(other.to_string().as_bytes())));
        }
        let symbols = self.follow(&bits)?;
        let parts: Vec<_> = symbols.iter().map(|&it| self.symbol(it).as_bytes()).collect();
        let text = parts.join(if self.has_names() { &b" "[..] } else { b"" });
        let outcome = format!("{bits} decodes to \"{}\"", visible(&text));
        facts.extend(
            facts! { "decode": facts! { "bits": bits, "text": String::from_utf8_lossy(&text) } },
        );
        let steps = self.decoding_steps(self.traced(&symbols));
        Ok(Section::new("Decode", self.walks(&symbols, outcome)).with_steps(steps))
    }

    fn symbol(&self, index: usize) -> &Symbol {
        &self.code.alphabet.symbols[index]
    }

    fn traced<'a>(&self, symbols: &'a [usize]) -> &'a [usize] {
        &symbols[..symbols.len().min(self.limit)]
    }

    /// Whether some symbols are words, which need spaces between them.
    fn has_names(&self) -> bool {
        let is_name = |it: &Symbol| matches!(it, Symbol::Text(text) if text.chars().count() > 1);
        self.code.alphabet.symbols.iter().any(is_name)
    }

    /// Cuts `text` into symbols, the longest that fits first.
    fn split(&self, text: &str) -> Result<Vec<usize>, ExplainError> {
        let (mut symbols, mut at) = (Vec::new(), 0);
        while let rest @ [next, ..] = &text.as_bytes()[at..] {
            let len = |&index: &usize| self.symbol(index).as_bytes().len();
            let fitting = (0..self.code.words.len())
                .filter(|&it| rest.starts_with(self.symbol(it).as_bytes()));
            match fitting.max_by_key(len) {
                Some(index) => {
                    symbols.push(index);
                    at += len(&index);
                }
                None if matches!(next, b' ' | b',') && self.has_names() => at += 1,
                None => {
                    let (before, unknown) = text.split_at(text.floor_char_boundary(at));
                    return Err(ExplainError::UnknownSymbol {
                        symbol: Symbol::Text(unknown.chars().take(1).collect()).to_string(),
                        position: before.chars().count() + 1,
                    });
                }
            }
        }
        Ok(symbols)
    }

    /// The leaves that `bits` lead to, one after another.
    fn follow(&self, bits: &str) -> Result<Vec<usize>, ExplainError> {
        let (mut symbols, mut node, mut start) = (Vec::new(), self.tree, 0);
        for (at, bit) in bits.char_indices() {
            node = node.child(bit == '1').ok_or_else(|| ExplainError::NoSuchCodeword {
                bits: bits[start..=at].to_owned(),
                position: start + 1,
            })?;
            if node.shape() == Shape::Leaf {
                symbols.push(node.id);
                (node, start) = (self.tree, at + 1);
            }
        }
        match &bits[start..] {
            "" => Ok(symbols),
            rest => Err(ExplainError::LeftoverBits { bits: rest.to_owned(), position: start + 1 }),
        }
    }

    /// A table of the path to each symbol, and what they add up to.
    fn walks(&self, symbols: &[usize], outcome: String) -> Vec<Block> {
        let traced = self.traced(symbols);
        let rows = traced.iter().zip(1..).map(|(&index, number)| {
            let (mut node, mut path) = (self.tree, "root".to_owned());
            for bit in self.code.words[index].bits() {
                node = node.child(bit).expect("a codeword is a path");
                path += &format!(" ─{}→ {}", u8::from(bit), node.lines()[0]);
            }
            row![number, self.symbol(index), self.code.words[index], path]
        });
        let columns =
            [Right("step"), Left("symbol"), Left("bits"), Left("walk (inner nodes by weight)")];
        let mut blocks = vec![Block::Table(Table::new(&columns, rows))];
        blocks.extend(left_out(traced.len(), symbols.len() as u64, "symbol"));
        blocks.push(Block::Text(outcome));
        blocks
    }

    fn tiles(&self, symbols: &[usize]) -> Vec<Tile> {
        let tile =
            |&it: &usize| Tile::new([self.symbol(it).to_string(), self.code.words[it].to_string()]);
        symbols.iter().map(tile).collect()
    }

    fn encoding_steps(&self, symbols: &[usize]) -> Vec<Step> {
        let tiles = self.tiles(symbols);
        let step = |(at, &index): (usize, &usize)| {
            let word = &self.code.words[index];
            let caption = format!("The path to '{}' is {word}.", self.symbol(index));
            Step::new(caption, vec![Strip::page("", &tiles, at), self.tree_along(word.bits())])
        };
        symbols.iter().take(MAX_PLAYED).enumerate().map(step).chain(cut_short(symbols)).collect()
    }

    /// One step for each bit.
    fn decoding_steps(&self, symbols: &[usize]) -> Vec<Step> {
        let word = |&index: &usize| &self.code.words[index];
        let unread = |bit| Tile::new([u8::from(bit).to_string(), String::new()]);
        let mut tiles: Vec<_> = symbols.iter().flat_map(|it| word(it).bits()).map(unread).collect();
        let mut steps = Vec::new();
        for index in symbols.iter().take(MAX_PLAYED) {
            for (depth, bit) in word(index).bits().enumerate() {
                let mut caption = format!("Read {} and take that branch.", u8::from(bit));
                if depth + 1 == word(index).len() {
                    let symbol = self.symbol(*index);
                    caption += &format!(" It is a leaf: write '{symbol}' and go back to the root.");
                    tiles[steps.len()].lines[1] = symbol.to_string();
                }
                let page = Strip::page("", &tiles, steps.len());
                let tree = self.tree_along(word(index).bits().take(depth + 1));
                steps.push(Step::new(caption, vec![page, tree]));
            }
        }
        steps.extend(cut_short(symbols));
        steps
    }

    fn tree_along(&self, path: impl Iterator<Item = bool>) -> Block {
        Block::Tree(Forest::from(self.tree.clone().along(path)).folded(Forest::STEP_LEAVES))
    }
}

fn cut_short(symbols: &[usize]) -> Option<Step> {
    let caption = format!("The player stops after {MAX_PLAYED} symbols; the text goes on.");
    (symbols.len() > MAX_PLAYED).then(|| Step::new(caption, Vec::new()))
}
