//! `--encode` and `--decode`.

use crate::{Explain, assert_has, explain};

/// a is 1, d is 00, b is 010 and c is 011.
fn small(option: &str, value: &str) -> Explain {
    explain(&["--freq", "a:5,b:1,c:1,d:1", option, value])
}

#[test]
fn each_symbol_shows_its_path() {
    let encoded = small("--encode", "bad").text();
    assert_has(&encoded, "1 b 010 root ─0→ 3 ─1→ 2 ─0→ b 2 a 1 root ─1→ a");
    assert_has(&encoded, "\"bad\" encodes to 6 bits: 010100");
    assert_has(&small("--decode", "010 1 00").text(), "010100 decodes to \"bad\"");
}

#[test]
fn what_is_encoded_decodes_again() {
    let text = "naïve 語 \"x\"\n";
    for algorithm in ["huffman", "mult3"] {
        for symbols in ["bytes", "chars"] {
            let input = ["-a", algorithm, "--text", text, "--symbols", symbols, "--limit", "2"];
            let run = |option, value| explain(&[&input[..], &[option, value]].concat()).json();
            let encoded = run("--encode", text);
            let bits = encoded["encode"]["bits"].as_str().unwrap();
            assert_eq!(encoded["total_bits"], bits.len());
            assert_eq!(run("--decode", bits)["decode"]["text"], text);
        }
    }
}

#[test]
fn named_symbols_are_words() {
    let run = |option, value| explain(&["--freq", "sun:1,sunny:2,rain:4", option, value]).json();
    assert_eq!(run("--encode", "sunny, sun rain")["encode"]["bits"], "01001");
    assert_eq!(run("--decode", "01001")["decode"]["text"], "sunny sun rain");
}

#[test]
fn what_the_tree_cannot_walk_is_an_error() {
    small("--encode", "abé").fails(1, "unknown symbol 'é' at position 3");
    small("--decode", "101").fails(1, "leftover bits 01 from bit 2");
    small("--decode", "102").fails(1, "'2' is not a bit");
    explain(&["-a", "mult3", "--text", "ab", "--decode", "1110"])
        .fails(1, "starts with 10, found at bit 3");
    explain(&["-a", "rle", "--text", "ab", "--encode", "a"]).fails(2, "use -a huffman or -a mult3");
}
