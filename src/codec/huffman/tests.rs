use proptest::prelude::*;

use super::counter::Counter;
use super::lengths::{CodeLengths, MAX_CODE_LEN};
use super::steps::MAX_PIECE_LEN;
use super::*;
use crate::bits::Histogram;
use crate::testing::{optimal_bits, seeded};

/// Counts of very different sizes that fit one segment.
fn counts() -> impl Strategy<Value = Histogram> {
    prop::collection::vec((any::<u8>(), 1..512u32, 0..9u32), 2..256).prop_map(|draws| {
        let mut counts = Histogram::default();
        counts.0[..2].fill(1);
        for (symbol, count, shift) in draws {
            counts.0[usize::from(symbol)] += count >> shift;
        }
        counts
    })
}

fn code_with(lengths: &[u8]) -> CodeLengths {
    let mut of_symbol = [0; 256];
    of_symbol[..lengths.len()].copy_from_slice(lengths);
    CodeLengths { of_symbol }
}

fn through_table(code: &CodeLengths) -> Result<CodeLengths, Defect> {
    let mut bytes = Buffer::default();
    table::write(code, &mut bytes);
    let mut input = ByteReader::new(&bytes);
    let read = table::read(&mut input)?;
    input.finish().map(|()| read)
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_code_costs_what_the_textbook_code_costs(counts in counts()) {
        let code = optimal::code(&counts, SimdLevel::default()).unwrap();
        prop_assert_eq!(code.total_bits(&counts) as u64, optimal_bits(counts.0.map(u64::from)));
    }

    /// The lessons show the plain form, so the two must break ties alike.
    #[test]
    fn every_level_finds_the_tree_of_the_plain_algorithm(counts in counts()) {
        let mut leaves: Vec<_> = counts.0.into_iter().zip(0..256).filter(|it| it.0 > 0).collect();
        leaves.sort();
        let mut under: Vec<_> = leaves.iter().map(|&(_, symbol)| vec![symbol]).collect();
        let (weights, mut of_symbol): (Vec<_>, _) = (leaves.iter().map(|it| it.0).collect(), [0; 256]);
        merge_lightest(&weights, |first, second, _| {
            let joined = [&under[first][..], &under[second]].concat();
            joined.iter().for_each(|&symbol: &usize| of_symbol[symbol] += 1);
            under.push(joined);
        });
        for simd in SimdLevel::supported() {
            prop_assert_eq!(optimal::code(&counts, simd), Some(CodeLengths { of_symbol }));
        }
    }

    #[test]
    fn a_table_gives_its_code_back(counts in counts()) {
        let code = optimal::code(&counts, SimdLevel::default()).unwrap();
        prop_assert_eq!(through_table(&code), Ok(code));
    }

    /// A piece is told of the one before, which may be just like it or nothing like it.
    #[test]
    fn every_level_counts_exactly(
        pieces in prop::collection::vec((prop::collection::vec(any::<u8>(), 1..300), 0..=8u32), 1..4),
        last_len in 0..=MAX_PIECE_LEN,
    ) {
        for simd in SimdLevel::supported() {
            let (mut counter, mut before) = (Counter::default(), None);
            for (bytes, narrowing) in &pieces {
                let symbols = bytes.iter().map(|byte| byte.unbounded_shr(*narrowing).wrapping_mul(37));
                for len in [MAX_PIECE_LEN, MAX_PIECE_LEN, last_len] {
                    let piece: Vec<_> = symbols.clone().cycle().take(len).collect();
                    let mut expected = Histogram::default();
                    piece.iter().for_each(|&byte| expected.0[usize::from(byte)] += 1);
                    prop_assert_eq!(&counter.count(&piece, before.as_ref(), simd), &expected);
                    before = Some(expected).filter(|_| len == MAX_PIECE_LEN).or(before);
                }
            }
        }
    }
}

