//! The `dcd` command.

#![forbid(unsafe_code)]

mod cli;

fn main() -> std::process::ExitCode {
    if let Err(error) = cli::run() {
        cli::terminal::report::error(&error);
    }
    cli::terminal::report::exit_code()
}
