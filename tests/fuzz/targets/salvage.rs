//! The input is a damaged `.dcd` file. Losses must be zeros, and a sound file must have none.

#![no_main]

use std::io::Read;

use dcd::DecoderOptions;
use dcd::internal::{Resources, Salvager};

const MOST: u64 = 1 << 18;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // Long blocks are valid but slow, and the decoders have targets of their own.
    if input.windows(4).any(|it| it[0] < 16 && it[1] & it[2] >= 0x80 && it[3] >= 4) {
        return;
    }
    let Ok(mut salvager) = Salvager::open(input, Resources::default()) else { return };
    let mut content = Vec::new();
    let _ = salvager.by_ref().take(MOST).read_to_end(&mut content);
    for loss in salvager.losses() {
        let mut lost = content.iter().skip(loss.start as usize).take(loss.len as usize);
        assert!(lost.all(|&byte| byte == 0));
    }
    if let Ok(sound) = dcd::decompress_with(input, DecoderOptions::new().max_output(MOST)) {
        assert!(content == sound && salvager.losses().is_empty());
    }
});
