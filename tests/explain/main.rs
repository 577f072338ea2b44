//! `dcd explain`, as users run it.

mod adaptive;
mod formats;
mod huffman;
mod inputs;
mod known_answers;
mod lessons;
mod page;
mod rle;
mod table_forms;
mod tables;
#[cfg(unix)]
mod terminal;
mod walks;

use assert_cmd::Command;
use serde_json::Value;

use self::page::slides;

/// One run's arguments and standard input.
struct Explain(Command);

fn explain(arguments: &[&str]) -> Explain {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dcd"));
    command.arg("explain").args(arguments).env_remove("CLICOLOR_FORCE");
    Explain(command)
}

impl Explain {
    fn reading(mut self, input: impl Into<Vec<u8>>) -> Self {
        self.0.write_stdin(input);
        self
    }

    /// What a run that must succeed without a message prints.
    #[track_caller]
    fn text(mut self) -> String {
        let run = self.0.assert().success().stderr("");
        String::from_utf8(run.get_output().stdout.clone()).unwrap()
    }

    #[track_caller]
    fn format(mut self, format: &str) -> String {
        self.0.args(["--format", format]);
        self.text()
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.format("json")).unwrap()
    }

    /// Checks that the run ends with `code`, prints nothing, and says `expected` on stderr.
    #[track_caller]
    fn fails(mut self, code: i32, expected: &str) {
        let run = self.0.assert().code(code).stdout("");
        assert_has(&String::from_utf8_lossy(&run.get_output().stderr), expected);
    }
}

/// Ignores where lines wrap and how cells are padded.
#[track_caller]
fn assert_has(text: &str, expected: &str) {
    let words: Vec<_> = text.split_whitespace().collect();
    assert!(words.join(" ").contains(expected), "no {expected:?} in:\n{text}");
}

/// One field of each object in an array.
fn each(array: &Value, field: &str) -> Value {
    array.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

fn sum(array: &Value, field: &str) -> f64 {
    each(array, field).as_array().unwrap().iter().map(|it| it.as_f64().unwrap()).sum()
}

fn algorithms() -> impl Iterator<Item = &'static str> {
    dcd::internal::Codec::all().map(|codec| codec.name)
}

fn table(content: impl Into<Vec<u8>>) -> Explain {
    explain(&["--freq-file", "-"]).reading(content)
}

/// `symbol=weight`, heaviest first.
#[track_caller]
fn weights(run: Explain) -> String {
    let entry = |it: &Value| format!("{}={}", it["symbol"].as_str().unwrap(), it["count"]);
    run.json()["symbols"].as_array().unwrap().iter().map(entry).collect::<Vec<_>>().join("|")
}

/// Every byte value, the higher the more often.
fn all_bytes() -> Vec<u8> {
    (0..=255).flat_map(|start| start..=255).collect()
}
