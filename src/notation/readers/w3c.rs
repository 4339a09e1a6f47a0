//! The EBNF of W3C specifications, with the additions of REx and of `@terminals` files.

use std::rc::Rc;

use super::native;
use crate::grammar::{Doubt, ExprKind, Remedy, Span, Symbols, advice};
use crate::notation::Input;
use crate::notation::draft::{Atom, Definition, Draft, Matches, Node};
use crate::notation::informal;
use crate::notation::lower::call_graph::reachable;
use crate::notation::lower::characters::range;
use crate::notation::lower::lexical_split;
use crate::notation::syntax::bars;
use crate::notation::syntax::expression::{at_heads, definition, is_head};
use crate::notation::syntax::literal::{Escapes, closers};
use crate::notation::syntax::prose::skip_prose;
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token};

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("w3c", "W3C EBNF", input);
    let text = input.source.text();
    let mut white_space = Vec::new();
    let escapes = escapes(text);
    if escapes != Escapes::None {
        draft.reading += ", with backslash escapes";
    }
    let tokens = Scanner::new(text, &mut draft).run(|s, c| token(s, c, escapes, &mut white_space));
    let tokens = skip_prose(&mut draft, text, &tokens);
    let sections = tokens.split(|token| matches!(token.kind, Kind::Directive(_)));
    for (index, section) in sections.enumerate() {
        for piece in at_heads(section) {
            let Some(rule) = rule(&mut draft, piece) else { continue };
            let next = piece[piece.len() - 1].span.end;
            let mark = white_space.get(white_space.partition_point(|&at| at < rule.span.start));
            let is_marked = mark.is_some_and(|&at| at <= next);
            if is_marked || &draft.words[rule.name] == "@pass" {
                let skipped = Node::choice(rule.alternatives, rule.span);
                draft.declare(None, Matches::Expression(skipped), rule.span);
            } else {
                if index == 0 { &mut draft.rules } else { &mut draft.lexical }.push(rule);
            }
        }
    }
    check_classes(&mut draft, text);
    draft.warnings.extend(informal::needless_group(&draft, &tokens));
    native::read_empty_words(&mut draft, &["ε", "empty", "EPSILON"]);
    bars::settle(&mut draft, text);
    let skips = !draft.declarations.is_empty();
    lend_syntax_rules(&mut draft);
    lexical_split::settle(&mut draft, input.options, true);
    if let Some(at) =
        text.find("<?TOKENS?>").filter(|_| draft.keeps_white_space && !draft.by_character)
    {
        draft.not_modelled(
            Span::new(at, at + "<?TOKENS?>".len()),
            "tokens that depend on what the parser expects",
            advice![
                "the verdict holds, but to parse an input you may need ",
                Remedy::Symbols(Symbols::Letters)
            ],
        );
    }
    if !draft.lexical.is_empty()
        && ["IRIREF", "IRI_REF", "PNAME_NS"].iter().any(|name| draft.words.find(name).is_some())
    {
        follow_rdf_conventions(&mut draft, skips);
    }
    draft
}

