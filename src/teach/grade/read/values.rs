//! What stands after a question: a set with or without braces, or working that leads to one, as in
//! `First(X) - {ε} ∪ Follow(E) = {+, $}`. Of working, only the last step counts.

use super::Reader;
use super::heads::word_starts;
use super::members::{is_empty_set, members, word_length};
use super::sentences::{mention_of_ll1, yes_or_no};
use super::vocabulary::{Wanted, after_word};
use crate::teach::grade::{Given, Member, Question, Written};

const UNIONS: [&str; 5] = ["∪", "⋃", "union", "u", "+"];
const DIFFERENCES: [&str; 4] = ["-", "\\", "∖", "minus"];
pub(super) const NO_VERDICT: &str = "the answer must be yes or no";
/// What starts a remark after an answer.
pub(super) const REMARKS: [&str; 15] = [
    "//", "/*", "(*", "--", "<-", "←", "#", "%", "(", "because", "since", "as", "from", "perché",
    "  ",
];

#[derive(Clone, Debug)]
pub(super) enum Operand {
    Set(Written),
    /// The student's own answer to another question.
    Reference(Question),
}

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub is_subtracted: bool,
    pub operand: Operand,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Plain(Given),
    Terms(Vec<Term>),
}

pub(super) struct Reading<'a> {
    pub value: Value,
    /// The questions that have the same answer, as First(T) has in `First(E) = First(T) = {a}`.
    pub chained: Vec<Question>,
    pub rest: &'a str,
}

fn is_known(written: &Written) -> bool {
    !written.members.iter().any(|member| matches!(member, Member::Unknown(_)))
}

