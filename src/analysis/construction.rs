//! From a rule's expression to its machine, by the method that is worked by hand.
//!
//! Berry and Sethi (1986) number the symbols of the expression and end it with ⊣. They list the
//! numbered symbols that can come first, and those that can follow each one. A state is the set of
//! numbered symbols that can come next, and is final if it holds ⊣.
//!
//! The network's machine is built another way, and is minimal. Walking both together shows which
//! of these states minimization merges.

use std::collections::BTreeSet;

use crate::analysis::Analysis;
use crate::automata::{ACCEPT, ArcOrder, Determinizer, Nfa, START};
use crate::grammar::{Diagnostic, Error, Expr, ExprKind, RuleId, Span, Symbol};
use crate::network::{Form, Network, StateId};

/// The followers take quadratic room, and the states exponential.
const MOST_SYMBOLS: usize = 1000;
const MOST_STATES: usize = 1000;
/// Parts of the expression with its counted repetitions written out. Not all parts have a symbol.
const MOST_PARTS: usize = 20 * MOST_SYMBOLS;

/// Numbered symbols, as indices into [`Construction::symbols`]. The index past the last is ⊣.
pub(crate) type Positions = BTreeSet<usize>;

#[derive(Debug)]
pub(crate) struct Construction {
    pub rule: RuleId,
    /// The symbols of the expression from left to right. The number of each is its index plus one.
    pub symbols: Vec<Symbol>,
    /// The choice of the rule's alternatives. Its only repetitions are `?`, `*` and `+`.
    pub expression: Expr<usize>,
    pub initials: Positions,
    /// For each numbered symbol.
    pub followers: Vec<Positions>,
    /// In breadth-first order, from the initial one.
    pub states: Vec<SubsetState>,
}

#[derive(Debug)]
pub(crate) struct SubsetState {
    pub positions: Positions,
    pub is_final: bool,
    pub arcs: Vec<(Symbol, usize)>,
    /// The number of the minimal machine's state that it becomes, unless it reaches no final state.
    pub minimal: Option<u32>,
}

impl Construction {
    pub fn new(analysis: &Analysis, rule: RuleId) -> Result<Self, Error> {
        let grammar = analysis.grammar();
        let own = &grammar[rule];
        if own.drawn.is_some() {
            let message = format!(
                "rule {} is given as a machine, so it has no expression to build one from",
                own.name
            );
            return Err(grammar.error(Diagnostic::new("no-expression", message).at(own.span)));
        }
        let refuse = |limit: String| {
            let message =
                format!("rule {}: its construction passes the limit of {limit}", own.name);
            grammar.error(Diagnostic::limit(message).at(own.span))
        };
        let mut numbering = Numbering { symbols: Vec::new(), parts: 0 };
        let options = numbering
            .all(&own.alternatives)
            .ok_or_else(|| refuse(format!("{MOST_SYMBOLS} symbols")))?;
        let expression = Expr { kind: ExprKind::Choice(options), span: own.span };
        let symbols = numbering.symbols;

        let mut followers = vec![Positions::new(); symbols.len()];
        let whole = local_sets(&expression, &mut followers);
        let Ends { first: initials, .. } =
            whole.then(Ends::of_position(symbols.len()), &mut followers);

        let mut construction =
            Self { rule, symbols, expression, initials, followers, states: Vec::new() };
        construction.states =
            construction.subsets().ok_or_else(|| refuse(format!("{MOST_STATES} states")))?;
        match analysis.network() {
            network if network.form == Form::Minimal => construction.match_with(network),
            other => construction.match_with(&Network::new(other.shared_grammar(), Form::Minimal)?),
        }
        Ok(construction)
    }

    /// The subset construction, on an automaton whose states are the numbered symbols. Each reads
    /// its symbol and goes to its followers.
    fn subsets(&self) -> Option<Vec<SubsetState>> {
        let mut nfa: Nfa<Option<Symbol>> = Nfa::new();
        nfa.reset(usize::MAX);
        let end = self.symbols.len();
        let first = nfa.add_states(end);
        let state_of = |position: usize| if position == end { ACCEPT } else { first + position };
        // A step on no symbol leads in, so that the initials are a subset like any other, and an
        // arc can come back to them. The state before that step is dropped.
        for &position in &self.initials {
            nfa.add_arc(START, Some(None), state_of(position));
        }
        for (position, followers) in self.followers.iter().enumerate() {
            for &follower in followers {
                nfa.add_arc(
                    state_of(position),
                    Some(Some(self.symbols[position])),
                    state_of(follower),
                );
            }
        }
        let mut subsets: Vec<Positions> = Vec::new();
        let mut determinizer = Determinizer::default();
        let dfa = determinizer.run(&nfa, ArcOrder::FirstMention, |subset| {
            subsets
                .push((0..=end).filter(|&position| subset.contains(state_of(position))).collect());
            if subset.state_count > MOST_STATES + 1 { Err(()) } else { Ok(subset.accepts()) }
        });
        let dfa = dfa.ok()?;
        let arc = |&(label, to): &(u32, usize)| Some((nfa.symbols()[label as usize]?, to - 1));
        let describe = |(state, positions)| SubsetState {
            positions,
            is_final: dfa.is_final(state),
            arcs: dfa.arcs_of(state).iter().filter_map(arc).collect(),
            minimal: None,
        };
        Some(subsets.into_iter().enumerate().skip(1).map(describe).collect())
    }

