//! Finds, for each column, the other column that helps it most.
//!
//! A parent helps as a *key*, if the column mostly has the value that it had the last time the
//! parent had its own, or as a *base*, if their numbers are close. To judge a key, it samples pairs
//! of records with the same key: the share of them in which the column differs is the share of wrong
//! guesses. The best gains are taken first, unless they would close a cycle.

use super::base::Link;
use super::context::Writer;
use super::integers::{Bits, Sample, flag_bits};
use super::plan::Column;

/// Columns are compared in groups of this many neighbours, which keeps the time linear.
const GROUP: usize = 32;
/// How many records are looked at.
const WINDOW: usize = 8192;
const FEWEST_RECORDS: usize = 16;
const MIN_GAIN: Bits = 160.0;

/// Set in an id if the record has no value of the column, and the id is an earlier record's.
pub const ABSENT: u32 = 1 << 31;

/// Only a column that is not rare may have a parent, because its keys take a pass over the records.
pub fn may_have_parent(values: usize, records: usize) -> bool {
    16 * values >= records
}

/// The columns of some records.
pub trait Family {
    fn records(&self) -> usize;

    /// Fills `ids` with the last id of `column` in each record from `first` on.
    fn ids_by_record(&self, column: usize, first: usize, ids: &mut [u32]);
}

/// Which columns depend on which.
pub struct Lineage {
    /// For each column, the link that is worth weighing.
    pub links: Vec<Option<Link>>,
    /// The columns, parents first, and each one's place among those, which is its number in the format.
    pub order: Vec<usize>,
    pub numbers: Vec<usize>,
}

/// The first `fixed` columns get no parent, and keep their places.
pub fn choose_parents(
    columns: &mut [Column<'_>],
    fixed: usize,
    family: &dyn Family,
    writer: &mut Writer<'_>,
) -> Lineage {
    let takes_part = |column: &Column<'_>| {
        let has_use = !column.has_no_ids() || (column.distinct > 1 && !column.numbers.is_empty());
        has_use && may_have_parent(column.ids.len(), family.records())
    };
    let members: Vec<usize> = (0..columns.len()).filter(|&at| takes_part(&columns[at])).collect();
    let (mut gains, window) = (Vec::new(), family.records().min(WINDOW));
    for group in members.chunks(GROUP).filter(|group| group.len() > 1 && window >= FEWEST_RECORDS) {
        let mut matrix = writer.scratch.ids.take(group.len() * window);
        for (&column, ids) in group.iter().zip(matrix.chunks_exact_mut(window)) {
            family.ids_by_record(column, (family.records() - window) / 2, ids);
        }
        let rows = group.iter().zip(matrix.chunks_exact(window));
        let rows: Vec<_> =
            rows.map(|(&index, ids)| Member { index, column: &columns[index], ids }).collect();
        find_keys(&rows, family.records(), writer, &mut gains);
        find_bases(&rows, &mut gains);
        writer.scratch.ids.give(matrix);
    }
    gains.retain(|gain| gain.bits > MIN_GAIN && gain.child >= fixed);
    gains.sort_by(|a, b| b.bits.total_cmp(&a.bits));
    let mut links = vec![None; columns.len()];
    for Gain { child, link, .. } in gains {
        let is_key = |column| links.contains(&Some(Link::Key(column)));
        if links[child].is_some() || ancestry(&links, link.parent()).any(|it| it == child) {
            continue;
        }
        // A column with a base has no ids to be a key.
        match link {
            Link::Base(_) if is_key(child) => continue,
            Link::Key(parent) if matches!(links[parent], Some(Link::Base(_))) => continue,
            Link::Key(parent) => columns[parent].keep_ids(),
            Link::Base(_) => columns[child].drop_ids(),
        }
        links[child] = Some(link);
    }
    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.sort_by_cached_key(|&column| ancestry(&links, column).count());
    let mut numbers = vec![0; order.len()];
    order.iter().enumerate().for_each(|(number, &column)| numbers[column] = number);
    Lineage { links, order, numbers }
}

/// A column, its parent, and so on.
fn ancestry(links: &[Option<Link>], column: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(column), |&it| links[it].map(Link::parent))
}

struct Gain {
    bits: Bits,
    child: usize,
    link: Link,
}

/// A column of a group, with its id in each record of the window.
struct Member<'a> {
    index: usize,
    column: &'a Column<'a>,
    ids: &'a [u32],
}

