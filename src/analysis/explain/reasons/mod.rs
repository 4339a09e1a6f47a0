//! Why a token is in an Ini, a Follow or a guide set of the network, or why it is not.
//!
//! A token is in a set exactly when the recognizer could come to shift it without reading another
//! token first. So a reason is a walk through the network: into calls, over nullable ones, out of
//! final states and back to a caller, up to an arc with that token. A breadth-first search finds a
//! walk with the fewest links.
//!
//! There is one constraint. A walk that has entered a call never returns from it, since returning
//! could take it to another caller. It steps over the call instead.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Move, TokenSet, Union};
use crate::grammar::{Budget, OutOfBudget, RuleId, Symbol, TerminalId};
use crate::network::{StateId, Transition};

/// A set that can be asked about. First of a rule is Ini of its initial state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetName {
    Ini(StateId),
    Follow(RuleId),
    Guide(StateId, Move),
}

/// One step of a walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// Read the arc's terminal, which ends the walk.
    Shift(Transition),
    /// Go to the initial state of the rule that the arc calls.
    Enter(Transition),
    /// Go to the target of an arc whose rule is nullable.
    Skip(Transition),
    /// Leave the machine from this final state.
    Return(StateId),
    /// Go to the target of an arc that calls the rule that was left.
    Resume(Transition),
    /// The rule that was left is the axiom, so the end marker comes. This ends the walk.
    End,
}

impl Link {
    pub fn arc(self) -> Option<Transition> {
        match self {
            Self::Shift(arc) | Self::Enter(arc) | Self::Skip(arc) | Self::Resume(arc) => Some(arc),
            Self::Return(_) | Self::End => None,
        }
    }

    /// The state that its arc leaves, or that it returns from.
    pub fn source(self) -> Option<StateId> {
        match self {
            Self::Return(state) => Some(state),
            _ => self.arc().map(|arc| arc.from),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    /// The token is in the set, by this shortest walk.
    Chain(Vec<Link>),
    /// It is not. These are all the first links that a walk could take, each with the tokens that
    /// it leads to. Together they make the set.
    Sources(Vec<(Link, TokenSet)>),
}

impl Reason {
    pub fn holds(&self) -> bool {
        matches!(self, Self::Chain(_))
    }
}

/// Why `token` is in `set`, or is not. The work is linear in the network, and is charged to `budget`.
pub(crate) fn why(
    analysis: &Analysis,
    set: SetName,
    token: TerminalId,
    budget: &mut Budget,
) -> Reason {
    let walks = Walks { analysis };
    let first_steps = walks.first_steps(set);
    if first_steps.iter().any(|&(_, place)| walks.leads_to(place, token))
        && let Some(chain) = walks.shortest(&first_steps, token, budget)
    {
        return Reason::Chain(chain);
    }
    budget.charge(first_steps.len());
    Reason::Sources(
        first_steps.into_iter().map(|(link, place)| (link, walks.tokens(place))).collect(),
    )
}

/// For each move of `state`, why `token` guides it or does not.
pub(crate) fn why_moves(
    analysis: &Analysis,
    state: StateId,
    token: TerminalId,
    budget: &mut Budget,
) -> Result<Vec<(Move, Reason)>, OutOfBudget> {
    let mut reasons = Vec::new();
    for (step, _) in analysis.moves(state) {
        reasons.push((step, why(analysis, SetName::Guide(state, step), token, budget)));
        budget.spend(1)?;
    }
    Ok(reasons)
}

/// Where a walk can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// In a state, with no way out of its machine.
    Inside(StateId),
    /// In a state, and free to return.
    At(StateId),
    /// Just out of a rule's machine.
    After(RuleId),
    /// At its end, having found this token.
    Token(TerminalId),
}

type Step = (Link, Place);

struct Walks<'a> {
    analysis: &'a Analysis,
}

