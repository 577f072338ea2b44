//! Chooses how to store one column, and writes its ids.

use super::base::{Base, Link};
use super::context::{Effort, Writer};
use super::ids::{
    Ids, Naming, NoParents, Parents, Predictor, method_byte, name_by_distance, name_by_index,
};
use super::integers::{Bits, Sample, flag_bits};
use super::predict::{self, UNSEEN};
use crate::bits::varint;
use crate::buffer::Buffer;

/// Namings are compared on a stretch of this many ids.
const STRETCH: usize = 2048;
/// What a predictor's counts and its flags' steps cost.
const PREDICTOR_BITS: Bits = 64.0;

/// A column's dictionary, in the order of first appearance, as far as planning needs to know it.
pub trait Entries {
    /// A signed number for each entry, if they are numbers and come often enough to be sorted.
    fn sort_keys(&self) -> Option<&[u64]>;

    /// Each entry's number, which a base can be taken from; none if they are text.
    fn numbers(&self) -> &[u64];

    /// What it costs to store the entries that `order` lists, if they are numbers.
    fn bits(&self, order: &[u32]) -> Option<Bits>;
}

/// Which entries a dictionary stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Each once, as they first appear.
    Appearance,
    /// Each once, by value, so that close values have close ids.
    Sorted,
    /// One for each value, so that no ids are needed.
    Values,
}

/// One way to store a column.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub order: Order,
    pub predictor: Predictor,
    pub naming: Naming,
    /// With the dictionary, if its order is open to choice.
    pub bits: Bits,
}

impl Plan {
    fn without_ids(order: Order, bits: Bits) -> Self {
        Self { order, predictor: Predictor::None, naming: Naming::Index, bits }
    }
}

/// A predictor's flags and misses, in buffers of the pool. Both are empty for [`Predictor::None`].
struct Split {
    predictor: Predictor,
    flags: Buffer<u64>,
    missed: Buffer<u32>,
}

impl Split {
    fn give_back(self, writer: &mut Writer<'_>) {
        writer.scratch.integers.give(self.flags);
        writer.scratch.ids.give(self.missed);
    }
}

/// A column, and the ways to store it that have been weighed.
pub struct Column<'a> {
    /// New entries come in order.
    pub ids: &'a [u32],
    pub distinct: usize,
    /// The entries by value, and each entry's place among those; empty if that is of no use.
    sorted: Vec<u32>,
    ranks: Vec<u32>,
    /// What the dictionary costs in order of appearance, and sorted.
    entry_bits: [Bits; 2],
    /// What it costs to name an entry that is not new, out of context.
    pub name_bits: Bits,
    pub numbers: &'a [u64],
    /// What it would gain if its numbers cost nothing.
    pub number_bits: Bits,
    /// The cheapest first.
    plans: Vec<Plan>,
}

impl<'a> Column<'a> {
    /// Weighs the ways that need no other column.
    pub fn new(
        ids: &'a [u32],
        distinct: usize,
        entries: Option<&'a dyn Entries>,
        writer: &mut Writer<'_>,
    ) -> Self {
        let (sorted, ranks, plans) = Default::default();
        let numbers = entries.map_or(&[][..], Entries::numbers);
        let mut column = Self {
            ids,
            distinct,
            sorted,
            ranks,
            entry_bits: [0.0; 2],
            name_bits: 0.0,
            numbers,
            number_bits: 0.0,
            plans,
        };
        if column.has_no_ids() {
            column.plans.push(Plan::without_ids(Order::Appearance, 0.0));
        } else {
            entries.and_then(|entries| column.weigh_orders(entries));
            column.weigh_own_predictors(writer);
        }
        let whole = column.plans.iter().find(|plan| plan.order == Order::Values);
        if !numbers.is_empty() && distinct > 1 && (whole.is_some() || column.has_no_ids()) {
            let excess = whole.map_or(0.0, |plan| plan.bits - column.plan().bits);
            column.number_bits =
                Sample::of(ids.len(), |at| numbers[ids[at] as usize]).bits() - excess;
        }
        column
    }

