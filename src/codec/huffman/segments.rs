//! Cuts a stream into segments where its statistics change.

use super::MAX_SEGMENT_LEN;
use super::counter::Counter;
use crate::bits::Histogram;
use crate::simd::SimdLevel;
use crate::simd::with_simd;

/// Cuts fall on multiples of this.
const PIECE_LEN: usize = super::steps::MAX_PIECE_LEN;
/// What a cut must save beyond the new table: the header, the padding, and some for the time.
const CUT_BITS: f32 = 1000.0;

/// Calls `emit` with each segment and its counts. A segment grows piece by piece for as long as
/// one code for both is cheaper than a code for each.
pub fn split(
    symbols: &[u8],
    simd: SimdLevel,
    counter: &mut Counter,
    mut emit: impl FnMut(&[u8], &Histogram),
) {
    let (mut start, mut end) = (0, 0);
    let (mut counts, mut bits) = (Histogram::default(), 0.0);
    let mut before = None;
    for piece in symbols.chunks(PIECE_LEN) {
        let piece_counts = counter.count(piece, before.as_ref(), simd);
        let (piece_bits, joined, joined_bits) = with_simd!(simd, _ => {
            let joined = counts.plus(&piece_counts);
            let joined_bits = joined.estimated_bits();
            (piece_counts.estimated_bits(), joined, joined_bits)
        });
        if end - start == MAX_SEGMENT_LEN || joined_bits > bits + piece_bits + CUT_BITS {
            emit(&symbols[start..end], &counts);
            (start, counts, bits) = (end, piece_counts.clone(), piece_bits);
        } else {
            (counts, bits) = (joined, joined_bits);
        }
        (end, before) = (end + piece.len(), Some(piece_counts));
    }
    if end > start {
        emit(&symbols[start..], &counts);
    }
}

/// Whether a constant segment for each run would take fewer than `len` bytes.
pub fn runs_take_less(symbols: &[u8], len: usize, simd: SimdLevel) -> bool {
    // A symbol and a header of one byte, or of two if the run is long, as about every other is.
    let most_runs = 2 * len / 5;
    let mut runs = 1;
    with_simd!(simd, _ => {
        for (piece, next) in symbols.chunks(128).zip(symbols[1..].chunks(128)) {
            runs += usize::from(piece.iter().zip(next).map(|(a, b)| u8::from(a != b)).sum::<u8>());
            if runs >= most_runs {
                return false;
            }
        }
        true
    })
}
