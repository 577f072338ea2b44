//! Sends symbols, and records each sending, swap and raise as a step of its own.

use super::numbered::{Change, NumberedTree};
use crate::codec::adaptive::{Position, Tree};
use crate::explain::code::Codeword;
use crate::explain::lesson::Start;
use crate::explain::model::{Block, Facts, Mark, Step, Strip, Tile, facts};
use crate::explain::symbol::Symbol;
use crate::explain::tree::{Forest, Node};

pub struct Sender<'a> {
    symbols: &'a [Symbol],
    /// The codec's own tree, unless the start is one that it does not have.
    codec: Option<Tree>,
    tree: NumberedTree<'a>,
    /// Each symbol so far, over its bits.
    pub sent: Vec<Tile>,
    pub bits: usize,
}

/// What the update for one symbol did, as the JSON form gives it.
#[derive(Default)]
struct Update {
    /// The new weights.
    raised: Vec<usize>,
    swapped: Vec<Facts>,
}

impl<'a> Sender<'a> {
    pub fn new(symbols: &'a [Symbol], start: Start) -> Self {
        let codec = (start == Start::Alphabet).then(|| Tree::new(symbols.len().max(2)));
        let tree = match &codec {
            Some(codec) => NumberedTree::copy_of(codec, symbols),
            None => NumberedTree::empty(symbols),
        };
        Self { symbols, codec, tree, sent: Vec::new(), bits: 0 }
    }

    /// The tree as it is now, with the nodes at `focus` marked.
    pub fn picture(&self, focus: &[Position]) -> Node {
        let mark = |at| if focus.contains(&at) { Mark::Focus } else { Mark::Plain };
        self.tree.drawn(0, &|at, node| Node { mark: mark(at), ..node })
    }

    /// The steps for one symbol. The first has the facts of all, and is the only one unless
    /// `is_drawn`.
    pub fn send(&mut self, symbol: &Symbol, is_drawn: bool) -> Vec<Step> {
        let index = self.symbols.iter().position(|it| it == symbol).expect("a known symbol");
        let known = self.tree.leaf(index);
        let path = self.tree.path_to(known.unwrap_or(self.tree.nyt()));
        let code = match (&self.codec, known) {
            (Some(codec), _) => {
                let (code, len) = codec.code(index as u8);
                (0..len).map(|at| code >> at & 1 == 1).collect()
            }
            (None, Some(_)) => path.clone(),
            (None, None) => path.followed_by(spelled_out(symbol).bits()),
        };
        self.bits += code.len();
        self.sent.push(Tile::new([symbol.to_string(), code.to_string()]));

        let caption = match (known, path.len()) {
            (Some(leaf), _) => {
                format!("Send '{symbol}' as {code}, the path to #{}.", self.tree.number(leaf))
            }
            (None, 0) => {
                format!("'{symbol}' is new, and NYT is the root: send it in full, {code}.")
            }
            (None, _) => format!(
                "'{symbol}' is new: send {path}, the path to NYT, and then it in full, {}.",
                spelled_out(symbol)
            ),
        };
        let lit = is_drawn.then(|| self.scene(self.picture(&[]).along(path.bits()), "sent"));
        let mut steps = vec![Step::new(caption, lit.unwrap_or_default())];
        let update = self.update(index, is_drawn, &mut steps);

        let story = steps.iter().map(|step| step.caption.as_str()).collect::<Vec<_>>().join(" ");
        let mut facts = facts! { "text": story };
        facts.extend(symbol.facts());
        facts.extend(facts! {
            "code": code, "raised": update.raised, "swapped": update.swapped, "new": known.is_none(),
        });
        if !is_drawn {
            steps = vec![Step::new(story, Vec::new())];
        }
        steps[0].facts = Some(facts);
        steps
    }

    fn update(&mut self, index: usize, is_drawn: bool, steps: &mut Vec<Step>) -> Update {
        let mut step = |sender: &Self, caption, focus: &[Position], meaning| {
            let scene = is_drawn.then(|| sender.scene(sender.picture(focus), meaning));
            // The next step's tree shows new weights well enough on paper.
            let prints_trees = meaning != "raised";
            steps.push(Step { prints_trees, ..Step::new(caption, scene.unwrap_or_default()) });
        };
        let leaf = self.tree.leaf(index).unwrap_or_else(|| {
            let leaf = self.tree.add_leaf(index);
            let caption = format!(
                "Split NYT into a new NYT, #{}, and a leaf, {}, both of weight 0.",
                self.tree.number(self.tree.nyt()),
                self.name(leaf)
            );
            step(self, caption, &[leaf, self.tree.nyt()], "new");
            leaf
        });
        let mut changes = Vec::new();
        match &mut self.codec {
            Some(codec) => codec.update(index as u8, &mut changes),
            None => changes = self.tree.changes_for(leaf),
        }

        let mut update = Update::default();
        let both_raise = |a: &_, b: &_| matches!((a, b), (Change::Raise(_), Change::Raise(_)));
        for group in changes.chunk_by(both_raise) {
            let (mut touched, mut parts) = (Vec::new(), Vec::new());
            for &change in group {
                parts.push(self.describe(change, &mut update));
                self.tree.apply(change);
                match change {
                    Change::Swap(pair) => touched.extend(pair),
                    Change::Raise(at) => touched.push(at),
                }
            }
            let (verb, meaning) = match group[0] {
                Change::Swap(_) => ("Swap", "swapped"),
                Change::Raise(_) => ("Raise", "raised"),
            };
            step(self, format!("{verb} {}.", parts.join(", ")), &touched, meaning);
        }
        update
    }

    /// Words for a change that is about to be made, which is also noted in `update`.
    fn describe(&self, change: Change, update: &mut Update) -> String {
        match change {
            Change::Raise(at) => {
                let weight = self.tree.weight(at) + 1;
                update.raised.push(weight);
                format!("{} to {weight}", self.name(at))
            }
            Change::Swap(pair) => {
                let weight = self.tree.weight(pair[0]);
                update.swapped.push(facts! {
                    "symbols": pair.map(|at| self.tree.symbol(at).map(Symbol::to_json)),
                    "weight": weight,
                    "numbers": pair.map(|at| self.tree.number(at)),
                });
                let [node, leader] = pair.map(|at| self.name(at));
                format!("{node} with {leader}, the highest-numbered node of weight {weight}")
            }
        }
    }

    fn name(&self, at: Position) -> String {
        let symbol = self.tree.symbol(at).map(|symbol| format!(" ('{symbol}')"));
        format!("#{}{}", self.tree.number(at), symbol.unwrap_or_default())
    }

    /// The bits so far, `tree`, and a legend that calls the nodes in focus `meaning`.
    fn scene(&self, tree: Node, meaning: &str) -> Vec<Block> {
        let key = |text: &str, mark| Tile::new([text.to_owned()]).marked(mark);
        let path = (tree.mark == Mark::Related).then(|| key("path", Mark::Related));
        let keys = [key("#number:weight", Mark::Plain), key(meaning, Mark::Focus)];
        vec![
            Strip::page("sent", &self.sent, self.sent.len() - 1),
            Strip::block("legend", keys.into_iter().chain(path)),
            Block::Tree(Forest::from(tree).folded(Forest::STEP_LEAVES)),
        ]
    }
}

/// The bits of a byte, or of a character's UTF-8.
fn spelled_out(symbol: &Symbol) -> Codeword {
    symbol
        .as_bytes()
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |at| byte >> at & 1 == 1))
        .collect()
}
