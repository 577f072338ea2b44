//! The cells of a table: their quotes, the names of symbols, and the headings of columns.

use super::error::MAX_LINE_LEN;

/// Parts of headings, the most telling first.
pub const SYMBOL_HEADINGS: [&str; 4] = ["symbol", "char", "letter", "sym"];
pub const WEIGHT_HEADINGS: [&str; 7] =
    ["count", "weight", "freq", "occur", "prob", "percent", "p("];
pub const SHORT_WEIGHT_HEADINGS: [&str; 5] = ["p", "f", "n", "w", "%"];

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

pub fn is_symbol(cell: &str) -> bool {
    symbol_in(cell).chars().count() == 1
}

/// Whether `cell` is one word that names a weight.
pub fn is_plain_weight_heading(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    cell.chars().all(char::is_alphabetic) && WEIGHT_HEADINGS.iter().any(|it| cell.starts_with(it))
}

/// Every cell, trimmed and without its quotes. A space as the separator stands for any blank.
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
    let near = &inner[..inner.floor_char_boundary(MAX_LINE_LEN)];
    let mut ends =
        near.match_indices(quote).map(|(at, it)| (&inner[..at], &inner[at + it.len()..]));
    let (content, rest) = ends.find(|(_, rest)| closes(rest))?;
    let single = quote.to_string();
    Some((
        content.replace(&single.repeat(2), &single).replace(&format!("\\{quote}"), &single),
        rest,
    ))
}