fn find_keys(group: &[Member<'_>], records: usize, writer: &mut Writer<'_>, gains: &mut Vec<Gain>) {
    let stride = (group[0].ids.len() / (records / 16).clamp(128, 512)) | 1;
    let mut pairs = Vec::new();
    for parent in group.iter().filter(|it| !it.column.has_no_ids()) {
        let mut last_seen = writer.scratch.ids.take(parent.column.distinct);
        find_pairs(parent.ids, stride, &mut last_seen, &mut pairs);
        writer.scratch.ids.give(last_seen);
        for &Member { index: child, column, ids } in group {
            if child == parent.index || column.avoidable_bits() < MIN_GAIN {
                continue;
            }
            let (mut tried, mut wrong) = (0, 0);
            for &(earlier, later) in &pairs {
                let is_present = ids[later] & ABSENT == 0;
                tried += u64::from(is_present);
                wrong += u64::from(is_present & (ids[later] != ids[earlier] & !ABSENT));
            }
            if tried < 8 {
                continue;
            }
            let [count, keys, key_count] =
                [column.ids.len(), parent.column.distinct, parent.column.ids.len()]
                    .map(|it| it as u64);
            let unseen = keys * count / key_count.max(count);
            let wrong = (count - unseen) * wrong / tried;
            let named = (unseen + wrong).saturating_sub(column.distinct as u64);
            let bits = flag_bits(wrong as usize, (count - unseen) as usize)
                + named as Bits * column.name_bits;
            let bits = 0.95 * column.avoidable_bits() - bits - parent.column.bits_to_keep_ids();
            gains.push(Gain { bits, child, link: Link::Key(parent.index) });
        }
    }
}

/// Pairs every `stride`-th record with the last one before it that has the same key.
fn find_pairs(keys: &[u32], stride: usize, last_seen: &mut [u32], pairs: &mut Vec<(usize, usize)>) {
    last_seen.fill(u32::MAX);
    pairs.clear();
    let slot = |key: u32| (key & !ABSENT) as usize;
    for (keys, start) in keys.chunks(stride).zip((0..).step_by(stride)) {
        let earlier = last_seen[slot(keys[0])];
        if earlier != u32::MAX {
            pairs.push((earlier as usize, start));
        }
        keys.iter().zip(start as u32..).for_each(|(&key, at)| last_seen[slot(key)] = at);
    }
}

/// The parent whose changes over a few records are most like a column's own gets an estimate.
fn find_bases(group: &[Member<'_>], gains: &mut Vec<Gain>) {
    const CHANGES: usize = 32;
    // A column need not have a value in every record.
    const APART: usize = 6;
    let number =
        |member: &Member<'_>, at: usize| member.column.numbers[(member.ids[at] & !ABSENT) as usize];
    let changes_of = |member: &Member<'_>| -> [u64; CHANGES] {
        std::array::from_fn(|index| {
            let at = (member.ids.len() - 1 - APART) * index / CHANGES;
            number(member, at + APART).wrapping_sub(number(member, at))
        })
    };
    let numeric = group.iter().filter(|it| !it.column.numbers.is_empty());
    let numeric: Vec<_> = numeric.map(|member| (member, changes_of(member))).collect();
    let size = |change: u64| (change as i64).unsigned_abs().checked_ilog2().map_or(0, |it| it + 2);
    for (child, own) in numeric.iter().filter(|it| it.0.column.number_bits > MIN_GAIN) {
        let left = |other: &[u64; CHANGES]| {
            own.iter().zip(other).map(|(a, b)| size(a.wrapping_sub(*b))).sum::<u32>()
        };
        let others = numeric.iter().filter(|other| other.0.index != child.index);
        let Some((parent, _)) =
            others.min_by_key(|it| left(&it.1)).filter(|it| left(&it.1) < left(&[0; CHANGES]))
        else {
            continue;
        };
        let present: Vec<usize> =
            (0..child.ids.len()).filter(|&at| child.ids[at] & ABSENT == 0).take(2048).collect();
        let difference =
            |at: usize| number(child, present[at]).wrapping_sub(number(parent, present[at]));
        if present.len() >= CHANGES {
            let bits = Sample::spread(present.len(), child.column.ids.len(), difference).bits();
            let bits = 0.95 * child.column.number_bits - bits;
            gains.push(Gain { bits, child: child.index, link: Link::Base(parent.index) });
        }
    }
}
