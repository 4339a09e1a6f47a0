//! The EBNF of W3C specifications, with the additions of REx and of `@terminals` files.

mod rdf;
mod scan;

use rustc_hash::FxHashSet;

use super::{minus, native};
use crate::grammar::{Doubt, Remedy, Span, Symbols, advice};
use crate::notation::Input;
use crate::notation::draft::{Atom, Definition, Draft, Matches, Node, Role};
use crate::notation::informal;
use crate::notation::lower::call_graph::{defined, drop_unused, reachable};
use crate::notation::lower::lexical_split;
use crate::notation::syntax::expression::{at_heads, definition, is_head};
use crate::notation::syntax::leading_bar;
use crate::notation::syntax::skipped_text::skip_prose;
use crate::notation::syntax::token::{Kind, Token, extent};
use scan::Scanned;

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("w3c", "W3C EBNF", input);
    let text = input.source.text();
    let exact = input.options.notation.is_some();
    let Scanned { tokens, white_space } = scan::scan(&mut draft, text, exact);
    let heads = tokens.windows(2).filter(|pair| is_head(pair)).filter_map(|pair| pair[0].name());
    let heads = heads.collect();
    let tokens = skip_prose(&mut draft, text, &tokens);
    // A name may have a hyphen in this notation, so naming it settles nothing.
    let tokens = minus::split_names(&mut draft, tokens, &heads, false);
    let tokens = minus::settle_ranges(&mut draft, tokens, exact);
    add_rules(&mut draft, &tokens, &white_space);
    if !exact {
        doubt_classes_that_name_rules(&mut draft, text);
    }
    draft.warnings.extend(informal::needless_group(&draft, &tokens));
    native::read_empty_words(&mut draft, &["ε", "empty", "EPSILON"]);
    leading_bar::settle(&mut draft, text);
    let says_what_to_skip = !draft.declarations.is_empty();
    lend_syntax_rules(&mut draft);
    lexical_split::settle(&mut draft, input.options, true);
    warn_of_context_sensitive_tokens(&mut draft, text);
    if rdf::is_rdf(&draft) {
        rdf::follow_conventions(&mut draft, says_what_to_skip);
    }
    draft
}

/// The rules after a directive spell tokens, and those at the places in `white_space` are skipped.
fn add_rules(draft: &mut Draft, tokens: &[Token], white_space: &[u32]) {
    let sections = tokens.split(|token| matches!(token.kind, Kind::Directive(_)));
    for (index, section) in sections.enumerate() {
        for piece in at_heads(section) {
            let Some(rule) = rule(draft, piece) else { continue };
            let next_mark =
                white_space.get(white_space.partition_point(|&at| at < rule.span.start));
            let is_marked = next_mark.is_some_and(|&at| at <= extent(piece).end);
            if is_marked || &draft.words[rule.name] == "@pass" {
                let skipped = Node::choice(rule.alternatives, rule.span);
                draft.declare(None, Matches::Expression(skipped), rule.span);
            } else if index == 0 {
                draft.rules.push(rule);
            } else {
                draft.lexical.push(rule);
            }
        }
    }
}

/// Parses a rule without what only REx's lexer could obey.
fn rule(draft: &mut Draft, mut piece: &[Token]) -> Option<Definition> {
    let is_preference = |token: &Token| match token.kind {
        Kind::Define(sign) => !draft.words[sign].starts_with(':'),
        _ => false,
    };
    if let Some(at) = piece.iter().position(is_preference) {
        draft.lexer_not_modelled(piece[at].span, "lexical preferences and delimiters");
        let (kept, preference) = piece.split_at(at.saturating_sub(1));
        draft.mark(extent(preference), Role::Skipped);
        piece = kept;
    }
    if let Some(at) = piece.iter().position(|token| token.is('&')).filter(|_| is_head(piece)) {
        draft.lexer_not_modelled(piece[at].span, "lookahead conditions on tokens");
        draft.mark(extent(&piece[at..]), Role::Skipped);
        piece = &piece[..at];
    }
    definition(draft, piece)
}

/// `[name]` is a class here, but its author surely meant an option.
fn doubt_classes_that_name_rules(draft: &mut Draft, text: &str) {
    let names: FxHashSet<&str> = draft.rules.iter().map(|rule| &draft.words[rule.name]).collect();
    let mut options = Vec::new();
    for rule in &draft.rules {
        rule.atoms(|atom, span| {
            let mut inside = text[span.range()].trim_matches(['[', '^', ']']).split_whitespace();
            if matches!(atom, Atom::Class(_))
                && inside.any(|word| word.len() > 2 && names.contains(word))
            {
                options.push(span);
            }
        });
    }
    for span in options {
        let doubt = Doubt::new("these brackets are a character class", "they mark an option")
            .selected_by(Remedy::Notation("ebnf"))
            .at(span)
            .with_message("these brackets hold a rule's name, but are read as a character class")
            .with_hint(advice!["write ( ... )? for an option, or use ", Remedy::Notation("ebnf")]);
        draft.warnings.push(doubt);
    }
}

/// Lets skipped text use syntax rules, as REx's nested comments do.
fn lend_syntax_rules(draft: &mut Draft) {
    let mut roots = Vec::new();
    for declaration in &draft.declarations {
        if let Matches::Expression(node) = &declaration.matches {
            node.atoms(&mut |atom, _| roots.extend(atom.name()));
        }
    }
    let lent = &reachable(&draft.rules, roots) - &defined(&draft.lexical);
    draft.lexical.extend(draft.rules.iter().filter(|rule| lent.contains(&rule.name)).cloned());
    drop_unused(&mut draft.rules, &lent);
}

/// REx looks only for the tokens that the parser expects, which matters once white space is one.
fn warn_of_context_sensitive_tokens(draft: &mut Draft, text: &str) {
    const SECTION: &str = "<?TOKENS?>";
    if let Some(at) = text.find(SECTION).filter(|_| draft.keeps_white_space && !draft.by_character)
    {
        draft.has_approximate_lexer = true;
        draft.not_modelled(
            Span::new(at, at + SECTION.len()),
            "tokens that depend on what the parser expects",
            advice![
                "the verdict holds, but to parse an input you may need ",
                Remedy::Symbols(Symbols::Letters)
            ],
        );
    }
}
