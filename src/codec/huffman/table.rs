//! The stored form of a code: runs of absent and present symbols, and each length as a Rice-coded
//! step from the one before. The table ends where the code becomes complete.

use super::lengths::{CodeLengths, MAX_CODE_LEN};
use crate::bits::{BitReader, BitWriter, ByteReader};
use crate::buffer::Buffer;
use crate::error::Defect;

/// The first length is a step from this one.
const START_LEN: i32 = 8;
/// The width of the field that holds the Rice parameter.
const RICE_FIELD_BITS: u32 = 2;
/// The code space that a complete code fills.
const FULL: u32 = 1 << MAX_CODE_LEN;
/// No run is longer than 256, so no gamma code has more leading zeros than this.
const MAX_GAMMA_ZEROS: u32 = 8;

pub fn write(code: &CodeLengths, output: &mut Buffer) {
    let (mut steps, mut previous) = ([0u8; 256], START_LEN);
    let mut coded = 0;
    for (symbol, len) in code.coded_symbols() {
        let step = len as i32 - previous;
        steps[usize::from(symbol)] = (step << 1 ^ step >> 31) as u8;
        (previous, coded) = (len as i32, coded + 1);
    }
    let cost =
        |rice: &u32| coded * rice + steps.iter().map(|&it| u32::from(it >> rice)).sum::<u32>();
    let rice = (0..1 << RICE_FIELD_BITS).min_by_key(cost).unwrap_or(0);

    let mut bits = BitWriter::new(output, 256 * 64);
    bits.write(rice.into(), RICE_FIELD_BITS);
    let run_from = |start: usize, present: bool| {
        code.of_symbol[start..].iter().take_while(|&&len| (len > 0) == present).count()
    };
    let mut symbol = 0;
    while coded > 0 {
        let absent = run_from(symbol, false);
        let present = run_from(symbol + absent, true);
        // Only the first run of absent symbols can be empty.
        write_gamma(&mut bits, absent + usize::from(symbol == 0));
        write_gamma(&mut bits, present);
        for &step in &steps[symbol + absent..][..present] {
            let (zeros, low) = (u32::from(step >> rice), u64::from(step) & ((1 << rice) - 1));
            bits.write((low << 1 | 1) << zeros, zeros + 1 + rice);
        }
        symbol += absent + present;
        coded -= present as u32;
    }
    let len = bits.finish();
    output.advance(len);
}

pub fn read(input: &mut ByteReader<'_>) -> Result<CodeLengths, Defect> {
    let mut bits = BitReader::new(input.rest());
    let rice = bits.read(RICE_FIELD_BITS) as u32;
    let (mut of_symbol, mut symbol, mut len, mut filled) = ([0; 256], 0, START_LEN, 0);
    while filled < FULL {
        symbol += read_gamma(&mut bits)? - usize::from(symbol == 0);
        let present = read_gamma(&mut bits)?;
        for slot in of_symbol.get_mut(symbol..symbol + present).ok_or(Defect::CodeTable)? {
            let coming = bits.peek();
            // A step with this many zeros is out of range, whatever follows.
            let zeros = coming.trailing_zeros().min(2 * MAX_CODE_LEN as u32);
            let step = (zeros << rice | (coming >> zeros >> 1) as u32 & ((1 << rice) - 1)) as i32;
            bits.skip(zeros + 1 + rice);
            len += step >> 1 ^ -(step & 1);
            if !(1..=MAX_CODE_LEN as i32).contains(&len) {
                return Err(Defect::CodeTable);
            }
            *slot = len as u8;
            filled += FULL >> len;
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
