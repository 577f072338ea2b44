use dcd::{Algorithm, Options};
use serde_json::Value;

use crate::{folder_with, printed, stats};

#[test]
fn the_table_marks_the_smallest_and_sums_up_a_folder() {
    let (a, b) = ([b'a'; 300], b"ab".repeat(200));
    let folder = folder_with(&[("in/z", &a), ("in/deep/y", &b)]);
    let table = printed(stats(&["-a", "adaptive,mult3", "in"]).current_dir(&folder));
    let titles = table.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let titles: Vec<_> = titles.map(|title| title.replace('\\', "/")).collect();
    assert_eq!(titles, ["in/deep/y", "in/z", "Total of 2 files"]);

    let size = |data| dcd::compress(data, Options::new().algorithm(Algorithm::Adaptive)).len();
    let (_, total) = table.split_once("Total").unwrap();
    let best: Vec<_> = total.lines().filter(|line| line.starts_with('*')).collect();
    assert_eq!(best.len(), 1, "{total}");
    let cells: Vec<_> = best[0].split_whitespace().collect();
    assert_eq!(cells[1..3], ["adaptive", &(size(&a) + size(&b)).to_string()]);
    assert!(total.contains("700 bytes") && total.contains("0.571 bits a byte"), "{total}");
    assert!(total.contains("the files were compressed one by one"), "{total}");
    assert!(table.is_ascii() && !table.contains('\x1b'), "bars and colours are for terminals");
}

#[test]
fn json_is_an_array_even_without_files() {
    let folder = folder_with(&[]);
    stats(&["--format", "json", "."]).current_dir(&folder).assert().success().stdout("[\n]\n");
}

#[test]
fn csv_has_full_rows_and_no_formulas() {
    let folder = folder_with(&[("=1+1", b"a b"), ("-2,x", b"P5 1 1 255\n\0"), ("a;=1", b"\0")]);
    let arguments = ["--format", "csv", "-a", "auto", "--", "=1+1", "-2,x", "a;=1"];
    let text = printed(stats(&arguments).current_dir(&folder));
    let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize();
    let rows: Vec<std::collections::HashMap<String, String>> = rows.map(Result::unwrap).collect();
    let column = |name: &str| rows.iter().map(|row| row[name].as_str()).collect::<Vec<_>>();
    assert_eq!(column("path"), ["'=1+1", "'-2,x", "a;=1"]);
    assert_eq!(column("verified"), ["true"; 3]);
    assert_eq!(column("words"), ["2", "", ""]);
    assert_eq!(column("pixel_format"), ["", "8-bit grey", ""]);
    assert!(text.contains("\n\"a;=1\","), "{text}");
}

#[cfg(unix)]
#[test]
fn a_name_stays_text_in_every_format() {
    let name = "<b>*a|\"\x1b[2J\n";
    let folder = folder_with(&[(name, b"abc")]);
    let output = |format| printed(stats(&["--format", format, name]).current_dir(&folder));
    assert!(output("table").starts_with("<b>*a|\"\\x1b[2J\\n\n"));
    assert!(output("markdown").starts_with("## &lt;b&gt;\\*a\\|\"\\\\x1b\\[2J\\\\n\n"));
    assert!(output("csv").contains("\n\"<b>*a|\"\"\\x1b[2J\\n\",3,"));
    assert_eq!(serde_json::from_str::<Value>(&output("json")).unwrap()[0]["path"], name);
    for format in ["table", "markdown", "csv", "html"] {
        for flags in [&[][..], &["--summary"]] {
            let text = printed(stats(&["--format", format, name]).args(flags).current_dir(&folder));
            assert!(text.contains("x1b") && !text.contains('\x1b'), "{text}");
            assert_eq!(text.contains("<b>"), matches!(format, "table" | "csv"), "{text}");
        }
    }
}

#[test]
fn json_escapes_the_controls_that_a_terminal_obeys() {
    let name = "a\u{9b}2J\u{202e}\u{2066}\u{2028}é";
    let folder = folder_with(&[(name, b"abc")]);
    for flags in [&[][..], &["--summary"]] {
        let json = printed(stats(&["--format", "json", name]).args(flags).current_dir(&folder));
        assert!(json.contains(r#""a\u009b2J\u202e\u2066\u2028é""#), "{json}");
    }
}

#[test]
fn markdown_has_a_row_for_every_codec() {
    let markdown = printed(stats(&["--format", "markdown"]).write_stdin("one two"));
    assert!(markdown.contains("- Text: UTF-8, 7 characters (6 without spaces), 2 words, 1 line\n"));
    let rows: Vec<_> = markdown.lines().filter(|line| line.starts_with('|')).collect();
    let codecs = dcd::internal::Codec::all().filter(|it| !it.is_transform()).map(|it| it.name);
    for name in codecs.chain(["auto", "gzip"]) {
        assert!(
            rows.iter().any(|row| row.trim_start_matches(['|', ' ', '*']).starts_with(name)),
            "{name}"
        );
    }
    assert!(rows.iter().all(|row| row.matches('|').count() == 9), "{markdown}");
}
