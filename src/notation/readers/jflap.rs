//! The grammars that JFLAP saves as `.jff`: XML in which each character is a symbol, and each
//! capital a rule.

use crate::grammar::Span;
use crate::notation::Input;
use crate::notation::draft::{Atom, Definition, Draft, Node, only_char};

const ENTITIES: [(&str, char); 5] =
    [("&lt;", '<'), ("&gt;", '>'), ("&amp;", '&'), ("&quot;", '"'), ("&apos;", '\'')];

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("jflap", "a JFLAP grammar", input);
    let text = input.source.text();
    let mut rest = Span::new(0, text.len());
    if let Some(kind) = element(text, rest, "type").filter(|it| &text[it.range()] != "grammar") {
        draft.error(kind, "this JFLAP file holds no grammar", "convert it to a grammar in JFLAP");
    }
    while let Some(span) = element(text, rest, "production") {
        rest.start = span.end;
        let name_span = element(text, span, "left").unwrap_or(span);
        let Some(name) = only_char(&text[name_span.range()]) else {
            let hint = "a context-free rule has one capital on its left";
            draft.error(name_span, "expected one name on the left", hint);
            continue;
        };
        let body = element(text, span, "right");
        let symbols = body.map_or(Vec::new(), |body| symbols(&mut draft, text, body));
        draft.rules.push(Definition {
            name: draft.words.intern(&name.to_string()),
            name_span,
            span,
            alternatives: vec![Node::sequence(symbols, body.unwrap_or(span))],
            drawn: None,
        });
    }
    draft
}

/// The content of the first such element within a span.
fn element(text: &str, within: Span, name: &str) -> Option<Span> {
    let (before, after) = text[within.range()].split_once(&format!("<{name}>"))?;
    let start = within.start as usize + before.len() + name.len() + 2;
    Some(Span::new(start, start + after.find(&format!("</{name}>"))?))
}

fn symbols(draft: &mut Draft, text: &str, body: Span) -> Vec<Node> {
    let (mut symbols, mut at) = (Vec::new(), body.start as usize);
    while let Some(first) = text[at..body.end as usize].chars().next() {
        let entity = ENTITIES.iter().find(|(name, _)| text[at..].starts_with(name));
        let (length, c) = entity.map_or((first.len_utf8(), first), |&(name, c)| (name.len(), c));
        if !c.is_whitespace() && !"λε".contains(c) {
            let word = draft.words.intern(&c.to_string());
            let atom = if c.is_uppercase() { Atom::Name(word) } else { Atom::Literal(word) };
            symbols.push(Node::atom(atom, Span::new(at, at + length)));
        }
        at += length;
    }
    symbols
}
