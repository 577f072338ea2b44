//! The models of a match's length and offset: a class for the number's size, then its other bits.

use super::price::{BIT, EVEN, Pass, Price, price_of};
use super::state::{MIN_MATCH, NEW_OFFSET};
use crate::bits::{BitModel, CountingBit};

type Bit = CountingBit<128>;

/// A length less one has at most this many bits below its top one.
const LAST_LENGTH_CLASS: u32 = 23;
/// Lengths of the classes below this have every bit modelled; longer ones have none.
const MODELLED_CLASSES: u32 = 10;
/// A new or a recent offset, at each of four alignments.
const LENGTH_CONTEXTS: usize = 8;

const SLOT_BITS: u32 = 6;
const SLOTS: usize = 1 << SLOT_BITS;
/// Short matches have near offsets, so each of these lengths, from the shortest, has its own slots.
const SLOT_CONTEXTS: usize = 5;
/// Of the bits below a slot, the lowest show alignment and the highest a favourite offset.
const LOW_BITS: u32 = 4;
const HIGH_BITS: u32 = 3;
/// The first slot with more bits than [`LOW_BITS`]. From here on, the low bits share one tree.
const FIRST_FAR_SLOT: usize = 12;

#[inline(always)]
fn code_bit<P: Pass>(pass: &mut P, model: &mut Bit, bit: bool) -> bool {
    if P::LEARNS { model.code(pass, bit) } else { pass.code(model.chance(), bit) }
}

/// Codes the low `count` bits of `value`, highest first, each in the context of those before it.
#[inline(always)]
fn code_bits(pass: &mut impl Pass, tree: &mut [Bit], count: u32, value: usize) -> usize {
    let mut node = 1;
    for shift in (0..count).rev() {
        node = 2 * node + usize::from(code_bit(pass, &mut tree[node], value >> shift & 1 == 1));
    }
    node - (1 << count)
}

/// Likewise, at one bit each.
#[inline(always)]
fn code_plain_bits(pass: &mut impl Pass, count: u32, value: usize) -> usize {
    let shifts = (0..count).rev();
    shifts.fold(0, |bits, shift| 2 * bits + usize::from(pass.code(EVEN, value >> shift & 1 == 1)))
}

#[derive(Clone)]
struct Lengths {
    is_longer: [Bit; LAST_LENGTH_CLASS as usize],
    /// The tree of class `c` starts at `1 << c`.
    places: [Bit; 1 << MODELLED_CLASSES],
}

impl Lengths {
    #[inline(always)]
    fn code(&mut self, pass: &mut impl Pass, len: usize) -> usize {
        let (number, mut class) = (len - 1, 0);
        while class < LAST_LENGTH_CLASS
            && code_bit(pass, &mut self.is_longer[class as usize], number >> class > 1)
        {
            class += 1;
        }
        let place = match class {
            ..MODELLED_CLASSES => code_bits(pass, &mut self.places[1 << class..], class, number),
            _ => code_plain_bits(pass, class, number),
        };
        (1 << class) + place + 1
    }
}

/// An offset less one, as its slot, which holds its size and the bit after its top one, and the rest.
#[inline(always)]
fn slot_of(number: usize) -> usize {
    let bits = (number | 2).ilog2() - 1;
    2 * bits as usize + (number >> bits)
}

/// How many high, plain and low bits follow a slot.
#[inline(always)]
fn bits_after(slot: usize) -> [u32; 3] {
    let all = (slot as u32 / 2).saturating_sub(1);
    let low = all.min(LOW_BITS);
    let high = (all - low).min(HIGH_BITS);
    [high, all - low - high, low]
}

#[inline(always)]
fn length_context(source: usize, at: usize) -> usize {
    2 * (at % 4) + usize::from(source == NEW_OFFSET)
}

#[inline(always)]
fn slot_context(len: usize) -> usize {
    match len {
        ..=4 => len - MIN_MATCH,
        5..=8 => 3,
        _ => 4,
    }
}

