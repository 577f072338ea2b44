//! `dcd stats`, as users run it.

mod formats;
mod pictures;
mod reports;
mod results;
mod text;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

/// A folder that holds these files.
fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    folder
}

fn stats(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dcd"));
    command.arg("stats").args(arguments).env_remove("CLICOLOR_FORCE");
    command
}

/// What a run that must succeed without a message prints.
fn printed(command: &mut Command) -> String {
    String::from_utf8(command.assert().success().stderr("").get_output().stdout.clone()).unwrap()
}

/// The JSON object for `input`, given on standard input.
fn measured(input: &[u8], arguments: &[&str]) -> Value {
    let json = printed(stats(arguments).args(["--format", "json"]).write_stdin(input));
    let [file] = serde_json::from_str(&json).unwrap();
    file
}

/// Text that compresses well, but not to nothing.
fn numbered_lines(count: u64) -> Vec<u8> {
    (0..count).flat_map(|line| format!("line {}\n", line * line % 9973).into_bytes()).collect()
}

/// One field of the JSON object, for tests that need no comparison of algorithms.
fn field(name: &str, input: &[u8]) -> Value {
    measured(input, &["-a", "adaptive"])[name].take()
}