/// Lengths from 1 to 24, with as many of each as `leaves` says if that leaves the code completable.
fn complete_lengths(leaves: impl Fn(usize) -> usize) -> Vec<u8> {
    let (mut lengths, mut open) = (Vec::new(), 2);
    for len in 1..=MAX_CODE_LEN {
        let taken = if len == MAX_CODE_LEN { open } else { leaves(len).min(open - 1) };
        lengths.resize(lengths.len() + taken, len as u8);
        open = 2 * (open - taken);
    }
    lengths
}

#[test]
fn a_table_of_the_longest_steps_gives_its_code_back() {
    let mut lengths = complete_lengths(|_| 1);
    let zigzag: Vec<_> = (0..12).flat_map(|at| [lengths[at], lengths[24 - at]]).collect();
    lengths = [&zigzag[..], &lengths[12..13]].concat();
    assert_eq!(through_table(&code_with(&lengths)), Ok(code_with(&lengths)));
    // Among many equal lengths, a long step gets the least Rice parameter and the most zeros.
    let flat = [&[8; 127][..], &[24, 1, 24], &Vec::from_iter(9..24)].concat();
    assert_eq!(through_table(&code_with(&flat)), Ok(code_with(&flat)));
}

#[test]
fn the_deepest_tree_of_a_segment_needs_no_length_limit() {
    let mut counts = Histogram::default();
    counts.0[..4].copy_from_slice(&[1, 1, 1, 3]);
    let mut symbol = 4;
    loop {
        // The least weight that cannot be joined before all the lighter ones are.
        let count = counts.0[..symbol - 1].iter().sum::<u32>() + 1;
        if (counts.0.iter().sum::<u32>() + count) as usize > MAX_SEGMENT_LEN {
            break;
        }
        counts.0[symbol] = count;
        symbol += 1;
    }
    let code = optimal::code(&counts, SimdLevel::default()).unwrap();
    let deepest = usize::from(code.of_symbol.into_iter().max().unwrap());
    assert!((MAX_CODE_LEN - 1..=MAX_CODE_LEN).contains(&deepest), "{deepest}");
    assert_eq!(code.total_bits(&counts) as u64, optimal_bits(counts.0.map(u64::from)));
}

#[test]
fn over_and_under_subscribed_tables_are_errors() {
    assert!(through_table(&code_with(&[1, 2, 2])).is_ok());
    for lengths in [&[1, 1, 1][..], &[2, 1, 1], &[1, 2], &[1], &[9; 256]] {
        assert_eq!(through_table(&code_with(lengths)), Err(Defect::CodeTable), "{lengths:?}");
    }
}

/// The format allows any complete code, also ones that this encoder would not choose.
#[test]
fn the_pivot_layout_handles_the_deepest_the_flattest_and_the_bushiest_code() {
    let deepest = complete_lengths(|_| 1);
    let bushiest = complete_lengths(|len| if len < 4 { 0 } else { [9, 7][usize::from(len > 4)] });
    for lengths in [&deepest[..], &bushiest, &[8; 256], &[6; 64], &[1, 1]] {
        let symbols: Vec<_> = (0..3001).map(|index| (index * 7 % lengths.len()) as u8).collect();
        let (code, counts) = (code_with(lengths), Histogram::of(&symbols));
        for simd in SimdLevel::supported() {
            let (tree, mut lists, mut payload) =
                (PivotTree::new(&code.canonical_order(simd)), Buffer::default(), Buffer::default());
            let bits = code.total_bits(&counts);
            pivot::encode(&tree, &symbols, &counts, bits, simd, &mut lists, &mut payload);
            let (mut input, mut decoded) = (ByteReader::new(&payload), vec![0; symbols.len()]);
            pivot::decode(&tree, &mut input, simd, &mut lists, &mut decoded).unwrap();
            assert_eq!((input.finish(), decoded), (Ok(()), symbols.clone()));
        }
    }
}

#[test]
fn a_stream_is_cut_where_its_statistics_change() {
    let symbols: Vec<_> =
        (0..1 << 16).map(|index| (index % 4 + index / (1 << 15) * 100) as u8).collect();
    let mut lens = Vec::new();
    segments::split(&symbols, SimdLevel::default(), &mut Counter::default(), |segment, _| {
        lens.push(segment.len())
    });
    assert_eq!(lens, [1 << 15, 1 << 15]);
}
