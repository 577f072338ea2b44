//! The stored form of a code: runs of absent and present symbols, and each length as a Rice-coded
//! step from the one before. The table ends where the code becomes complete.

use super::lengths::{CodeLengths, MAX_CODE_LEN};
use crate::bits::{BitReader, BitWriter, ByteReader, MAX_BITS};
use crate::buffer::Buffer;
use crate::error::Defect;

/// The first length is a step from this one.
const START_LEN: u8 = 8;
/// The width of the field that holds the Rice parameter.
const RICE_FIELD_BITS: u32 = 2;
/// The code space that a complete code fills.
const FULL: u32 = 1 << MAX_CODE_LEN;
/// No run is longer than 256, so no gamma code has more leading zeros than this.
const MAX_GAMMA_ZEROS: u32 = 8;
/// Steps are short, so this many nearly always fit one load or store.
const STEPS_A_WORD: usize = 8;

pub fn write(code: &CodeLengths, output: &mut Buffer) {
    let (mut lens, mut coded) = ([START_LEN; 258], 0);
    for &len in &code.of_symbol {
        lens[coded + 1] = len;
        coded += usize::from(len > 0);
    }
    let mut steps = [0u8; 256];
    for ((folded, &before), &len) in steps.iter_mut().zip(&lens).zip(&lens[1..=coded]) {
        let step = len as i8 - before as i8;
        *folded = (step << 1 ^ step >> 7) as u8;
    }
    let cost = |&rice: &u32| {
        coded as u16 * rice as u16 + steps.iter().map(|&it| u16::from(it >> rice)).sum::<u16>()
    };
    let rice = (0..1 << RICE_FIELD_BITS).min_by_key(cost).unwrap_or(0);

    let mut bits = BitWriter::new(output, 256 * 64);
    bits.write(rice.into(), RICE_FIELD_BITS);
    let run_from = |start: usize, present: bool| {
        code.of_symbol[start..].iter().take_while(|&&len| (len > 0) == present).count()
    };
    let (mut symbol, mut steps) = (0, &steps[..coded]);
    while !steps.is_empty() {
        let absent = run_from(symbol, false);
        let present = run_from(symbol + absent, true);
        // Only the first run of absent symbols can be empty.
        write_gamma(&mut bits, absent + usize::from(symbol == 0));
        write_gamma(&mut bits, present);
        for steps in steps[..present].chunks(STEPS_A_WORD) {
            let (mut word, mut used) = (0, 0);
            for &step in steps {
                let (zeros, low) = (u32::from(step) >> rice, u64::from(step) & ((1 << rice) - 1));
                if used + zeros + 1 + rice > MAX_BITS {
                    bits.write(word, used);
                    (word, used) = (0, 0);
                }
                word |= (low << 1 | 1) << (used + zeros);
                used += zeros + 1 + rice;
            }
            bits.write(word, used);
        }
        (symbol, steps) = (symbol + absent + present, &steps[present..]);
    }
    let len = bits.finish();
    output.advance(len);
}

pub fn read(input: &mut ByteReader<'_>) -> Result<CodeLengths, Defect> {
    let mut bits = BitReader::new(input.rest());
    let rice = bits.read(RICE_FIELD_BITS) as u32;
    let (mut of_symbol, mut symbol, mut len, mut filled) = ([0; 256], 0, i32::from(START_LEN), 0);
    while filled < FULL {
        symbol += read_gamma(&mut bits)? - usize::from(symbol == 0);
        let present = read_gamma(&mut bits)?;
        let slots = of_symbol.get_mut(symbol..symbol + present).ok_or(Defect::CodeTable)?;
        for slots in slots.chunks_mut(STEPS_A_WORD) {
            let (mut coming, mut used) = (bits.peek(), 0);
            for slot in slots {
                let mut zeros = coming.trailing_zeros();
                if used + zeros + 1 + rice > MAX_BITS {
                    bits.skip(used);
                    (coming, used) = (bits.peek(), 0);
                    // A step with this many zeros is out of range, whatever follows.
                    zeros = coming.trailing_zeros().min(2 * MAX_CODE_LEN as u32);
                }
                let step =
                    (zeros << rice | (coming >> 1 >> zeros) as u32 & ((1 << rice) - 1)) as i32;
                (coming, used) = (coming >> (1 + rice) >> zeros, used + zeros + 1 + rice);
                len += step >> 1 ^ -(step & 1);
                if !(1..=MAX_CODE_LEN as i32).contains(&len) {
                    return Err(Defect::CodeTable);
                }
                *slot = len as u8;
                filled += FULL >> len;
            }
            bits.skip(used);
        }
        symbol += present;
    }
    if filled > FULL {
        return Err(Defect::CodeTable);
    }
    input.take(bits.finish()?)?;
    Ok(CodeLengths { of_symbol })
}

/// Elias's gamma code for `value >= 1`: n zeros, a one, and the n bits below its top bit.
fn write_gamma(bits: &mut BitWriter<'_>, value: usize) {
    let zeros = value.ilog2();
    bits.write(((value as u64 - (1 << zeros)) << 1 | 1) << zeros, 2 * zeros + 1);
}

fn read_gamma(bits: &mut BitReader<'_>) -> Result<usize, Defect> {
    let zeros = bits.peek().trailing_zeros();
    if zeros > MAX_GAMMA_ZEROS {
        return Err(Defect::CodeTable);
    }
    bits.skip(zeros + 1);
    Ok(1 << zeros | bits.read(zeros) as usize)
}
