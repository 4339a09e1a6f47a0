//! The question in front of an answer: a keyword, its argument, and the sign that follows.

use super::Reader;
use super::sentences::yes_or_no;
use super::vocabulary::{after, after_word, is_name_character};
use crate::teach::grade::Question;

/// The kind of set that a keyword names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Nullable,
    First,
    Follow,
    /// Of a move or of a production; courses use each other's words for the two.
    Guide,
}

/// In English, Italian, Spanish, Portuguese, French and German courses.
const KEYWORDS: [(Kind, &str); 4] = [
    (
        Kind::Nullable,
        "nullable nullables nullability null nul annullabile annullabili anulable \
        anulables annulable annulables",
    ),
    (
        Kind::First,
        "first firsts fi fst fir ini init initials inizi prim primero primeros primeiro \
        primeiros premier premiers",
    ),
    (
        Kind::Follow,
        "follow follows fo fol foll flw fw seg segue seguiti seguinte seguintes sig \
        siguiente siguientes suiv suivant suivants folge prospect",
    ),
    (
        Kind::Guide,
        "gui guide guides guida predict pred prediction select sel selection director \
        directors dir ds sd lookahead la first+",
    ),
];
const SIGNS: [&str; 12] = [":=", "==", "=>", "-->", "->", "=", ":", "→", "⇒", "≡", "is", "are"];
/// The most bytes in which the end of an argument is looked for.
const LONGEST_ARGUMENT: usize = 400;

pub(super) struct Head<'a> {
    /// Or why the argument names nothing in the grammar.
    pub question: Result<Question, String>,
    /// What follows the head and its sign.
    pub rest: &'a str,
    /// Whether `=` or the like follows, or a set.
    pub has_sign: bool,
}

pub(super) fn is_keyword(word: &str) -> bool {
    keyword(word).is_some_and(|(_, rest)| rest.is_empty())
}

/// The keyword that `text` starts with, and what follows it and any subscript 1.
pub(super) fn keyword(text: &str) -> Option<(Kind, &str)> {
    let letters = text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len());
    let kind = |word: &str| {
        let has = |words: &str| words.split(' ').any(|known| known.eq_ignore_ascii_case(word));
        KEYWORDS.iter().find(|(_, words)| has(words)).map(|&(kind, _)| kind)
    };
    if letters == 0 {
        return None;
    }
    let (word, rest) = text.split_at(letters);
    if rest.starts_with("+(") || rest.starts_with("+ ") {
        return Some((kind(&text[..=letters])?, &rest[1..]));
    }
    let subscript = ["_1", "1"].into_iter().find_map(|one| after_word(rest, one));
    Some((kind(word)?, subscript.unwrap_or(rest)))
}

/// The places in `text` where a word starts.
pub(super) fn word_starts(text: &str) -> impl Iterator<Item = usize> {
    let starts = text.char_indices().filter(|(_, c)| c.is_alphabetic()).map(|(at, _)| at);
    starts.filter(|&at| !text[..at].ends_with(is_name_character))
}

