//! The input is a folder's tar stream. Nothing outside the destination may appear or change.

#![no_main]

#[allow(dead_code, unused_imports, reason = "the rest of the command line uses these")]
#[path = "../../../src/cli"]
mod cli {
    pub mod extract;
    pub mod sys;
    pub mod text;
}

use std::fs;

/// Header checksums are set right, or the fuzzer would hardly get past the first.
fn with_checksums(input: &[u8]) -> Vec<u8> {
    let mut stream = input.to_vec();
    for record in stream.as_chunks_mut::<512>().0 {
        if record[257..].starts_with(b"ustar") {
            let mut header = tar::Header::from_byte_slice(record).clone();
            header.set_cksum();
            *record = *header.as_bytes();
        }
    }
    stream
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let outside = tempfile::tempdir().unwrap();
    let (root, bystander) = (outside.path().join("root"), outside.path().join("bystander"));
    fs::create_dir(&root).unwrap();
    fs::write(&bystander, "untouched").unwrap();
    let before = fs::metadata(&bystander).unwrap();

    if let Ok((folders, _)) = cli::extract::extract(&with_checksums(input)[..], &root, 1) {
        let _ = folders.finish(&root);
    }
    cli::extract::remove_tree(&root).unwrap();

    let after = fs::metadata(&bystander).unwrap();
    assert_eq!(fs::read(&bystander).unwrap(), b"untouched");
    assert_eq!(before.permissions(), after.permissions());
    assert_eq!(before.modified().unwrap(), after.modified().unwrap());
    assert_eq!(fs::read_dir(outside.path()).unwrap().count(), 1);
});