impl Reader<'_> {
    /// The answer to `question` that `text` starts with.
    pub(super) fn value<'a>(
        &self,
        question: &Question,
        text: &'a str,
    ) -> Result<Reading<'a>, String> {
        let mut chained = Vec::new();
        let wanted =
            if *question == Question::NullableRules { Wanted::Rules } else { Wanted::Tokens };
        let mut text = text.trim();
        if self.is_blank(text) {
            return Ok(Reading { value: Value::Plain(Given::Blank), chained, rest: "" });
        }
        if question.is_yes_or_no() {
            while let Some(head) = self.head(text).filter(|head| head.has_sign) {
                chained.push(head.question.ok().filter(Question::is_yes_or_no).ok_or(NO_VERDICT)?);
                text = head.rest.trim_start();
            }
            let (is_yes, rest) = yes_or_no(text).ok_or(NO_VERDICT)?;
            return Ok(Reading { value: Value::Plain(Given::YesOrNo(is_yes)), chained, rest });
        }
        while let Some((terms, rest)) = self.terms(text, wanted) {
            let next = rest.trim_start().strip_prefix('=').map(str::trim);
            let Some(next) = next.filter(|next| !next.is_empty()) else {
                return Ok(Reading { value: Value::Terms(terms), chained, rest });
            };
            if let [Term { operand: Operand::Reference(other), .. }] = &terms[..]
                && std::mem::discriminant(other) == std::mem::discriminant(question)
            {
                chained.push(other.clone());
            }
            text = next;
        }
        let (list, rest) = text.split_at(self.list_end(text));
        let written = members(&self.vocabulary, self.without_brackets(list.trim()), wanted);
        Ok(Reading { value: Value::Plain(Given::Set(written)), chained, rest })
    }

    /// Whether `text` is nothing, a placeholder such as `___`, or a comment alone.
    fn is_blank(&self, text: &str) -> bool {
        let is_placeholder = text.chars().all(|c| "?_.… ".contains(c));
        let is_comment = text.starts_with("//") && !self.vocabulary.has_terminal("//");
        is_comment || is_placeholder && !self.vocabulary.has_terminal(text)
    }

    /// Sets in braces and references, with unions and differences between them.
    fn terms<'a>(&self, text: &'a str, wanted: Wanted) -> Option<(Vec<Term>, &'a str)> {
        let (operand, mut rest) = self.operand(text, wanted)?;
        let mut terms = vec![Term { is_subtracted: false, operand }];
        loop {
            let after =
                |signs: &[&str]| signs.iter().find_map(|sign| after_word(rest.trim_start(), sign));
            let is_subtracted = after(&DIFFERENCES).is_some();
            let Some(next) = after(&DIFFERENCES).or(after(&UNIONS)).map(str::trim_start) else {
                break;
            };
            let lone = || {
                let (member, rest) = self.vocabulary.symbol(next, wanted)?;
                Some((Operand::Set(Written { members: [member].into(), perhaps: None }), rest))
            };
            let Some((operand, after)) = self.operand(next, wanted).or_else(lone) else { break };
            terms.push(Term { is_subtracted, operand });
            rest = after;
        }
        Some((terms, rest))
    }

    fn operand<'a>(&self, text: &'a str, wanted: Wanted) -> Option<(Operand, &'a str)> {
        if let Some((inside, rest)) = self.braced(text) {
            return Some((Operand::Set(members(&self.vocabulary, inside, wanted)), rest));
        }
        let head = self.head(text)?;
        let question = head.question.ok().filter(|question| !question.is_yes_or_no())?;
        // The caller must see the `=` that the head has taken.
        let consumed = text[..text.len() - head.rest.len()].trim_end();
        let rest = if consumed.ends_with('=') { &text[consumed.len() - 1..] } else { head.rest };
        Some((Operand::Reference(question), rest))
    }

    /// What stands in the braces that `text` starts with, and the rest. `None` also where the
    /// brace is a terminal in a list that has no braces.
    pub(super) fn braced<'a>(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let inside = text.strip_prefix('{')?;
        let mut closers = self.unquoted_closers(inside);
        let closer = if self.vocabulary.has_terminal("}") {
            // The last one before the next set or question.
            let next_set =
                ["∪", "}  {", "}\t", "} | {"].into_iter().filter_map(|sign| inside.find(sign));
            let end = next_set.fold(self.list_end(inside), usize::min);
            closers.take_while(|&at| at <= end).last()?
        } else {
            closers.next()?
        };
        let (inside, rest) = (&inside[..closer], &inside[closer + 1..]);
        let starts_with_separator =
            inside.trim_start().starts_with(',') && !self.vocabulary.has_terminal(",");
        let is_list = self.vocabulary.has_terminal("{")
            && (starts_with_separator || self.has_only_symbols(rest));
        (!is_list).then_some((inside, rest))
    }

    fn unquoted_closers<'a>(&'a self, text: &'a str) -> impl Iterator<Item = usize> + 'a {
        let mut rest = text;
        std::iter::from_fn(move || {
            while !rest.is_empty() {
                let at = text.len() - rest.len();
                let quoted = self.vocabulary.enclosed(rest, Wanted::Tokens);
                match quoted.filter(|(member, _)| !matches!(member, Member::Unknown(_))) {
                    Some((_, after)) => rest = after,
                    None => rest = &rest[word_length(rest)..],
                }
                if text[at..].starts_with('}') {
                    return Some(at);
                }
            }
            None
        })
    }

    /// Whether `text` has symbols of the grammar and nothing else, beyond a stop at its end.
    pub(super) fn has_only_symbols(&self, text: &str) -> bool {
        let text = text.trim().trim_end_matches([',', ';', '.']);
        let written = members(&self.vocabulary, text, Wanted::Tokens);
        !written.members.is_empty() && is_known(&written)
    }

    /// Where a list without braces ends: at the next question, at a remark, or with the line.
    fn list_end(&self, text: &str) -> usize {
        let asks = |at: &usize| {
            self.head(&text[*at..]).is_some_and(|head| head.has_sign)
                || mention_of_ll1(&text[*at..]).is_some()
        };
        let end = word_starts(text).find(asks).unwrap_or(text.len());
        let mut spaces = text[..end].match_indices([' ', '\t']).map(|(at, _)| at);
        spaces.find(|&at| self.is_remark(&text[..at], &text[at + 1..end])).unwrap_or(end)
    }

    /// A mark such as `#` or `(` may be a member, so a remark must also go on with words.
    fn is_remark(&self, before: &str, text: &str) -> bool {
        let Some((mark, words)) =
            REMARKS.iter().find_map(|mark| Some((mark, after_word(text, mark)?)))
        else {
            return false;
        };
        if before.trim().is_empty() || before.trim_end().ends_with(',') {
            return false;
        }
        let written = members(&self.vocabulary, words, Wanted::Tokens);
        let is_word =
            |it: &&Member| matches!(it, Member::Unknown(word) if word.chars().count() > 1);
        let unknown_words = written.members.iter().filter(is_word).count();
        match self.vocabulary.symbol(text, Wanted::Tokens) {
            _ if mark.trim().is_empty() => {
                unknown_words > 1
                    && self.vocabulary.symbol(words.trim_start(), Wanted::Tokens).is_none()
            }
            Some((_, rest)) if rest.len() <= words.len() => unknown_words > 0,
            _ => unknown_words > 0 || mark.len() > 1 && !words.trim().is_empty(),
        }
    }

    /// A list without the brackets around it, and without a brace that lacks its fellow.
    fn without_brackets<'a>(&self, mut list: &'a str) -> &'a str {
        // In `a, b;` the stop is no member, even if the grammar has it.
        if let Some(stopped) = list.strip_suffix([';', '.'])
            && (list.contains(", ") && !stopped.ends_with([' ', ',']) || stopped.ends_with(']'))
            && stopped.ends_with(|c: char| c.is_alphanumeric() || ")]$⊣#".contains(c))
        {
            list = stopped;
        }
        if is_empty_set(&self.vocabulary, list) {
            return "";
        }
        for (opener, closer) in [("[", "]"), ("(", ")")] {
            let Some(inside) = list.strip_prefix(opener).and_then(|it| it.strip_suffix(closer))
            else {
                continue;
            };
            // `(, )` and `( a )` are lists that hold the brackets; `[a]` and `[ a, b ]` are not.
            let is_tight = !inside.is_empty() && inside.trim() == inside;
            let encloses =
                !inside.trim_start().starts_with(',') && (is_tight || inside.contains(','));
            if encloses || !self.vocabulary.has_terminal(opener) {
                return inside;
            }
        }
        if !self.vocabulary.has_terminal("{") {
            list = list.strip_prefix('{').unwrap_or(list);
        }
        if self.vocabulary.has_terminal("}") {
            list
        } else {
            list.strip_suffix('}').unwrap_or(list)
        }
    }
}
