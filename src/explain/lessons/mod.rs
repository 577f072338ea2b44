//! One lesson for each algorithm.

mod adaptive;
mod anatomy;
mod arithmetic;
mod bwt;
mod columns;
mod fields;
mod huffman;
mod image;
mod long;
mod lz;
mod lzrc;
mod mh;
mod mult3;
mod numbers;
mod prefix;
mod program;
mod rle;
mod stretch;
mod walk;

pub use anatomy::explain_container;
pub use long::{explain_long, long_example};

use super::lesson::{Course, Lesson, Method, Request, Weights};
use crate::select::Algorithm;

impl Course {
    pub(super) fn of(algorithm: Algorithm) -> Self {
        let course = |title, method, example| Self { algorithm, title, method, example };
        match algorithm {
            Algorithm::Auto => Self::of(Algorithm::Huffman),
            Algorithm::Fields => course("Columns", Method::Bytes(fields::teach), fields::EXAMPLE),
            Algorithm::Numbers => {
                course("Records of numbers", Method::Bytes(numbers::teach), numbers::EXAMPLE)
            }
            Algorithm::Lz => course(
                "LZ77 coding",
                Method::Bytes(lz::teach),
                b"to be or not to be, la la la la la la, that is not to be the question",
            ),
            Algorithm::Lzrc => course(
                "Range-coded LZ77",
                Method::Bytes(lzrc::teach),
                b"tick 1 tock; tick 2 tock; tick 3 tock; tick 4 tock; tick 5 tock; tick 6 tock;",
            ),
            Algorithm::Mh => {
                course("Modified Huffman coding", Method::Bytes(mh::teach), mh::EXAMPLE)
            }
            Algorithm::Program => {
                course("Absolute call targets", Method::Bytes(program::teach), program::EXAMPLE)
            }
            Algorithm::Bwt => course("Block sorting", Method::Bytes(bwt::teach), b"banana bandana"),
            Algorithm::Image => {
                course("Pixel prediction", Method::Bytes(image::teach), image::EXAMPLE)
            }
            Algorithm::Rle => course(
                "Run-length coding",
                Method::Bytes(rle::teach),
                b"Hellooooooooo, woooooorld!!!!!!!!",
            ),
            Algorithm::Huffman => {
                course("Huffman coding", Method::Weights(huffman::teach), b"abracadabra")
            }
            Algorithm::Mult3 => {
                course("Multiples-of-three coding", Method::Weights(mult3::teach), b"abracadabra")
            }
            Algorithm::Adaptive => {
                course("Adaptive Huffman coding", Method::Symbols(adaptive::teach), b"bookkeeper")
            }
            Algorithm::Arithmetic => {
                course("Arithmetic coding", Method::Bytes(arithmetic::teach), b"aaabaaaaabaa")
            }
        }
    }
}
