//! `ebnet lsp`

use super::args::ReadArgs;
use super::{Outcome, files};

#[derive(clap::Args)]
#[command(
    after_help = "An editor starts this command. The options apply to every file that it opens."
)]
pub(super) struct Args {
    /// Some editors pass this; standard input and output are the only channel
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let served = crate::lsp::run(args.reading.options(), &|path| Box::new(args.reading.host(path)));
    let was_shut_down = served.map_err(|error| files::failure("talk to the editor", &error))?;
    Ok(was_shut_down.into())
}
