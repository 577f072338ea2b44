//! `format/rle.md`.

use super::input::Input;
use super::{Invalid, Result, require};

pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let width = usize::from(input.byte()?);
    require((1..=4).contains(&width), Invalid::Field)?;
    let mut pixel = vec![0; width];
    let (mut output, mut latest) = (Vec::new(), None);
    while output.len() < len {
        let left = len - output.len();
        let token = input.byte()?;
        if token == 0 {
            let latest: &Vec<u8> = latest.as_ref().ok_or(Invalid::Field)?;
            let times = input.varint()? + 1;
            require(times <= left / latest.len(), Invalid::Length)?;
            output.extend(latest.repeat(times));
        } else {
            let bytes = run_packet(input, token, &mut pixel, left)?;
            output.extend(&bytes);
            latest = Some(bytes);
        }
    }
    Ok(output)
}

/// Section 2.
fn run_packet(input: &mut Input, token: u8, pixel: &mut [u8], left: usize) -> Result<Vec<u8>> {
    let (mut l, p, mut r) = (usize::from(token & 7), token & 8 != 0, usize::from(token >> 4));
    require(!(p && r == 0), Invalid::Field)?;
    if l == 7 {
        l += input.varint()?;
    }
    if r == 15 {
        r += input.varint()?;
    }
    let literals = input.bytes(l)?;
    if p {
        pixel.copy_from_slice(input.bytes(pixel.len())?);
    }
    let run = if r == 0 { 0 } else { r + 2 };
    require(l + run <= left, Invalid::Length)?;
    Ok(literals.iter().chain(pixel.iter().cycle().take(run)).copied().collect())
}
