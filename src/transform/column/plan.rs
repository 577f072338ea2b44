//! A column, and the ways that it can be stored.

use super::context::Writer;
use super::ids::{Ids, Naming, Predictor};
use super::integers::Bits;
use crate::buffer::Buffer;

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
    pub(super) fn without_ids(order: Order, bits: Bits) -> Self {
        Self { order, predictor: Predictor::None, naming: Naming::Index, bits }
    }
}

/// A column, and the ways to store it that have been weighed.
pub struct Column<'a> {
    /// New entries come in order.
    pub ids: &'a [u32],
    pub distinct: usize,
    /// The entries by value, and each entry's place among those; empty if that is of no use.
    pub(super) sorted: Vec<u32>,
    pub(super) ranks: Vec<u32>,
    /// What the dictionary costs in order of appearance, and sorted.
    pub(super) entry_bits: [Bits; 2],
    /// What it costs to name an entry that is not new, out of context.
    pub name_bits: Bits,
    pub numbers: &'a [u64],
    /// What it would gain if its numbers cost nothing.
    pub number_bits: Bits,
    /// The cheapest first.
    pub(super) plans: Vec<Plan>,
}

impl<'a> Column<'a> {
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
}
