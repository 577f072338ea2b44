//! Predicts a decision from several contexts at once, by logistic regression.
//!
//! Each context owns a weight, and their sum is the decision's log odds. Afterwards every weight
//! moves to shrink the error, by less the more often it has been used. A context that is new adds
//! nothing, so a sparse one does no harm. Every number here is part of the format.

/// A weight is log odds in 65536ths of a bit, above a byte that counts its uses.
pub type Weight = i32;

/// Log odds are looked up in 128ths of a bit, up to this many either way.
const MAX_ODDS: i32 = 2047;

/// 65536 / (1 + 2^-odds), with the power drawn as straight lines between whole bits.
static CHANCES: [u16; 2 * MAX_ODDS as usize + 1] = {
    let mut chances = [0; _];
    let mut odds = 0;
    while odds <= MAX_ODDS as usize {
        let tail = (1 << 23) / (128 + ((128 + odds % 128) << (odds / 128)));
        chances[MAX_ODDS as usize - odds] = tail as u16;
        chances[MAX_ODDS as usize + odds] = (65536 - tail) as u16;
        odds += 1;
    }
    chances
};

/// How much of an error a weight takes on, in 4096ths, by its uses so far.
static RATES: [i32; 256] = {
    let mut rates = [0; _];
    let mut uses = 0;
    while uses < rates.len() {
        rates[uses] = 120 + 30_000 / (20 + uses as i32);
        uses += 1;
    }
    rates
};

/// The chance of true, by the weights at `places`.
#[inline(always)]
pub fn predict<const N: usize>(weights: &[Weight], places: [usize; N]) -> u16 {
    let sum: i32 = places.iter().map(|&place| weights[place] >> 8).sum();
    CHANCES[((sum >> 9).clamp(-MAX_ODDS, MAX_ODDS) + MAX_ODDS) as usize]
}

/// Corrects the weights that gave `chance` to `bit`, and returns their error in 65536ths.
/// Weights wrap, which only hostile data can bring about.
#[inline(always)]
pub fn learn<const N: usize>(
    weights: &mut [Weight],
    places: [usize; N],
    chance: u16,
    bit: bool,
) -> i32 {
    let error = (i32::from(bit) << 16) - i32::from(chance);
    for place in places {
        let uses = weights[place] as u8;
        let change = (error * RATES[usize::from(uses)] + 2048) >> 12;
        weights[place] = weights[place].wrapping_add(change << 8 | i32::from(uses < u8::MAX));
    }
    error
}
