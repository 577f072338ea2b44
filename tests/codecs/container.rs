//! Frames and blocks: what the checksums catch, and how errors are told apart.

use std::io::Write;

use dcd::internal::{Buffer, FrameReader};
use dcd::{Defect, Encoder, Error, Options};

/// A frame's header, three blocks and end mark, each as its own bytes.
fn parts(blocks: [&str; 3]) -> Vec<Vec<u8>> {
    let mut encoder = Encoder::new(Vec::new(), Options::new());
    for block in blocks {
        encoder.write_all(block.as_bytes()).unwrap();
        encoder.flush().unwrap();
    }
    let packed = encoder.finish().unwrap();
    let mut frames = FrameReader::open(&packed[..]).unwrap();
    let (mut parts, mut start) = (Vec::new(), 0);
    while frames.next_part(&mut Buffer::default()).unwrap().is_some() {
        let end = frames.offset() as usize;
        parts.push(packed[std::mem::replace(&mut start, end)..end].to_vec());
    }
    parts
}

fn damage(parts: &[Vec<u8>], order: &[usize]) -> (u64, u64, Defect) {
    let packed: Vec<u8> = order.iter().flat_map(|&index| parts[index].clone()).collect();
    match dcd::decompress(&packed) {
        Err(Error::Damaged { block, offset, defect, .. }) => (block, offset, defect),
        other => panic!("{other:?}"),
    }
}

#[test]
fn dropped_repeated_and_swapped_blocks_are_errors() {
    let parts = parts(["one", "two", "six"]);
    assert_eq!(dcd::decompress(&parts.concat()).unwrap(), b"onetwosix");
    assert_eq!(damage(&parts, &[0, 2, 3, 4]), (1, 6, Defect::Checksum));
    assert_eq!(damage(&parts, &[0, 1, 3, 4]), (2, 15, Defect::Checksum));
    assert_eq!(damage(&parts, &[0, 1, 2, 4]), (3, 24, Defect::EndMark));
    assert_eq!(damage(&parts, &[0, 4]), (1, 6, Defect::EndMark));
    assert_eq!(damage(&parts, &[0, 1, 1, 2, 3, 4]), (2, 15, Defect::Checksum));
    assert_eq!(damage(&parts, &[0, 1, 3, 2, 4]), (2, 15, Defect::Checksum));
}

#[test]
fn a_block_from_another_file_is_an_error() {
    let both = [parts(["one", "two", "six"]), parts(["one", "ten", "six"])].concat();
    assert_eq!(damage(&both, &[0, 1, 7, 3, 4]), (4, 33, Defect::EndMark));
}

#[test]
fn joined_frames_give_the_joined_content() {
    let frames =
        ["first, ", "", "second"].map(|text| dcd::compress(text.as_bytes(), Options::new()));
    assert_eq!(dcd::decompress(&frames.concat()).unwrap(), b"first, second");
}

#[test]
fn other_formats_are_named() {
    let starts: [(&[u8], &str); 5] = [
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"\x28\xb5\x2f\xfd\x04", "zstd"),
        (b"\xfd7zXZ\0", "xz"),
        (b"BZh91AY", "bzip2"),
        (b"PK\x03\x04\x14", "zip"),
    ];
    for (start, name) in starts {
        let message = dcd::decompress(start).unwrap_err().to_string();
        assert_eq!(message, format!("not a dcd file (it looks like {name})"));
    }
    assert_eq!(dcd::decompress(b"hello").unwrap_err().to_string(), "not a dcd file");
}
