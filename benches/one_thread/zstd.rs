//! zstd's default level, as a peer in the same process.

#![allow(unsafe_code, reason = "calls a C peer; no part of dcd itself")]

use zstd_sys::{
    ZSTD_CCtx, ZSTD_DCtx, ZSTD_compressCCtx, ZSTD_createCCtx, ZSTD_createDCtx, ZSTD_decompressDCtx,
    ZSTD_isError,
};

/// Its contexts are reused, as dcd's workspace is, and live until the benchmark ends.
pub struct Zstd(*mut ZSTD_CCtx, *mut ZSTD_DCtx);

impl Zstd {
    pub fn new() -> Self {
        // SAFETY: they take no arguments.
        let contexts = unsafe { Self(ZSTD_createCCtx(), ZSTD_createDCtx()) };
        assert!(!contexts.0.is_null() && !contexts.1.is_null(), "out of memory");
        contexts
    }

    /// Returns the length that it wrote.
    pub fn compress(&mut self, data: &[u8], output: &mut [u8]) -> usize {
        // SAFETY: the context is live, and each pointer comes with its length.
        checked(unsafe {
            ZSTD_compressCCtx(
                self.0,
                output.as_mut_ptr().cast(),
                output.len(),
                data.as_ptr().cast(),
                data.len(),
                3,
            )
        })
    }

    pub fn decompress(&mut self, packed: &[u8], output: &mut [u8]) {
        // SAFETY: likewise.
        checked(unsafe {
            ZSTD_decompressDCtx(
                self.1,
                output.as_mut_ptr().cast(),
                output.len(),
                packed.as_ptr().cast(),
                packed.len(),
            )
        });
    }
}

fn checked(result: usize) -> usize {
    // SAFETY: it only looks at the number.
    assert_eq!(unsafe { ZSTD_isError(result) }, 0, "zstd failed");
    result
}
