//! Shell completions and man pages, made from the same definitions as `--help`.

use std::io::Write;

use crate::console::output;
use crate::failure::{Failure, Outcome};

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sufstat completions bash > ~/.local/share/bash-completion/completions/sufstat"
)]
pub struct CompletionsArgs {
    /// The shell
    shell: clap_complete::Shell,
}

/// Print the man page of sufstat, or of one command
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sufstat man > ~/.local/share/man/man1/sufstat.1\n  sufstat man count | man -l -"
)]
pub struct ManArgs {
    /// The command
    command: Option<String>,
}

fn print(text: &[u8]) -> Outcome {
    let mut out = output()?;
    out.write_all(text)?;
    Ok(out.flush()?)
}

pub fn completions(args: CompletionsArgs, mut definition: clap::Command) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut definition, "sufstat", &mut script);
    print(&script)
}

pub fn man(args: ManArgs, mut definition: clap::Command) -> Outcome {
    definition.build();
    if let Some(name) = args.command {
        definition = definition
            .find_subcommand(&name)
            .cloned()
            .ok_or_else(|| Failure::Usage(format!("there is no command {name:?}")))?;
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(definition).render(&mut page)?;
    print(&page)
}
