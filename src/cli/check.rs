//! `ebnet check`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;

use super::args::{FormArgs, LookaheadArgs, ReadArgs, analyze};
use super::output::{self, OutputArgs, view_formats};
use super::{Outcome, Status, files};
use crate::analysis::classes::Classes;
use crate::analysis::explain::review::Review;
use crate::analysis::{Analysis, findings};
use crate::grammar::Budget;
use crate::grammar::{Diagnostic, Error, Grammar};
use crate::lexer::Lexer;
use crate::parse::trees_of;
use crate::render::format::DOCUMENT_FORMATS;
use crate::render::views::View;
use crate::render::views::check::CheckView;
use crate::render::{Block, Document, Table, diagnostics};
use crate::rewrite::quick_fix_succeeds;

/// Conflicts written out in a text; a generated grammar can have thousands.
const MOST_CONFLICTS: usize = 500;
/// The trees of one ambiguous sentence can take a pass over the whole network.
const STATES_FOR_TREES: usize = 500_000;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet check grammar.ebnf
  ebnet check grammar.ebnf -k 3         Is it LL(k) for some k up to 3?
  ebnet check grammar.ebnf --classes    LL and LR side by side
  ebnet check --brief homework/*.txt    One line for each file")]
pub(super) struct Args {
    /// The grammar files; - for standard input
    #[arg(value_name = "GRAMMAR", required = true, value_hint = clap::ValueHint::FilePath)]
    grammars: Vec<PathBuf>,
    #[command(flatten)]
    lookahead: LookaheadArgs,
    #[command(flatten)]
    form: FormArgs,
    /// In place of the conflicts, tell which of the LL and LR classes it belongs to
    #[arg(long)]
    classes: bool,
    /// Print only the verdict of each file
    #[arg(short = 'q', long, conflicts_with = "classes")]
    brief: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

/// Gathers what there is to say about a grammar.
pub(super) fn view<'a>(
    analysis: &'a Arc<Analysis>,
    k: Option<usize>,
    budget: &Budget,
) -> CheckView<'a> {
    let review = Review::new(analysis, k, budget);
    let sentences = review.explanations.iter().map(|explanation| explanation.ambiguous.as_deref());
    let mut affordable = (STATES_FOR_TREES / analysis.network().state_count()).max(1);
    let trees = sentences.map(|sentence| match sentence.filter(|_| affordable > 0) {
        Some(tokens) => {
            affordable -= 1;
            trees_of(analysis, tokens, 2)
        }
        None => Vec::new(),
    });
    let trees = trees.collect();
    let mut warnings = diagnostics::warnings(analysis, &findings(analysis));
    warnings.extend(shadowed_tokens(analysis.grammar()));
    CheckView {
        analysis,
        review,
        trees,
        warnings,
        classes: None,
        is_fixable: !analysis.is_ll1() && quick_fix_succeeds(analysis),
        most_conflicts: MOST_CONFLICTS,
    }
}

/// The lexer of a published grammar can cost more than the whole check, and its tokens are tried
/// and tested. One that passes a limit is refused where it is needed.
fn shadowed_tokens(grammar: &Grammar) -> Vec<Diagnostic> {
    let is_own = grammar.notation == "ebnf" && !grammar.lexicon.patterns.is_empty();
    let lexer = is_own.then(|| Lexer::new(grammar).ok()).flatten();
    lexer.map_or_else(Vec::new, |lexer| lexer.shadowed_tokens(grammar))
}

/// The results for all the files, and the messages that follow them.
#[derive(Default)]
struct Results {
    document: Document,
    json: String,
    /// One row for each file.
    verdicts: Vec<[String; 4]>,
    messages: String,
    checked: usize,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.output.choose(&view_formats())?;
    let writer = DOCUMENT_FORMATS.iter().find(|(name, _)| *name == format).map(|&(_, write)| write);
    let mut results = Results::default();
    let mut worst = Status::Yes;
    for path in &args.grammars {
        worst =
            worst.max(check(args, path, writer.is_none(), &mut results).unwrap_or_else(|error| {
                note_failure(args, path, &error, &mut results);
                Status::Failed
            }));
    }
    // A grammar that cannot be read must not cost the user an earlier report.
    let is_only_failure = results.checked == 0 && args.output.output.is_some();
    if format == "csv" && (args.brief || args.grammars.len() > 1) {
        let mut table = Table::new(["File", "Answer", "Verdict", "Warnings"]);
        results.verdicts.into_iter().for_each(|row| table.row(row));
        results.document = Document { blocks: vec![Block::Table(table)] };
    }
    let text = writer.map_or(results.json, |write| write(&results.document));
    let delivered = if is_only_failure { Ok(()) } else { args.output.deliver(format, &text) };
    output::tell(&results.messages);
    delivered?;
    Ok(worst)
}

fn check(args: &Args, path: &Path, is_json: bool, results: &mut Results) -> Outcome {
    let analysis = analyze(args.reading.read(path)?, args.form.machines)?;
    let grammar = analysis.grammar();
    let mut view = args.lookahead.search(|budget| view(&analysis, args.lookahead.k, budget));
    view.classes = args.classes.then(|| Classes::new(&analysis, grammar.limits.states));
    results.checked += 1;
    if is_json {
        results.json += &(view.json() + "\n");
    } else {
        results.document.append(if args.brief { view.verdict_line() } else { view.document() });
    }
    results.messages +=
        &diagnostics::report(Some(&grammar.source), &view.warnings, diagnostics::Severity::Warning);
    let verdict = view.review.verdict();
    let status = verdict.map_or(Status::Failed, Status::from);
    let answer = verdict.map_or("", |yes| if yes { "yes" } else { "no" });
    let warnings = view.warnings.len().to_string();
    results.verdicts.push([files::name(path), answer.into(), view.verdict(), warnings]);
    if args.grammars.len() == 1 {
        // The process is about to end, and freeing a large grammar takes a tenth of its time.
        std::mem::forget(analysis.clone());
    }
    Ok(status)
}

fn note_failure(args: &Args, path: &Path, error: &Error, results: &mut Results) {
    let (file, source) = (files::name(path), error.source.as_deref());
    if args.grammars.len() > 1 {
        results.document.verdict(false, format!("{file}: could not be checked"));
    }
    let verdict = "could not be checked".to_owned();
    results.verdicts.push([file.clone(), String::new(), verdict, String::new()]);
    results.json += &format!(
        "{}\n",
        json!({"file": file, "errors": diagnostics::json(source, &error.diagnostics)})
    );
    results.messages +=
        &diagnostics::report(source, &error.diagnostics, diagnostics::Severity::Error);
}
