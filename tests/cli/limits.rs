//! Caps on memory, and files that declare or hold far more than they are long.

#![cfg(target_os = "linux")]

use dcd::internal::{Codec, MAGIC};

use crate::sandbox::{Sandbox, noise, prose};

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

#[test]
fn compressing_without_the_memory_is_an_error_that_leaves_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a", prose(1 << 20).repeat(16));
    for (limit, input) in [("-v 60000", "d/a -o out"), ("-d 40000", "d")] {
        sandbox
            .refuses(&format!("ulimit {limit}; dcd compress -9 -a bwt {input}"), "out of memory");
    }
}

#[test]
fn threads_stay_within_what_ulimit_allows() {
    let sandbox = Sandbox::new();
    sandbox.write("a", prose(1 << 20).repeat(39));
    for limit in ["-v 400000", "-d 60000"] {
        sandbox.ok(&format!("ulimit {limit}; dcd -T8 -f --no-sync a; dcd -T8 -t a.dcd"));
    }
}

#[test]
fn a_large_window_needs_the_memory_to_be_allowed() {
    let sandbox = Sandbox::new();
    // The second copy is too far from the first for a block to hold both.
    sandbox.write("a", [noise(1 << 20), vec![0; 9 << 20], noise(1 << 20)].concat());
    sandbox.ok("dcd -1 --long a; dcd -1 --long=0 a -o near; dcd -t --memory 1M a.dcd");
    assert!(sandbox.read("a.dcd").len() < 1_100_000 && sandbox.read("near").len() > 2 << 20);
    sandbox.says(0, "dcd -tv a.dcd", ", window: 128.00 MiB]");
    let is_listed = |name| sandbox.ok(&format!("dcd -l {name}")).text().contains(",long ");
    assert_eq!(["a.dcd", "near"].map(is_listed), [true, false]);
    sandbox.ok("cp a b; cp a c; dcd -1 --long=512M --memory 64M --rm b c");
    sandbox.refuses("dcd -d --memory 511M b.dcd", "hint: to allow it, pass --memory 512M");
    sandbox.ok("dcd -d -T2 --memory 512M b.dcd c.dcd; cmp a b; cmp a c");
}
