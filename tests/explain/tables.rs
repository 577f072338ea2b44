//! Tables of weights, as people write and save them.

use dcd::internal::WeightTable;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{assert_has, explain, table, weights};

#[test]
fn layouts() {
    for content in [
        "a,5\nb,3\n",
        "a;5\r\nb;3",
        "a\t5\rb\t\t3\r",
        "  a   5\n  b   3\n",
        "a = 5\nb=3\n",
        "a: 5,\nb: 3,\n",
        "a5\nb3\n",
        "a , 5\n\n\nb, 3\n\n",
        "\"a\",\"5\"\n'b',3\n",
        "symbol,count\na,5\nb,3\n",
        "x p\na 5\nb 3\n",
        "Zeichen;Anzahl\na;5\nb;3\n",
        "sep=;\nResults 2024;;\n;;\n;a;5\n;b;3\n",
        "Letter frequencies, 2024\n\nletter,weight\na,5\nb,3\nTotal,8\n",
        "A table of 2 letters\na 5\nb 3\n",
        "Table 3: letters\na: 5\nb: 3\n",
        "Exercise 3\na 5\nb 3\n",
        "# counted 2024\na 5\n# and\nb 3\n",
        "      5 a\n      3 b\n",
        "count,symbol\n5,a\n3,b\n",
        "rank,char,share,count\n1,a,,5\n2,b,0.4,3\n",
        "```\n| symbol | count |\n|---|--:|\n| a | 5 |\n| b | 3 |\n```\n",
        "a,5\nb,3\nc,0\n",
    ] {
        assert_eq!(weights(table(content)), "a=5|b=3", "{content:?}");
    }
    assert_has(
        &table("Title\nx,p\na,5\nb,0\n").text(),
        "weight 0: b. Read as a title, header or total: line 1, 2.",
    );
}

#[test]
fn encodings() {
    let marked = "\u{feff}é;5\r\nb;3\r\n";
    for content in [
        marked.into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        b"\xe9;5\nb;3".to_vec(),
    ] {
        assert_eq!(weights(table(content)), "é=5|b=3");
    }
    assert_has(&table(*b"\xe9;5").text(), "read as windows-1252. That is a guess");
    let russian =
        explain(&["--freq-file", "-", "--encoding", "cp1251"]).reading(*b"\xe0;5\n\xe1;3");
    assert_eq!(weights(russian), "а=5|б=3");
}

#[test]
fn separators_and_quotes_can_be_symbols() {
    for content in [
        "\" \",5\n\",\",4\n\"\"\"\",3\n#,2\n",
        "space,5\ncomma,4\nquote,3\n#,2\n",
        "<SPACE> 5\n, 4\n\" 3\n# 2\n",
        "' ';5\n,;4\n\";3\n#;2\n",
        " ,5\n,,4\n\",3\n#,2\n",
        " \t5\n,\t4\n\"\t3\n#\t2\n",
        " 5\n,4\n\"3\n#2\n",
    ] {
        assert_eq!(weights(table(content)), " =5|,=4|\"=3|#=2", "{content:?}");
    }
    assert_eq!(weights(table("\"\n\",5\n1,4\n=,3\n")), "\n=5|1=4|==3");
    for list in
        [" :5,,:4,\":3,::2", "space=5; comma=4; quote=3; colon=2", "' ':5 , ',':4, '\"':3, ::2"]
    {
        assert_eq!(weights(explain(&["--freq", list])), " =5|,=4|\"=3|:=2", "{list:?}");
    }
}

#[test]
fn a_symbol_may_have_any_punctuation() {
    assert_eq!(weights(table("word,count\nthe,5\nsaid:,4\n")), "the=5|said:=4");
    for separator in [",", ";", "\t", " ", ":", "=", "|"] {
        for mark in (b'!'..=b'~').map(char::from).filter(char::is_ascii_punctuation) {
            for symbol in [format!("said{mark}"), format!("x{mark}y")] {
                let rows = [["word", "count"], ["the", "5"], [&symbol, "4"]];
                let flipped = rows.map(|[symbol, weight]| [weight, symbol]);
                for rows in [&rows[..], &rows[1..], &flipped[..]] {
                    let file: String = rows.iter().map(|row| row.join(separator) + "\n").collect();
                    let found = WeightTable::from_file(file.as_bytes());
                    let expected = format!("[(Text(\"the\"), 5), (Text({symbol:?}), 4)]");
                    assert!(format!("{found:?}").contains(&expected), "{file:?}: {found:?}");
                }
            }
        }
    }
    for (content, expected) in [
        ("said:,5\nasked:,4", "said:=5|asked:=4"),
        ("time,count\n12:30,5\n13:45,4", "12:30=5|13:45=4"),
        ("12:30 5\n13:45 4", "12:30=5|13:45=4"),
        ("road,count\nroute 66,5\nroute 9,4", "route 66=5|route 9=4"),
        ("# tags\n#rust,5\n#zig,4", "#rust=5|#zig=4"),
        ("country,people\nPeru,5\nChad,4", "Peru=5|Chad=4"),
    ] {
        assert_eq!(weights(table(content)), expected, "{content:?}");
    }
}

