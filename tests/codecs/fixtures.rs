//! The files in `fixtures/`, and the generator that made them.
//!
//! Released fixtures are never made again: they stand for the files that users have.
//! `cargo test --test codecs -- --ignored write_new_fixtures` writes only those that are missing.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use dcd::{Algorithm, Encoder};

use crate::conformance::compare_on_file;
use crate::{long_fixtures, options, records, reference, samples};

pub fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "fixtures", &format!("{name}.dcd")].iter().collect()
}

fn read(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

struct Good {
    name: &'static str,
    content: Vec<u8>,
    /// What today's encoder makes of the content. When an encoder improves, set this to `None`
    /// and add a fixture with a new name.
    packed: Option<Vec<u8>>,
}

pub fn folder_stream() -> Vec<u8> {
    use tar::EntryType::{Directory, Link, Regular, Symlink};
    let mut stream = tar::Builder::new(Vec::new());
    let entries = [
        (Directory, "notes/", None, &b""[..]),
        (Regular, "notes/a.txt", None, b"first\n"),
        (Link, "notes/b.txt", Some("notes/a.txt"), b""),
        (Directory, "notes/empty/", None, b""),
        (Symlink, "notes/latest", Some("a.txt"), b""),
    ];
    for (kind, path, target, content) in entries {
        let mut header = tar::Header::new_ustar();
        header.set_entry_type(kind);
        header.set_mode(if kind == Directory { 0o755 } else { 0o644 });
        header.set_mtime(1_700_000_000);
        header.set_uid(0);
        header.set_gid(0);
        header.set_size(content.len() as u64);
        target.inspect(|target| header.set_link_name(target).unwrap());
        stream.append_data(&mut header, path, content).unwrap();
    }
    stream.into_inner().unwrap()
}

fn in_blocks(blocks: &[&[u8]]) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), options(Algorithm::Auto, 3));
    for block in blocks {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

fn good() -> Vec<Good> {
    use Algorithm::*;
    let made = |name, content, packed| Good { name, content, packed: Some(packed) };
    let coded = |name, algorithm, level, content: Vec<u8>| {
        let packed = dcd::compress(&content, options(algorithm, level));
        made(name, content, packed)
    };
    // Written by an earlier release, whose encoder made other bytes of it.
    let released = |name, content| Good { name, content, packed: None };
    let (text, mixed) = (samples::text(3000, 1), samples::mixed(120_000, 2));
    let layouts = [
        vec![9; 16 << 10],
        samples::noise(16 << 10, 3),
        samples::text(16 << 10, 4),
        samples::runs(900, 1, 5),
    ];
    // Each short match is a sequence, so this takes two sections.
    let sections: Vec<u8> = (0..70_000u32)
        .flat_map(|index| {
            [index as u8 / 64 + (index / 251) as u8 % 97, 1, 2, 3, 4, (index % 251) as u8]
        })
        .collect();
    let grey = [&b"P5 64 50 255\n"[..], &samples::photo(64, 17)[54..][..3200], b"trailer"].concat();
    // Grain of a different strength in each colour makes the learning model win.
    let mut random = samples::Random(9);
    let tinted = samples::bmp(97, 70, |x, y| {
        let grain = random.below(24) as u32;
        [1, 2, 3].map(|strength| (x * x / 97 + y + grain * strength) as u8)
    });
    let varied = [samples::mixed(20_000, 3), samples::noise(2000, 4), vec![5; 3000]].concat();
    let programs = [samples::x64_code(12_289, 2), samples::arm64_code(12_002, 3)];
    let long = [samples::mixed(12_000, 5), vec![0; 125_000], samples::text(3000, 6)].concat();
    let mut all = vec![
        coded("good-empty", Auto, 3, vec![]),
        coded("good-stored", Auto, 3, b"abc".to_vec()),
        released("good-blocks", [&b"abc"[..], &text, &[7; 255]].concat()),
        made(
            "good-frames",
            b"abcdef".to_vec(),
            [in_blocks(&[b"abc"]), in_blocks(&[]), in_blocks(&[b"def"])].concat(),
        ),
        released("good-folder", folder_stream()),
        coded("good-rle-1", Rle, 3, samples::runs(20_000, 1, 6)),
        coded("good-rle-2", Rle, 3, samples::runs(20_000, 2, 7)),
        coded("good-rle-3", Rle, 3, samples::bmp(101, 90, |_, y| [200, 30, y as u8 / 40])),
        coded("good-rle-4", Rle, 3, samples::runs(20_000, 4, 8)),
        coded("good-rle-short-runs", Rle, 9, samples::page(1000, 40, 3)),
        coded("good-huffman-layouts", Huffman, 3, layouts.concat()),
        coded("good-huffman-deep", Huffman, 3, samples::fibonacci(22)),
        coded("good-adaptive", Adaptive, 3, mixed[..70_000].to_vec()),
        coded("good-mult3", Mult3, 3, text.clone()),
        released("good-lz-fast", mixed.clone()),
        released("good-lz-default", mixed.clone()),
        released("good-lz-lazy", mixed.clone()),
        released("good-lz-optimal", mixed.clone()),
        released("good-lz-sections", sections.clone()),
        coded("good-lz-greedy", Lz, 1, long.clone()),
        coded("good-lz-two-tables", Lz, 3, long.clone()),
        coded("good-lz-rows", Lz, 6, long.clone()),
        coded("good-lz-priced", Lz, 7, long),
        released("good-lz-runs", sections.clone()),
        coded("good-lz-counters", Lz, 3, sections),
        coded("good-arithmetic", Arithmetic, 3, text),
        coded("good-bwt-fast", Bwt, 8, mixed.clone()),
        coded("good-bwt-best", Bwt, 9, mixed),
        coded("good-lzrc-fast", Lzrc, 3, varied.clone()),
        coded("good-lzrc-best", Lzrc, 9, varied),
        coded("good-mh-page", Mh, 3, samples::page(3001, 24, 1)),
        coded("good-mh-fax", Mh, 3, samples::page(1728, 9, 2).iter().map(|byte| !byte).collect()),
        coded("good-program-x86", Program, 3, samples::x86_code(9001, 1)),
        coded("good-program-two-machines", Program, 9, programs.concat()),
        coded("good-fields-table", Fields, 3, records::csv(1500)),
        coded(
            "good-fields-json",
            Fields,
            9,
            records::json_objects(600, "\n  ").join(",").into_bytes(),
        ),
        coded(
            "good-fields-log",
            Fields,
            3,
            [&records::log(700, true)[..], b"\0 007 -0 \x01 1.50"].concat(),
        ),
        coded(
            "good-numbers-records",
            Numbers,
            3,
            [&b"header"[..], &records::readings(3000)].concat(),
        ),
        coded(
            "good-numbers-sound-in-runs",
            Numbers,
            3,
            records::array(records::sound(17_003, 1).into_iter().map(|it| it as u64), 2, false),
        ),
        coded(
            "good-numbers-sound",
            Numbers,
            9,
            records::array(records::sound(5000, 2).into_iter().map(|it| it as u64), 3, true),
        ),
        released("good-image-fast", samples::photo(97, 70)),
        coded("good-image-median", Image, 3, samples::photo(97, 70)),
        released("good-image-best", tinted.clone()),
        coded("good-image-learning", Image, 9, tinted),
        released("good-image-grey-fast", grey.clone()),
        coded("good-image-grey-best", Image, 9, grey),
    ];
    let far = long_fixtures::good().into_iter();
    all.extend(far.map(|(name, content, packed)| made(name, content, packed)));
    all
}

/// A file with one defect, and the error that it must give.
struct Bad {
    name: &'static str,
    bytes: Vec<u8>,
    error: &'static str,
}

fn bad() -> Vec<Bad> {
    let (abc, two) = (in_blocks(&[b"abc"]), in_blocks(&[b"abc", b"def"]));
    let changed = |at: usize, byte: u8| [&abc[..at], &[byte], &abc[at + 1..]].concat();
    // A block of 100 bytes; its payload fails before the checksum is looked at.
    let block = |codec: u8, payload: &[u8]| {
        [&abc[..6], &[codec, 100, payload.len() as u8, 0, 0, 0, 0], payload, &abc[15..]].concat()
    };
    let bad = |name, bytes, error| Bad { name, bytes, error };
    let mut all = vec![
        bad("bad-magic", changed(3, b'X'), "not a dcd file"),
        bad(
            "bad-cut-in-a-block",
            abc[..13].to_vec(),
            "truncated: the data ends early, at offset 13",
        ),
        bad("bad-no-end-mark", abc[..15].to_vec(), "truncated: the data ends early, at offset 15"),
        bad(
            "bad-trailing-bytes",
            [&abc[..], b"\n"].concat(),
            "trailing bytes after the compressed data, at offset 20",
        ),
        bad(
            "bad-changed-byte",
            changed(13, b'x'),
            "damaged: block 1 at offset 6: the checksum does not match",
        ),
        bad(
            "bad-folder-flag-flipped",
            changed(5, 1),
            "damaged: block 1 at offset 6: the checksum does not match",
        ),
        bad(
            "bad-swapped-blocks",
            [&two[..6], &two[15..24], &two[6..15], &two[24..]].concat(),
            "damaged: block 1 at offset 6: the checksum does not match",
        ),
        bad(
            "bad-last-block-dropped",
            [&two[..15], &two[24..]].concat(),
            "damaged: block 2 at offset 15: the end mark does not match the blocks before it",
        ),
        bad(
            "bad-empty-block",
            changed(7, 0),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-block-over-64-mib",
            [&abc[..7], &[0x81, 0x80, 0x80, 0x20], &abc[8..]].concat(),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-rle-width-5",
            block(2, &[5, 0xf0, 83]),
            "damaged: block 1 at offset 6: a field has an invalid value",
        ),
        bad(
            "bad-rle-run-too-long",
            block(2, &[1, 0xf0, 84]),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-huffman-three-1-bit-codes",
            block(3, &[2, 0x34, 0, 0x38]),
            "damaged: block 1 at offset 6: the code table is invalid",
        ),
        bad(
            "bad-huffman-one-1-bit-code",
            block(3, &[2, 0x0c, 0, 0x02]),
            "damaged: block 1 at offset 6: the code table is invalid",
        ),
        bad(
            "bad-huffman-byte-left-over",
            block(3, &[1, b'a', 0]),
            "damaged: block 1 at offset 6: the coded data is too long",
        ),
        bad(
            "bad-adaptive-too-few-bits",
            block(4, &[0x55]),
            "damaged: block 1 at offset 6: the coded data ends early",
        ),
        bad(
            "bad-mult3-symbol-twice",
            block(5, &[1, b'a', b'a', 0, 0, 0]),
            "damaged: block 1 at offset 6: the code table is invalid",
        ),
        bad(
            "bad-lz-offset-before-the-block",
            block(6, &[1, 0, 1, 0xf0, 1, 82]),
            "damaged: block 1 at offset 6: an offset points outside the block",
        ),
        bad(
            "bad-lz-match-past-the-block",
            block(6, &[1, 1, 1, 0xf1, 1, 82, 1, b'a']),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-arithmetic-too-few-bytes",
            block(7, &[0x55]),
            "damaged: block 1 at offset 6: the coded data ends early",
        ),
        bad(
            "bad-bwt-unknown-model",
            block(8, &[99, 1, 1, 1]),
            "damaged: block 1 at offset 6: a field has an invalid value",
        ),
        bad(
            "bad-image-rows-past-the-block",
            block(9, &[0, 1, 10, 0, 11, 0]),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-fields-spot-without-a-column",
            block(10, b"\x64\x01\x01\x01\x03\x01\x01\x02\0\0\x01"),
            "damaged: block 1 at offset 6: a field has an invalid value",
        ),
        bad(
            "bad-fields-records-too-short",
            block(10, b"\x64\x01\0\0\x02\x01a\0\0\x01"),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-fields-more-values-than-bytes",
            block(10, b"\x64\x01\xff\xff\xff\x01"),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-numbers-records-past-the-block",
            block(11, &[0, 1, 7, 13]),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-numbers-id-past-the-dictionary",
            block(11, &[0, 1, 0, 100, 0, 2, 2, 144, 4]),
            "damaged: block 1 at offset 6: an offset points outside the block",
        ),
        bad(
            "bad-numbers-its-own-base",
            block(11, &[0, 1, 0, 100, 0, 100, 0, 1, 0]),
            "damaged: block 1 at offset 6: a field has an invalid value",
        ),
        bad(
            "bad-program-unknown-machine",
            block(12, &[1, 3, 0, 100, 3, 2, 1, 7]),
            "damaged: block 1 at offset 6: a field has an invalid value",
        ),
        bad(
            "bad-program-region-past-the-block",
            block(12, &[1, 0, 1, 100, 3, 2, 1, 7]),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-lzrc-offset-before-the-block",
            block(13, &[0x7f, 0xff, 0xff, 0]),
            "damaged: block 1 at offset 6: an offset points outside the block",
        ),
        bad(
            "bad-mh-run-past-the-row",
            block(14, &[0, 1, 2, 0, 0, 0x01]),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad(
            "bad-mh-no-such-codeword",
            block(14, &[0, 1, 8, 0, 0, 0, 0]),
            "damaged: block 1 at offset 6: a field has an invalid value",
        ),
        bad(
            "bad-mh-row-wider-than-its-bytes",
            block(14, &[0, 1, 9, 0, 0, 0x19]),
            "damaged: block 1 at offset 6: a length is out of range",
        ),
        bad("unsupported-version", changed(4, 2), "needs a newer dcd: it uses format version 2"),
        bad("unsupported-flag", changed(5, 0x80), "needs a newer dcd: it uses frame flags 0x80"),
        bad(
            "unsupported-codec",
            changed(6, 200),
            "needs a newer dcd: it uses codec 200, or else it is damaged",
        ),
    ];
    all.extend(
        long_fixtures::bad().into_iter().map(|(name, bytes, error)| bad(name, bytes, error)),
    );
    all
}

#[test]
fn good_fixtures_decode_to_their_content() {
    for Good { name, content, .. } in good() {
        assert!(dcd::decompress(&read(name)).expect(name) == content, "{name}");
        assert!(reference::decompress(&read(name)).expect(name) == content, "{name}");
    }
}

/// This is what shows that every CPU writes the same bytes.
#[test]
fn the_encoders_write_the_good_fixtures() {
    let differs = |it: &Good| it.packed.as_ref().is_some_and(|packed| *packed != read(it.name));
    assert_eq!(good().into_iter().filter(differs).map(|it| it.name).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn bad_and_unsupported_fixtures_give_their_errors() {
    for Bad { name, error, .. } in bad() {
        assert_eq!(dcd::decompress(&read(name)).expect_err(name).to_string(), error, "{name}");
        compare_on_file(&read(name));
    }
}

#[test]
fn every_fixture_is_listed() {
    let files = fs::read_dir(path("").parent().unwrap()).unwrap().count();
    assert_eq!(files, good().len() + bad().len());
}

#[test]
#[ignore = "writes to fixtures/"]
fn write_new_fixtures() {
    let good = good().into_iter().filter_map(|it| Some((it.name, it.packed?)));
    for (name, bytes) in good.chain(bad().into_iter().map(|it| (it.name, it.bytes))) {
        if !path(name).exists() {
            fs::write(path(name), bytes).unwrap();
        }
    }
}
