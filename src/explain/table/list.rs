//! Finds the symbols and weights in a list such as `a:5,b:1`.

use super::cells::{symbol_in, unquote};
use super::entry::Listed;
use super::error::{Place, Problem, TableError};
use super::lines::is_comment;
use super::number::Number;
use super::wrapping::blanked;

const SIGNS: [char; 2] = [':', '='];

fn ends_item(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';')
}

pub fn find_entries(list: &str) -> Result<Vec<Listed>, TableError> {
    bare_weights(list).map_or_else(|| named_weights(list), Ok)
}

/// The entries of a file that has several on a line, as `--freq` takes them or Python prints them.
pub fn saved_list(text: &str) -> Option<Vec<Listed>> {
    let text = blanked(text, is_comment);
    let whole = text.trim();
    let counter = whole.strip_prefix("Counter(").and_then(|it| it.strip_suffix(')'));
    let braced = counter.unwrap_or(whole).strip_prefix('{').and_then(|it| it.strip_suffix('}'));
    let lines_above = braced.map_or(0, |_| text.lines().take_while(|it| !it.contains('{')).count());
    let lines = braced.unwrap_or(&text).split('\n').zip(lines_above + 1..);
    let (mut entries, mut is_list) = (Vec::new(), braced.is_some());
    for (line, number) in lines {
        let found = named_weights(line).ok()?;
        // `a:5,b:x` is a list with a bad weight, but `a:1,b:2,5` is a row.
        let numbers = found.iter().filter(|it| Number::is_numeric(&it.weight)).count();
        is_list |= found.len() > 1 && numbers > 0;
        entries.extend(found.into_iter().map(|it| Listed { place: Place::Line(number), ..it }));
    }
    is_list.then_some(entries)
}

/// The entries of a file that has only weights, all on one line or one on each.
pub fn saved_weights(text: &str) -> Option<Vec<Listed>> {
    let lines = text.lines().filter(|line| !line.trim().is_empty()).count();
    bare_weights(text).filter(|found| found.len() > 1 && (lines == 1 || lines == found.len()))
}

/// Weights without symbols are called `s1`, `s2` and so on.
fn bare_weights(list: &str) -> Option<Vec<Listed>> {
    let bare = list.split(ends_item).filter(|it| !it.is_empty());
    let entry = |(weight, at)| Listed::new(Place::Item(at), &format!("s{at}"), weight);
    bare.clone().all(Number::is_numeric).then(|| bare.zip(1..).map(entry).collect())
}

fn named_weights(list: &str) -> Result<Vec<Listed>, TableError> {
    let (mut entries, mut rest) = (Vec::new(), list);
    while !rest.trim().is_empty() {
        let place = Place::Item(entries.len() + 1);
        let Some((symbol, after)) = first_symbol(rest) else {
            return Err(place.error(Problem::NotARow(rest.into())));
        };
        let after = after.trim_start().strip_prefix(SIGNS).unwrap_or(after).trim_start();
        let (weight, next) = after.split_once(ends_item).unwrap_or((after, ""));
        entries.push(Listed::new(place, symbol_in(&symbol), weight));
        // In `a:5 , b:1` the comma is still to come.
        rest = next.strip_prefix(',').filter(|it| !it.starts_with(SIGNS)).unwrap_or(next);
    }
    Ok(entries)
}

/// The symbol that starts a list, and the rest from its sign on.
fn first_symbol(list: &str) -> Option<(String, &str)> {
    let trimmed = list.trim_start();
    let quoted = unquote(trimmed, |rest| rest.trim_start().starts_with(SIGNS));
    // In `':1,b:2,':3` the quote is a symbol.
    let is_whole =
        |symbol: &str| symbol.len() == 1 || !symbol.is_empty() && !symbol.starts_with(SIGNS);
    if let Some(found) = quoted.filter(|(symbol, _)| is_whole(symbol)) {
        return Some(found);
    }
    // In ` :5` the space is the symbol; in ` ::5` it is not.
    if trimmed.strip_prefix(SIGNS).is_some_and(|rest| !rest.starts_with(SIGNS)) {
        let blank = list[..list.len() - trimmed.len()].chars().next_back()?;
        return Some((blank.to_string(), trimmed));
    }
    let first = trimmed.chars().next()?.len_utf8();
    let (symbol, rest) = trimmed.split_at(first + trimmed[first..].find(SIGNS)?);
    let symbol = symbol.trim_end();
    (symbol.len() == 1 || !symbol.contains([',', ';'])).then(|| (symbol.to_owned(), rest))
}
