//! The library against the reference decoder, and so against the format's documents.

use dcd::internal::{Block, Buffer, Codec, Grid, Layout, Workspace};
use dcd::{Algorithm, Level};

use crate::reference::{self, Error};
use crate::samples::{self, Random};
use crate::{codec_settings, options, payload};

const LEARNING_MODEL: u8 = 4;

pub fn decode_by_reference(
    codec: &Codec,
    payload: &[u8],
    len: usize,
) -> Result<Vec<u8>, reference::Invalid> {
    reference::Codec::named(codec.name).expect(codec.name).decode(payload, len)
}

/// Both decoders must give the same bytes, or errors of the same class.
pub fn compare_on_file(file: &[u8]) {
    let (found, expected) = (dcd::decompress(file), reference::decompress(file));
    let (found, expected) = match (found, expected) {
        (Ok(found), Ok(expected)) => return assert!(found == expected, "{file:02x?}"),
        (found, expected) => (found.err().map(|error| error.to_string()), expected.err()),
    };
    let class = expected.map(|error| match error {
        Error::NotDcd => "not a dcd file",
        Error::TrailingBytes => "trailing bytes",
        Error::Truncated => "truncated",
        Error::NeedsNewer => "needs a newer dcd",
        Error::Damaged(_) => "damaged",
    });
    assert!(
        found.as_ref().zip(class).is_some_and(|(message, class)| message.starts_with(class)),
        "library: {found:?}, reference: {expected:?}, on {file:02x?}"
    );
}

/// Both decoders must refuse the payload, or give the same bytes. Returns whether they took it.
fn compare_on_payload(
    codec: &Codec,
    payload: &[u8],
    len: usize,
    workspace: &mut Workspace,
) -> bool {
    let mut output = vec![0xee; len];
    let found = (codec.decode)(payload, &mut output, workspace).map(|()| output);
    let expected = decode_by_reference(codec, payload, len);
    assert!(
        found.as_ref().ok() == expected.as_ref().ok(),
        "{}, {len} bytes: library: {:?}, reference: {:?}, on {payload:02x?}",
        codec.name,
        found.err(),
        expected.err()
    );
    found.is_ok()
}

#[test]
fn both_decoders_stop_at_the_same_cost_of_streams() {
    let [lzrc, numbers] = [Algorithm::Lzrc, Algorithm::Numbers].map(|it| Codec::of(it).unwrap());
    let (mut workspace, mut zeros) = (Workspace::default(), Buffer::default());
    (lzrc.encode)(Block::new(&[0; 100], Level::BEST), &mut workspace, &mut zeros);
    // A part of 100 single bytes, in eight planes. It costs 8 × 1,124 and brings in 3,200.
    let plane = [&[lzrc.id.to_byte(), zeros.len() as u8], &zeros[..]].concat();
    let part = [&[0, 1, 0, 100, 0, 100, 0, 0, 143], &plane.repeat(8)[..]].concat();
    let takes =
        |parts| compare_on_payload(numbers, &part.repeat(parts), 100 * parts, &mut workspace);
    assert_eq!([11, 12].map(takes), [true, false]);
}

/// A grainy picture with a sharp edge, among other bytes, and its `image` payload.
fn picture(width: usize, count: usize, channels: usize, level: u8) -> (Vec<u8>, Vec<u8>) {
    let (mut random, mut data) = (Random(1), b"header".to_vec());
    let rows = Grid { start: data.len(), count, width, channels, padding: 1 };
    for y in 0..count {
        for x in 0..width {
            let light = x * x / 97 + y + usize::from(x > 2 * y) * 60;
            // Each channel has its own share of the grain, which only the learning model can use.
            let grain = random.below(24);
            data.extend((0..channels).map(|channel| (light + grain * (channel + 1)) as u8));
        }
        data.push(y as u8);
    }
    data.extend(b"trailer");
    let block =
        Block { layout: Layout::Pixels(rows), ..Block::new(&data, Level::new(level).unwrap()) };
    let mut payload = Buffer::default();
    (Codec::of(Algorithm::Image).unwrap().encode)(block, &mut Workspace::default(), &mut payload);
    (data, payload.to_vec())
}

/// Text with two long repeats, of which one overlaps itself.
fn with_long_repeats(len: usize) -> Vec<u8> {
    let text = samples::text(len, 1);
    [&text[..], b"between", &text[len / 4..], &b"abc".repeat(len / 4), b"end"].concat()
}

#[test]
fn every_image_model_with_every_channel_count() {
    let (image, mut workspace) = (Codec::of(Algorithm::Image).unwrap(), Workspace::default());
    for channels in 1..=4 {
        let (data, learnt) = picture(83, 60, channels, 9);
        assert_eq!(learnt[0], LEARNING_MODEL, "{channels} channels");
        assert!(decode_by_reference(image, &learnt, data.len()).unwrap() == data);

        let (data, mut median) = picture(83, 60, channels, 3);
        assert!(median[0] < LEARNING_MODEL);
        assert!(decode_by_reference(image, &median, data.len()).unwrap() == data);
        for model in 0..LEARNING_MODEL {
            median[0] = model;
            assert!(compare_on_payload(image, &median, data.len(), &mut workspace));
        }
    }
}

#[test]
fn both_bwt_models_with_and_without_long_repeats() {
    let (bwt, mut workspace) = (Codec::of(Algorithm::Bwt).unwrap(), Workspace::default());
    // These pairs never repeat for long, and sort into a run of the highest class.
    let long_run = samples::noise(20_000, 1).into_iter().flat_map(|byte| [0, byte | 128]).collect();
    let cases =
        [(samples::text(40_000, 1), false), (long_run, false), (with_long_repeats(40_000), true)];
    for (model, level) in [(0, 3), (1, 9)] {
        for (data, has_repeats) in &cases {
            let payload = payload(bwt, Level::new(level).unwrap(), data, &mut workspace);
            assert_eq!((payload[0], payload[1] != 0), (model, *has_repeats));
            assert!(decode_by_reference(bwt, &payload, data.len()).unwrap() == *data);
        }
    }
}