/// W3C writes `#xA`. A file that never does so, and writes `\n`, has the escapes of C.
fn escapes(text: &str) -> Escapes {
    const MARKS: [&str; 7] = [r"\n", r"\t", r"\r", r#""\"""#, r"'\''", r"[\d", r"[\w"];
    let has_escapes = !text.contains("#x") && MARKS.iter().any(|mark| text.contains(mark));
    if has_escapes { Escapes::Lenient } else { Escapes::None }
}

/// `white_space` gathers the rules that REx's `ws: definition` marks, by a place within each.
fn token(s: &mut Scanner, c: char, escapes: Escapes, white_space: &mut Vec<u32>) -> Option<Kind> {
    if s.c_comment() || s.rest().starts_with("(* ") && s.block_comment("(*", "*)") {
        if s.taken().replace(' ', "") == "/*ws:definition*/" {
            white_space.extend(s.tokens.last().map(|token| token.span.end));
        }
        return s.comment_as_prose();
    }
    Some(match c {
        _ if is_name_char(c) => {
            s.name(&['-', '.']);
            let name = s.word();
            if s.rest().strip_prefix('?').is_some_and(|rest| rest.trim_start().starts_with("::=")) {
                s.at += 1;
            }
            Kind::Name(name)
        }
        _ if closers(c).is_some() => s.quoted(c, escapes),
        '#' => match s.hex_char() {
            Some(c) => Kind::Literal(s.intern(&c.to_string())),
            None => return s.line_comment("#").then_some(None)?,
        },
        '[' if skip_label(s) => return None,
        '[' => s.class(escapes),
        '{' => s.counts().unwrap_or_else(|| s.mark(c, "")),
        '-' if s.line_comment("-- ") => return None,
        _ if s.eat_any(&["::=", ":=", "\\\\", "<<", ">>", "=="]) => Kind::Define(s.word()),
        _ if s.eat_any(&["@terminals", "<?TOKENS?>"]) => Kind::Directive(s.word()),
        '@' if s.eat("@pass") => {
            let (kind, span) = (Kind::Name(s.word()), s.span());
            s.tokens.push(Token { kind, span, indent: Some(0), spaced: true });
            Kind::Define(s.intern("::="))
        }
        '<' if s.block_comment("<?", "?>") || s.block_comment("<!--", "-->") => return None,
        '^' if s.is_glued() && s.eat("^") => {
            s.name(&['-']);
            return None;
        }
        '/' if s.eat("/") => {
            s.draft.ordered_choice(s.span());
            Kind::Mark('|')
        }
        '$' if s.eat("$") => Kind::End,
        '.' if s.eat_any(&["...", ".."]) => Kind::Dots,
        '.' if s.eat(".") => Kind::Class(Rc::new(range('\0', char::MAX))),
        '*' | '+' if s.eat_any(&["**", "++"]) => Kind::Stray(s.word()),
        _ => s.mark(c, "|()*+?-;&"),
    })
}

/// Skips the number of a rule, such as `[4a]`, or a constraint, such as `[WFC: Unique Att Spec]`.
fn skip_label(s: &mut Scanner) -> bool {
    let Some((inside, _)) = s.near()[1..].split_once(']') else { return false };
    let after = s.rest()[inside.len() + 2..].trim_start();
    let after_name = after.trim_start_matches(|c| is_name_char(c) || c == '-' || c == '.');
    let is_number = inside.contains(|c: char| c.is_ascii_digit())
        && (s.starts_line() && inside.chars().all(|c| c.is_alphanumeric() || c == '.')
            || inside.parse::<u32>().is_ok())
        && after_name.len() < after.len()
        && after_name.trim_start().starts_with("::=");
    let kind = inside.trim_start().split_once(':').map(|(kind, _)| kind.to_lowercase());
    let is_note = kind.is_some_and(|kind| {
        ["wfc", "vc", "nsc", "ws", "gn", "xgc", "xgs", "http", "https"].contains(&kind.as_str())
    });
    if is_number || is_note {
        s.at += inside.len() + 2;
    }
    is_number || is_note
}

fn rule(draft: &mut Draft, piece: &[Token]) -> Option<Definition> {
    const CONSEQUENCE: &str = "the verdict holds, but an input may be cut into other tokens";
    let is_preference = |token: &Token| matches!(token.kind, Kind::Define(sign) if !draft.words[sign].starts_with(':'));
    let mut piece = piece;
    if let Some(at) = piece.iter().position(is_preference) {
        draft.not_modelled(piece[at].span, "lexical preferences and delimiters", CONSEQUENCE);
        piece = &piece[..at.saturating_sub(1)];
    }
    if let Some(at) = piece.iter().position(|token| token.is('&')).filter(|_| is_head(piece)) {
        draft.not_modelled(piece[at].span, "lookahead conditions on tokens", CONSEQUENCE);
        piece = &piece[..at];
    }
    definition(draft, piece)
}

/// `[name]` is a class here, but its author surely meant an option.
fn check_classes(draft: &mut Draft, text: &str) {
    let names: rustc_hash::FxHashSet<&str> =
        draft.rules.iter().map(|rule| &draft.words[rule.name]).collect();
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
    let own: rustc_hash::FxHashSet<_> = draft.lexical.iter().map(|rule| rule.name).collect();
    let lent = &reachable(&draft.rules, roots) - &own;
    let others = draft.rules.iter().map(|rule| rule.name).filter(|name| !lent.contains(name));
    let kept = reachable(&draft.rules, others);
    draft.lexical.extend(draft.rules.iter().filter(|rule| lent.contains(&rule.name)).cloned());
    draft.rules.retain(|rule| kept.contains(&rule.name));
}

/// Turtle, SPARQL and their kin state these two things in the prose around the grammar.
fn follow_rdf_conventions(draft: &mut Draft, skips: bool) {
    if !skips {
        draft.skip(r"\s+|#[^\r\n]*", Span::default());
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
    draft.reading += ", with RDF's # comments and keywords in either case";
}
