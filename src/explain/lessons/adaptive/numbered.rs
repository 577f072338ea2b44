//! The adaptive tree as courses draw it, with a number on each node.
//!
//! The numbers belong to places, not to nodes. The root has the highest, and weights never fall as
//! numbers rise: that is the sibling property, which makes the tree a Huffman tree.

use crate::codec::adaptive::{self, Observer, Position};
use crate::explain::code::Codeword;
use crate::explain::symbol::Symbol;
use crate::explain::tree::Node;

/// What a node is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// For the symbol with this index.
    Leaf(usize),
    /// The leaf of weight 0 that stands for every symbol not yet transmitted.
    Nyt,
    /// Where bits 0 and 1 lead.
    Parent([Position; 2]),
}

#[derive(Clone, Copy)]
struct Slot {
    role: Role,
    weight: usize,
    /// Where the node began, so that a player can follow it.
    id: usize,
}

/// One thing that an update does.
#[derive(Clone, Copy)]
pub enum Change {
    /// The two nodes trade places, with their subtrees.
    Swap([Position; 2]),
    /// The node's weight goes up by one.
    Raise(Position),
}

/// A trace is too short for the codec ever to halve its weights.
impl Observer for Vec<Change> {
    fn swapped(&mut self, from: Position, to: Position) {
        self.push(Change::Swap([from, to]));
    }

    fn raised(&mut self, at: Position) {
        self.push(Change::Raise(at));
    }
}

#[derive(Clone)]
pub struct NumberedTree<'a> {
    symbols: &'a [Symbol],
    /// By falling number.
    slots: Vec<Slot>,
    root_number: usize,
}

impl<'a> NumberedTree<'a> {
    pub fn copy_of(tree: &adaptive::Tree, symbols: &'a [Symbol]) -> Self {
        let slot = |(id, (node, weight)): (usize, (_, u16))| {
            let role = match node {
                adaptive::Node::Leaf(index) => Role::Leaf(index.into()),
                adaptive::Node::Parent(first) => Role::Parent([first, first + 1].map(usize::from)),
            };
            Slot { role, weight: weight.into(), id }
        };
        let slots: Vec<_> = tree.nodes().enumerate().map(slot).collect();
        Self { symbols, root_number: slots.len(), slots }
    }

    /// Just the NYT node, numbered so that it ends as 1 when all of `symbols` have come.
    pub fn empty(symbols: &'a [Symbol]) -> Self {
        let slots = vec![Slot { role: Role::Nyt, weight: 0, id: 0 }];
        Self { symbols, slots, root_number: 2 * symbols.len() + 1 }
    }

    pub fn number(&self, at: Position) -> usize {
        self.root_number - at
    }

    pub fn weight(&self, at: Position) -> usize {
        self.slots[at].weight
    }

    pub fn symbol(&self, at: Position) -> Option<&'a Symbol> {
        let Role::Leaf(index) = self.slots[at].role else { return None };
        self.symbols.get(index)
    }

    pub fn leaf(&self, index: usize) -> Option<Position> {
        self.slots.iter().position(|slot| slot.role == Role::Leaf(index))
    }

    /// In a tree that began [empty](Self::empty).
    pub fn nyt(&self) -> Position {
        self.slots.len() - 1
    }

    /// The node's parent, and the bit that leads from there to it.
    fn parent(&self, at: Position) -> Option<(Position, bool)> {
        self.slots.iter().enumerate().find_map(|(parent, slot)| match slot.role {
            Role::Parent(children) if children.contains(&at) => Some((parent, children[1] == at)),
            _ => None,
        })
    }

    pub fn path_to(&self, at: Position) -> Codeword {
        let from_parent = |(parent, bit)| self.path_to(parent).followed_by([bit]);
        self.parent(at).map(from_parent).unwrap_or_default()
    }

    /// Makes the NYT node the parent of a new one, on the left, and of a leaf for this symbol.
    pub fn add_leaf(&mut self, index: usize) -> Position {
        let (old, leaf, nyt) = (self.nyt(), self.nyt() + 1, self.nyt() + 2);
        self.slots[old].role = Role::Parent([nyt, leaf]);
        self.slots.push(Slot { role: Role::Leaf(index), weight: 0, id: leaf });
        self.slots.push(Slot { role: Role::Nyt, weight: 0, id: nyt });
        leaf
    }

    /// What the algorithm of Faller, Gallager and Knuth does to count the leaf at `at` once more.
    pub fn changes_for(&self, mut at: Position) -> Vec<Change> {
        let (mut tree, mut changes) = (self.clone(), Vec::new());
        loop {
            let leader = tree.slots.iter().position(|slot| slot.weight == tree.weight(at));
            let parent = tree.parent(at).map(|(parent, _)| parent);
            // The sibling of NYT weighs as much as their parent, which comes right after it.
            let to = leader.filter(|&leader| Some(leader) != parent).unwrap_or(at);
            let swap = (to != at).then_some(Change::Swap([at, to]));
            for change in swap.into_iter().chain([Change::Raise(to)]) {
                tree.apply(change);
                changes.push(change);
            }
            let Some((parent, _)) = tree.parent(to) else { break };
            at = parent;
        }
        debug_assert!(tree.slots.is_sorted_by(|a, b| a.weight >= b.weight));
        changes
    }

    pub fn apply(&mut self, change: Change) {
        match change {
            Change::Swap([first, second]) => self.slots.swap(first, second),
            Change::Raise(at) => self.slots[at].weight += 1,
        }
    }

    /// The subtree at `at`, with each node passed through `finish`.
    pub fn drawn(&self, at: Position, finish: &impl Fn(Position, Node) -> Node) -> Node {
        let Slot { role, weight, id } = self.slots[at];
        let number = format!("#{}", self.number(at));
        let node = finish(at, Node { id, weight: weight.to_string(), ..Node::default() });
        let label = match role {
            Role::Parent([zero, one]) => {
                let (zero, one) = (self.drawn(zero, finish), self.drawn(one, finish));
                return Node { label: number, ..node }.over(zero, one);
            }
            Role::Nyt => "NYT".to_owned(),
            // The codec's tree needs two leaves, even for one symbol.
            Role::Leaf(_) => self.symbol(at).map_or("unused".to_owned(), ToString::to_string),
        };
        Node { label, code: number, ..node }
    }
}