/// Changes, adds or drops bytes, most often near the start, where the fields are.
fn damage(sound: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    let reach = [12, sound.len()][random.below(2)].min(sound.len());
    let (at, byte) = (random.below(reach), random.next() as u8);
    match random.below(12) {
        0 => bytes.truncate(at),
        1 => bytes.resize(sound.len() + 1 + random.below(4), byte & 1),
        2 => bytes.insert(at, byte),
        3 => drop(bytes.remove(at)),
        // A needless zero group, if this ends a varint.
        4 => drop(bytes.splice(at..=at, [sound[at] | 128, 0])),
        5 => bytes[sound.len() - 1] ^= 1 << (byte % 8),
        6 | 7 => bytes[at] = byte,
        _ => bytes[at] ^= 1 << (byte % 8),
    }
    bytes
}

/// Small payloads, each with its codec and its block's length.
fn sound_payloads() -> Vec<(&'static Codec, Vec<u8>, usize)> {
    let (mut sound, mut workspace) = (Vec::new(), Workspace::default());
    let inputs = [
        samples::text(30, 1),
        samples::mixed(2500, 2),
        samples::runs(1500, 3, 3),
        samples::bmp(21, 20, |_, y| [200, 30, y as u8 / 8]),
        with_long_repeats(1200),
    ];
    for (codec, level) in codec_settings() {
        for data in &inputs {
            sound.push((codec, payload(codec, level, data, &mut workspace), data.len()));
        }
    }
    let mut add = |algorithm, data: Vec<u8>| {
        let codec = Codec::of(algorithm).unwrap();
        sound.push((codec, payload(codec, Level::DEFAULT, &data, &mut workspace), data.len()));
    };
    add(Algorithm::Mh, samples::page(101, 20, 1));
    for code in [samples::x86_code, samples::x64_code, samples::arm64_code] {
        add(Algorithm::Program, code(3000, 1));
    }
    for channels in 1..=4 {
        for level in [3, 9] {
            let (data, payload) = picture(19, 14, channels, level);
            assert_eq!(payload[0] == LEARNING_MODEL, level == 9);
            sound.push((Codec::of(Algorithm::Image).unwrap(), payload, data.len()));
        }
    }
    sound
}

#[test]
fn the_same_damaged_payloads_are_accepted() {
    let (mut random, mut workspace) = (Random(1), Workspace::default());
    let (mut accepted, mut refused) = (0, 0);
    for (codec, sound, len) in sound_payloads() {
        for len in [len - 1, len, len + 1] {
            compare_on_payload(codec, &sound, len, &mut workspace);
        }
        for _ in 0..100 {
            let damaged = damage(&sound, &mut random);
            let is_accepted = compare_on_payload(codec, &damaged, len, &mut workspace);
            *if is_accepted { &mut accepted } else { &mut refused } += 1;
        }
    }
    assert!(accepted > 500 && refused > 500, "{accepted} accepted, {refused} refused");
}

#[test]
fn damaged_files_give_the_same_class_of_error() {
    let frames =
        [&b"abc"[..], &[7; 200]].map(|data| dcd::compress(data, options(Algorithm::Rle, 3)));
    let sound = frames.concat();
    for at in 0..sound.len() {
        for byte in [0, 1, 2, 9, 10, 0x7f, 0x80, 0xff, sound[at]] {
            let mut file = sound.clone();
            file[at] = byte;
            (0..=file.len()).for_each(|len| compare_on_file(&file[..len]));
        }
    }
}

fn varint(value: usize) -> [u8; 4] {
    [0, 7, 14, 21].map(|shift| (value >> shift) as u8 & 127 | if shift < 21 { 128 } else { 0 })
}

/// A length within the limit leaves these files truncated, and one over it damaged.
#[test]
fn each_codec_has_the_same_longest_block() {
    for id in 1..=u8::MAX {
        for len in (20..=27).flat_map(|power| [1 << power, (1 << power) + 1]) {
            compare_on_file(&[&b"\x89DCD\x01\0"[..], &[id], &varint(len), &[1]].concat());
        }
    }
}

#[test]
fn limits_within_payloads_are_the_same() {
    let check = |algorithm, fields: &[&[u8]], len, is_valid| {
        let (codec, mut workspace) = (Codec::of(algorithm).unwrap(), Workspace::default());
        assert_eq!(compare_on_payload(codec, &fields.concat(), len, &mut workspace), is_valid);
    };
    for (over, is_valid) in [(0, true), (1, false)] {
        // One segment in each coded layout, with 1-bit codes for symbols 0 and 1.
        let n: usize = 131_072 + over;
        for layout in [2, 3] {
            let bits = vec![0x5a; n.div_ceil(8)];
            check(Algorithm::Huffman, &[&[layout, 0x97, 0xd], &bits], n, is_valid);
        }
        // One section, in which each sequence is a literal and three copies of it.
        let count = 65_536 + over;
        check(Algorithm::Lz, &[&varint(count), &varint(count), &[1, 1, 1, 7]], 4 * count, is_valid);
        // One grey row, whose residuals are a constant Huffman segment.
        let stride = (1 << 18) + over;
        check(
            Algorithm::Image,
            &[&[0, 1], &varint(stride), &[0, 1, 0, 3, 2, 1, 7]],
            stride,
            is_valid,
        );
    }
}
