//! What an analysis finds odd in a grammar, as warnings.

use crate::analysis::Finding;
use crate::grammar::{Diagnostic, Grammar};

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
    }
}
