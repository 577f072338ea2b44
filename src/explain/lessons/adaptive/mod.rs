//! Adaptive Huffman coding, symbol by symbol.

mod numbered;
mod sender;

use self::sender::Sender;
use super::Lesson;
use crate::explain::error::ExplainError;
use crate::explain::lesson::{MAX_PLAYED, Start};
use crate::explain::model::{Block, Picture, Section, Step, Strip, facts};
use crate::explain::sample::Sample;
use crate::explain::tree::Forest;
use crate::explain::words::{counted, grouped, left_out};

const MAX_SYMBOLS: usize = 256;

const RULE: &str = "Both sides start from the same tree. For each symbol the sender sends its \
    path, and only then do both update the tree, from that leaf up to the root: each node first \
    swaps with the highest-numbered node of its weight, and is then raised by one. That keeps the \
    tree a Huffman tree.";
const LEGEND: &str = "Legend: an inner node shows #number:weight, and a leaf its symbol, weight \
    and #number. Numbers stay in place when nodes swap, so weights never fall as numbers rise. \
    The path that is sent is drawn bold, and the nodes that a step is about are marked.";

pub(super) fn teach(sample: &Sample, start: Start) -> Result<Lesson, ExplainError> {
    let mut symbols = sample.alphabet.symbols.clone();
    if symbols.len() > MAX_SYMBOLS {
        return Err(ExplainError::TooManySymbols { found: symbols.len(), limit: MAX_SYMBOLS });
    }
    // The order of the leaves must not give away the counts.
    symbols.sort_by(|a, b| a.as_bytes().cmp(b.as_bytes()));
    let mut sender = Sender::new(&symbols, start);
    let (name, opening, beginning) = describe(start);
    let first_tree = Forest::from(sender.picture(&[])).folded(Forest::STEP_LEAVES);
    let mut steps = vec![Step::new(opening, vec![Block::text(LEGEND), Block::Tree(first_tree)])];
    for (at, &index) in sample.traced.iter().enumerate() {
        steps.extend(sender.send(&sample.alphabet.symbols[index], at < MAX_PLAYED));
    }
    let trace = Section::new("Steps", [RULE, beginning, LEGEND].map(Block::text).into());

    let (count, bits) = (sample.traced.len(), sender.bits);
    let whole = count as u64 == sample.symbol_count();
    let which = if whole || count == 1 { "" } else { "the first " };
    let headline = format!("{} for {which}{}", counted(bits, "bit"), counted(count, sample.noun()));
    let average = bits as f64 / count.max(1) as f64;
    let before = format!(", from {} bits of input", grouped(8 * u128::from(sample.len())));
    let result = format!(
        "{headline}{}: {average:.3} a symbol. The input's entropy is {:.3}. No table is sent, but \
         the first symbols are coded before the tree has learned anything.",
        if whole { &before } else { "" },
        sample.alphabet.entropy()
    );
    let last_tree = Forest::from(sender.picture(&[]));
    let mut sent = vec![Strip::block("", sender.sent)];
    sent.extend(left_out(count, sample.symbol_count(), sample.noun()));
    Ok(Lesson {
        headline,
        sections: vec![
            Section { prints_steps: true, ..trace.with_steps(steps) },
            Section::new("Last tree", vec![Block::Tree(last_tree.clone())]),
            Section::new("Encoded bits", sent),
        ],
        picture: Picture::Tree(last_tree),
        result: vec![Block::Text(result)],
        facts: facts! {
            "start": name,
            "traced_symbols": count,
            "total_bits": bits,
            "average_bits": average,
            "entropy_bits": sample.alphabet.entropy(),
        },
    })
}

/// Its name, the first step's caption, and how it differs from the codec's.
fn describe(start: Start) -> (&'static str, &'static str, &'static str) {
    match start {
        Start::Alphabet => (
            "alphabet",
            "Every symbol starts at weight 1.",
            "To keep the tree readable, this trace starts from the input's own alphabet, each \
             symbol at weight 1. The real codec starts from all 256 bytes, and most courses from \
             an empty tree, which --start empty shows.",
        ),
        Start::Empty => (
            "empty",
            "The tree starts as one node, NYT: it stands for every symbol not yet transmitted.",
            "This trace starts from an empty tree. A new symbol is sent as the path to NYT, the \
             \"not yet transmitted\" node, and then in full: 8 bits for a byte, and its UTF-8 for \
             a character. No node swaps with its own parent. The real codec starts from all 256 \
             bytes instead, each at weight 1.",
        ),
    }
}
