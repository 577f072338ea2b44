//! Huffman's algorithm, merge by merge.

use std::collections::VecDeque;

use super::{Lesson, Request, Weights, prefix};
use crate::codec::huffman::merge_lightest;
use crate::explain::code::{Code, Codeword};
use crate::explain::error::ExplainError;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Facts, Mark, Section, Step, Strip, Table, Tile, facts, row};
use crate::explain::symbol::{Alphabet, Weight};
use crate::explain::tree::{Forest, Node};

/// How much of a long queue a line of the table shows.
const QUEUE_FRONT: usize = 4;
/// How much of it a step's facts hold.
const QUEUE_FACTS: usize = 32;
/// Beyond this many symbols the steps show the queue without its trees.
const MAX_DRAWN: usize = 256;

pub(super) fn teach(input: Weights<'_>, request: Request<'_>) -> Result<Lesson, ExplainError> {
    let merges = Merges::run(input.alphabet);
    prefix::lesson(&merges.code(), merges.section(), input, request)
}

/// The record of one run. Nodes are numbered as the symbols are, and then by merge.
pub struct Merges<'a> {
    alphabet: &'a Alphabet,
    weights: Vec<Weight>,
    pairs: Vec<[usize; 2]>,
}

impl<'a> Merges<'a> {
    pub fn run(alphabet: &'a Alphabet) -> Self {
        let mut rising = Vec::from_iter(0..alphabet.len());
        rising.sort_by_key(|&index| alphabet.weights[index]);
        let leaves: Vec<_> = rising.iter().map(|&index| alphabet.weights[index]).collect();
        let mut merges = Self { alphabet, weights: alphabet.weights.clone(), pairs: Vec::new() };
        merge_lightest(&leaves, |first, second, weight| {
            merges.pairs.push([first, second].map(|node| *rising.get(node).unwrap_or(&node)));
            merges.weights.push(weight);
        });
        merges
    }

