//! Codes whose figures are known from textbooks and from Jeremy Brown's thesis.

use serde_json::{Value, json};

use crate::{assert_has, each, explain};

const ENGLISH: &str = "e:12702,t:9056,a:8167,o:7507,i:6966,n:6749,s:6327,h:6094,r:5987,d:4253,\
    l:4025,c:2782,u:2758,m:2406,w:2360,f:2228,g:2015,y:1974,p:1929,b:1492,v:978,k:772,j:153,x:150,\
    q:95,z:74";

fn rounded(value: &Value, decimals: usize) -> String {
    format!("{:.decimals$}", value.as_f64().unwrap())
}

#[test]
fn four_symbols_take_13_bits() {
    for input in [["--freq", "a:5,b:1,c:1,d:1"], ["--text", "aadbaaca"]] {
        let code = explain(&input).json();
        assert_eq!(code["algorithm"], "huffman");
        assert_eq!(each(&code["symbols"], "symbol"), json!(["a", "b", "c", "d"]));
        assert_eq!(each(&code["symbols"], "count"), json!([5, 1, 1, 1]));
        assert_eq!((&code["total_bits"], &code["average_bits"]), (&json!(13), &json!(1.625)));
        assert_eq!(rounded(&code["ratio"], 2), "4.92");
        assert_eq!(rounded(&code["entropy_bits"], 4), "1.5488");
        assert_eq!(each(&each(&code["steps"], "into"), "weight"), json!([2, 3, 8]));

        let text = explain(&input).text();
        for expected in ["total bits 13", "length 1.625", "ratio 4.92", "leaves out the code table"]
        {
            assert_has(&text, expected);
        }
        assert_has(&text, "1 b:1 + c:1 #1:2 d:1 #1:2 a:5");
        assert_eq!(text.contains("Real size"), input[0] == "--text");
    }
}

#[test]
fn six_weights_take_220_bits_however_they_are_written() {
    for list in ["40, 30, 10, 10, 6, 4", "a:40%,b:30%,c:10%,d:10%,e:6%,f:4%"] {
        assert_eq!(explain(&["--freq", list]).json()["total_bits"], 220);
    }
    let code = explain(&["--freq", "a:0.4,b:.3,c:0.1,d:1/10,e:6e-2,f:0.04"]).json();
    assert_eq!((&code["total_bits"], &code["average_bits"]), (&json!(2.2), &json!(2.2)));
}

#[test]
fn five_uneven_weights_take_9249_bits() {
    let code = explain(&["--freq-file", "-"]).reading("A77\nB78\nC5\nD455\nE7777\n").json();
    let length = |symbol| {
        let entry = code["symbols"].as_array().unwrap().iter().find(|it| it["symbol"] == symbol);
        entry.unwrap()["code"].as_str().unwrap().len()
    };
    assert_eq!(["A", "B", "C", "D", "E"].map(length), [4, 3, 4, 2, 1]);
    assert_eq!(code["total_bits"], 9249);
}

#[test]
fn one_symbol_gets_one_bit() {
    let code = explain(&["--text", "aaaa", "--decode", "00"]).json();
    assert_eq!(code["symbols"], json!([{ "symbol": "a", "count": 4, "code": "0" }]));
    let figures =
        ["total_bits", "average_bits", "entropy_bits", "ratio"].map(|it| code[it].to_string());
    assert_eq!(figures, ["4", "1.0", "0.0", "8.0"]);
    assert_eq!(code["decode"]["text"], "aa");
}

#[test]
fn english_letters_under_three_codes() {
    let figures = |code: &Value| (code["total_bits"].as_u64().unwrap(), rounded(&code["ratio"], 6));
    let mult3 = explain(&["-a", "mult3", "--freq", ENGLISH]).json();
    assert_eq!(figures(&explain(&["--freq", ENGLISH]).json()), (420_502, "1.902469".into()));
    assert_eq!(figures(&mult3["huffman"]), (420_502, "1.902469".into()));
    assert_eq!(figures(&mult3), (492_234, "1.625227".into()));
    assert_eq!(figures(&mult3["unreversed"]), (632_809, "1.264192".into()));

    let text = explain(&["-a", "mult3", "--freq", ENGLISH]).text();
    assert_has(&text, "12 1100 0011 kept, for o 15 1111 1111 rejected: it starts with 11");
    assert_has(&text, "unreversed 11 1001 10101 100001 101101 632,809 6.328 1.264192");
}
