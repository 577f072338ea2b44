//! The last column as runs, and the order in which their parts are coded.
//!
//! Every prediction is a long chain of dependent steps, during which the range coder would idle.
//! So each run's length is coded between the two nibbles of the next run's byte: one part is
//! decoded while the prediction for another is under way.
//!
//! The decoder repeats every step of the model, so each number here and in `symbol`, `length` and
//! `mixer` is part of the format. Changing one makes existing files unreadable.

use fearless_simd::Simd;

use super::length::{self, LengthModel, code_class};
use super::mixer::Mixer;
use super::symbol::{self, HIGH_TREE, SymbolModel, code_nibble};
use super::unsort::Links;
use crate::bits::{Coder, RangeDecoder, RangeEncoder};
use crate::buffer::Buffer;
use crate::error::Defect;

/// Equal bytes in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The byte that repeats.
    pub byte: u8,
    /// How many there are; at least 1.
    pub len: usize,
}

/// Cuts `bytes` into the longest possible runs.
#[inline(always)]
pub fn runs(mut bytes: &[u8]) -> impl Iterator<Item = Run> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let run = Run { byte: *bytes.first()?, len: run_len(bytes) };
            bytes = &bytes[run.len..];
            Some(run)
        },
    )
}

#[inline(always)]
fn run_len(bytes: &[u8]) -> usize {
    let pattern = u64::from_le_bytes([bytes[0]; 8]);
    let mut len = 0;
    while let Some(&word) = bytes[len..].first_chunk() {
        let different = u64::from_le_bytes(word) ^ pattern;
        if different != 0 {
            return len + different.trailing_zeros() as usize / 8;
        }
        len += 8;
    }
    len + bytes[len..].iter().take_while(|&&byte| byte == bytes[0]).count()
}

/// Appends the runs of `column` to `payload`.
#[inline(always)]
pub(super) fn encode<const FULL: bool>(simd: impl Simd, column: &[u8], payload: &mut Buffer) {
    let mut encoder = RangeEncoder::new(payload);
    let mut left = column.len();
    code::<FULL>(
        simd,
        &mut encoder,
        runs(column),
        #[inline(always)]
        |run| {
            left -= run.len;
            left > 0
        },
    );
    encoder.finish();
}

/// Fills `links` from all of `coded`.
#[inline(always)]
pub(super) fn decode<const FULL: bool>(
    simd: impl Simd,
    coded: &[u8],
    links: &mut Links<'_>,
) -> Result<(), Defect> {
    let mut decoder = RangeDecoder::new(coded);
    let mut result = Ok(());
    code::<FULL>(
        simd,
        &mut decoder,
        std::iter::empty(),
        #[inline(always)]
        |run| {
            result = links.push(simd, run.byte, run.len);
            result.is_ok() && !links.is_complete()
        },
    );
    result.and(decoder.finish())
}

/// How many runs are coded with each [`gain`].
const RUNS_PER_GAIN: u32 = 256;

/// What scales all learning, in 32768ths. It falls from 1 towards a fifth, and is halfway there at
/// step 10: learning is quick at first, then steady.
fn gain(step: u32) -> i16 {
    const STEADY: u32 = 6553;
    const HALFWAY: u32 = 10;
    (STEADY + (i16::MAX as u32 - STEADY) * HALFWAY / (HALFWAY + step)) as i16
}

/// Codes runs, those of `known` if encoding, and hands each to `wants_more` until it says no.
#[inline(always)]
fn code<const FULL: bool>(
    simd: impl Simd,
    coder: &mut impl Coder,
    mut known: impl Iterator<Item = Run>,
    mut wants_more: impl FnMut(Run) -> bool,
) {
    let (mut symbols, mut lengths) = (SymbolModel::new(), LengthModel::new());
    let mut mixer = Mixer::<_, FULL> { simd, gain: 0 };
    let mut previous_len = 1;
    for count in 0u32.. {
        if count.is_multiple_of(RUNS_PER_GAIN) {
            mixer.gain = gain(count / RUNS_PER_GAIN);
        }
        let run = known.next().unwrap_or(Run { byte: 0, len: 1 });
        let (previous, hint) = (symbols.last, lengths.mean_class(symbols.second_last));
        let (high_chances, high_prediction) = mixer.predict(symbols.inputs(HIGH_TREE, hint));
        let (class_chances, class_prediction) = mixer.predict(lengths.inputs(previous));
        let high = code_nibble(coder, &high_chances, run.byte >> 4);
        mixer.learn(high_prediction, &symbol::PATHS[high]);
        let (low_chances, low_prediction) = mixer.predict(symbols.inputs(high, hint));
        if count > 0 {
            let class = code_class(coder, &class_chances, previous_len);
            mixer.learn(class_prediction, &length::PATHS[class]);
            lengths.record(previous.byte, class);
            let len = lengths.code_place(coder, class, previous_len);
            if !wants_more(Run { byte: previous.byte, len }) {
                return;
            }
        }
        let low = code_nibble(coder, &low_chances, run.byte);
        mixer.learn(low_prediction, &symbol::PATHS[low]);
        symbols.record((high << 4 | low) as u8, count + 1);
        previous_len = run.len;
    }
}
