//! `ebnet sets`

use super::args::{GrammarArgs, LookaheadArgs};
use super::output::{self, OutputArgs};
use super::{Outcome, Status};
use crate::analysis::bnf::rounds::Rounds;
use crate::analysis::bnf::{Classical, why};
use crate::analysis::lookahead::LongSets;
use crate::grammar::{Diagnostic, Error, Grammar, TerminalId, TerminalKind};
use crate::render::views::sets::SetsView;
use crate::render::views::why::WhyView;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet sets grammar.ebnf
  ebnet sets grammar.ebnf --steps        Each round, as it is worked by hand
  ebnet sets grammar.ebnf --why T '+'    Why is + in First(T) or Follow(T)?")]
pub(super) struct Args {
    #[command(flatten)]
    lookahead: LookaheadArgs,
    /// Also print the rounds of each fixpoint
    #[arg(long)]
    steps: bool,
    /// Show the chain of rules that puts TOKEN into First or Follow of RULE ($ is the end of input)
    #[arg(long, num_args = 2, value_names = ["RULE", "TOKEN"], allow_hyphen_values = true, conflicts_with_all = ["steps", "k"])]
    why: Vec<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let analysis = args.grammar.load()?;
    let classical = Classical::new(&analysis);
    if let [.., rule, token] = &args.why[..] {
        let classical = &classical?;
        let (rule, token) =
            (classical.grammar().named_rule(rule)?, named_token(classical.grammar(), token)?);
        let (first, follow) =
            (why::in_first(classical, rule, token), why::in_follow(classical, rule, token));
        args.output.show(&WhyView { classical, rule, token, first, follow })?;
        return Ok(Status::Yes);
    }
    let classical = match classical {
        Err(limit) if args.steps => return Err(limit),
        // The sets of the rules do not depend on the productions.
        Err(limit) => {
            output::warn(&analysis.grammar().source, &limit.diagnostics);
            None
        }
        Ok(classical) => Some(classical),
    };
    let rounds = classical.as_ref().filter(|_| args.steps).map(Rounds::new).transpose()?;
    let long = args.lookahead.k.filter(|&k| k > 1).map(|k| {
        let mut sets = LongSets::new(&analysis);
        let pairs = analysis
            .grammar()
            .rules()
            .map(|rule| Ok([sets.first(rule, k)?, sets.follow(rule, k)?]));
        pairs.collect::<Result<_, Error>>().map(|pairs| (k, pairs))
    });
    let long = long.transpose()?;
    let classical = classical.as_ref().filter(|_| long.is_none() || args.steps);
    args.output.show(&SetsView { analysis: &analysis, long, classical, rounds })?;
    Ok(Status::Yes)
}

fn named_token(grammar: &Grammar, name: &str) -> Result<TerminalId, Diagnostic> {
    let spelled = |name: &str| grammar.terminals().find(|&token| grammar.name(token) == name);
    let unquoted = ['\'', '"'].iter().find_map(|&mark| name.strip_prefix(mark)?.strip_suffix(mark));
    let holds = |&token: &TerminalId| match (&grammar[token].kind, name.parse::<char>()) {
        (TerminalKind::Class(class), Ok(c)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&c))
        }
        _ => false,
    };
    let end = ["⊣", "$", "EOF", "-|"].contains(&name).then_some(grammar.end());
    let found =
        spelled(name).or_else(|| spelled(unquoted?)).or_else(|| grammar.terminals().find(holds));
    found.or(end).ok_or_else(|| {
        Diagnostic::new("usage", format!("there is no terminal {name}"))
            .with_hint("`ebnet check` lists the terminals; $ is the end of input")
    })
}
