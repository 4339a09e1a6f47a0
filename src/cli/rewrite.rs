//! `ebnet rewrite`

use std::path::Path;

use clap::builder::PossibleValuesParser;
use serde_json::{Value, json};

use super::args::GrammarArgs;
use super::output::{self, OutputArgs};
use super::{Outcome, Status, files};
use crate::analysis::Analysis;
use crate::analysis::bnf::is_plain;
use crate::grammar::{Diagnostic, visible};
use crate::notation::write::{self, WRITERS};
use crate::render::diagnostics::{self, Severity};
use crate::render::{Names, count};
use crate::rewrite::{Request, Rewritten, rewrite};

/// The steps, and the conflicts, that are written out in a text. JSON has them all.
const MOST_LINES: usize = 200;
/// The extensions of notations that are read and never written.
const READ_ONLY: [&str; 6] = ["g4", "y", "yy", "abnf", "atg", "jff"];

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("text, or json for the grammar with its steps and verdict")))]
#[command(mut_arg("output", |arg| arg.help("Write to FILE; its extension picks the notation")))]
#[command(after_help = "\
Steps are taken in the order listed above, and keep the file's own notation where they can.
With no step and no --to, the grammar is converted to ebnet's EBNF.
The grammar goes to standard output, and the steps to standard error.

Examples:
  ebnet rewrite grammar.ebnf --fix                     Look for an equivalent LL(1) grammar
  ebnet rewrite grammar.ebnf --left-recursion --bnf    The textbook's E -> T E'
  ebnet rewrite exam.mnet                              Machines as rules
  ebnet rewrite grammar.ebnf --to w3c")]
pub(super) struct Args {
    /// Drop the unproductive and the unreachable rules
    #[arg(long, visible_alias = "remove-useless", help_heading = "Steps")]
    drop_useless: bool,
    /// Put a rule's body in place of its calls; may be repeated, or a list with commas
    #[arg(long, value_name = "RULE", value_delimiter = ',', help_heading = "Steps")]
    inline: Vec<String>,
    /// Remove left recursion: direct, indirect and behind nullable rules
    #[arg(long, visible_alias = "remove-left-recursion", help_heading = "Steps")]
    left_recursion: bool,
    /// Write the common prefix of alternatives once
    #[arg(long, visible_alias = "factor", help_heading = "Steps")]
    left_factor: bool,
    /// Search for a small equivalent grammar that is LL(1); exit 1 if conflicts remain
    #[arg(long, help_heading = "Steps")]
    fix: bool,
    /// Give plain productions, with tail rules in place of loops
    #[arg(long, visible_alias = "expand", help_heading = "Steps")]
    bnf: bool,
    /// The notation to write
    #[arg(long, value_name = "NOTATION", ignore_case = true,
          value_parser = PossibleValuesParser::new(WRITERS.iter().map(|writer| writer.name)))]
    to: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let mut output = args.output.clone();
    let as_format = output.format.take_if(|name| write::named(name).is_some());
    let format = output.choose(&["text", "json"])?;
    let extension = output.output.as_deref().and_then(Path::extension);
    let by_extension = extension.and_then(|it| write::for_extension(&it.to_string_lossy()));
    let request = Request {
        drop_useless: args.drop_useless,
        inline: args.inline.clone(),
        left_recursion: args.left_recursion,
        left_factor: args.left_factor,
        fix: args.fix,
        bnf: args.bnf,
        to: args
            .to
            .as_ref()
            .or(as_format.as_ref())
            .and_then(|it| write::named(it))
            .or(by_extension),
    };
    let unwritable =
        extension.filter(|&it| READ_ONLY.iter().any(|own| it.eq_ignore_ascii_case(own)));
    if let Some(extension) = unwritable.filter(|_| request.to.is_none() && format == "text") {
        let message = format!("this command cannot write a .{} file", extension.display());
        let names: Vec<&str> = WRITERS.iter().map(|writer| writer.name).collect();
        let hint = format!("its notations are {}", names.join(", "));
        return Err(Diagnostic::new("usage", message).with_hint(hint).into());
    }
    let before = args.grammar.load()?;
    let result = rewrite(&before, &request)?;
    if format == "json" {
        output.deliver(format, &format!("{}\n", as_json(args, &result)))?;
    } else {
        // A grammar has no colours to strip, and an escape in a comment is the user's own.
        output.deliver("grammar", &result.text)?;
        output::tell(&account(&request, &before, &result));
    }
    output::tell(&diagnostics::report(None, &result.warnings, Severity::Warning));
    Ok(Status::from(result.is_ll1 || !args.fix))
}

