//! Valid inputs for the targets in `tests/fuzz` to start from.

use std::fs;
use std::path::PathBuf;

use dcd::internal::{Buffer, FrameReader, Part};

use crate::{fixtures, options, samples, settings};

fn add(target: &str, seed: &[u8]) {
    let corpus = std::env::var_os("DCD_FUZZ_CORPUS").expect("the folder in DCD_FUZZ_CORPUS");
    let folder = PathBuf::from(corpus).join(target);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(format!("{:08x}", crc32fast::hash(seed))), seed).unwrap();
}

#[test]
#[ignore = "tests/fuzz/run calls it"]
fn write_fuzz_seeds() {
    let mut inputs = vec![samples::photo(9, 7), samples::photo(40, 33)];
    for len in [300, 2500, 7000] {
        inputs.extend([samples::text(len, 1), samples::runs(len, 3, 2), samples::mixed(len, 3)]);
    }
    for (index, (algorithm, level)) in settings().enumerate() {
        for data in &inputs {
            let packed = dcd::compress(data, options(algorithm, level));
            add("container", &packed);
            add("round_trip", &[&[index as u8, level], &data[..]].concat());
            let (mut frames, mut payload) =
                (FrameReader::open(&packed[..]).unwrap(), Buffer::default());
            while let Some(part) = frames.next_part(&mut payload).unwrap() {
                if let Part::Block(block) = part
                    && let Some(codec) = block.header.codec.codec()
                {
                    let len = (block.header.original_len as u16).to_le_bytes();
                    add(codec.name, &[&len, &payload[..]].concat());
                }
            }
        }
    }
    let pictures: [&[u8]; 6] = [
        &inputs[0],
        b"P6\n# note\n3 2\n255\nabcdefghijklmnopqr",
        b"P7\nWIDTH 2\nHEIGHT 2\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\nabcdefghijklmnop",
        b"GIF89a\x02\0\x03\0\x80\0\0",
        b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR\0\0\0\x02\0\0\0\x03\x08\x02\0\0\0crc \0\0\0\x09pHYs\0\0\x0b\x13\0\0\x0b\x13\x01crc ",
        b"\xff\xd8\xff\xe0\0\x10JFIF\0\x01\x01\x01\0\x48\0\x48\0\0\xff\xe1\0\x10Exif\0\0II*\0\x08\0\0\0\xff\xc0\0\x11\x08\0\x02\0\x03\x03",
    ];
    pictures.iter().for_each(|seed| add("image_header", seed));
    for seed in ["a:5,b:1", "symbol;share\n\"a\";0,5\nspace;25 %\n", "A77\nB78\n", "x=1e3\ty=2"] {
        add("frequency_table", seed.as_bytes());
    }
    add("extraction", &fixtures::folder_stream());
}
