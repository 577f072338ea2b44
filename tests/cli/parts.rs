//! Reading a part: `--range`, `--only` and `-l`. Damage in a block shows that it was passed over.

use crate::sandbox::{Sandbox, content_of, prose};

const LONG: usize = 8 << 20;

#[test]
fn a_range_is_those_bytes_and_decodes_no_other_blocks() {
    let (sandbox, content) = (Sandbox::new(), prose(LONG));
    sandbox.write("a", &content);
    sandbox.ok("dcd --rm -a huffman a");
    sandbox.damage("a.dcd", 50);
    for (range, bytes) in [
        ("0:10", 0..10),
        ("1048570:1K", 1_048_570..1_049_594),
        ("7M:", 7 << 20..LONG),
        ("7.5M:1G", 15 << 19..LONG),
        ("5:0", 0..0),
    ] {
        for script in ["dcd decompress a.dcd", "cat a.dcd | dcd -d", "dcd -d a.dcd -fo b"] {
            let mut found = sandbox.ok(&format!(": > b; {script} --range {range}")).stdout;
            found.extend(sandbox.read("b"));
            assert!(found == content[bytes.clone()], "{script} {range}");
        }
    }
    sandbox.says(0, "dcd -d --range 9M: a.dcd", "the content ends before the range starts");
    sandbox.refuses("dcd -d --range 1M: a.dcd -o c", "a.dcd: damaged");
    assert!(sandbox.ok("dcd -l a.dcd").text().contains(&format!(" {LONG} ")));
}

#[test]
fn only_restores_the_matching_entries_with_the_folders_above_them() {
    let sandbox = Sandbox::with(&["d/a", "d/b.txt", "d/e/a", "d/e/f/c.txt"]);
    sandbox.ok("chmod 750 d/e; dcd d");
    let whole = sandbox.tree("d");
    for (flags, expected) in [
        ("--only a", " a"),
        ("--only '*.txt'", " b.txt e e/f e/f/c.txt"),
        ("--only e/f/ --only ./a", " a e e/f e/f/c.txt"),
    ] {
        sandbox.ok(&format!("rm -rf x; dcd decompress d.dcd -o x {flags}"));
        let part = sandbox.tree("x");
        let paths: Vec<_> = part.keys().map(|path| path.to_str().unwrap()).collect();
        assert_eq!(paths.join(" "), expected);
        assert!(part.iter().all(|(path, facts)| whole[path] == *facts), "{flags}");
    }
    sandbox.ok("echo lost > d/a; echo newer > d/b.txt; dcd -df --only a d.dcd");
    assert_eq!(
        [sandbox.read("d/a"), sandbox.read("d/b.txt")],
        [content_of("d/a"), "newer\n".into()]
    );
    assert_eq!(sandbox.ok("dcd -l --only e/f d.dcd").text().lines().count(), 2);
}

#[test]
fn no_match_is_an_error() {
    let sandbox = Sandbox::with(&["a", "d/b"]);
    sandbox.ok("dcd --rm a d");
    for flags in ["-d --only d/b", "-d --only b --only d/b", "-l --only d/b"] {
        sandbox.refuses(&format!("dcd {flags} d.dcd"), "d.dcd: no entry matches d/b");
    }
    sandbox.refuses("dcd -d --only a a.dcd", "a.dcd: --only needs a folder's archive");
}

#[test]
fn a_hard_link_brings_the_content_that_was_stored_under_another_name() {
    let sandbox = Sandbox::with(&["d/e/a"]);
    sandbox.ok("ln d/e/a d/x1; ln d/e/a d/x2; dcd d; dcd -d --only 'x?' d.dcd -o y");
    assert_eq!(sandbox.ok("test y/x1 -ef y/x2; echo y/*").text(), "y/x1 y/x2\n");
    assert_eq!(sandbox.read("y/x1"), content_of("d/e/a"));
    sandbox.says(1, "cat d.dcd | dcd -d --only x1 -o z", "x1: cannot make the link to e/a");
}

#[test]
fn only_and_the_listing_pass_over_the_blocks_that_they_do_not_need() {
    let sandbox = Sandbox::with(&["d/a", "d/z"]);
    sandbox.write("d/big", prose(LONG));
    let listing = sandbox.ok("dcd -a huffman d; dcd -l d.dcd").stdout;
    sandbox.damage("d.dcd", 50);
    sandbox.refuses("dcd -t d.dcd", "damaged");
    sandbox.refuses("dcd -d --only big d.dcd -o x", "damaged");
    for input in ["< d.dcd", "cat d.dcd |"] {
        assert_eq!(sandbox.ok(&format!("{input} dcd -l")).stdout, listing);
        sandbox.ok(&format!("rm -rf x; {input} dcd -d --only '?' -o x; cmp x/a d/a; cmp x/z d/z"));
    }
}
