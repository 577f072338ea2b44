//! Generated data with the structure of real files, which noise and text never have. The round-trip
//! fuzzer includes this file too.

use super::samples::{self, Random};

/// Appends about `len` bytes of one kind, with its parameters drawn at random.
type Generator = fn(&mut Vec<u8>, usize, &mut Random);

const GENERATORS: [Generator; 12] = [
    counters, records, ramp, period, short_runs, table, picture, dictionary, sparse, code, noise,
    text,
];
pub const KINDS: usize = GENERATORS.len();

/// `len` bytes of the kind with this number, modulo [`KINDS`].
pub fn of_kind(kind: usize, len: usize, seed: u64) -> Vec<u8> {
    let (mut data, mut random) = (Vec::new(), Random(seed));
    while data.len() < len {
        GENERATORS[kind % KINDS](&mut data, len, &mut random);
    }
    data.truncate(len);
    data
}

/// A few kinds, one after another.
pub fn joined(len: usize, seed: u64) -> Vec<u8> {
    let (mut data, mut random) = (Vec::new(), Random(seed));
    while data.len() < len {
        let piece_len = (1 + random.below(len)).min(len - data.len());
        data.extend(of_kind(random.below(KINDS), piece_len, random.next()));
    }
    data
}

fn counters(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let (width, is_big_endian) = ([1, 2, 3, 4, 4, 8][random.below(6)], random.below(3) == 0);
    let (start, step) = (random.next() >> random.below(64), 1 + random.skewed(300) as u64);
    for index in 0..=(len / width) as u64 {
        let bytes = &mut start.wrapping_add(index * step).to_le_bytes()[..width];
        if is_big_endian {
            bytes.reverse();
        }
        data.extend_from_slice(bytes);
    }
}

/// Each byte of a record is constant, counts, drifts or is noise.
fn records(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let mut record = samples::noise(2 + random.skewed(200), random.next());
    let roles: Vec<_> = record.iter().map(|_| random.skewed(8)).collect();
    for _ in 0..=len / record.len() {
        for (byte, role) in record.iter_mut().zip(&roles) {
            *byte = byte.wrapping_add(match role {
                0 | 1 => 0,
                2 => 1,
                3 => u8::from(random.below(16) == 0),
                _ => random.next() as u8,
            });
        }
        data.extend(&record);
    }
}

fn ramp(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let (rise, tread) = (1 + random.skewed(9), 1 + random.skewed(40));
    data.extend((0..len).map(|at| (at / tread * rise) as u8));
}

fn period(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let longest = 1 << random.below(18);
    data.extend(samples::noise(1 + random.below(longest), random.next()).iter().cycle().take(len));
}

fn short_runs(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let (width, longest, end) = (1 + random.below(4), 2 + random.skewed(24), data.len() + len);
    while data.len() < end {
        let pixel = random.next().to_le_bytes();
        data.extend(pixel[..width].iter().cycle().take(1 + random.below(longest)));
    }
}

fn table(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let (columns, end) = (1 + random.below(9), data.len() + len);
    let separator = [",", "\t", ";", " "][random.below(4)];
    for row in 0.. {
        let cell = |column: usize| match column % 5 {
            0 => row.to_string(),
            1 => format!("{}.{:02}", random.skewed(900) as i32 - 20, random.below(100)),
            2 => ["north", "\"a, b\"", "", "NA"][random.skewed(4)].to_owned(),
            3 => format!("2024-03-{:02}T{:02}:{:02}", 1 + row / 1440 % 28, row / 60 % 24, row % 60),
            _ => format!("{:x}", random.next() >> 40),
        };
        data.extend(
            (0..columns).map(cell).collect::<Vec<_>>().join(separator).bytes().chain([b'\n']),
        );
        if data.len() >= end {
            return;
        }
    }
}

/// A photograph, a chart of flat colours, or a black and white page.
fn picture(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let width = 1 + random.below(2 * len.isqrt().min(400)) as u32;
    let height = len as u32 / (3 * width) + 1;
    data.extend(match random.below(3) {
        0 => samples::bmp(width, height, |x, y| {
            [x, y, x + y].map(|it| (it / 2 + random.below(3) as u32) as u8)
        }),
        1 => samples::bmp(width, height, |x, y| [(x / 9 * 40) as u8, (y / 13 * 70) as u8, 255]),
        _ => samples::page(width as usize, len * 8 / width as usize / 8 + 1, random.next()),
    });
}

/// Values of one length, drawn from a fixed set.
fn dictionary(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let (width, count) = (2 << random.below(5), 2 + random.skewed(5000));
    let values = samples::noise(width * count, random.next());
    (0..=len / width).for_each(|_| data.extend(&values[width * random.below(count)..][..width]));
}

fn sparse(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let gap = 2 << random.below(12);
    data.extend((0..len).map(|_| if random.below(gap) == 0 { random.next() as u8 } else { 0 }));
}

fn code(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    data.extend([samples::x86_code, samples::x64_code, samples::arm64_code][random.below(3)](
        len,
        random.next(),
    ));
}

/// From some number of equally likely bytes.
fn noise(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    let shift = random.skewed(8);
    data.extend(samples::noise(len, random.next()).iter().map(|byte| byte >> shift));
}

fn text(data: &mut Vec<u8>, len: usize, random: &mut Random) {
    data.extend(samples::text(len, random.next()));
}
