//! How symbols, sets, states and moves are written, in the words of the course.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthChar;

use super::Text;
use crate::analysis::bnf::Production;
use crate::analysis::explain::examples::Phrase;
use crate::analysis::lookahead::StringSet;
use crate::analysis::{Move, TokenSet};
use crate::grammar::{Grammar, Symbol, TerminalId, TerminalKind, class_name, visible};
use crate::network::{Network, StateId};

pub(crate) struct Names<'a> {
    pub network: &'a Network,
    pub grammar: &'a Grammar,
    terminals: Vec<String>,
}

/// `1 rule`, `2 rules`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// At most `width` columns of `text`, with an ellipsis where it is cut.
pub(crate) fn clip(text: &str, width: usize) -> String {
    let mut used = 0;
    let mut fitting = 0;
    for (at, c) in text.char_indices() {
        if used < width {
            fitting = at;
        }
        used += c.width().unwrap_or(1).max(1);
        if used > width {
            return format!("{}…", &text[..fitting]);
        }
    }
    text.to_owned()
}

/// Whether a spelling would be misread among the commas and spaces of a set or a sentence.
pub(super) fn needs_quotes(spelling: &str) -> bool {
    let is_confusing =
        |c: char| c.is_whitespace() || c.is_control() || matches!(c, ',' | '{' | '}' | '\'' | '"');
    spelling.contains(is_confusing) || ["", "ε", "⊣", "•", "…", "|"].contains(&spelling)
}

impl<'a> Names<'a> {
    pub fn new(network: &'a Network) -> Self {
        let grammar = network.grammar();
        let rules: FxHashSet<&str> = grammar.rules.iter().map(|rule| rule.name.as_str()).collect();
        let name = |id: TerminalId| match &grammar[id] {
            terminal if needs_quotes(&terminal.name) || rules.contains(terminal.name.as_str()) => {
                grammar.quoted(id)
            }
            terminal => visible(&terminal.name).into_owned(),
        };
        Self {
            network,
            grammar,
            terminals: grammar.terminals().chain([grammar.end()]).map(name).collect(),
        }
    }

    pub fn terminal(&self, terminal: TerminalId) -> &str {
        &self.terminals[terminal.index()]
    }

    pub fn symbol(&self, symbol: impl Into<Symbol>) -> String {
        match symbol.into() {
            Symbol::Terminal(terminal) => self.terminal(terminal).to_owned(),
            Symbol::Rule(rule) if self.grammar.name(rule).contains(' ') => {
                format!("<{}>", visible(self.grammar.name(rule)))
            }
            Symbol::Rule(rule) => visible(self.grammar.name(rule)).into_owned(),
        }
    }

    /// With spaces between them; `ε` if there are none.
    pub fn symbols<S: Into<Symbol> + Copy>(&self, symbols: &[S]) -> String {
        let words: Vec<String> = symbols.iter().map(|&symbol| self.symbol(symbol)).collect();
        if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
    }

    pub fn production(&self, production: &Production) -> String {
        format!("{} → {}", self.symbol(production.rule), self.symbols(&production.symbols))
    }

    /// At most `most` members of a set, with characters merged into ranges.
    pub fn members(
        &self,
        set: &TokenSet,
        most: usize,
        name: impl Fn(TerminalId) -> String,
    ) -> Vec<String> {
        let characters = |terminal: TerminalId| match &self.grammar[terminal].kind {
            TerminalKind::Class(class) => Some(class.ranges().to_vec()),
            TerminalKind::Literal if self.grammar.lexicon.by_character => {
                let mut letters = self.grammar.name(terminal).chars();
                letters
                    .next()
                    .filter(|_| letters.next().is_none())
                    .map(|c| vec![ClassUnicodeRange::new(c, c)])
            }
            _ => None,
        };
        let pieces =
            || set.iter().filter(|_| self.grammar.lexicon.by_character).filter_map(characters);
        let merged = ClassUnicode::new(pieces().flatten());
        let is_merged = pieces().nth(1).is_some()
            && merged.iter().map(ClassUnicodeRange::len).sum::<usize>() > 3;
        let others = set.iter().filter(|&terminal| !is_merged || characters(terminal).is_none());
        let mut members = Vec::from_iter(is_merged.then(|| class_name(&merged)));
        let total = members.len() + if is_merged { others.clone().count() } else { set.len() };
        members.extend(
            others.take(if total > most.saturating_add(1) { most } else { total }).map(name),
        );
        if total > members.len() {
            members.push(format!("{} more", total - members.len()));
        }
        members
    }

