//! Finds the symbols and weights in a saved table's rows and columns.

use super::cells::{SYMBOL_HEADINGS, WEIGHT_HEADINGS, symbol_in};
use super::entry::{Found, Listed};
use super::error::{Place, Problem, TableError};
use super::lines::{Sheet, SheetLine};
use super::number::{DecimalMark, Number};
use super::separator::Separator;

/// Lines end in `\n`.
pub fn find_entries(text: &str) -> Result<Found, TableError> {
    let sheet = Sheet::new(text);
    let Sheet { separator, records } = &sheet;
    let Some(last) = records.iter().rfind(|record| record.has_weight) else {
        let broken = records.iter().find(|record| !sheet.is_title(record, record));
        return Err(match (broken, records.last()) {
            (Some(record), _) => record.error(bad_row(record)),
            (None, Some(record)) => record.error(Problem::Empty),
            (None, None) => Place::Line(1).error(Problem::Empty),
        });
    };
    let (above, rows) = records.split_at(sheet.preamble_len(last));
    let header = above.last().filter(|it| separator.places(&it.text).len() > 1 && !it.is_caption());
    let rows: Vec<_> =
        rows.iter().filter(|row| header.is_none_or(|it| it.cells != row.cells)).collect();

    let headings = header.map(|it| separator.places(&it.text)).unwrap_or_default();
    let (headings, cells) = match headings.len() > 2 && last.cells.len() > 2 {
        true => (headings, Vec::from_iter(rows.iter().map(|row| separator.places(&row.text)))),
        false => (narrow_headings(header), narrow_cells(&rows)?),
    };
    let columns = Columns::of(&headings, &cells);
    if let Some(header) = header
        && columns.weight == 0
        && headings[0].is_empty()
        && header.text.starts_with(',')
    {
        return Err(header.error(Problem::OnlyAnIndex));
    }
    let entry = |(row, cells): (&&SheetLine, &Vec<String>)| {
        let cell = |at: usize| cells.get(at).filter(|it| !it.is_empty());
        let overflows = cells.iter().skip(headings.len()).any(|it| !it.is_empty());
        // Nothing is left of a space that was saved without quotes.
        let is_space = |sign| row.text.split(sign).nth(columns.symbol) == Some(" ");
        let space = matches!(*separator, Separator::Sign(sign) if is_space(sign)).then_some(" ");
        let symbol = cell(columns.symbol).map(|it| symbol_in(it)).or(space);
        match (symbol, cell(columns.weight), overflows) {
            (Some(symbol), Some(weight), false) => {
                Ok(Listed::new(Place::Line(row.number), symbol, weight))
            }
            (.., true) => Err(row.error(Problem::ExtraCells(row.text.as_str().into()))),
            _ => Err(row.error(Problem::NotARow(row.text.as_str().into()))),
        }
    };
    let entries: Vec<_> = rows.iter().zip(&cells).map(entry).collect::<Result<_, _>>()?;
    // Commas that separate the cells are no decimal marks, unless weights have them in quotes.
    let has_commas = entries.iter().any(|entry| entry.weight.contains(','));
    Ok(Found {
        mark: (*separator == Separator::Sign(',') && !has_commas).then_some(DecimalMark::Point),
        entries,
        skipped: above.iter().map(|record| record.number).collect(),
        assumptions: columns.assumption.into_iter().collect(),
    })
}

/// The two headings of a table whose empty cells do not count.
fn narrow_headings(header: Option<&SheetLine>) -> Vec<String> {
    match header.map(|it| &it.cells[..]) {
        Some(both @ [_, _]) => both.to_vec(),
        // An index has no heading.
        Some([second]) if header.is_some_and(|it| !it.text.starts_with(second)) => {
            vec![String::new(), second.clone()]
        }
        _ => vec![String::new(); 2],
    }
}

fn narrow_cells(rows: &[&SheetLine]) -> Result<Vec<Vec<String>>, TableError> {
    let pair = |row: &&SheetLine| match row.cells.len() {
        2 => Ok(row.cells.clone()),
        _ => Err(row.error(bad_row(row))),
    };
    rows.iter().map(pair).collect()
}

struct Columns {
    symbol: usize,
    weight: usize,
    /// Set if the weight could as well be in another column.
    assumption: Option<String>,
}

impl Columns {
    /// By their headings, or else by where the numbers are.
    fn of(headings: &[String], rows: &[Vec<String>]) -> Self {
        let cells = |at: usize| rows.iter().filter_map(move |row| row.get(at));
        let numbers = |at: usize| cells(at).filter(|it| Number::is_numeric(it)).count();
        let is_text = |at: usize| 2 * numbers(at) < rows.len();
        let is_whole = |at: usize| cells(at).all(|it| it.parse::<u64>().is_ok());
        let is_index = |at: usize| {
            let heading = &headings[at];
            at == 0 && headings.len() > 2 && (heading.is_empty() || heading.starts_with("Unnamed"))
        };
        let all = (0..headings.len()).filter(|&at| cells(at).any(|it| !it.is_empty()));
        let named = |names: &[&str], fits: &dyn Fn(usize) -> bool| {
            let has = |at: usize, name| headings[at].to_lowercase().contains(name) && fits(at);
            names.iter().find_map(|&name| all.clone().find(|&at| has(at, name)))
        };
        // `country` is no count, but a column of bad weights still is one if no other has numbers.
        let has_numbers = all.clone().any(|at| numbers(at) > 0);
        let named_weight = named(&WEIGHT_HEADINGS, &|at| numbers(at) > 0 || !has_numbers);
        let named_symbol = named(&SYMBOL_HEADINGS, &|at| Some(at) != named_weight);
        let others = || all.clone().filter(|&at| Some(at) != named_weight);
        let symbol = named_symbol
            .or_else(|| others().find(|&at| is_text(at)))
            .or_else(|| others().find(|&at| !is_index(at) && is_whole(at)).filter(|_| is_index(0)))
            .or_else(|| others().next())
            .unwrap_or(0);
        let beside = (symbol + 1..headings.len()).chain(0..symbol).find(|&at| numbers(at) > 0);
        let weight = named_weight.or(beside).unwrap_or(usize::from(symbol == 0));

        let is_rival = |at: usize| at != weight && Some(at) != named_symbol && !is_index(at);
        let is_open = others().any(|at| is_rival(at) && numbers(at) == rows.len());
        let assumption = (named_weight.is_none() && is_open).then(|| {
            let taken = match headings.len() {
                2 => "Both columns hold numbers. The second".to_owned(),
                _ => format!("Several columns hold numbers. Column {}", weight + 1),
            };
            format!("{taken} was taken for the weight; the heading \"count\" would choose another.")
        });
        Self { symbol, weight, assumption }
    }
}

fn bad_row(record: &SheetLine) -> Problem {
    let quoted = record.text.as_str().into();
    let is_row_by = |separator: Separator| matches!(&separator.cells(&record.text)[..], [_, weight] if Number::is_numeric(weight));
    match &record.cells[..] {
        [_, weight] if !record.has_weight => Problem::NotANumber(weight.as_str().into()),
        [_, _, _, ..] if record.has_weight => Problem::ExtraCells(quoted),
        [only] if *only == record.text.trim() && Separator::ALL.into_iter().any(is_row_by) => {
            Problem::OtherSeparator(quoted)
        }
        _ => Problem::NotARow(quoted),
    }
}
