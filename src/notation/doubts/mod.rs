//! The doubts that can arise in any notation, found once a reader has made its draft.
//!
//! Each reader raises the doubts about its own syntax. Those here are about names: a terminal that
//! may be the empty string or a forgotten rule, and a first rule that may not be the axiom.

mod axiom;
mod calls;
pub(super) mod empty_signs;
mod missing_rules;
mod quoted_sides;
mod spelling;

use super::draft::Draft;
use calls::Calls;

/// The notations whose tools say what each name is and where a grammar starts.
const EXACT: [&str; 4] = ["yacc", "coco", "jflap", "mnet"];

pub(super) fn raise(draft: &mut Draft, text: &str) {
    if !draft.errors.is_empty() || draft.rules.is_empty() {
        return;
    }
    let calls = Calls::of(draft);
    let mut doubts = Vec::new();
    if !calls.are_all_defined(draft) {
        doubts = spelling::lost_rules(draft);
    }
    if EXACT.contains(&draft.notation) {
        return draft.warnings.append(&mut doubts);
    }
    doubts.extend(axiom::likelier_axiom(draft, &calls));
    // In these two, a name without a rule is a token or is defined elsewhere.
    if !["antlr", "abnf"].contains(&draft.notation) {
        doubts.extend(empty_signs::terminals_that_may_be_empty(draft, text));
        doubts.extend(missing_rules::angled_names(draft, text));
        if draft.options.notation.is_none() {
            doubts.extend(quoted_sides::quoted_alternatives(draft, text));
        }
    }
    draft.warnings.append(&mut doubts);
}
