//! The steps of Huffman's algorithm, and its ratios.

use serde_json::json;

use crate::{assert_has, explain, slides};

#[test]
fn the_two_lightest_are_marked_before_they_join_and_the_forest_follows_the_queue() {
    let slides = slides(&explain(&["--freq", "a:2,b:3,c:4,d:4,e:20"]).format("html"));
    let expected: [(&[&str], &[&str]); 5] = [
        (&["a", "b", "c", "d", "e"], &[]),
        (&["a", "b", "c", "d", "e"], &["a", "b"]),
        (&["c", "d", "#1:5", "e"], &["#1:5"]),
        (&["c", "d", "#1:5", "e"], &["c", "d"]),
        (&["#1:5", "#2:8", "e"], &["#2:8"]),
    ];
    for (slide, (roots, focus)) in slides.iter().zip(expected) {
        assert_eq!(slide.roots, roots);
        assert_eq!(slide.focus, focus);
        let names = roots.iter().map(|root| root.split(':').next().unwrap());
        assert!(slide.strip("queue").iter().eq(names), "{}", slide.caption);
    }
}

#[test]
fn a_new_tree_is_drawn_even_at_the_back_of_a_long_queue() {
    let slides = slides(&explain(&["--freq", &"1,".repeat(60)]).format("html"));
    assert_eq!(slides[2].roots.last().unwrap(), "#1:2");
    assert!(slides[2].strip("queue").ends_with(&["31".to_owned(), "#1".to_owned()]));
}

#[test]
fn each_lit_path_spells_its_codeword() {
    let slides = slides(&explain(&["--text", "abracadabra"]).format("html"));
    let paths: Vec<_> = slides.iter().filter(|slide| !slide.lit_bits.is_empty()).collect();
    assert_eq!(paths.len(), 11);
    for slide in paths {
        assert_eq!(
            slide.caption,
            format!("The path to '{}' is {}.", slide.focus[0], slide.lit_bits)
        );
    }
}

#[test]
fn a_codeword_may_be_longer_than_a_machine_word() {
    let weights: Vec<_> = (0..100).map(|power| (1u128 << power).to_string()).collect();
    let code = explain(&["--freq", &weights.join(",")]).json();
    assert_eq!(code["symbols"][99]["code"], "0".repeat(99));
}

#[test]
fn the_ratio_is_to_the_inputs_real_size() {
    let run = |algorithm| explain(&["-a", algorithm, "--text", "你好世界你好"]);
    let text = run("huffman").text();
    assert_eq!(text.lines().nth(1), Some("144 bits become 12, 2.000 a symbol, ratio 12.00"));
    assert_has(&text, "ratio 12.00 input bits / total bits 8-bit ratio 4.00");
    for code in [&run("huffman").json(), &run("mult3").json()["huffman"]] {
        assert_eq!([&code["ratio"], &code["ratio_to_input"]], [&json!(4.0), &json!(12.0)]);
    }
    assert_has(&run("mult3").text(), "12 2.000 12.000000");

    // Over 8 bits a character, and still far smaller.
    let chinese: String = ('一'..).take(1024).collect();
    assert_has(&explain(&["--text", &chinese]).text(), "10.000 a symbol, ratio 2.40");
    assert!(explain(&["--freq", "a:1,b:1"]).json().get("ratio_to_input").is_none());
}
