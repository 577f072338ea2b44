//! Adaptive Huffman coding, symbol by symbol.

use super::Lesson;
use crate::codec::adaptive::{self, Observer, Position, Tree};
use crate::explain::ExplainError;
use crate::explain::model::{Block, Mark, Picture, Section, Step, Strip, Tile, facts};
use crate::explain::sample::Sample;
use crate::explain::symbol::Symbol;
use crate::explain::tree::{Forest, Node};
use crate::explain::words::{counted, left_out};

const MAX_SYMBOLS: usize = 256;

pub(super) fn teach(sample: &Sample) -> Result<Lesson, ExplainError> {
    let mut symbols = sample.alphabet.symbols.clone();
    if symbols.len() > MAX_SYMBOLS {
        return Err(ExplainError::TooManySymbols { found: symbols.len(), limit: MAX_SYMBOLS });
    }
    // The order of the leaves must not give away the counts.
    symbols.sort_by(|a, b| a.as_bytes().cmp(b.as_bytes()));
    let mut run = Run::new(symbols);
    let rule = "Both sides start from the same tree. For each symbol the sender sends its path, \
                and then both raise the weights from its leaf up to the root. A node first swaps \
                with the highest node of equal weight, which keeps the tree a Huffman tree.";
    let start = "To keep the tree readable, this trace starts from the input's own alphabet, each \
                 symbol at weight 1. The real codec starts from all 256 bytes.";
    let mut steps = vec![Step::new("Every symbol starts at weight 1.", vec![run.scene(&[])])];
    steps.extend(sample.traced.iter().map(|&index| run.send(&sample.alphabet.symbols[index])));
    let legend = "Each tree is drawn after its update, with the swapped nodes marked.";
    let trace = Section::new("Steps", [rule, start, legend].map(Block::text).into());

    let (count, bits) = (sample.traced.len(), run.bits);
    let whole = count as u64 == sample.symbol_count();
    let which = if whole { "" } else { "the first " };
    let headline = format!("{} for {which}{}", counted(bits, "bit"), counted(count, sample.noun()));
    let average = bits as f64 / count.max(1) as f64;
    let result = format!(
        "{headline}: {average:.3} a symbol. The input's entropy is {:.3}. No table is sent, but \
         the first symbols are coded before the tree has learned anything.",
        sample.alphabet.entropy()
    );
    let picture = Picture::Tree(run.node(0, &[]).into());
    let mut sent = vec![Strip::block("", run.sent)];
    sent.extend(left_out(count, sample.symbol_count(), sample.noun()));
    Ok(Lesson {
        headline,
        picture,
        sections: vec![
            Section { prints_steps: true, ..trace.with_steps(steps) },
            Section::new("Encoded bits", sent),
        ],
        result: vec![Block::Text(result)],
        facts: facts! {
            "traced_symbols": count,
            "total_bits": bits,
            "average_bits": average,
            "entropy_bits": sample.alphabet.entropy(),
        },
    })
}

/// What one update did, in order.
#[derive(Default)]
struct Changes {
    swaps: Vec<[Position; 2]>,
    raised: Vec<Position>,
}

impl Observer for Changes {
    fn swapped(&mut self, from: Position, to: Position) {
        self.swaps.push([from, to]);
    }

    fn raised(&mut self, at: Position) {
        self.raised.push(at);
    }
}

struct Run {
    symbols: Vec<Symbol>,
    tree: Tree,
    nodes: Vec<(adaptive::Node, u16)>,
    /// By position: the position at which that node started.
    ids: Vec<usize>,
    sent: Vec<Tile>,
    bits: usize,
}

impl Run {
    fn new(symbols: Vec<Symbol>) -> Self {
        let tree = Tree::new(symbols.len().max(2));
        let nodes: Vec<_> = tree.nodes().collect();
        Self { symbols, tree, ids: (0..nodes.len()).collect(), nodes, sent: Vec::new(), bits: 0 }
    }

    fn send(&mut self, symbol: &Symbol) -> Step {
        let number = self.symbols.iter().position(|it| it == symbol).expect("a known symbol") as u8;
        let (code, len) = self.tree.code(number);
        let word: String = (0..len).map(|at| if code >> at & 1 == 1 { '1' } else { '0' }).collect();
        self.bits += word.len();
        self.sent.push(Tile::new([symbol.to_string(), word.clone()]));

        let mut changes = Changes::default();
        self.tree.update(number, &mut changes);
        let (mut swaps, mut swapped) = (String::new(), Vec::new());
        for &[from, to] in &changes.swaps {
            let ([first, second], weight) =
                ([from, to].map(|at| self.symbol_at(at)), self.nodes[from].1);
            let name =
                |it: Option<&Symbol>| it.map_or("a subtree".to_owned(), |it| format!("'{it}'"));
            swaps += &match first.or(second) {
                None => format!(" Swap two subtrees of weight {weight}."),
                Some(_) => {
                    format!(" Swap {} with {} at weight {weight}.", name(first), name(second))
                }
            };
            swapped.push(facts! { "symbols": [first, second].map(|it| it.map(Symbol::to_json)), "weight": weight });
            self.ids.swap(from, to);
            self.nodes.swap(from, to);
        }
        self.nodes = self.tree.nodes().collect();
        let weights: Vec<_> = changes.raised.iter().map(|&at| self.nodes[at].1).collect();

        let raised: Vec<_> = weights.iter().map(|it| format!("{}→{it}", it - 1)).collect();
        let swaps = if swaps.is_empty() { " No swap." } else { &swaps };
        let caption = format!("Send '{symbol}' as {word}.{swaps} Raise {}.", raised.join(", "));
        let related = changes.raised.iter().map(|&at| (at, Mark::Related));
        let focus = changes.swaps.as_flattened().iter().map(|&at| (at, Mark::Focus));
        let marks: Vec<_> = focus.chain(related).collect();
        let mut facts = symbol.facts();
        facts.extend(facts! { "code": word, "raised": weights, "swapped": swapped });
        let sent = Strip::page("sent", &self.sent, self.sent.len() - 1);
        Step::new(caption, vec![sent, self.scene(&marks)]).with_facts(facts)
    }

    fn symbol_at(&self, at: Position) -> Option<&Symbol> {
        match self.nodes[at].0 {
            adaptive::Node::Leaf(number) => self.symbols.get(usize::from(number)),
            adaptive::Node::Parent(_) => None,
        }
    }

    fn scene(&self, marks: &[(Position, Mark)]) -> Block {
        Block::Tree(Forest::from(self.node(0, marks)).folded(Forest::STEP_LEAVES))
    }

    fn node(&self, at: Position, marks: &[(Position, Mark)]) -> Node {
        let (kind, weight) = self.nodes[at];
        let mark = marks.iter().find(|&&(it, _)| it == at).map_or(Mark::Plain, |&(_, mark)| mark);
        let node = Node { id: self.ids[at], weight: weight.to_string(), mark, ..Node::default() };
        match kind {
            // A tree needs two leaves, even for one symbol.
            adaptive::Node::Leaf(_) => Node {
                label: self.symbol_at(at).map_or("unused".to_owned(), ToString::to_string),
                ..node
            },
            adaptive::Node::Parent(first) => {
                let first = usize::from(first);
                node.over(self.node(first, marks), self.node(first + 1, marks))
            }
        }
    }
}
