use super::section::SectionWriter;
use super::*;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::select::Level;
use crate::simd::SimdLevel;

/// A payload of one section, which need not be true to `data`.
fn payload_of(data: &[u8], sequences: &[Sequence]) -> Buffer {
    let (mut huffman, mut streams, mut payload) = Default::default();
    let mut writer =
        SectionWriter::new(data, SimdLevel::default(), &mut huffman, &mut streams, &mut payload);
    for &sequence in sequences {
        let mut batch = sequence::Batch::EMPTY;
        batch.push(sequence);
        writer.add(&batch);
    }
    writer.finish_at(data.len());
    payload
}

fn decoded(payload: &[u8], len: usize) -> Result<Vec<u8>, DecodeError> {
    let mut output = vec![0xee; len];
    decode(payload, &mut output, &mut Workspace::default()).map(|()| output)
}

#[test]
fn every_short_offset_and_length_copies_as_a_byte_loop_would() {
    for offset in 1..=70 {
        let mut expected: Vec<u8> = (0..70).collect();
        let mut sequences = Vec::new();
        for match_len in 3..300 {
            let literal_len = if sequences.is_empty() { 70 } else { match_len * offset % 290 };
            if !sequences.is_empty() {
                expected.extend((0..literal_len).map(|index| (index * 31 + match_len) as u8));
            }
            for _ in 0..match_len {
                expected.push(expected[expected.len() - offset as usize]);
            }
            sequences.push(Sequence { literal_len, match_len, offset });
        }
        assert_eq!(decoded(&payload_of(&expected, &sequences), expected.len()), Ok(expected));
    }
}

#[test]
fn an_offset_before_the_block_is_an_error() {
    // The short block takes the exact path and the long one the quick path.
    for len in [20, 2000] {
        let sequence = |offset| [Sequence { literal_len: 5, match_len: 8, offset }];
        assert!(decoded(&payload_of(&vec![1; len], &sequence(5)), len).is_ok());
        assert_eq!(
            decoded(&payload_of(&vec![1; len], &sequence(6)), len),
            Err(Defect::Offset.into())
        );
    }
}

#[test]
fn a_match_past_the_block_is_an_error() {
    let payload =
        payload_of(&[1; 5000], &[Sequence { literal_len: 1, match_len: 4999, offset: 1 }]);
    assert_eq!(decoded(&payload, 5000), Ok(vec![1; 5000]));
    assert_eq!(decoded(&payload, 4999), Err(Defect::Length.into()));
}

#[test]
fn the_farthest_offset_is_stored() {
    let mut data = vec![0; PART_LEN];
    data[..3].copy_from_slice(b"far");
    data[PART_LEN - 3..].copy_from_slice(b"far");
    let zeros = Sequence { literal_len: 4, match_len: PART_LEN as u32 - 7, offset: 1 };
    let far = Sequence { literal_len: 0, match_len: 3, offset: PART_LEN as u32 - 3 };
    assert!(decoded(&payload_of(&data, &[zeros, far]), data.len()) == Ok(data));
}

#[test]
fn a_block_longer_than_offsets_reach_is_parsed_in_parts() {
    let data: Vec<_> = (0..PART_LEN + 5000).map(|index| (index % 1000 / 4) as u8).collect();
    let mut payload = Buffer::default();
    encode(
        &data,
        Parser::Greedy { hash_bits: 15, prefers_near: false },
        &mut Workspace::default(),
        &mut payload,
    );
    assert!(payload.len() < 2500, "each part stores one period: {}", payload.len());
    assert!(decoded(&payload, data.len()) == Ok(data));
}

#[test]
fn every_level_finds_a_plain_repeat() {
    let text = b"one two three four five six seven; one two three four five six seven; and the end";
    for level in (1..=9).filter_map(Level::new) {
        let found = sequences(text, level.config().parser, &mut Workspace::default());
        let long: Vec<_> =
            found.iter().filter(|it| it.match_len >= 30).map(|it| it.offset).collect();
        assert_eq!(long, [35], "{level:?}");
    }
}

#[test]
fn a_far_match_gives_way_to_a_near_one_a_byte_later() {
    let data = [&b"..7;LETTER A"[..], &[0; 300_000], b"6;LETTER B|7;LETTER C, and the last bytes"];
    let last_offset = |prefers_near| {
        let parser = Parser::Greedy { hash_bits: 17, prefers_near };
        sequences(&data.concat(), parser, &mut Workspace::default()).last().unwrap().offset
    };
    assert_eq!([false, true].map(last_offset), [300_021, 11]);
}
