//! Where images and tar streams are cut.

use std::io::Write;

use dcd::{Algorithm, Encoder, Level, Options};

use crate::pictures::{Picture, hash};
use crate::samples::{self, Random};
use crate::{blocks, flushed};

fn tar<'a>(members: impl IntoIterator<Item = &'a Vec<u8>>) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (index, content) in members.into_iter().enumerate() {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        // Every other name needs an extra header.
        let name = format!("{}{index}", "n".repeat(index % 2 * 200));
        archive.append_data(&mut header, name, &content[..]).unwrap();
    }
    archive.into_inner().unwrap()
}

fn packed(data: &[u8], options: Options) -> Vec<u8> {
    let packed = dcd::compress(data, options);
    assert!(dcd::decompress(&packed).unwrap() == data);
    packed
}

fn payloads(packed: &[u8]) -> Vec<&[u8]> {
    blocks(packed).into_iter().map(|(_, payload)| &packed[payload]).collect()
}

fn members() -> Vec<Vec<u8>> {
    let [small, large] = [[150, 100, 3], [601, 400, 3]].map(Picture::photo);
    let texts =
        [(900, 1), (0, 2), (70_000, 3), (1_100_000, 4)].map(|(len, seed)| samples::text(len, seed));
    [&texts[..2], &[large.bmp(&[]), small.pnm()], &texts[2..]].concat()
}

#[test]
fn images_and_large_members_get_the_blocks_that_they_would_alone() {
    let members = members();
    let archive = tar(&members);
    for archive in [tar([&samples::text(9, 5), &archive]), archive] {
        let together = packed(&archive, Options::new());
        for (index, is_alone) in [(2, true), (3, true), (4, false), (5, true)] {
            let alone = dcd::compress(&members[index], Options::new());
            let is_there = |payload| payloads(&together).contains(payload);
            assert_eq!(payloads(&alone).iter().all(is_there), is_alone, "member {index}");
        }
    }
}

#[test]
fn cuts_do_not_depend_on_how_the_input_arrives() {
    let (mut archive, mut random) = (tar(members().iter().cycle().take(16)), Random(6));
    archive.truncate(archive.len() - 20_000);
    let options = Options::new().level(Level::FAST);
    let (mut encoder, mut rest) = (Encoder::new(Vec::new(), options.threads(1)), &archive[..]);
    while !rest.is_empty() {
        let len = rest.len().min(random.skewed(300_000));
        encoder.write_all(rest.split_off(..len).unwrap()).unwrap();
    }
    assert!(encoder.finish().unwrap() == packed(&archive, options.threads(3)));
}

#[test]
fn a_flush_anywhere_in_a_tar_stream_is_harmless() {
    let archive = tar(&members());
    let last_header = archive.len() - 1_100_000_usize.next_multiple_of(512) - 1024 - 512;
    for at in [512, 700, 2048, 2560, 3000, 400_000, last_header + 100, last_header + 512] {
        let packed = flushed([&archive[..at], &archive[at..]], Options::new().level(Level::FAST));
        assert!(dcd::decompress(&packed).unwrap() == archive);
        assert!(
            blocks(&packed).iter().any(|(block, _)| block.header.original_len == 1_100_000),
            "{at}"
        );
    }
}

#[test]
fn near_copies_stay_together() {
    let first = samples::noise(1_100_000, 7);
    let second = [&first[..500_000], b"an edit", &first[500_000..]].concat();
    assert!(packed(&tar([&first, &second]), Options::new()).len() < 1_150_000);
}

#[test]
fn a_codec_that_is_asked_for_by_name_keeps_even_blocks() {
    assert_eq!(blocks(&packed(&tar(&members()), Options::new().algorithm(Algorithm::Lz))).len(), 1);
}

#[test]
fn headers_that_lie_do_no_harm() {
    let content = samples::text(60_000, 8);
    for size in [59_000, 70_000, 1 << 20, 1 << 40, (1 << 56) - 1, u64::MAX] {
        let mut header = tar::Header::new_gnu();
        header.set_size(size);
        header.set_cksum();
        packed(&[&header.as_bytes()[..], &content].concat(), Options::new());
    }
}

#[test]
fn an_image_is_no_larger_under_auto_than_under_lz() {
    let [width, height] = [900, 700];
    let size = [width, height, 3];
    let (photo, screenshot) = (Picture::photo(size), Picture::screenshot(size));
    let at = |picture: &Picture, x, y, channel| {
        usize::from(picture.pixels[(y * width + x) * 3 + channel])
    };
    let pictures = [
        ("screenshot", &screenshot),
        (
            "under a banner",
            &Picture::from_fn(size, |x, y, it| {
                at(if y < 9 { &photo } else { &screenshot }, x, y, it)
            }),
        ),
        (
            "little text",
            &Picture::from_fn(size, |x, y, it| {
                if y % 300 < 24 { at(&screenshot, x, y % 300, it) } else { x / 4 }
            }),
        ),
        ("photo twice", &Picture::from_fn(size, |x, y, it| at(&photo, x, y % 350, it))),
        ("dither", &Picture::from_fn(size, |x, y, it| hash(hash(x << 16 | y) % 4 * 3 + it))),
    ];
    for (name, picture) in pictures {
        let file = picture.bmp(&[]);
        for level in [Level::FAST, Level::DEFAULT] {
            let len =
                |algorithm| packed(&file, Options::new().algorithm(algorithm).level(level)).len();
            let [auto, lz] = [Algorithm::Auto, Algorithm::Lz].map(len);
            assert!(auto <= lz, "{name} at {level:?}: {auto} and {lz}");
        }
    }
}
