use proptest::prelude::*;

use super::*;
use crate::simd::SimdLevel;
use crate::testing::seeded;

fn encoded(data: &[u8], model: Model, workspace: &mut Workspace) -> Vec<u8> {
    let mut payload = Buffer::default();
    encode(data, model, workspace, &mut payload);
    payload.to_vec()
}

fn decoded(payload: &[u8], len: usize) -> Result<Vec<u8>, DecodeError> {
    let mut output = vec![0; len];
    decode(payload, &mut output, &mut Workspace::default()).map(|()| output)
}

/// The payload's length, once it is known to decode.
fn round_trip(data: &[u8], model: Model) -> usize {
    let payload = encoded(data, model, &mut Workspace::default());
    assert!(decoded(&payload, data.len()).unwrap() == data, "{} bytes", data.len());
    payload.len()
}

/// The decimal squares: compressible, and without long repeats.
fn squares(len: usize) -> Vec<u8> {
    (0u64..).flat_map(|number| format!("{} ", number * number).into_bytes()).take(len).collect()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_simd_level_writes_the_same_bytes(
        runs in prop::collection::vec((any::<u8>(), 0..8u32, 1..40usize), 1..400),
        model in prop::sample::select(&[Model::Quick, Model::Full]),
    ) {
        let data: Vec<_> = runs.iter().flat_map(|&(byte, shift, len)| vec![byte >> shift; len]).collect();
        let payload = encoded(&data, model, &mut Workspace::default());
        for simd in SimdLevel::supported() {
            let mut workspace = Workspace { simd, ..Workspace::default() };
            prop_assert_eq!(&encoded(&data, model, &mut workspace), &payload);
            let mut output = vec![0; data.len()];
            prop_assert_eq!(decode(&payload, &mut output, &mut workspace), Ok(()));
            prop_assert_eq!(&output, &data);
        }
    }
}

#[test]
fn texts_that_end_around_a_tile_or_a_piece_round_trip() {
    for len in [1, 2, 127, 128, 129, 32_767, 32_768, 32_769, 32_896, 65_536, 100_000] {
        round_trip(&squares(len), Model::Quick);
    }
}

#[test]
fn runs_beyond_the_unary_classes_round_trip() {
    // A counter in every 400 bytes keeps the zeros from being taken out as repeats.
    for len in [16_384, 17_000, 40_000, 300_000] {
        let mut data = vec![0; len];
        for (index, stretch) in data.chunks_exact_mut(400).enumerate() {
            stretch[..2].copy_from_slice(&(index as u16).to_le_bytes());
        }
        assert!(round_trip(&data, Model::Full) < len / 100);
    }
}

#[test]
fn long_repeats_cost_a_few_bytes() {
    let text = squares(20_000);
    assert!(round_trip(&text.repeat(5), Model::Full) <= round_trip(&text, Model::Full) + 10);
    assert!(round_trip(&vec![9; MAX_BLOCK_LEN], Model::Full) <= 20);
}

#[test]
fn the_payload_names_its_model() {
    let first_byte = |model| encoded(b"banana", model, &mut Workspace::default())[0];
    assert_eq!([Model::Quick, Model::Full].map(first_byte), [0, 1]);
}

#[test]
fn each_invalid_field_is_refused() {
    let payload = encoded(b"banana", Model::Full, &mut Workspace::default());
    let (header, coded) = payload.split_at(3);
    assert_eq!(header, [1, 0, 4]);
    let cases: [(&[u8], _, _); 9] = [
        (&[2, 0, 4], 6, Defect::Field),
        (&[1, 0, 0], 6, Defect::Offset),
        (&[1, 0, 7], 6, Defect::Offset),
        (&[1, 2, 3, 0, 0, 4], 8, Defect::Offset),
        (&[1, 2, 3, 4, 0, 4], 8, Defect::Offset),
        (&[1, 2, 7, 1, 0, 4], 8, Defect::Length),
        (&[1, 0, 4], 5, Defect::Length),
        (&[1, 0, 4], MAX_BLOCK_LEN + 1, Defect::Length),
        (&[1, 0], 0, Defect::Length),
    ];
    for (header, len, defect) in cases {
        assert_eq!(decoded(&[header, coded].concat(), len), Err(defect.into()), "{header:?}");
    }
    assert_eq!(decoded(&[&[1, 4, 3, 2, 0, 4], coded].concat(), 10).unwrap(), b"banananana");
    assert_eq!(decoded(&[&payload[..], &[0; 4]].concat(), 6), Err(Defect::PayloadLong.into()));
}

#[test]
fn a_fibonacci_word_is_a_few_long_repeats() {
    let (mut shorter, mut word) = (b"a".to_vec(), b"ab".to_vec());
    while word.len() < 1 << 20 {
        (word, shorter) = ([&word[..], &shorter].concat(), word);
    }
    assert!(round_trip(&word, Model::Full) < 200);
}
