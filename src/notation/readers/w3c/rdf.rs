//! Turtle, SPARQL and their kin state two things in the prose around the grammar: `#` starts a
//! comment, and keywords match in either case.

use crate::grammar::{ExprKind, Span};
use crate::notation::draft::{Atom, Draft, Node};
use crate::notation::lower::call_graph::{Bodies, Names, bodies};
use crate::notation::lower::characters::contains;

const IRI_TOKENS: [&str; 4] = ["IRIREF", "IRI_REF", "Q_IRI_REF", "PNAME_NS"];
/// Other tokens and keywords that these grammars share.
const FAMILY: [&str; 9] = [
    "PNAME_LN",
    "PN_CHARS_BASE",
    "BLANK_NODE_LABEL",
    "LANGTAG",
    "STRING_LITERAL_QUOTE",
    "BASE",
    "PREFIX",
    "@base",
    "@prefix",
];

/// Whether the grammar has a token for IRIs and a second sign of the family.
pub(super) fn is_rdf(draft: &Draft) -> bool {
    let count = |names: &[&str]| names.iter().filter_map(|name| draft.words.find(name)).count();
    !draft.lexical.is_empty() && count(&IRI_TOKENS) > 0 && count(&IRI_TOKENS) + count(&FAMILY) > 1
}

/// `says_what_to_skip` is for a file that has its own comments.
pub(super) fn follow_conventions(draft: &mut Draft, says_what_to_skip: bool) {
    let uses_hash = can_start_with(draft, '#');
    if !says_what_to_skip && !uses_hash {
        // N-Triples has a token for the end of a line.
        let blanks = if can_start_with(draft, '\n') { r"[ \t]+" } else { r"\s+" };
        draft.skip(&format!(r"{blanks}|#[^\r\n]*"), Span::default());
    }
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            if let ExprKind::Symbol(Atom::Literal(word)) = node.kind
                && draft.words[word].starts_with(char::is_alphabetic)
                && draft.words[word].contains(char::is_uppercase)
            {
                node.kind = ExprKind::Symbol(Atom::Caseless(word));
            }
        });
    }
    let conventions = if uses_hash {
        ", with RDF's keywords in either case"
    } else {
        ", with RDF's # comments and keywords in either case"
    };
    // The guessed tokens stay last, where a hint about them follows.
    let at = draft.reading.find(", with token rules").unwrap_or(draft.reading.len());
    draft.reading.insert_str(at, conventions);
}

/// Whether a terminal of the syntax can start with `c`.
fn can_start_with(draft: &Draft, c: char) -> bool {
    let tokens: Bodies = bodies(&draft.lexical);
    let mut pending: Vec<&Atom> = Vec::new();
    for rule in &draft.rules {
        rule.atoms(|atom, _| pending.push(atom));
    }
    let mut entered = Names::default();
    while let Some(atom) = pending.pop() {
        match atom {
            Atom::Literal(word) if draft.words[*word].starts_with(c) => return true,
            Atom::Class(class) if contains(class, c) => return true,
            Atom::Except(sides) => {
                add_leading(&sides[0], &mut pending);
            }
            // An alias is a literal that names its token.
            Atom::Name(name) | Atom::Literal(name) if entered.insert(*name) => {
                for alternative in tokens.get(name).into_iter().flatten() {
                    add_leading(alternative, &mut pending);
                }
            }
            _ => {}
        }
    }
    false
}

/// Adds the atoms that can come first in `node`, and says whether it can be passed without one.
fn add_leading<'a>(node: &'a Node, found: &mut Vec<&'a Atom>) -> bool {
    match &node.kind {
        ExprKind::Empty => true,
        ExprKind::Symbol(atom) => {
            found.push(atom);
            false
        }
        ExprKind::Sequence(items) => items.iter().all(|item| add_leading(item, found)),
        ExprKind::Repeat { body, min, .. } => add_leading(body, found) || *min == 0,
        ExprKind::Choice(options) => {
            let mut is_passed = false;
            for option in options {
                is_passed |= add_leading(option, found);
            }
            is_passed
        }
    }
}
