//! dcd against the zstd library, in memory on one thread.
//!
//! It prints the tables, and with `DCD_CORPUS` set writes them into `docs/performance.md`. Arguments
//! name the tables to make.

#[path = "../codecs/blocks.rs"]
mod blocks;
#[path = "../corpus.rs"]
mod corpus;
mod default;
#[path = "../codecs/huff0.rs"]
mod huff0;
mod huffman;
#[path = "../page.rs"]
mod page;
mod turns;
mod zstd;

fn main() {
    let Some(wanted) = corpus::wanted() else { return };
    if wanted("huffman") {
        page::publish_table("huffman", huffman::against_huff0());
    }
    if wanted("default") {
        page::publish_table("default", default::against_zstd());
    }
}
