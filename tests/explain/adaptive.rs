//! Adaptive Huffman coding, from both starts.

use serde_json::json;

use crate::{assert_has, each, explain, slides};

const TEXTS: [&str; 4] = [
    "bookkeeper",
    "a",
    "abracadabra abracadabra",
    "Pack my box with five dozen liquor jugs, JACK!",
];

#[test]
fn sending_swapping_and_raising_are_steps_of_their_own() {
    let run = || explain(&["-a", "adaptive", "--text", "abbcc"]);
    let steps = &run().json()["steps"];
    assert_eq!(each(steps, "code"), json!(["1", "00", "00", "01", "01"]));
    assert_eq!(steps[1]["swapped"], json!([]));
    let swap = json!({ "symbols": ["b", "a"], "weight": 2, "numbers": [2, 3] });
    assert_eq!((&steps[2]["swapped"], &steps[2]["raised"]), (&json!([swap]), &json!([3, 6])));

    let text = run().text();
    assert_has(&text, "the input's own alphabet, each symbol at weight 1");
    assert_has(&text, "Legend: an inner node shows #number:weight");
    let story = "
  5. Send 'b' as 00, the path to #2.
        #5:5
      ┏0━┹──1┐
    #4:3     a
    ┏0┹1┐    2
   [b]  c   #3
    2   1
   #2  #1

  6. Swap #2 ('b') with #3 ('a'), the highest-numbered node of weight 2.
";
    let words =
        |text: &str| text.replace(['━', '─'], "").split_whitespace().collect::<Vec<_>>().join(" ");
    assert_has(&words(&text), &words(story));
    assert_has(&text, "7. Raise #3 ('b') to 3, #5 to 6.");
}

#[test]
fn each_lit_path_spells_its_code_and_ends_at_its_symbol() {
    for (start, text) in
        ["alphabet", "empty"].into_iter().flat_map(|it| TEXTS.map(|text| (it, text)))
    {
        let run = || explain(&["--start", start, "--text", text]);
        let (facts, slides) = (run().json(), slides(&run().format("html")));
        let (sending, others): (Vec<_>, Vec<_>) =
            slides.iter().partition(|it| it.caption.to_lowercase().contains("send "));
        assert!(others.iter().all(|slide| slide.lit_bits.is_empty()));
        assert_eq!(sending.len(), text.len());
        for ((slide, step), symbol) in
            sending.iter().zip(facts["steps"].as_array().unwrap()).zip(text.bytes())
        {
            let (leaf, in_full) = match step["new"].as_bool().unwrap() {
                true => ("NYT".to_owned(), format!("{symbol:08b}")),
                false => (char::from(symbol).to_string().replace(' ', "␣"), String::new()),
            };
            assert_eq!(step["code"], slide.lit_bits.clone() + &in_full, "{}", slide.caption);
            assert!(slide.caption.contains(&slide.lit_bits));
            assert_eq!(slide.focus, [leaf], "{}", slide.caption);
        }
    }
}

/// The example of Sayood's Introduction to Data Compression, with 8 bits for a new letter.
#[test]
fn aardvark_from_an_empty_tree_is_the_textbooks() {
    let run = || explain(&["-a", "adaptive", "--start", "empty", "--text", "aardvark"]);
    let facts = run().json();
    let new = |path: &str, letter: u8| format!("{path}{letter:08b}");
    let [a, r, d, v, k] =
        [new("", b'a'), new("0", b'r'), new("00", b'd'), new("000", b'v'), new("1100", b'k')];
    assert_eq!(each(&facts["steps"], "code"), json!([a, "1", r, d, v, "0", "10", k]));
    assert_eq!((&facts["start"], &facts["total_bits"]), (&json!("empty"), &json!(54)));
    assert_has(&run().text(), "not yet transmitted");
    assert_has(&run().text(), "Split NYT into a new NYT, #9, and a leaf, #10 ('a')");
}

#[test]
fn a_long_trace_has_every_symbol_but_draws_only_the_first() {
    // Debug builds check the sibling property after every symbol.
    let data: Vec<_> = (0..3000u32).map(|at| (at * at % 251 % (1 + at % 40)) as u8).collect();
    let run = || explain(&["--start", "empty", "--limit", "3000"]).reading(&*data);
    let facts = run().json();
    assert_eq!(facts["steps"].as_array().unwrap().len(), 3000);
    let excess = facts["average_bits"].as_f64().unwrap() - facts["entropy_bits"].as_f64().unwrap();
    assert!((0.0..0.3).contains(&excess), "{excess}");
    assert_eq!(
        slides(&run().format("html"))
            .iter()
            .filter(|it| it.caption.contains("Raise") && it.focus.is_empty())
            .count(),
        2800
    );
}

#[test]
fn start_is_for_adaptive_only() {
    explain(&["-a", "huffman", "--start", "empty", "--text", "a"]).fails(2, "for -a adaptive only");
}
