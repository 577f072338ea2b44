//! Text records: the templates and the columns that were found, and what each column costs.

use super::Lesson;
use super::columns::{Described, costs};
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Picture, Section, Table, facts, row};
use crate::explain::sample::Sample;
use crate::explain::symbol::visible;
use crate::explain::words::{counted, grouped, left_out};
use crate::select::fields_report;
use crate::transform::fields::{Kind, Report, TemplateReport};

pub(super) const EXAMPLE: &[u8] = b"time,room,floor,celsius\n\
    08:00:00,kitchen,0,19.5\n08:10:00,attic,2,14.0\n08:20:00,kitchen,0,19.7\n08:30:00,attic,2,14.6\n\
    08:40:00,kitchen,0,20.1\n08:50:00,attic,2,15.1\n09:00:00,kitchen,0,20.4\n09:10:00,attic,2,15.9\n\
    09:20:00,kitchen,0,20.4\n09:30:00,attic,2,16.8\n09:40:00,kitchen,0,20.3\n09:50:00,attic,2,17.5\n";
const TEMPLATES_SHOWN: usize = 5;

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let report = fields_report(sample.first_block());
    let columns = describe(&report);
    let (costs, table, verdict) = costs(&columns, limit);
    let sizes =
        format!("{} to {}", counted(report.len, "byte"), grouped(report.payload_len as u64));
    let mut result = vec![Block::Text(format!(
        "Templates and columns take {sizes}. All text is coded together, so each column's share of that is an estimate."
    ))];
    result.extend(sample.beyond(report.len));
    Lesson {
        headline: format!("Columns take {sizes}; {verdict}"),
        picture: Picture::Table(table),
        sections: vec![templates(&report, limit), costs],
        result,
        facts: facts! {
            "block_bytes": report.len,
            "payload_bytes": report.payload_len,
            "kind": match report.kind { Kind::Table { .. } => "table", Kind::Json => "json", Kind::Log => "log" },
            "templates": report.templates.len(),
            "columns": columns.len() - 1,
        },
    }
}

/// At most `len` characters of `bytes`, safe to print.
fn shortened(bytes: &[u8], len: usize) -> String {
    let text = visible(&bytes[..bytes.len().min(4 * len + 4)]);
    if text.chars().count() <= len {
        text
    } else {
        text.chars().take(len - 1).chain(['…']).collect()
    }
}

fn describe(report: &Report) -> Vec<Described> {
    let described = report.columns.iter().enumerate().map(|(number, it)| Described {
        name: match (number, &it.name[..]) {
            (0, _) => "(templates)".to_owned(),
            (_, []) => format!("{number}: {}", shortened(&it.example, 12)),
            (_, name) => shortened(name, 16),
        },
        kind: it.style.map_or("text".to_owned(), |style| style.to_string()),
        values: it.values,
        distinct: it.distinct,
        original_bytes: it.original_bytes,
        coded_bytes: it.coded_bytes,
        plan: it.plan,
        base: it.base,
    });
    described.collect()
}

fn templates(report: &Report, limit: usize) -> Section {
    let rule = match report.kind {
        Kind::Table { separator } => format!(
            "This is a table with {} between its fields. Each field is a value, and its place is its column.",
            visible(&[separator])
        ),
        Kind::Json => "This is JSON. Each string or number that is not a key is a value, and its key is its column.".to_owned(),
        Kind::Log => "This is read as a log. Each word with a digit is a value, and its pattern or the words before it give its column.".to_owned(),
    };
    let rule = rule
        + " What is left of a record is its template, which is stored once; □ marks a value's spot.";
    let line = |it: &TemplateReport| {
        let glue: Vec<_> = it.glue.iter().take(64).map(|glue| shortened(glue, 64)).collect();
        let text = glue.join("□");
        let rest = if text.chars().count() > 60 { "…" } else { "" };
        row![grouped(it.records as u64), text.chars().take(60).collect::<String>() + rest]
    };
    let shown = report.templates.len().min(limit.max(1)).min(TEMPLATES_SHOWN);
    let table = Table::new(
        &[Right("records"), Left("template")],
        report.templates[..shown].iter().map(line),
    );
    let mut blocks = vec![Block::Text(rule), Block::Table(table)];
    if shown < TEMPLATES_SHOWN {
        blocks.extend(left_out(shown, report.templates.len() as u64, "template"));
    } else if shown < report.templates.len() {
        blocks.push(Block::Text(format!(
            "These are the most common of {}.",
            counted(report.templates.len(), "template")
        )));
    }
    Section::new("Templates", blocks)
        .with_slide("Values are taken out of each record, and what is left repeats.")
}