pub struct Numbers {
    lengths: Vec<Lengths>,
    slots: [[Bit; SLOTS]; SLOT_CONTEXTS],
    highs: [[Bit; 1 << HIGH_BITS]; SLOTS],
    lows: [[Bit; 1 << LOW_BITS]; FIRST_FAR_SLOT + 1],
}

impl Numbers {
    pub fn new() -> Self {
        let lengths = Lengths { is_longer: [Bit::NEW; _], places: [Bit::NEW; _] };
        Self {
            lengths: vec![lengths; LENGTH_CONTEXTS],
            slots: [[Bit::NEW; _]; _],
            highs: [[Bit::NEW; _]; _],
            lows: [[Bit::NEW; _]; _],
        }
    }

    /// Codes the length of a match that starts at `at`, and returns it.
    #[inline(always)]
    pub fn code_len(
        &mut self,
        pass: &mut impl Pass,
        source: usize,
        at: usize,
        len: usize,
    ) -> usize {
        self.lengths[length_context(source, at)].code(pass, len)
    }

    /// Codes a new offset, and returns it. It may be as large as 2^32.
    #[inline(always)]
    pub fn code_offset(&mut self, pass: &mut impl Pass, len: usize, offset: u32) -> u64 {
        let number = offset as usize - 1;
        let slot = code_bits(pass, &mut self.slots[slot_context(len)], SLOT_BITS, slot_of(number));
        let [high, plain, low] = bits_after(slot);
        let mut known = if slot < 2 { slot } else { 2 + slot % 2 };
        known =
            known << high | code_bits(pass, &mut self.highs[slot], high, number >> (plain + low));
        known = known << plain | code_plain_bits(pass, plain, number >> low);
        let lows = &mut self.lows[slot.min(FIRST_FAR_SLOT)];
        (known << low | code_bits(pass, lows, low, number)) as u64 + 1
    }
}

/// A snapshot of what [`Numbers`] would charge, since a parser asks for each price many times.
pub struct NumberPrices {
    lengths: [Vec<Price>; LENGTH_CONTEXTS],
    slots: [[Price; SLOTS]; SLOT_CONTEXTS],
    highs: [[Price; 1 << HIGH_BITS]; SLOTS],
    lows: [[Price; 1 << LOW_BITS]; FIRST_FAR_SLOT + 1],
}

impl NumberPrices {
    /// The prices of all offsets, and of the lengths below `len_limit`.
    pub fn of(numbers: &mut Numbers, len_limit: usize) -> Self {
        use std::array::from_fn;
        fn of_tree<const N: usize>(tree: &mut [Bit; N], bits: u32) -> [Price; N] {
            from_fn(|value| price_of(|pricer| code_bits(pricer, tree, bits, value)))
        }
        let of_lengths = |model: &mut Lengths| {
            let lens = (0..len_limit).map(|len| len.max(MIN_MATCH));
            lens.map(|len| price_of(|pricer| model.code(pricer, len))).collect()
        };
        Self {
            lengths: from_fn(|context| of_lengths(&mut numbers.lengths[context])),
            slots: from_fn(|context| of_tree(&mut numbers.slots[context], SLOT_BITS)),
            highs: from_fn(|slot| of_tree(&mut numbers.highs[slot], bits_after(slot)[0])),
            lows: from_fn(|slot| of_tree(&mut numbers.lows[slot], bits_after(slot)[2])),
        }
    }

    /// By length, for a match that starts at `at`.
    #[inline(always)]
    pub fn lengths(&self, source: usize, at: usize) -> &[Price] {
        &self.lengths[length_context(source, at)]
    }

    /// The price of a new offset, as a function of the match's length.
    #[inline(always)]
    pub fn offset(&self, offset: u32) -> impl Fn(usize) -> Price {
        let number = offset as usize - 1;
        let slot = slot_of(number);
        let [_, plain, low] = bits_after(slot);
        let rest = self.highs[slot][(number >> (plain + low)) % (1 << HIGH_BITS)]
            + plain * BIT
            + self.lows[slot.min(FIRST_FAR_SLOT)][number % (1 << LOW_BITS)];
        move |len| self.slots[slot_context(len)][slot] + rest
    }
}
