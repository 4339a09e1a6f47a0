//! Reads answers as students type them.
//!
//! There is no one syntax, and commas, braces and `=` may be terminals, so the reader is led by the
//! grammar's own symbols. It never looks at the right answers. Every line ends up in one of four
//! places: it gives answers; it is a comment or a heading; it is passed over as prose, and listed;
//! or it could not be read, and is listed with the reason.

mod arguments;
mod fields;
mod heads;
mod members;
mod plain_text;
mod references;
mod sentences;
mod tables;
mod values;
mod vocabulary;

use super::{Answer, Key, Question};
use crate::grammar::RuleId;
pub(crate) use fields::Fields;
use heads::Kind;
use references::{Entry, resolve};
use sentences::{mention_of_ll1, small_words, without_bullet, yes_or_no};
use values::{NO_VERDICT, REMARKS, Value};
use vocabulary::{Vocabulary, after_word};

/// Bytes in a line. Reading one takes quadratic time at worst.
const LONGEST_LINE: usize = 4000;
const COMMENTS: [&str; 7] = ["#", "//", "%", "--", ";", "(*", "<!--"];
/// The first words of lines that label a part of the answers, and of lines that give a reason.
const LABELS: &str = "question exercise part problem task answer answers solution solutions verdict machine state rule note";
const REASONS: &str = "because since reason conflict conflicts explanation";

/// A line that gave no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OtherLine {
    /// From 1.
    pub line: usize,
    /// Where its text starts, from 1.
    pub column: usize,
    pub text: String,
    /// Why it could not be read; `None` for prose.
    pub problem: Option<String>,
}

#[derive(Debug, Default)]
pub(crate) struct Script {
    pub answers: Vec<Answer>,
    pub others: Vec<OtherLine>,
}

struct Reader<'k> {
    key: &'k Key,
    vocabulary: Vocabulary,
    /// The sets that the last heading named.
    columns: Vec<Kind>,
    /// The rule of `E: First = {a}, Follow = {b}`.
    subject: Option<RuleId>,
    entries: Vec<Entry>,
}

/// What a line was, unless it could not be read.
enum Outcome {
    Understood,
    Prose,
}

pub(crate) fn read(key: &Key, text: &str) -> Script {
    let text = text.replace("\r\n", "\n");
    let typed: Vec<&str> = text.split(['\n', '\r', '\u{85}', '\u{2028}']).collect();
    let lines = without_block_comments(&typed);
    let uncommented = lines.iter().filter(|line| !is_comment(line) && !fields::is_field(line));
    let vocabulary =
        Vocabulary::new(key.with_helpers().grammar(), &uncommented.cloned().collect::<String>());
    let mut reader =
        Reader { key, vocabulary, columns: Vec::new(), subject: None, entries: Vec::new() };
    let other = |line: usize, problem: Option<String>| {
        let text = typed[line - 1];
        let column = 1 + text.chars().take_while(|c| c.is_whitespace()).count();
        OtherLine { line, column, text: text.trim().to_owned(), problem }
    };
    let mut others = Vec::new();
    let mut next = 0;
    while next < lines.len() {
        let number = next + 1;
        let mut line = lines[next].clone();
        next += 1;
        while lines.get(next).is_some_and(|following| reader.goes_on(&line, following)) {
            line = format!("{line} {}", lines[next]);
            next += 1;
        }
        let before = reader.entries.len();
        match reader.line(&line, number, lines.get(next).map_or("", String::as_str)) {
            Ok(Outcome::Understood) => {}
            Ok(Outcome::Prose) => others.push(other(number, None)),
            Err(problem) => {
                reader.entries.truncate(before);
                others.push(other(number, Some(problem)));
            }
        }
    }
    let (answers, unresolved) = resolve(reader.entries);
    for line in unresolved {
        others.push(other(line, Some("it refers to a set that the file does not give".to_owned())));
    }
    others.sort_by_key(|other| other.line);
    Script { answers, others }
}

/// The lines as plain text. Those within `/* … */` are left empty.
fn without_block_comments(typed: &[&str]) -> Vec<String> {
    let last_closer = typed.iter().rposition(|line| line.contains("*/"));
    let mut lines = Vec::new();
    let mut is_in_comment = false;
    for (index, mut line) in typed.iter().copied().enumerate() {
        is_in_comment |= line.trim_start().starts_with("/*") && last_closer >= Some(index);
        if is_in_comment {
            let after = line.split_once("*/").map(|(_, after)| after);
            is_in_comment = after.is_none();
            line = after.unwrap_or("");
        }
        let plain =
            if line.len() > LONGEST_LINE { line.to_owned() } else { plain_text::line(line) };
        lines.push(plain.trim().to_owned());
    }
    lines
}