    fn weigh_own_predictors(&mut self, writer: &mut Writer<'_>) {
        let ids = self.ids;
        let changes = ids.iter().zip(&ids[1..]).filter(|(a, b)| a != b).count() + 1;
        if 4 * changes > ids.len() {
            self.weigh(Predictor::None, &NoParents, writer);
        }
        if 4 * changes < 3 * ids.len() {
            self.weigh(Predictor::Previous, &NoParents, writer);
        }
        if changes > 32 && self.follows_a_pattern(writer) {
            self.weigh(Predictor::Successor, &NoParents, writer);
        }
    }

    /// Weighs storing every value, and sorts the entries if that may help.
    fn weigh_orders(&mut self, entries: &dyn Entries) -> Option<()> {
        let (ids, distinct) = (self.ids, self.distinct);
        let mut order: Vec<u32> = (0..distinct as u32).collect();
        self.entry_bits[0] = entries.bits(&order)?;
        if 16 * distinct > ids.len() {
            self.plans.push(Plan::without_ids(Order::Values, entries.bits(ids)?));
        }
        let keys = entries.sort_keys()?;
        order.sort_unstable_by_key(|&id| (keys[id as usize] as i64, id));
        self.entry_bits[1] = entries.bits(&order)?;
        self.ranks = vec![0; distinct];
        order.iter().zip(0..).for_each(|(&id, rank)| self.ranks[id as usize] = rank);
        self.sorted = order;
        Some(())
    }

    /// Whether the format leaves out the ids, because the counts tell them.
    pub fn has_no_ids(&self) -> bool {
        self.distinct == 1 || self.distinct == self.ids.len()
    }

