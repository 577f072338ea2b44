//! Folders that change, that are not all readable, or of which a part is not wanted.

use std::io::Read;

use crate::sandbox::{Printed, Sandbox, content_of, noise};

/// Far more than dcd and a pipe hold at once.
const LONG: usize = 12 << 20;

/// Packs `d` into `d.dcd`, and runs `change` while dcd is in the midst of the long file `d/a`.
fn pack_during(sandbox: &Sandbox, change: &str) -> String {
    sandbox.write("d/a", noise(LONG));
    sandbox.ok("touch -t 200101010000 d/a");
    let mut child = sandbox.spawn("exec dcd -c -T1 -a huffman d");
    let mut first = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    sandbox.ok(change);
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{stderr}");
    sandbox.write("d.dcd", [&first[..], &output.stdout].concat());
    stderr
}

fn entries(sandbox: &Sandbox) -> Printed {
    sandbox.ok("dcd -dc d.dcd | tar -t | xargs")
}

#[test]
fn a_file_that_changes_while_it_is_packed_gets_a_warning() {
    for (change, detail) in [
        ("echo more >> d/a", ""),
        ("printf X | dd of=d/a conv=notrunc 2> /dev/null", ""),
        ("truncate -s 11M d/a", "; zeros stand for the last 1.00 MiB"),
    ] {
        let sandbox = Sandbox::with(&["d/z"]);
        let stderr = pack_during(&sandbox, change);
        assert_eq!(stderr, format!("dcd: warning: d/a: changed while it was read{detail}\n"));
        sandbox.ok("dcd -d --no-sync d.dcd -o e");
        assert_eq!((sandbox.read("e/a").len(), sandbox.read("e/z")), (LONG, content_of("d/z")));
    }
}

#[test]
fn what_vanishes_is_skipped_with_a_warning() {
    let sandbox = Sandbox::with(&["d/b", "d/c/x", "d/e", "d/z"]);
    let stderr = pack_during(&sandbox, "rm -r d/b d/c d/e; ln -s z d/e");
    let warning = |name| format!("dcd: warning: d/{name}: skipped: it has vanished\n");
    assert_eq!(stderr, ["b", "c", "e"].map(warning).concat());
    assert_eq!(entries(&sandbox).text(), "d/ d/a d/z\n");
}

/// Files in /proc claim to be empty, and those in /sys to fill a page.
#[cfg(target_os = "linux")]
#[test]
fn a_reported_length_is_not_trusted() {
    let sandbox = Sandbox::new();
    for (folder, file) in [("/proc/sys/kernel/random", "boot_id"), ("/sys/class/net/lo", "mtu")] {
        let Ok(content) = std::fs::read(format!("{folder}/{file}")) else { continue };
        let script =
            format!("dcd -qc --skip-unreadable {folder} | dcd -d | tar -xO --wildcards '*/{file}'");
        assert_eq!(sandbox.ok(&script).stdout, content);
        assert_eq!(sandbox.ok(&format!("dcd -c {folder}/{file} | dcd -d")).stdout, content);
    }
}

#[test]
fn what_is_excluded_is_neither_packed_nor_removed() {
    let sandbox = Sandbox::with(&["d/a", "d/a.log", "d/e/b", "d/e/b.log", "d/f/c", "d/tmp/x"]);
    sandbox.ok("chmod 555 d/e; dcd --rm --exclude '*.log' --exclude tmp d");
    assert_eq!(entries(&sandbox).text(), "d/ d/a d/e/ d/e/b d/f/ d/f/c\n");
    let left = sandbox.ok("find d | LC_ALL=C sort | xargs");
    assert_eq!(left.text(), "d d/a.log d/e d/e/b.log d/tmp d/tmp/x\n");
    assert_eq!(sandbox.mode("d/e"), 0o555);
    sandbox.ok("dcd -r --exclude e --exclude d/tmp/x d; dcd --exclude '*.log' d/e/b.log");
    assert_eq!(sandbox.ok("find d -name '*.dcd'").text(), "d/a.log.dcd\n");
}

#[test]
fn what_cannot_be_read_is_skipped_on_request_and_then_nothing_is_removed() {
    let sandbox = Sandbox::with(&["d/a", "d/b", "d/e/c"]).unprivileged();
    let stderr = sandbox.exits(0, "chmod 0 d/a d/e; dcd --skip-unreadable d").stderr;
    let warning = |name| format!("dcd: warning: d/{name}: skipped: Permission denied\n");
    assert_eq!(stderr, ["a", "e"].map(warning).concat());
    assert_eq!(entries(&sandbox).text(), "d/ d/b d/e/\n");
    sandbox.says(1, "dcd -f --rm --skip-unreadable d", "d: not removed");
    sandbox.says(0, "dcd -r --skip-unreadable d", "d/a: skipped: Permission denied");
    sandbox.ok("dcd -f --exclude a --exclude e d");
    assert_eq!(sandbox.ok("echo d/*").text(), "d/a d/b d/b.dcd d/e\n");
    sandbox.refuses("dcd --skip-unreadable d/e -o out", "d/e: Permission denied");
}

#[test]
fn any_umask_will_do() {
    let sandbox = Sandbox::with(&["a", "d/e/b"]).unprivileged();
    let before = sandbox.tree("d");
    for umask in ["777", "277", "177", "000"] {
        sandbox.ok(&format!("umask {umask}; dcd --rm a d; dcd -d --rm *.dcd"));
        assert_eq!((sandbox.tree("d"), sandbox.mode("a")), (before.clone(), 0o644), "{umask}");
    }
    sandbox.ok("dcd d; echo newer > d/e/b; umask 777; dcd -df d.dcd");
    assert_eq!(sandbox.read("d/e/b"), content_of("d/e/b"));
}

#[test]
fn the_listing_shows_times_before_1970() {
    let sandbox = Sandbox::with(&["d/a"]);
    let listing = sandbox.ok("TZ=UTC touch -t 196907202017.40 d/a; dcd d; dcd -l d.dcd");
    assert!(listing.text().ends_with(" 1969-07-20T20:17:40Z d/a\n"), "{}", listing.text());
}
