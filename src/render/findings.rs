//! What an analysis finds odd in a grammar, as warnings.

use crate::analysis::Finding;
use crate::grammar::{Diagnostic, Grammar, Remedy, RuleId, Symbol, TerminalId, advice};

pub(crate) fn warning(grammar: &Grammar, finding: &Finding) -> Diagnostic {
    match *finding {
        Finding::Unreachable { rule, root } => unreachable(grammar, rule, root),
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

/// `root` is a likelier axiom, with the number of rules that it reaches.
fn unreachable(grammar: &Grammar, rule: RuleId, root: Option<(RuleId, usize)>) -> Diagnostic {
    let message = format!(
        "rule {} cannot be reached from the axiom {}",
        grammar.name(rule),
        grammar.name(grammar.axiom())
    );
    let warning = Diagnostic::new("unreachable-rule", message).at(grammar[rule].span);
    let Some((root, reached)) = root else { return warning };
    let total = grammar.rules.len();
    let share = if reached == total {
        "every rule".to_owned()
    } else {
        format!("{reached} of the {total} rules")
    };
    let name = grammar.name(root);
    warning.with_hint(advice![format!("{name} reaches {share}: try "), Remedy::Start(name.into())])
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
