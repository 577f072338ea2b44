//! Writes a column's ids.

use super::base::{Base, Link};
use super::context::{Effort, Writer};
use super::ids::{Naming, NoParents, Parents, Predictor, method_byte};
use super::integers::Bits;
use super::plan::{Column, Order, Plan};
use super::split::Split;
use crate::bits::varint;
use crate::buffer::Buffer;

impl Column<'_> {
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
