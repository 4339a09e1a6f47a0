//! `ebnet generate`

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;

use super::args::{GrammarArgs, LookaheadArgs};
use super::output::OutputArgs;
use super::{Outcome, Status};
use crate::analysis::Analysis;
use crate::analysis::lookahead::decisions::Decisions;
use crate::codegen::{LANGUAGES, Language, generate};
use crate::grammar::Budget;
use crate::grammar::Diagnostic;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet generate grammar.ebnf --lang pseudo
  ebnet generate json.ebnf -o json.rs && rustc -O json.rs && ./json --tree < data.json
  ebnet generate labels.ebnf -k 2 -o labels.py
  ebnet generate dangling-else.ebnf --greedy --lang c

Without -k or --greedy, the grammar has to be LL(1).")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The language; by default that of the file given with -o, or else pseudo-code
    #[arg(long, value_name = "NAME", ignore_case = true,
          value_parser = PossibleValuesParser::new(LANGUAGES.map(|language| language.name)))]
    lang: Option<String>,
    #[command(flatten)]
    lookahead: LookaheadArgs,
    /// Settle conflicts in favour of reading on, and then of the earlier alternative
    #[arg(long)]
    greedy: bool,
    /// Write to FILE; its extension (.rs, .c, .py or .txt) picks the language
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Outcome {
    let language = args.language()?;
    let analysis = args.grammar.load()?;
    let k = args.lookahead.k.unwrap_or(1);
    let decisions = args
        .lookahead
        .search(|budget| Decisions::new(&analysis, Some(k), args.greedy, budget))
        .map_err(|refusal| analysis.grammar().error(with_remedy(refusal, &analysis, k)))?;
    let text = generate(&analysis, &decisions, language)?;
    OutputArgs { output: args.output.clone(), format: None }.deliver(language.name, &text)?;
    Ok(Status::Yes)
}

impl Args {
    fn language(&self) -> Result<Language, Diagnostic> {
        let extension = self.output.as_deref().and_then(Path::extension).unwrap_or_default();
        let is_meant = |language: &Language| match &self.lang {
            Some(name) => name.eq_ignore_ascii_case(language.name),
            None => extension.is_empty() || extension.eq_ignore_ascii_case(language.extension),
        };
        LANGUAGES.into_iter().find(is_meant).ok_or_else(|| {
            let message = format!("no language has the extension .{}", extension.display());
            let names = LANGUAGES.map(|language| language.name).join(", ");
            Diagnostic::new("usage", message).with_hint(format!("--lang takes {names}"))
        })
    }
}

/// Names the `-k` that settles every conflict, if a quick search finds one.
fn with_remedy(refusal: Diagnostic, analysis: &Analysis, tried: usize) -> Diagnostic {
    match Decisions::new(analysis, None, false, &Budget::of(Budget::QUICK)) {
        Ok(decisions) => {
            refusal.with_hint(format!("-k {} settles it", decisions.most_tokens.max(tried + 1)))
        }
        Err(_) => refusal,
    }
}
