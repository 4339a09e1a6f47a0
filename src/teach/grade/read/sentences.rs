//! Answers in words: yes and no, "the grammar is not LL(1)", "A and B are nullable".

use super::Reader;
use super::heads::{Kind, keyword, word_starts};
use super::members::members;
use super::vocabulary::{Wanted, after, after_word};
use crate::teach::grade::{Given, Member, Notion, Question, Subject};

const YES: [&str; 18] = [
    "yes", "y", "true", "t", "1", "sì", "si", "sí", "sim", "oui", "ja", "vero", "ok", "✓", "✔",
    "nullable", "it is", "holds",
];
const NO: [&str; 19] = [
    "it is not",
    "it isn't",
    "it's not",
    "no",
    "n",
    "false",
    "f",
    "0",
    "not",
    "non",
    "não",
    "nein",
    "nope",
    "falso",
    "✗",
    "✘",
    "isn't",
    "nicht",
    "nao",
];
const NEGATIONS: [&str; 10] =
    ["not", "isn't", "isnt", "aren't", "cannot", "can't", "non", "nicht", "pas", "não"];
const COPULAS: [&str; 10] = ["is", "it's", "are", "è", "é", "es", "est", "ist", "verdict", "yes"];
/// Words that may stand between "is" and "LL(1)".
const ADVERBS: [&str; 10] =
    ["a", "an", "in", "indeed", "also", "therefore", "thus", "be", "clearly", "strong"];

/// The yes or no that `text` starts with, and the rest.
pub(super) fn yes_or_no(text: &str) -> Option<(bool, &str)> {
    let text = text.trim_start_matches([' ', '\t', '{', '"', '\'', '*']);
    let find = |words: &[&str]| words.iter().find_map(|word| after_word(text, word));
    let (is_yes, rest) = match find(&NO) {
        Some(rest) => (false, rest),
        None => (true, find(&YES)?),
    };
    // "yes/no" is the form left unfilled, and "no idea" is no verdict.
    let hedges = ["/", "or", "idea", "sure", "clue"];
    let is_hedged = hedges.iter().any(|hedge| after_word(rest.trim_start(), hedge).is_some())
        && !rest.trim_start().starts_with("//");
    (!is_hedged).then_some((is_yes, rest.trim_start_matches(['}', '"', '\'', '*'])))
}

/// What follows `LL(1)`, `LL1` or `ELL(1)` at the start of `text`.
pub(super) fn mention_of_ll1(text: &str) -> Option<&str> {
    let rest = after(text, "ell").or(after(text, "ll"))?.trim_start_matches([' ', '-', '_']);
    ["(1)", "( 1 )", "[1]", "1"].into_iter().find_map(|one| after_word(rest, one))
}

/// A line without its bullet or number, such as `-`, `2.` or `(b)`.
pub(super) fn without_bullet(text: &str) -> &str {
    let text = text.trim_start();
    let Some((first, rest)) = text.split_once([' ', '\t']) else { return text };
    let label = first.trim_start_matches('(').trim_end_matches(['.', ')', ':']);
    let is_number = !label.is_empty() && label.chars().all(|c| c.is_ascii_digit() || c == '.');
    let is_letter = label.len() == 1 && label != first && !first.ends_with(':');
    let is_bullet = ["-", "*", "+", "•", "·", "◦", "▪", "—", ">"].contains(&first);
    if is_bullet || is_number && label != first || is_letter { rest.trim_start() } else { text }
}

pub(super) fn small_words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '\'');
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn is_among(word: &str, words: &[&str]) -> bool {
    words.contains(&word)
}

impl Reader<'_> {
    /// The place where `text` speaks of LL(1), the verdict that it gives, and the rest. `None` if
    /// it gives none, as in a title.
    pub(super) fn verdict<'a>(&self, text: &'a str) -> Option<(usize, Question, Given, &'a str)> {
        let labelled = after_word(text, "verdict").and_then(|rest| self.after_sign(rest));
        let mention = word_starts(text).find_map(|at| Some((at, mention_of_ll1(&text[at..])?)));
        let Some((at, mut rest)) = mention else {
            let (is_yes, rest) = yes_or_no(labelled?)?;
            return Some((0, Question::Ll1(Notion::Network), Given::YesOrNo(is_yes), rest));
        };
        let mut notion = Notion::Network;
        if let Some(after) =
            ["as bnf", "(bnf)"].iter().find_map(|it| after_word(rest.trim_start(), it))
        {
            notion = Notion::Productions;
            rest = after;
        }
        let rest = ["grammar", "verdict", "condition"]
            .iter()
            .find_map(|noun| after_word(rest.trim_start(), noun))
            .unwrap_or(rest);
        let before = small_words(&text[..at]);
        let near = before.iter().rev().find(|word| !is_among(word, &ADVERBS));
        let is_denied = near.is_some_and(|word| is_among(word, &NEGATIONS) || word == "no");
        let is_claimed = near.is_some_and(|word| is_among(word, &COPULAS));
        let is_task = before.iter().any(|word| is_among(word, &["whether", "if", "why"]));
        let is_question = rest.trim_start().starts_with('?');
        let value =
            self.after_sign(rest).unwrap_or(rest.trim_start_matches([' ', '\t', '?', '-', '—']));
        let has_sign = self.after_sign(rest).is_some() || is_question;
        let given = match yes_or_no(value) {
            // In "not LL(1): no way to choose" the rest is a reason.
            _ if is_denied && !is_question && !is_task => Given::YesOrNo(false),
            Some((is_yes, after)) if has_sign || !is_claimed => {
                return Some((at, Question::Ll1(notion), Given::YesOrNo(is_yes), after));
            }
            _ if is_claimed && !is_question && !is_task => Given::YesOrNo(true),
            _ if has_sign && value.chars().all(|c| "?_.… \t".contains(c)) => Given::Blank,
            _ => return None,
        };
        Some((at, Question::Ll1(notion), given, ""))
    }

    /// What "A is nullable", "A and B are not nullable" or "only A is nullable" says.
    pub(super) fn nullable_sentence(&self, text: &str) -> Option<Vec<(Question, Given)>> {
        let text = without_bullet(text).trim_end_matches(['.', ' ']);
        let is_last_word = |at: &usize| keyword(&text[*at..]) == Some((Kind::Nullable, ""));
        let mut list =
            text[..word_starts(text).find(is_last_word)?].trim_end_matches([' ', ':', '-']);
        let mut is_nullable = true;
        while let Some((before, word)) = list.rsplit_once(' ') {
            let word = word.to_lowercase();
            if is_among(&word, &NEGATIONS) {
                is_nullable = false;
            } else if !is_among(&word, &COPULAS) {
                break;
            }
            list = before.trim_end_matches([' ', ':']);
        }
        let only = after_word(list, "only");
        let written = members(&self.vocabulary, only.unwrap_or(list), Wanted::Rules);
        let mut claims = Vec::new();
        for member in &written.members {
            let Member::Rule(rule) = member else { return None };
            claims.push((Question::Nullable(Subject::rule(*rule)), Given::YesOrNo(is_nullable)));
        }
        if list.is_empty() {
            return None;
        }
        let is_whole_set = is_nullable && (only.is_some() || claims.is_empty());
        Some(if is_whole_set {
            vec![(Question::NullableRules, Given::Set(written))]
        } else {
            claims
        })
    }
}
