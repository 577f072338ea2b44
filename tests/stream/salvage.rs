//! Salvage.

use std::io::Read;
use std::ops::Range;

use dcd::internal::{Content, Extent, Loss, Resources, Salvager, compress_stream};
use dcd::{Algorithm, Error, Options};

use crate::samples::{self, Random};
use crate::{BLOCK_LEN, blocks, damaged, flushed, huffman};

const PIECE: usize = 3000;

fn salvage(packed: &[u8]) -> (Vec<u8>, Vec<Loss>) {
    let (mut salvager, mut content) =
        (Salvager::open(packed, Resources::default()).unwrap(), vec![]);
    salvager.read_to_end(&mut content).unwrap();
    (content, salvager.losses().to_vec())
}

/// Checks that all of `data` is in its place but for the listed zeros, and returns those.
#[track_caller]
fn lost_ranges(packed: &[u8], data: &[u8]) -> Vec<Range<usize>> {
    let ((content, losses), mut expected) = (salvage(packed), data.to_vec());
    assert!(!losses.is_empty());
    let ranges = losses.iter().map(|it| it.start as usize..(it.start + it.len) as usize);
    ranges.clone().for_each(|range| expected[range].fill(0));
    if losses.last().unwrap().extent == Extent::Unknown {
        expected.truncate(content.len());
    }
    assert!(content == expected, "{losses:?}");
    let missing = content.len()..data.len();
    ranges.chain([missing]).filter(|range| !range.is_empty()).collect()
}

fn lost_len(packed: &[u8], data: &[u8]) -> usize {
    lost_ranges(packed, data).iter().map(Range::len).sum()
}

/// Twelve short blocks, of which some are stored.
fn sample() -> (Vec<u8>, Vec<u8>) {
    let piece =
        |seed| if seed % 3 == 1 { samples::noise(PIECE, seed) } else { samples::text(PIECE, seed) };
    let data: Vec<u8> = (0..12).flat_map(piece).collect();
    (flushed(data.chunks(PIECE), Options::new().algorithm(Algorithm::Lz)), data)
}

#[test]
fn sound_input_loses_nothing_and_foreign_input_is_refused() {
    let (packed, data) = sample();
    let joined = [&packed[..], &dcd::compress(b"", Options::new()), &packed].concat();
    assert_eq!(salvage(&joined), (data.repeat(2), vec![]));
    assert!(matches!(Salvager::open(&data[..], Resources::default()), Err(Error::NotDcd { .. })));
}

#[test]
fn a_bad_payload_costs_its_block_and_no_more() {
    let (packed, data) = sample();
    let bad = damaged(&packed, [0, 4, 5, 11]);
    assert_eq!(lost_ranges(&bad, &data), [0..3000, 12_000..18_000, 33_000..36_000]);
    let (loss, blocks) = (&salvage(&bad).1[1], blocks(&packed));
    let (from, to) = (blocks[4].0.offset, blocks[6].0.offset);
    let line = format!(
        "lost 6000 bytes from offset 12000 to 18000, now zeros (compressed bytes {from} to {to})"
    );
    assert_eq!((loss.extent, loss.to_string()), (Extent::Known, line));
}

#[test]
fn any_flipped_bit_of_a_header_costs_at_most_its_block() {
    let (packed, data) = sample();
    let headers = [3, 4]
        .map(|index| blocks(&packed)[index].0.offset as usize..blocks(&packed)[index].1.start);
    let ends = [(0..6, 0), (packed.len() - 5..packed.len(), 0)];
    for (bytes, most_lost) in headers.map(|it| (it, PIECE)).into_iter().chain(ends) {
        for (at, bit) in bytes.flat_map(|at| (0..8).map(move |bit| (at, bit))) {
            let mut bad = packed.clone();
            bad[at] ^= 1 << bit;
            assert!(lost_len(&bad, &data) <= most_lost, "bit {bit} at {at}");
        }
    }
}

#[test]
fn a_hole_costs_at_most_two_blocks_and_offsets_hold() {
    let data = samples::mixed(5 * BLOCK_LEN + 9000, 1);
    let packed = dcd::compress(&data, huffman());
    for (index, (block, _)) in blocks(&packed).into_iter().enumerate() {
        for filler in [vec![0; 4096], samples::noise(4096, index as u64)] {
            let (mut bad, start) = (packed.clone(), (block.offset as usize).saturating_sub(500));
            bad[start..].iter_mut().zip(filler).for_each(|(byte, filler)| *byte = filler);
            assert!(lost_len(&bad, &data) <= 2 * BLOCK_LEN, "block {index}");
        }
    }
}

#[test]
fn it_finds_its_way_back_after_lost_and_inserted_bytes() {
    let ((packed, data), mut random) = (sample(), Random(2));
    let third_block = blocks(&packed)[2].1.start;
    for round in 0..200 {
        let (at, len) =
            (third_block + random.below(packed.len() - third_block - 9000), 1 + random.skewed(600));
        let junk = samples::noise(len, round);
        let inserted = [&packed[..at], &junk, &packed[at..]].concat();
        assert!(lost_len(&inserted, &data) <= PIECE, "{len} more at {at}");
        let shortened = [&packed[..at], &packed[at + len..]].concat();
        assert!(lost_len(&shortened, &data) <= 2 * PIECE, "{len} fewer at {at}");
    }
    assert_eq!(lost_len(&[&b"a mail header\n"[..], &packed].concat(), &data), 0);
}