    pub fn code(&self) -> Code<'a> {
        // A lone symbol still needs a bit, or nothing could be counted.
        let root = Codeword::from_iter(self.pairs.is_empty().then_some(false));
        let mut words = vec![root; self.weights.len()];
        for (merge, &[zero, one]) in self.pairs.iter().enumerate().rev() {
            let path = words[self.alphabet.len() + merge].clone();
            (words[zero], words[one]) = (path.followed_by([false]), path.followed_by([true]));
        }
        words.truncate(self.alphabet.len());
        Code { alphabet: self.alphabet, words }
    }

    fn section(&self) -> Section {
        if self.pairs.is_empty() {
            let text = "A single symbol leaves nothing to merge. It gets a one-bit code.";
            return Section::new("Merges", vec![Block::text(text)]).with_slide("One symbol");
        }
        let rule = "Queue the symbols by weight. Join the two lightest under a new node (#1, #2, ...), \
                    put that back in the queue, and repeat until one tree is left.";
        // The queue is always in the order in which its nodes will be taken.
        let mut turn = vec![usize::MAX; self.weights.len()];
        self.pairs.as_flattened().iter().enumerate().for_each(|(at, &node)| turn[node] = at);
        let mut queue = VecDeque::from_iter(0..self.alphabet.len());
        queue.make_contiguous().sort_by_key(|&node| turn[node]);

        let mut rows = vec![row!["start", "", "", self.queue_line(&queue)]];
        let mut steps = vec![Step::new(rule, self.scene(&queue, &[]))];
        for (merge, pair) in self.pairs.iter().enumerate() {
            let node = self.alphabet.len() + merge;
            let ([first, second], joined) = (pair.map(|it| self.entry(it)), self.entry(node));
            let caption =
                format!("The two lightest are {first} and {second}, at the queue's front.");
            steps.push(Step::new(caption, self.scene(&queue, pair)));
            queue.drain(..2);
            queue.insert(queue.partition_point(|&it| turn[it] < turn[node]), node);
            rows.push(row![
                merge + 1,
                format!("{first} + {second}"),
                joined,
                self.queue_line(&queue)
            ]);
            let caption = match queue.len() {
                1 => format!("Join {first} and {second} into {joined}, the root."),
                _ => format!(
                    "Join {first} and {second} into {joined}, and queue that by its weight."
                ),
            };
            let step = Step::new(caption, self.scene(&queue, &[node]));
            steps.push(step.with_facts(self.facts(*pair, node, &queue)));
        }
        let columns = [Right("merge"), Left("joins"), Left("into"), Left("queue, lightest first")];
        let blocks = vec![Block::text(rule), Block::Table(Table::new(&columns, rows))];
        Section::new("Merges", blocks).with_steps(steps)
    }

    fn name(&self, node: usize) -> String {
        let merge = || format!("#{}", node + 1 - self.alphabet.len());
        self.alphabet.symbols.get(node).map_or_else(merge, ToString::to_string)
    }

    fn entry(&self, node: usize) -> String {
        format!("{}:{}", self.name(node), self.alphabet.show(self.weights[node]))
    }

    fn queue_line(&self, queue: &VecDeque<usize>) -> String {
        let shown =
            if self.alphabet.len() <= Forest::STEP_LEAVES { queue.len() } else { QUEUE_FRONT };
        let mut entries: Vec<_> = queue.iter().take(shown).map(|&node| self.entry(node)).collect();
        entries.extend((queue.len() > shown).then(|| format!("… {} more", queue.len() - shown)));
        entries.join(" ")
    }

    fn facts(&self, pair: [usize; 2], node: usize, queue: &VecDeque<usize>) -> Facts {
        let entry = |&node: &usize| {
            facts! { "node": self.name(node), "weight": self.alphabet.to_json(self.weights[node]) }
        };
        facts! {
            "joins": pair.each_ref().map(entry),
            "into": entry(&node),
            "queue": queue.iter().take(QUEUE_FACTS).map(entry).collect::<Vec<_>>(),
            "queue_length": queue.len(),
        }
    }

    /// The queue, and its trees in the same order, with those of `focus` marked.
    fn scene(&self, queue: &VecDeque<usize>, focus: &[usize]) -> Vec<Block> {
        let mark = |node| if focus.contains(&node) { Mark::Focus } else { Mark::Plain };
        let tile = |&node: &usize| {
            Tile::new([self.name(node), self.alphabet.show(self.weights[node])]).marked(mark(node))
        };
        let gap = |len: usize| {
            (len > 0).then(|| Tile::new([len.to_string(), "more".to_owned()]).marked(Mark::Faint))
        };
        let mut tiles: Vec<_> = queue.iter().take(Forest::STEP_LEAVES).map(tile).collect();
        let mut done = tiles.len();
        if let Some(at) = (done..queue.len()).find(|&at| focus.contains(&queue[at])) {
            tiles.extend(gap(at - done).into_iter().chain([tile(&queue[at])]));
            done = at + 1;
        }
        tiles.extend(gap(queue.len() - done));
        let mut blocks = vec![Strip::block("queue", tiles)];
        if self.alphabet.len() <= MAX_DRAWN {
            let root = |&id: &usize| {
                let mut root = self.named(self.tree(id), mark(id));
                if focus == [id] {
                    let parts = std::mem::take(&mut root.children).into_iter();
                    root.children = parts.map(|part| self.named(part, Mark::Related)).collect();
                }
                root
            };
            let forest = Forest { roots: queue.iter().map(root).collect(), hidden_roots: 0 };
            blocks.push(Block::Tree(forest.folded(Forest::STEP_LEAVES)));
        }
        blocks
    }

    fn named(&self, node: Node, mark: Mark) -> Node {
        Node { label: self.name(node.id), mark, ..node }
    }

    fn tree(&self, id: usize) -> Node {
        let node = Node { id, weight: self.alphabet.show(self.weights[id]), ..Node::default() };
        match id.checked_sub(self.alphabet.len()).map(|merge| self.pairs[merge]) {
            Some([zero, one]) => node.over(self.tree(zero), self.tree(one)),
            None => self.named(node, Mark::Plain),
        }
    }
}
