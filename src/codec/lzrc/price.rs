//! Runs the model without coding, to learn what a step would cost.

use crate::bits::{Coder, RangeDecoder, RangeEncoder};

/// A cost in 256ths of a bit.
pub type Price = u32;
pub const BIT: Price = 256;
/// The chance that costs one bit either way.
pub const EVEN: u16 = 1 << 15;

/// A coder, and whether the model learns from its decisions.
pub trait Pass: Coder {
    const LEARNS: bool = true;
}

impl Pass for RangeEncoder<'_> {}
impl Pass for RangeDecoder<'_> {}

/// Adds up the cost of the decisions that it is given.
pub struct Pricer(Price);

impl Pass for Pricer {
    const LEARNS: bool = false;
}

impl Coder for Pricer {
    #[inline(always)]
    fn code(&mut self, chance: u16, bit: bool) -> bool {
        self.0 += Price::from(PRICES[usize::from(if bit { chance } else { !chance }) / 16]);
        bit
    }
}

/// What the decisions that `code` makes would cost.
#[inline(always)]
pub fn price_of<T>(code: impl FnOnce(&mut Pricer) -> T) -> Price {
    let mut pricer = Pricer(0);
    code(&mut pricer);
    pricer.0
}

/// −log2 of the middle of each 4096th.
static PRICES: [u16; 4096] = {
    let mut prices = [0; 4096];
    let mut index = 0;
    while index < prices.len() {
        prices[index] = (13 * BIT - log2(2 * index as u32 + 1)) as u16;
        index += 1;
    }
    prices
};

/// In 256ths. Squaring a number doubles its logarithm, so each squaring gives one more bit.
const fn log2(value: u32) -> Price {
    let mut log = value.ilog2();
    let mut fraction = (value as u64) << (30 - log);
    let mut bits = 0;
    while bits < BIT.ilog2() {
        fraction = (fraction * fraction) >> 30;
        let carry = (fraction >> 31) as u32;
        (log, fraction, bits) = (2 * log + carry, fraction >> carry, bits + 1);
    }
    log
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_price_is_the_information_in_the_decision() {
        for chance in [1000, 16384, 32768, 60_000] {
            let bits = -(f64::from(chance) / 65536.0).log2();
            let price = price_of(|pricer| pricer.code(chance, true));
            assert!((f64::from(price) / f64::from(BIT) - bits).abs() < 0.02, "{chance}");
        }
    }
}
