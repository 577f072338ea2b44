//! Single blocks: every shape and SIMD level, and payloads that break the format.

use dcd::internal::{
    Block, Buffer, Codec, DecodeError, Grid, Layout, Raster, SimdLevel, Workspace, predicted_planes,
};
use dcd::{Algorithm, Defect, Level};

use crate::LEVELS;
use crate::pictures::{Picture, hash};

fn encode(picture: &Picture, level: Level, workspace: &mut Workspace) -> Vec<u8> {
    let &Picture { width, height, channels, .. } = picture;
    let layout = Layout::Pixels(Grid { start: 0, count: height, width, channels, padding: 0 });
    let mut payload = Buffer::default();
    let block = Block { layout, ..Block::new(&picture.pixels, level) };
    (Codec::of(Algorithm::Image).unwrap().encode)(block, workspace, &mut payload);
    payload.to_vec()
}

fn decode(payload: &[u8], len: usize, workspace: &mut Workspace) -> Result<Vec<u8>, DecodeError> {
    let mut output = vec![0xa5; len];
    (Codec::of(Algorithm::Image).unwrap().decode)(payload, &mut output, workspace).map(|()| output)
}

#[test]
fn every_shape_gives_the_same_bytes_at_every_simd_level() {
    let mut workspace = Workspace::default();
    for case in 0..120 {
        let sides = [1, 2, 3, 15, 16, 17, 31, 32, 33, 70];
        let size = [sides[case % 10], sides[hash(case) % 10], 1 + case / 10 % 4];
        let picture = match case / 40 {
            0 => Picture::photo(size),
            1 => Picture::screenshot(size),
            _ => Picture::from_fn(size, |x, y, channel| hash(x << 20 | y << 2 | channel) % 2 * 255),
        };
        for level in LEVELS {
            let expected = encode(&picture, level, &mut Workspace::default());
            for simd in SimdLevel::supported() {
                workspace.codecs.simd = simd;
                assert!(encode(&picture, level, &mut workspace) == expected, "{size:?}, {simd:?}");
                let restored = decode(&expected, picture.pixels.len(), &mut workspace);
                assert!(restored.unwrap() == picture.pixels, "{size:?}, {simd:?}");
            }
        }
    }
}

#[test]
fn a_payload_written_by_hand_decodes() {
    // Two rows of two pixels, less green, after one byte of header and with one byte of padding.
    let payload = [
        &[1, 3, 2, 1, 2, 1][..],
        b"\x01Hab",
        &[1, 130, 1, 0, 0],
        &[1, 10, 10, 5, 255],
        &[1, 128, 0, 254, 0],
    ];
    let expected = [&b"H"[..], &[12, 10, 10, 23, 20, 20], b"a", &[17, 15, 13, 22, 19, 17], b"b"];
    assert_eq!(decode(&payload.concat(), 15, &mut Workspace::default()), Ok(expected.concat()));
}

#[test]
fn payloads_that_break_the_format_are_refused() {
    let cases: [(&[u8], Defect); 11] = [
        (&[5, 1, 2, 0, 1, 0, 1, 7, 7], Defect::Field),
        (&[0, 0, 2, 0, 1, 0, 1, 7, 7], Defect::Length),
        (&[0, 1, 0, 0, 1, 0, 1, 7, 7], Defect::Length),
        (&[0, 1, 2, 1, 1, 0, 1, 7, 7], Defect::Length),
        (&[0, 1, 2, 0, 0, 0, 1, 7, 7], Defect::Length),
        (&[0, 1, 2, 0, 1, 9, 1, 7, 7], Defect::Length),
        (&[0, 1, 2, 0, 1, 0, 9, 1, 7], Defect::Field),
        (&[0, 1, 2, 0, 1, 0, 0, 7, 7], Defect::Field),
        (&[0, 1, 2, 0, 1, 0, 3, 2, 1, 7], Defect::Length),
        (&[0, 1, 2, 0, 1, 0, 1, 7], Defect::PayloadShort),
        (&[0, 1, 2, 0, 1, 0, 1, 7, 7, 7], Defect::PayloadLong),
    ];
    for (payload, defect) in cases {
        assert_eq!(
            decode(payload, 2, &mut Workspace::default()),
            Err(defect.into()),
            "{payload:?}"
        );
    }
}

#[test]
fn damaged_payloads_do_not_panic_and_cut_ones_do_not_decode() {
    let picture = Picture::photo([24, 18, 3]);
    let (len, workspace) = (picture.pixels.len(), &mut Workspace::default());
    for level in LEVELS {
        let payload = encode(&picture, level, workspace);
        for at in 0..payload.len() {
            assert!(decode(&payload[..at], len, workspace).as_ref() != Ok(&picture.pixels));
            let mut damaged = payload.clone();
            damaged[at] ^= 1 << (hash(at) % 8);
            let _ = decode(&damaged, len, workspace);
        }
    }
}

#[test]
fn the_predictor_can_be_watched() {
    let file = b"P5 3 2 255\n\x0a\x14\x1e\x0c\x15\x09";
    let raster = Raster::sniff(file).unwrap();
    let planes = predicted_planes(raster, raster.rows_within(0, file.len()).unwrap(), file);
    assert_eq!((planes.len(), planes[0].name.as_str()), (1, "grey"));
    assert_eq!(planes[0].samples, [10, 20, 30, 12, 21, 9]);
    assert_eq!(planes[0].residuals, [10, 10, 10, 2, 1, 235]);
}