    /// Gives each state the one of the minimal machine that the same symbols lead to.
    fn match_with(&mut self, minimal: &Network) {
        let mut pending: Vec<(usize, StateId)> = vec![(0, minimal.initial(self.rule))];
        while let Some((index, partner)) = pending.pop() {
            let Some(state) = self.states.get_mut(index).filter(|state| state.minimal.is_none())
            else {
                continue;
            };
            state.minimal = Some(minimal.number(partner));
            for arc in minimal.arcs(partner) {
                if let Some(&(_, to)) = state.arcs.iter().find(|own| own.0 == arc.symbol) {
                    pending.push((to, arc.to));
                }
            }
        }
    }

    /// For each state of the minimal machine, by its number, the states that become it.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let mut classes: Vec<Vec<usize>> = Vec::new();
        for (index, state) in self.states.iter().enumerate() {
            if let Some(number) = state.minimal {
                classes.resize(classes.len().max(number as usize + 1), Vec::new());
                classes[number as usize].push(index);
            }
        }
        classes
    }
}

/// Numbers the symbols of an expression. A counted repetition is written out, as each copy of a
/// symbol needs a number of its own.
struct Numbering {
    symbols: Vec<Symbol>,
    parts: usize,
}

impl Numbering {
    fn all(&mut self, parts: &[Expr]) -> Option<Vec<Expr<usize>>> {
        parts.iter().map(|part| self.number(part)).collect()
    }

    /// `None` past the limits.
    fn number(&mut self, expr: &Expr) -> Option<Expr<usize>> {
        let kind = match &expr.kind {
            ExprKind::Empty => ExprKind::Empty,
            ExprKind::Symbol(symbol) => {
                self.symbols.push(*symbol);
                ExprKind::Symbol(self.symbols.len() - 1)
            }
            ExprKind::Sequence(items) => ExprKind::Sequence(self.all(items)?),
            ExprKind::Choice(options) => ExprKind::Choice(self.all(options)?),
            ExprKind::Repeat { body, min, max } => self.copies(body, *min, *max, expr.span)?,
        };
        self.parts += 1;
        let fits = self.symbols.len() <= MOST_SYMBOLS && self.parts <= MOST_PARTS;
        fits.then_some(Expr { kind, span: expr.span })
    }

    /// Two to four times `a` is `a a a? a?`, and two or more times is `a a+`.
    fn copies(
        &mut self,
        body: &Expr,
        min: u32,
        max: Option<u32>,
        span: Span,
    ) -> Option<ExprKind<usize>> {
        let count = max.unwrap_or(min.max(1));
        let mut copies = Vec::new();
        for index in 0..count {
            let body = Box::new(self.number(body)?);
            let kind = if max.is_none() && index + 1 == count {
                ExprKind::Repeat { body, min: min.min(1), max: None }
            } else if index >= min {
                ExprKind::Repeat { body, min: 0, max: Some(1) }
            } else {
                body.kind
            };
            copies.push(Expr { kind, span });
        }
        Some(match copies.len() {
            0 => ExprKind::Empty,
            1 => copies.remove(0).kind,
            _ => ExprKind::Sequence(copies),
        })
    }
}

/// How the strings of an expression can begin and end.
#[derive(Default)]
struct Ends {
    first: Positions,
    last: Positions,
    is_nullable: bool,
}

impl Ends {
    fn of_empty_string() -> Self {
        Self { is_nullable: true, ..Self::default() }
    }

    fn of_position(position: usize) -> Self {
        Self { first: [position].into(), last: [position].into(), is_nullable: false }
    }