/// The steps, and then the verdict on the result if a step may have changed it.
fn account(request: &Request, before: &Analysis, result: &Rewritten) -> String {
    let steps =
        result.steps.iter().enumerate().map(|(at, step)| format!("{}. {}", at + 1, step.text));
    let mut lines = first_lines(steps);
    let is_unchanged = result.steps.is_empty();
    if request.fix && result.is_ll1 {
        lines.push(match is_unchanged && before.is_ll1() {
            true => "The grammar is LL(1) already.".to_owned(),
            false => "Fixed: the result is LL(1).".to_owned(),
        });
        if is_plain(result.analysis.grammar()) && !result.is_classically_ll1() {
            lines.push("That is as a network of machines; --fix --bnf gives productions with an LL(1) table.".to_owned());
        }
    } else if request.fix {
        let reached = if is_unchanged { "no rewrite helped" } else { "this is the best result" };
        lines.push(format!("Not fixed: {reached}, and {}:", remaining(&result.analysis)));
        lines.extend(first_lines(faults(&result.analysis).into_iter()));
    } else if request.changes_rules() {
        lines.extend(is_unchanged.then(|| "Nothing had to change.".to_owned()));
        lines.push(match result.is_ll1 {
            true => "The result is LL(1).".to_owned(),
            false => "The result is not LL(1); --fix tries to make it so.".to_owned(),
        });
    }
    lines.iter().map(|line| format!("{}\n", visible(line))).collect()
}

fn first_lines(mut lines: impl ExactSizeIterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<String> = lines.by_ref().take(MOST_LINES).collect();
    shown.extend((lines.len() > 0).then(|| format!("… and {} more", lines.len())));
    shown
}

fn remaining(analysis: &Analysis) -> String {
    match analysis.conflicts().len() {
        0 => "left recursion remains".to_owned(),
        1 => "1 conflict remains".to_owned(),
        several => format!("{} remain", count(several, "conflict")),
    }
}

fn faults(analysis: &Analysis) -> Vec<String> {
    let (network, grammar) = (analysis.network(), analysis.grammar());
    let recursive =
        analysis.left_recursive().map(|it| format!("  {} is left-recursive", grammar.name(it)));
    let conflicts = analysis.conflicts().iter().map(|conflict| {
        let rule = grammar.name(network.rule_of(conflict.state));
        let tokens = grammar.some_of(conflict.tokens.iter());
        format!("  in {rule}, at state {}, on {tokens}", network.state_name(conflict.state))
    });
    recursive.chain(conflicts).collect()
}

fn as_json(args: &Args, result: &Rewritten) -> Value {
    let analysis = &result.analysis;
    let (network, names) = (analysis.network(), Names::new(analysis.network()));
    let steps =
        result.steps.iter().map(|it| json!({"kind": it.kind, "rule": it.rule, "message": it.text}));
    let conflicts = analysis.conflicts().iter().map(|conflict| {
        json!({
            "rule": names.json(network.rule_of(conflict.state)),
            "state": network.number(conflict.state),
            "tokens": names.json_list(conflict.tokens.iter()),
            "moves": Value::from_iter(conflict.moves.iter().map(|&step| names.json_step(step))),
        })
    });
    json!({
        "file": files::name(&args.grammar.grammar),
        "notation": result.notation,
        "grammar": result.text,
        "steps": Value::from_iter(steps),
        "ll1": result.is_ll1,
        "left_recursive": names.json_list(analysis.left_recursive()),
        "conflicts": Value::from_iter(conflicts),
        "warnings": diagnostics::json(None, &result.warnings),
    })
}
