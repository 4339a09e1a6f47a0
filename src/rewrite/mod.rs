//! A grammar to an equivalent grammar.
//!
//! Each step keeps the language of every rule that it keeps. The result is printed, read back and
//! compared with what was meant, and its verdict is that of the text as read.
//!
//! A [`WorkingGrammar`] holds the rules as terms while they change. [`steps`] has the rewrites that
//! a user can name, [`fix`] the search for an LL(1) form, and [`output`] the text of the result.

mod factoring;
mod fix;
mod left_corners;
mod machine;
mod machine_to_terms;
mod output;
mod steps;
mod term;
#[cfg(test)]
mod tests;
mod working;

use std::sync::Arc;

use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::grammar::{Budget, Diagnostic, Error};
use crate::network::{Form, Network};
use crate::notation::write::{self, Needs, Writer};
use output::Printed;
use steps::left_recursion::{self, RuleOrder};
use steps::productions::{self, Tails};
use steps::{inline, left_factor, levels, loops, useless};
pub(crate) use working::Step;
use working::WorkingGrammar;

/// The work of a quick try, of a fix, and of each other step. The last two get more for each
/// state of the grammar, so that size alone never stops them.
const QUICK_WORK: usize = 150_000;
const FIX_WORK: usize = 5_000_000;
const STEP_WORK: usize = 20_000_000;
const WORK_PER_STATE: usize = 200;

/// The steps to take, which are taken in the order of the fields.
///
/// With no step and no notation, the grammar is converted to the native EBNF.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Drop the unproductive and the unreachable rules.
    pub drop_useless: bool,
    /// Put the bodies of the rules of these names in place of their calls.
    pub inline: Vec<String>,
    /// Remove left recursion: direct, indirect and behind nullable rules.
    pub left_recursion: bool,
    /// Write the common prefix of alternatives once.
    pub left_factor: bool,
    /// Search for a small equivalent grammar that is LL(1).
    pub fix: bool,
    /// Give plain productions, with tail rules in place of loops.
    pub bnf: bool,
    /// One of [`notations`](crate::api::rewrite::notations). By default the steps keep the file's own notation where they can.
    pub to: Option<String>,
}

impl Request {
    fn writer(&self) -> Result<Option<&'static Writer>, Diagnostic> {
        let Some(name) = &self.to else { return Ok(None) };
        let unknown = || {
            let names: Vec<&str> = write::WRITERS.iter().map(|writer| writer.name).collect();
            Diagnostic::new("unknown-notation", format!("the notation {name} cannot be written"))
                .with_hint(format!("the notations that can are {}", names.join(", ")))
        };
        write::named(name).map(Some).ok_or_else(unknown)
    }

    fn wants_productions(&self) -> bool {
        self.bnf || matches!(self.writer(), Ok(Some(writer)) if writer.needs == Needs::Productions)
    }

    /// Whether it asks for more than another notation.
    pub(crate) fn changes_rules(&self) -> bool {
        let flags = [self.drop_useless, self.left_recursion, self.left_factor, self.fix, self.bnf];
        flags.contains(&true) || !self.inline.is_empty()
    }
}

/// A rewritten grammar.
pub(crate) struct Rewritten {
    pub text: String,
    /// The name that `--notation` takes.
    pub notation: &'static str,
    pub steps: Vec<Step>,
    /// What the notation could not hold.
    pub warnings: Vec<Diagnostic>,
    /// Of `text`, as it reads back.
    pub analysis: Arc<Analysis>,
    /// Where BNF was asked for, this is the classical verdict, which is the stricter one.
    pub is_ll1: bool,
}

impl Rewritten {
    /// Whether the result is LL(1) as productions. It is not if it is too large to expand.
    pub fn is_classically_ll1(&self) -> bool {
        Classical::new(&self.analysis).is_ok_and(|productions| productions.is_ll1())
    }
}

/// Whether a fix is sure to reach LL(1), as far as a few milliseconds can tell. A grammar of
/// thousands of states is not tried. Of `outer`, only the monitor is used.
pub(crate) fn quick_fix_within(analysis: &Analysis, outer: &Budget) -> bool {
    let network = analysis.network();
    let mut budget = outer.aside(QUICK_WORK as u64);
    let size = network.state_count() + network.all_arcs().len();
    if budget.spend(size * fix::WORK_PER_STATE).is_err() {
        return false;
    }
    if network.form != Form::Minimal {
        let minimal = Network::new(network.shared_grammar(), Form::Minimal).and_then(Analysis::new);
        return minimal.is_ok_and(|minimal| quick_fix_within(&minimal, outer));
    }
    let Ok(mut working) = WorkingGrammar::new(analysis) else { return false };
    let flat = without_levels(&working);
    levels::write_levels(&mut working, outer).is_ok() && fix::is_easy(&mut working, &mut budget)
        || flat.is_some_and(|mut flat| fix::is_easy(&mut flat, &mut outer.aside(QUICK_WORK as u64)))
}

