//! Files that declare or hold far more than they are long, under a cap on memory.

#![cfg(target_os = "linux")]

use dcd::internal::{Codec, MAGIC};

use crate::sandbox::Sandbox;

const CAP_256_MIB: &str = "ulimit -v 262144";

fn varint(value: usize) -> [u8; 4] {
    [value | 0x80, value >> 7 | 0x80, value >> 14 | 0x80, value >> 21].map(|group| group as u8)
}

/// Many blocks that each claim `len` bytes, with a payload of nonsense.
fn boastful(codec: u8, len: usize) -> Vec<u8> {
    let block = [&[codec][..], &varint(len), &[40], &[0; 4], &[1; 40]].concat();
    [&MAGIC[..], &[1, 0], &block.repeat(100)].concat()
}

#[test]
fn declared_sizes_are_refused_at_the_first_block() {
    let sandbox = Sandbox::new();
    for codec in Codec::all() {
        for len in [codec.max_block_len, codec.max_block_len + 1, (1 << 28) - 1] {
            sandbox.write("a.dcd", boastful(codec.id.to_byte(), len));
            sandbox.refuses(
                &format!("{CAP_256_MIB}; dcd decompress a.dcd"),
                "a.dcd: damaged: block 1",
            );
        }
    }
}

#[test]
fn a_refused_allocation_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("a.dcd", boastful(2, 64 << 20));
    sandbox.refuses("ulimit -v 60000; dcd decompress -c a.dcd", "a.dcd: out of memory");
}

#[test]
fn a_small_file_expands_to_ten_gigabytes_in_flat_memory() {
    let sandbox = Sandbox::new();
    let frame = dcd::compress(&vec![0; 10_000_000], dcd::Options::new());
    sandbox.write("a.dcd", frame.repeat(1000));
    assert!(frame.len() < 100);
    sandbox.says(0, &format!("{CAP_256_MIB}; dcd decompress -tv a.dcd"), "9.31 GiB");
}
