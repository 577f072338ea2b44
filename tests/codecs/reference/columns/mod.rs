//! `format/columns.md`, sections 2 and 3.

mod sequences;

use std::collections::HashMap;

pub use sequences::sequence;

use super::input::Input;
use super::{Invalid, Result, require};

/// An id, or the key that is none.
pub type Key = Option<usize>;

/// What a column's values see of an earlier column.
pub struct Parent<'a> {
    /// One for each value.
    pub keys: Vec<Key>,
    /// One for each of the parent's entries.
    pub numbers: &'a [u64],
}

/// Gives the column with a number as a parent, if the transform's page allows it.
pub type Parents<'f, 'a> = &'f dyn Fn(usize) -> Result<Parent<'a>>;

/// For ids in which predictor 3 is invalid.
pub fn no_parents<'a>(_: usize) -> Result<Parent<'a>> {
    Err(Invalid::Field)
}

/// Section 2: `d`, and the ids.
pub fn ids(input: &mut Input, n: usize, parents: Parents) -> Result<(usize, Vec<usize>)> {
    let d = input.varint_in(1..=n)?;
    if d == 1 {
        return Ok((d, vec![0; n]));
    } else if d == n {
        return Ok((d, (0..n).collect()));
    }
    let method = input.byte()?;
    let (predictor, naming) = (method / 4, method % 4);
    require(predictor <= 3 && naming <= 2, Invalid::Field)?;
    if predictor == 0 {
        return Ok((d, named_ids(&sequence(input, n)?, naming, d)?));
    }
    let keys = if predictor == 3 { parents(input.varint()?)?.keys } else { Vec::new() };
    let g = input.varint_in(..n)?;
    let flags = sequence(input, g)?;
    require(flags.iter().all(|&flag| flag <= 1), Invalid::Field)?;
    let m = n - g + flags.iter().filter(|&&flag| flag == 1).count();
    let named = named_ids(&sequence(input, m)?, naming, d)?;
    let key = |before: &[usize]| match predictor {
        1 => None,
        2 => before.last().copied(),
        _ => keys[before.len()],
    };
    Ok((d, predicted_ids(n, flags, named, key)?))
}

/// Section 2.1.
fn named_ids(names: &[u64], naming: u8, d: usize) -> Result<Vec<usize>> {
    let (mut named, mut new) = (Vec::new(), 0);
    for &v in names {
        let v = usize::try_from(v).or(Err(Invalid::Id))?;
        let id = match (naming, v) {
            (0 | 1, 0) => {
                new += 1;
                Some(new - 1)
            }
            (0, _) => Some(v - 1).filter(|&id| id < new),
            (1, _) => named.len().checked_sub(v).map(|place| named[place]),
            _ => Some(v),
        };
        named.push(id.filter(|&id| id < d).ok_or(Invalid::Id)?);
    }
    Ok(named)
}

/// Section 2.2. `key` gives a value's key from the ids before it.
fn predicted_ids(
    n: usize,
    flags: Vec<u64>,
    named: Vec<usize>,
    key: impl Fn(&[usize]) -> Key,
) -> Result<Vec<usize>> {
    let (mut flags, mut named) = (flags.into_iter(), named.into_iter());
    let (mut ids, mut latest) = (Vec::new(), HashMap::new());
    for _ in 0..n {
        let key = key(&ids);
        let id = match latest.get(&key) {
            Some(&id) if flags.next().ok_or(Invalid::EndsEarly)? == 0 => id,
            _ => named.next().ok_or(Invalid::EndsEarly)?,
        };
        latest.insert(key, id);
        ids.push(id);
    }
    require(flags.len() == 0 && named.len() == 0, Invalid::LeftOver)?;
    Ok(ids)
}

/// Section 3: reads a base, and gives each entry's addend.
pub fn addends(input: &mut Input, d: usize, n: usize, parents: Parents) -> Result<Vec<u64>> {
    let base = input.varint()?;
    if base == 0 {
        return Ok(vec![0; d]);
    }
    require(d == n, Invalid::Field)?;
    let Parent { keys, numbers } = parents(base - 1)?;
    Ok(keys.into_iter().map(|key| key.map_or(0, |id| numbers[id])).collect())
}
