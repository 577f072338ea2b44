//! Cuts one line of a table into cells.
//!
//! A CSV reader does not fit here: the separator differs from line to line, and it may itself be
//! the line's symbol, without quotes.

use super::number::Number;

/// In the order in which they are tried. A space stands for any run of blanks.
const SEPARATORS: [char; 7] = ['\t', ';', '=', ':', '|', ',', ' '];

const NAMES: [(&[&str], &str); 12] = [
    (&["space", "sp", "spc", "blank", "␣", "\\s"], " "),
    (&["comma"], ","),
    (&["semicolon"], ";"),
    (&["colon"], ":"),
    (&["equals"], "="),
    (&["period", "full stop"], "."),
    (&["quote"], "\""),
    (&["apostrophe"], "'"),
    (&["tab", "\\t"], "\t"),
    (&["newline", "\\n"], "\n"),
    (&["\\r"], "\r"),
    (&["\\\\"], "\\"),
];

/// The symbol that a cell spells out or names, as `space` and `<space>` do.
pub fn symbol_in(cell: &str) -> &str {
    let name = cell.trim_matches(['<', '>', '(', ')', '[', ']']);
    let name = if name.starts_with('\\') { name.to_owned() } else { name.to_lowercase() };
    let named = NAMES.iter().find(|(names, _)| names.contains(&name.as_str()));
    named.map_or(cell, |&(_, symbol)| symbol)
}

/// The cells of a line that are not empty.
pub struct Cells {
    pub cells: Vec<String>,
    /// `None` for a line such as `A77`, and for a lone cell.
    pub separator: Option<char>,
}

impl Cells {
    /// Prefers a reading with a weight in it.
    pub fn of(line: &str) -> Self {
        let line = line.trim_end_matches(|it: char| it.is_whitespace() || matches!(it, ',' | ';'));
        let by = |separator| Self::by(line, separator);
        // Spaces separate only where no other separator comes before them.
        let spaced = || {
            Some(by(' ')).filter(|it| {
                it.has_weight() && (it.cells[0].len() == 1 || !it.cells[0].contains(SEPARATORS))
            })
        };
        // In `a 0,5` the comma is no separator.
        let is_pair = |it: &Self| matches!(&it.cells[..], [_, weight] if Number::is_numeric(weight) && !weight.starts_with(','));
        spaced()
            .filter(|it| is_pair(it) && !line.contains('\t'))
            .or_else(|| Self::led_by_separator(line))
            .or_else(|| {
                SEPARATORS.into_iter().filter(|&it| it != ' ').map(by).find(Self::has_weight)
            })
            .or_else(spaced)
            .or_else(|| Self::glued(line))
            .or_else(|| Self::glued(line.trim_start()))
            .or_else(|| SEPARATORS.into_iter().map(by).find(|it| it.cells.len() > 1))
            .unwrap_or_else(|| Self { separator: None, ..by(',') })
    }

    fn by(line: &str, separator: char) -> Self {
        let mut cells = split(line, separator);
        cells.retain(|cell| !cell.is_empty());
        if let [_, _, sign] = &cells[..]
            && sign == "%"
        {
            cells.pop();
            cells[1].push('%');
        }
        Self { cells, separator: Some(separator) }
    }

    pub fn has_weight(&self) -> bool {
        self.cells.len() > 1 && self.cells.iter().any(|cell| Number::is_numeric(cell))
    }

    /// `,,5` and ` ;5`.
    fn led_by_separator(line: &str) -> Option<Self> {
        let mut rest = line.chars();
        let mut separator = || rest.next().filter(|it| SEPARATORS.contains(it));
        let (symbol, separator) = (separator()?, separator()?);
        let weight = rest.as_str().trim().trim_matches('"');
        let cells = vec![symbol.to_string(), weight.to_owned()];
        Number::is_numeric(weight).then_some(Self { cells, separator: Some(separator) })
    }

    /// `A77`.
    fn glued(line: &str) -> Option<Self> {
        let mut rest = line.chars();
        let symbol = rest.next().filter(|it| !it.is_ascii_digit())?;
        let cells = vec![symbol.to_string(), rest.as_str().to_owned()];
        Number::is_numeric(rest.as_str()).then_some(Self { cells, separator: None })
    }
}

/// Every cell, trimmed and without its quotes.
pub fn split(line: &str, separator: char) -> Vec<String> {
    let ends_cell = |it: char| it == separator || (separator == ' ' && it.is_whitespace());
    let is_padding = |it: char| it.is_whitespace() && !ends_cell(it);
    let (mut cells, mut rest) = (Vec::new(), line);
    loop {
        let start = rest.trim_start_matches(is_padding);
        let closes =
            |after: &str| after.trim_start_matches(is_padding).chars().next().is_none_or(ends_cell);
        let (quoted, after) = unquote(start, closes).unzip();
        let after = after.unwrap_or(start);
        let (plain, next) = after.split_once(ends_cell).unzip();
        cells.push(quoted.unwrap_or_else(|| plain.unwrap_or(after).trim().to_owned()));
        match next {
            Some(next) => rest = next,
            None => return cells,
        }
    }
}

/// The content of the quotes that `text` starts with, and what follows them. A quote closes only
/// where `closes` accepts the rest, so a quote can be a symbol too.
pub fn unquote(text: &str, closes: impl Fn(&str) -> bool) -> Option<(String, &str)> {
    let mut inner = text.chars();
    let quote = match inner.next()? {
        same @ ('"' | '\'') => same,
        '“' => '”',
        '‘' => '’',
        _ => return None,
    };
    let inner = inner.as_str();
    let mut ends =
        inner.match_indices(quote).map(|(at, it)| (&inner[..at], &inner[at + it.len()..]));
    let (content, rest) = ends.find(|(_, rest)| closes(rest))?;
    let single = quote.to_string();
    Some((
        content.replace(&single.repeat(2), &single).replace(&format!("\\{quote}"), &single),
        rest,
    ))
}
