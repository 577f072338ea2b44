//! `--salvage`.

use std::io::Write;

use dcd::internal::Content;
use dcd::{Algorithm, Encoder, Options};

use crate::sandbox::{Sandbox, noise, prose};

/// A frame with a block for each `block_len` bytes, and where each block starts.
fn in_blocks(content: Content, bytes: &[u8], block_len: usize) -> (Vec<u8>, Vec<usize>) {
    let options = Options::new().algorithm(Algorithm::Huffman);
    let (mut encoder, mut starts) = (Encoder::with_content(Vec::new(), options, content), vec![6]);
    for block in bytes.chunks(block_len) {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
        starts.push(encoder.get_ref().len());
    }
    (encoder.finish().unwrap(), starts)
}

#[test]
fn a_file_keeps_its_offsets_and_the_losses_are_listed() {
    let (sandbox, mut content) = (Sandbox::new(), prose(40_000));
    let (mut packed, starts) = in_blocks(Content::File, &content, 10_000);
    sandbox.write("sound.dcd", &packed);
    sandbox.ok("dcd decompress --salvage sound.dcd");
    assert!(sandbox.read("sound") == content);
    packed[starts[1] + 100] ^= 1;
    packed[0] ^= 1;
    sandbox.write("a.dcd", packed);
    content[10_000..20_000].fill(0);
    sandbox.says(1, "dcd decompress --salvage a.dcd", "10000");
    assert!(sandbox.read("a") == content);
    assert!(sandbox.exits(1, "cat a.dcd | dcd -dq --salvage").stdout == content);
}

#[test]
fn it_never_overwrites_or_removes_and_an_ordinary_error_points_to_it() {
    let sandbox = Sandbox::with(&["a"]);
    sandbox.ok("dcd a; echo better > a");
    sandbox.damage("a.dcd", 80);
    for flags in ["-t", "-df"] {
        sandbox.refuses(&format!("dcd {flags} a.dcd"), "hint: dcd decompress --salvage");
    }
    sandbox.refuses("dcd -df --salvage a.dcd", "--salvage never overwrites");
    sandbox.says(2, "dcd -d --salvage --rm a.dcd -o b", "cannot be used with");
    assert_eq!(sandbox.read("a"), b"better\n");
}

/// Files of several blocks and of none, a long name, links, and a tar of an older state of `d`.
fn folder() -> (Sandbox, Vec<u8>) {
    let long = format!("d/e/{}", "n".repeat(120));
    let sandbox = Sandbox::with(&["d/a", "d/e/b", &long, "d/x", "d/y"]);
    sandbox.ok("tar -cf old.tar d/x d/y d/a; mv old.tar d/m.tar; echo new | tee d/x d/y > d/a");
    sandbox.write("d/big", noise(5000));
    sandbox.ok("ln d/big d/hard; ln -s a d/link");
    let tar = sandbox.ok("dcd -c d | dcd -d").stdout;
    (sandbox, tar)
}

/// Salvages `packed`, checks that nothing wrong has come of it, and returns the names of the files
/// that are missing and the messages.
fn salvage(sandbox: &Sandbox, packed: &[u8]) -> (Vec<String>, String) {
    sandbox.write("x.dcd", packed);
    let stderr = sandbox.exits(1, "rm -rf x; dcd -d --no-sync --salvage x.dcd").stderr;
    assert_eq!(sandbox.names(), ["d", "x", "x.dcd"], "{stderr}");
    let (mut whole, found) = (sandbox.contents("d"), sandbox.contents("x"));
    for (path, content) in found {
        assert!(whole.remove(&path) == Some(content), "{path:?}\n{stderr}");
    }
    (whole.keys().map(|path| path.display().to_string()).collect(), stderr)
}

#[test]
fn a_folder_gives_its_intact_entries_and_names_the_damaged() {
    let (sandbox, tar) = folder();
    let (mut packed, starts) = in_blocks(Content::Folder, &tar, 1024);
    let in_big = tar.windows(16).position(|it| it == noise(16)).unwrap() / 1024 + 2;
    packed[starts[in_big] + 50] ^= 1;
    let (missing, stderr) = salvage(&sandbox, &packed);
    assert_eq!(missing, ["big", "hard"]);
    assert!(stderr.contains("entry d/big is damaged") && stderr.contains("x: hard: "), "{stderr}");
    assert!(!stderr.contains("any entries"), "{stderr}");
}

#[test]
fn what_is_joined_to_a_folder_is_not_left_out_silently() {
    let sandbox = Sandbox::with(&["a", "d/b"]);
    sandbox.ok("dcd a d; dcd -d --salvage d.dcd -o alone; cat d.dcd a.dcd > j.dcd");
    sandbox.says(1, "dcd -d --salvage j.dcd", "j.dcd: more data is joined to the folder's archive");
    assert_eq!(sandbox.tree("j"), sandbox.tree("d"));
    sandbox.ok("dcd -dc j.dcd > whole; dcd -dc --salvage j.dcd | cmp - whole");
}

#[test]
fn whichever_block_is_lost_no_wrong_entry_comes_out_and_the_rest_does() {
    let (sandbox, tar) = folder();
    let (packed, starts) = in_blocks(Content::Folder, &tar, 1024);
    for block in starts.windows(2) {
        let mut damaged = packed.clone();
        // This is in the checksum, however long the lengths before it are.
        damaged[block[0] + 5] ^= 0x55;
        let dropped = [&packed[..block[0]], &packed[block[1]..]].concat();
        for packed in [damaged, dropped] {
            let (missing, stderr) = salvage(&sandbox, &packed);
            // A block holds parts of two entries at most, and one file has a second name.
            assert!(missing.len() <= 3, "{missing:?}\n{stderr}");
            assert!(missing.is_empty() || stderr.contains(" entr"), "{missing:?}\n{stderr}");
        }
    }
    let (missing, stderr) = salvage(&sandbox, &packed[..packed.len() / 2]);
    assert!(
        !missing.contains(&"a".to_owned()) && stderr.contains("and the end are lost"),
        "{stderr}"
    );
}
