//! Code trees as they are drawn: folded to a readable size, and laid out.

use std::collections::{HashSet, VecDeque};

use super::mark::Mark;

/// One tree, or several side by side.
#[derive(Clone)]
pub struct Forest {
    pub roots: Vec<Node>,
    /// How many more trees there are.
    pub hidden_roots: usize,
}

#[derive(Clone, Default)]
pub struct Node {
    /// The same from step to step, so that a player can move the node. Unique in its forest.
    pub id: usize,
    /// The bit that leads here from the parent.
    pub bit: Option<bool>,
    /// Whether that bit is part of the path that the step is about.
    pub is_lit: bool,
    /// A leaf's symbol, or an inner node's name if it needs one.
    pub label: String,
    pub weight: String,
    /// A leaf's codeword, if it is to be shown.
    pub code: String,
    pub mark: Mark,
    pub children: Vec<Node>,
    /// How many leaves this stands for in place of its children.
    pub folded: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Inner,
    Leaf,
    Folded,
}

impl Node {
    /// Makes `zero` and `one` its children.
    pub fn over(self, zero: Self, one: Self) -> Self {
        let children = vec![Self { bit: Some(false), ..zero }, Self { bit: Some(true), ..one }];
        Self { children, ..self }
    }

    pub fn child(&self, bit: bool) -> Option<&Self> {
        self.children.iter().find(|child| child.bit == Some(bit))
    }

    /// Lights the path that `bits` spell from here, and puts its end in focus.
    pub fn along(mut self, bits: impl IntoIterator<Item = bool>) -> Self {
        let mut node = &mut self;
        for bit in bits {
            node.mark = Mark::Related;
            node = node.children.iter_mut().find(|it| it.bit == Some(bit)).expect("a path");
            node.is_lit = true;
        }
        node.mark = Mark::Focus;
        self
    }

    pub fn shape(&self) -> Shape {
        match (self.children.is_empty(), self.folded) {
            (false, _) => Shape::Inner,
            (true, 0) => Shape::Leaf,
            (true, _) => Shape::Folded,
        }
    }

    /// What is written on it. An inner node has exactly one line.
    pub fn lines(&self) -> Vec<String> {
        let named = match self.label.as_str() {
            "" => self.weight.clone(),
            name => format!("{name}:{}", self.weight),
        };
        match self.shape() {
            Shape::Inner => vec![named],
            Shape::Folded => vec![named, format!("…{}", self.folded)],
            Shape::Leaf => [&self.label, &self.weight, &self.code]
                .into_iter()
                .filter(|line| !line.is_empty())
                .cloned()
                .collect(),
        }
    }

    fn leaves(&self) -> usize {
        self.children.iter().map(Self::leaves).sum::<usize>().max(self.folded).max(1)
    }

    /// Adds the nodes that must stay open for every marked node to be seen.
    fn find_marks(&self, open: &mut HashSet<usize>) -> bool {
        let below = self.children.iter().filter(|child| child.find_marks(open)).count() > 0;
        open.extend(below.then_some(self.id));
        below || self.mark != Mark::Plain
    }

    fn keeping(&self, open: &HashSet<usize>) -> Self {
        let (children, folded) = match self.shape() {
            Shape::Inner if !open.contains(&self.id) => (Vec::new(), self.leaves()),
            _ => (self.children.iter().map(|child| child.keeping(open)).collect(), self.folded),
        };
        let (label, weight, code) = (self.label.clone(), self.weight.clone(), self.code.clone());
        Self { children, folded, label, weight, code, ..*self }
    }
}

impl From<Node> for Forest {
    fn from(root: Node) -> Self {
        Self { roots: vec![root], hidden_roots: 0 }
    }
}

impl Forest {
    /// The most leaves that one step draws: the English alphabet fits whole, with the space.
    pub const STEP_LEAVES: usize = 27;

    /// A copy with about `budget` leaves at most. Marked nodes stay in sight, then those nearest to
    /// a root; other subtrees fold into one node each.
    pub fn folded(&self, budget: usize) -> Self {
        let fits = self.roots.iter().map(Node::leaves).sum::<usize>() <= budget;
        let (mut roots, mut open) = (Vec::new(), HashSet::new());
        for root in &self.roots {
            if root.find_marks(&mut open) || fits || roots.len() < budget / 2 {
                roots.push(root);
            }
        }
        let mut spare = budget.saturating_sub(roots.len() + open.len());
        let mut waiting = VecDeque::from(roots.clone());
        while let Some(node) = waiting.pop_front() {
            let cost = node.children.len().saturating_sub(1);
            if !open.contains(&node.id) && cost <= spare {
                spare -= cost;
                open.insert(node.id);
            }
            if open.contains(&node.id) {
                waiting.extend(&node.children);
            }
        }
        Self {
            roots: roots.iter().map(|root| root.keeping(&open)).collect(),
            hidden_roots: self.hidden_roots + self.roots.len() - roots.len(),
        }
    }

    /// Says what is not drawn, if anything.
    pub fn footnote(&self) -> Option<String> {
        let folds = self.layout(|_| 0).spots.iter().any(|it| it.node.shape() == Shape::Folded);
        let notes = [
            folds.then(|| "A node marked …N is a folded subtree of N symbols.".to_owned()),
            (self.hidden_roots > 0).then(|| format!("Trees not drawn: {}.", self.hidden_roots)),
        ];
        notes.into_iter().flatten().reduce(|first, second| format!("{first} {second}"))
    }

    /// Puts the leaves side by side, each in the room that it asks for, and centres their parents.
    pub fn layout(&self, room: impl Fn(&Node) -> usize) -> Placement<'_> {
        let mut layout = Placement { spots: Vec::new(), breadth: 0, depth: 0 };
        for root in &self.roots {
            layout.place(root, None, &room);
        }
        layout
    }
}

pub struct Placement<'a> {
    /// Parents come before their children, and each level runs from left to right.
    pub spots: Vec<Spot<'a>>,
    pub breadth: usize,
    pub depth: usize,
}

pub struct Spot<'a> {
    pub node: &'a Node,
    /// An index into the spots.
    pub parent: Option<usize>,
    pub centre: usize,
    pub depth: usize,
}

impl<'a> Placement<'a> {
    fn place(
        &mut self,
        node: &'a Node,
        parent: Option<usize>,
        room: &impl Fn(&Node) -> usize,
    ) -> usize {
        let depth = parent.map_or(0, |parent| self.spots[parent].depth + 1);
        let (index, start) = (self.spots.len(), self.breadth);
        self.spots.push(Spot { node, parent, centre: 0, depth });
        self.depth = self.depth.max(depth);
        let below: Vec<_> =
            node.children.iter().map(|child| self.place(child, Some(index), room)).collect();
        let middle = below.iter().sum::<usize>() / below.len().max(1);
        // A parent that is wider than its children pushes them along.
        let centre = middle.max(start + room(node) / 2);
        self.spots[index + 1..].iter_mut().for_each(|spot| spot.centre += centre - middle);
        self.spots[index].centre = centre;
        let pushed = if below.is_empty() { start } else { self.breadth + centre - middle };
        self.breadth = pushed.max(centre + room(node).div_ceil(2));
        centre
    }
}
