//! The machines with the guide set of every move, the reasons for one, and how a machine is built.

use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::host::stop_if_cancelled;
use super::search::monitored;
use super::sets::named_token;
use super::{Format, Host, Loaded, Output, Search};
use crate::analysis::explain::reasons::why_moves;
use crate::analysis::explain::textbook::TextbookGuides;
use crate::analysis::lookahead::{LongSets, Lookahead};
use crate::analysis::rounds::Rounds;
use crate::analysis::{Analysis, Move, construction};
use crate::grammar::{Budget, Diagnostic, Error, RuleId, TerminalId};
use crate::network::{Network, StateId};
use crate::render::count;
use crate::render::views::View;
use crate::render::views::construction::ConstructionView;
use crate::render::views::net::{LongGuides, NetView};
use crate::render::views::reasons::MoveReasonsView;

/// Links looked at for the reasons of all the moves of one state.
const MOST_LINKS: u64 = 2_000_000;

/// Which machines to list, and with how much lookahead.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The names of the rules; none stands for all.
    pub rules: Vec<String>,
    /// With a k above 1, each state with a conflict gets guide sets of as many tokens as it needs.
    pub search: Search,
    /// Also give the rounds of each fixpoint, state by state.
    pub steps: bool,
}

/// A listing of machines. Their states and their guide sets of one token are in the [`Analysis`].
#[derive(Serialize)]
#[serde(transparent)]
pub struct Net {
    pub(super) view: NetView,
}

/// Lists the machines.
///
/// # Errors
/// A rule is unknown, the long guide sets or the rounds pass a limit, or the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Net, Error> {
    let analysis = grammar.analysis().clone();
    let rules = grammar.rules_named(&request.rules)?;
    let mut long = FxHashMap::default();
    if let Some(k) = request.search.long_k()? {
        let search = |budget: &_| Lookahead::new(&analysis, k, budget, &|_| false);
        let lookahead = request.search.run(host, search)?;
        long = monitored(host, |job| long_guides(&analysis, &lookahead, k, job))??;
    }
    let mut rounds = None;
    if request.steps {
        rounds = Some(monitored(host, |job| Rounds::of_network(&analysis, job))??);
    }
    let view = NetView { long, rounds, ..view(analysis, rules) };
    stop_if_cancelled(host)?;
    Ok(Net { view })
}

/// The machines of `rules`, with guide sets of one token.
pub(super) fn view(analysis: Arc<Analysis>, rules: Vec<RuleId>) -> NetView {
    // The textbook's sets are only a remark, which is left out if they pass the limit on memory.
    let textbook = TextbookGuides::new(&analysis).unwrap_or_default();
    NetView { analysis, rules, long: FxHashMap::default(), textbook, rounds: None }
}

/// Each state with a conflict gets the least k that decides there, or else `most`.
fn long_guides(
    analysis: &Analysis,
    lookahead: &Lookahead,
    most: usize,
    job: &Budget,
) -> Result<FxHashMap<StateId, LongGuides>, Error> {
    let mut sets = LongSets::new(analysis, job);
    let mut long = FxHashMap::default();
    for (conflict, need) in analysis.conflicts().iter().zip(&lookahead.needs) {
        let needed = need.tokens().filter(|&k| k <= most);
        let k = needed.unwrap_or(most);
        let mut guides = FxHashMap::default();
        for (step, _) in analysis.moves(conflict.state) {
            guides.insert(step, sets.guide(conflict.state, step, k)?);
        }
        long.insert(conflict.state, LongGuides { k, is_decided: needed.is_some(), guides });
    }
    Ok(long)
}

impl Net {
    /// The rules that are listed.
    pub fn rules(&self) -> &[RuleId] {
        &self.view.rules
    }

    /// The strings of several tokens that guide a move of a state with a conflict, if a k was asked
    /// for. A vast set is cut short.
    pub fn long_guide(&self, state: StateId, step: Move) -> Option<&[Vec<TerminalId>]> {
        Some(&self.view.long.get(&state)?.guides.get(&step)?.strings)
    }
}

impl Output for Net {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.view.write(format, out)
    }
}

/// For each move of a state, why a token guides it or does not.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Why {
    view: MoveReasonsView,
}

/// Explains which moves of `state`, such as `2_E`, a token guides. A token is given by its spelling,
/// with or without quotes, and `$` is the end of input.
///
/// # Errors
/// The state or the token is unknown, the reasons pass a limit, or the host has cancelled the job.
pub fn why(grammar: &Loaded, state: &str, token: &str, host: &dyn Host) -> Result<Why, Error> {
    let analysis = grammar.analysis().clone();
    let state = named_state(analysis.network(), state)?;
    let token = named_token(analysis.grammar(), token)?;
    let search = |job: &Budget| why_moves(&analysis, state, token, &mut job.aside(MOST_LINKS));
    let moves = monitored(host, search)?.map_err(|_| {
        Diagnostic::limit(format!("the reasons pass the limit of {MOST_LINKS} steps"))
    })?;
    Ok(Why { view: MoveReasonsView { analysis, state, token, moves } })
}

/// The state that is written as its number, an underscore and its rule.
fn named_state(network: &Network, name: &str) -> Result<StateId, Diagnostic> {
    let grammar = network.grammar();
    let unknown = Diagnostic::new("usage", format!("there is no state {name}"));
    let parts =
        name.split_once('_').and_then(|(number, rule)| Some((number.parse::<u32>().ok()?, rule)));
    let Some((number, rule)) = parts else {
        let example = network.state_name(network.start());
        return Err(unknown.with_hint(format!("a state is a number and a rule, as in {example}")));
    };
    // A name with a space in it is printed in angle brackets.
    let bracketed = rule.strip_prefix('<').and_then(|rule| rule.strip_suffix('>'));
    let rule = match bracketed.and_then(|inner| grammar.rule(inner)) {
        Some(rule) => rule,
        None => grammar.named_rule(rule)?,
    };
    network.states(rule).find(|&state| network.number(state) == number).ok_or_else(|| {
        let size = count(network.states(rule).len(), "state");
        let first = network.state_name(network.initial(rule));
        unknown.with_hint(format!("machine {} has {size}, from {first}", grammar.name(rule)))
    })
}

impl Why {
    /// The moves that the token guides.
    pub fn guided(&self) -> impl Iterator<Item = Move> {
        self.view.guided()
    }
}

impl Output for Why {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.view.write(format, out)
    }
}

/// The stages from a rule's expression to its machine.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Construction {
    view: ConstructionView,
}

/// Builds the machine of `rule` by the Berry-Sethi method, and shows which states minimization merges.
///
/// # Errors
/// The rule is unknown, is given as a machine or passes a limit, or the host has cancelled the job.
pub fn construction(grammar: &Loaded, rule: &str, host: &dyn Host) -> Result<Construction, Error> {
    let analysis = grammar.analysis().clone();
    let rule = analysis.grammar().named_rule(rule)?;
    let construction = construction::Construction::new(&analysis, rule)?;
    stop_if_cancelled(host)?;
    let classes = construction.classes();
    Ok(Construction { view: ConstructionView { analysis, construction, classes } })
}

impl Construction {
    /// For each state of the minimal machine, by its number, the Berry-Sethi states that become it.
    pub fn merged(&self) -> &[Vec<usize>] {
        &self.view.classes
    }
}

impl Output for Construction {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.view.write(format, out)
    }
}
