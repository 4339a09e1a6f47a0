//! The recognizers, and the one trace type and one tree type that they share.

mod backtrack;
mod derivation;
mod deterministic;
mod earley;
mod outcome;
mod pointers;
mod precedence;
mod prefixes;
mod recorder;
mod recovery;
mod shift_reduce;
mod skim;
mod table;
mod trace;
mod tree;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::analysis::bnf::Classical;
use crate::analysis::lookahead::LARGEST_K;
use crate::analysis::lookahead::decisions::{Decisions, refuse_left_recursion};
use crate::analysis::lookahead::residuals::Residuals;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::analysis::{Analysis, TokenSet};
use crate::grammar::{Budget, Diagnostic, Error, Source};
use crate::lexer::{Lexer, Window};
pub(crate) use derivation::derivation;
pub(crate) use earley::{Pair, Vector, Way, trees_of};
use outcome::Run;
pub(crate) use outcome::{Cause, TreeCount};
pub use outcome::{Parse, SyntaxError};
pub(crate) use pointers::StackItem;
use precedence::Levelled;
use recorder::Recorder;
pub(crate) use recovery::MOST_ERRORS;
pub(crate) use shift_reduce::COMPLETE;
pub(crate) use trace::{Action, Entry, Step, Trace};
pub use tree::{Label, Node, Tree};

/// Places in an input are 32-bit.
pub(crate) const LONGEST_INPUT: usize = 1 << 31;

/// How often a deterministic parser matches the end marker before it rejects the input. A rule
/// that mentions the end marker could make it go on for ever.
pub(crate) const MOST_END_SHIFTS: usize = 1000;

/// Below this many bytes, Earley's chart is done before the lean recognizer has filled its tables.
const SHORTEST_FOR_LEAN_EARLEY: usize = 1000;

/// A way to recognize an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The single-state pushdown recognizer, led by guide sets. It recovers from errors.
    Deterministic,
    /// The nondeterministic recognizer, which tries each move in turn.
    Backtrack,
    /// Earley's recognizer, which takes every grammar.
    Earley,
    /// The table-driven LL(1) parser on productions.
    Table,
    /// The shift-reduce parser on the network's ELR(1) pilot.
    Elr,
    /// The shift-reduce parser on the LR(0) table.
    Lr0,
    /// The shift-reduce parser on the SLR(1) table.
    Slr,
    /// The shift-reduce parser on the LALR(1) table.
    Lalr,
    /// The shift-reduce parser on the canonical LR(1) table.
    Lr1,
}

impl Method {
    /// Each method with the name that `--method` takes.
    pub(crate) const NAMES: [(&str, Self); 9] = [
        ("deterministic", Self::Deterministic),
        ("backtrack", Self::Backtrack),
        ("earley", Self::Earley),
        ("table", Self::Table),
        ("elr", Self::Elr),
        ("lr0", Self::Lr0),
        ("slr", Self::Slr),
        ("lalr", Self::Lalr),
        ("lr1", Self::Lr1),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub(crate) fn bottom_up(self) -> Option<LrMethod> {
        match self {
            Self::Elr => Some(LrMethod::Elr),
            Self::Lr0 => Some(LrMethod::Lr0),
            Self::Slr => Some(LrMethod::Slr),
            Self::Lalr => Some(LrMethod::Lalr),
            Self::Lr1 => Some(LrMethod::Lr1),
            Self::Deterministic | Self::Backtrack | Self::Earley | Self::Table => None,
        }
    }
}

/// How a [`Parser`] is to work.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ParseOptions {
    /// By default, the deterministic recognizer where it applies, then the LALR(1) parser where
    /// declared precedence settles all its conflicts, and Earley's otherwise.
    pub method: Option<Method>,
    /// The most tokens that a bounded decision may look at. By default a quick search finds out.
    pub k: Option<usize>,
    /// Settle conflicts in favour of consuming input, and then of the earlier alternative.
    pub greedy: bool,
    /// How many trees to build. With none, recognition is much faster.
    pub trees: usize,
}

