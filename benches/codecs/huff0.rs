//! huff0, the Huffman coder inside zstd, as a peer. Its functions are not in zstd's public API, so
//! they are declared here; `zstd-sys` links them.

#![allow(unsafe_code, reason = "calls a C peer; no part of dcd itself")]

use std::ffi::{c_int, c_uint};

use zstd_sys::ZSTD_isError;

pub const BLOCK_LEN: usize = 128 << 10;
const WORKSPACE_WORDS: usize = 2048;
const TABLE_LOG: c_uint = 11;
const MAX_TABLE_LOG: u32 = 12;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        output: *mut u8,
        capacity: usize,
        input: *const u8,
        len: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_len: usize,
        table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;

    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        output: *mut u8,
        len: usize,
        input: *const u8,
        input_len: usize,
        workspace: *mut u64,
        workspace_len: usize,
        flags: c_int,
    ) -> usize;
}

pub struct Huff0 {
    workspace: [u64; WORKSPACE_WORDS],
    encode_table: [usize; 257],
    decode_table: [u32; 1 + (1 << MAX_TABLE_LOG)],
    /// Bit 0 turns the BMI2 code on.
    flags: c_int,
}

impl Huff0 {
    pub fn new() -> Self {
        #[cfg(target_arch = "x86_64")]
        let flags = is_x86_feature_detected!("bmi2").into();
        #[cfg(not(target_arch = "x86_64"))]
        let flags = 0;
        Self { workspace: [0; _], encode_table: [0; _], decode_table: [0; _], flags }
    }

    /// Returns the coded length. As in zstd, 1 stands for a constant block and the block's own
    /// length for a raw one.
    pub fn encode(&mut self, block: &[u8], output: &mut [u8]) -> usize {
        let mut repeat = 0;
        // SAFETY: each pointer comes with its length, and the table has room for 256 symbols.
        let len = checked(unsafe {
            HUF_compress4X_repeat(
                output.as_mut_ptr(),
                output.len(),
                block.as_ptr(),
                block.len(),
                255,
                TABLE_LOG,
                self.workspace.as_mut_ptr(),
                size_of_val(&self.workspace),
                self.encode_table.as_mut_ptr(),
                &mut repeat,
                self.flags,
            )
        });
        if len > 0 {
            return len;
        }
        output[..block.len()].copy_from_slice(block);
        block.len()
    }

    pub fn decode(&mut self, coded: &[u8], block: &mut [u8]) {
        match coded {
            _ if coded.len() == block.len() => return block.copy_from_slice(coded),
            [byte] => return block.fill(*byte),
            _ => self.decode_table[0] = MAX_TABLE_LOG * 0x0100_0001,
        }
        // SAFETY: each pointer comes with its length; the table's first word states its size.
        checked(unsafe {
            HUF_decompress4X_hufOnly_wksp(
                self.decode_table.as_mut_ptr(),
                block.as_mut_ptr(),
                block.len(),
                coded.as_ptr(),
                coded.len(),
                self.workspace.as_mut_ptr(),
                size_of_val(&self.workspace),
                self.flags,
            )
        });
    }
}

fn checked(result: usize) -> usize {
    // SAFETY: it only looks at the number.
    assert_eq!(unsafe { ZSTD_isError(result) }, 0, "huff0 failed");
    result
}
