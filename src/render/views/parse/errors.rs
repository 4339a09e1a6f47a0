//! The errors of a parse, with the hints that go with them.

use serde_json::{Value, json};

use super::{INPUT_WIDTH, ParseView};
use crate::grammar::{Diagnostic, Place, TerminalKind, quote};
use crate::parse::{Cause, MOST_ERRORS, SyntaxError};
use crate::render::{clip, count};

impl ParseView<'_> {
    /// The errors, each with the edit that let the parse go on.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let (narrator, parse) = (&self.narrator, self.narrator.parse);
        let describe = |(index, error): (usize, &SyntaxError)| {
            let stops = (index + 1 == MOST_ERRORS)
                .then(|| format!("the search stops at {MOST_ERRORS} errors"));
            let diagnostic = Diagnostic::new("syntax", narrator.message(error))
                .at(parse.tokens[error.token].span);
            let hint = self.misunderstanding(error).or_else(|| self.repair(error));
            Diagnostic { hint: hint.or(stops).map(Into::into), ..diagnostic }
        };
        parse.errors().iter().enumerate().map(describe).collect()
    }

    /// Why no token matches text that a beginner takes for granted.
    fn misunderstanding(&self, error: &SyntaxError) -> Option<String> {
        let (parse, lexicon) = (self.narrator.parse, &self.narrator.names.grammar.lexicon);
        let (None, text) = parse.token(error.token) else { return None };
        let hint = match text {
            "$" | "⊣" if error.token + 2 == parse.tokens.len() => "leave out the end marker",
            _ if !text.bytes().all(|byte| b" \t\r\n".contains(&byte)) => return None,
            _ if lexicon.by_character => {
                "read character by character, white space must be in the rules or a %skip"
            }
            _ if lexicon.keeps_white_space => return None,
            _ => "a grammar that says what to skip must name white space too, as in %skip /\\s+/",
        };
        Some(hint.to_owned())
    }

    fn repair(&self, error: &SyntaxError) -> Option<String> {
        let (narrator, repair) = (&self.narrator, error.repair.as_ref()?);
        let assumed: Vec<String> =
            repair.assumed.iter().map(|&token| narrator.names.in_prose(token)).collect();
        let skipped = match repair.skipped {
            1 => quote(&clip(narrator.parse.token(repair.at).1, INPUT_WIDTH)),
            some => count(some, "token"),
        };
        let edit = match (repair.skipped, assumed.join(" ")) {
            (0, assumed) => format!("with {assumed} inserted"),
            (_, assumed) if assumed.is_empty() => format!("without {skipped}"),
            (_, assumed) => format!("with {assumed} in place of {skipped}"),
        };
        let Place { line, column } = narrator.parse.place(repair.at);
        let place = if repair.at == error.token {
            "here".to_owned()
        } else {
            format!("at {line}:{column}")
        };
        Some(format!("the parse goes on {edit} {place}"))
    }

    pub(super) fn error_json(&self, error: &SyntaxError) -> Value {
        let (names, parse) = (&self.narrator.names, self.narrator.parse);
        let (Place { line, column }, (terminal, text)) =
            (parse.place(error.token), parse.token(error.token));
        let named = terminal
            .filter(|&terminal| !matches!(names.grammar[terminal].kind, TerminalKind::Class(_)));
        let found = named.map_or_else(|| text.into(), |terminal| names.json(terminal));
        let mut entry = json!({"line": line, "column": column, "found": found, "expected": names.json_list(error.expected.iter())});
        if let Some(cause) = error.cause {
            entry["cause"] = match cause {
                Cause::EmptyCell(_) => "empty-cell",
                Cause::Mismatch(_) => "mismatched-terminal",
                Cause::LeftoverInput => "leftover-input",
            }
            .into();
        }
        entry
    }
}