#[test]
fn numbers() {
    for (content, expected) in [
        ("a;0,75\nb;0,25", "a=0.75|b=0.25"),
        ("a 0,75\nb 0,25", "a=0.75|b=0.25"),
        ("a,\"0,75\"\nb,\"0,25\"", "a=0.75|b=0.25"),
        ("a 3/4\nb 2.5E-1", "a=0.75|b=0.25"),
        ("a 75 %\nb 25%", "a=75|b=25"),
        ("a;1,234\nb;0,5", "a=1.234|b=0.5"),
        ("a;1.234\nb;0,5", "a=1234|b=0.5"),
        ("a\t1,234,567\nb\t1,234", "a=1234567|b=1234"),
        ("a;1 234\nb;5", "a=1234|b=5"),
        ("a,1.234\nb,1", "a=1.234|b=1"),
        ("a;87,875\nb;12,125", "a=87.875|b=12.125"),
    ] {
        assert_eq!(weights(table(content)), expected, "{content:?}");
    }
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    for (content, message) in [
        ("a,5\n\nb,1\na,2", "line 4: the symbol 'a' is repeated; it is first on line 1"),
        ("space 1\n' ' 2", "line 2: the symbol '␣' is repeated"),
        ("a,5\r\nb,-1", "line 2: the weight '-1' is negative"),
        ("a-1\nb2", "line 1: the weight '-1' is negative"),
        ("a;5\nb;1,234", "line 2: the weight '1,234' is ambiguous"),
        ("a 1.234\nb 5", "line 1: the weight '1.234' is ambiguous"),
        ("a,0,5\nb,0,5", "line 1: 'a,0,5' is ambiguous"),
        ("x,p\na,1,234\nb,5", "line 2: 'a,1,234' is ambiguous"),
        ("a 50%\nb 0.5", "line 2: the weight '0.5' is ambiguous"),
        ("a,five\nb,1", "line 1: the weight 'five' is not a number"),
        ("a,about 5\nb,1", "line 1:"),
        ("name,count\nsun,many\nrain,1", "line 2: the weight 'many' is not a number"),
        ("a,1\nb,NaN", "line 2: the weight 'NaN' is not a number"),
        ("a,5\nb,3\nc 1", "line 3: 'c 1' has another separator"),
        ("a 5\nb;3\nc;1", "line 1: 'a 5' has another separator"),
        ("a,\nb,1", "line 1: expected a symbol and its weight"),
        ("a,1\n,2\nb,1", "line 2: expected a symbol and its weight"),
        ("a 1e30\nb 1e-9", "line 1: the weight '1e30' is too large"),
        ("", "line 1: the table is empty"),
        ("symbol,count\n", "line 1: the table is empty"),
        ("a,0\nb,0", "line 2: the table is empty"),
    ] {
        table(content).fails(1, &format!("stdin: {message}"));
    }
    explain(&["--freq", "a:1,a:2"]).fails(1, "--freq: item 2: the symbol 'a' is repeated");
    explain(&["--freq", "a:0,5,b:0,5"]).fails(1, "item 2: expected a symbol and its weight");
    explain(&["--freq", ""]).fails(1, "the table is empty");
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_is_read_or_refused_in_one_line(text in "([ab0159é“” \t\n,;:=|#%/.e'\"-]|count|,1\n|[{}]|      1 ){0,16}") {
        for error in [WeightTable::from_file(text.as_bytes()).err(), WeightTable::from_list(&text).err()] {
            prop_assert!(error.is_none_or(|it| !it.to_string().contains(char::is_control)));
        }
    }
}
