//! Angle brackets mark a rule, so a `<name>` without one may have lost it.

use rustc_hash::FxHashSet;

use crate::grammar::{Diagnostic, Doubt, Remedy, advice};
use crate::notation::detect::rule_heads::OPENING;
use crate::notation::draft::{Atom, Draft, Word};
use crate::notation::listed;

/// One doubt for all such names, at the first of them.
pub(super) fn angled_names(draft: &Draft, text: &str) -> Option<Diagnostic> {
    let has_bracket = if text.is_ascii() { text.contains('<') } else { text.contains(OPENING) };
    if !has_bracket && !text.contains("\\langle") {
        return None;
    }
    let mut known: FxHashSet<Word> = draft.rules.iter().map(|rule| rule.name).collect();
    known.extend(draft.declarations.iter().filter_map(|it| it.token));
    let mut missing = Vec::new();
    for rule in &draft.rules {
        rule.atoms(|atom, span| {
            let Atom::Name(word) = *atom else { return };
            let written = text.get(span.range()).unwrap_or("");
            let is_angled = written.starts_with(OPENING) || written.starts_with("\\langle");
            let name = &draft.words[word];
            let is_settled = draft.options.settles(name) || draft.options.settles(written);
            if is_angled && !is_settled && known.insert(word) {
                missing.push((name, span));
            }
        });
    }
    let &(first, span) = missing.first()?;
    let names: Vec<String> = missing.iter().map(|(name, _)| format!("<{name}>")).collect();
    let shown = listed(names.iter().map(String::as_str));
    let message = match names.len() {
        1 => format!("{shown} has no rule, so it is read as a terminal"),
        _ => format!("{shown} have no rule, so each is read as a terminal"),
    };
    let doubt = Doubt::new(format!("<{first}> is a terminal"), "its rule is missing");
    let hint = advice![
        "the verdict assumes that it overlaps no other terminal; give it a rule, or confirm it with ",
        Remedy::Terminal(first.to_owned())
    ];
    Some(Diagnostic { code: "undefined-name", ..doubt.worded(message).at(span).with_hint(hint) })
}
