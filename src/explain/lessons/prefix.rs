//! What the lessons on fixed prefix codes share: everything but the making of the codewords.

use super::{Lesson, Request, Weights, walk};
use crate::explain::ExplainError;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Facts, Picture, Section, Step, Table, facts, row};
use crate::explain::symbol::{Alphabet, Weight};
use crate::explain::tree::{Forest, Node};
use crate::explain::words::percent;

/// A codeword for each symbol of an alphabet.
pub struct Code<'a> {
    pub alphabet: &'a Alphabet,
    /// Strings of `0` and `1`, in the alphabet's order.
    pub words: Vec<String>,
}

impl Code<'_> {
    pub fn total_bits(&self) -> Weight {
        (0..self.words.len()).map(|index| self.bits_of(index)).sum()
    }

    fn bits_of(&self, index: usize) -> Weight {
        self.alphabet.weights[index] * self.words[index].len() as Weight
    }

    pub fn average(&self) -> f64 {
        self.total_bits() as f64 / self.alphabet.total() as f64
    }

    pub fn ratio(&self) -> f64 {
        8.0 / self.average()
    }

    pub fn totals(&self) -> Facts {
        facts! {
            "total_bits": self.alphabet.to_json(self.total_bits()),
            "average_bits": self.average(),
            "ratio": self.ratio(),
        }
    }

    /// The tree that the codewords spell. A leaf's id is its symbol's index.
    pub fn tree(&self) -> Node {
        // Ids up to twice the alphabet's length are those of Huffman's merges.
        self.subtree(Vec::from_iter(0..self.words.len()), 0, &mut (2 * self.words.len()))
    }

    fn subtree(&self, members: Vec<usize>, depth: usize, next_id: &mut usize) -> Node {
        let weight = self.alphabet.show(members.iter().map(|&it| self.alphabet.weights[it]).sum());
        let word = &self.words[members[0]];
        let node = Node { weight, bit: word[..depth].chars().next_back(), ..Node::default() };
        if word.len() == depth {
            let label = self.alphabet.symbols[members[0]].to_string();
            return Node { id: members[0], label, code: word.clone(), ..node };
        }
        let (zeros, ones) =
            members.iter().partition(|&&it| self.words[it][depth..].starts_with('0'));
        let children = [zeros, ones]
            .into_iter()
            .filter(|side: &Vec<usize>| !side.is_empty())
            .map(|side| self.subtree(side, depth + 1, next_id))
            .collect();
        *next_id += 1;
        Node { id: *next_id, children, ..node }
    }

    fn table(&self) -> Table {
        let Self { alphabet, words } = self;
        let rows = words.iter().enumerate().map(|(at, word)| {
            let (weight, bits) = (alphabet.weights[at], self.bits_of(at));
            row![alphabet.symbols[at], alphabet.show(weight), word, word.len(), alphabet.show(bits)]
        });
        Table::new(
            &[Left("symbol"), Right("weight"), Left("code"), Right("length"), Right("bits")],
            rows,
        )
    }

    fn facts(&self) -> Facts {
        let Self { alphabet, words } = self;
        let symbols = words.iter().enumerate().map(|(at, word)| {
            let mut facts = alphabet.symbols[at].facts();
            facts.extend(facts! { "count": alphabet.to_json(alphabet.weights[at]), "code": word });
            facts
        });
        let mut facts = facts! { "symbols": symbols.collect::<Vec<_>>() };
        facts.extend(self.totals());
        facts.extend(facts! { "entropy_bits": alphabet.entropy() });
        facts
    }

    fn result(&self) -> Vec<Block> {
        let rows = [
            row![
                "total bits",
                self.alphabet.show_grouped(self.total_bits()),
                "the sum of weight × length"
            ],
            row!["average length", format!("{:.3}", self.average()), "bits a symbol"],
            row![
                "entropy",
                format!("{:.3}", self.alphabet.entropy()),
                "bits a symbol: no fixed code averages less"
            ],
            row!["ratio", format!("{:.2}", self.ratio()), "8 / average length"],
        ];
        vec![
            Block::Table(Table::new(&[Left(""), Right(""), Left("")], rows)),
            Block::text(
                "The ratio compares with 8 bits a symbol. It leaves out the code table and the \
                 container, which a real file also holds.",
            ),
        ]
    }

    /// The whole lesson, around the section that shows where the codewords come from.
    pub fn lesson(
        &self,
        making: Section,
        input: Weights<'_>,
        request: Request<'_>,
    ) -> Result<Lesson, ExplainError> {
        let tree = self.tree();
        let mut facts = self.facts();
        let reading = "A codeword is the path from the root to its symbol, so none starts another. \
        Each leaf shows its symbol, weight and codeword.";
        let whole = Forest::from(tree.clone());
        let slide = Block::Tree(whole.folded(Forest::STEP_LEAVES));
        let mut sections = vec![
            frequencies(self.alphabet),
            making,
            Section::new("Tree", vec![Block::text(reading), Block::Tree(whole.clone())])
                .with_steps(vec![Step::new(reading, vec![slide])]),
            Section::new("Code table", vec![Block::Table(self.table())]),
        ];
        let walker = walk::Walker { code: self, tree: &tree, limit: request.limit() };
        sections.extend(input.sample.map(|sample| walker.encoded_input(sample)));
        if let Some(text) = request.encode {
            sections.push(walker.encode(text, &mut facts)?);
        }
        if let Some(bits) = request.decode {
            sections.push(walker.decode(bits, &mut facts)?);
        }
        let headline = format!(
            "{} bits, {:.3} a symbol, ratio {:.2}",
            self.alphabet.show_grouped(self.total_bits()),
            self.average(),
            self.ratio()
        );
        Ok(Lesson {
            headline,
            picture: Picture::Tree(whole),
            sections,
            result: self.result(),
            facts,
        })
    }
}

fn frequencies(alphabet: &Alphabet) -> Section {
    let (total, heaviest) = (alphabet.total() as f64, alphabet.weights[0] as f64);
    let rows = alphabet.symbols.iter().zip(&alphabet.weights).map(|(symbol, &weight)| {
        row![symbol, alphabet.show(weight), percent(weight as f64 / total)]
            .with_bar(0.0, weight as f64 / heaviest)
    });
    let table = Table::new(&[Left("symbol"), Right("weight"), Right("share")], rows);
    Section::new("Frequencies", vec![Block::Table(table)])
}
