//! `format/fields.md`, sections 1 and 3.

mod lists;
mod text;

use lists::{List, Lists};
use text::Strings;

use super::codecs::stream;
use super::columns::{Parent, ids, no_parents, sequence};
use super::input::Input;
use super::{Invalid, Result, require};

const SPOT: u8 = 1;
const LONGEST_STREAM: usize = 1 << 24;

pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    while output.len() < len {
        output.extend(section(input, len - output.len())?);
    }
    Ok(output)
}

struct Column {
    /// The record of each value.
    records: Vec<usize>,
    ids: Vec<usize>,
    list: List,
}

/// Section 1. The block has `left` bytes to go.
fn section(input: &mut Input, left: usize) -> Result<Vec<u8>> {
    let l = input.varint_in(1..=left)?;
    let r = input.varint_in(1..=l.min(1 << 20))?;
    let v = input.varint_in(..=(l + 1).min(1 << 22))?;
    let c = input.varint_in(..=v.min(4095))?;
    let t = input.varint_in(1..=l + 8 * v + r)?;
    let mut text = Vec::new();
    while text.len() < t {
        text.extend(stream(input, (t - text.len()).min(LONGEST_STREAM))?);
    }
    let s = input.varint_in(..=(v + r).min(t))?;
    let mut strings = Strings::new(&text, sequence(input, s)?);

    let (d, template_ids) = ids(input, r, &no_parents)?;
    let templates = templates(&strings.take(d)?, c, v)?;
    let records: Vec<_> = template_ids.iter().map(|&id| &templates[id]).collect();
    let list = List { entries: Vec::new(), numbers: vec![0; d] };
    let mut columns = vec![Column { records: (0..r).collect(), ids: template_ids, list }];

    let mut lists = Lists { strings, allowance: l };
    for records in records_of_values(&records, c, v)? {
        let parents = |number: usize| {
            require(16 * records.len() >= r, Invalid::Field)?;
            Ok(columns.get(number).ok_or(Invalid::Field)?.as_parent_of(&records))
        };
        let (d, ids) = ids(input, records.len(), &parents)?;
        let list = lists.read(input, d, records.len(), &parents)?;
        columns.push(Column { records, ids, list });
    }
    lists.strings.finish()?;
    join(&records, &columns, l)
}

struct Template<'a> {
    /// Each spot's column, with the glue before it.
    spots: Vec<(&'a [u8], usize)>,
    last_glue: &'a [u8],
}

fn templates<'a>(strings: &[&'a [u8]], c: usize, v: usize) -> Result<Vec<Template<'a>>> {
    let (mut templates, mut spots_left) = (Vec::new(), v.min(1 << 20));
    for string in strings {
        let (mut string, mut spots) = (Input::new(string), Vec::new());
        while let Some(glue_len) = string.left.iter().position(|&byte| byte == SPOT) {
            spots_left = spots_left.checked_sub(1).ok_or(Invalid::Length)?;
            let glue = string.bytes(glue_len)?;
            string.byte()?;
            spots.push((glue, string.varint_in(1..=c)?));
        }
        templates.push(Template { spots, last_glue: string.rest() });
    }
    Ok(templates)
}

/// For each of the columns 1 to `C`, the record of each of its values.
fn records_of_values(records: &[&Template], c: usize, v: usize) -> Result<Vec<Vec<usize>>> {
    let values: u64 = records.iter().map(|template| template.spots.len() as u64).sum();
    require(values == v as u64, Invalid::Length)?;
    let mut columns = vec![Vec::new(); c];
    for (record, template) in records.iter().enumerate() {
        for &(_, column) in &template.spots {
            columns[column - 1].push(record);
        }
    }
    require(columns.iter().all(|values| (1..=1 << 20).contains(&values.len())), Invalid::Length)?;
    Ok(columns)
}

impl Column {
    /// This column as the parent of values in the given records.
    fn as_parent_of(&self, records: &[usize]) -> Parent<'_> {
        let key = |record| {
            let values_so_far = self.records.partition_point(|own| own <= record);
            self.ids[..values_so_far].last().copied()
        };
        Parent { keys: records.iter().map(key).collect(), numbers: &self.list.numbers }
    }
}

/// The section's `l` bytes.
fn join(records: &[&Template], columns: &[Column], l: usize) -> Result<Vec<u8>> {
    let (mut output, mut taken) = (Vec::new(), vec![0; columns.len()]);
    let mut write = |bytes: &[u8]| {
        output.extend(bytes);
        require(output.len() <= l, Invalid::Length)
    };
    for template in records {
        for &(glue, number) in &template.spots {
            let Column { ids, list, .. } = &columns[number];
            write(glue)?;
            write(&list.entries[ids[taken[number]]])?;
            taken[number] += 1;
        }
        write(template.last_glue)?;
    }
    require(output.len() == l, Invalid::Length)?;
    Ok(output)
}
