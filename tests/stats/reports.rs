//! The rows that people see, the summary, the levels and the report's file.

use std::fs;

use dcd::{Algorithm, FileFormat, Level, Options};
use serde_json::{Value, json};

use crate::{folder_with, measured, numbered_lines, printed, stats};

fn size(data: &[u8], options: Options) -> usize {
    dcd::compress(data, options).len()
}

fn gzip() -> Options {
    Options::new().format(FileFormat::Gzip)
}

/// The words and figures of each line, without the marks of the best and of thousands.
fn lines(table: &str) -> Vec<String> {
    let words =
        |line: &str| line.replace(['*', ','], "").split_whitespace().collect::<Vec<_>>().join(" ");
    table.lines().map(words).collect()
}

#[track_caller]
fn assert_has_line(table: &str, start: &str) {
    assert!(lines(table).iter().any(|line| line.starts_with(start)), "no {start:?} in\n{table}");
}

#[test]
fn gzip_is_a_row_to_compare_with_but_no_algorithm() {
    let text = numbered_lines(3000);
    let table = printed(stats(&["-a", "rle"]).write_stdin(&*text));
    assert_has_line(&table, &format!("gzip -6 {} ", size(&text, gzip())));
    assert!(table.contains("* rle"), "{table}");

    let file = measured(&text, &["-a", "rle"]);
    assert_eq!(file["results"].as_array().unwrap().len(), 1);
    let found = ["algorithm", "compressed_bytes", "verified"].map(|it| file["gzip"][0][it].clone());
    assert_eq!(found, [json!("gzip"), json!(size(&text, gzip())), json!(true)]);
    assert!(!printed(stats(&["--format", "csv"]).write_stdin(text)).contains("gzip"));
}

#[test]
fn a_row_that_only_fell_back_is_left_out_unless_it_is_asked_for() {
    let text = b"so it goes, and goes ".repeat(50);
    let has_row = |input: &[u8], arguments: &[&str]| {
        let table = printed(stats(arguments).write_stdin(input));
        lines(&table).iter().any(|line| line.starts_with("image ") && line.ends_with(" ok"))
    };
    let picture: Vec<_> = b"P5 64 64 255\n"
        .iter()
        .copied()
        .chain((0..4096).map(|at| (at / 64 * (at % 64)) as u8))
        .collect();
    assert!(!has_row(&text, &[]) && !has_row(b"x", &[]));
    assert!(has_row(&text, &["-a", "image"]) && has_row(&picture, &[]));

    let table = printed(stats(&[]).write_stdin(&*text));
    assert!(table.contains("auto used lz") && table.contains("only fell back"), "{table}");
    let result = &measured(&text, &["-a", "image"])["results"][0];
    assert_eq!((&result["fell_back"], &result["codecs"]), (&json!(true), &json!(["lz"])));
}

#[test]
fn the_entropy_is_no_bound_and_says_why_huffman_beats_it() {
    let halves = [b"abcd".repeat(100_000), b"wxyz".repeat(100_000)].concat();
    let table =
        |input: &[u8]| lines(&printed(stats(&["-a", "huffman"]).write_stdin(input))).join(" ");
    assert!(size(&halves, Options::new().algorithm(Algorithm::Huffman)) < 300_000);
    let entropy =
        "3.000 bits a byte or 300000 bytes from the counts of single bytes; huffman gets below";
    assert!(table(&halves).contains(entropy), "{}", table(&halves));
    assert!(!table(b"abcd").contains("gets below"));
}

#[test]
fn levels_gives_the_size_and_speed_of_each() {
    let text = numbered_lines(2000);
    let table = printed(stats(&["--levels"]).write_stdin(&*text));
    let file = measured(&text, &["--levels", "-a", "lz"]);
    for (number, result) in (1..=9).zip(file["results"].as_array().unwrap()) {
        let options = Options::new().level(Level::new(number).unwrap());
        assert_has_line(&table, &format!("auto -{number} {} ", size(&text, options)));
        assert_eq!(result["level"], number);
        assert_eq!(result["compressed_bytes"], size(&text, options.algorithm(Algorithm::Lz)));
        assert!(result["compress_mb_s"].as_f64() > Some(0.0));
    }
    assert_eq!(lines(&table).iter().filter(|line| line.ends_with(" ok")).count(), 9 + 3);
    assert_has_line(&table, &format!("gzip -1 {} ", size(&text, gzip().level(Level::FAST))));
    for other in ["-9", "--summary"] {
        stats(&["--levels", other]).assert().code(2);
    }
}

