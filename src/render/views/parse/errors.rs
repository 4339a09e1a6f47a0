//! The errors of a parse, with the hints that go with them.

use super::{INPUT_WIDTH, ParseView};
use crate::grammar::{Diagnostic, Place, quote};
use crate::parse::{MOST_ERRORS, SyntaxError};
use crate::render::{clip, count};

impl ParseView<'_> {
    /// The errors, each with the edit that let the parse go on.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let parse = self.narrator.parse;
        let mut diagnostics = Vec::new();
        for (index, error) in parse.errors().iter().enumerate() {
            let mut diagnostic =
                Diagnostic::new("syntax", self.narrator.message(error)).at(parse.span(error.token));
            if let Some(hint) = self.misunderstanding(error).or_else(|| self.repair(error)) {
                diagnostic = diagnostic.with_hint(hint);
            } else if index + 1 == MOST_ERRORS {
                diagnostic =
                    diagnostic.with_hint(format!("the search stops at {MOST_ERRORS} errors"));
            }
            diagnostics.push(diagnostic);
        }
        diagnostics
    }

    /// Why no token matches text that a beginner takes for granted.
    fn misunderstanding(&self, error: &SyntaxError) -> Option<String> {
        let parse = self.narrator.parse;
        let lexicon = &self.narrator.names.grammar.lexicon;
        let (None, text) = parse.token(error.token) else { return None };
        let hint = match text {
            "$" | "⊣" if error.token + 2 == parse.tokens().len() => "leave out the end marker",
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
        let narrator = &self.narrator;
        let repair = error.repair.as_ref()?;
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
}
