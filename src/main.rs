//! The `dcd` command.

fn main() -> Result<(), dcd::Error> {
    use dcd::internal::*;
    let (input, output) = (std::io::stdin(), std::io::stdout());
    if std::env::args().any(|argument| argument == "-d") {
        decompress_stream(FrameReader::open(input)?, output, Resources::default())?;
    } else {
        compress_stream(input, output, dcd::Options::new(), Content::File)?;
    }
    Ok(())
}
