//! Finds the symbols and weights in a list such as `a:5,b:1`.

use super::cells::unquote;
use super::number::Number;
use super::{Entry, Place, Problem, TableError};

const SIGNS: [char; 2] = [':', '='];

fn ends_item(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';')
}

/// Weights without symbols are called `s1`, `s2` and so on.
pub fn find_entries(list: &str) -> Result<Vec<Entry>, TableError> {
    let bare = list.split(ends_item).filter(|it| !it.is_empty());
    if bare.clone().all(Number::is_numeric) {
        let entry = |(weight, at)| Entry::new(Place::Item(at), &format!("s{at}"), weight);
        return Ok(bare.zip(1..).map(entry).collect());
    }
    let (mut entries, mut rest) = (Vec::new(), list);
    while !rest.trim().is_empty() {
        let place = Place::Item(entries.len() + 1);
        let Some((symbol, after)) = first_symbol(rest) else {
            return Err(TableError { place: Some(place), problem: Problem::NotARow(rest.into()) });
        };
        let after = after.trim_start().strip_prefix(SIGNS).unwrap_or(after).trim_start();
        let (weight, next) = after.split_once(ends_item).unwrap_or((after, ""));
        entries.push(Entry::new(place, &symbol, weight));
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