/// What follows words such as "set of" after a keyword.
fn after_nouns(mut text: &str) -> &str {
    const NOUNS: [&str; 14] = [
        "sets",
        "set",
        "of",
        "for",
        "rules",
        "rule",
        "nonterminals",
        "non-terminals",
        "non terminals",
        "symbols",
        "variables",
        "di",
        "de",
        "?",
    ];
    loop {
        let trimmed = text.trim_start_matches([' ', '_']);
        let trimmed = trimmed.strip_prefix('-').unwrap_or(trimmed);
        match NOUNS.into_iter().find_map(|noun| after_word(trimmed, noun)) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

impl Reader<'_> {
    /// What follows the `=`, or the like, that `text` starts with. A set needs no sign before it.
    pub(super) fn after_sign<'a>(&self, text: &'a str) -> Option<&'a str> {
        let is_asked = text.starts_with('?');
        let text = text.trim_start_matches(['*', '_', '?']).trim_start();
        if text.starts_with('{') || is_asked && yes_or_no(text).is_some() {
            return Some(text);
        }
        SIGNS.into_iter().find_map(|sign| {
            let rest = after_word(text, sign)?;
            // In `First(R)=>,<` the `>` is a member.
            let takes_member = ["==", "=>"].contains(&sign)
                && self.vocabulary.has_terminal(&sign[1..])
                && !rest.starts_with([' ', '{']);
            let rest =
                if sign.starts_with(['i', 'a']) { after(rest, ":").unwrap_or(rest) } else { rest };
            (!takes_member).then_some(rest)
        })
    }

    /// The head that `text` starts with.
    pub(super) fn head<'a>(&self, text: &'a str) -> Option<Head<'a>> {
        let (kind, rest) = keyword(text)?;
        // In `true false null { [` the word is a member.
        let is_terminal = self.vocabulary.has_terminal(&text[..text.len() - rest.len()]);
        if is_terminal && !rest.starts_with('(') {
            return None;
        }
        let rest = after_nouns(rest);
        if let Some(head) = self.bracketed_head(kind, rest.trim_start()) {
            return Some(head);
        }
        if let Some(value) = self.after_sign(rest) {
            let question = match (kind, self.subject) {
                (Kind::Nullable, _) if yes_or_no(value).is_none() => Question::NullableRules,
                (_, Some(rule)) => Self::question_of_rule(kind, rule)?,
                (Kind::Nullable, None) => Question::NullableRules,
                _ => return None,
            };
            return Some(Head { question: Ok(question), rest: value, has_sign: true });
        }
        // As in `First E = …`.
        let (question, rest) = self.before_sign(kind, rest.strip_prefix([' ', '_', '.'])?)?;
        Some(Head { question: Ok(question), rest, has_sign: true })
    }

    /// The question whose argument stands in `text` before a sign, and what follows the sign.
    pub(super) fn before_sign<'a>(&self, kind: Kind, text: &'a str) -> Option<(Question, &'a str)> {
        let ends = text.char_indices().map(|(at, _)| at).skip(1);
        let mut ends = ends.take_while(|&at| at <= LONGEST_ARGUMENT);
        ends.find_map(|at| {
            let (argument, rest) = text.split_at(at);
            let is_in_word =
                argument.ends_with(is_name_character) && rest.starts_with(is_name_character);
            let value = self.after_sign(rest).filter(|_| !is_in_word)?;
            // An arrow after a state or a rule belongs to the move or the production.
            if kind == Kind::Guide
                && rest.trim_start().starts_with(['-', '→'])
                && value.contains('{')
            {
                value.trim_start().strip_prefix('{')?;
            }
            Some((self.question(kind, argument).ok()?, value))
        })
    }

    /// Brackets may be terminals in the argument, so each closer is tried in turn.
    fn bracketed_head<'a>(&self, kind: Kind, text: &'a str) -> Option<Head<'a>> {
        let closer = match text.chars().next()? {
            '(' => ')',
            '[' => ']',
            '{' => '}',
            _ => return None,
        };
        let mut heads = Vec::new();
        for (at, _) in text.match_indices(closer).take_while(|&(at, _)| at <= LONGEST_ARGUMENT) {
            let value = self.after_sign(&text[at + 1..]);
            let question = self.question(kind, &text[1..at]);
            heads.push(Head {
                question,
                rest: value.unwrap_or(&text[at + 1..]),
                has_sign: value.is_some(),
            });
            if value.is_some() && heads.last().is_some_and(|head| head.question.is_ok()) {
                break;
            }
        }
        let best = heads.into_iter().min_by_key(|head| (head.question.is_err(), !head.has_sign))?;
        // `Nullable {A, B}` has a set there, and no argument.
        (closer != '}' || best.has_sign).then_some(best)
    }

    /// The place of the first head in `text`, and the head.
    pub(super) fn find_head<'a>(&self, text: &'a str) -> Option<(usize, Head<'a>)> {
        word_starts(text).find_map(|at| Some((at, self.head(&text[at..])?)))
    }
}
