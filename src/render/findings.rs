//! What an analysis finds odd in a grammar, as warnings.

use crate::analysis::Finding;
use crate::grammar::{Diagnostic, Grammar, Symbol, TerminalId};

pub(crate) fn warning(grammar: &Grammar, finding: &Finding) -> Diagnostic {
    match *finding {
        Finding::Unreachable(rule) => {
            let axiom = grammar.name(grammar.axiom());
            let message =
                format!("rule {} cannot be reached from the axiom {axiom}", grammar.name(rule));
            Diagnostic::new("unreachable-rule", message).at(grammar[rule].span)
        }
        Finding::Unproductive(rule) => {
            let message = format!("rule {} derives no string of terminals", grammar.name(rule));
            Diagnostic::new("unproductive-rule", message)
                .at(grammar[rule].span)
                .with_hint("it needs an alternative that does not depend on such a rule")
        }
        Finding::EmptyLanguage => {
            let axiom = &grammar[grammar.axiom()];
            let message =
                format!("the language is empty: the axiom {} derives no sentence", axiom.name);
            Diagnostic::new("empty-language", message).at(axiom.span)
        }
        Finding::NullableRepetition { rule, span } => {
            let message = format!("in rule {}, what is repeated can be empty", grammar.name(rule));
            Diagnostic::new("nullable-repetition", message)
                .at(span)
                .with_hint("as written this is ambiguous, even where the machine hides it")
        }
        Finding::RepeatedAlternative { rule, span } => {
            let message =
                format!("in rule {}, this alternative is given twice", grammar.name(rule));
            Diagnostic::new("repeated-alternative", message)
                .at(span)
                .with_hint("the machine merges the two")
        }
        Finding::Undefined(name) => {
            let message =
                format!("{} has no rule, so it is read as a terminal", grammar.name(name));
            Diagnostic::new("undefined-rule", message)
                .at(grammar[name].span)
                .with_hint("give it a rule, or put it in quotes if that is meant")
        }
        Finding::Misspelt { name, meant } => misspelt(grammar, name, meant),
    }
}

fn misspelt(grammar: &Grammar, name: TerminalId, meant: Symbol) -> Diagnostic {
    let text = grammar.name(name);
    let other = grammar.name(meant);
    let warning = match meant {
        Symbol::Rule(_) => {
            Diagnostic::new("misspelt-rule", format!("{text} has no rule and is close to {other}"))
        }
        Symbol::Terminal(_) => Diagnostic::new(
            "misspelt-token",
            format!("{text} is not declared and is close to the token {other}"),
        ),
    };
    warning.at(grammar[name].span).with_hint(format!(
        "it is read as a terminal; write {other}, or put it in quotes if that is meant"
    ))
}
