use serde_json::{Value, json};

use crate::{field, measured, printed, stats};

fn counts(encoding: &str, [characters, no_spaces, words, lines]: [u64; 4]) -> Value {
    json!({
        "encoding": encoding,
        "characters": characters,
        "characters_no_spaces": no_spaces,
        "words": words,
        "lines": lines,
        "encoding_guessed": !encoding.starts_with("UTF"),
    })
}

#[test]
fn every_encoding_and_line_end_gives_the_same_counts() {
    for line_end in ["\n", "\r\n", "\r"] {
        let plain = "Café au lait:\t5 €\n\n  “très” bon\n".replace('\n', line_end);
        let mut forms = vec![("windows-1252", encoding_rs::WINDOWS_1252.encode(&plain).0.to_vec())];
        for text in [plain.clone(), format!("\u{feff}{plain}")] {
            forms.push(("UTF-16LE", text.encode_utf16().flat_map(u16::to_le_bytes).collect()));
            forms.push(("UTF-16BE", text.encode_utf16().flat_map(u16::to_be_bytes).collect()));
            forms.push(("UTF-8", text.into_bytes()));
        }
        for (encoding, bytes) in forms {
            let mut expected = counts(encoding, [29, 22, 7, 3]);
            let is_marked = encoding_rs::Encoding::for_bom(&bytes).is_some();
            expected["encoding_guessed"] = json!(!is_marked && encoding != "UTF-8");
            assert_eq!(field("text", &bytes), expected, "{bytes:x?}");
        }
    }
}

#[test]
fn a_legacy_encoding_is_guessed_or_given() {
    let text = b"\x82\xa0\x82\xa2";
    assert_eq!(field("text", text), counts("Shift_JIS", [2, 2, 1, 1]));
    let table =
        |arguments: &[&str]| printed(stats(&["-a", "rle"]).args(arguments).write_stdin(*text));
    assert!(table(&[]).contains("Shift_JIS (a guess), 2 characters"));
    assert!(table(&["--encoding", "sjis"]).contains("Shift_JIS, 2 characters"));
    assert!(table(&["--encoding", "utf-8"]).contains("not text in UTF-8"));

    let given = measured(text, &["-a", "rle", "--encoding", "cp866"])["text"].take();
    assert_eq!((&given["characters"], &given["encoding_guessed"]), (&json!(4), &json!(false)));
    stats(&["--encoding", "klingon"]).assert().code(2);
}

#[test]
fn a_last_line_counts_with_or_without_its_end() {
    for (text, lines) in [("", 0), ("\n", 1), ("a", 1), ("a\n", 1), ("a\nb", 2), ("\n\r", 2)] {
        assert_eq!(field("text", text.as_bytes())["lines"], lines, "{text:?}");
    }
}

#[test]
fn the_last_byte_can_decide_the_encoding() {
    let text = "word ".repeat(60_000).into_bytes();
    let expected = counts("windows-1252", [300_001, 240_001, 60_001, 1]);
    assert_eq!(field("text", &[&text[..], b"\xe9"].concat()), expected);
    assert_eq!(field("text", &[&text[..], b"\0"].concat()), Value::Null);
}

#[test]
fn a_stray_byte_in_utf8_is_one_character() {
    let text = ["déjà vu ".as_bytes(), b"\xe9"].concat();
    assert_eq!(field("text", &text), counts("UTF-8", [9, 7, 3, 1]));
}

#[test]
fn binary_data_is_not_text() {
    let ramp: Vec<u8> = (0..2000u16).flat_map(u16::to_le_bytes).collect();
    let samples: Vec<u8> = (0..2000u16).flat_map(|at| (90 + at % 900).to_le_bytes()).collect();
    for bytes in [
        &b"\x7fELF\x02\x01"[..],
        b"\x81\x01",
        b"\xff\xfea",
        &[0; 64],
        b"padded field\0\0\0",
        &ramp,
        &samples,
    ] {
        assert_eq!(field("text", bytes), Value::Null, "{:x?}", &bytes[..2]);
    }
}