    pub fn as_ids(&self) -> Ids<'a> {
        Ids { ids: self.ids, distinct: self.distinct, numbers: self.numbers }
    }

    /// The best way found so far.
    pub fn plan(&self) -> Plan {
        self.plans[0]
    }

    /// What the best way spends on more than naming each entry once.
    pub fn avoidable_bits(&self) -> Bits {
        self.plan().bits - self.entry_bits[0]
    }

    /// What [`Self::keep_ids`] would cost.
    pub fn bits_to_keep_ids(&self) -> Bits {
        let with_ids = self.plans.iter().find(|plan| plan.order != Order::Values);
        with_ids.map_or(0.0, |plan| plan.bits - self.plan().bits)
    }

    /// Keeps the ids, which another column is to be predicted from.
    pub fn keep_ids(&mut self) {
        self.plans.retain(|plan| plan.order != Order::Values);
    }

    /// Stores every value, as a column with a base must.
    pub fn drop_ids(&mut self) {
        self.plans = vec![Plan::without_ids(Order::Values, 0.0)];
    }

    /// The entries that the dictionary must store under the best plan.
    pub fn entry_order(&self) -> Vec<u32> {
        match self.plan().order {
            Order::Appearance => (0..self.distinct as u32).collect(),
            Order::Sorted => self.sorted.clone(),
            Order::Values => self.ids.to_vec(),
        }
    }

    /// The same, for one number for each entry, in a buffer of the pool.
    pub fn in_entry_order(&self, numbers: &[u64], writer: &mut Writer<'_>) -> Buffer<u64> {
        let order = match self.plan().order {
            Order::Sorted => &self.sorted,
            Order::Values if !self.has_no_ids() => self.ids,
            _ => &[],
        };
        let mut ordered = writer.scratch.integers.take(order.len().max(numbers.len()));
        if order.is_empty() {
            ordered.copy_from_slice(numbers);
        }
        ordered
            .iter_mut()
            .zip(order)
            .for_each(|(number, &entry)| *number = numbers[entry as usize]);
        ordered
    }

    /// Whether, at the start, the id that last followed the one before is a far better guess than
    /// the one before itself.
    fn follows_a_pattern(&self, writer: &mut Writer<'_>) -> bool {
        let start = &self.ids[..self.ids.len().min(STRETCH / 2)];
        let mut successors = writer.scratch.ids.take(self.distinct.min(start.len()));
        successors.fill(UNSEEN);
        let (mut changes, mut surprises) = (0, 0);
        for pair in start.windows(2) {
            let guess = std::mem::replace(&mut successors[pair[0] as usize], pair[1]);
            changes += usize::from(pair[0] != pair[1]);
            surprises += usize::from(guess != pair[1]);
        }
        writer.scratch.ids.give(successors);
        3 * surprises < 2 * changes
    }

    /// Adds the plans that use `predictor`.
    fn weigh(&mut self, predictor: Predictor, parents: &dyn Parents, writer: &mut Writer<'_>) {
        let split = self.split(predictor, parents, writer);
        self.weigh_split(&split, writer);
        split.give_back(writer);
    }

    fn weigh_split(&mut self, Split { predictor, flags, missed }: &Split, writer: &mut Writer<'_>) {
        let predictor = *predictor;
        let misses = if predictor == Predictor::None { self.ids } else { missed };
        let flag_bits = match predictor {
            Predictor::None => 0.0,
            _ => {
                PREDICTOR_BITS + flag_bits(misses.len() + flags.len() - self.ids.len(), flags.len())
            }
        };
        let start = misses.len().saturating_sub(STRETCH) / 2;
        let stretch = &misses[start..misses.len().min(start + STRETCH)];
        let first_new = misses[..start].iter().fold(0, |new, &id| new.max(id + 1));
        let mut names = writer.scratch.integers.take(stretch.len());
        for naming in [Naming::Index, Naming::Distance, Naming::Rank] {
            let (order, bits) = if naming == Naming::Rank {
                if self.ranks.is_empty() {
                    continue;
                }
                let ranks = Sample::of(misses.len(), |at| self.ranks[misses[at] as usize].into());
                (Order::Sorted, self.entry_bits[1] + ranks.bits())
            } else {
                if naming == Naming::Distance
                    && (self.distinct < 8 || misses.len() < self.distinct + 24)
                {
                    continue;
                }
                self.name(naming, stretch, first_new, &mut names, writer);
                let names = &names[..];
                let bits = Sample::spread(names.len(), misses.len(), |at| names[at]);
                let bits = bits.bits_unordered();
                if naming == Naming::Index && self.name_bits == 0.0 {
                    self.name_bits = (bits / (misses.len() - self.distinct + 1) as Bits)
                        .min(self.distinct.ilog2() as Bits + 1.0);
                }
                (Order::Appearance, self.entry_bits[0] + bits)
            };
            self.plans.push(Plan { order, predictor, naming, bits: flag_bits + bits });
        }
        self.plans.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        writer.scratch.integers.give(names);
    }

    fn split(&self, predictor: Predictor, parents: &dyn Parents, writer: &mut Writer<'_>) -> Split {
        let scratch = &mut *writer.scratch;
        let len = if predictor == Predictor::None { 0 } else { self.ids.len() };
        let (mut flags, mut misses) = (scratch.integers.take(len), scratch.ids.take(len));
        if len > 0 {
            let mut room = scratch.ids.take(len);
            let (keys, key_count) = predictor
                .keys(self.distinct, parents, &mut room)
                .expect("a parent that was offered");
            let mut table = scratch.ids.take(key_count);
            table.fill(UNSEEN);
            let (flagged, missed) =
                predict::split(self.ids, keys, &mut table, &mut flags, &mut misses);
            flags.truncate(flagged);
            misses.truncate(missed);
            [table, room].into_iter().for_each(|it| scratch.ids.give(it));
        }
        Split { predictor, flags, missed: misses }
    }

    fn name(
        &self,
        naming: Naming,
        ids: &[u32],
        first_new: u32,
        names: &mut [u64],
        writer: &mut Writer<'_>,
    ) {
        match naming {
            Naming::Index => name_by_index(ids, first_new, names),
            Naming::Distance => {
                let mut last_named = writer.scratch.ids.take(self.distinct);
                last_named.fill(0);
                name_by_distance(ids, first_new, &mut last_named, names);
                writer.scratch.ids.give(last_named);
            }
            Naming::Rank => {
                names
                    .iter_mut()
                    .zip(ids)
                    .for_each(|(name, &id)| *name = self.ranks[id as usize].into());
            }
        }
    }

    /// Appends the ids, by the plan that is then the best, and returns the base for its entries.
    /// `numbers` has what the format calls each column.
    pub fn write<'p>(
        &mut self,
        link: Option<Link>,
        parents: &'p dyn Parents,
        numbers: &[usize],
        writer: &mut Writer<'_>,
        output: &mut Buffer,
    ) -> Option<Base<'p>> {
        let mut ready = None;
        if let Some(Link::Key(parent)) = link {
            let split = self.split(Predictor::Parent(parent), parents, writer);
            self.weigh_split(&split, writer);
            if self.plan().predictor == split.predictor {
                ready = Some(split)
            } else {
                split.give_back(writer)
            }
        }
        self.write_ids(ready, parents, numbers, writer, output);
        let Some(Link::Base(parent)) = link else { return None };
        Some(Base { parents, parent, number: numbers[parent] })
    }

    /// `ready` is the best plan's split, if that is at hand.
    fn write_ids(
        &mut self,
        ready: Option<Split>,
        parents: &dyn Parents,
        numbers: &[usize],
        writer: &mut Writer<'_>,
        output: &mut Buffer,
    ) {
        const TRIALS: usize = 4;
        let keeps_ids = self.plan().order != Order::Values;
        output.extend_from_slice(&varint(if keeps_ids { self.distinct } else { self.ids.len() }));
        if self.has_no_ids() || !keeps_ids {
            return;
        }
        let start = output.len();
        let split = ready.unwrap_or_else(|| self.split(self.plan().predictor, parents, writer));
        self.write_plan(split, self.plan().naming, numbers, writer, output);
        if writer.effort == Effort::Estimate {
            return;
        }
        let entry_bits = |plan: Plan| self.entry_bits[usize::from(plan.order == Order::Sorted)];
        let limit = 2.0 * self.plan().bits;
        let mut best = self.plan();
        let rivals =
            self.plans[1..].iter().filter(|it| it.order != Order::Values && it.bits < limit);
        for &plan in rivals.take(TRIALS - 1) {
            let middle = output.len();
            self.write_plan(
                self.split(plan.predictor, parents, writer),
                plan.naming,
                numbers,
                writer,
                output,
            );
            let (old_len, new_len) = (middle - start, output.len() - middle);
            if 8.0 * new_len as Bits + entry_bits(plan) < 8.0 * old_len as Bits + entry_bits(best) {
                output.copy_within(middle.., start);
                output.truncate(start + new_len);
                best = plan;
            } else {
                output.truncate(middle);
            }
        }
        self.plans.insert(0, best);
    }

    fn write_plan(
        &self,
        Split { predictor, mut flags, missed }: Split,
        naming: Naming,
        numbers: &[usize],
        writer: &mut Writer<'_>,
        output: &mut Buffer,
    ) {
        output.push(method_byte(predictor, naming));
        if let Predictor::Parent(parent) = predictor {
            output.extend_from_slice(&varint(numbers[parent]));
        }
        let misses = if predictor == Predictor::None { self.ids } else { &missed };
        if predictor != Predictor::None {
            output.extend_from_slice(&varint(flags.len()));
            writer.integers(&mut flags, output);
        }
        let mut names = flags;
        self.name(naming, misses, 0, names.resize(misses.len()), writer);
        writer.scratch.ids.give(missed);
        writer.integers(&mut names, output);
        writer.scratch.integers.give(names);
    }
}

impl Writer<'_> {
    /// Appends ids that stand alone, in which new entries come in order.
    pub fn ids(&mut self, ids: &[u32], distinct: usize, output: &mut Buffer) {
        Column::new(ids, distinct, None, self).write_ids(None, &NoParents, &[], self, output);
    }
}