impl Walks<'_> {
    fn first_steps(&self, set: SetName) -> Vec<Step> {
        let network = self.analysis.network();
        match set {
            SetName::Ini(state) => self.steps(Place::Inside(state)),
            SetName::Follow(rule) => self.steps(Place::After(rule)),
            SetName::Guide(state, step) => match step.arc() {
                Some(arc) => self.steps_along(network.arc(arc), Place::At),
                None => vec![(Link::Return(state), Place::After(network.rule_of(state)))],
            },
        }
    }

    fn steps(&self, place: Place) -> Vec<Step> {
        let network = self.analysis.network();
        let grammar = network.grammar();
        let mut steps = Vec::new();
        match place {
            Place::Inside(state) => {
                steps.extend(
                    network.arcs(state).flat_map(|arc| self.steps_along(arc, Place::Inside)),
                );
            }
            Place::At(state) => {
                steps.extend(network.arcs(state).flat_map(|arc| self.steps_along(arc, Place::At)));
                if network.is_final(state) {
                    steps.push((Link::Return(state), Place::After(network.rule_of(state))));
                }
            }
            Place::After(rule) => {
                if rule == grammar.axiom() {
                    steps.push((Link::End, Place::Token(grammar.end())));
                }
                for site in self.analysis.call_sites(rule) {
                    steps.push((Link::Resume(site), Place::At(site.to)));
                }
            }
            Place::Token(_) => {}
        }
        steps
    }

    /// The steps that one arc offers. `stay` makes the place for a state of the same machine.
    fn steps_along(&self, arc: Transition, stay: fn(StateId) -> Place) -> Vec<Step> {
        match arc.symbol {
            Symbol::Terminal(token) => vec![(Link::Shift(arc), Place::Token(token))],
            Symbol::Rule(callee) => {
                let entry = self.analysis.network().initial(callee);
                let mut steps = vec![(Link::Enter(arc), Place::Inside(entry))];
                if self.analysis.is_nullable(callee) {
                    steps.push((Link::Skip(arc), stay(arc.to)));
                }
                steps
            }
        }
    }

    /// The sets whose union is all that a walk from `place` can find, unless it has ended.
    fn sets(&self, place: Place) -> Vec<&TokenSet> {
        let analysis = self.analysis;
        match place {
            Place::At(state) if analysis.is_state_nullable(state) => {
                vec![analysis.ini(state), analysis.follow(analysis.network().rule_of(state))]
            }
            Place::At(state) | Place::Inside(state) => vec![analysis.ini(state)],
            Place::After(rule) => vec![analysis.follow(rule)],
            Place::Token(_) => Vec::new(),
        }
    }

    fn leads_to(&self, place: Place, token: TerminalId) -> bool {
        place == Place::Token(token) || self.sets(place).iter().any(|set| set.contains(token))
    }

    fn tokens(&self, place: Place) -> TokenSet {
        let mut tokens = Union::default();
        if let Place::Token(token) = place {
            tokens.insert(token);
        }
        for set in self.sets(place) {
            tokens.add(set);
        }
        tokens.take()
    }

    fn shortest(
        &self,
        first_steps: &[Step],
        token: TerminalId,
        budget: &mut Budget,
    ) -> Option<Vec<Link>> {
        // For each place, the link into it and the place before that.
        let mut reached_by: FxHashMap<Place, (Link, Option<Place>)> = FxHashMap::default();
        let mut pending = VecDeque::from([None]);
        let goal = Place::Token(token);
        while !reached_by.contains_key(&goal) {
            let from: Option<Place> = pending.pop_front()?;
            let steps = from.map_or_else(|| first_steps.to_vec(), |place| self.steps(place));
            budget.charge(steps.len());
            for (link, to) in steps {
                if self.leads_to(to, token)
                    && let Entry::Vacant(entry) = reached_by.entry(to)
                {
                    entry.insert((link, from));
                    pending.push_back(Some(to));
                }
            }
        }
        let backwards =
            std::iter::successors(Some(reached_by[&goal]), |&(_, from)| Some(reached_by[&from?]));
        let mut chain: Vec<Link> = backwards.map(|(link, _)| link).collect();
        chain.reverse();
        Some(chain)
    }
}

#[cfg(test)]
mod tests;
