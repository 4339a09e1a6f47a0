//! `ebnet completions` and `ebnet man`, both made from the definition of the command line.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Outcome, Status, files, output};
use crate::grammar::Diagnostic;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ebnet completions bash > ~/.local/share/bash-completion/completions/ebnet"
)]
pub(super) struct CompletionsArgs {
    /// The shell
    shell: Shell,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ebnet man | man -l -\n  ebnet man check > ebnet-check.1")]
pub(super) struct ManArgs {
    /// The command whose page to print, in place of the main page
    command: Option<String>,
}

pub(super) fn completions(args: &CompletionsArgs) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "ebnet", &mut script);
    print(&script)
}

pub(super) fn man(args: &ManArgs) -> Outcome {
    let mut command = Cli::command();
    command.build();
    if let Some(name) = &args.command {
        let unknown = || Diagnostic::new("usage", format!("there is no command {name}"));
        command = command.find_subcommand(name).cloned().ok_or_else(unknown)?;
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(command)
        .render(&mut page)
        .map_err(|error| files::failure("write the page", &error))?;
    print(&page)
}

fn print(bytes: &[u8]) -> Outcome {
    output::print(&|out| out.write_all(bytes))?;
    Ok(Status::Yes)
}