fn is_comment(line: &str) -> bool {
    let is_number = line.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_numeric));
    !is_number && COMMENTS.iter().any(|mark| line.starts_with(mark))
}

impl Reader<'_> {
    /// Whether the answer that `line` begins goes on in the line that follows it.
    fn goes_on(&self, line: &str, following: &str) -> bool {
        if line.len() + following.len() > LONGEST_LINE || following.is_empty() || is_comment(line) {
            return false;
        }
        let is_open = line.rfind('{') > line.rfind('}') && !self.vocabulary.has_terminal("{");
        let is_cut = is_open || line.ends_with(',');
        let awaits_answer = line.ends_with(['=', ':', '?']);
        if !is_cut && !awaits_answer && !following.starts_with('=') {
            return false;
        }
        let is_lone_word =
            yes_or_no(following).is_some_and(|(_, rest)| self.after_sign(rest).is_none());
        if self.verdict(line).is_some() {
            return awaits_answer && is_lone_word;
        }
        let is_list = self.has_only_symbols(following.trim_end_matches('}'))
            && self.split_at_arrow(following).is_none()
            && (is_cut || !is_comment(following));
        let continues = following.starts_with(['{', '=']) || following == "}" || is_list;
        continues && self.find_head(line).is_some()
    }

    /// Reads one line, or says why it cannot.
    fn line(&mut self, line: &str, number: usize, following: &str) -> Result<Outcome, String> {
        if line.len() > LONGEST_LINE {
            return Err(format!("it passes the limit of {LONGEST_LINE} bytes in a line"));
        }
        if is_comment(line) {
            // It may be a heading of Markdown.
            self.columns = tables::columns(line).unwrap_or(std::mem::take(&mut self.columns));
            return Ok(Outcome::Understood);
        }
        let is_ornament =
            line.chars().all(|c| "-=_*~`|+:─━═ \t".contains(c)) || line.starts_with("`text");
        // Under a heading, `name = {a}` may be about a rule of that name.
        let is_field =
            fields::is_field(line) && self.find_head(line).is_none() && self.row(line).is_none();
        if is_ornament || is_field {
            return Ok(Outcome::Understood);
        }
        if self.heading(line, following) || self.answers(line, number)? {
            return Ok(Outcome::Understood);
        }
        if let Some(claims) = self.nullable_sentence(line) {
            for (question, given) in claims {
                self.add(question, Value::Plain(given), number);
            }
            return Ok(Outcome::Understood);
        }
        if let Some(row) = self.row(line) {
            for (question, text) in row {
                let rest = self.answer(question, text, number)?;
                self.remark(rest)?;
            }
            return Ok(Outcome::Understood);
        }
        if let Some(columns) = tables::columns(line) {
            self.columns = columns;
            return Ok(Outcome::Understood);
        }
        self.prose(line)
    }

    /// Takes `E:`, or `Nullable:` above a row for each rule, as a heading.
    fn heading(&mut self, line: &str, following: &str) -> bool {
        let Some(title) = without_bullet(line).strip_suffix(':') else { return false };
        if let Some(rule) = self
            .vocabulary
            .rule(title)
            .filter(|_| heads::keyword(without_bullet(following)).is_some())
        {
            self.subject = Some(rule);
            return true;
        }
        let row = self.before_sign(Kind::Nullable, without_bullet(following));
        let has_rows = row.is_some() || self.nullable_sentence(following).is_some();
        let is_heading = has_rows && tables::columns(title) == Some(vec![Kind::Nullable]);
        if is_heading {
            self.columns = vec![Kind::Nullable];
        }
        is_heading
    }

    /// Reads the answers that name their own questions, and tells whether there was one.
    fn answers(&mut self, line: &str, number: usize) -> Result<bool, String> {
        if let Some((name, rest)) = without_bullet(line).split_once(':')
            && heads::keyword(rest.trim_start()).is_some()
        {
            self.subject = self.vocabulary.rule(name).or(self.subject);
        }
        let before = self.entries.len();
        let mut rest = line;
        loop {
            let is_first = self.entries.len() == before;
            let head = self.find_head(rest).filter(|(at, head)| {
                let is_answer =
                    head.has_sign || head.question.is_ok() && self.has_only_symbols(head.rest);
                is_answer && is_lead_in(&rest[..*at], is_first)
            });
            let verdict = self.verdict(rest).filter(|verdict| {
                let is_remark = !is_first && is_comment(rest.trim_start_matches([' ', ';']));
                !is_remark && head.as_ref().is_none_or(|(at, _)| verdict.0 < *at)
            });
            if let Some((_, question, given, after)) = verdict {
                // What follows a verdict is its reason, unless another question comes at once.
                self.add(question, Value::Plain(given), number);
                let asks = self.head(after.trim_start_matches([';', ' ', '\t'])).is_some();
                rest = if asks { after } else { "" };
            } else if let Some((_, head)) = head {
                rest = self.answer(head.question?, head.rest, number)?;
            } else if is_first {
                return Ok(false);
            } else {
                return self.remark(rest).map(|()| true);
            }
        }
    }

    /// Reads the answer that `text` starts with, and returns the rest.
    fn answer<'a>(
        &mut self,
        question: Question,
        text: &'a str,
        line: usize,
    ) -> Result<&'a str, String> {
        let reading = self.value(&question, text)?;
        self.add(question, reading.value.clone(), line);
        for question in reading.chained {
            self.entries.push(Entry {
                question,
                value: reading.value.clone(),
                line,
                is_chained: true,
            });
        }
        Ok(reading.rest)
    }

    fn add(&mut self, question: Question, value: Value, line: usize) {
        self.entries.push(Entry { question, value, line, is_chained: false });
    }

    /// Words may follow an answer, but more members or a second set would change it.
    fn remark(&self, text: &str) -> Result<(), String> {
        let text = text.trim_start_matches([' ', '\t', ',', ';', '.']).trim_end();
        let is_marked =
            REMARKS.iter().any(|mark| after_word(text, mark).is_some_and(|it| !it.is_empty()));
        let is_joined = text.starts_with(['∪', '∩', '=']);
        if !is_marked && (is_joined || text.contains(['{', '}']) || self.has_only_symbols(text)) {
            return Err(format!("{text} stands after the end of the answer"));
        }
        Ok(())
    }

    /// Titles, names and the grammar itself come before the answers. Later on, a line that is not
    /// understood may be an answer, unless its first word tells.
    fn prose(&self, line: &str) -> Result<Outcome, String> {
        if let Some((_, head)) = self.find_head(line)
            && head.has_sign
        {
            head.question?;
        }
        let starts = || heads::word_starts(line).map(|at| &line[at..]);
        if starts().filter_map(mention_of_ll1).any(|rest| self.after_sign(rest).is_some()) {
            return Err(NO_VERDICT.to_owned());
        }
        let first_word = small_words(without_bullet(line)).into_iter().next().unwrap_or_default();
        let is_among = |words: &str| words.split(' ').any(|word| word == first_word);
        let has_question = starts().filter_map(heads::keyword).any(|(_, rest)| {
            let next_word = rest.split_whitespace().next().unwrap_or_default();
            rest.starts_with('(') || self.vocabulary.rule(next_word).is_some()
        });
        let has_arrow = ["->", "→", "::="].iter().any(|arrow| line.contains(arrow));
        let is_production = has_arrow && self.split_at_arrow(line).is_some() && !line.contains('{');
        let looks_like_answer = has_question || line.contains(['{', '=']);
        let is_title = !looks_like_answer && (is_among(LABELS) || self.entries.is_empty());
        if is_title || is_production || is_among(REASONS) {
            return Ok(Outcome::Prose);
        }
        Err("it is not a question with its answer, such as First(E) = {a, b}".to_owned())
    }
}

/// Whether `text` can stand before a question: a bullet or a few words before the first of a line,
/// and only punctuation before a further one.
fn is_lead_in(text: &str, is_first: bool) -> bool {
    let words = small_words(text);
    if is_first {
        let is_reason = words.iter().any(|word| REASONS.split(' ').any(|it| it == word));
        !is_reason && words.len() <= 5 && !text.contains(['{', '=', '∩', '∪', '∈'])
    } else {
        words.iter().all(|word| word == "and") && !text.contains(|c| "/#%(<∩".contains(c))
    }
}
