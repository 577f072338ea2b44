use bitvec::prelude::*;
use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn encoded(data: &[u8], page: &Page) -> Vec<u8> {
    let mut payload = Buffer::default();
    encode(data, page, &mut payload);
    let mut output = vec![0xee; data.len()];
    assert_eq!(decode(&payload, &mut output), Ok(()));
    assert!(output == data);
    payload.to_vec()
}

/// The length and CRC-32 are those of `pbmtog3 -nofixedwidth -reversebits`, from netpbm, on this
/// row as a PBM file. It sends an end-of-line code before the row and seven after it.
#[test]
fn every_codeword_is_that_of_pbmtog3() {
    let mut pixels = BitVec::<u8, Msb0>::new();
    for len in (1..64).chain((64..=2560).step_by(64)).chain([2623, 2624, 5200]) {
        pixels.extend([false, true].iter().flat_map(|&bit| std::iter::repeat_n(bit, len)));
    }
    pixels.set_uninitialized(false);
    let row = pixels.as_raw_slice();
    let page = Page { rows: 0..row.len(), stride: row.len(), width: pixels.len(), white: false };

    let end_of_line = bitvec![u8, Lsb0; 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
    let mut ours = BitVec::<u8, Lsb0>::new();
    for_each_codeword(row, &page, |it| ours.extend(&it.bits.view_bits::<Lsb0>()[..it.len.into()]));
    ours.set_uninitialized(false);
    assert!(encoded(row, &page).ends_with(ours.as_raw_slice()));
    let mut fax = end_of_line.clone();
    fax.extend(ours.iter().chain(&end_of_line.repeat(7)));
    fax.set_uninitialized(false);
    assert_eq!((fax.as_raw_slice().len(), crc32fast::hash(fax.as_raw_slice())), (369, 0xe4952bc4));
}

#[test]
fn the_example_of_the_format_holds() {
    let page = Page { rows: 0..2, stride: 1, width: 8, white: false };
    assert_eq!(encoded(&[0x38, 0xff], &page), [0, 1, 8, 0, 0, 0x5e, 0xb0, 0xa2]);
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn any_page_comes_back(
        mut data in prop::collection::vec(prop_oneof![Just(0), Just(0xff), any::<u8>()], 6..300),
        (stride, padding) in (1..40usize, 0..32usize),
        (header, trailer, white) in (0..4usize, 0..4usize, any::<bool>()),
    ) {
        let width = (8 * stride).saturating_sub(padding).max(1);
        let page = Page { rows: header..data.len() - trailer, stride, width, white };
        for row in data[page.rows.clone()].chunks_mut(stride) {
            let width = page.width_of(row);
            row.view_bits_mut::<Msb0>()[width..].fill(false);
        }
        encoded(&data, &page);
    }
}
