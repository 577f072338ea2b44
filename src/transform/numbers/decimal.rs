//! Floats that were decimals, such as prices and readings, as the integers that they were made from.
//!
//! The nearest float to 39.02 has 52 bits that look random, but 3902 has twelve. Whatever dividing
//! does not give back exactly, a correction does, so any float is safe.

use super::field::{Field, Meaning};

pub const MAX_PLACES: u8 = 18;

/// A field of floats, and their decimal places.
#[derive(Clone, Copy)]
pub struct Decimals {
    field: Field,
    pub places: u8,
    unit: f64,
}

impl Decimals {
    /// `None` unless the field holds 32- or 64-bit floats and the places are in range.
    pub fn new(field: Field, places: u8) -> Option<Self> {
        let is_valid =
            field.meaning == Meaning::Float && matches!(field.width, 4 | 8) && places <= MAX_PLACES;
        is_valid.then(|| Self { field, places, unit: 10u64.pow(places.into()) as f64 })
    }

    /// The fewest places that give nearly all of a sample of `entries` to within a few last bits,
    /// and far fewer digits than a float has.
    pub fn find(field: Field, entries: &[u64]) -> Option<Self> {
        // What is not a number is left to the corrections.
        let sample = entries
            .iter()
            .step_by((entries.len() / 48) | 1)
            .filter(|&&it| float(field, it).is_finite());
        let sample: Vec<u64> = sample.copied().collect();
        let most_units = if field.width == 4 { 1 << 20 } else { 1 << 42 };
        (0..=MAX_PLACES).map_while(|places| Self::new(field, places)).find(|it| {
            let mut misfits = sample.iter().filter(|&&entry| {
                let units = it.units(entry) as i64;
                units.unsigned_abs() > most_units
                    || (entry.wrapping_sub(it.entry(units as u64)) as i64).unsigned_abs() > 2
            });
            misfits.nth(sample.len().div_ceil(8)).is_none() && sample.len() >= 4
        })
    }

    /// The nearest whole number of units to the float that `entry` stands for.
    #[inline(always)]
    pub fn units(self, entry: u64) -> u64 {
        let value = float(self.field, entry);
        (value * self.unit + 0.5f64.copysign(value)) as i64 as u64
    }

    /// The integer of the float that is nearest to so many units.
    #[inline(always)]
    pub fn entry(self, units: u64) -> u64 {
        let value = units as i64 as f64 / self.unit;
        let bits = if self.field.width == 4 {
            (value as f32).to_bits() as i32 as u64
        } else {
            value.to_bits()
        };
        self.field.reflect(bits)
    }
}

#[inline(always)]
fn float(field: Field, entry: u64) -> f64 {
    let bits = field.reflect(entry);
    if field.width == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
}
