//! Finds the symbols and weights in a JSON object such as `{"a": 5, "b": 1}`.

use std::fmt;

use serde::Deserializer as _;
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde_json::{Deserializer, Value};

use super::entry::Listed;
use super::error::{Place, Problem, TableError};
use super::wrapping::blanked;

/// No line of JSON starts with `#` or `//`, but a row may: use this only if the result is JSON.
pub fn without_comments(text: &str) -> String {
    blanked(text, |line| ["#", "//"].iter().any(|sign| line.trim_start().starts_with(sign)))
}

/// Whether `text` is meant as JSON. A bracket may also be a row's symbol.
pub fn is_json(text: &str) -> bool {
    let text = text.trim();
    let has_key = |rest: &str| {
        let mut values = Deserializer::from_str(rest).into_iter::<String>();
        values.next().is_some_and(|key| key.is_ok())
            && rest[values.byte_offset()..].trim_start().starts_with(':')
    };
    text.strip_prefix('{').is_some_and(has_key)
        || text.starts_with(['{', '[']) && serde_json::from_str::<IgnoredAny>(text).is_ok()
}

/// The number of the line on which a whole object starts, below other text. Lines end in `\n`.
pub fn object_below_text(text: &str) -> Option<usize> {
    let (above, rest) = text.split_at(text.find("\n{")? + 1);
    let object = Deserializer::from_str(rest).deserialize_map(AllMembers).ok()?;
    // `{}` may be a row's symbol.
    (!object.is_empty()).then(|| above.matches('\n').count() + 1)
}

/// Keys are symbols as they stand.
pub fn find_entries(text: &str) -> Result<Vec<Listed>, TableError> {
    let mut json = Deserializer::from_str(text);
    let members = json.deserialize_map(AllMembers).and_then(|found| json.end().map(|()| found));
    let members = members.map_err(|error| Problem::Json(error.to_string()))?;
    let entry = |((symbol, weight), at): ((String, Value), _)| {
        let weight = weight.as_str().map_or_else(|| weight.to_string(), str::to_owned);
        match symbol.is_empty() {
            true => Err(Place::Item(at).error(Problem::NoSymbol)),
            false => Ok(Listed { place: Place::Item(at), symbol, weight }),
        }
    };
    members.into_iter().zip(1..).map(entry).collect()
}

/// Keeps every member, where a map would silently drop a repeated key.
struct AllMembers;

impl<'de> Visitor<'de> for AllMembers {
    type Value = Vec<(String, Value)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"one object such as {"a": 5, "b": 1}"#)
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