/// What is recorded of a parse beside its trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Nothing,
    /// The method's own trace, which for Earley's is the vector.
    Trace,
    /// Steps for a stepper, whatever the method.
    Steps,
}

#[derive(Debug)]
pub(crate) enum Engine {
    Deterministic(Decisions),
    Backtrack,
    /// With the reason, if it stands in for the deterministic recognizer.
    Earley(Option<Diagnostic>),
    Table(Classical),
    ShiftReduce(LrTable),
}

/// A lexer and a recognizer for one grammar.
#[derive(Debug)]
pub struct Parser {
    analysis: Arc<Analysis>,
    method: Method,
    pub(crate) trees: usize,
    pub(crate) lexer: Arc<Lexer>,
    pub(crate) engine: Engine,
    /// What Earley's recognizer runs on, where precedence selects among the trees.
    levelled: Option<Levelled>,
    /// Each parse takes its budgets from this one, so that it can be cancelled. Only its monitor
    /// is used, and a panic cannot leave that half changed for the parser.
    job: AssertUnwindSafe<Budget>,
}

impl Parser {
    /// Prepares to parse.
    ///
    /// # Errors
    /// The method that is asked for cannot take the grammar, or a limit is passed.
    pub fn new(analysis: impl Into<Arc<Analysis>>, options: &ParseOptions) -> Result<Self, Error> {
        let units = if options.k.is_some() { Budget::THOROUGH } else { Budget::QUICK };
        Self::within(analysis.into(), options, &Budget::of(units))
    }

    pub(crate) fn within(
        mut analysis: Arc<Analysis>,
        options: &ParseOptions,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let &ParseOptions { method, k, greedy, trees } = options;
        let grammar = analysis.network().shared_grammar();
        let refuse = |refusal| grammar.error(refusal);
        let mut chosen = method.unwrap_or(Method::Deterministic);
        let engine = match (chosen, chosen.bottom_up()) {
            (_, Some(kind)) => {
                let table = LrTable::within(&analysis, kind, grammar.limits.states, budget)?;
                shift_reduce::check(&table, greedy).map_err(refuse)?;
                analysis = table.analysis.clone();
                Engine::ShiftReduce(table)
            }
            (Method::Table, _) => {
                let classical = Classical::new(&analysis)?;
                table::check(&classical, greedy).map_err(refuse)?;
                analysis = classical.analysis.clone();
                Engine::Table(classical)
            }
            (Method::Backtrack, _) => {
                refuse_left_recursion(&analysis).map_err(refuse)?;
                Engine::Backtrack
            }
            (Method::Earley, _) => Engine::Earley(None),
            _ => match Decisions::new(&analysis, k.map(|k| k.min(LARGEST_K)), greedy, budget) {
                Ok(decisions) => Engine::Deterministic(decisions),
                Err(obstacle) if method.is_some() || greedy => return Err(refuse(obstacle)),
                Err(obstacle) => match precedence::settled_table(&analysis, budget) {
                    Some(table) => {
                        chosen = Method::Lalr;
                        Engine::ShiftReduce(table)
                    }
                    None => {
                        chosen = Method::Earley;
                        Engine::Earley(Some(obstacle))
                    }
                },
            },
        };
        let levelled = match engine {
            Engine::Earley(_) => Levelled::new(&analysis, budget)?,
            _ => None,
        };
        let job = AssertUnwindSafe(budget.aside(u64::MAX));
        Ok(Self {
            lexer: Arc::new(Lexer::new(&grammar)?),
            analysis,
            method: chosen,
            trees,
            engine,
            levelled,
            job,
        })
    }

    /// The method that was asked for, or chosen.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The analysis that trees refer to. For a method on productions, its grammar is in plain BNF.
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    /// The numbered productions, for a method that works on them.
    pub(crate) fn productions(&self) -> Option<&Classical> {
        match &self.engine {
            Engine::Table(classical) => Some(classical),
            Engine::ShiftReduce(table) => table.productions.as_deref(),
            _ => None,
        }
    }

