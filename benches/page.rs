//! Markdown tables, and their places in `docs/performance.md`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::corpus;

pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// The first column is set left and the others right.
pub fn table(header: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule = format!("|---|{}\n", "--:|".repeat(header.len() - 1));
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    line(header) + &rule + &rows.into_iter().map(line).collect::<String>()
}

/// Where figures from the real corpus go. Those from generated data never do.
pub fn docs() -> Option<PathBuf> {
    corpus::folder().map(|_| Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"))
}

/// Prints it, and puts it between `<!-- BENCHMARK NAME -->` and the next `<!-- end -->` of the page.
pub fn publish_table(name: &str, table: String) {
    println!("{name}\n\n{table}");
    let Some(path) = docs().map(|docs| docs.join("performance.md")) else { return };
    let mut page = fs::read_to_string(&path).expect("a readable page");
    let mark = format!("<!-- {} {name} -->\n", env!("CARGO_CRATE_NAME"));
    let start = page.find(&mark).unwrap_or_else(|| panic!("the page lacks {mark}")) + mark.len();
    let len = page[start..].find("<!-- end -->").expect("an end mark");
    page.replace_range(start..start + len, &format!("\n{table}\n"));
    fs::write(path, page).expect("a writable page");
}
