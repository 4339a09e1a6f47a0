//! `ebnet serve`

use std::path::PathBuf;

use super::args::ReadArgs;
use super::host::CommandHost;
use super::{Outcome, files, output};
use crate::api::editor::Editor;
use crate::network::Form;
use crate::web::{Server, USUAL_PORT};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ebnet serve\n  ebnet serve grammar.ebnf --port 8000")]
pub(super) struct Args {
    /// A grammar to start from; the file itself is never changed
    #[arg(value_hint = clap::ValueHint::FilePath)]
    grammar: Option<PathBuf>,
    /// The port; 0 for any free one. By default 8137, or any free one if that is taken
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let editor = match &args.grammar {
        Some(path) => {
            Editor::with_file(args.reading.file(path, Form::Minimal)?, &args.reading.host(path))?
        }
        None => Editor::new(args.reading.options()),
    };
    let server = Server::listen(args.port).map_err(|error| {
        files::failure(&format!("listen on port {}", args.port.unwrap_or(USUAL_PORT)), &error)
    })?;
    let address = server.address;
    output::print(&|out| writeln!(out, "The editor is at http://{address}/ (Ctrl-C stops it)"))?;
    server.run(editor, &CommandHost::in_background())
}
