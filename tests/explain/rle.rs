//! Run-length coding: the classic form, and the codec's packets.

use dcd::{Algorithm, Level, Options};
use serde_json::json;

use crate::{Explain, assert_has, explain, slides, sum};

fn rle(text: &str) -> Explain {
    explain(&["-a", "rle", "--text", text])
}

#[test]
fn the_classic_form_comes_first_with_its_size() {
    assert_eq!(
        rle("AAABBBCCC").json()["classic"],
        json!({ "runs": 3, "bytes": 6, "text": "3A3B3C" })
    );
    let text = rle("AAABBBCCC").text();
    let (classic, packets) = text.split_once("\nPackets").unwrap();
    assert_has(classic, "Output: 3A3B3C");
    assert_has(classic, "6 bytes for 9: the input shrinks. This form grows whenever");
    assert_has(packets, "The shortest run that it looks for at the default level is 4 bytes");
    assert_has(packets, "The longest run of one byte here is 3, so all of this input is literals");
    assert_has(&rle("ABC").text(), "6 bytes for 3: the input grows");
}

#[test]
fn the_classic_form_is_never_ambiguous() {
    assert_eq!(rle("11122").json()["classic"]["text"], "3×1 2×2");
    assert_eq!(rle(&"a".repeat(300)).json()["classic"]["text"], "255a45a");
}

#[test]
fn the_shortest_run_is_the_codecs() {
    let shortest = rle("A").json()["shortest_run"].as_u64().unwrap() as usize;
    let run_bytes = |len| rle(&"A".repeat(len)).json()["steps"][0]["run_bytes"].clone();
    assert_eq!([run_bytes(shortest - 1), run_bytes(shortest)], [0, shortest]);
}

#[test]
fn the_top_levels_take_runs_that_the_lesson_passes_over() {
    let text = "AAABBBCCCDDDEEEFFF";
    assert_has(&rle(text).text(), "all of this input is literals. At -8 and -9 it weighs shorter");
    let [seven, eight, nine] = [7, 8, 9].map(|level| {
        let options = Options::new().algorithm(Algorithm::Rle).level(Level::new(level).unwrap());
        dcd::compress(text.as_bytes(), options).len()
    });
    assert_eq!(rle(text).json()["compressed_bytes"], seven);
    assert!(eight < seven && nine < seven, "{seven} {eight} {nine}");
}

#[test]
fn a_run_deep_in_literals_is_not_called_too_short() {
    let text = rle("abcdefghijklmnopqrstuvwxyzAAAAAabc").text();
    assert_has(&text, "here is 5, but all of this input is literals");
}

#[test]
fn packets_add_up_to_the_payload() {
    let text = format!("Hi{}{}end", "!".repeat(9), "ab------".repeat(5));
    let facts = rle(&text).json();
    let steps = &facts["steps"];
    assert_eq!(sum(steps, "bytes"), text.len() as f64);
    assert_eq!(facts["payload_bytes"].as_f64(), Some(1.0 + sum(steps, "packet_bytes")));
    assert_eq!(steps[2]["repeats"], 4);
    assert_has(&rle(&text).text(), "0 Hi ! × 9 11 4 7 7a 48 69 21");
}

#[test]
fn the_output_strips_hold_the_bytes_that_compress_writes() {
    let text = format!("Hello, world{}{}end", "!".repeat(40), "ab------".repeat(5));
    let slides = slides(&rle(&text).format("html"));
    let packets = slides.iter().filter(|slide| slide.caption.contains("The packet takes"));
    let hex = packets.flat_map(|slide| slide.strip("output"));
    let bytes: Vec<_> = hex.map(|it| u8::from_str_radix(&it, 16).unwrap()).collect();
    assert_eq!(rle(&text).json()["payload_bytes"], 1 + bytes.len());
    let file = dcd::compress(text.as_bytes(), Options::new().algorithm(Algorithm::Rle));
    assert!(file.windows(bytes.len()).any(|it| it == bytes));
}

#[test]
fn text_has_no_pixels() {
    for text in ["AAABBBCCC", "abababababababab", "語語語語語語語語"] {
        assert!(!rle(text).text().contains("pixel"), "{text}");
    }
    let pixels = explain(&["-a", "rle"]).reading([0, 128, 255].repeat(9)).text();
    assert_has(&pixels, "one pixel of 3 bytes, repeated");
}