    /// Members with commas between them.
    pub fn list(&self, set: &TokenSet, most: usize) -> String {
        self.members(set, most, |terminal| self.terminal(terminal).to_owned()).join(", ")
    }

    pub fn set(&self, set: &TokenSet) -> String {
        self.short_set(set, usize::MAX)
    }

    pub fn short_set(&self, set: &TokenSet, most: usize) -> String {
        format!("{{{}}}", self.list(set, most))
    }

    /// A terminal in a sentence of prose.
    pub fn in_prose(&self, terminal: TerminalId) -> String {
        if terminal == self.grammar.end() {
            "end of input".to_owned()
        } else {
            self.grammar.quoted(terminal)
        }
    }

    /// `'a', 'b' or end of input`.
    pub fn one_of(&self, set: &TokenSet, most: usize) -> String {
        match self.members(set, most, |terminal| self.in_prose(terminal)).as_slice() {
            [] => "nothing".to_owned(),
            [only] => only.clone(),
            [others @ .., last] => format!("{} or {last}", others.join(", ")),
        }
    }

    pub fn string_set(&self, set: &StringSet) -> String {
        let mut strings: Vec<String> =
            set.strings.iter().map(|string| self.symbols(string)).collect();
        strings.extend(set.is_cut.then(|| "and more".to_owned()));
        format!("{{{}}}", strings.join(", "))
    }

    /// A phrase of at most about `most` tokens, cut in the middle. An empty one is empty.
    pub fn phrase(&self, phrase: &Phrase, most: usize) -> String {
        if phrase.is_whole() && phrase.head.len() <= most {
            return if phrase.head.is_empty() { String::new() } else { self.symbols(&phrase.head) };
        }
        let tail = if phrase.is_whole() { &phrase.head } else { &phrase.tail };
        let kept = (most / 4).min(tail.len());
        let left_out = match phrase.length {
            u64::MAX => "over 10^19".to_owned(),
            length => (length - 2 * kept as u64).to_string(),
        };
        let (start, end) =
            (self.symbols(&phrase.head[..kept]), self.symbols(&tail[tail.len() - kept..]));
        format!("{start} … {left_out} more tokens … {end}")
    }

    pub fn state(&self, state: StateId) -> Text {
        let mut text = Text::from(self.network.number(state).to_string());
        text.push_lowered(&self.symbol(self.network.rule_of(state)));
        text
    }

    /// `shift a`, `call T` or `return`.
    pub fn step(&self, step: Move) -> String {
        match step.arc() {
            Some(arc) => format!("{} {}", kind(step), self.symbol(self.network.arc(arc).symbol)),
            None => kind(step).to_owned(),
        }
    }

    /// The end marker is `null`.
    pub fn json(&self, symbol: impl Into<Symbol>) -> Value {
        let symbol = symbol.into();
        if symbol == self.grammar.end().into() {
            Value::Null
        } else {
            self.grammar.name(symbol).into()
        }
    }

    pub fn json_list<S: Into<Symbol>>(&self, symbols: impl IntoIterator<Item = S>) -> Value {
        symbols.into_iter().map(|symbol| self.json(symbol)).collect()
    }

    pub fn json_strings(&self, set: &StringSet) -> Value {
        set.strings.iter().map(|string| self.json_list(string.iter().copied())).collect()
    }

    /// An abbreviated phrase has `"…"` in its middle.
    pub fn json_phrase(&self, phrase: &Phrase) -> Vec<Value> {
        let tokens = |tokens: &[TerminalId]| tokens.iter().map(|&token| self.json(token)).collect();
        [
            tokens(&phrase.head),
            Vec::from_iter((!phrase.is_whole()).then(|| "…".into())),
            tokens(&phrase.tail),
        ]
        .concat()
    }

    pub fn json_step(&self, step: Move) -> Value {
        match step.arc() {
            Some(arc) => {
                json!({"kind": kind(step), "symbol": self.json(self.network.arc(arc).symbol)})
            }
            None => json!({"kind": kind(step)}),
        }
    }
}

pub(super) fn kind(step: Move) -> &'static str {
    match step {
        Move::Shift(_) => "shift",
        Move::Call(_) => "call",
        Move::Return => "return",
    }
}
