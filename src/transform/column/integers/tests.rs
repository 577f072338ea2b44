use proptest::prelude::*;

use super::form::{Form, bin_of, bin_start, finest_precision};
use crate::bits::ByteReader;
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::testing::{StoredStreams, seeded};
use crate::transform::column::{Effort, Reader, Scratch, Writer};

fn read(payload: &[u8], len: usize) -> Result<Vec<u64>, DecodeError> {
    let (coder, scratch) = (&mut StoredStreams::default(), &mut Scratch::default());
    let mut reader = Reader::new(ByteReader::new(payload), coder, scratch);
    let values = reader.integers(len)?.to_vec();
    Ok(reader.input.finish().map(|()| values)?)
}

fn round_trip(values: &[u64], effort: Effort) -> Vec<u8> {
    let (coder, scratch) = (&mut StoredStreams::default(), &mut Scratch::default());
    let mut payload = Buffer::default();
    Writer { coder, scratch, effort }.samples(&mut values.to_vec(), &mut payload);
    assert!(read(&payload, values.len()).as_deref() == Ok(values), "{values:?}");
    payload.to_vec()
}

fn noise(at: usize) -> u64 {
    let once = (at as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (once ^ once >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_mix_of_trend_noise_step_and_outliers_comes_back(
        len in prop_oneof![0..40usize, 40..5000usize],
        [base, slope, step] in [(any::<u64>(), 0..64u32), (any::<u64>(), 30..64u32), (any::<u64>(), 0..64u32)],
        noise_bits in 0..=64u32,
        [quiet, outliers] in [prop::sample::select(&[1u64, 2, 7, 90][..]), prop::sample::select(&[3u64, 200, 3000, u64::MAX][..])],
        is_trial: bool,
    ) {
        let [base, slope, step] = [base, slope, step].map(|(it, shift)| (it as i64 >> shift) as u64);
        let value = |at: usize| {
            let grain = noise(at).checked_shr(64 - noise_bits).filter(|_| (noise(!at >> 1) >> 8).is_multiple_of(quiet));
            let usual = slope.wrapping_mul(at as u64).wrapping_add(grain.unwrap_or(0));
            if (noise(at + len) >> 8).is_multiple_of(outliers) { noise(at) } else { base.wrapping_add(usual.wrapping_mul(step)) }
        };
        let values: Vec<_> = (0..len).map(value).collect();
        round_trip(&values, if is_trial { Effort::Trial } else { Effort::Estimate });
    }

    #[test]
    fn a_number_lies_in_its_bin(value: u64, shift in 0..64u32) {
        let value = value >> shift;
        let precision = finest_precision(u64::BITS - value.leading_zeros());
        let (bin, open) = bin_of(value, precision);
        prop_assert_eq!(bin_start(bin, precision), Some((value >> open << open, open)));
    }
}

#[test]
fn a_counter_takes_a_few_bytes_even_with_a_stranger_in_it() {
    let mut values: Vec<u64> = (0..100_000).map(|at| 1_000_000 + 60 * at).collect();
    assert!(round_trip(&values, Effort::Estimate).len() <= 8);
    values[5] = noise(0);
    assert!(round_trip(&values, Effort::Estimate).len() <= 60);
}

#[test]
fn outliers_do_not_cost_the_others_their_common_factor() {
    let mut values: Vec<u64> = (0..8000).map(|at| 1000 * (noise(at) >> 60)).collect();
    (values[0], values[1]) = (7, u64::MAX / 3);
    assert!(round_trip(&values, Effort::Estimate).len() <= 8000 / 2 + 50);
}

#[test]
fn a_tone_is_predicted_at_every_loudness_that_fits_32_bits() {
    for loudness in [30_000.0, 8_000_000.0, 2_147_483_000.0] {
        let tone = |at: usize| {
            let is_silent = (3000..3500).contains(&at);
            if is_silent { 0 } else { (loudness * (at as f64 / 3.0).sin()) as i64 as u64 & !3 }
        };
        let values: Vec<_> = (0..9001).map(tone).collect();
        for effort in [Effort::Estimate, Effort::Trial] {
            assert_eq!(round_trip(&values, effort)[0], Form::Linear.to_byte(), "{loudness}");
        }
    }
}

#[test]
fn nesting_is_limited_in_depth_and_in_work() {
    let offsets = |depth| [[Form::Offset.to_byte(), 2, 2].repeat(depth), vec![0]].concat();
    assert_eq!(read(&offsets(15), 2), Ok(vec![15, 15]));
    assert_eq!(read(&offsets(16), 2), Err(Defect::Field.into()));

    // Patches all of whose three sequences are patches again double the work with each level.
    fn patches(len: usize, depth: usize) -> Vec<u8> {
        if depth == 0 {
            return vec![0];
        }
        let half = patches(len / 2, depth - 1);
        [
            &[Form::Patch.to_byte()],
            &patches(len, depth - 1)[..],
            &crate::bits::varint(len / 2),
            &half,
            &half,
        ]
        .concat()
    }
    assert_eq!(read(&patches(1024, 4), 1024), Ok(vec![0; 1024]));
    assert_eq!(read(&patches(1024, 5), 1024), Err(Defect::Length.into()));
}
