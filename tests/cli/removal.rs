//! `--rm`.

use crate::sandbox::{Sandbox, assert_fails, content_of, prose};

#[test]
fn sources_go_in_both_directions() {
    let sandbox = Sandbox::with(&["a", "d/e/b"]);
    sandbox.ok("ln a twin; ln d/e/b d/twin; ln -s e d/link");
    let before = sandbox.tree("d");
    sandbox.ok("dcd compress --rm a twin d/");
    assert_eq!(sandbox.names(), ["a.dcd", "d.dcd", "twin.dcd"]);
    sandbox.ok("dcd decompress --rm *.dcd");
    assert_eq!(sandbox.names(), ["a", "d", "twin"]);
    assert_eq!((sandbox.read("twin"), sandbox.tree("d")), (content_of("a"), before));
}

#[test]
fn nothing_goes_unless_the_output_is_a_file_and_the_source_is_no_link() {
    let sandbox = Sandbox::with(&["a", "d/b"]);
    sandbox.ok("dcd compress a d; ln -s a link; ln -s d folder_link; ln -s /dev/null sink");
    let before = sandbox.tree("d");
    for script in [
        "dcd compress --rm -c a > out",
        "dcd compress --rm -c d > out",
        "dcd compress --rm a -o /dev/stdout > out",
        "dcd compress --rm a -o sink",
        "dcd decompress --rm -c a.dcd d.dcd > out",
        "dcd compress --rm link -f -o out",
        "dcd compress --rm folder_link/ -f -o out",
        "cd d; dcd compress --rm . -f -o ../out",
    ] {
        sandbox.says(0, script, "not removed, because");
    }
    sandbox.ok("dcd compress --rm -f -o out < a");
    assert_eq!(sandbox.names(), ["a", "a.dcd", "d", "d.dcd", "folder_link", "link", "out", "sink"]);
    assert_eq!(sandbox.tree("d"), before);
}

#[test]
fn a_source_that_changes_meanwhile_stays() {
    let sandbox = Sandbox::new();
    sandbox.write("original", prose(500_000));
    for change in [
        "echo more >> a",
        "cp -p a b; mv b a",
        "touch -r a time; printf X | dd of=a conv=notrunc 2> /dev/null; touch -r time a",
    ] {
        let change = |_: &str| drop(sandbox.ok(&format!("sleep 0.02; {change}")));
        let child = sandbox.pause("cp original a", "compress -f --rm -a adaptive a", change);
        assert_fails(child, "a: changed while it was read, so the source is kept");
        assert!(sandbox.metadata("a").len() >= 500_000);
    }
}

#[test]
fn a_folder_that_changes_meanwhile_stays_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("original", prose(500_000));
    for (change, entries) in [("echo more >> d/a", 3), ("echo new > d/0", 4)] {
        let prepare = "rm -rf d; mkdir d; echo a > d/a; cp original d/big";
        let change = |_: &str| drop(sandbox.ok(&format!("sleep 0.02; {change}")));
        let child = sandbox.pause(prepare, "compress -f --rm -a adaptive d", change);
        assert_fails(child, "changed while it was read");
        assert_eq!(sandbox.tree("d").len(), entries);
    }
}

#[test]
fn a_source_that_cannot_be_removed_is_an_error() {
    let sandbox = Sandbox::with(&["d/a"]).unprivileged();
    sandbox.says(1, "chmod 555 d; dcd compress --rm d/a -o a.dcd", "d/a: cannot remove");
    sandbox.ok("dcd -d < a.dcd | cmp - d/a");
}
