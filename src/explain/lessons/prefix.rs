//! What the lessons on fixed prefix codes share: everything but the making of the codewords.

use super::walk::Walker;
use super::{Lesson, Request, Weights};
use crate::explain::code::Code;
use crate::explain::error::ExplainError;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Facts, Picture, Section, Step, Table, facts, row};
use crate::explain::symbol::Alphabet;
use crate::explain::tree::Forest;
use crate::explain::words::{counted, grouped, percent};

/// The whole lesson, around the section that shows where the codewords come from.
pub(super) fn lesson(
    code: &Code<'_>,
    making: Section,
    input: Weights<'_>,
    request: Request<'_>,
) -> Result<Lesson, ExplainError> {
    let tree = code.tree();
    let mut facts = code_facts(code, input.input_len());
    let reading = "A codeword is the path from the root to its symbol, so none starts another. \
        Each leaf shows its symbol, weight and codeword.";
    let whole = Forest::from(tree.clone());
    let slide = Block::Tree(whole.folded(Forest::STEP_LEAVES));
    let mut sections = vec![
        frequencies(code.alphabet),
        making,
        Section::new("Tree", vec![Block::text(reading), Block::Tree(whole.clone())])
            .with_steps(vec![Step::new(reading, vec![slide])]),
        Section::new("Code table", vec![Block::Table(code_table(code))]),
    ];
    let walker = Walker { code, tree: &tree, limit: request.limit() };
    sections.extend(input.sample.map(|sample| walker.encoded_input(sample)));
    if let Some(text) = request.encode {
        sections.push(walker.encode(text, &mut facts)?);
    }
    if let Some(bits) = request.decode {
        sections.push(walker.decode(bits, &mut facts)?);
    }
    let (headline, result) = (headline(code, input.input_len()), result(code, input.input_len()));
    Ok(Lesson { headline, picture: Picture::Tree(whole), sections, result, facts })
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

fn code_table(code: &Code<'_>) -> Table {
    let Code { alphabet, words } = code;
    let rows = words.iter().enumerate().map(|(at, word)| {
        let (weight, bits) = (alphabet.weights[at], code.bits_of(at));
        row![alphabet.symbols[at], alphabet.show(weight), word, word.len(), alphabet.show(bits)]
    });
    let columns = [Left("symbol"), Right("weight"), Left("code"), Right("length"), Right("bits")];
    Table::new(&columns, rows)
}

fn code_facts(code: &Code<'_>, input_len: Option<u64>) -> Facts {
    let Code { alphabet, words } = code;
    let symbols = words.iter().enumerate().map(|(at, word)| {
        let mut facts = alphabet.symbols[at].facts();
        facts.extend(facts! { "count": alphabet.to_json(alphabet.weights[at]), "code": word });
        facts
    });
    let mut facts = facts! { "symbols": symbols.collect::<Vec<_>>() };
    facts.extend(code.totals(input_len));
    facts.extend(facts! { "entropy_bits": alphabet.entropy() });
    facts
}

fn headline(code: &Code<'_>, input_len: Option<u64>) -> String {
    let total = code.alphabet.show_grouped(code.total_bits());
    let size = match input_len {
        Some(len) => format!("{} bits become {total}", grouped(8 * u128::from(len))),
        None => format!("{total} {}", if total == "1" { "bit" } else { "bits" }),
    };
    format!("{size}, {:.3} a symbol, ratio {:.2}", code.average(), code.ratio(input_len))
}

fn result(code: &Code<'_>, input_len: Option<u64>) -> Vec<Block> {
    let Code { alphabet, .. } = code;
    let [average, entropy] = [code.average(), alphabet.entropy()].map(|it| format!("{it:.3}"));
    let ratio = |input_len| format!("{:.2}", code.ratio(input_len));
    let mut rows = vec![
        row!["total bits", alphabet.show_grouped(code.total_bits()), "the sum of weight × length"],
        row!["average length", average, "bits a symbol"],
        row!["entropy", entropy, "bits a symbol: no fixed code averages less"],
    ];
    let base = match input_len {
        Some(len) => {
            rows.insert(0, row!["input bits", grouped(8 * u128::from(len)), counted(len, "byte")]);
            rows.push(row!["ratio", ratio(input_len), "input bits / total bits"]);
            if u128::from(len) != alphabet.total() {
                let meaning = "8 / average length, as if each symbol were one byte";
                rows.push(row!["8-bit ratio", ratio(None), meaning]);
            }
            "the input's real size"
        }
        None => {
            rows.push(row!["ratio", ratio(None), "8 / average length"]);
            "8 bits a symbol"
        }
    };
    vec![
        Block::Table(Table::new(&[Left(""), Right(""), Left("")], rows)),
        Block::Text(format!(
            "The ratio compares with {base}. It leaves out the code table and the container, \
             which a real file also holds."
        )),
    ]
}
