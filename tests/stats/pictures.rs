use dcd::internal::{Bench, Survey};
use serde_json::{Value, json};

use crate::field;

fn bmp(info: &[i32]) -> Vec<u8> {
    let mut file = b"BM\0\0\0\0\0\0\0\0\xff\0\0\0".to_vec();
    file.extend(info.iter().flat_map(|field| field.to_le_bytes()));
    file.resize(14 + info[0] as usize, 0);
    file
}

fn png(chunks: &[&[u8]]) -> Vec<u8> {
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for chunk in chunks {
        file.extend((chunk.len() as u32 - 4).to_be_bytes());
        file.extend(*chunk);
        file.extend(crc32fast::hash(chunk).to_be_bytes());
    }
    file
}

/// Each segment starts with its marker.
fn jpeg(segments: &[&[u8]]) -> Vec<u8> {
    let mut file = vec![0xff, 0xd8];
    for segment in segments {
        file.extend([0xff, segment[0]]);
        file.extend((segment.len() as u16 + 1).to_be_bytes());
        file.extend(&segment[1..]);
    }
    file
}

fn facts(format: &str, [width, height]: [u32; 2], dpi: Option<[u32; 2]>, pixels: &str) -> Value {
    json!({
        "format": format,
        "width": width,
        "height": height,
        "dpi_x": dpi.map(|it| it[0]),
        "dpi_y": dpi.map(|it| it[1]),
        "pixel_format": pixels,
    })
}

fn samples() -> Vec<(Vec<u8>, Value)> {
    let ihdr = b"IHDR\0\0\x01\0\0\0\0\x09\x10\x06\0\0\0";
    let frame = b"\xc2\x08\0\x20\x01\x00\x03";
    let exif = b"\xe1Exif\0\0II*\0\x08\0\0\0\x02\0\
        \x1a\x01\x05\0\x01\0\0\0\x22\0\0\0\x1b\x01\x05\0\x01\0\0\0\x22\0\0\0\x58\x02\0\0\x02\0\0\0";
    let profile = [0xe2; 60_000];
    let pam = b"P7\nWIDTH 4\nHEIGHT 2\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n";
    vec![
        (
            bmp(&[40, 5, -7, 24 << 16 | 1, 0, 0, 2835, 3780]),
            facts("BMP", [5, 7], Some([72, 96]), "24-bit RGB"),
        ),
        (bmp(&[12, 3 << 16 | 2, 4 << 16 | 1]), facts("BMP", [2, 3], None, "4-bit palette")),
        (
            bmp(&[124, 1, 1, 32 << 16 | 1, 3, 0, 0, 0, 0, 0, 0xff0000, 0xff00, 0xff, -1 << 24]),
            facts("BMP", [1, 1], None, "32-bit RGBA"),
        ),
        (b"GIF89a\x2c\x01\x0a\0\xf3\0\0".to_vec(), facts("GIF", [300, 10], None, "4-bit palette")),
        (
            png(&[ihdr, b"pHYs\0\0\x2e\x23\0\0\x2e\x23\x01"]),
            facts("PNG", [256, 9], Some([300, 300]), "64-bit RGBA"),
        ),
        (
            png(&[ihdr, b"pHYs\0\0\x2e\x23\0\0\x2e\x23\0"]),
            facts("PNG", [256, 9], None, "64-bit RGBA"),
        ),
        (
            jpeg(&[b"\xe0JFIF\0\x01\x01\x02\0\x76\0\x3b", frame]),
            facts("JPEG", [256, 32], Some([300, 150]), "24-bit YCbCr"),
        ),
        (
            jpeg(&[b"\xe0JFIF\0\x01\x01\0\0\x01\0\x01", exif, &profile, &profile, &profile, frame]),
            facts("JPEG", [256, 32], Some([300, 300]), "24-bit YCbCr"),
        ),
        (b"P6 # 9 9\n3 2\n255\n".to_vec(), facts("PNM", [3, 2], None, "24-bit RGB")),
        (b"P2\n3 2 65535 ".to_vec(), facts("PNM", [3, 2], None, "16-bit grey")),
        (b"P4\n8 1\n".to_vec(), facts("PNM", [8, 1], None, "1-bit grey")),
        (pam.to_vec(), facts("PNM", [4, 2], None, "32-bit RGBA")),
    ]
}

#[test]
fn headers_give_their_facts() {
    for (file, expected) in samples() {
        assert_eq!(field("image", &file), expected);
    }
}

#[test]
fn a_broken_header_only_omits_the_facts() {
    let mut bad_checksum = png(&[b"IHDR\0\0\0\x01\0\0\0\x01\x08\0\0\0\0"]);
    bad_checksum[19] = 2;
    let broken = [
        &b"BMW makes cars, and this is a text about them."[..],
        &bmp(&[40, -5, 7, 24 << 16 | 1]),
        &bmp(&[40, 5, 7, 23 << 16 | 1]),
        b"GIF89a\x01\0\x01",
        &bad_checksum,
        &jpeg(&[b"\xda", b"\xc0\x08\0\x01\0\x01\x01"]),
        b"P6 0 5 255\n",
        b"P5 99999999999 5 255\n",
    ];
    for file in broken {
        assert_eq!(field("image", file), Value::Null, "{file:x?}");
    }
}

#[test]
fn no_cut_or_changed_byte_gives_an_impossible_picture() {
    let mut bench = Bench::default();
    for (file, _) in samples() {
        let file = &file[..file.len().min(200)];
        for at in 0..file.len() {
            let changed = |byte| [&file[..at], &[byte], &file[at + 1..]].concat();
            for variant in [file[..at].to_vec(), changed(0), changed(0x80), changed(0xff)] {
                let found = Survey::default().measure(&variant[..], &mut bench).unwrap();
                assert!(found.picture.is_none_or(|it| it.width > 0 && it.height > 0));
            }
        }
    }
}
