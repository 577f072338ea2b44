//! The steps of the algorithms that have no fixed code, and the anatomy of a file.

use dcd::{Algorithm, Options};
use serde_json::json;

use crate::{all_bytes, assert_has, each, explain, sum};

#[test]
fn adaptive_shows_bits_weights_and_swaps() {
    let run = || explain(&["-a", "adaptive", "--text", "abbcc"]);
    let steps = &run().json()["steps"];
    assert_eq!(each(steps, "code"), json!(["1", "00", "00", "01", "01"]));
    assert_eq!(steps[1]["swapped"], json!([]));
    assert_eq!(steps[2]["swapped"], json!([{ "symbols": ["b", "a"], "weight": 2 }]));
    assert_eq!(steps[2]["raised"], json!([3, 6]));
    let text = run().text();
    assert_has(&text, "the input's own alphabet, each symbol at weight 1");
    assert_has(&text, "Swap 'b' with 'a' at weight 2. Raise 2→3, 5→6. 6 ┌0─┴─1┐ 3 [b]");
}

#[test]
fn rle_packets_add_up_to_the_payload() {
    let text = format!("Hi{}{}end", "!".repeat(9), "ab------".repeat(5));
    let facts = explain(&["-a", "rle", "--text", &text]).json();
    let steps = &facts["steps"];
    assert_eq!(sum(steps, "bytes"), text.len() as f64);
    assert_eq!(facts["payload_bytes"].as_f64(), Some(1.0 + sum(steps, "packet_bytes")));
    assert_eq!(steps[2]["repeats"], 4);
    assert_has(&explain(&["-a", "rle", "--text", &text]).text(), "0 Hi ! × 9 11 4 7");
}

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

    assert_has(&explain(&["--limit", "3"]).reading(&*file).text(), "leaves out the other 5");
    assert_eq!(explain(&["-a", "huffman"]).reading(&*file).json()["original_bytes"], file.len());
    explain(&[]).reading(&file[..40]).fails(1, "stdin: truncated");
}