#[test]
fn a_summary_has_one_row_for_each_file_and_totals() {
    let runs = [[7; 2500], [9; 2500]].concat();
    let words = ["the ", "cat ", "sat ", "on ", "a ", "mat ", "and ", "slept "];
    let word = |at: u32| words[(at.pow(2).wrapping_mul(2_654_435_761) >> 29) as usize];
    let text = (0..200).map(word).collect::<String>().into_bytes();
    let folder = folder_with(&[("a", &runs), ("b", &text)]);
    let run = |format| {
        let arguments = ["--summary", "-a", "auto,rle,bwt", "--format", format, "a", "b"];
        printed(stats(&arguments).current_dir(&folder))
    };
    let sizes = |data: &[u8], best| {
        [
            data.len(),
            size(data, gzip()),
            size(data, Options::new()),
            size(data, Options::new().algorithm(best)),
        ]
    };
    let (a, b) = (sizes(&runs, Algorithm::Rle), sizes(&text, Algorithm::Bwt));
    let total = [0, 1, 2, 3].map(|at| a[at] + b[at]);
    let (table, csv) = (run("table"), run("csv"));
    for ([bytes, gzip, auto, best], path, end) in
        [(a, "a", "rle a"), (b, "b", "bwt b"), (total, "", "total")]
    {
        let ratio = bytes as f64 / best as f64;
        assert_has_line(&table, &format!("{bytes} {gzip} {auto} {best} {ratio:.2} {end}"));
        assert!(
            csv.contains(&format!("\n{path},{bytes},{gzip},{auto},{best},{ratio:?},")),
            "{csv}"
        );
    }
    assert!(table.contains("compressed one by one") && !table.contains("Entropy"), "{table}");
    assert_eq!(run("markdown").lines().filter(|line| line.starts_with('|')).count(), 2 + 3);

    let json: Value = serde_json::from_str(&run("json")).unwrap();
    assert_eq!(
        (&json["files"][1]["path"], &json["files"][1]["best_algorithm"]),
        (&json!("b"), &json!("bwt"))
    );
    assert_eq!(json["total"]["best_bytes"], total[3]);
}

#[test]
fn a_report_takes_its_format_from_its_name() {
    let folder = folder_with(&[("a", b"abc")]);
    let starts = [
        ("r.HTML", "<!DOCTYPE"),
        ("r.json", "["),
        ("r.csv", "path,"),
        ("r.md", "## a"),
        ("r.txt", "a\n"),
    ];
    for (name, start) in starts {
        assert_eq!(printed(stats(&["a", "-o", name]).current_dir(&folder)), "");
        let report = fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(report.starts_with(start) && !report.contains('\x1b'), "{report}");
    }
}

#[test]
fn a_page_is_whole_for_any_input() {
    let folder = folder_with(&[("empty", b""), ("one", b"x"), ("zeros", &[0; 100_000])]);
    for (arguments, charts) in
        [(&["empty"][..], 0), (&["one"], 2), (&["."], 6), (&[".", "--summary"], 2)]
    {
        let page = printed(stats(arguments).args(["--format", "html"]).current_dir(&folder));
        assert_eq!(page.matches("<svg").count(), charts, "{arguments:?}");
        assert!(page.ends_with("</html>\n") && !page.contains("NaN") && !page.contains("http:"));
    }
}

#[test]
fn a_report_replaces_no_input_and_does_not_measure_itself() {
    let folder = folder_with(&[("a.json", b"abc")]);
    let run =
        |arguments: &[&str]| stats(&["-a", "rle"]).args(arguments).current_dir(&folder).assert();
    let read = |name| fs::read(folder.path().join(name)).unwrap();
    run(&["a.json", "-fo", "./a.json"]).code(1);
    run(&[".", "-o", "a.json"]).code(1);
    run(&["missing", "-fo", "a.json"]).code(1);
    assert_eq!(read("a.json"), b"abc");
    for _ in 0..2 {
        run(&[".", "-fo", "report.json"]).success();
        let [file]: [Value; 1] = serde_json::from_slice(&read("report.json")).unwrap();
        assert_eq!(file["bytes"], 3);
    }
}