    /// Parses one input. A rejection is a result, not an error.
    ///
    /// # Errors
    /// The input, or the work on it, passes a limit.
    pub fn parse(&self, text: impl Into<String>) -> Result<Parse, Error> {
        self.parse_source(Source::new("input", text), Detail::Nothing)
    }

    pub(crate) fn parse_source(&self, source: Source, detail: Detail) -> Result<Parse, Error> {
        let analysis = self.analysis();
        let text = source.text();
        if text.len() >= LONGEST_INPUT {
            return Err(Diagnostic::limit("the input passes the limit of 2 GiB").into());
        }
        let mut run = self.run(text, detail)?;
        run.trees.truncate(self.trees);
        let mut parse = Parse::new(source, self.lexer.clone(), run);
        // Where a rule wants more after the end marker, that marker is the mistake and no way on.
        let end = analysis.grammar().end();
        if parse.errors().last().is_some_and(|last| parse.token(last.token).0 == Some(end))
            && let Some(last) = parse.run.errors.last_mut()
        {
            last.expected = last.expected.without(&TokenSet::from_iter([end]));
        }
        Ok(parse)
    }

    /// Runs the recognizer. Where only the verdict is wanted, most need no list of the tokens.
    fn run(&self, text: &str, detail: Detail) -> Result<Run, Error> {
        let analysis = self.analysis();
        let job = &self.job.0;
        let lexer = &self.lexer;
        let is_verdict_enough = (self.trees, detail) == (0, Detail::Nothing);
        let recorder = Recorder::new(detail, self.trees > 0, analysis.grammar().limits.steps);
        let run = match &self.engine {
            Engine::Deterministic(decisions) => {
                let errors = lexer.scan(text, |window| self.find_errors(decisions, window))?;
                // With more lookahead, the search takes no greedy choice. Such a choice can reject
                // a sentence, which only the recognizer itself finds out.
                if is_verdict_enough && (!decisions.looks_ahead() || decisions.greedy == 0) {
                    return Ok(Run { errors, ..Run::default() });
                }
                deterministic::run(analysis, decisions, &lexer.terminals(text)?, errors, recorder)
            }
            Engine::Backtrack => backtrack::run(analysis, &lexer.terminals(text)?, recorder, job),
            Engine::Earley(_) => {
                let levelled = self.levelled.as_ref();
                let selecting = levelled.map_or(analysis, |levelled| &levelled.analysis);
                if is_verdict_enough
                    && text.len() >= SHORTEST_FOR_LEAN_EARLEY
                    && let Some(run) =
                        lexer.scan(text, |it| earley::lean::run(selecting, it, job))?
                {
                    return Ok(run);
                }
                let tokens = lexer.terminals(text)?;
                match detail {
                    Detail::Nothing => earley::run(analysis, levelled, &tokens, self.trees, job),
                    _ => earley::run_traced(analysis, levelled, &tokens, self.trees, detail, job),
                }
            }
            Engine::Table(classical) => {
                lexer.scan(text, |it| table::run(classical, it, recorder))?
            }
            Engine::ShiftReduce(table) => {
                lexer.scan(text, |it| shift_reduce::run(table, it, recorder))?
            }
        };
        Ok(run?)
    }

    fn find_errors(&self, decisions: &Decisions, window: &mut Window) -> Vec<SyntaxError> {
        let analysis = self.analysis();
        let end = analysis.grammar().end();
        let job = &self.job.0;
        if decisions.looks_ahead() {
            recovery::find_errors(Residuals::new(analysis, job.clone()), window, end, job)
        } else {
            recovery::find_errors(prefixes::Stacks::new(analysis, decisions), window, end, job)
        }
    }
}

#[cfg(test)]
mod tests;
