//! The README's shell examples run as written, in order. Its Rust example is a doc test.

use crate::sandbox::Sandbox;

const README: &str = include_str!("../../README.md");

#[test]
fn the_examples_run() {
    let sandbox = Sandbox::with(&["docs/usage.md"]);
    sandbox.write("README.md", README);
    let blocks = README.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
    // The cargo lines are what builds and starts this test.
    let examples: Vec<_> =
        blocks.flat_map(str::lines).filter(|line| !line.starts_with("cargo ")).collect();
    assert!(examples.len() >= 5);
    for example in examples {
        sandbox.ok(example);
    }
    assert_eq!(sandbox.read("copy.md"), README.as_bytes());
}

#[test]
fn the_links_lead_to_files() {
    let targets = README.split("](").skip(1).map(|link| link.split([')', '#']).next().unwrap());
    for target in targets {
        assert!(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(target).exists(), "{target}");
    }
}
