//! The counts, lengths and depths in the payloads of ids 10 to 15, at their limits and past them.
#![cfg(target_os = "linux")]

use dcd::internal::MAGIC;

use crate::sandbox::Sandbox;

const TEST: &str = "ulimit -v 262144; dcd -t a.dcd";
const MIB: usize = 1 << 20;
const HUGE: usize = (1 << 28) - 1;

const FIELDS: u8 = 10;
const NUMBERS: u8 = 11;
const PROGRAM: u8 = 12;
const LZRC: u8 = 13;
const MH: u8 = 14;
const LONG: u8 = 15;

// Forms of sequences.
const ZEROS: u8 = 0;
const EIGHT_PLANES: u8 = 143;
const CONSTANT: u8 = 144;
const OFFSET: u8 = 146;
const PATCH: u8 = 148;
const LINEAR: u8 = 149;
const SPLIT: u8 = 150;

const LENGTH: &str = "a length is out of range";
const FIELD: &str = "a field has an invalid value";
const OUTSIDE: &str = "an offset points outside the block";
const SHORT: &str = "the coded data ends early";

macro_rules! join {
    ($($piece:expr),*) => { [$(&$piece[..]),*].concat() };
}

fn varints(values: &[usize]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for mut value in values.iter().copied() {
        while value > 127 {
            bytes.push(value as u8 | 128);
            value >>= 7;
        }
        bytes.push(value as u8);
    }
    bytes
}

/// A frame with a window, whose blocks claim to be zeros. Each is an id, a length and a payload.
fn frame(blocks: &[(u8, usize, &[u8])]) -> Vec<u8> {
    let mut frame = join![MAGIC, [1, 2], (MIB as u32).to_le_bytes()];
    let mut checked = frame.clone();
    for (index, &(id, len, payload)) in (0u64..).zip(blocks) {
        let place = join![frame[..6], index.to_le_bytes(), [id], (len as u32).to_le_bytes()];
        let checksum = crc32fast::hash(&join![place, vec![0; len]]).to_le_bytes();
        frame.extend(join![[id], varints(&[len, payload.len()]), checksum, payload]);
        checked.extend(checksum);
    }
    join![frame, [0], crc32fast::hash(&checked).to_le_bytes()]
}

/// The id and the payload of the one block that `algorithm` makes of `bytes`.
fn coded(algorithm: &str, bytes: &[u8]) -> (u8, Vec<u8>) {
    let options = dcd::Options::new().algorithm(algorithm.parse().unwrap()).level(dcd::Level::BEST);
    let frame = dcd::compress(bytes, options);
    let rest = frame[7..].strip_prefix(&varints(&[bytes.len()])[..]).unwrap();
    let header_len = rest.iter().position(|&byte| byte < 128).unwrap() + 5;
    (frame[6], rest[header_len..rest.len() - 5].to_vec())
}

fn stream(algorithm: &str, bytes: &[u8]) -> Vec<u8> {
    let (id, payload) = coded(algorithm, bytes);
    join![[id], varints(&[payload.len()]), payload]
}

/// A stream of zeros of any length.
fn zeros(len: usize) -> Vec<u8> {
    if len < 64 { join![[1], vec![0; len]] } else { stream("lz", &vec![0; len]) }
}

/// A `numbers` part of one-byte fields, with no gap before it.
fn part(fields: usize, records: usize) -> Vec<u8> {
    let columns = (0..fields.min(513)).flat_map(|field| varints(&[field, 1, 0, 0, 0]));
    let kinds = vec![0; fields.min(513)];
    join![varints(&[0, fields]), kinds, varints(&[records]), Vec::from_iter(columns)]
}

/// A `numbers` part of `len` single bytes, which are the integers of `sequence`.
fn array(len: usize, sequence: &[u8]) -> Vec<u8> {
    join![varints(&[0, 1, 0, len, 0, len, 0, 0]), sequence]
}

/// Patches in patches, `depth` deep, which triples the leaves with each level.
fn patches(len: usize, depth: usize, leaf: &dyn Fn(usize) -> Vec<u8>) -> Vec<u8> {
    let Some(depth) = depth.checked_sub(1) else { return leaf(len) };
    let half = patches(len / 2, depth, leaf);
    join![[PATCH], patches(len, depth, leaf), varints(&[len / 2]), half, half]
}

/// A `fields` section that starts with `L`, `R`, `V` and `C`. It has one template, of `spots` and
/// then `glue` zeros, and each column has one empty entry.
fn section(head: [usize; 4], spots: &[u8], glue: usize) -> Vec<u8> {
    let columns = head[3].min(4096);
    let text = join![spots, vec![0; glue + 1 + columns]];
    let text_stream = if text.len() < 1000 { join![[1], text] } else { stream("lz", &text) };
    let template_len = join![[CONSTANT], varints(&[2 * (spots.len() + glue)])];
    let lens =
        if columns == 0 { template_len } else { join![[PATCH, ZEROS, 1, ZEROS], template_len] };
    let lists = [1, 0].repeat(columns);
    join![
        varints(&head),
        varints(&[text.len()]),
        text_stream,
        varints(&[1 + columns]),
        lens,
        [1],
        lists
    ]
}

