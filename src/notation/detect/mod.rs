//! Tells a file's encoding and notation from its content, with its extension as a hint.

mod code_page;
pub(super) mod decode;
mod generators;
pub(super) mod rule_heads;
mod skeleton;
mod standards;
mod unsupported;

use std::ops::Range;

use crate::grammar::Diagnostic;
use crate::notation::syntax::scan::prefix;
use rule_heads::RuleHeads;
use skeleton::{Comments, skeleton};

/// How much of a large file shows its notation.
const SAMPLE: usize = 64_000;

/// The notation's name, or `None` for the family of typed files, which has its own evidence.
/// A notation that has no reader is an error that names it.
pub(in crate::notation) fn notation(
    name: &str,
    text: &str,
) -> Result<Option<&'static str>, Diagnostic> {
    let file = Clues::of(name, text);
    if let Some(refusal) = unsupported::refusal(&file) {
        return Err(refusal);
    }
    Ok(generators::notation(&file).or_else(|| standards::notation(&file)))
}

/// What a notation is told by.
struct Clues<'a> {
    /// In lower case, without its dot.
    extension: String,
    text: &'a str,
    /// The start of the text. What follows is about this alone.
    sample: &'a str,
    skeleton: String,
    /// Where each line of the skeleton lies, without the white space around it.
    lines: Vec<Range<usize>>,
    heads: RuleHeads<'a>,
}

impl<'a> Clues<'a> {
    fn of(name: &str, text: &'a str) -> Self {
        let sample = prefix(text, SAMPLE);
        let skeleton = skeleton(sample, Comments::Usual);
        Self {
            extension: name.rsplit_once('.').map_or("", |(_, it)| it).to_lowercase(),
            text,
            sample,
            lines: trimmed_lines(&skeleton),
            skeleton,
            heads: RuleHeads::of(sample),
        }
    }

    /// The lines of the skeleton, trimmed.
    fn lines(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().map(|line| &self.skeleton[line.clone()])
    }

    /// Whether a line of the skeleton starts in one of these ways.
    fn has_line(&self, starts: &[&str]) -> bool {
        let begins = |line: &str, start: &str| {
            line.as_bytes().first() == start.as_bytes().first() && line.starts_with(start)
        };
        self.lines().any(|line| starts.iter().any(|start| begins(line, start)))
    }

    /// Whether the skeleton holds any of these.
    fn has(&self, pieces: &[&str]) -> bool {
        pieces.iter().any(|piece| self.skeleton.contains(piece))
    }

    fn has_quotes(&self) -> bool {
        self.skeleton.contains(skeleton::QUOTED)
    }

    /// Whether the lines of `text` that pass `test` are more than half as many as the rules.
    fn most_rules(&self, text: &str, test: impl Fn(&str) -> bool) -> bool {
        text.lines().filter(|line| test(line.trim())).count() * 2 > self.heads.rules
    }

    /// Whether most rules end with a semicolon or a full stop.
    fn is_terminated(&self) -> bool {
        self.most_rules(&self.skeleton, |line| line.ends_with([';', '.']))
    }

    /// The start of what follows the first line that begins with `%%`.
    fn after_section_mark(&self) -> Option<&'a str> {
        // This search is much quicker than the one that tells where.
        if !self.text.contains("%%") {
            return None;
        }
        let starts_line = |at: usize| {
            let before = self.text[..at].trim_end_matches([' ', '\t']);
            before.is_empty() || before.ends_with('\n')
        };
        let (at, mark) = self.text.match_indices("%%").find(|&(at, _)| starts_line(at))?;
        Some(prefix(&self.text[at + mark.len()..], SAMPLE))
    }
}

fn trimmed_lines(text: &str) -> Vec<Range<usize>> {
    let mut lines = Vec::new();
    let mut at = 0;
    for line in text.split_inclusive('\n') {
        let end = at + line.trim_end().len();
        lines.push(end - line.trim().len()..end);
        at += line.len();
    }
    lines
}
