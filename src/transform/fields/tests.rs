use proptest::prelude::*;

use super::*;
use crate::simd::SimdLevel;
use crate::testing::{StoredStreams, seeded};

const KINDS: [Kind; 4] =
    [Kind::Table { separator: b',' }, Kind::Table { separator: b';' }, Kind::Json, Kind::Log];

fn round_trip(data: &[u8], layout: Layout, simd: SimdLevel, fields: &mut Fields) -> Vec<u8> {
    let (coder, mut payload) = (&mut StoredStreams(simd), Buffer::default());
    fields.encode(data, &layout, coder, &mut payload);
    let mut restored = vec![0xee; data.len()];
    assert_eq!(fields.decode(&payload, &mut restored, coder), Ok(()), "{:?}", layout.kind);
    assert!(restored == data, "{:?}: {:?}", layout.kind, data.escape_ascii().to_string());
    payload.to_vec()
}

/// With every kind forced on it, and at every SIMD level.
fn check(data: &[u8], effort: Effort) {
    let fields = &mut Fields::default();
    for kind in KINDS {
        let payloads = SimdLevel::supported()
            .into_iter()
            .map(|simd| round_trip(data, Layout { kind, effort }, simd, fields));
        let payloads: Vec<_> = payloads.collect();
        assert!(payloads.iter().all(|it| *it == payloads[0]), "{kind:?} differs by CPU");
    }
}

const AWKWARD: [&[u8]; 36] = [
    b"007",
    b"-0",
    b"-0.0",
    b"1.50",
    b"+1",
    b"1e9",
    b".5",
    b"5.",
    b"1,5",
    b"00",
    b"--1",
    b"-007.100",
    b"9223372036854775807",
    b"-9223372036854775808",
    b"18446744073709551616",
    b"1234567890123456789012345",
    b"0.000000000000000001",
    b"0.0000000000000000001",
    b"00000000000000000000",
    b"2023-02-30",
    b"24:00:00",
    b"23:59:60",
    b"99:99:99.999",
    b"",
    b"\0",
    b"1\x002",
    b"\x01",
    b"7\x017",
    b"\xff\xfe",
    b"\xc3",
    b"\"",
    b"\"\"",
    b"\"\"\"a\"",
    b"NA",
    b"DEADbeef",
    b"1111111111111111111111111111111111111111111111111111111111111111111",
];

/// The values of a column of each style.
fn usual(style: usize, number: u64) -> String {
    match style {
        0 => format!("{}", number as i64 >> 50),
        1 => format!("{:.2}", (number >> 48) as f64 / 100.0 - 300.0),
        2 => format!("{}", (number >> 40) as f64 / 1000.0),
        3 => format!("id{:05}x", number >> 50),
        4 => format!("{number:016x}-{:04x}", number >> 9 & 0xffff),
        5 => format!("{:X}", number >> 20),
        6 => format!(
            "2026-01-{:02}T{:02}:{:02}:{:02}.{:03}Z",
            number % 28,
            number % 24,
            number % 59,
            number % 60,
            number % 997
        ),
        7 => format!("\"{}, {}\"", ["red", "green", "blue"][number as usize % 3], number % 11),
        8 => format!("{}", number as i64),
        9 => format!("{}", (number >> 52) as f64 * 0.1 - 7.0),
        _ => format!("{}", f64::from_bits(number >> 12 | 0x3ff << 52) - 1.0),
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn records_with_awkward_values_come_back(
        styles in prop::collection::vec((0..11usize, 1..200u64, any::<bool>()), 1..6),
        rows in prop::collection::vec((any::<u64>(), 0..400usize), 1..300),
        glue in prop::sample::select(&[("", ",", "\n"), ("", ";", "\r\n"), ("{\"a\":", ",\"b\": ", "},"), ("at ", " x=", "\n")][..]),
        is_trial: bool,
    ) {
        let mut data = Vec::new();
        for (seed, odd) in rows {
            data.extend(glue.0.bytes());
            for (place, &(style, distinct, is_free)) in styles.iter().enumerate() {
                let number = if is_free { seed } else { (seed % distinct).wrapping_mul(0x9e37_79b9_7f4a_7c15) };
                data.extend(if place > 0 { glue.1 } else { "" }.bytes());
                match AWKWARD.get(odd).filter(|_| seed as usize % styles.len() == place) {
                    Some(awkward) => data.extend(*awkward),
                    None => data.extend(usual(style, number).bytes()),
                }
            }
            data.extend(glue.2.bytes());
        }
        check(&data, if is_trial { Effort::Trial } else { Effort::Estimate });
    }

    #[test]
    fn any_heap_of_punctuation_comes_back(
        data in prop::collection::vec(prop::sample::select(&b"\"\",,;\n\r\\{}[]: -.09af\0\x01\xff"[..]), 1..600),
    ) {
        check(&data, Effort::Estimate);
    }
}

#[test]
fn each_awkward_value_comes_back_from_a_column_of_each_style() {
    for style in 0..11 {
        let usual =
            (0..400u64).map(|at| usual(style, at.wrapping_mul(0x9e37_79b9_7f4a_7c15)).into_bytes());
        // With a mark among them the column could only be text.
        let awkward = AWKWARD.iter().filter(|it| !it.contains(&1)).map(|it| it.to_vec());
        let rows: Vec<_> =
            usual.chain(awkward).map(|value| [&b"x;"[..], &value, b"\n"].concat()).collect();
        check(&rows.concat(), Effort::Estimate);
    }
}

#[test]
fn text_that_passes_every_limit_is_cut_into_sections() {
    let numbers =
        |end: &str| (0..300_000).map(|at| format!("{}{end}", at * 7 % 1000)).collect::<String>();
    for text in
        [",".repeat(1_200_000), "\n".repeat(300_000), numbers(","), numbers(" "), numbers("\n")]
    {
        for kind in [KINDS[0], Kind::Json, Kind::Log] {
            let layout = Layout { kind, effort: Effort::Estimate };
            round_trip(text.as_bytes(), layout, SimdLevel::default(), &mut Fields::default());
        }
    }
}

#[test]
fn the_format_pages_example_decodes() {
    let payload =
        b"\x0a\x02\x02\x01\x10a=\x01\x01;\0\x0110.\0\x0130.\0\0\x01\x02\x20\x02\0\x04\xc7";
    let mut output = [0; 10];
    Fields::default().decode(payload, &mut output, &mut StoredStreams::default()).unwrap();
    assert_eq!(&output, b"a=7;a=012;");
}
