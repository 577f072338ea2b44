use proptest::prelude::*;

use super::finder::Match;
use super::*;
use crate::codec::copy::common_prefix;
use crate::error::Defect;
use crate::testing::seeded;

const DEPTH: Depth = Depth { nodes: 1000, long_enough: 32 };

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn the_finder_gives_the_longest_match_that_there_is(data in prop::collection::vec(0..3u8, 4..600)) {
        let (mut tables, mut nodes) = Default::default();
        let mut finder = Finder::new(&data, DEPTH, &mut tables, &mut nodes);
        for at in 0..data.len() - 3 {
            let text = &data[at..data.len().min(at + DEPTH.long_enough)];
            let mut longest = 0;
            finder.add(at, |Match { offset, len }| {
                assert!(len > longest && len == common_prefix(&data[at - offset as usize..], text));
                longest = len;
            });
            let best = (0..at).map(|earlier| common_prefix(&data[earlier..], text)).max();
            prop_assert!(best < Some(4) || best == Some(longest));
        }
    }
}

/// A payload for `data`, whose last bytes are a match.
fn ending_in_a_match(data: &[u8], offset: u32, len: usize) -> Buffer {
    let (mut weights, mut payload) = (vec![0; WEIGHTS], Buffer::default());
    let mut writer =
        Writer::new(data, Model::new(&mut weights), RangeEncoder::new(&mut payload), None);
    writer.write_literals(data.len() - len);
    writer.write_match(offset, len);
    writer.finish();
    payload
}

#[test]
fn the_longest_match_fits_and_one_past_the_block_is_an_error() {
    let data = vec![7; MAX_BLOCK_LEN];
    let payload = ending_in_a_match(&data, 1, data.len() - 1);
    let (mut output, mut workspace) = (vec![0; data.len()], Workspace::default());
    assert_eq!(decode(&payload, &mut output[1..], &mut workspace), Err(Defect::Length.into()));
    assert_eq!(decode(&payload, &mut output, &mut workspace), Ok(()));
    assert!(output == data);
}

#[test]
fn matches_are_found_after_the_nodes_have_wrapped() {
    let words: Vec<u8> =
        (0..3000u32).flat_map(|it| it.wrapping_mul(it * 40_503).to_le_bytes()).collect();
    let mut data = words.clone();
    data.resize(8 << 20, 0);
    data.extend(words.iter().map(|byte| !byte).cycle().take(3 * words.len()));
    data.extend(&words);
    let (mut payload, mut workspace) = Default::default();
    encode(&data, Search::Priced(DEPTH), &mut workspace, &mut payload);
    assert!(payload.len() < 3 * words.len() + 500, "{}", payload.len());
    let mut output = vec![0; data.len()];
    assert_eq!(decode(&payload, &mut output, &mut workspace), Ok(()));
    assert!(output == data);
}

#[test]
fn the_steps_cover_the_block_and_their_bits_add_up_to_the_payload() {
    let data: Vec<u8> =
        (0..3000).flat_map(|it| format!("{} ", it * it % 977).into_bytes()).collect();
    let (steps, mut payload) = (steps(&data, Search::Priced(DEPTH)), Buffer::default());
    encode(&data, Search::Priced(DEPTH), &mut Workspace::default(), &mut payload);
    assert_eq!(steps.iter().map(|step| step.len).sum::<usize>(), data.len());
    let bytes = steps.iter().map(|step| step.bits).sum::<f32>() / 8.0;
    assert!((bytes / payload.len() as f32 - 1.0).abs() < 0.01, "{bytes} {}", payload.len());
}