#[test]
fn whole_blocks_may_be_missing_or_doubled() {
    let (packed, data) = sample();
    let start = |index: usize| blocks(&packed)[index].0.offset as usize;
    let without = [&packed[..start(3)], &packed[start(5)..]].concat();
    assert_eq!(lost_ranges(&without, &data), [9000..15_000; 1]);
    assert_eq!(lost_len(&[&packed[..start(5)], &packed[start(3)..]].concat(), &data), 0);

    let many = samples::text(300 * 200, 3);
    let packed = flushed(many.chunks(200), Options::new());
    let [from, to] = [9, 250].map(|index| blocks(&packed)[index].0.offset as usize + 20);
    assert_eq!(lost_ranges(&[&packed[..from], &packed[to..]].concat(), &many), [1800..50_200; 1]);
}

#[test]
fn a_cut_file_keeps_its_whole_blocks_and_what_was_appended() {
    let (packed, data) = sample();
    for (index, (block, payload)) in blocks(&packed).into_iter().enumerate() {
        for cut in [block.offset as usize, block.offset as usize + 2, payload.end - 1] {
            assert_eq!(lost_ranges(&packed[..cut], &data), [index * PIECE..data.len(); 1]);
            let (content, losses) = salvage(&[&packed[..cut], &packed].concat());
            assert!(content.starts_with(&data[..index * PIECE]) && content.ends_with(&data));
            assert_eq!(losses[0].extent, Extent::Unknown);
        }
    }
}

#[test]
fn a_folder_is_known_without_its_first_bytes() {
    let (data, mut packed) = (samples::text(3 * BLOCK_LEN, 4), Vec::new());
    compress_stream(&data[..], &mut packed, huffman(), Content::Folder).unwrap();
    let salvager = Salvager::open(&packed[100..], Resources::default()).unwrap();
    assert_eq!(salvager.content(), Content::Folder);
    assert_eq!(lost_ranges(&packed[100..], &data), [0..BLOCK_LEN; 1]);
}

#[test]
fn a_dcd_file_inside_a_stored_block_is_not_taken_for_content() {
    let inner = |seed| flushed(samples::noise(5000, seed).chunks(500), Options::new());
    let archive = [inner(1), vec![1; 9], inner(2), vec![1; 9], inner(3)].concat();
    for data in [archive, flushed(samples::noise(15_000, 4).chunks(700), Options::new())] {
        let packed = flushed(data.chunks(PIECE), Options::new().algorithm(Algorithm::Mult3));
        for (block, payload) in blocks(&packed) {
            let start = block.offset as usize;
            let zeroed = |len: usize| {
                let mut bad = packed.clone();
                bad[start..payload.end.min(start + len)].fill(0);
                bad
            };
            let shortened = [&packed[..start + 30], &packed[start + 33..]].concat();
            for bad in [zeroed(3), zeroed(100), shortened, packed[..payload.end - 1].to_vec()] {
                let (content, losses) = salvage(&bad);
                let is_lost =
                    |at: u64| losses.iter().any(|it| (it.start..it.start + it.len).contains(&at));
                let kept: Vec<u8> =
                    (0..).zip(content).filter(|it| !is_lost(it.0)).map(|it| it.1).collect();
                let (before, after) = data.split_at(block.position as usize);
                let after =
                    if bad.len() < payload.end { &[] } else { &after[block.header.original_len..] };
                assert!(kept == [before, after].concat(), "block {}: {losses:?}", block.number);
            }
        }
    }
}

#[test]
fn blocks_that_copy_from_lost_ones_are_lost_and_no_others() {
    let [a, b, c] = [(5, 3000), (6, 4000), (7, 5000)].map(|(seed, len)| samples::noise(len, seed));
    let pieces = [&a[..], &b, &c, &b, &a, &c];
    let (mut packed, data) = (flushed(pieces, huffman().long(1 << 20)), pieces.concat());
    assert_eq!(lost_ranges(&damaged(&packed, [1]), &data), [3000..7000, 12_000..16_000]);

    // Even where the length of what is lost is not known.
    let header = blocks(&packed)[1].0.offset as usize;
    packed[header..header + 9].fill(0);
    assert!(salvage(&packed).0 == [&a[..], &c, &[0; 4000], &a, &c].concat());
}

/// Each of these headers claims megabytes. To check them all would take hours.
#[test]
fn a_flood_of_false_headers_does_not_hide_what_follows() {
    let data = samples::text(2 * BLOCK_LEN, 8);
    let packed = dcd::compress(&data, huffman());
    let stored = [1, 0x80, 0x80, 0x40, 9, 9, 9, 9];
    let coded = [6, 0xff, 0xff, 0xff, 7, 0xf4, 0xff, 0x1f, 9, 9, 9, 9];
    let flood = [stored.repeat(200_000), coded.repeat(100_000), vec![0; 20 << 20]].concat();
    let second = blocks(&packed)[1].0.offset as usize;
    let (content, _) = salvage(&[&packed[..second], &[0xff], &flood, &packed[second..]].concat());
    assert!(content == data);
}