/// `each` spots for each of the first `columns` columns.
fn spots(columns: usize, each: usize) -> Vec<u8> {
    (1..=columns).flat_map(|column| varints(&[1, column]).repeat(each)).collect()
}

/// Checks that the file is sound with `valid` in the field, and refused for `cause` with the others.
#[track_caller]
fn check(
    field: &str,
    file: impl Fn(usize) -> Vec<u8>,
    valid: usize,
    invalid: &[usize],
    cause: &str,
) {
    let sandbox = Sandbox::new();
    sandbox.write("a.dcd", file(valid));
    sandbox.ok(&format!("{TEST} # {field} = {valid}"));
    for &value in invalid {
        sandbox.write("a.dcd", file(value));
        sandbox.refuses(&format!("{TEST} # {field} = {value}"), cause);
    }
}

/// A field, the block's length and payload for a value of it, a valid value, invalid ones, and why.
type Case<'a> = (&'a str, &'a dyn Fn(usize) -> (usize, Vec<u8>), usize, &'a [usize], &'a str);

fn check_all(id: u8, cases: &[Case<'_>]) {
    for &(field, block, valid, invalid, cause) in cases {
        let file = |value| {
            let (len, payload) = block(value);
            frame(&[(id, len, &payload)])
        };
        check(field, file, valid, invalid, cause);
    }
}

#[test]
#[rustfmt::skip]
fn fields_counts_are_bounded() {
    let one = spots(1, 1);
    let text = |len: usize, strings| {
        // 50 records of two zeros each.
        let rest = join![[1, 0, 0, 0], varints(&[strings]), [CONSTANT, 4, 1]];
        (100, join![varints(&[100, 50, 0, 0, len]), rest])
    };
    let spots_in_all = |count: usize| {
        let spots = join![spots(1, count / 2), [1, 2].repeat(count - count / 2)];
        (MIB, section([MIB, 1, count, 2], &spots, MIB))
    };
    check_all(FIELDS, &[
        ("L", &|n| (100, section([n, 100, 0, 0], &[], 1)), 100, &[0, 101, HUGE], LENGTH),
        ("R", &|n| (n.min(2 * MIB), section([n.min(2 * MIB), n, 0, 0], &[], 1)), MIB, &[MIB + 1, HUGE], LENGTH),
        ("V", &|n| (100, section([100, 100, n, 1], &one, 1)), 100, &[99, 102, HUGE], LENGTH),
        ("V in a long section", &|n| (5 * n, section([5 * n, n, 5 * n, 5], &spots(5, 1), 5)), 4 * MIB / 5, &[4 * MIB / 5 + 1], LENGTH),
        ("C", &|n| (MIB, section([MIB, 1, n.min(4096), n], &spots(n.min(4096), 1), MIB)), 4095, &[4096, HUGE], LENGTH),
        ("T", &|n| text(n, 1), 3, &[0, 151, HUGE], LENGTH),
        ("S", &|n| text(3, n), 1, &[4, HUGE], LENGTH),
        ("a column's values", &|n| (2 * n, section([2 * n, n, 2 * n, 1], &spots(1, 2), 2)), MIB / 2, &[MIB / 2 + 1], LENGTH),
        ("spots", &spots_in_all, MIB, &[MIB + 1], FIELD),
    ]);
}

#[test]
#[rustfmt::skip]
fn numbers_counts_are_bounded() {
    let ids = |ids: &[usize]| (100, join![varints(&[0, 1, 0, 100, 0]), varints(ids), [0, 0, ZEROS]]);
    check_all(NUMBERS, &[
        ("gap", &|n| (100, join![varints(&[n]), zeros(100)]), 100, &[101, HUGE], LENGTH),
        ("F", &|n| (100 * n.min(513), part(n, 100)), 512, &[513, HUGE], LENGTH),
        ("R", &|n| (n.min(2 * MIB), part(1, n)), MIB, &[MIB + 1, HUGE], LENGTH),
        ("R in the block", &|n| (100, part(1, n)), 100, &[0, 101], LENGTH),
        ("F × R", &|n| (8 * n, part(8, n)), MIB / 2, &[MIB / 2 + 1], LENGTH),
        ("d", &|n| ids(&[n]), 100, &[0, 101, HUGE], LENGTH),
        ("g", &|n| ids(&[2, 4, n, 0, 0]), 99, &[100, HUGE], LENGTH),
    ]);
}

#[test]
#[rustfmt::skip]
fn sequences_are_bounded() {
    let block = |sequence: Vec<u8>| (1 << 14, array(1 << 14, &sequence));
    let constant = |value: usize| join![[CONSTANT], varints(&[2 * value])];
    check_all(NUMBERS, &[
        ("depth", &|n| block(join![[OFFSET, 0, 0].repeat(n), [ZEROS]]), 15, &[16, 5000], FIELD),
        ("nested integers", &|n| block(patches(1 << 14, n, &|_| vec![ZEROS])), 4, &[5], LENGTH),
        ("patches", &|n| block(join![[PATCH, ZEROS], varints(&[n]), [ZEROS; 2]]), 1 << 13, &[0, 8193, HUGE], LENGTH),
        ("patch gap", &|n| block(join![[PATCH, ZEROS, 1], constant(n), [ZEROS]]), 16_383, &[16_384, HUGE], OUTSIDE),
        ("order", &|n| block(join![[LINEAR], constant(n), [ZEROS; 3]]), 16, &[17, HUGE], FIELD),
        ("shift", &|n| block(join![[LINEAR, ZEROS], constant(n), [ZEROS]]), 32, &[33, HUGE], FIELD),
        ("level", &|n| block(join![[SPLIT], constant(n), [ZEROS]]), 1, &[57, HUGE], FIELD),
    ]);
}

#[test]
#[rustfmt::skip]
fn streams_are_bounded() {
    let planes = |algorithm, len| join![[EIGHT_PLANES], stream(algorithm, &vec![0; len]).repeat(8)];
    let nested = |depth| patches(1 << 14, depth, &|len| planes("arithmetic", len));
    let small_parts = |count| array(200, &planes("lzrc", 200)).repeat(count);
    check_all(NUMBERS, &[
        ("bytes", &|n| (1 << 14, array(1 << 14, &nested(n))), 2, &[3], LENGTH),
        ("set-ups", &|n| (200 * n, small_parts(n)), 19, &[20], LENGTH),
    ]);
}

#[test]
#[rustfmt::skip]
fn program_counts_are_bounded() {
    let block = |regions: Vec<u8>| (1 << 16, join![regions, zeros(1 << 16)]);
    check_all(PROGRAM, &[
        ("regions", &|n| block(join![varints(&[n]), vec![0; 3 * n.min(4097)]]), 4096, &[4097, HUGE], LENGTH),
        ("gap", &|n| block(varints(&[1, 0, n, 0])), 1 << 16, &[65_537, HUGE], LENGTH),
        ("length", &|n| block(varints(&[1, 0, 0, n])), 1 << 16, &[65_537, HUGE], LENGTH),
    ]);
}

#[test]
fn lzrc_stops_where_its_block_or_its_payload_ends() {
    let (_, payload) = coded("lzrc", &[0; 1000]);
    let file = |len, payload: &[u8]| frame(&[(LZRC, len, payload)]);
    check("block length", |n| file(n, &payload), 1000, &[900], LENGTH);
    check("payload length", |n| file(1000, &payload[..n]), payload.len(), &[1], SHORT);
}

#[test]
#[rustfmt::skip]
fn mh_counts_are_bounded() {
    // One white run of 1,664 pixels and 0 more, in a row of 208 bytes.
    let block = |fields: [usize; 4]| (208, join![[0], varints(&fields), [0x06, 0x2b]]);
    check_all(MH, &[
        ("stride", &|n| block([n, 1664, 0, 0]), HUGE, &[0, 207], LENGTH),
        ("width", &|n| block([208, n, 0, 0]), 1664, &[0, 1663, 1665, HUGE], LENGTH),
        ("header", &|n| block([208, 1664, n, 0]), 0, &[209, HUGE], LENGTH),
        ("trailer", &|n| block([208, 1664, 0, n]), 0, &[209, HUGE], LENGTH),
    ]);
}

#[test]
fn long_counts_are_bounded() {
    let file = |fields: [usize; 3], distance: usize| {
        let repeats =
            join![100u64.to_le_bytes(), varints(&fields), (distance as u32).to_le_bytes()];
        frame(&[(NUMBERS, 100, &part(1, 100)), (LONG, 100, &repeats)])
    };
    check("count", |n| file([n, 0, 100], 100), 1, &[2, HUGE], SHORT);
    check("gap", |n| file([1, n, 100], 100), 0, &[1, HUGE], LENGTH);
    check("length", |n| file([1, 0, n], 100), 100, &[0, 101, HUGE], LENGTH);
    check("distance", |n| file([1, 0, 100], n), 100, &[99, 101, u32::MAX as usize], OUTSIDE);
}

/// The longest sequence that there can be is that of a text's lengths. These are all 0, so the
/// section is read up to its ids, which are missing.
#[test]
fn deep_nesting_takes_no_more_memory() {
    let (sandbox, count) = (Sandbox::new(), 5 * MIB);
    let text = join![varints(&[count]), stream("bwt", &vec![0; count]), varints(&[count])];
    let splits = join![[SPLIT, CONSTANT, 2].repeat(15), [ZEROS]];
    let patch = join![varints(&[count / 2]), [ZEROS; 2]];
    let filters =
        join![[PATCH, LINEAR, CONSTANT, 2, ZEROS, ZEROS].repeat(7), [ZEROS], patch.repeat(7)];
    for lens in [splits, filters] {
        let payload = join![varints(&[4 * MIB, MIB, 4 * MIB, 1]), text, lens];
        sandbox.write("a.dcd", frame(&[(FIELDS, 4 * MIB, &payload)]));
        sandbox.refuses(TEST, SHORT);
    }
}
