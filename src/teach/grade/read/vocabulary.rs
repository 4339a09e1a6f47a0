//! The words that can stand for a symbol: the grammar's own in any case, and the usual signs for
//! the empty string and the end marker.

use rustc_hash::FxHashMap;

use super::plain_text;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::teach::grade::Member;

const END_MARKERS: [&str; 18] = [
    "$",
    "#",
    "⊣",
    "-|",
    "┤",
    "˧",
    "⊥",
    "⫞",
    "$$",
    "$end",
    "eof",
    "eoi",
    "eos",
    "end",
    "end of input",
    "end of file",
    "end marker",
    "\\0",
];
const EMPTY_STRINGS: [&str; 23] = [
    "ε",
    "ϵ",
    "ɛ",
    "𝜀",
    "𝜖",
    "є",
    "∈",
    "€",
    "ℇ",
    "λ",
    "𝜆",
    "eps",
    "epsilon",
    "lambda",
    "empty",
    "empty string",
    "null",
    "nil",
    "e",
    "&",
    "@",
    "^",
    "~",
];

/// What a place in a line calls for. It decides between `a` and `A` where both are symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Tokens,
    Rules,
    /// Symbols of either kind, which need no space between them, as in `aSb`.
    String,
}

struct Spelling {
    text: String,
    member: Member,
    /// A sign of the textbooks yields to a name of the grammar.
    is_of_grammar: bool,
}

pub(super) struct Vocabulary {
    /// By their first character, as a small letter.
    spellings: FxHashMap<char, Vec<Spelling>>,
    /// The whole file is in capitals, or in small letters, so that its case tells nothing.
    pub is_caseless: bool,
}

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn small(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

/// What follows `prefix` in `text`, whatever the case of either.
pub(super) fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let mut rest = text.chars();
    prefix.chars().all(|c| rest.next().map(small) == Some(small(c))).then_some(rest.as_str())
}

/// The same, unless `prefix` would end in the middle of a word.
pub(super) fn after_word<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let splits =
        |rest: &str| prefix.ends_with(is_name_character) && rest.starts_with(is_name_character);
    after(text, prefix).filter(|rest| !splits(rest))
}

impl Vocabulary {
    pub fn new(grammar: &Grammar, file: &str) -> Self {
        let is_caseless = !file.contains(|c: char| c.is_ascii_lowercase())
            || !file.contains(|c: char| c.is_ascii_uppercase());
        let mut vocabulary = Self { spellings: FxHashMap::default(), is_caseless };
        let rules = grammar.rules().map(Symbol::Rule);
        for symbol in grammar.terminals().map(Symbol::Terminal).chain(rules) {
            vocabulary.add(grammar.name(symbol), symbol.into(), true);
        }
        for sign in END_MARKERS {
            vocabulary.add(sign, Member::Token(grammar.end()), false);
        }
        for sign in EMPTY_STRINGS {
            vocabulary.add(sign, Member::Empty, false);
        }
        vocabulary
    }

    fn add(&mut self, name: &str, member: Member, is_of_grammar: bool) {
        let text = crate::grammar::visible(&plain_text::characters(name)).into_owned();
        if let Some(first) = text.chars().next() {
            let spelling = Spelling { text, member, is_of_grammar };
            self.spellings.entry(small(first)).or_default().push(spelling);
        }
    }

    fn starting_like(&self, text: &str) -> &[Spelling] {
        let first = text.chars().next().map(small);
        first.and_then(|first| self.spellings.get(&first)).map_or(&[], Vec::as_slice)
    }

    /// The grammar's terminal of exactly this spelling.
    pub fn terminal(&self, text: &str) -> Option<Member> {
        let mut own = self.starting_like(text).iter().filter(|it| it.is_of_grammar);
        let found = own.find(|it| it.text == text && matches!(it.member, Member::Token(_)));
        found.map(|spelling| spelling.member.clone())
    }

    pub fn has_terminal(&self, text: &str) -> bool {
        self.terminal(text).is_some()
    }

    /// The rule that all of `text` names.
    pub fn rule(&self, text: &str) -> Option<RuleId> {
        match self.symbol(&text.trim().replace('"', "''"), Wanted::Rules)? {
            (Member::Rule(rule), "") => Some(rule),
            _ => None,
        }
    }

    /// The symbol that `text` starts with, bare or in quotes or angle brackets, and the rest.
    pub fn symbol<'a>(&self, text: &'a str, wanted: Wanted) -> Option<(Member, &'a str)> {
        self.enclosed(text, wanted).or_else(|| self.bare(text, wanted))
    }

    /// The same, for a symbol in quotes or angle brackets only.
    pub fn enclosed<'a>(&self, text: &'a str, wanted: Wanted) -> Option<(Member, &'a str)> {
        let marks = [("'", '\''), ("\"", '"'), ("`", '\''), ("«", '»'), ("<", '>')];
        let (opener, closer) = marks.into_iter().find(|(opener, _)| text.starts_with(opener))?;
        let inside = &text[opener.len()..];
        let is_angled = opener == "<";
        if is_angled && !inside.starts_with(char::is_alphabetic) {
            return None;
        }
        // The quote itself, or a name with a prime, has a closer inside.
        for (at, _) in inside.match_indices(closer).take(3) {
            let (name, rest) = (&inside[..at], &inside[at + closer.len_utf8()..]);
            let quoted =
                if is_angled || wanted == Wanted::Rules { None } else { self.terminal(name) };
            let bare = self.bare(name, wanted).filter(|(_, left)| left.is_empty());
            if let Some(member) = quoted.or(bare.map(|(member, _)| member))
                && !rest.starts_with(|c| c == closer && !is_angled && wanted != Wanted::String)
            {
                return Some((member, rest));
            }
        }
        let (name, rest) = inside.split_once(closer).filter(|_| !is_angled)?;
        match name {
            "" => Some((Member::Empty, rest)),
            _ if name.contains([' ', ',']) => None,
            _ => Some((Member::Unknown(name.to_owned()), rest)),
        }
    }

    /// The longest spelling wins, and then the best ranked. A tie between two symbols is no match.
    fn bare<'a>(&self, text: &'a str, wanted: Wanted) -> Option<(Member, &'a str)> {
        let mut matches = Vec::new();
        for spelling in self.starting_like(text) {
            let cut = if wanted == Wanted::String { after } else { after_word };
            if let Some(rest) = cut(text, &spelling.text) {
                let rank = self.rank(spelling, text.starts_with(&spelling.text), wanted);
                matches.push(((rest.len(), rank), &spelling.member, rest));
            }
        }
        let &(best, member, rest) = matches.iter().min_by_key(|found| found.0)?;
        let is_tied = matches.iter().any(|other| other.0 == best && other.1 != member);
        (!is_tied).then(|| (member.clone(), rest))
    }

    /// Lower is better. A rule's exact name in a set of tokens is a mistake that must show, so it
    /// goes before a terminal in another case.
    fn rank(&self, spelling: &Spelling, is_exact: bool, wanted: Wanted) -> u8 {
        let is_rule = matches!(spelling.member, Member::Rule(_));
        let is_wanted = is_rule == (wanted != Wanted::Tokens);
        let case_tells = !self.is_caseless && wanted == Wanted::Tokens || wanted == Wanted::String;
        match (is_wanted, is_exact) {
            _ if !spelling.is_of_grammar => 4,
            (true, true) => 0,
            (false, true) if case_tells => 1,
            (true, false) => 2,
            (false, true) => 3,
            (false, false) if is_rule => 5,
            (false, false) => 3,
        }
    }
}
