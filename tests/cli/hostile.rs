//! Folder archives that dcd would never write.

use dcd::internal::Content;
use tar::EntryType::{self, Char, Directory, Fifo, GNULongName, Link, Regular, Symlink, XHeader};

use crate::sandbox::{Sandbox, frame};

/// One raw entry. `text` is a link's target, or else the content.
fn entry(kind: EntryType, name: &str, text: &str) -> Vec<u8> {
    let (target, content) = if matches!(kind, Link | Symlink) { (text, "") } else { ("", text) };
    let mut header = tar::Header::new_gnu();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.as_old_mut().linkname[..target.len()].copy_from_slice(target.as_bytes());
    header.set_entry_type(kind);
    header.set_size(content.len() as u64);
    header.set_mode(0o555);
    header.set_uid(0);
    header.set_gid(0);
    header.set_cksum();
    let mut bytes = [header.as_bytes(), content.as_bytes()].concat();
    bytes.resize(bytes.len().next_multiple_of(512), 0);
    bytes
}

fn file(name: &str) -> Vec<u8> {
    entry(Regular, name, "planted")
}

/// Checks that the tar stream is refused, into a new folder or an old one, and changes nothing.
#[track_caller]
fn assert_refused(sandbox: &Sandbox, tar: &[u8], words: &str) {
    sandbox.write("x.dcd", frame(Content::Folder, tar));
    // The temporary folder inside `old` moves the time of `old` itself, which comes first.
    let old = || (sandbox.mode("old"), sandbox.tree("old").into_iter().skip(1).collect::<Vec<_>>());
    let state = || (sandbox.tree("victim"), old());
    let before = state();
    for flags in ["", "-f -o old"] {
        sandbox.refuses(&format!("dcd decompress x.dcd {flags}"), words);
    }
    assert_eq!(state(), before);
}

fn target() -> Sandbox {
    Sandbox::with(&["victim/a", "old/a"])
}

#[test]
fn no_entry_reaches_outside() {
    let sandbox = target();
    let victim = sandbox.path("victim").display().to_string();
    let (outside, stray) = ("leads outside the folder", "not inside one of the archive's folders");
    let link = entry(Symlink, "d/link", &victim);
    for (entries, words) in [
        (vec![file("../victim/a")], outside),
        (vec![file("d/../victim/new")], outside),
        (vec![file(&format!("{victim}/new"))], outside),
        (vec![entry(GNULongName, "", "d/../victim/new"), file("d/harmless")], outside),
        (vec![entry(XHeader, "", "24 path=d/../victim/new\n"), file("d/harmless")], outside),
        (vec![entry(Link, "d/hard", "../victim/a")], outside),
        (vec![entry(Link, "d/hard", &format!("{victim}/a"))], outside),
        (vec![file("victim/new")], stray),
        (vec![file("d")], stray),
        (vec![entry(Symlink, "d/.", &victim)], stray),
        (vec![link.clone(), file("d/link/new")], stray),
        (vec![link.clone(), entry(Link, "d/hard", "d/link/a")], stray),
        (vec![link.clone(), entry(Link, "d/hard", "d/link"), file("d/hard/new")], stray),
        (vec![link.clone(), entry(Directory, "d/link/", ""), file("d/link/new")], "File exists"),
        (vec![entry(Directory, "d/link/", ""), link, file("d/link/new")], "File exists"),
        (vec![entry(Symlink, "d/a", "../victim/a"), file("d/a")], "File exists"),
    ] {
        assert_refused(&sandbox, &[entry(Directory, "d/", ""), entries.concat()].concat(), words);
    }
    // The clash is in a batch that goes to another thread.
    let clashing = (0..600).flat_map(|number| file(&format!("d/{}", number.max(1))));
    assert_refused(
        &sandbox,
        &[entry(Directory, "d/", ""), clashing.collect()].concat(),
        "File exists",
    );
    for top in ["../victim/", &victim] {
        assert_refused(&sandbox, &entry(Directory, top, ""), outside);
    }
    assert_refused(&sandbox, &entry(Symlink, "d", &victim), "the first entry is not a folder");
}

#[test]
fn malformed_streams_are_errors_that_print_safely() {
    let sandbox = target();
    // `old` has an `a` too, which must keep its content.
    let top = [entry(Directory, "d/", ""), file("d/a")].concat();
    let timed = |record: &str| [entry(XHeader, "", record), file("d/b")].concat();
    for (rest, words) in [
        (entry(Char, "d/device", ""), "not a file, a folder or a link"),
        (entry(Fifo, "d/\x1b]0;x\x07", ""), "entry d/\\x1b]0;x\\x07: invalid"),
        (file("d/b")[..515].to_vec(), "cut short"),
        (vec![0x1b; 512], "invalid folder archive"),
        (entry(GNULongName, "", &"n".repeat(2 << 20)), "a header is too long"),
        (timed("30 mtime=18446744073709551615\n"), "the time is out of range"),
        (timed("13 mtime=1.x\n"), "the time is out of range"),
    ] {
        assert_refused(&sandbox, &[&top[..], &rest].concat(), words);
        sandbox.refuses("dcd decompress -t x.dcd", words);
    }
    assert_refused(&sandbox, &[], "it has no entries");
    sandbox.write("x.dcd", frame(Content::Folder, &[&top[..], &file("d/b")[..515]].concat()));
    sandbox.refuses("dcd -l x.dcd", "entry d/b: invalid folder archive: its content is cut short");
}

#[test]
fn the_top_folders_name_does_not_choose_the_destination() {
    let sandbox = target();
    let before = sandbox.tree("victim");
    sandbox.write(
        "x.dcd",
        frame(Content::Folder, &[entry(Directory, "victim/", ""), file("victim/a")].concat()),
    );
    sandbox.ok("dcd decompress -f x.dcd");
    assert_eq!((sandbox.read("x/a"), sandbox.tree("victim")), (b"planted".into(), before));
}

/// Here the entries are not all seen, or not all made, so a name proves nothing about what it is.
#[test]
fn neither_a_selection_nor_a_salvage_reaches_outside() {
    let sandbox = target();
    let victim = sandbox.path("victim").display().to_string();
    let before = sandbox.tree("victim");
    let start = [entry(Directory, "d/", ""), entry(Symlink, "d/link", &victim)].concat();
    for (rest, flags) in [
        (vec![file("d/link/new")], "--salvage"),
        (vec![entry(Link, "d/z", "d/link/a")], "--salvage"),
        (vec![entry(Directory, "d/link/", ""), file("d/link/new")], "--only 'link*'"),
        (vec![entry(Directory, "d/link/", ""), entry(Link, "d/z", "d/link/a")], "--only '*[kz]'"),
    ] {
        sandbox.write("x.dcd", frame(Content::Folder, &[start.clone(), rest.concat()].concat()));
        sandbox.exits(1, &format!("rm -rf x; dcd -d {flags} x.dcd"));
        assert_eq!(sandbox.tree("victim"), before, "{flags}");
    }
}
