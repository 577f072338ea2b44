//! Every format, for every algorithm, on awkward input.

use crate::{algorithms, all_bytes, assert_has, explain};

const AWKWARD: &str = "</script><b>\"&amp;' \\N\x1b[31m\u{9b}\u{202e}\u{301}語\n]]>";

#[test]
fn the_input_stays_text_everywhere() {
    for algorithm in algorithms() {
        for format in ["text", "json", "dot", "svg", "html"] {
            let output = explain(&["-a", algorithm, "--text", AWKWARD]).format(format);
            let context = format!("-a {algorithm} --format {format}");
            assert!(!output.contains(|it: char| it.is_control() && it != '\n'), "{context}");
            assert!(!output.contains('\u{202e}'), "{context}");
            if matches!(format, "svg" | "html") {
                assert!(output.contains("&lt;/script&gt;&lt;b&gt;&quot;&amp;amp;"), "{context}");
                assert!(!output.contains("<b>"), "{context}");
                assert_eq!(output.matches("</script>").count(), usize::from(format == "html"));
            }
        }
    }
    let dot = explain(&["--freq", r#"'a"b':1,\N:1,&lt:1"#]).format("dot");
    for label in [r#""a\"b\n1\n"#, r#""\\N\n1\n"#, r#""&amp;lt\n1\n"#] {
        assert!(dot.contains(label), "{label} in {dot}");
    }
}

#[test]
fn every_algorithm_draws_the_smallest_and_the_widest_input() {
    let endings = [("text", ".\n"), ("dot", "}\n"), ("svg", "</svg>\n"), ("html", "</html>\n")];
    for algorithm in algorithms() {
        for (data, limit) in [(vec![0], "64"), (all_bytes(), "0"), (all_bytes(), "9")] {
            let run = || explain(&["-a", algorithm, "--limit", limit]).reading(&*data);
            assert!(run().json()["steps"].is_array());
            for (format, ending) in endings {
                let output = run().format(format);
                assert!(
                    output.ends_with(ending) && !output.contains("NaN"),
                    "{algorithm} {format}"
                );
            }
        }
    }
}

#[test]
fn one_of_anything_is_singular() {
    for algorithm in algorithms() {
        let text = explain(&["-a", algorithm, "--text", "x"]).text();
        assert_has(&text, "turns this byte into");
        let text = format!(" {} ", text.split_whitespace().collect::<Vec<_>>().join(" "));
        for slip in ["these 1 ", " 1 bytes", " 1 bits", " 1 byte are ", " 1 byte become "] {
            assert!(!text.contains(slip), "{algorithm}: {slip}");
        }
    }
}

#[test]
fn right_to_left_symbols_are_isolated() {
    let page = explain(&["--freq", "א:1,ב:2,שלום עולם:4"]).format("html");
    assert!(
        page.contains("<td><bdi>א</bdi>:1 <bdi>ב</bdi>:2 <bdi>שלום␣עולם</bdi>:4</td>"),
        "{page}"
    );
    assert!(page.contains("<p>Join <bdi>א</bdi>:1 and <bdi>ב</bdi>:2 into"));
}

#[test]
fn a_small_tree_stands_upright_even_with_wide_characters() {
    let tree = "
       6
    ┌0─┴─1┐
   語     3
    3   ┌0┴1┐
    0  \\n   ␣
        1   2
       10  11
";
    let text = explain(&["--text", "語語語  \n"]).text();
    assert!(text.contains(tree), "{text}");
}

#[test]
fn a_wide_tree_becomes_an_outline() {
    let text = explain(&["--text", &String::from_iter('@'..='\x7f')]).text();
    assert_has(&text, "64 ├0─ 32 │ ├0─ 16");
    assert_has(&text, "└1─ \\x7f 1 111111");
}

#[test]
fn the_tree_in_the_readme_is_current() {
    let tree = explain(&["--text", "shows its work"]).format("svg");
    let saved = include_str!("../../docs/tree.svg").replace("\r\n", "\n");
    assert!(
        tree.replace("\r\n", "\n") == saved,
        "run: dcd explain --text 'shows its work' -fo docs/tree.svg"
    );
}
