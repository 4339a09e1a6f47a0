//! The machines, with the guide set of every move.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::host::stop_if_cancelled;
use super::search::monitored;
use super::{Format, Host, Loaded, Output, Search};
use crate::analysis::lookahead::{LongSets, Lookahead};
use crate::analysis::{Analysis, Move};
use crate::grammar::{Budget, Error, RuleId, TerminalId};
use crate::network::StateId;
use crate::render::views::View;
use crate::render::views::net::{LongGuides, NetView};

/// Which machines to list, and with how much lookahead.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The names of the rules; none stands for all.
    pub rules: Vec<String>,
    /// With a k above 1, each state with a conflict gets guide sets of as many tokens as it needs.
    pub search: Search,
}

/// A listing of machines. Their states and their guide sets of one token are in the [`Analysis`].
#[derive(Serialize)]
#[serde(transparent)]
pub struct Net {
    view: NetView,
}

/// Lists the machines.
///
/// # Errors
/// A rule is unknown, the long guide sets pass a limit, or the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Net, Error> {
    let analysis = grammar.analysis().clone();
    let rules = grammar.rules_named(&request.rules)?;
    let mut long = FxHashMap::default();
    if let Some(k) = request.search.long_k()? {
        let search = |budget: &_| Lookahead::new(&analysis, k, budget, &|_| false);
        let lookahead = request.search.run(host, search)?;
        long = monitored(host, |job| long_guides(&analysis, &lookahead, k, job))??;
    }
    stop_if_cancelled(host)?;
    Ok(Net { view: NetView { analysis, rules, long } })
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
