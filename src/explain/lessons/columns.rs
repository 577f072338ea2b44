//! What the lessons on `fields` and `numbers` both say about a column.

use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Facts, Mark, Section, Step, Table, facts, row};
use crate::explain::words::{counted, grouped, left_out, percent};
use crate::transform::column::{Naming, Order, Plan, Predictor};

/// A column, in words that are safe to print.
pub struct Described {
    pub name: String,
    /// What its values are taken to be, such as `decimals` or `f32`.
    pub kind: String,
    pub values: usize,
    pub distinct: usize,
    pub original_bytes: usize,
    pub coded_bytes: usize,
    pub plan: Option<Plan>,
    /// The column that its numbers are differences from.
    pub base: Option<usize>,
}

impl Described {
    /// How it is coded, in a word or two and in a sentence. Parents are among `all`.
    fn coding(&self, all: &[Self]) -> (String, String) {
        let plain = |short: &str, long: &str| (short.to_owned(), long.to_owned());
        if let Some(base) = self.base.map(|it| &all[it].name) {
            return (
                format!("less {base}"),
                format!("Each is stored as its difference from {base} in the same record."),
            );
        }
        let Some(plan) = self.plan.filter(|plan| plan.order != Order::Values) else {
            return match self.distinct {
                1 => plain("constant", "The one value is stored once."),
                _ => plain(
                    "in order",
                    "A dictionary would not help, so they are stored one after another.",
                ),
            };
        };
        let (short, guess) = match plan.predictor {
            Predictor::None => {
                plain(if plan.order == Order::Sorted { "ranks" } else { "ids" }, "Each value is")
            }
            Predictor::Previous => plain("runs", "Most equal the one before; only a change is"),
            Predictor::Successor => plain(
                "a cycle",
                "Most follow the one before as they did last time; only a surprise is",
            ),
            Predictor::Parent(parent) => {
                let parent = &all[parent].name;
                (
                    format!("by {parent}"),
                    format!(
                        "Most are what they were when {parent} last had the same value; only a surprise is"
                    ),
                )
            }
        };
        let naming = match plan.naming {
            Naming::Index => "its place in the dictionary",
            Naming::Distance => "how long ago it last came",
            Naming::Rank => "its rank in the sorted dictionary",
        };
        (short, format!("The distinct ones go to a dictionary. {guess} stored, as {naming}."))
    }

    fn facts(&self, all: &[Self]) -> Facts {
        facts! {
            "column": self.name,
            "kind": self.kind,
            "coding": self.coding(all).0,
            "values": self.values,
            "distinct": self.distinct,
            "original_bytes": self.original_bytes,
            "coded_bytes": self.coded_bytes,
        }
    }
}

/// The `limit` dearest columns as a section and as a table, and a line on the dearest.
pub fn costs(columns: &[Described], limit: usize) -> (Section, Table, String) {
    let total = columns.iter().map(|it| it.coded_bytes).sum::<usize>().max(1) as f64;
    let mut dearest: Vec<_> = columns.iter().collect();
    dearest.sort_by_key(|it| std::cmp::Reverse(it.coded_bytes));
    let share = |column: &Described| column.coded_bytes as f64 / total;
    let verdict = format!("{} takes {} of that", dearest[0].name, percent(share(dearest[0])));
    dearest.truncate(limit.max(1));

    let rows = dearest.iter().map(|it| {
        let [distinct, bytes] = [it.distinct, it.coded_bytes].map(|it| grouped(it as u64));
        row![it.name, it.kind, distinct, it.coding(columns).0, bytes, percent(share(it))]
    });
    let headings = [
        Left("column"),
        Left("kind"),
        Right("distinct"),
        Left("coded as"),
        Right("bytes"),
        Right("share"),
    ];
    let table = Table::new(&headings, rows);
    let steps = dearest.iter().enumerate().map(|(at, it)| {
        let caption = format!(
            "{} has {}, {} of them different. {} That takes {} to {}, or {:.2} bits a value.",
            it.name,
            counted(it.values, "value"),
            grouped(it.distinct as u64),
            it.coding(columns).1,
            counted(it.original_bytes, "byte"),
            grouped(it.coded_bytes as u64),
            8.0 * it.coded_bytes as f64 / it.values as f64,
        );
        Step::new(caption, vec![Block::Table(table.up_to(at))]).with_facts(it.facts(columns))
    });
    let steps = steps.collect();
    let mut marked = table.clone();
    marked.rows[0].mark = Mark::Focus;
    let mut blocks = vec![
        Block::text(
            "Each column is coded in its own way. \"by\" names a column that predicts it, and \"less\" one \
             that is subtracted from it. The dearest come first.",
        ),
        Block::Table(marked),
    ];
    blocks.extend(left_out(dearest.len(), columns.len() as u64, "column"));
    (Section::new("Columns", blocks).with_steps(steps), table, verdict)
}
