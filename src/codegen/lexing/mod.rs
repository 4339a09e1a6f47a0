//! The lexer's automaton, as tables or, where it is small and speed counts, as code.

pub(super) mod c;
mod direct;
pub(super) mod rust;

use super::printer::{Printer, list};
use crate::grammar::{Diagnostic, Error};
use crate::lexer::{Automaton, Lexer, Match};
use direct::Direct;

/// What the marks of a template stand for.
pub(super) type Texts = Vec<(&'static str, String)>;

/// How a language writes its lexer.
pub(super) struct Spelling {
    pub brackets: [&'static str; 2],
    pub unmatched: &'static str,
    pub skipped: &'static str,
    /// Writes the states as code, in a language where that is faster.
    pub direct: Option<fn(&mut Printer, &Direct, &Spelling) -> Texts>,
}

/// The texts that a template's lexer is filled with.
pub(super) fn texts(printer: &mut Printer, spelling: &Spelling) -> Result<Texts, Error> {
    let grammar = printer.grammar;
    if let Some(feature) = grammar.lexicon.features().first() {
        let message = format!("a generated parser cannot have {}", feature.name);
        let hint = "its lexer is one finite automaton; pseudo-code needs no lexer";
        let refusal = Diagnostic::new("cannot-hold", message).at(feature.span).with_hint(hint);
        return Err(grammar.error(refusal));
    }
    let lexer = Lexer::new(grammar)?;
    // A program treats line ends as `ebnet parse` does where the grammar has no use for them.
    if !lexer.can_start_with(b'\r') {
        printer.uses("folds_line_ends");
    }
    if !lexer.can_read(b'\n') {
        printer.uses("drops_last_line_end");
    }
    let automaton = Automaton::new(&lexer)?;
    let backs_up_far = automaton.backs_up_far();
    if backs_up_far {
        printer.uses("dead_ends");
    }
    let Some((write, direct)) = spelling.direct.and_then(|w| Some((w, Direct::new(&automaton)?)))
    else {
        return Ok(tables(printer, &automaton, spelling));
    };
    printer.uses("direct");
    if direct.runs != [0; 256] {
        printer.uses("runs");
    }
    let mut texts = write(printer, &direct, spelling);
    texts.push(("runs", items(direct.runs.map(|bits| bits.to_string()))));
    if backs_up_far {
        texts.extend(tables(printer, &automaton, spelling));
    }
    Ok(texts)
}

impl Spelling {
    pub fn of(&self, printer: &Printer, found: Match) -> String {
        match found {
            Match::Nothing => self.unmatched.to_owned(),
            Match::Skip => self.skipped.to_owned(),
            Match::Token(token) => printer.token(token),
        }
    }
}

/// The items of an array, one level in.
pub(super) fn items(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    (list(items, ", ") + ",").lines().map(|line| format!("    {line}\n")).collect()
}

fn tables(printer: &mut Printer, automaton: &Automaton, spelling: &Spelling) -> Texts {
    printer.uses("lexer_tables");
    if automaton.matches.iter().any(|[inside, at_end]| inside != at_end) {
        printer.uses("matches_at_end");
    }
    let matches = |place: usize| {
        items(automaton.matches.iter().map(|matches| spelling.of(printer, matches[place])))
    };
    let (matches, matches_at_end) = (matches(0), matches(1));
    let [open, close] = spelling.brackets;
    let targets = printer.capture(1, |printer| {
        for row in automaton.targets.chunks(automaton.class_count) {
            printer.line(format!("{open}{}{close},", list(row.iter().map(u32::to_string), ", ")));
        }
    });
    let bits = [8, 16].into_iter().find(|bits| automaton.state_count() <= 1 << bits).unwrap_or(32);
    vec![
        ("classes", items(automaton.classes.map(|class| class.to_string()))),
        ("class_count", automaton.class_count.to_string()),
        ("state_count", automaton.state_count().to_string()),
        ("state_bits", bits.to_string()),
        ("targets", targets),
        ("matches", matches),
        ("matches_at_end", matches_at_end),
    ]
}
