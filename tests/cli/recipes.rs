//! The recipes in docs/usage.md that need no other machine run as written, where their tools are
//! installed.

#![cfg(target_os = "linux")]

use crate::sandbox::{Sandbox, prose};

const USAGE: &str = include_str!("../../docs/usage.md");

fn block(language: &str) -> &'static str {
    let recipes = USAGE.split_once("\n## Recipes\n").unwrap().1;
    recipes.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0
}

#[test]
fn the_shell_recipes_run() {
    let sandbox = Sandbox::with(&["src/a", "backups/b"]);
    if !["parallel", "less", "rg"].iter().all(|tool| sandbox.has(tool)) {
        return;
    }
    let (big, log) = (prose(100_000), "an error\n".repeat(50));
    sandbox.write("big", &big);
    sandbox.write("today.log", &log);
    let printed = sandbox.exits(0, &format!("export HOME=$PWD; dcd -r backups\n{}", block("sh")));
    let lines = big.iter().filter(|&&byte| byte == b'\n').count();
    assert!(printed.text().starts_with(&format!("{lines}\n{log}")), "{}", printed.text());
    assert_eq!(printed.text().matches("./all.log.dcd:an error\n").count(), 50);
}

#[test]
fn logrotate_can_use_it() {
    let sandbox = Sandbox::new();
    if !sandbox.has("logrotate") {
        return;
    }
    sandbox.write("app.log", prose(5000));
    let log = sandbox.path("app.log").display().to_string();
    let configuration = block("text").replace("/var/log/app.log", &log);
    sandbox.write("rules", configuration.replace("/usr/local/bin/dcd", env!("CARGO_BIN_EXE_dcd")));
    let printed =
        sandbox.ok("chmod go-w . rules; logrotate -f -s state rules; dcd -dc app.log.1.dcd");
    assert!(printed.stdout == prose(5000));
}
