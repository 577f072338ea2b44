//! Made-up tables, JSON, logs and arrays. Fixtures hold what these make, so they never change.

use super::samples::Random;

const TOWNS: [(&str, &str, u32); 6] = [
    ("Aarau", "AG", 5000),
    ("Chur", "GR", 7000),
    ("Genève", "GE", 1201),
    ("Olten", "SO", 4600),
    ("Sion", "VS", 1950),
    ("Zug", "ZG", 6300),
];
pub const HEADER: [&str; 8] =
    ["id", "placed", "town", "canton", "postcode", "price", "due", "note"];

/// Orders: a counter, a clock, three columns that say the same, a price, a time near an earlier
/// one, and a note.
pub fn orders(count: usize, seed: u64) -> Vec<[String; 8]> {
    let (mut random, mut time) = (Random(seed), 0);
    let order = |index: usize| {
        time += random.below(90);
        let clock = |it: usize| {
            format!(
                "2026-03-{:02} {:02}:{:02}:{:02}",
                1 + it / 86_400,
                it / 3600 % 24,
                it / 60 % 60,
                it % 60
            )
        };
        let (town, canton, postcode) = TOWNS[random.below(TOWNS.len())];
        [
            (70_000 + index).to_string(),
            clock(time),
            town.to_owned(),
            canton.to_owned(),
            postcode.to_string(),
            format!("{}.{:02}", random.below(300), random.below(20) * 5),
            clock(time + 7200),
            ["", "", "gift", "ring twice"][random.below(4)].to_owned(),
        ]
    };
    (0..count).map(order).collect()
}

pub fn table(
    count: usize,
    separator: &str,
    line_end: &str,
    field: impl Fn(&str) -> String,
) -> String {
    let rows = std::iter::once(HEADER.map(str::to_owned)).chain(orders(count, 1));
    rows.map(|row| row.map(|it| field(&it)).join(separator) + line_end).collect()
}

pub fn csv(count: usize) -> Vec<u8> {
    table(count, ",", "\n", str::to_owned).into_bytes()
}

/// The orders as objects, with `space` before each key. One without a note lacks that key.
pub fn json_objects(count: usize, space: &str) -> Vec<String> {
    let object = |[id, placed, town, canton, postcode, price, due, note]: [String; 8]| {
        let note = if note.is_empty() { note } else { format!(",{space}\"note\":\"{note}\"") };
        let place = format!(
            "{{{space}\"town\":\"{town}\",{space}\"canton\":\"{canton}\",{space}\"postcode\":{postcode}}}"
        );
        format!(
            "{{{space}\"id\":{id},{space}\"placed\":\"{placed}\",{space}\"due\":\"{due}\",{space}\"to\":{place},{space}\"price\":{price}{note}}}"
        )
    };
    orders(count, 1).into_iter().map(object).collect()
}

/// A service's log. With `traces`, some lines are followed by a stack trace.
pub fn log(count: usize, traces: bool) -> Vec<u8> {
    let (mut random, mut text) = (Random(2), String::new());
    let mut requests = [0; 4];
    for [id, placed, town, _, _, price, ..] in orders(count, 2) {
        let request = &mut requests[random.below(4)];
        if *request == 0 || random.below(3) == 0 {
            *request = random.next();
        }
        let start = format!("{placed},{:03} [req-{request:016x}]", random.below(4) * 250);
        text += &match random.below(3) {
            0 => format!("{start} INFO order {id} for {town} took {} ms\n", random.skewed(900)),
            1 => format!(
                "{start} INFO paid {price} from 10.0.{}.{}:443\n",
                random.below(2),
                random.below(30)
            ),
            _ => format!(
                "{start} WARN queue is {}% full, worker {:X}\n",
                80 + random.below(20),
                0xa0 + random.below(16)
            ),
        };
        if random.below(12) == 0 && traces {
            text += "Timeout: no answer\n\tat shop.Cart.pay(Cart.java:88)\n\tat shop.Api.post(Api.java:412)\n";
        }
    }
    text.into_bytes()
}

/// A tone that swells and fades, with a little noise; each frame has `channels` samples.
pub fn sound(frames: usize, channels: usize) -> Vec<i32> {
    let (mut random, mut level, mut speed) = (Random(3), 0i64, 1 << 18);
    let mut samples = Vec::new();
    for at in 0..frames {
        speed -= level / 53;
        level += speed;
        let loud = level * (at % 9000).abs_diff(4500) as i64 / 4500 / 128;
        samples.extend(
            (1..=channels as i64).map(|channel| (loud / channel) as i32 + random.below(5) as i32),
        );
    }
    samples
}

/// The lowest `width` bytes of each number.
pub fn array(numbers: impl IntoIterator<Item = u64>, width: usize, is_big_endian: bool) -> Vec<u8> {
    let bytes = |it: u64| {
        if is_big_endian {
            it.to_be_bytes()[8 - width..].to_vec()
        } else {
            it.to_le_bytes()[..width].to_vec()
        }
    };
    numbers.into_iter().flat_map(bytes).collect()
}

/// Records of 19 bytes: a time, a channel, that channel's unit, a reading and a price.
pub fn readings(count: usize) -> Vec<u8> {
    let (mut random, mut level, mut price) = (Random(4), 2000, 15_000);
    let mut bytes = Vec::new();
    for at in 0..count as u32 {
        let channel = random.below(8) as u8;
        (level, price) = (level + random.below(7) - 3, price + random.below(21) - 10);
        bytes.extend((1_700_000_000 + 5 * at).to_le_bytes());
        bytes.push(channel);
        bytes.extend((u16::from(channel) * 371).to_le_bytes());
        bytes.extend((level as f32 / 10.0).to_le_bytes());
        bytes.extend((price as f64 / 100.0).to_le_bytes());
    }
    bytes
}

/// Small data on which the transform of this name uses most of what its format has.
pub fn suiting(name: &str) -> Option<Vec<u8>> {
    let tone = || array(sound(2200, 1).into_iter().map(|it| it as u64), 2, false);
    match name {
        "fields" => Some(log(150, true)),
        "numbers" => Some([readings(400), tone()].concat()),
        _ => None,
    }
}
