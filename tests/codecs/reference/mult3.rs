//! `format/mult3.md`.

use std::sync::LazyLock;

use super::input::{Bits, Input};
use super::{Invalid, Result, require};

const LONGEST_CODEWORD: usize = 13;

/// Section 1. A codeword ends with its number's highest 1, so the number stands for it.
static CODEWORDS: LazyLock<Vec<usize>> = LazyLock::new(|| {
    let is_prefix = |short: usize, long: usize| long % (2 << short.ilog2()) == short;
    let (mut kept, mut number) = (Vec::new(), 3);
    while kept.len() < 256 {
        if !kept.iter().any(|&earlier| is_prefix(earlier, number)) {
            kept.push(number);
        }
        number += 3;
    }
    kept
});

/// Section 2.
pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let count = usize::from(input.byte()?);
    let symbols = input.bytes(count + 1)?;
    require((0..=count).all(|at| !symbols[..at].contains(&symbols[at])), Invalid::Table)?;
    let [first, second, third] = [input.varint()?, input.varint()?, input.varint()?];
    let streams = [input.bytes(first)?, input.bytes(second)?, input.bytes(third)?, input.rest()];

    let quarter = len / 4;
    let mut output = Vec::new();
    for (stream, n) in streams.into_iter().zip([quarter, quarter, quarter, len - 3 * quarter]) {
        let mut stream = Input::new(stream);
        let mut bits = stream.bits();
        for _ in 0..n {
            output.push(*symbols.get(codeword(&mut bits)?).ok_or(Invalid::Codeword)?);
        }
        stream.require_used_up()?;
    }
    Ok(output)
}

/// Reads a codeword, and returns its place in the list.
fn codeword(bits: &mut Bits) -> Result<usize> {
    let mut number = 0;
    for place in 0..LONGEST_CODEWORD {
        if bits.bit()? == 1 {
            number += 1 << place;
            if let Ok(index) = CODEWORDS.binary_search(&number) {
                return Ok(index);
            }
        }
    }
    Err(Invalid::Codeword)
}
