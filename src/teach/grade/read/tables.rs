//! Answers under a heading, as `E = {a}` under "First sets", and in the rows of a table.

use super::Reader;
use super::heads::{Kind, keyword, word_starts};
use super::sentences::{small_words, without_bullet};
use crate::teach::grade::Question;

/// Words of a heading, beside the names of the sets.
const HEADING_WORDS: &str = "rule rules nonterminal nonterminals non terminal terminals nt symbol \
    symbols variable production productions no state move to set sets table of the and x a n";

/// The kinds of set that `text` names, in order, if it is a heading or the head of a table.
pub(super) fn columns(text: &str) -> Option<Vec<Kind>> {
    let text = without_bullet(text);
    let keywords = word_starts(text).filter_map(|at| keyword(&text[at..]));
    let mut kinds: Vec<Kind> = keywords.map(|(kind, _)| kind).collect();
    kinds.dedup();
    let words = small_words(text);
    let is_plain = words
        .iter()
        .all(|word| keyword(word).is_some() || HEADING_WORDS.split(' ').any(|known| known == word));
    let is_title = words.iter().any(|word| word == "sets") || text.trim_end().ends_with(':');
    let is_heading = !kinds.is_empty() && !text.contains(['{', '=']) && (is_plain || is_title);
    is_heading.then_some(kinds)
}

impl Reader<'_> {
    /// Each question of a row with the text of its answer.
    pub(super) fn row<'a>(&self, text: &'a str) -> Option<Vec<(Question, &'a str)>> {
        if let [kind] = self.columns[..]
            && let Some(answer) = self.before_sign(kind, without_bullet(text))
        {
            return Some(vec![answer]);
        }
        let cells = self.cells(text);
        let (subject, values) = cells.split_at(cells.len().checked_sub(self.columns.len())?);
        let mut answers = Vec::new();
        for (&kind, &value) in self.columns.iter().zip(values) {
            let whole = self.question(kind, without_bullet(&subject.join(" ")));
            // A number may stand before a production.
            let question = whole.or_else(|_| self.question(kind, subject.last().unwrap_or(&"")));
            answers.push((question.ok()?, value));
        }
        Some(answers).filter(|answers| !answers.is_empty())
    }

    /// The cells of a row: those of Markdown or of a spreadsheet, or else its sets and words.
    fn cells<'a>(&self, text: &'a str) -> Vec<&'a str> {
        if let Some(inside) = text.strip_prefix('|') {
            return self.split(inside.strip_suffix('|').unwrap_or(inside), &["|"]);
        }
        let mut cells = Vec::new();
        let bars: &[&str] = if self.vocabulary.has_terminal("|") { &[] } else { &["|"] };
        for cell in self.split(text, &[&["\t", "  "], bars].concat()) {
            let mut rest = cell;
            while let Some(at) = rest.find('{')
                && let Some((_, after)) = self.braced(&rest[at..])
            {
                let words = rest[..at].split([' ', ',', ';', ':', '"', '=']);
                cells.extend(words.filter(|word| !word.is_empty()));
                cells.push(&rest[at..rest.len() - after.len()]);
                rest = after.trim_start_matches([',', ';', '"', ' ']);
            }
            if !rest.is_empty() {
                cells.push(rest);
            }
        }
        cells
    }

    /// Splits `text` at the `borders` that stand outside braces.
    fn split<'a>(&self, text: &'a str, borders: &[&str]) -> Vec<&'a str> {
        let mut cells = Vec::new();
        let mut start = 0;
        let mut at = 0;
        while let Some(c) = text[at..].chars().next() {
            let closer = text[at..].find('}').filter(|_| c == '{');
            match borders.iter().find(|border| text[at..].starts_with(**border)) {
                Some(border) => {
                    cells.push(text[start..at].trim());
                    at += border.len();
                    start = at;
                }
                None => at += closer.unwrap_or(c.len_utf8()),
            }
        }
        cells.push(text[start..].trim());
        cells
    }
}
