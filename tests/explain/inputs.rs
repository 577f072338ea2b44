//! Where the data comes from, and what counts as a symbol.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::{algorithms, all_bytes, assert_has, each, explain, sum};

#[test]
fn text_is_characters_and_files_are_bytes_unless_told_otherwise() {
    let symbols = |run: crate::Explain| each(&run.json()["symbols"], "symbol");
    let (characters, bytes) = (json!(["é", "a"]), json!(["\\xa9", "\\xc3", "a"]));
    assert_eq!(symbols(explain(&["--text", "éaé"])), characters);
    assert_eq!(symbols(explain(&["--text", "éaé", "--symbols", "bytes"])), bytes);
    assert_eq!(symbols(explain(&[]).reading("éaé")), bytes);
    for form in [&b"\xc3\xa9a\xc3\xa9"[..], b"\xe9a\xe9", b"\xff\xfe\xe9\0a\0\xe9\0"] {
        assert_eq!(symbols(explain(&["--symbols", "chars"]).reading(form)), characters);
    }
}

#[test]
fn a_legacy_encoding_is_guessed_or_given() {
    let run = |arguments: &[&str]| explain(arguments).reading(*b"\x82\xa0\x82\xa2");
    let guessed = run(&["--symbols", "chars"]).json();
    assert_eq!(each(&guessed["symbols"], "symbol"), json!(["あ", "い"]));
    assert_has(guessed["assumptions"][0].as_str().unwrap(), "read as Shift_JIS. That is a guess");
    assert_has(&run(&["--symbols", "chars"]).text(), "2 characters (Shift_JIS)");

    for name in ["shift_jis", "SJIS", "cp932"] {
        let given = run(&["--encoding", name]).json();
        assert_eq!((&given["symbols"], &given["assumptions"]), (&guessed["symbols"], &json!([])));
    }
    assert_has(&run(&["--encoding", "latin-1"]).text(), "4 characters (windows-1252)");
    run(&["--encoding", "utf-8"]).fails(1, "not valid in its encoding");
    run(&["--encoding", "klingon"]).fails(2, "expected an encoding such as");
    run(&["--encoding", "sjis", "--symbols", "bytes"]).fails(2, "not for --symbols bytes");
}

#[test]
fn the_real_size_is_what_compress_writes() {
    let data = all_bytes();
    for name in algorithms() {
        let packed = dcd::compress(&data, dcd::Options::new().algorithm(name.parse().unwrap()));
        let facts = explain(&["-a", name]).reading(&*data).json();
        assert_eq!(facts["algorithm"], name);
        assert_eq!(facts["original_bytes"], data.len());
        assert_eq!(facts["compressed_bytes"], packed.len(), "{name}");
    }
}

#[test]
fn tables_cover_a_long_input_and_traces_say_what_they_leave_out() {
    let data = all_bytes().repeat(150);
    let code = explain(&["--limit", "5"]).reading(&*data).json();
    assert_eq!(code["symbols"].as_array().unwrap().len(), 256);
    assert_eq!(sum(&code["symbols"], "count"), data.len() as f64);
    let text = explain(&["--limit", "5"]).reading(data).text();
    assert_has(&text, "covers the first 5 bytes and leaves out the other 4,934,395");
    assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
}

#[test]
fn too_many_symbols_are_refused_with_the_limit() {
    let text = |count| ('一'..).take(count).collect::<String>();
    assert_eq!(explain(&["--text", &text(4096)]).json()["average_bits"], 12.0);
    explain(&["--text", &text(4097)]).fails(1, "4097 distinct symbols are over the limit of 4096");
    explain(&["-a", "adaptive", "--text", &text(257)]).fails(1, "limit of 256");
}

#[test]
fn bad_input_is_named() {
    explain(&["--text", ""]).fails(1, "the input is empty");
    explain(&[]).reading("").fails(1, "stdin: there is nothing to explain");
    explain(&["no-such-file"]).fails(1, "no-such-file");
    explain(&["--symbols", "chars"])
        .reading(*b"\xef\xbb\xbf\xff")
        .fails(1, "not valid in its encoding");
    explain(&["--text", "a", "--freq", "a:1"]).fails(2, "cannot be used with");
    explain(&["-a", "rle", "--freq", "a:1"]).fails(2, "give a FILE or --text");
    explain(&["--text", "a", "--animate"]).fails(2, "needs a terminal");
}

#[test]
fn an_output_file_takes_its_format_from_its_name_and_replaces_nothing() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("tree.svg");
    let name = path.to_str().unwrap();
    explain(&["--text", "", "-o", name]).fails(1, "empty");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);

    assert_eq!(explain(&["--text", "ab", "-o", name]).text(), "");
    explain(&["--text", "cd", "-o", name]).fails(1, "exists");
    explain(&[name, "-fo", name]).fails(1, "input");
    assert_eq!(fs::read_to_string(&path).unwrap(), explain(&["--text", "ab"]).format("svg"));

    explain(&["--text", "cd", "--format", "dot", "-fo", name]).text();
    assert!(fs::read_to_string(&path).unwrap().starts_with("digraph"));
}
