//! Valid inputs for the targets in `tests/fuzz` to start from.

use std::fs;
use std::io::Cursor;
use std::path::PathBuf;

use dcd::internal::{Buffer, FrameReader, Part};
use dcd::{FileFormat, Options};
use image::ImageFormat;

use crate::{fixtures, long_fixtures, options, records, samples, settings, structured};

fn add(target: &str, seed: &[u8]) {
    let corpus = std::env::var_os("DCD_FUZZ_CORPUS").expect("the folder in DCD_FUZZ_CORPUS");
    let folder = PathBuf::from(corpus).join(target);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(format!("{:08x}", crc32fast::hash(seed))), seed).unwrap();
}

fn pictures() -> Vec<Vec<u8>> {
    let picture =
        image::RgbImage::from_fn(9, 7, |x, y| image::Rgb([20 * x as u8, 30 * y as u8, 7]));
    let encoded = [ImageFormat::Gif, ImageFormat::Png, ImageFormat::Jpeg].map(|format| {
        let mut file = Cursor::new(Vec::new());
        picture.write_to(&mut file, format).unwrap();
        file.into_inner()
    });
    let written = [
        samples::photo(9, 7),
        samples::page(21, 9, 1),
        b"P6\n# note\n3 2\n255\nabcdefghijklmnopqr".to_vec(),
        b"P7\nWIDTH 2\nHEIGHT 2\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\nabcdefghijklmnop"
            .to_vec(),
    ];
    written.into_iter().chain(encoded).collect()
}

#[test]
fn the_picture_seeds_are_valid_files() {
    for (index, file) in pictures().iter().enumerate() {
        image::load_from_memory(file).unwrap_or_else(|error| panic!("{index}: {error}"));
    }
}

#[test]
#[ignore = "tests/fuzz/run calls it"]
fn write_fuzz_seeds() {
    let mut inputs = vec![samples::photo(9, 7), samples::photo(40, 33)];
    inputs.extend([
        samples::page(101, 60, 1),
        samples::x86_code(3000, 1),
        samples::x64_code(3000, 2),
        samples::arm64_code(3000, 3),
    ]);
    let json = records::json_objects(40, "").join("\n").into_bytes();
    // Just long enough for a second run of frames.
    let sound = records::array(records::sound(8300, 1).into_iter().map(|it| it as u64), 2, false);
    let columns = [records::csv(90), json, records::log(60, true), records::readings(300), sound];
    let columns =
        columns.into_iter().chain(["fields", "numbers"].into_iter().filter_map(records::suiting));
    inputs.extend(columns.inspect(|data| add("columns", data)));
    inputs.extend((0..structured::KINDS).map(|kind| structured::of_kind(kind, 2000, 1)));
    for len in [300, 2500, 7000] {
        inputs.extend([samples::text(len, 1), samples::runs(len, 3, 2), samples::mixed(len, 3)]);
    }
    for (algorithm, level) in settings() {
        let index = dcd::Algorithm::all().position(|it| it == algorithm).unwrap();
        for data in &inputs {
            let packed = dcd::compress(data, options(algorithm, level));
            add("container", &packed);
            add("round_trip", &[&[index as u8, level - 1], &data[..]].concat());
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
    long_fixtures::good().iter().for_each(|(_, _, packed)| add("container", packed));
    // Edits to the target's own sound file: none, an overwrite, a loss, and an insertion with a loss.
    for edits in [&[][..], &[0, 4, 8, 8, 0], &[0, 8, 90, 0, 0], &[0, 0, 0, 9, 7, 0, 12, 200, 0, 0]]
    {
        add("salvage", edits);
    }
    add("long", b"\x10\xff\x01\x05\x80\x08\x00\x10\0\0\x01abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyz01234567");
    for data in &inputs {
        add("gzip", &dcd::compress(data, Options::new().format(FileFormat::Gzip)));
    }
    add("gzip", b"\x1f\x8b\x08\x1c\0\0\0\0\0\x03\x02\0ABname\0note\0\x03\0\0\0\0\0\0\0\0\0");
    pictures().iter().for_each(|seed| add("image_header", seed));
    // A level with its top bit set asks for generated data: each piece is a kind, a size and a seed.
    for kind in 0..structured::KINDS as u8 {
        add("round_trip", &[0, 0x80 | 2, kind, 200, 1, kind + 1, 120, 2]);
    }
    for seed in ["a:5,b:1", "symbol;share\n\"a\";0,5\nspace;25 %\n", "A77\nB78\n", "x=1e3\ty=2"] {
        add("frequency_table", seed.as_bytes());
    }
    add("extraction", &fixtures::folder_stream());
}
