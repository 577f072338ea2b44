//! Estimates what each way to store a column costs.

use super::context::Writer;
use super::ids::{Naming, NoParents, Predictor};
use super::integers::{Bits, Sample, flag_bits};
use super::plan::{Column, Entries, Order, Plan};
use super::predict::UNSEEN;
use super::split::Split;

/// Namings are compared on a stretch of this many ids.
const STRETCH: usize = 2048;
/// What a predictor's counts and its flags' steps cost.
const PREDICTOR_BITS: Bits = 64.0;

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
            self.weigh(Predictor::None, writer);
        }
        if 4 * changes < 3 * ids.len() {
            self.weigh(Predictor::Previous, writer);
        }
        if changes > 32 && self.follows_a_pattern(writer) {
            self.weigh(Predictor::Successor, writer);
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

    /// Adds the plans that use `predictor`, which needs no other column.
    fn weigh(&mut self, predictor: Predictor, writer: &mut Writer<'_>) {
        let split = self.split(predictor, &NoParents, writer);
        self.weigh_split(&split, writer);
        split.give_back(writer);
    }

    /// Adds a plan for each way to name what `split` has missed.
    pub(super) fn weigh_split(
        &mut self,
        Split { predictor, flags, missed }: &Split,
        writer: &mut Writer<'_>,
    ) {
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
}