    /// One expression and then another. What can begin the second follows what can end the first.
    fn then(mut self, mut next: Self, followers: &mut [Positions]) -> Self {
        for &position in &self.last {
            followers[position].extend(&next.first);
        }
        if self.is_nullable {
            self.first.extend(next.first);
        }
        if next.is_nullable {
            next.last.extend(self.last);
        }
        Self {
            first: self.first,
            last: next.last,
            is_nullable: self.is_nullable && next.is_nullable,
        }
    }
}

/// The ends of `expr`. Adds to `followers` each pair of symbols that can be neighbours within it.
fn local_sets(expr: &Expr<usize>, followers: &mut [Positions]) -> Ends {
    match &expr.kind {
        ExprKind::Empty => Ends::of_empty_string(),
        ExprKind::Symbol(position) => Ends::of_position(*position),
        ExprKind::Sequence(items) => {
            let mut ends = Ends::of_empty_string();
            for item in items {
                let next = local_sets(item, followers);
                ends = ends.then(next, followers);
            }
            ends
        }
        ExprKind::Choice(options) => {
            let mut ends = Ends::default();
            for option in options {
                let other = local_sets(option, followers);
                ends.first.extend(other.first);
                ends.last.extend(other.last);
                ends.is_nullable |= other.is_nullable;
            }
            ends
        }
        ExprKind::Repeat { body, min, max } => {
            let mut ends = local_sets(body, followers);
            if max.is_none() {
                for &position in &ends.last {
                    followers[position].extend(&ends.first);
                }
            }
            ends.is_nullable |= *min == 0;
            ends
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, analysis, analyze};

    /// The network's machines are minimal, so a map onto one that keeps arcs and finality is a minimization.
    fn assert_minimizes(analysis: &Analysis, rule: RuleId) -> Construction {
        let network = analysis.network();
        let text = analysis.grammar().source.text();
        let construction = Construction::new(analysis, rule).unwrap();
        let image = |state: usize| {
            network.states(rule).nth(construction.states[state].minimal.unwrap() as usize).unwrap()
        };
        assert_eq!(image(0), network.initial(rule));
        for (index, state) in construction.states.iter().enumerate() {
            let arcs = state.arcs.iter().map(|&(symbol, to)| (symbol, image(to)));
            let expected = network.arcs(image(index)).map(|arc| (arc.symbol, arc.to));
            assert_eq!(BTreeSet::from_iter(arcs), expected.collect(), "{text}");
            assert_eq!(state.is_final, network.is_final(image(index)), "{text}");
            assert!(
                construction.states[..index].iter().all(|other| other.positions != state.positions)
            );
        }
        assert_eq!(construction.classes().len(), network.states(rule).len());
        construction
    }

    #[test]
    fn the_berry_sethi_machine_minimizes_to_the_network_s() {
        let mut merging = 0;
        for analysis in testing::random_grammars(400).map(analyze) {
            for rule in analysis.grammar().rules() {
                let classes = assert_minimizes(&analysis, rule).classes();
                merging += usize::from(classes.iter().any(|class| class.len() > 1));
            }
        }
        assert!(merging > 30, "{merging}");
    }

    #[test]
    fn a_worked_expression() {
        let analysis = analysis("S -> ('a' | 'b' 'b')* ('a' 'c')+");
        let construction = assert_minimizes(&analysis, analysis.grammar().axiom());
        let lists = |sets: Vec<&Positions>| {
            Vec::from_iter(sets.into_iter().map(|set| Vec::from_iter(set.iter().map(|at| at + 1))))
        };
        assert_eq!(
            lists(construction.followers.iter().collect()),
            [&[1, 2, 4][..], &[3], &[1, 2, 4], &[5], &[4, 6]]
        );
        assert_eq!(
            lists(construction.states.iter().map(|state| &state.positions).collect()),
            [&[1, 2, 4][..], &[1, 2, 4, 5], &[3], &[4, 6], &[5]]
        );
    }

    #[test]
    fn counted_repetitions_are_written_out_up_to_the_limit() {
        let read = |text: &str| {
            let options =
                crate::ReadOptions { notation: Some("abnf".into()), ..Default::default() };
            analyze(crate::Grammar::read("test.abnf", text.as_bytes(), &options).unwrap())
        };
        let analysis = read("s = 2*4%x61 2*%x62 0%x63 3%x61\n");
        assert_eq!(assert_minimizes(&analysis, analysis.grammar().axiom()).symbols.len(), 9);
        let analysis = read("s = 2000%x61\n");
        let refusal = Construction::new(&analysis, analysis.grammar().axiom()).unwrap_err();
        assert_eq!(
            refusal.to_string(),
            "1:1: rule s: its construction passes the limit of 1000 symbols"
        );
    }
}
