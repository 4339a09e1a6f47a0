//! One move for each state and lookahead: what a deterministic recognizer runs on.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::lookahead::{Automaton, Lookahead, Need, SMALL_K};
use crate::analysis::settle::greedy_choice;
use crate::analysis::{Analysis, Conflict, Dependencies, Move};
use crate::grammar::{Budget, Diagnostic, Remedy, RuleId, TerminalId, advice};
use crate::network::{Origins, StateId};

/// How one conflict is settled.
#[derive(Clone, Debug)]
pub(crate) enum Settlement {
    Look(Automaton),
    /// The greedy move for each shared token.
    Prefer(FxHashMap<TerminalId, Move>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Choice<'a> {
    Take(Move),
    Look(&'a Automaton),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Decisions {
    settlements: FxHashMap<StateId, Settlement>,
    /// The most tokens that a bounded decision reads; 0 if there is none.
    pub most_tokens: usize,
    /// How many states scan ahead without bound, and how many are settled greedily.
    pub scanning: usize,
    pub greedy: usize,
}

impl Decisions {
    /// Settles each conflict by lookahead, of at most `k` tokens where it is bounded and `k` is
    /// given. With `is_greedy`, lookahead is tried only if `k` is given.
    pub fn new(
        analysis: &Analysis,
        k: Option<usize>,
        is_greedy: bool,
        budget: &Budget,
    ) -> Result<Self, Diagnostic> {
        refuse_left_recursion(analysis)?;
        let looks_further = k.map_or(!is_greedy, |k| k > 1);
        let mut needs = Vec::new().into_iter();
        if looks_further {
            needs = Lookahead::new(analysis, k.unwrap_or(SMALL_K), budget, &|_| false)
                .needs
                .into_iter();
        }
        let mut decisions = Self::default();
        let mut greedy: Option<Greedy> = None;
        for conflict in analysis.conflicts() {
            let rule = analysis.network().rule_of(conflict.state);
            let settlement = match needs.next() {
                Some(Need::Tokens(needed, automaton)) if k.is_none_or(|k| needed <= k) => {
                    decisions.most_tokens = decisions.most_tokens.max(needed);
                    Settlement::Look(automaton)
                }
                Some(Need::Scan(automaton)) => {
                    decisions.scanning += 1;
                    Settlement::Look(automaton)
                }
                _ if is_greedy => {
                    decisions.greedy += 1;
                    greedy.take_if(|greedy| greedy.rule != rule);
                    let greedy = greedy.get_or_insert_with(|| Greedy::new(analysis, rule));
                    Settlement::Prefer(greedy.settle(conflict))
                }
                need => {
                    return Err(unsettled(analysis, conflict, need.and_then(|need| need.tokens())));
                }
            };
            decisions.settlements.insert(conflict.state, settlement);
        }
        Ok(decisions)
    }

    pub fn looks_ahead(&self) -> bool {
        self.most_tokens > 0 || self.scanning > 0
    }

    pub fn settlement(&self, state: StateId) -> Option<&Settlement> {
        self.settlements.get(&state)
    }

    /// What to do in `state` when `token` is next.
    pub fn choose(
        &self,
        analysis: &Analysis,
        state: StateId,
        token: TerminalId,
    ) -> Option<Choice<'_>> {
        let mut guided = analysis.moves(state).filter(|(_, guide)| guide.contains(token));
        let (first, _) = guided.next()?;
        let settlement = self.settlement(state);
        if settlement.is_some() && guided.next().is_none() {
            return Some(Choice::Take(first));
        }
        Some(match settlement {
            None => Choice::Take(first),
            Some(Settlement::Prefer(moves)) => Choice::Take(moves[&token]),
            Some(Settlement::Look(automaton)) => Choice::Look(automaton),
        })
    }
}

/// A recognizer that works from the top down would call a left-recursive rule for ever.
pub(crate) fn refuse_left_recursion(analysis: &Analysis) -> Result<(), Diagnostic> {
    let Some(rule) = analysis.left_recursive().next() else { return Ok(()) };
    let rule = &analysis.grammar()[rule];
    Err(Diagnostic::new("left-recursion", format!("rule {} is left-recursive", rule.name))
        .at(rule.span)
        .with_hint(advice![Remedy::Fix, " can turn left recursion into a loop"]))
}

fn unsettled(analysis: &Analysis, conflict: &Conflict, needed: Option<usize>) -> Diagnostic {
    let grammar = analysis.grammar();
    let network = analysis.network();
    let rule = network.rule_of(conflict.state);
    let origins = Origins::new(network, rule);
    let span = conflict.moves.iter().flat_map(|step| step.spans(conflict.state, &origins)).next();
    let message = format!(
        "state {} has a conflict on {}",
        network.state_name(conflict.state),
        grammar.some_of(conflict.tokens.iter())
    );
    let hint = match needed {
        Some(k) => advice![Remedy::Lookahead(k), " settles it"],
        None => advice![
            Remedy::Check,
            " explains it; ",
            Remedy::Greedy,
            " settles it in favour of reading on"
        ],
    };
    Diagnostic::new("conflict", message).at(*span.unwrap_or(&grammar[rule].span)).with_hint(hint)
}

/// Prefers a move that consumes the token within the rule, and then the earlier alternative.
struct Greedy<'a> {
    analysis: &'a Analysis,
    rule: RuleId,
    origins: Origins,
    /// Nullable calls form a loop, which the plain preference could follow for ever.
    has_empty_loop: bool,
}

