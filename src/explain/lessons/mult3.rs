//! The multiples-of-three code: its candidates, and how it compares.

use super::huffman::Merges;
use super::{Lesson, Request, Weights, prefix};
use crate::codec::mult3::{BitOrder, Candidate, candidates, keepers};
use crate::explain::code::{Code, Codeword};
use crate::explain::error::ExplainError;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Mark, Section, Step, Strip, Table, Tile, facts, row};
use crate::explain::symbol::{Alphabet, Symbol};
use crate::explain::words::left_out;

pub(super) fn teach(input: Weights<'_>, request: Request<'_>) -> Result<Lesson, ExplainError> {
    let alphabet = input.alphabet;
    let code_in = |order| Code {
        alphabet,
        words: keepers(order).take(alphabet.len()).map(spelled).collect(),
    };
    let code = code_in(BitOrder::Reversed);
    let mut lesson = prefix::lesson(&code, sieve(alphabet, request.limit()), input, request)?;

    let (huffman, unreversed) = (Merges::run(alphabet).code(), code_in(BitOrder::Unreversed));
    let len = input.input_len();
    lesson.facts.extend(facts! {
        "huffman": huffman.totals(len),
        "unreversed": unreversed.totals(len),
    });
    let rivals = [("Huffman", &huffman), ("mult3", &code), ("unreversed", &unreversed)];
    lesson.sections.push(comparison(rivals, len));
    Ok(lesson)
}

fn spelled(candidate: Candidate) -> Codeword {
    candidate.bits().collect()
}

/// Every candidate until the first `limit` symbols have their codewords.
fn sieve(alphabet: &Alphabet, limit: usize) -> Section {
    let rule = "Write 3, 6, 9, ... in binary and reverse the bits. Keep each that does not start \
                with an earlier keeper. The heaviest symbol gets the first, and so on, so only \
                the symbols' order has to be stored.";
    let traced = alphabet.len().min(limit);
    let mut waiting = alphabet.symbols[..traced].iter().peekable();
    let columns = [Right("number"), Right("binary"), Left("reversed"), Left("verdict")];
    let mut table = Table::new(&columns, []);
    let mut steps = Vec::new();
    for candidate in candidates(BitOrder::Reversed) {
        let Some(symbol) = waiting.peek() else { break };
        let (number, word, blocker) =
            (candidate.number, spelled(candidate), candidate.blocker().map(spelled));
        let (verdict, mark) = match &blocker {
            Some(prefix) => (format!("rejected: it starts with {prefix}"), Mark::Faint),
            None => (format!("kept, for {symbol}"), Mark::Plain),
        };
        waiting.next_if(|_| blocker.is_none());
        table.rows.push(row![number, format!("{number:b}"), word, verdict].marked(mark));
        let caption = format!("{number} is {number:b} in binary. Reversed, {word} is {verdict}.");
        let facts =
            facts! { "number": number, "code": word, "kept": blocker.is_none(), "prefix": blocker };
        steps.push(
            Step::new(caption, vec![Block::Table(table.up_to(steps.len()))]).with_facts(facts),
        );
    }
    let tile =
        |(symbol, &weight): (&Symbol, _)| Tile::new([symbol.to_string(), alphabet.show(weight)]);
    let heaviest = alphabet.symbols.iter().zip(&alphabet.weights).take(traced).map(tile);
    steps.insert(0, Step::new(rule, vec![Strip::block("by weight", heaviest)]));
    let mut blocks = vec![Block::text(rule), Block::Table(table)];
    blocks.extend(left_out(traced, alphabet.len() as u64, "symbol"));
    Section::new("Candidates", blocks).with_steps(steps)
}

fn comparison(rivals: [(&str, &Code<'_>); 3], input_len: Option<u64>) -> Section {
    let longest = rivals.iter().map(|(_, code)| code.average()).fold(0.0, f64::max);
    let rows = rivals.map(|(name, code)| {
        let total = code.alphabet.show_grouped(code.total_bits());
        let first = Vec::from_iter(code.words.iter().take(5).map(Codeword::to_string)).join(" ");
        let ratio = format!("{:.6}", code.ratio(input_len));
        row![name, first, total, format!("{:.3}", code.average()), ratio]
            .with_bar(0.0, code.average() / longest)
    });
    let columns = [
        Left("code"),
        Left("first codewords"),
        Right("total bits"),
        Right("average"),
        Right("ratio"),
    ];
    let text = "Huffman fits its code to the weights, so no prefix code beats it. Without the \
                reversal every candidate starts with 1, so fewer short ones are kept.";
    Section::new("Comparison", vec![Block::Table(Table::new(&columns, rows)), Block::text(text)])
        .with_slide("Three codes for the same weights")
}
