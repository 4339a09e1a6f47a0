//! Terminals and nonterminals, as indices into their grammar.

use std::borrow::Cow;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::Span;

/// Declares a newtype index into one arena.
macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $name {
            pub(crate) const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub(crate) const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;

index_type! {
    /// A nonterminal of one [`Grammar`](super::Grammar), and its machine.
    pub RuleId
}

index_type! {
    /// A terminal of one [`Grammar`](super::Grammar), or its end marker.
    pub TerminalId
}

/// What a rule mentions and an arc carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal. A rule may mention the end marker, which then matches without being consumed.
    Terminal(TerminalId),
    /// A nonterminal.
    Rule(RuleId),
}

impl From<TerminalId> for Symbol {
    fn from(terminal: TerminalId) -> Self {
        Self::Terminal(terminal)
    }
}

impl From<RuleId> for Symbol {
    fn from(rule: RuleId) -> Self {
        Self::Rule(rule)
    }
}

/// What a run of letters such as `aSb` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbols {
    /// One symbol.
    Words,
    /// One symbol for each letter.
    Letters,
}

/// A terminal and the way that it matches text.
#[derive(Clone, Debug)]
pub struct Terminal {
    /// Its spelling or token name, without quotes.
    pub(crate) name: String,
    pub(crate) kind: TerminalKind,
    /// Its declaration or first mention.
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TerminalKind {
    /// Matches its own spelling, and is surely meant as a terminal.
    Literal,
    /// A name without a rule. It matches its own spelling, and may be a misspelt rule.
    Name,
    /// Matched by the lexicon's patterns.
    Token,
    /// Any one of several characters; [`class_name`] names it.
    Class(ClassUnicode),
    /// The end of the input.
    End,
}

/// Writes a class as merged ranges, such as `[0-9a-f]`, or as a complement where it has no end.
pub(crate) fn class_name(class: &ClassUnicode) -> String {
    let mut class = class.clone();
    // The surrogates are no characters, so a range does not stop at them.
    let bridge = ClassUnicodeRange::new('\u{D7FF}', '\u{E000}');
    let holds = |c| class.iter().any(|range| (range.start()..=range.end()).contains(&c));
    if holds(bridge.start()) && holds(bridge.end()) {
        class.push(bridge);
    }
    let mut name = String::from("[");
    let first = class.ranges().first();
    let last = class.ranges().last();
    let is_open = first.is_some_and(|range| range.start() == '\0')
        && last.is_some_and(|range| range.end() == char::MAX);
    if is_open && class.ranges().len() > 1 {
        class.negate();
        name.push('^');
    }
    for range in class.ranges() {
        push_class_member(&mut name, range.start());
        if range.end() as u32 > range.start() as u32 + 1 {
            name.push('-');
        }
        if range.end() > range.start() {
            push_class_member(&mut name, range.end());
        }
    }
    name + "]"
}

fn push_class_member(name: &mut String, member: char) {
    match member {
        '\\' | '[' | ']' | '^' | '-' => name.extend(['\\', member]),
        '\n' | '\r' | '\t' => name.extend(member.escape_default()),
        ' '..='~' => name.push(member),
        _ if member.is_alphanumeric() && member < '\u{530}' => name.push(member),
        _ => name.push_str(&format!("\\u{{{:X}}}", member as u32)),
    }
}

/// Text with an escape for each character that would not show, or would act on a terminal.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    let is_hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}')
            || matches!(c, '\u{2066}'..='\u{2069}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
    };
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_hidden(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}

/// Visible text between the kind of quote that it does not hold.
pub(crate) fn quote(text: &str) -> String {
    let mark = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    format!("{mark}{}{mark}", visible(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_is_named_across_the_surrogates() {
        let ranges = [('\0', '@'), ('B', '\u{D7FF}'), ('\u{E000}', char::MAX)];
        let class =
            ClassUnicode::new(ranges.map(|(start, end)| ClassUnicodeRange::new(start, end)));
        assert_eq!(class_name(&class), "[^A]");
    }
}
