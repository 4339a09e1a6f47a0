//! The lines of a typed file that are no rules: one may name the axiom, one may be a broken rule,
//! and the rest are skipped with a warning.

use rustc_hash::FxHashSet;

use super::alphabet::has_syllable;
use super::labels::LABEL;
use super::sheet::Sheet;
use crate::grammar::{Diagnostic, Doubt, Remedy};
use crate::notation::draft::{Role, Word};
use crate::notation::readers::native::missing_arrow;
use crate::notation::syntax::skipped_text::{report_doubtful_skip, report_skipped};
use crate::notation::syntax::token::{Kind, Token, extent};

impl Sheet<'_> {
    /// `used` has the names that stand within rules.
    pub(super) fn explain_other_lines(&mut self, others: &[&[Token]], used: &FxHashSet<Word>) {
        let axiom_line = self.take_axiom(others);
        let mut skipped = Vec::new();
        for (index, line) in others.iter().enumerate() {
            if Some(index) == axiom_line || self.refuse_broken_rule(line, used) {
                continue;
            }
            if self.may_be_part_of_grammar(line, used) {
                report_doubtful_skip(&mut self.draft, self.text, extent(line));
            } else {
                skipped.push(extent(line));
            }
        }
        report_skipped(&mut self.draft, self.text, &skipped);
    }

    /// Takes the axiom from the first line that names it, and returns that line's index.
    fn take_axiom(&mut self, others: &[&[Token]]) -> Option<usize> {
        if self.draft.start.is_some() {
            return None;
        }
        let is_lone_name = |line: &[Token]| matches!(line, [name] if self.is_rule(name));
        let has_one_lone_name = others.iter().filter(|line| is_lone_name(line)).count() == 1;
        let is_said = others.iter().any(|line| self.says_start(line));
        let (index, token) = others.iter().enumerate().find_map(|(index, line)| {
            let names_it = self.says_start(line) || has_one_lone_name && is_lone_name(line);
            let named = self.only_rule(line).filter(|_| names_it);
            let in_title = || self.axiom_in_title(line).filter(|_| !is_said);
            Some((index, named.or_else(in_title)?))
        })?;
        let axiom = token.name()?;
        let line = others[index];
        let name = &self.draft.words[axiom];
        let message = format!("this line is no rule; it is read as naming the axiom, {name}");
        if let Some(doubt) = self.doubt_late_name(line) {
            let warning = doubt.worded(message).at(extent(line));
            self.draft.warnings.push(Diagnostic { code: "skipped-line", ..warning });
        } else {
            let hint = format!("%start {name} says so without a warning");
            self.draft.warn("skipped-line", extent(line), message, hint);
        }
        self.draft.mark(extent(line), Role::Skipped);
        self.draft.start = Some((axiom, token.span));
        Some(index)
    }

    /// A name alone on a line below the first rule may be a stray piece of a rule, not the axiom.
    fn doubt_late_name(&self, line: &[Token]) -> Option<Doubt> {
        let [lone] = line else { return None };
        let first = &self.rules.first()?.head[0];
        let is_late = lone.span.start > first.span.start;
        if !is_late || lone.name() == first.name() || self.draft.options.start.is_some() {
            return None;
        }
        let (lone, first) = (&self.draft.words[lone.name()?], &self.draft.words[first.name()?]);
        Some(Doubt::of_axiom(lone, first).confirmed_by(Remedy::Start(lone.to_owned())))
    }

    fn says_start(&self, line: &[Token]) -> bool {
        const KEYS: [&str; 4] = ["start", "axiom", "initial", "goal"];
        let mut words = line.iter().filter_map(|token| self.bare_text(token));
        words.any(|word| KEYS.iter().any(|key| word.to_lowercase().starts_with(key)))
    }

    /// The rule that a line mentions, if it mentions no other.
    fn only_rule<'t>(&self, line: &'t [Token]) -> Option<&'t Token> {
        let mut rules = line.iter().filter(|token| self.is_rule(token));
        let first = rules.next()?;
        rules.all(|other| other.name() == first.name()).then_some(first)
    }

    /// The `S` of `G[S]:` or of `G = (V, T, P, S)`, unless its rule comes first anyway.
    fn axiom_in_title<'t>(&self, line: &'t [Token]) -> Option<&'t Token> {
        let is_g = |token: &Token| token.name().is_some_and(|word| &self.draft.words[word] == "G");
        let name = match line {
            [g, open, name, close, ..] if is_g(g) && open.nesting() > 0 && close.nesting() < 0 => {
                name
            }
            [g, .., name, close] if is_g(g) && close.is(')') => name,
            // What is left of the tuple after a set of rules within it.
            [comma, name, close] if self.bare_text(comma) == Some(",") && close.is(')') => name,
            _ => return None,
        };
        (self.is_rule(name) && self.rules[0].name() != name.name()).then_some(name)
    }

    /// Reports an error, and returns true, if a line is plainly meant as a rule.
    fn refuse_broken_rule(&mut self, line: &[Token], used: &FxHashSet<Word>) -> bool {
        if let Some(arrow) = line.iter().position(|token| self.is_arrow(token)) {
            if arrow <= LABEL {
                self.draft.error(
                    extent(&line[..arrow.max(1)]),
                    "expected one name before the arrow",
                    "a context-free rule has one name on its left; write a name of several words as <two words>",
                );
            }
            return arrow <= LABEL;
        }
        let Some(name) = line[0].name() else { return false };
        let is_known = used.contains(&name)
            || self.names.contains(&name)
            || self.rules.is_empty()
            || matches!(line[0].kind, Kind::Angled(_));
        let is_broken = is_known && line.iter().any(|token| token.is('|') || token.is_literal());
        if is_broken {
            self.draft.errors.push(missing_arrow(&self.draft.words[name], line[0].span));
        }
        is_broken
    }

    /// Whether a line has the shape of a rule, consists of the grammar's own symbols, or calls a
    /// rule and has no word of prose.
    fn may_be_part_of_grammar(&self, line: &[Token], used: &FxHashSet<Word>) -> bool {
        let is_symbol = |name: Word| used.contains(&name) || self.names.contains(&name);
        // `V = {S, A}` and `a, b, c` list the symbols.
        if line.iter().any(|token| token.is('{') || self.bare_text(token) == Some(",")) {
            return false;
        }
        match line {
            // A title, or a label such as `a)`.
            [.., last] if last.defines() => false,
            [_, close] if close.is(')') || self.bare_text(close) == Some(".") => false,
            _ if line.iter().any(|token| token.is('|')) => true,
            // `Terminals: a b` is a remark, and `S = aB` is a rule with another sign.
            [name, sign, _, ..] if sign.defines() => {
                name.name().is_some_and(is_symbol) || !self.is_colon(sign)
            }
            [name, _, ..] if name.name().is_some_and(is_symbol) => true,
            _ => {
                let names = || line.iter().filter_map(Token::name);
                let is_letters = |name: Word| !has_syllable(&self.draft.words[name]);
                let holds_rule = |name: Word| {
                    let word = &self.draft.words[name];
                    self.names.contains(&name)
                        || word.matches(char::is_uppercase).any(|letter| self.has_rule(letter))
                };
                names().next().is_some() && names().all(is_symbol)
                    || names().any(holds_rule)
                        && names().all(|name| is_symbol(name) || is_letters(name))
            }
        }
    }
}
