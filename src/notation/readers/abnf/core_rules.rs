//! The rules that every ABNF grammar may use, and how definitions add up.

use rustc_hash::FxHashMap;

use super::scan::token;
use crate::grammar::{Doubt, ExprKind};
use crate::notation::Input;
use crate::notation::draft::{Atom, Definition, Draft, Marked, Word};
use crate::notation::lower::call_graph::{Names, defined, reachable};
use crate::notation::syntax::expression::add_rules;
use crate::notation::syntax::scan::Scanner;

const CORE_RULES: &str = r#"ALPHA = %x41-5A / %x61-7A
BIT = %x30-31
CHAR = %x01-7F
CR = %x0D
CRLF = CR LF
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HEXDIG = DIGIT / %x41-46 / %x61-66
HTAB = %x09
LF = %x0A
LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
WSP = SP / HTAB
"#;

/// Adds the core rules that are used, unless the file defines them itself. `=/` only extends one.
pub(super) fn add_core_rules(draft: &mut Draft, input: &mut Input) {
    let own = draft.rules.len();
    let file = input.source.append("the core rules of RFC 5234", CORE_RULES);
    let text = input.source.text();
    let tokens = Scanner::within(text, file, draft).run(token);
    add_rules(draft, &tokens);
    unify_spellings(draft);
    let core = draft.rules.split_off(own);
    let replaced = check_definitions(draft, text, &defined(&core));
    let roots = defined(&draft.rules);
    draft.rules.extend(core.into_iter().filter(|rule| !replaced.contains(&rule.name)));
    let used = reachable(&draft.rules, roots);
    draft.rules.retain(|rule| used.contains(&rule.name));
}

/// Case does not count in names, so each gets that of its first definition, or else first mention.
fn unify_spellings(draft: &mut Draft) {
    let mut spellings = FxHashMap::default();
    let mut unify = |name: &mut Word| {
        *name = *spellings.entry(draft.words[*name].to_lowercase()).or_insert(*name);
    };
    let mut renamed = Vec::new();
    for rule in &mut draft.rules {
        unify(&mut rule.name);
        renamed.push((rule.name_span, Marked::Head(rule.name)));
    }
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            if let ExprKind::Symbol(Atom::Name(name)) = &mut node.kind {
                let written = *name;
                unify(name);
                if *name != written {
                    renamed.push((node.span, Marked::Symbol(*name)));
                }
            }
        });
    }
    for (span, what) in renamed {
        draft.mark(span, what);
    }
}

/// Returns the names that `=` defines. Each should have one `=`, here or among the `core` rules.
fn check_definitions(draft: &mut Draft, text: &str, core: &Names) -> Names {
    let is_addition =
        |rule: &Definition| text[rule.name_span.end as usize..].trim_start().starts_with("=/");
    let mut based = Names::default();
    for rule in draft.rules.iter().filter(|rule| !is_addition(rule)) {
        if !based.insert(rule.name) {
            let name = &draft.words[rule.name];
            let doubt = Doubt::new(format!("this rule adds to {name}"), "it replaces it")
                .at(rule.name_span)
                .with_message(format!("{name} is defined twice; both are read as its alternatives"))
                .with_hint("write =/ to add alternatives, or remove one of the two");
            draft.warnings.push(doubt);
        }
    }
    let mut known = &based | core;
    for rule in draft.rules.iter().filter(|rule| known.insert(rule.name)) {
        let name = &draft.words[rule.name];
        let doubt = Doubt::new(format!("this is all of {name}"), "another document has the rest")
            .at(rule.name_span)
            .with_message(format!("=/ adds to {name}, but no rule defines it with ="))
            .with_hint("copy its definition here, or write =");
        draft.warnings.push(doubt);
    }
    based
}