/// A copy to fall back on if the levels of precedence stand in the way of LL(1). There is none
/// with `%nonassoc`, because the language would change.
fn without_levels<'a>(working: &WorkingGrammar<'a>) -> Option<WorkingGrammar<'a>> {
    let precedence = &working.original.grammar().precedence;
    (!precedence.is_empty() && precedence.non_associative().is_none()).then(|| working.clone())
}

fn is_ll1(working: &WorkingGrammar) -> bool {
    working::analyze(working.grammar()).is_ok_and(|analysis| analysis.is_ll1())
}

/// Takes the steps asked for. The machines of `analysis` must be in the minimal form.
///
/// Each step has a budget of its own, under the monitor of `outer`.
pub(crate) fn rewrite_within(
    analysis: &Analysis,
    request: &Request,
    outer: &Budget,
) -> Result<Rewritten, Error> {
    rewrite_in(analysis, request, fix::ROUNDS, outer)
}

/// `rounds` is the work that a fix has for one rule, round by round.
fn rewrite_in(
    analysis: &Analysis,
    request: &Request,
    rounds: &[usize],
    outer: &Budget,
) -> Result<Rewritten, Error> {
    let grammar = analysis.grammar();
    let is_bnf = request.wants_productions();
    let has_steps = is_bnf || request.changes_rules();
    let writer = request.writer()?.or((!has_steps).then_some(write::NATIVE));
    let mut levelled = Vec::new();
    let mut merged_levels = Vec::new();
    let (printed, steps) = match writer {
        // Machines that were given as such keep their states.
        Some(writer) if writer.needs == Needs::Machines && !has_steps => {
            (output::anew(grammar, writer)?, Vec::new())
        }
        _ => {
            let mut working = WorkingGrammar::new(analysis)?;
            merged_levels = take_steps(&mut working, request, rounds, outer)?;
            let (result, origins) = working.finish();
            levelled = working.levelled;
            (output::print(grammar, result, &origins, writer)?, working.steps)
        }
    };
    let Printed { text, network, notation, mut warnings } = printed;
    warnings.append(&mut merged_levels);
    warnings.extend(output::precedence_loss(grammar, &levelled, network.grammar()));
    let analysis = Arc::new(Analysis::new(network)?);
    let is_ll1 = analysis.is_ll1() && (!is_bnf || Classical::new(&analysis)?.is_ll1());
    Ok(Rewritten { text, notation, steps, warnings, analysis, is_ll1 })
}

/// Returns a warning for each rule whose levels of precedence the steps have merged.
fn take_steps(
    working: &mut WorkingGrammar,
    request: &Request,
    rounds: &[usize],
    outer: &Budget,
) -> Result<Vec<Diagnostic>, Error> {
    let original = working.original;
    let grammar = original.grammar();
    let budget = |base: usize| {
        outer.with_units((base + original.network().state_count() * WORK_PER_STATE) as u64)
    };
    let refuse =
        |working: &WorkingGrammar, rule| working.refusal(rule, "removing its left recursion");
    if request.drop_useless {
        useless::drop_useless(working);
    }
    for name in &request.inline {
        // A name may be given as BNF writes it.
        let rule = grammar.named_rule(name);
        let rule = rule.or_else(|error| grammar.rule(name.trim_matches(['<', '>'])).ok_or(error));
        inline::inline(working, rule?)?;
    }
    let flat = without_levels(working).filter(|_| request.fix);
    let mut ladders = Vec::new();
    if request.left_recursion || request.fix {
        ladders = levels::write_levels(working, outer)?;
    }
    if request.left_recursion {
        useless::drop_endless_recursion(working);
        left_recursion::remove(working, RuleOrder::Textbook, &mut budget(STEP_WORK))
            .map_err(|rule| refuse(working, rule))?;
    }
    if request.left_factor {
        left_factor::left_factor(working, &mut budget(STEP_WORK));
    }
    if request.fix && !original.is_ll1() {
        fix::fix(working, rounds, &mut budget(FIX_WORK))?;
    }
    let mut warnings = ladders.iter().filter_map(|ladder| ladder.collapse(working)).collect();
    if let Some(mut flat) = flat.filter(|_| !ladders.is_empty() && !is_ll1(working))
        && fix::fix(&mut flat, rounds, &mut budget(FIX_WORK)).is_ok()
        && is_ll1(&flat)
    {
        flat.levelled = std::mem::take(&mut working.levelled);
        warnings = flat.levelled.iter().map(|&rule| levels::merged_levels(&flat, rule)).collect();
        *working = flat;
    }
    if request.wants_productions() {
        if request.left_recursion || request.fix {
            loops::make_loops_advance(working, &mut budget(STEP_WORK))
                .map_err(|rule| refuse(working, rule))?;
        }
        let tails = if request.fix {
            Tails::ForLl1
        } else if request.left_recursion || request.left_factor {
            Tails::Changed
        } else {
            Tails::None
        };
        productions::to_bnf(working, tails, &mut budget(STEP_WORK))?;
    }
    Ok(warnings)
}
