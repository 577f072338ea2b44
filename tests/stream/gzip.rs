//! gzip, both ways.

use std::io::{Read, Seek, Write};
use std::process::Command;

use dcd::internal::{Compressed, skim};
use dcd::{Algorithm, Decoder, DecoderOptions, Defect, Error, FileFormat, Level, Options};

use crate::{flushed, samples};

fn options() -> Options {
    Options::new().format(FileFormat::Gzip)
}

/// What comes of `packed`, whole or a byte at a time.
fn gunzip(packed: &[u8]) -> Result<Vec<u8>, Error> {
    let options = DecoderOptions::new().gzip(true);
    let whole = dcd::decompress_with(packed, options);
    if packed.len() < 1000 {
        let bytes =
            packed.chunks(1).fold(Box::new(&[][..]) as Box<dyn Read>, |a, b| Box::new(a.chain(b)));
        let mut content = Vec::new();
        let read = Decoder::with_options(bytes, options).read_to_end(&mut content);
        assert_eq!(
            read.map(|_| &content).map_err(|it| it.to_string()),
            whole.as_ref().map_err(Error::to_string)
        );
    }
    whole
}

/// What the system's gzip makes of `input`, if it has one.
fn system_gzip(flag: &str, input: &[u8]) -> Option<Vec<u8>> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input).and_then(|()| file.rewind()).unwrap();
    let output = Command::new("gzip").arg(flag).stdin(file).output().ok()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(output.stdout)
}

/// A member for `abc` whose header has the optional fields in `flags`.
fn member(flags: u8) -> Vec<u8> {
    let mut bytes = vec![0x1f, 0x8b, 8, flags, 1, 2, 3, 4, 2, 3];
    for (flag, field) in [(4, &b"\x06\0AB\x02\0\0x"[..]), (8, b"../name\0"), (16, b"comment\0")] {
        bytes.extend(field.iter().filter(|_| flags & flag != 0));
    }
    if flags & 2 != 0 {
        bytes.extend((crc32fast::hash(&bytes) as u16).to_le_bytes());
    }
    [&bytes[..], b"\x01\x03\0\xfc\xffabc\xc2\x41\x24\x35\x03\0\0\0"].concat()
}

#[test]
fn any_gunzip_reads_what_is_written() {
    let long = [samples::mixed(700_000, 1), samples::noise(348_576, 2)].concat();
    for data in [&[][..], b"a", &long[..1 << 20], &long[..600_000]] {
        let settings =
            [Algorithm::Auto, Algorithm::Huffman, Algorithm::Rle].map(|it| options().algorithm(it));
        for options in settings.into_iter().chain([options().level(Level::FAST)]) {
            let packed = dcd::compress(data, options.threads(3));
            assert!(packed == dcd::compress(data, options.threads(1)));
            assert_eq!(skim(Compressed::open(&packed[..]).unwrap()).unwrap().frames, 1);
            for packed in [packed, flushed(data.chunks(200_001), options)] {
                assert!(gunzip(&packed).unwrap() == data);
                assert!(system_gzip("-d", &packed).is_none_or(|it| it == data));
            }
        }
        assert!(system_gzip("-4", data).is_none_or(|packed| gunzip(&packed).unwrap() == data));
    }
}

#[test]
fn levels_and_strategies_are_those_of_gzip() {
    let data = [samples::text(60_000, 3), vec![7; 20_000]].concat();
    let packed = |options| dcd::compress(&data, options);
    assert!(packed(options()) == packed(options().level(Level::new(6).unwrap())));
    let choices = [
        options(),
        options().level(Level::FAST),
        options().algorithm(Algorithm::Rle),
        options().algorithm(Algorithm::Huffman),
    ];
    let lens = choices.map(|options| packed(options).len());
    assert!(lens.is_sorted_by(|a, b| a < b), "{lens:?}");
}

#[test]
fn a_piece_copies_from_the_one_before() {
    let data = samples::noise(30_000, 4).repeat(60);
    assert!(dcd::compress(&data, options()).len() < 55_000);
}

#[test]
fn it_is_read_only_when_asked_for() {
    let error = dcd::decompress(&member(0)).unwrap_err();
    assert_eq!(error.to_string(), "not a dcd file (it looks like gzip)");
    assert!(Decoder::new(&member(0)[..]).read(&mut [0]).is_err());
    assert_eq!(gunzip(&dcd::compress(b"dcd too", Options::new())).unwrap(), b"dcd too");
}

#[test]
fn every_header_field_joined_members_and_padding_are_read() {
    for flags in 0..32 {
        assert_eq!(gunzip(&member(flags)).unwrap(), b"abc");
    }
    let joined = [member(8), dcd::compress(b"", options()), member(30), vec![0; 300]].concat();
    assert_eq!(gunzip(&joined).unwrap(), b"abcabc");
    let summary = skim(Compressed::open(&joined[..]).unwrap()).unwrap();
    assert_eq!((summary.format, summary.frames), (FileFormat::Gzip, 3));
    assert_eq!((summary.original_bytes, summary.compressed_bytes), (6, joined.len() as u64));

    let long_name = [&member(8)[..10], &vec![b'n'; 300_000], &member(8)[10..]].concat();
    assert_eq!(gunzip(&long_name).unwrap(), b"abc");
}

#[test]
fn damage_is_told_apart() {
    let (good, len) = (member(30), member(30).len());
    let changes = [
        (2, 1, Defect::Field),
        (3, 0x20, Defect::Field),
        (20, 1, Defect::Checksum),
        (len - 16, 6, Defect::Deflate),
        (len - 9, 1, Defect::Checksum),
        (len - 8, 1, Defect::Checksum),
        (len - 1, 1, Defect::Length),
    ];
    for (at, flip, expected) in changes {
        let mut packed = [member(0), good.clone()].concat();
        packed[26 + at] ^= flip;
        let error = gunzip(&packed).unwrap_err();
        assert!(
            matches!(error, Error::DamagedGzip { offset: 26, defect, .. } if defect == expected),
            "{at}: {error}"
        );

        let (mut content, options) = (Vec::new(), DecoderOptions::new().gzip(true));
        Decoder::with_options(&packed[..], options).read_to_end(&mut content).unwrap_err();
        assert_eq!(content, b"abc");
    }
    for cut in 2..len {
        assert!(
            matches!(gunzip(&good[..cut]), Err(Error::Truncated { offset, .. }) if offset == cut as u64)
        );
    }
    for junk in [&b"x"[..], b"\0\0x", b"\x1f\0"] {
        let error = gunzip(&[&good, junk].concat()).unwrap_err();
        assert!(matches!(error, Error::TrailingBytes { offset, .. } if offset == len as u64));
    }
}
