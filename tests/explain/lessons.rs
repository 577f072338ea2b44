//! The steps of the algorithms that have no fixed code, and the anatomy of a file.

use dcd::{Algorithm, Options};
use serde_json::json;

use crate::{all_bytes, assert_has, each, explain, sum};

#[test]
fn the_arithmetic_coders_number_lies_in_every_interval() {
    let facts = explain(&["-a", "arithmetic", "--text", "aaabaaaa"]).json();
    let number = facts["number"].as_f64().unwrap();
    let steps = facts["steps"].as_array().unwrap();
    assert_eq!((steps.len(), &steps[0]["bits"]), (8, &json!(8.0)));
    for step in steps {
        let (low, bits) = (step["low"].as_f64().unwrap(), step["total_bits"].as_f64().unwrap());
        assert!((low..low + (-bits).exp2()).contains(&number), "{step}");
    }
}

#[test]
fn lz_sequences_restore_the_text() {
    let text = "to be or not to be, la la la la la la, that is not to be the question".repeat(2);
    let facts = explain(&["-a", "lz", "--text", &text]).json();
    let mut restored = Vec::<u8>::new();
    for step in facts["steps"].as_array().unwrap() {
        let number = |field| step[field].as_u64().unwrap_or(0) as usize;
        restored.extend(&text.as_bytes()[number("offset")..][..number("literals")]);
        (0..number("length")).for_each(|at| restored.push(restored[number("source") + at]));
    }
    assert_eq!(restored, text.as_bytes());
    assert_has(&explain(&["-a", "lz", "--text", "abcdeabcdeabc"]).text(), "0 abcde 5 0 8 abcdeabc");
    assert!(facts["matched_bytes"].as_u64().unwrap() > 70);
    assert_has(&explain(&["-a", "lz", "--text", &text]).text(), "0 to␣be␣or␣not␣ 13 0 5 to␣be");
}

#[test]
fn banana_sorts_as_in_the_textbook() {
    let run = || explain(&["-a", "bwt", "--text", "banana"]);
    let facts = run().json();
    assert_eq!(each(&facts["steps"], "last"), json!(["a", "n", "n", "b", null, "a", "a"]));
    assert_eq!((&facts["runs_before"], &facts["runs_after"]), (&json!(6), &json!(4)));
    assert_has(&run().text(), "0 6 ¶banana a 1 5 a¶banan n 2 3 ana¶ban n");
    assert_has(&run().text(), "last column a n×2 b a×2");
}

#[test]
fn image_predicts_the_median_and_lowers_the_entropy() {
    let slope = (0..16u8).flat_map(|y| (0..16u8).map(move |x| 10 * x + y + x * y % 2));
    let picture: Vec<_> = b"P5 16 16 255\n".iter().copied().chain(slope).collect();
    let facts = explain(&["-a", "image", "--limit", "6"]).reading(picture).json();
    assert_eq!(each(&facts["steps"], "x"), json!([5, 6, 7, 8, 9, 10]));
    for step in facts["steps"].as_array().unwrap() {
        let number = |field| step[field].as_i64().unwrap();
        let (left, above) = (number("left"), number("above"));
        let mut three = [left, above, left + above - number("corner")];
        three.sort();
        assert_eq!(number("predicted"), three[1]);
        assert_eq!(number("predicted") + number("residual"), 10 * number("x") + 8);
    }
    let entropy = |field| facts[field].as_f64().unwrap();
    assert!(entropy("entropy_bits_before") > 7.0 && entropy("entropy_bits_after") < 2.5);
    assert_has(&explain(&["-a", "image", "--text", "P5"]).text(), "falls back to a general codec");
}

#[test]
fn the_parts_of_a_dcd_file_add_up_to_it() {
    let pack = |data: &[u8], algorithm| dcd::compress(data, Options::new().algorithm(algorithm));
    let file = [pack(&all_bytes(), Algorithm::Huffman), pack(b"x", Algorithm::Rle)].concat();
    let facts = explain(&[]).reading(&*file).json();
    let frame = |payload| ["frame header", "block header", payload, "end mark"];
    let parts = [frame("huffman payload"), frame("stored payload")].concat();
    assert_eq!(each(&facts["steps"], "part"), json!(parts));
    assert_eq!(sum(&facts["steps"], "bytes"), file.len() as f64);
    assert_eq!(sum(&facts["parts"], "bytes"), file.len() as f64);
    assert_eq!(facts["original_bytes"], all_bytes().len() + 1);

    // A single block would need no window.
    let far = dcd::compress(&vec![0; 5 << 20], Options::new().long(1 << 20));
    assert_has(
        &explain(&[]).reading(far).text(),
        "10 frame header magic, version, flags: a file; a window of 1,048,576 bytes",
    );
    assert_has(&explain(&["--limit", "3"]).reading(&*file).text(), "leaves out the other 5");
    assert_eq!(explain(&["-a", "huffman"]).reading(&*file).json()["original_bytes"], file.len());
    explain(&[]).reading(&file[..40]).fails(1, "stdin: truncated");
}

#[test]
fn fields_names_the_column_that_makes_a_table_big() {
    let row = |at: u64| {
        format!(
            "{at};{};{:x}\n",
            ["red", "blue"][at as usize / 50 % 2],
            at.pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        )
    };
    let table =
        "\u{feff}\"n\";colour;to\x1bken\n".to_owned() + &(0..500).map(row).collect::<String>();
    let run = || explain(&["-a", "fields"]).reading(table.clone());
    let facts = run().json();
    assert_eq!((&facts["kind"], &facts["columns"]), (&json!("table"), &json!(3)));
    let dearest = &facts["steps"][0];
    assert_eq!((&dearest["kind"], &dearest["distinct"]), (&json!("hex"), &json!(500)));
    assert_eq!(sum(&facts["steps"], "coded_bytes"), facts["payload_bytes"].as_f64().unwrap());
    assert_eq!(sum(&facts["steps"], "original_bytes"), table.len() as f64);
    let text = run().text();
    assert_has(&text, "n integers 500 in order");
    assert_has(&text, "colour text 2 runs");
    assert!(text.contains("ken takes 9") && !text.contains('\x1b'), "{text}");
}

#[test]
fn numbers_shows_the_records_that_it_found() {
    let record = |at: u32| {
        [(7_000_000 + 1000 * at).to_be_bytes(), ((at * at % 701) as f32 * 0.25 + 1.0).to_be_bytes()]
            .concat()
    };
    let run =
        || explain(&["-a", "numbers"]).reading((0..3000).flat_map(record).collect::<Vec<_>>());
    let text = run().text();
    assert!(text.contains("u32be") && text.contains("f32be/10^2"), "{text}");
    assert!(run().json()["other_bytes"].as_u64().unwrap() <= 16);
    assert_has(
        &explain(&["-a", "numbers", "--text", "words"]).text(),
        "No records of numbers were found",
    );
}

#[test]
fn a_lesson_that_sees_part_of_a_block_says_how_much() {
    let text = explain(&["-a", "lzrc"]).reading(b"abc".repeat(100_000)).text();
    assert_has(&text, "for the first 262,144 bytes. The real size covers 37,856 more bytes.");
}
