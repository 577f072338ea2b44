//! Input that cannot be decompressed.

use dcd::internal::Content;

use crate::sandbox::{Sandbox, frame, noise};

#[test]
fn errors_name_the_file_and_tell_the_causes_apart() {
    let sandbox = Sandbox::new();
    let good = frame(Content::File, &noise(100));
    let changed = |index: usize| {
        let mut bytes = good.clone();
        bytes[index] ^= 0x40;
        bytes
    };
    for (bytes, words) in [
        (&b"plain text"[..], "not a dcd file\n"),
        (b"\x28\xb5\x2f\xfd", "not a dcd file (it looks like zstd)"),
        (b"\xfd7zXZ\0", "not a dcd file (it looks like xz)"),
        (b"BZh91AY", "not a dcd file (it looks like bzip2)"),
        (b"PK\x03\x04", "not a dcd file (it looks like zip)"),
        (b"", "truncated"),
        (&good[..50], "truncated: the data ends early, at offset 50"),
        (&changed(50), "damaged: block 1 at offset 6"),
        (&[&good[..], b"more"].concat(), "trailing bytes"),
        (&changed(4), "needs a newer dcd"),
    ] {
        sandbox.write("x.dcd", bytes);
        for flags in ["", "-t", "--rm"] {
            sandbox.refuses(&format!("dcd decompress {flags} x.dcd"), &format!("x.dcd: {words}"));
        }
        sandbox.refuses("dcd -d < x.dcd", &format!("stdin: {words}"));
    }
}

#[test]
fn a_test_writes_nothing() {
    let sandbox = Sandbox::with(&["a", "d/b"]);
    let printed = sandbox.ok("dcd compress --rm a d; dcd decompress -t a.dcd d.dcd - < a.dcd");
    assert_eq!(printed.stdout, b"");
    assert_eq!(sandbox.names(), ["a.dcd", "d.dcd"]);
}

#[test]
fn a_damaged_file_leaves_the_existing_output_untouched() {
    let sandbox = Sandbox::new();
    let mut bytes = frame(Content::File, &noise(5 << 20));
    *bytes.iter_mut().nth_back(20).unwrap() ^= 1;
    sandbox.write("a.dcd", bytes);
    sandbox.write("a", "precious");
    sandbox.refuses("dcd decompress -f a.dcd", "damaged");
    assert_eq!(sandbox.read("a"), b"precious");
}

#[test]
fn what_cannot_be_read_is_named() {
    let sandbox = Sandbox::with(&["secret", "d/a"]).unprivileged();
    sandbox.refuses("dcd compress missing", "dcd: error: missing: No such file or directory\n");
    sandbox.refuses("dcd decompress missing", "missing: No such file");
    sandbox.refuses("chmod 0 secret; dcd compress secret", "secret: Permission denied");
    sandbox.refuses("dcd decompress d", "d: is a folder\n  hint: use -r");
    sandbox.refuses("dcd compress -o out < d", "stdin: cannot read");
}
