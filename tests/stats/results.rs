use dcd::{Algorithm, Level, Options};
use serde_json::{Value, json};

use crate::{field, folder_with, measured, numbered_lines, stats};

fn assert_sizes_match_compress(input: &[u8], arguments: &[&str], options: Options) {
    let file = measured(input, arguments);
    assert_eq!(file["bytes"], input.len());
    let results = file["results"].as_array().unwrap();
    assert_eq!(results.len(), Algorithm::all().count());
    for (result, algorithm) in results.iter().zip(Algorithm::all()) {
        assert_eq!(result["algorithm"], algorithm.name());
        let packed = dcd::compress(input, options.algorithm(algorithm));
        assert_eq!(result["compressed_bytes"], packed.len(), "{algorithm}");
        assert_eq!(result["verified"], true, "{algorithm}");
    }
}

#[test]
fn sizes_are_what_compress_writes() {
    let image = [b"P5 1000 900 255\n".to_vec(), numbered_lines(100_000)].concat();
    for input in [&b""[..], b"x", &numbered_lines(230_000), &vec![7; 1 << 20], &image] {
        assert_sizes_match_compress(input, &[], Options::new());
    }
}

#[test]
fn sizes_follow_the_level() {
    for (flag, level) in [("-1", Level::FAST), ("--best", Level::BEST)] {
        assert_sizes_match_compress(&numbered_lines(5000), &[flag], Options::new().level(level));
    }
}

#[test]
fn figures_follow_from_the_sizes() {
    let file = measured(&b"aaaabbcd".repeat(1000), &["-a", "adaptive"]);
    assert_eq!((&file["path"], &file["entropy_bits_per_byte"]), (&json!("-"), &json!(1.75)));
    let figure = |name: &str| file["results"][0][name].as_f64().unwrap();
    let size = figure("compressed_bytes");
    assert!((figure("ratio") - 8000.0 / size).abs() < 1e-9);
    assert!((figure("saving_percent") - (100.0 - size / 80.0)).abs() < 1e-9);
    assert!((figure("bits_per_byte") - size / 1000.0).abs() < 1e-9);
    assert!(figure("compress_mb_s") > 0.0 && figure("decompress_mb_s") > 0.0);
}

#[test]
fn an_empty_input_has_no_figure_that_divides_by_its_length() {
    let result = &field("results", b"")[0];
    for name in ["saving_percent", "bits_per_byte", "compress_mb_s", "decompress_mb_s"] {
        assert_eq!(result.get(name), Some(&Value::Null), "{name}");
    }
}

#[test]
fn the_list_of_algorithms_can_be_narrowed() {
    let file = measured(b"abc", &["-a", "mult3,auto", "--algorithm", "mult3"]);
    let results = file["results"].as_array().unwrap();
    assert_eq!(results.iter().map(|it| &it["algorithm"]).collect::<Vec<_>>(), ["auto", "mult3"]);
    stats(&["-a", "zip"]).assert().code(2);
}

#[test]
fn a_dcd_file_shows_what_it_holds() {
    let text = numbered_lines(1000);
    let coded = dcd::compress(&text, Options::new().algorithm(Algorithm::Adaptive));
    let joined = [coded, dcd::compress(b"x", Options::new())].concat();
    let file = measured(&joined, &["-a", "adaptive"]);
    assert_eq!(file["bytes"], joined.len());
    let held = &file["dcd"];
    assert_eq!(held["original_bytes"], text.len() + 1);
    assert_eq!(held["compressed_bytes"], joined.len());
    assert_eq!([&held["frames"], &held["blocks"]], [2, 2]);
    assert_eq!([0, 1].map(|at| &held["algorithms"][at]["algorithm"]), ["stored", "adaptive"]);
}

#[test]
fn bad_inputs_are_named_and_the_others_still_measured() {
    let packed = dcd::compress(&numbered_lines(100), Options::new());
    let folder = folder_with(&[("cut.dcd", &packed[..30]), ("good", b"abc")]);
    let mut command = stats(&["--format", "json", "missing", "cut.dcd", "good"]);
    let output = command.current_dir(&folder).assert().code(1).get_output().clone();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert!(
        messages.contains("missing: ") && messages.contains("cut.dcd: truncated"),
        "{messages}"
    );
    let files: [Value; 2] = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(files.map(|file| file["bytes"].clone()), [30, 3]);
}