impl<'a> Greedy<'a> {
    fn new(analysis: &'a Analysis, rule: RuleId) -> Self {
        let network = analysis.network();
        let base = network.initial(rule).index();
        let mut skips = Dependencies::new(network.states(rule).len());
        let mut has_empty_loop = false;
        for arc in network.machine_arcs(rule) {
            if arc.callee().is_some_and(|callee| analysis.is_nullable(callee)) {
                skips.add(arc.from.index() - base, arc.to.index() - base);
                has_empty_loop |= arc.from == arc.to;
            }
        }
        has_empty_loop |= skips.components().any(|component| component.len() > 1);
        Self { analysis, rule, origins: Origins::new(network, rule), has_empty_loop }
    }

    fn settle(&self, conflict: &Conflict) -> FxHashMap<TerminalId, Move> {
        let analysis = self.analysis;
        let state = conflict.state;
        let mut moves = conflict.moves.clone();
        moves.sort_by_key(|step| step.spans(state, &self.origins).first().copied());
        let mut best: FxHashMap<TerminalId, Move> = FxHashMap::default();
        for &step in &moves {
            for token in analysis.guide(state, step).intersection(&conflict.tokens).iter() {
                let earlier = best.entry(token).or_insert(step);
                let rivals = [*earlier, step];
                *earlier = greedy_choice(rivals, |&it| self.consumes(it, token)).unwrap_or(step);
            }
        }
        if self.has_empty_loop {
            for (&token, step) in &mut best {
                *step = self.most_direct(state, token);
            }
        }
        best
    }

    fn consumes_at_once(&self, step: Move, token: TerminalId) -> bool {
        let Some(arc) = step.arc().map(|arc| self.analysis.network().arc(arc)) else {
            return false;
        };
        arc.callee().map_or(arc.symbol == token.into(), |callee| {
            self.analysis.first(callee).contains(token)
        })
    }

    /// The state after `step`, if that is the call of a nullable rule.
    fn skip(&self, step: Move) -> Option<StateId> {
        let arc = self.analysis.network().arc(step.arc()?);
        self.analysis.is_nullable(arc.callee()?).then_some(arc.to)
    }

    fn consumes(&self, step: Move, token: TerminalId) -> bool {
        self.consumes_at_once(step, token)
            || self.skip(step).is_some_and(|to| self.analysis.ini(to).contains(token))
    }

    /// The first move on the way with the fewest empty calls to the token, or else to the end.
    fn most_direct(&self, state: StateId, token: TerminalId) -> Move {
        let mut seen = FxHashSet::from_iter([state]);
        let mut pending = VecDeque::from([(state, None)]);
        while let Some((at, first)) = pending.pop_front() {
            for (step, _) in self.analysis.moves(at) {
                let first = first.unwrap_or(step);
                if self.consumes_at_once(step, token) {
                    return first;
                }
                if let Some(to) = self.skip(step)
                    && seen.insert(to)
                {
                    pending.push_back((to, Some(first)));
                }
            }
        }
        self.analysis.shortest.first_arc(state).map_or(Move::Return, Move::Call)
    }
}
