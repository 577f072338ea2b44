use proptest::prelude::*;

use super::field::Field;
use super::*;
use crate::simd::SimdLevel;
use crate::testing::{StoredStreams, seeded};

/// Floats that no decimal gives: both zeros, infinities, a payload in a NaN, and the extremes.
const AWKWARD: [f64; 8] = [
    0.0,
    -0.0,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::from_bits(0xfff8_0000_0000_1234),
    f64::MAX,
    f64::MIN,
    5e-324,
];

fn bytes_of(field: Field, make: usize, at: usize, seed: u64) -> Vec<u8> {
    let float = |value: f64| {
        if field.width == 4 { (value as f32).to_bits().into() } else { value.to_bits() }
    };
    let word = match make {
        _ if seed.is_multiple_of(61) => float(AWKWARD[at % AWKWARD.len()]),
        0 => seed,
        1 => at as u64 * 3,
        2 => float((seed % 4000) as f64 / 100.0 - 20.0),
        3 => (seed % 5).wrapping_mul(0x9e37_79b9_7f4a_7c15),
        _ => (9000.0 * (at as f64 / 7.0).sin()) as i64 as u64 ^ (seed & 3),
    };
    let mut bytes = word.to_le_bytes()[..field.width].to_vec();
    if field.is_big_endian {
        bytes.reverse();
    }
    bytes
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn any_fields_are_exact_for_any_bytes_on_every_cpu(
        fields in prop::collection::vec((prop_oneof![0..48u8, Just(0x23), Just(0x27)], 0..5usize), 1..5),
        records in prop_oneof![1..60usize, 2000..3000usize],
        [before, after] in [0..9usize, 0..9usize],
        seed: u64,
        is_trial: bool,
    ) {
        let fields: Vec<_> = fields.into_iter().map(|(byte, make)| (Field::from_byte(byte).unwrap(), make)).collect();
        let mut data = vec![7; before];
        for at in 0..records {
            let seed = (seed ^ at as u64).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(29);
            data.extend(fields.iter().flat_map(|&(field, make)| bytes_of(field, make, at, seed)));
        }
        let region = Region { place: before..data.len(), fields: fields.iter().map(|it| it.0).collect() };
        data.resize(data.len() + after, 9);
        let layout = Layout { regions: vec![region], effort: if is_trial { Effort::Trial } else { Effort::Estimate }, least_len: 0 };

        let (mut numbers, mut payloads) = (Numbers::default(), Vec::new());
        for simd in SimdLevel::supported() {
            let (coder, mut payload, mut restored) = (&mut StoredStreams(simd), Buffer::default(), vec![0xee; data.len()]);
            numbers.encode(&data, &layout, coder, &mut payload);
            prop_assert_eq!(numbers.decode(&payload, &mut restored, coder), Ok(()));
            prop_assert!(restored == data);
            payloads.push((payload.to_vec(), detect(&data, simd)));
        }
        prop_assert!(payloads.iter().all(|it| *it == payloads[0]));
    }
}
