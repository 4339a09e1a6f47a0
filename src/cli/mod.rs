//! The command line: one small file for each command, which turns flags into a request to
//! [`api`](crate::api) and writes the result.
//!
//! It is public only so that the binary can call it, and is no part of the library's interface.

mod args;
mod check;
mod compare;
mod diagram;
mod exercise;
mod files;
mod flags;
mod generate;
mod grade;
mod graphviz;
mod help;
mod host;
mod input;
#[cfg(feature = "lsp")]
mod lsp;
mod manual;
mod net;
mod output;
mod parse;
mod progress;
mod report;
mod rewrite;
mod sentences;
#[cfg(feature = "web")]
mod serve;
mod sets;
mod step;
mod table;
mod wildcards;

use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::grammar::{Error, visible};
use help::Summarized;

const EXAMPLES: &str = "\
Examples:
  ebnet check grammar.ebnf                     Is it LL(1)? If not, why?
  ebnet net grammar.ebnf                       The machines and their guide sets
  ebnet parse grammar.ebnf -e 'a+a' --trace    Each move of the recognizer
  ebnet diagram grammar.ebnf -o net.svg        A picture of the network
  ebnet serve                                  Edit a grammar in the browser

A grammar is a text file such as
  E -> T ('+' T)*
  T -> 'a' | '(' E ')'
or one in BNF, ISO or W3C EBNF, ABNF, ANTLR, Yacc, Coco/R, JFLAP or .mnet.
The notation is detected.

Exit status: 0 yes or done, 1 no, 2 the job could not be done.";

/// Checks whether a grammar is LL(1), shows why, and traces its parses.
///
/// Each rule becomes a minimal deterministic machine, and each move gets its guide set.
#[derive(Parser)]
#[command(name = "ebnet", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Only the command that is run has its flags built.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Give the LL(1) verdict, with each conflict explained
    Check(Summarized<check::Args>),
    /// Print the machines, with the guide set of every move
    Net(Summarized<net::Args>),
    /// Print the nullable, First, Follow and predict sets
    #[command(aliases = ["first", "follow"])]
    Sets(Summarized<sets::Args>),
    /// Recognize an input, with its trace, tree or derivation
    Parse(Summarized<parse::Args>),
    /// Walk through a parse in the terminal
    Step(Summarized<step::Args>),
    /// Draw the machines, the PCFG, the pilot, syntax diagrams or the call graph
    Diagram(Summarized<diagram::Args>),
    /// Print the LL(1) table, the ELR(1) pilot or an LR table
    Table(Summarized<table::Args>),
    /// Write an equivalent grammar: LL(1) if possible, or in another notation
    Rewrite(Summarized<rewrite::Args>),
    /// Tell whether grammars have the same language as a reference
    Compare(Summarized<compare::Args>),
    /// List the shortest sentences, or random ones
    Sentences(Summarized<sentences::Args>),
    /// Write a recursive-descent parser
    Generate(Summarized<generate::Args>),
    /// Mark a student's sets and verdict, or those of a whole class
    Grade(Summarized<grade::Args>),
    /// Make exercise sheets and solutions, for your grammar or invented ones
    Exercise(Summarized<exercise::Args>),
    /// Write everything about a grammar as one HTML page
    Report(Summarized<report::Args>),
    /// Edit a grammar in the browser, with results as you type
    #[cfg(feature = "web")]
    Serve(Summarized<serve::Args>),
    /// Run a language server for your editor
    #[cfg(feature = "lsp")]
    Lsp(Summarized<lsp::Args>),
    /// Print a completion script for a shell
    Completions(Summarized<manual::CompletionsArgs>),
    /// Print the man page
    Man(Summarized<manual::ManArgs>),
}

/// The exit status of a command. Of several, the worst counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Yes,
    No,
    /// The job could not be done, and that has been said.
    Failed,
}

impl From<bool> for Status {
    fn from(is_yes: bool) -> Self {
        if is_yes { Self::Yes } else { Self::No }
    }
}

type Outcome = Result<Status, Error>;

/// Points to `check` where a file stands in the place of the command.
fn with_tip(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && std::path::Path::new(word).is_file()
    {
        let tip = format!("to check that file, run 'ebnet check {}'", visible(word));
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn parse_arguments() -> Result<Cli, clap::Error> {
    let matches = help::with_groups(Cli::command()).try_get_matches()?;
    Cli::from_arg_matches(&matches)
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match parse_arguments().unwrap_or_else(|error| with_tip(error).exit()).command {
        Command::Check(args) => check::run(&args),
        Command::Net(args) => net::run(&args),
        Command::Sets(args) => sets::run(&args),
        Command::Parse(args) => parse::run(&args),
        Command::Step(args) => step::run(&args),
        Command::Diagram(args) => diagram::run(&args),
        Command::Table(args) => table::run(&args),
        Command::Rewrite(args) => rewrite::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Sentences(args) => sentences::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Grade(args) => grade::run(&args),
        Command::Exercise(args) => exercise::run(&args),
        Command::Report(args) => report::run(&args),
        #[cfg(feature = "web")]
        Command::Serve(args) => serve::run(&args),
        #[cfg(feature = "lsp")]
        Command::Lsp(args) => lsp::run(&args),
        Command::Completions(args) => manual::completions(&args),
        Command::Man(args) => manual::man(&args),
    };
    let status = outcome.unwrap_or_else(|error| {
        output::complain(&error);
        Status::Failed
    });
    ExitCode::from(status as u8)
}
