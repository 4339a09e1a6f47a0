//! How symbols, sets, states and moves are written, in the words of the course.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthChar;

use super::Text;
use crate::analysis::bnf::Production;
use crate::analysis::explain::examples::Phrase;
use crate::analysis::lookahead::StringSet;
use crate::analysis::{Move, TokenSet};
use crate::grammar::{Grammar, Symbol, TerminalId, TerminalKind, class_name, quote, visible};
use crate::network::{Network, StateId};

pub(crate) struct Names<'a> {
    pub network: &'a Network,
    pub grammar: &'a Grammar,
    terminals: Vec<String>,
    rules: FxHashSet<&'a str>,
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
        let terminals = grammar.terminals().chain([grammar.end()]).map(name).collect();
        Self { network, grammar, terminals, rules }
    }

    /// Whether some rule has this name. [`Grammar::rule`] is too slow to ask for every symbol.
    pub fn is_rule(&self, name: &str) -> bool {
        self.rules.contains(name)
    }

    /// The same names, but with a text in place of each of some tokens.
    pub fn with_spellings(mut self, spellings: &[(TerminalId, String)]) -> Self {
        for (token, text) in spellings {
            self.terminals[token.index()] = if needs_quotes(text) || self.is_rule(text) {
                quote(text)
            } else {
                visible(text).into_owned()
            };
        }
        self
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

    /// The terminal at a leaf of a tree of `sentence`; past its end, the end marker.
    pub fn leaf(&self, sentence: &[TerminalId], index: u32) -> TerminalId {
        sentence.get(index as usize).copied().unwrap_or(self.grammar.end())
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
        let class = self.merged_characters(set);
        let is_merged = class.is_some();
        let others = set.iter().filter(|&other| !is_merged || self.characters(other).is_none());
        let total = if is_merged { 1 + others.clone().count() } else { set.len() };
        // "1 more" would take the room of the member itself.
        let shown = if total > most.saturating_add(1) { most } else { total };
        let mut members = Vec::from_iter(class);
        members.extend(others.take(shown).map(name));
        if total > members.len() {
            members.push(format!("{} more", total - members.len()));
        }
        members
    }

    /// One class for the characters of a set, if they are too many to list.
    fn merged_characters(&self, set: &TokenSet) -> Option<String> {
        if !self.grammar.lexicon.by_character {
            return None;
        }
        let pieces: Vec<_> = set.iter().filter_map(|terminal| self.characters(terminal)).collect();
        let merged = ClassUnicode::new(pieces.iter().flatten().copied());
        let size: usize = merged.iter().map(ClassUnicodeRange::len).sum();
        (pieces.len() > 1 && size > 3).then(|| class_name(&merged))
    }

    /// The characters that a terminal stands for, if it is a class or a single one.
    fn characters(&self, terminal: TerminalId) -> Option<Vec<ClassUnicodeRange>> {
        match &self.grammar[terminal].kind {
            TerminalKind::Class(class) => Some(class.ranges().to_vec()),
            TerminalKind::Literal => {
                let only = self.grammar.name(terminal).parse::<char>().ok()?;
                Some(vec![ClassUnicodeRange::new(only, only)])
            }
            _ => None,
        }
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
        if set.is_cut {
            strings.push("and more".to_owned());
        }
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
        let start = self.symbols(&phrase.head[..kept]);
        let end = self.symbols(&tail[tail.len() - kept..]);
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
}

pub(super) fn kind(step: Move) -> &'static str {
    match step {
        Move::Shift(_) => "shift",
        Move::Call(_) => "call",
        Move::Return => "return",
    }
}
