//! What a question is about: a rule, a string of symbols, a production, a state or a move.

use super::Reader;
use super::heads::Kind;
use super::vocabulary::{Wanted, after_word};
use crate::analysis::Move;
use crate::grammar::{RuleId, Symbol};
use crate::network::StateId;
use crate::teach::grade::{Member, Question, Subject};

const ARROWS: [&str; 9] = ["::=", "-->", "->", "=>", "→", "⟶", "⇒", "=", ":"];
const RETURNS: [&str; 7] = ["return", "ret", "exit", "final", "end", "out", "ε"];

/// What the arrow of a move is drawn with.
fn is_arrow_part(c: char) -> bool {
    c.is_whitespace() || "->→⇢⟶⇒=—,;".contains(c)
}

impl Reader<'_> {
    /// The question that a keyword of this kind asks of `argument`, or why there is none.
    pub(super) fn question(&self, kind: Kind, argument: &str) -> Result<Question, String> {
        let argument = argument.trim();
        let no_rule = || format!("the grammar has no rule or state {argument}");
        match kind {
            Kind::Nullable => self.subject(argument).map(Question::Nullable).ok_or_else(no_rule),
            Kind::First => self.subject(argument).map(Question::First).ok_or_else(no_rule),
            Kind::Follow => match (self.vocabulary.rule(argument), self.state(argument)) {
                (Some(rule), _) => Ok(Question::Follow(rule)),
                // The prospect set of a final state.
                (None, Some(state)) => self.guide(state, ""),
                (None, None) => Err(no_rule()),
            },
            Kind::Guide => match (self.production(argument), self.leading_state(argument)) {
                (Some(index), _) => Ok(Question::Predict(index)),
                (None, Some((state, rest))) => self.guide(state, rest),
                (None, None) => Err(format!("{argument} is no move or production of the grammar")),
            },
        }
    }

    pub(super) fn question_of_rule(kind: Kind, rule: RuleId) -> Option<Question> {
        match kind {
            Kind::Nullable => Some(Question::Nullable(Subject::rule(rule))),
            Kind::First => Some(Question::First(Subject::rule(rule))),
            Kind::Follow => Some(Question::Follow(rule)),
            Kind::Guide => None,
        }
    }

    fn subject(&self, text: &str) -> Option<Subject> {
        let is_terminal = self.vocabulary.has_terminal(text) && !self.vocabulary.is_caseless;
        if let Some(rule) = self.vocabulary.rule(text)
            && (!is_terminal || self.key.with_helpers().grammar().name(rule) == text)
        {
            return Some(Subject::rule(rule));
        }
        // With digits as terminals, `1E` is a string and only `1_E` is a state.
        let symbols = self.symbols(text).filter(|_| !text.is_empty()).or_else(|| {
            let production =
                &self.key.classical.as_ref()?.productions[self.spelt_production(text)?];
            Some(production.symbols.clone())
        });
        symbols.map(Subject::Symbols).or_else(|| self.state(text).map(Subject::State))
    }

    /// All of `text` as a string of symbols.
    fn symbols(&self, text: &str) -> Option<Vec<Symbol>> {
        let mut symbols = Vec::new();
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let (member, after) = self.vocabulary.symbol(rest, Wanted::String)?;
            match member {
                Member::Token(token) => symbols.push(token.into()),
                Member::Rule(rule) => symbols.push(rule.into()),
                Member::Empty => {}
                Member::Unknown(_) => return None,
            }
            rest = after.trim_start();
        }
        Some(symbols)
    }

    /// A production by its number, as `3`, `#3` or `P3`, or written out.
    fn production(&self, text: &str) -> Option<usize> {
        let count = self.key.classical.as_ref()?.productions.len();
        match text.trim_start_matches(['#', 'p', 'P', 'r', 'R', '_']).parse::<usize>() {
            Ok(number) => number.checked_sub(1).filter(|&index| index < count),
            Err(_) => self.spelt_production(text),
        }
    }

    /// A production that is written out, as `A -> a B`, perhaps after its number.
    pub(super) fn spelt_production(&self, text: &str) -> Option<usize> {
        let classical = self.key.classical.as_ref()?;
        let (rule, right) = self.split_at_arrow(text)?;
        let symbols = self.symbols(right)?;
        let name = |symbol: &Symbol| classical.grammar().name(*symbol).to_lowercase();
        let own = classical.productions_of(rule).iter().copied();
        let right_side = |index: &usize| &classical.productions[*index].symbols;
        let exact = own.clone().find(|index| *right_side(index) == symbols);
        let mut alike =
            own.filter(|index| right_side(index).iter().map(name).eq(symbols.iter().map(name)));
        exact.or_else(|| alike.next())
    }

    /// The rule before the first arrow of `text`, and what follows the arrow.
    pub(super) fn split_at_arrow<'a>(&self, text: &'a str) -> Option<(RuleId, &'a str)> {
        let text = super::sentences::without_bullet(text);
        let (Member::Rule(rule), rest) = self.vocabulary.symbol(text, Wanted::Rules)? else {
            return None;
        };
        let right = ARROWS.into_iter().find_map(|arrow| rest.trim_start().strip_prefix(arrow))?;
        Some((rule, right))
    }

    fn state(&self, text: &str) -> Option<StateId> {
        self.leading_state(text.trim()).filter(|(_, rest)| rest.is_empty()).map(|(state, _)| state)
    }

    /// The state that `text` starts with, as `1_E`, `1E`, `q1_E` or `E_1`, and the rest.
    fn leading_state<'a>(&self, text: &'a str) -> Option<(StateId, &'a str)> {
        let number = |text: &'a str| {
            let digits = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
            Some((text[..digits].parse::<u32>().ok()?, &text[digits..]))
        };
        let rule = |text: &'a str| match self.vocabulary.symbol(text, Wanted::Rules)? {
            (Member::Rule(rule), rest) => Some((rule, rest)),
            _ => None,
        };
        let joint = |text: &'a str| text.trim_start_matches(['_', '.', ' ']);
        let (own_rule, own_number, rest) = match number(text.trim_start_matches(['q', 'Q', '_'])) {
            Some((own_number, rest)) => {
                let (own_rule, rest) = rule(joint(rest))?;
                (own_rule, own_number, rest)
            }
            None => {
                let (name, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
                let (own_number, rest) = number(rest)?;
                (self.vocabulary.rule(name.trim_end_matches(['_', '.']))?, own_number, rest)
            }
        };
        let network = self.key.analysis.network();
        // A helper rule of the BNF expansion has no machine.
        network.grammar().rules.get(own_rule.index())?;
        let state = network.states(own_rule).find(|&state| network.number(state) == own_number)?;
        Some((state, rest))
    }

    /// The guide set of the move that `text` picks from those of `state`.
    fn guide(&self, state: StateId, text: &str) -> Result<Question, String> {
        let network = self.key.analysis.network();
        let text = text.trim();
        let label = text.strip_prefix([',', ';']).unwrap_or(text).trim();
        if let Some(step) = self.arc_move(state, label) {
            return Ok(Question::Guide(state, step));
        }
        let word = label.trim_matches(is_arrow_part);
        let is_return = word.is_empty()
            || RETURNS.iter().any(|known| after_word(word, known) == Some(""))
            || self.symbols(word).is_some_and(|symbols| symbols.is_empty());
        let name = network.state_name(state);
        match (is_return, network.is_final(state)) {
            (true, true) => Ok(Question::Guide(state, Move::Return)),
            (true, false) => Err(format!("{name} is not final, so it has no return")),
            (false, _) => Err(format!("{name} has no move on {label}")),
        }
    }

    /// The shift or call written `T`, `call T`, `-T-> 2_E`, or as the call arc `-> 0_T`.
    fn arc_move(&self, state: StateId, text: &str) -> Option<Move> {
        let network = self.key.analysis.network();
        let verb =
            ["call", "shift", "scan", "on"].into_iter().find_map(|verb| after_word(text, verb));
        let undrawn = text.trim_start_matches(is_arrow_part);
        for label in [Some(text), verb, text.get(1..).filter(|_| undrawn != text), Some(undrawn)] {
            let label = label.unwrap_or_default().trim_start();
            let Some((member, rest)) = self.vocabulary.symbol(label, Wanted::String) else {
                continue;
            };
            let target = rest.trim_matches(is_arrow_part);
            let typed = &label[..label.len() - rest.len()];
            let arcs = network
                .arcs(state)
                .filter(|arc| target.is_empty() || self.state(target) == Some(arc.to));
            let exact = arcs.clone().find(|arc| Member::from(arc.symbol) == member);
            let mut alike =
                arcs.filter(|arc| network.grammar().name(arc.symbol).eq_ignore_ascii_case(typed));
            if let Some(arc) = exact.or_else(|| alike.next()) {
                return Some(Move::along(arc));
            }
        }
        let target = self.state(undrawn)?;
        let enters = |rule: RuleId| network.initial(rule) == target;
        let call = network.arcs(state).find(|arc| arc.callee().is_some_and(enters));
        let leading_there: Vec<_> = network.arcs(state).filter(|arc| arc.to == target).collect();
        let only = leading_there.first().copied().filter(|_| leading_there.len() == 1);
        call.or(only).map(Move::along)
    }
}
