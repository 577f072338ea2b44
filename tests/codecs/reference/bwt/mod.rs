//! `format/bwt.md`, sections 1 and 2.

mod mixing;
mod runs;

use super::input::Input;
use super::{Invalid, Result, copy_earlier, require};

struct Repeat {
    length: usize,
    gap: usize,
    distance: usize,
}

/// Section 1.
pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let model = input.byte()?;
    require(model <= 1, Invalid::Field)?;
    let repeats = repeats(input, len)?;
    let n = len - repeats.iter().map(|repeat| repeat.length).sum::<usize>();
    let stride = n.div_ceil(64).max(32_768).next_power_of_two();
    let rows = (0..n.div_ceil(stride)).map(|_| input.varint()).collect::<Result<Vec<_>>>()?;
    require(rows.iter().all(|row| (1..=n).contains(row)), Invalid::Offset)?;
    let column = runs::column(input.rest(), model == 1, n)?;
    let text = restore(&column, &rows, stride);

    let (mut text, mut output) = (Input::new(&text), Vec::new());
    for Repeat { length, gap, distance } in repeats {
        output.extend(text.bytes(gap)?);
        copy_earlier(&mut output, distance, length)?;
    }
    output.extend(text.rest());
    Ok(output)
}

fn repeats(input: &mut Input, len: usize) -> Result<Vec<Repeat>> {
    let (mut repeats, mut end) = (Vec::new(), 0);
    loop {
        let length = input.varint()?;
        if length == 0 {
            return Ok(repeats);
        }
        let (gap, distance) = (input.varint()?, input.varint()?);
        require((1..=end + gap).contains(&distance), Invalid::Offset)?;
        end += gap + length;
        require(end <= len, Invalid::Length)?;
        repeats.push(Repeat { length, gap, distance });
    }
}

/// Section 2.
fn restore(column: &[u8], rows: &[usize], stride: usize) -> Vec<u8> {
    let (mut counts, mut equal_before) = ([0; 256], Vec::new());
    for &byte in column {
        equal_before.push(counts[usize::from(byte)]);
        counts[usize::from(byte)] += 1;
    }
    let less: Vec<usize> = (0..256).map(|byte| counts[..byte].iter().sum()).collect();

    let mut text = vec![0; column.len()];
    for (index, piece) in text.chunks_mut(stride).enumerate() {
        let mut row = rows.get(index + 1).copied().unwrap_or(0);
        for byte in piece.iter_mut().rev() {
            let i = if row < rows[0] { row } else { row - 1 };
            *byte = column[i];
            row = 1 + less[usize::from(column[i])] + equal_before[i];
        }
    }
    text
}
