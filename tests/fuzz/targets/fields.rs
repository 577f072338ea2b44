#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| dcd_fuzz::decoder("fields", input));
