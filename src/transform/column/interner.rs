//! Numbers distinct values in the order of their first appearance.

use std::ops::RangeInclusive;

/// After this many occupied slots a value counts as new, whatever it is. An entry that a dictionary
/// holds twice costs only bytes, and no input can make the search slow.
const MAX_PROBES: usize = 24;
const FIRST_SLOTS: RangeInclusive<usize> = 64..=1024;
const ODD: u64 = 0x9e37_79b9_7f4a_7c15;

/// An open-addressed table from a 64-bit key to an id. A key is the value itself, or its hash.
#[derive(Default)]
pub struct Interner {
    /// Each is an id plus one, or zero.
    slots: Vec<u32>,
    /// By id.
    keys: Vec<u64>,
}

impl Interner {
    /// One that expects about so many values, however many of them differ.
    pub fn for_values(count: usize) -> Self {
        let slots = (4 * count).next_power_of_two().clamp(*FIRST_SLOTS.start(), *FIRST_SLOTS.end());
        Self { slots: vec![0; slots], keys: Vec::with_capacity(slots / 4 + 1) }
    }

    /// Fills `ids` with the id of each of `values`. `is_same` confirms that a value with the key
    /// of some id is that id's value, and `add` is told of each new one.
    #[inline(always)]
    pub fn intern_all<T: Copy, S>(
        &mut self,
        values: &[T],
        ids: &mut [u32],
        state: &mut S,
        key_of: impl Fn(T) -> u64,
        is_same: impl Fn(&S, u32, T) -> bool,
        add: impl Fn(&mut S, T),
    ) {
        if self.slots.is_empty() {
            *self = Self::for_values(values.len());
        }
        let mut done = 0;
        while done < values.len() {
            let (slots, keys) = (&mut *self.slots, &mut self.keys);
            let shift = u64::BITS - slots.len().trailing_zeros();
            // A sparse table seldom needs a second probe, which the CPU would not foresee.
            let full = if slots.len() < 1 << 16 { slots.len() / 4 } else { slots.len() / 2 };
            for (&value, id) in values[done..].iter().zip(&mut ids[done..]) {
                done += 1;
                let key = key_of(value);
                let mut at = (mix(key) >> shift) as usize;
                let mut probes = 0;
                *id = loop {
                    let known = slots[at].wrapping_sub(1);
                    match keys.get(known as usize) {
                        Some(&it) if it == key && is_same(state, known, value) => break known,
                        Some(_) if probes < MAX_PROBES => {
                            (at, probes) = ((at + 1) & (slots.len() - 1), probes + 1);
                        }
                        _ => {
                            keys.push(key);
                            add(state, value);
                            slots[at] = keys.len() as u32;
                            break slots[at] - 1;
                        }
                    }
                };
                if keys.len() > full {
                    let bits = u64::BITS - shift;
                    self.rebuild(bits + if bits < 16 { 2 } else { 1 });
                    break;
                }
            }
        }
    }

    /// Fills `ids` for values that are their own keys, and returns the distinct ones.
    pub fn number(values: &[u64], ids: &mut [u32]) -> Vec<u64> {
        let mut interner = Self::default();
        interner.intern_all(values, ids, &mut (), |key| key, |_, _, _| true, |_, _| {});
        interner.keys
    }

    #[cold]
    fn rebuild(&mut self, bits: u32) {
        self.slots = vec![0; 1 << bits];
        let slots = &mut self.slots[..];
        for (&key, number) in self.keys.iter().zip(1..) {
            let first = (mix(key) >> (u64::BITS - bits)) as usize;
            let mut places = (first..=first + MAX_PROBES).map(|at| at & (slots.len() - 1));
            if let Some(free) = places.find(|&at| slots[at] == 0) {
                slots[free] = number;
            }
        }
    }
}

/// Floats differ in their high bits only, and those must reach the multiplier too.
#[inline(always)]
fn mix(key: u64) -> u64 {
    (key ^ key >> 29).wrapping_mul(ODD)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ids_of(values: &[u64], key_of: fn(u64) -> u64) -> (Vec<u32>, Vec<u64>) {
        let (mut interner, mut ids, mut entries) =
            (Interner::default(), vec![0; values.len()], Vec::new());
        let is_same = |entries: &Vec<u64>, id: u32, value| entries[id as usize] == value;
        interner.intern_all(values, &mut ids, &mut entries, key_of, is_same, Vec::push);
        (ids, entries)
    }

    #[test]
    fn ids_follow_first_appearance_while_the_table_grows() {
        let values: Vec<u64> = (0..300_000).map(|at| (at % 100_000) << 40).collect();
        let (ids, entries) = ids_of(&values, |value| value);
        assert!(ids.iter().zip(0..).all(|(&id, at)| id == at % 100_000));
        assert_eq!(entries, values[..100_000]);
    }

    #[test]
    fn values_whose_keys_all_collide_still_get_true_ids() {
        let values: Vec<u64> = (0..100_000).map(|at| at % 5000).collect();
        let (ids, entries) = ids_of(&values, |_| 7);
        assert!(ids.iter().zip(&values).all(|(&id, &value)| entries[id as usize] == value));
    }
}
