//! Tables, JSON and logs are recognised however they were saved, and nothing else suffers.

use dcd::Algorithm::{Auto, Fields, Lz};

use crate::records::{self, csv, json_objects, table};
use crate::samples::{self, Random};
use crate::{chosen, options, reference, size};

const ROWS: usize = 4000;

/// `auto` must take it for fields, and get within `percent` of `clean`.
fn assert_gains(name: &str, data: &[u8], clean: usize, percent: usize) {
    assert_eq!(chosen(data, 3), ["fields"], "{name}");
    let packed = dcd::compress(data, options(Auto, 3));
    assert!(100 * packed.len() <= percent * clean, "{name}: {} against {clean}", packed.len());
    assert!(reference::decompress(&packed).as_deref() == Ok(data), "{name}");
}

#[test]
fn each_kind_takes_half_of_what_lz_does_from_level_3_up() {
    let lines = json_objects(ROWS, "").join("\n").into_bytes();
    for data in [csv(ROWS), lines, records::log(ROWS, false)] {
        assert_eq!(
            [2, 3, 7, 9].map(|level| chosen(&data, level) == ["fields"]),
            [false, true, true, true]
        );
        assert!(5 * size(&data, Auto, 3) <= 3 * size(&data, Lz, 3));
        assert!(size(&data, Auto, 9) < size(&data, Auto, 3));
    }
}

#[test]
fn what_other_columns_tell_costs_next_to_nothing() {
    let lean: String = (records::orders(ROWS, 1).iter())
        .map(|it| format!("{},{},{},{}\n", it[1], it[2], it[5], it[7]))
        .collect();
    assert!(size(&csv(ROWS), Auto, 3) <= size(lean.as_bytes(), Auto, 3) + 400);
}

#[test]
fn a_table_gains_as_much_however_it_was_saved() {
    let (plain, clean) = (table(ROWS, ",", "\n", str::to_owned), size(&csv(ROWS), Auto, 3));
    let with = |separator, line_end| table(ROWS, separator, line_end, str::to_owned);
    let quoted_note = |it: &str| {
        if it == "gift" { "\"a gift, \"\"wrapped\"\"\nin red\"".to_owned() } else { it.to_owned() }
    };
    let variants = [
        ("semicolons and decimal commas", table(ROWS, ";", "\n", |it| it.replace('.', ","))),
        ("tabs", with("\t", "\n")),
        ("bars", with("|", "\n")),
        ("comma and space", with(", ", "\n")),
        ("CRLF and a byte-order mark", format!("\u{feff}{}", with(",", "\r\n"))),
        ("all quoted", table(ROWS, ",", "\r\n", |it| format!("\"{it}\""))),
        ("separators and line ends in quotes", table(ROWS, ",", "\n", quoted_note)),
        (
            "a title and blank rows",
            format!("Orders in March\n\n{}", plain.replacen("\n701", "\n\n701", 20)),
        ),
        ("ragged rows", plain.replace(",\n", "\n")),
        ("stray quotes", plain.replacen("gift", "\"gift", 1).replacen("Zug", "Zug\"", 3)),
        ("from mid-line to mid-line", plain[70..plain.len() - 30].to_owned()),
    ];
    for (name, text) in variants {
        assert_gains(name, text.as_bytes(), clean, 106);
    }
    let latin_1: Vec<u8> = plain.chars().map(|it| it as u8).collect();
    assert_gains("Latin-1", &latin_1, clean, 101);
}

#[test]
fn json_gains_as_much_however_it_is_laid_out() {
    let lines = json_objects(ROWS, "").join("\n");
    let clean = size(lines.as_bytes(), Auto, 3);
    assert!(100 * clean <= 112 * size(&csv(ROWS), Auto, 3));
    let compact = format!("[{}]", json_objects(ROWS, "").join(","));
    let indented = format!(
        "[\r\n{}\r\n]",
        json_objects(ROWS, "\r\n    ").join(",\r\n").replace("\":", "\" : ")
    );
    for (name, text) in
        [("compact", &compact[..]), ("indented", &indented), ("from mid-string", &compact[30..])]
    {
        assert_gains(name, text.as_bytes(), clean, 104);
    }
}

#[test]
fn decimals_that_went_through_a_float_cost_little_more() {
    let column = |write: fn(f64) -> String| {
        let mut random = Random(8);
        (0..ROWS)
            .map(|at| format!("{at},{}\n", write(random.below(90_000) as f64 * 0.001)))
            .collect::<String>()
    };
    let (exact, noisy) = (column(|it| format!("{it:.3}")), column(|it| it.to_string()));
    assert!(noisy.len() > exact.len() + ROWS);
    assert_gains("float errors", noisy.as_bytes(), size(exact.as_bytes(), Auto, 3), 115);
}

#[test]
fn stack_traces_cost_a_log_little() {
    assert_gains(
        "traces",
        &records::log(ROWS, true),
        size(&records::log(ROWS, false), Auto, 3),
        106,
    );
}

#[test]
fn prose_and_noise_are_not_taken_for_records() {
    for data in [samples::text(200_000, 1), samples::noise(200_000, 2)] {
        assert!(!chosen(&data, 3).contains(&"fields"));
        assert!(size(&data, Fields, 3) <= data.len() + 40);
    }
}

#[test]
fn records_that_suit_lz_better_go_to_lz() {
    let mut random = Random(5);
    let mut word =
        || -> String { (0..9).map(|_| char::from(b'a' + random.below(26) as u8)).collect() };
    // Whole lines come again from far back, in long stretches.
    let page: String = (0..900)
        .map(|at| format!("{},{},{},{}\n", word(), at * 7919 % 1000, word(), at % 7))
        .collect();
    // Each word comes again in another column, joined to a different one.
    let echoes: String = (0..9000)
        .map(|_| [word(), word()])
        .map(|[a, b]| format!("{a}{b}1,{b}x{a},{a}\n"))
        .collect();
    // A table only at the places where detection looks.
    let mut decoy = samples::text(300_000, 6);
    for start in [49_000, 149_000, 249_000] {
        decoy[start..][..4000].copy_from_slice(&csv(100)[..4000]);
    }
    for data in [page.repeat(40).into_bytes(), echoes.into_bytes(), decoy] {
        assert!(100 * size(&data, Auto, 3) <= 101 * size(&data, Lz, 3));
    }
}
