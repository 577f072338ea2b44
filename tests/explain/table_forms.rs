//! Tables of weights that other programs write.

use serde_json::json;

use crate::{assert_has, explain, table, weights};

#[track_caller]
fn assert_all_give(contents: &[&str], expected: &str) {
    for &content in contents {
        assert_eq!(weights(table(content)), expected, "{content:?}");
    }
}

#[test]
fn json_objects() {
    let forms = [
        r#"{"a":5," ":3,"\n":0.5}"#,
        "\u{feff}{\r\n \"a\": \"5\",\r\n \" \": 3.0,\r\n \"\\u000a\": 5e-1\r\n}\r\n",
    ];
    assert_all_give(&forms, "a=5| =3|\n=0.5");
    assert_eq!(weights(table(r#"{"space":2,"total":1.234}"#)), "space=2|total=1.234");
    let long: Vec<_> = (1..=300).map(|at| format!("\"w{at}\":{at}")).collect();
    assert!(weights(table(format!("{{{}}}", long.join(",")))).starts_with("w300=300|"));
    for (content, message) in [
        (r#"{"a":5,"a":3}"#, "item 2: the symbol 'a' is repeated"),
        (r#"{"a":5,"b":null}"#, "item 2: the weight 'null' is not a number"),
        (r#"{"a":5,"":1}"#, "item 2: the symbol is empty"),
        ("{\n\"a\": 5,\n\"b\": 3", "in JSON: EOF while parsing an object at line 3"),
        (r#"[["a",5]]"#, "expected one object such as"),
        ("{}", "the table is empty"),
    ] {
        table(content).fails(1, message);
    }
    assert_all_give(&["{,5\n},3", "\"{\",5\n\"}\",3"], "{=5|}=3");
}

#[test]
fn fences_and_comments_around_a_table_are_passed_over() {
    let forms = [
        "```json\n{\"a\": 5, \"b\": 1}\n```\n",
        "```\r\n{\r\n  \"a\": 5,\r\n  // rare\r\n  \"b\": 1\r\n}\r\n```",
        "# 2 letters\n{\"a\": 5, \"b\": 1}\n",
        "// weights\n{\n\"a\": 5,\n\"b\": 1\n}\n",
        "```python\n# weights\n{'a': 5, 'b': 1}\n```\n",
        "```\na:5,b:1\n```\n",
    ];
    assert_all_give(&forms, "a=5|b=1");
    assert_all_give(&["``` 5\n// 4\n# 3\n{} 2\n"], "```=5|//=4|#=3|{}=2");
    for (content, message) in [
        ("# weights\n{\"a\": 5,\n\"b\" 1}", "in JSON: expected `:` at line 3"),
        ("# weights\n{'a': 5,\n'b': x}", "line 3: the weight 'x' is not a number"),
        ("The weights\n```json\n{\"a\": 5}\n```", "line 3: JSON starts here, below other text"),
    ] {
        table(content).fails(1, message);
    }
}

#[test]
fn what_pandas_saves() {
    let forms = [
        ",symbol,count\n0,a,5\n1, ,4\n2,\"\n\",3\n",
        ",0,1\n0,a,5\n1, ,4\n2,\"\n\",3\n",
        "Unnamed: 0,x,y\n0,a,5\n1, ,4\n2,\"\n\",3\n",
        ",count\na,5\n ,4\n\"\n\",3\n",
        ",0\na,5\n ,4\n\"\n\",3\n",
        "\tcount\tshare\na\t5\t0.4\n \t4\t0.3\n\"\n\"\t3\t0.3\n",
        "\"\",\"x\",\"Freq\"\n\"1\",\"a\",5\n\"2\",\" \",4\n\"3\",\"\n\",3\n",
    ];
    assert_all_give(&forms, "a=5| =4|\n=3");
    let digits =
        [",value,count\n0,7,5\n1,9,3\n", ",count\n7,5\n9,3\n", ",count,share\n7,5,0.6\n9,3,0.4\n"];
    assert_all_give(&digits, "7=5|9=3");
    assert_all_give(&[",symbol,count\n#N/A,7,5\n1,9,3\n"], "7=5|9=3");
    table(",symbol\n0,a\n1,b\n").fails(1, "line 1: no column has weights");
}

#[test]
fn a_file_in_the_syntax_of_freq() {
    let forms = [
        "a:5,b:3,c:1\n",
        "# weights\na=5; b=3;\nc=1\n",
        "a:5 b:3 c:1",
        "{'a': 5, 'b': 3, 'c': 1}\n",
        "Counter({'a': 5, 'b': 3, 'c': 1})\n",
    ];
    assert_all_give(&forms, "a=5|b=3|c=1");
    assert_all_give(&["5,3,1\n", "5 3 1", "5\n3\n1\n"], "s1=5|s2=3|s3=1");
    let list = " :5,,:4,\":3,::2";
    assert_eq!(weights(table(list)), weights(explain(&["--freq", list])));
    table("a:5,b:1\nc:1,d:x").fails(1, "line 2: the weight 'x' is not a number");
}

#[test]
fn what_uniq_prints() {
    let forms = [
        "     12  \n      5 a\n      4 ,\n      3 \"\n      2 7\n",
        "     12  \r\n      5 a\r\n      4 ,\r\n      3 \"\r\n      2 7\r\n",
        "  12  \n   5 a\n   4 ,\n   3 \"\n   2 7\n",
        "     12  \r\n      5 a\n      4 ,\r\n      3 \"\n      2 7\n",
        "     12  \r      5 a\r      4 ,\r      3 \"\r      2 7\r",
        "12  \n5 a\n4 ,\n3 \"\n2 7\n",
        "     12\n      5 a\n      4 ,\n      3 \"\n      2 7\n",
    ];
    assert_all_give(&forms, " =12|a=5|,=4|\"=3|7=2");
    assert_eq!(
        weights(table("      5 to be\n      4 \n      3 \r\n      2 space\n")),
        "to be=5|\n=4|\r=3|space=2"
    );
    assert_has(&table(forms[6]).text(), "Line 1 has only a count, and was taken for the space.");
}

#[test]
fn with_two_columns_of_numbers_the_choice_is_stated() {
    for (content, expected, assumption) in [
        ("1,5\n2,3\n", "1=5|2=3", "Both columns hold numbers. The second was taken for the weight"),
        ("x y\n1 5\n2 3\n", "1=5|2=3", "The second was taken for the weight"),
        ("      5 1\n      3 2\n", "1=5|2=3", "The first was taken for the weight"),
        ("x,y,z\na,5,1\nb,3,2\n", "a=5|b=3", "Column 2 was taken for the weight"),
    ] {
        assert_eq!(weights(table(content)), expected);
        assert_has(&table(content).text(), assumption);
        assert_has(table(content).json()["assumptions"][0].as_str().unwrap(), assumption);
        let mut picture = table(content).0;
        let warning = picture.args(["--format", "svg"]).output().unwrap().stderr;
        assert_has(str::from_utf8(&warning).unwrap(), assumption);
    }
    for content in ["count,x\n5,1\n3,2\n", "y,symbol\n5,1\n3,2\n", ",symbol,n\n0,1,5\n1,2,3\n"] {
        assert_eq!(weights(table(content)), "1=5|2=3");
        assert_eq!(table(content).json()["assumptions"], json!([]), "{content:?}");
    }
}
