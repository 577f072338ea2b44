//! The `program` transform: what `auto` takes for code, and what it gains.

use dcd::Algorithm;
use dcd::internal::{Codec, Workspace};

use crate::samples::{self, Random, arm64_code, x64_code, x86_code};
use crate::{chosen, payload, size};

/// The payload's first fields, if the block has one region: its machine, and its start modulo 4.
fn only_region(data: &[u8]) -> (u8, u8) {
    let program = Codec::of(Algorithm::Program).unwrap();
    let payload = payload(program, dcd::Level::DEFAULT, data, &mut Workspace::default());
    assert_eq!(payload[0], 1, "regions");
    (payload[1], payload[2] % 4)
}

#[test]
fn each_machine_is_recognised_and_gains() {
    for (machine, code) in (0..).zip([x86_code, x64_code, arm64_code]) {
        let data = code(100_000, 1);
        assert_eq!(only_region(&data).0, machine);
        assert_eq!(chosen(&data, 3), ["program"]);
        assert_eq!(chosen(&data, 2), ["lz"]);
        let [auto, lz] = [Algorithm::Auto, Algorithm::Lz].map(|it| size(&data, it, 3));
        assert!(auto < lz - lz / 10, "{machine}: {auto} {lz}");
        assert!(size(&data, Algorithm::Auto, 9) < size(&data, Algorithm::Lzrc, 9));
    }
}

#[test]
fn arm64_is_found_at_any_alignment() {
    for shift in 0..4 {
        let data = [samples::text(20_000 + shift, 1), arm64_code(50_000, 2)].concat();
        assert_eq!(only_region(&data), (2, shift as u8));
    }
}

#[test]
fn code_for_two_machines_in_one_block_gains_as_each_does_alone() {
    let parts = [x64_code(80_000, 1), samples::text(50_001, 2), arm64_code(80_000, 3)];
    let alone: usize = parts.iter().map(|part| size(part, Algorithm::Auto, 3)).sum();
    assert!(size(&parts.concat(), Algorithm::Auto, 3) < alone + alone / 10);
}

#[test]
fn what_only_looks_like_code_is_left_alone() {
    let mut random = Random(1);
    let mut unlinked =
        |pieces: [&[u8]; 3]| (0..20_000).flat_map(|_| pieces[random.below(3)].to_vec()).collect();
    let lookalikes: [Vec<u8>; 4] = [
        unlinked([b"\xe8\0\0\0\0", b"\x48\x89\xc7", b"\x48\x8b\x05\0\0\0\0"]),
        unlinked([b"\0\0\0\x94", b"\xe0\x03\x13\xaa", b"\xe0\x07\x40\xf9"]),
        unlinked(["сыр ".as_bytes(), "語言".as_bytes(), "усы ".as_bytes()]),
        samples::noise(100_000, 1).iter().map(|byte| byte | 0x81).collect(),
    ];
    for (index, data) in lookalikes.iter().enumerate() {
        assert!(!chosen(data, 3).contains(&"program"), "{index}");
    }
}

/// Opcodes overlap each other's fields here, and fields lie on both edges of the range.
#[test]
fn any_bytes_amid_code_come_back() {
    const BYTES: [u8; 10] = [0xe8, 0xe8, 0x8b, 0x05, 0, 0xff, 0xfe, 1, 0x94, 0x90];
    let mut random = Random(1);
    for code in [x86_code, x64_code, arm64_code] {
        for cut in 0..6 {
            let mut data = code(40_000 + cut, 1);
            for stretch in [13_000..16_000, 39_980..data.len()] {
                data[stretch].fill_with(|| BYTES[random.below(BYTES.len())]);
            }
            assert!(size(&data, Algorithm::Program, 3) < size(&data, Algorithm::Lz, 3));
        }
    }
}

#[test]
fn the_example_of_the_format_holds() {
    let (program, mut output) = (Codec::of(Algorithm::Program).unwrap(), [0; 10]);
    let payload = [1, 0, 0, 10, 1, 0xe8, 32, 0, 0, 0, 0xe8, 32, 0, 0, 0];
    (program.decode)(&payload, &mut output, &mut Workspace::default()).unwrap();
    assert_eq!(output, [0xe8, 0x1b, 0, 0, 0, 0xe8, 0x16, 0, 0, 0]);
}
