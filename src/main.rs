//! The `dcd` command.

#![forbid(unsafe_code)]

mod cli;

fn main() -> std::process::ExitCode {
    if let Err(error) = cli::run() {
        cli::report::error(&error);
    }
    cli::report::exit_code()
}
