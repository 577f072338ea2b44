//! `--generate`: the manual and shell completions, from the definition of the arguments.

use std::io::{self, Write};

use clap::{Command, ValueEnum};
use clap_complete::Shell;
use clap_mangen::Man;

#[derive(Clone, Copy, ValueEnum)]
pub enum Document {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
}

impl Document {
    pub fn render(self, mut command: Command) -> io::Result<Vec<u8>> {
        let shell = match self {
            Self::Man => return manual(command),
            Self::Bash => Shell::Bash,
            Self::Zsh => Shell::Zsh,
            Self::Fish => Shell::Fish,
            Self::Powershell => Shell::PowerShell,
        };
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, "dcd", &mut script);
        Ok(script)
    }
}

/// One page, with a section for each subcommand.
fn manual(command: Command) -> io::Result<Vec<u8>> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let top = Man::new(command.clone());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    top.render_description_section(&mut page)?;
    top.render_options_section(&mut page)?;
    write_examples(&command, &mut page)?;
    for subcommand in command.get_subcommands() {
        let (man, mut parts) = (Man::new(subcommand.clone()), Vec::new());
        man.render_synopsis_section(&mut parts)?;
        man.render_description_section(&mut parts)?;
        man.render_options_section(&mut parts)?;
        writeln!(page, ".SH \"DCD {}\"", subcommand.get_name().to_uppercase())?;
        page.extend(String::from_utf8_lossy(&parts).replace("\n.SH ", "\n.SS ").bytes());
        write_examples(subcommand, &mut page)?;
    }
    writeln!(page, ".SH \"EXIT STATUS\"\n0 on success, 1 on failure, 2 on wrong usage.")?;
    Ok(page)
}

/// As they are laid out in the help: roff would run their lines together.
fn write_examples(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    writeln!(page, ".PP\n.nf")?;
    for line in examples.lines() {
        writeln!(
            page,
            "\\&{}",
            line.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq")
        )?;
    }
    writeln!(page, ".fi")
}
