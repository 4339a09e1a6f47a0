//! A grammar to an equivalent grammar.
//!
//! Each step keeps the language of every rule that it keeps. The result is printed, read back and
//! compared with what was meant, and its verdict is that of the text as read.

mod bench;
mod corners;
mod express;
mod factor;
mod fix;
mod inline;
mod left_recursion;
mod machine;
mod print;
mod productions;
mod read_back;
mod splice;
mod term;
#[cfg(test)]
mod tests;
mod useless;

use std::sync::Arc;

use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::grammar::Budget;
use crate::grammar::{Diagnostic, Error};
use crate::network::{Form, Network};
use crate::notation::write::{self, Needs, Writer};
use bench::Bench;
use left_recursion::Manner;
use print::Printed;
use productions::Tails;

/// The work of a quick try, of `--fix`, and of each other step. The last two get more for each
/// state of the grammar, so that size alone never stops them.
const QUICK_WORK: usize = 150_000;
const FIX_WORK: usize = 5_000_000;
const STEP_WORK: usize = 20_000_000;
const WORK_PER_STATE: usize = 200;

/// What to do. The steps are taken in the order of the fields.
#[derive(Clone, Default)]
pub(crate) struct Request {
    pub drop_useless: bool,
    /// Names of rules.
    pub inline: Vec<String>,
    pub left_recursion: bool,
    pub left_factor: bool,
    pub fix: bool,
    pub bnf: bool,
    /// `None` keeps the file's own notation where it can.
    pub to: Option<&'static Writer>,
}

impl Request {
    fn wants_productions(&self) -> bool {
        self.bnf || self.to.is_some_and(|writer| writer.needs == Needs::Productions)
    }

    /// Whether it asks for more than another notation.
    pub fn changes_rules(&self) -> bool {
        let flags = [self.drop_useless, self.left_recursion, self.left_factor, self.fix, self.bnf];
        flags.contains(&true) || !self.inline.is_empty()
    }
}

/// One thing that was done.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// A stable name for its kind, such as `left-recursion`.
    pub kind: &'static str,
    pub rule: String,
    /// What was done and why, as a sentence with no capital and no full stop.
    pub text: String,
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

/// Whether `--fix` is sure to reach LL(1), as far as a few milliseconds can tell. A grammar of
/// thousands of states is not tried.
pub(crate) fn quick_fix_succeeds(analysis: &Analysis) -> bool {
    let mut budget = Budget::of(QUICK_WORK as u64);
    let cost = (analysis.network().state_count() + analysis.network().all_arcs().len())
        * fix::WORK_PER_STATE;
    if budget.spend(cost).is_err() {
        return false;
    }
    if analysis.network().form != Form::Minimal {
        let minimal = Network::new(analysis.network().shared_grammar(), Form::Minimal);
        return minimal.and_then(Analysis::new).is_ok_and(|minimal| quick_fix_succeeds(&minimal));
    }
    Bench::new(analysis).is_ok_and(|mut bench| fix::is_easy(&mut bench, &mut budget))
}

/// Takes the steps asked for. The machines of `analysis` must be in the minimal form.
pub(crate) fn rewrite(analysis: &Analysis, request: &Request) -> Result<Rewritten, Error> {
    rewrite_in(analysis, request, fix::ROUNDS)
}

/// `rounds` is the work that `--fix` has for one rule, round by round.
fn rewrite_in(
    analysis: &Analysis,
    request: &Request,
    rounds: &[usize],
) -> Result<Rewritten, Error> {
    let grammar = analysis.grammar();
    let is_bnf = request.wants_productions();
    let has_steps = is_bnf || request.changes_rules();
    let writer = request.to.or((!has_steps).then_some(write::NATIVE));
    let (printed, steps) = match writer {
        // Machines that were given as such keep their states.
        Some(writer) if writer.needs == Needs::Machines && !has_steps => {
            (print::anew(grammar, writer)?, Vec::new())
        }
        _ => {
            let mut bench = Bench::new(analysis)?;
            take_steps(&mut bench, request, rounds)?;
            let (result, origins) = bench.finish();
            (print::print(grammar, result, &origins, writer)?, bench.steps)
        }
    };
    let Printed { text, network, notation, warnings } = printed;
    let analysis = Arc::new(Analysis::new(network)?);
    let is_ll1 = analysis.is_ll1() && (!is_bnf || Classical::new(&analysis)?.is_ll1());
    Ok(Rewritten { text, notation, steps, warnings, analysis, is_ll1 })
}

fn take_steps(bench: &mut Bench, request: &Request, rounds: &[usize]) -> Result<(), Error> {
    let (original, grammar) = (bench.original, bench.original.grammar());
    let budget =
        |base: usize| Budget::of((base + original.network().state_count() * WORK_PER_STATE) as u64);
    let refuse = |bench: &Bench, rule| bench.refusal(rule, "removing its left recursion");
    if request.drop_useless {
        useless::drop_useless(bench);
    }
    for name in &request.inline {
        let rule = grammar.named_rule(name);
        let rule = rule.or_else(|error| grammar.rule(name.trim_matches(['<', '>'])).ok_or(error));
        inline::inline(bench, rule?)?;
    }
    if request.left_recursion {
        useless::drop_endless_recursion(bench);
        left_recursion::remove(bench, Manner::Textbook, &mut budget(STEP_WORK))
            .map_err(|rule| refuse(bench, rule))?;
    }
    if request.left_factor {
        factor::left_factor(bench, &mut budget(STEP_WORK));
    }
    if request.fix && !original.is_ll1() {
        fix::fix(bench, rounds, &mut budget(FIX_WORK))?;
    }
    if request.wants_productions() {
        if request.left_recursion || request.fix {
            left_recursion::make_loops_advance(bench, &mut budget(STEP_WORK))
                .map_err(|rule| refuse(bench, rule))?;
        }
        let tails = match request {
            Request { fix: true, .. } => Tails::ForLl1,
            Request { left_recursion: true, .. } | Request { left_factor: true, .. } => {
                Tails::Changed
            }
            _ => Tails::None,
        };
        productions::to_bnf(bench, tails, &mut budget(STEP_WORK))?;
    }
    Ok(())
}
