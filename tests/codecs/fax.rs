//! Which rows `mh` finds in a file.

use dcd::internal::{Codec, Workspace};
use dcd::{Algorithm, Level};

use crate::round_trip::check_codec;
use crate::samples;

/// The payload's first fields: the white bit, the stride, the width and the header's length.
fn page_of(file: &[u8]) -> Vec<u8> {
    let mh = Codec::of(Algorithm::Mh).unwrap();
    check_codec(mh, Level::DEFAULT, file, &mut Workspace::default())[..4].to_vec()
}

#[test]
fn a_pbm_file_has_its_own_rows_unless_their_padding_is_in_use() {
    let mut file = samples::page(101, 40, 1);
    assert_eq!(page_of(&file), [0, 13, 101, 10]);
    *file.last_mut().unwrap() |= 1;
    assert_eq!(page_of(&file), [0, 13, 104, 10]);
}

#[test]
fn a_one_bit_bmp_file_has_its_own_rows_and_its_commoner_colour_is_white() {
    let fields = [0, 0, 62, 40, 40, 30, 1 | 1 << 16, 0, 0, 0, 0, 2, 0, 0, 0xff_ffff];
    let header = b"BM".iter().copied().chain(fields.into_iter().flat_map(u32::to_le_bytes));
    let rows = [0xff, 0xff, 0xe7, 0xff, 0xff, 0, 0, 0].repeat(30);
    assert_eq!(page_of(&header.chain(rows).chain(*b"trailer").collect::<Vec<_>>()), [1, 8, 40, 62]);
}

#[test]
fn anything_else_is_rows_of_a_fax() {
    // 216 and 1,728, as varints.
    for file in [&[0; 1000][..], b"P4 4000000000 9\n\0\0\0\0\0\0\0\0", b"P4 8 1#", b"\0"] {
        assert_eq!(page_of(file)[1..], [0xd8, 0x01, 0xc0]);
    }
}
