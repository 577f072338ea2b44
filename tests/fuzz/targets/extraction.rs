//! The input is a folder's tar stream. Nothing outside the destination may appear or change.

#![no_main]

use std::fs;
use std::io::Write;
use std::path::Path;

use dcd::internal::archive::{Error, Extraction, Pattern, Selection, Writing, remove_tree, survey};
use dcd::internal::sys::Durability;
use dcd::internal::{Extent, Loss};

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

/// The stream's length picks one of the three ways in: whole, selected, or salvaged around a gap.
fn extract(stream: &[u8], root: &Path) -> Result<(), Error> {
    let way = stream.len() % 3;
    let only: Vec<Pattern> = if way == 1 { vec!["*[a-m]".parse().unwrap()] } else { Vec::new() };
    let writing = Writing { durability: Durability::Cached, ..Writing::default() };
    let mut extraction = Extraction::new(root, Selection::new(&only), writing);
    if way == 2 {
        let mut tar = tempfile::tempfile().unwrap();
        tar.write_all(stream).unwrap();
        let start = stream.len() as u64 / 3;
        let gap = Loss { start, len: 0, extent: Extent::Unknown, input: 0..0 };
        extraction.salvage(&tar, &survey(&tar, &[gap])?)?;
    } else {
        extraction.fill(&mut &stream[..])?;
        extraction.fill_targets(&mut &stream[..])?;
    }
    extraction.finish()?.folders.finish(root)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let outside = tempfile::tempdir().unwrap();
    let (root, bystander) = (outside.path().join("root"), outside.path().join("bystander"));
    fs::create_dir(&root).unwrap();
    fs::write(&bystander, "untouched").unwrap();
    let before = fs::metadata(&bystander).unwrap();

    let _ = extract(&with_checksums(input), &root);
    remove_tree(&root).unwrap();

    let after = fs::metadata(&bystander).unwrap();
    assert_eq!(fs::read(&bystander).unwrap(), b"untouched");
    assert_eq!(before.permissions(), after.permissions());
    assert_eq!(before.modified().unwrap(), after.modified().unwrap());
    assert_eq!(fs::read_dir(outside.path()).unwrap().count(), 1);
});
