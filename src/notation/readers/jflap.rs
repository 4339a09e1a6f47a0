//! The grammars that JFLAP saves as `.jff`: XML in which each character is a symbol, and each
//! capital a rule.

use roxmltree::{Document, Node as Element};

use crate::grammar::{Doubt, Span};
use crate::notation::Input;
use crate::notation::draft::{Atom, Definition, Draft, Marked, Node, Role};
use crate::notation::lower::call_graph::defined;

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let draft = Draft::new("jflap", "a JFLAP grammar", input);
    let text = input.source.text();
    // XML allows nothing before its declaration, but a paste may have put blank lines there.
    let xml = text.trim_start();
    let mut reader = Reader { draft, xml, offset: text.len() - xml.len() };
    match Document::parse(xml) {
        Ok(document) => reader.document(&document),
        Err(error) => reader.malformed(&error),
    }
    add_missing_rules(&mut reader.draft);
    reader.draft
}

struct Reader<'a> {
    draft: Draft,
    xml: &'a str,
    /// Where `xml` starts in the file.
    offset: usize,
}

impl Reader<'_> {
    fn span(&self, bytes: std::ops::Range<usize>) -> Span {
        Span::new(self.offset + bytes.start, self.offset + bytes.end)
    }

    fn malformed(&mut self, error: &roxmltree::Error) {
        let place = error.pos();
        let lines_before = self.xml.split_inclusive('\n').take(place.row as usize - 1);
        let line: usize = lines_before.map(str::len).sum();
        let before = self.xml[line..].chars().take(place.col as usize - 1);
        let at = line + before.map(char::len_utf8).sum::<usize>();
        let message = format!("this JFLAP file is not well-formed XML: {error}");
        self.draft.error(self.span(at..at), message, "save it again from JFLAP");
    }

    fn document(&mut self, document: &Document) {
        self.draft.mark(self.span(0..self.xml.len()), Role::Layout);
        for node in document.descendants() {
            if node.is_comment() {
                self.draft.mark(self.span(node.range()), Role::Comment);
            } else if node.has_tag_name("production") {
                self.production(node);
            } else if node.has_tag_name("type") && node.text().map(str::trim) != Some("grammar") {
                let span = self.span(node.first_child().unwrap_or(node).range());
                let hint = "convert it to a grammar in JFLAP";
                self.draft.error(span, "this JFLAP file holds no grammar", hint);
            }
        }
    }

    fn production(&mut self, production: Element) {
        let span = self.span(production.range());
        let left = self.side(production, "left");
        let right = self.side(production, "right");
        let (name, name_span) = match left[..] {
            // An empty row of JFLAP's table.
            [] if right.is_empty() => return,
            [(name, span)] if name.is_uppercase() => (name, span),
            _ => {
                let hint = "a context-free rule has one capital on its left";
                let span = left.first().map_or(span, |&(_, span)| span);
                return self.draft.error(span, "expected one name on the left", hint);
            }
        };
        let name = self.draft.words.intern(&name.to_string());
        self.draft.mark(name_span, Marked::Head(name));
        let body = right.iter().map(|&(_, span)| span).reduce(Span::to).unwrap_or(span);
        let symbols = right.iter().filter_map(|&(c, span)| self.symbol(c, span)).collect();
        let alternatives = vec![Node::sequence(symbols, body)];
        self.draft.rules.push(Definition { name, name_span, span, alternatives, drawn: None });
    }

    /// The characters of one side of a production, trimmed, each with its place.
    fn side(&self, production: Element, tag: &str) -> Vec<(char, Span)> {
        let sides = production.children().filter(|child| child.has_tag_name(tag));
        let mut characters = Vec::new();
        for node in sides.flat_map(|side| side.children()).filter(Element::is_text) {
            let mut at = node.range().start;
            for c in node.text().unwrap_or_default().chars() {
                // A reference such as `&lt;` is one character. In CDATA there are no exact places.
                let written = &self.xml[at..];
                let length = match written.find(';').filter(|_| written.starts_with('&')) {
                    Some(end) => end + 1,
                    None if written.starts_with(c) => c.len_utf8(),
                    None => 0,
                };
                characters.push((c, self.span(at..at + length)));
                at += length;
            }
        }
        while characters.pop_if(|(c, _)| c.is_whitespace()).is_some() {}
        characters.into_iter().skip_while(|(c, _)| c.is_whitespace()).collect()
    }

    fn symbol(&mut self, c: char, span: Span) -> Option<Node> {
        match c {
            'λ' | 'ε' => {
                self.draft.mark(span, Role::Empty);
                return None;
            }
            _ if c.is_whitespace() => {
                let message = "JFLAP takes a space for a terminal, but it is left out here";
                self.doubt_once(Doubt::new("a space is layout", "it is a terminal"), span, message);
                return None;
            }
            '|' => {
                let message =
                    "'|' is read as a terminal, because JFLAP has a row for each alternative";
                self.doubt_once(
                    Doubt::new("'|' is a terminal", "it parts alternatives"),
                    span,
                    message,
                );
            }
            _ => {}
        }
        let word = self.draft.words.intern(&c.to_string());
        if c.is_uppercase() {
            self.draft.mark(span, Marked::Symbol(word));
            Some(Node::atom(Atom::Name(word), span))
        } else {
            self.draft.mark(span, Role::Terminal);
            Some(Node::atom(Atom::Literal(word), span))
        }
    }

    fn doubt_once(&mut self, doubt: Doubt, span: Span, message: &str) {
        if self.draft.warnings.iter().all(|warning| warning.message != message) {
            let hint = "remove it in JFLAP if it is no terminal";
            self.draft.warnings.push(doubt.at(span).with_message(message).with_hint(hint));
        }
    }
}

/// A capital is a rule even if it has no production. It then derives nothing.
fn add_missing_rules(draft: &mut Draft) {
    let mut known = defined(&draft.rules);
    let mut missing = Vec::new();
    for rule in &draft.rules {
        rule.atoms(|atom, span| {
            if let Some(name) = atom.name().filter(|&name| known.insert(name)) {
                missing.push((name, span));
            }
        });
    }
    for (name, span) in missing {
        let shown = &draft.words[name];
        let doubt = Doubt::new(format!("{shown} is a rule"), "it is a terminal")
            .at(span)
            .with_message(format!("{shown} has no production, so it derives nothing"))
            .with_hint("in JFLAP every capital is a variable; write a terminal in lower case");
        draft.warnings.push(doubt);
        let alternatives = vec![Node::choice(Vec::new(), span)];
        draft.rules.push(Definition { name, name_span: span, span, alternatives, drawn: None });
    }
}
