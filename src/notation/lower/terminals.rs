//! Finds the terminals of a draft, puts them in order, and tells which ones each atom stands for.

use regex_syntax::hir::{Class, ClassUnicode, Hir};

use super::characters::{Classes, either_case, only_member, range};
use crate::grammar::{
    Diagnostic, Pattern, RuleId, Span, Terminal, TerminalId, TerminalKind, class_name,
};
use crate::notation::draft::{Atom, Draft, Matches, Word, only_char};

pub(in crate::notation) struct Terminals {
    /// In their final order, with the end marker last.
    pub list: Vec<Terminal>,
    /// For the literals that match in either case.
    pub patterns: Vec<Pattern>,
    /// The terminal of each word that is one as a whole.
    of_word: Vec<Option<TerminalId>>,
    /// Set where single characters are pieces of the partition.
    has_classes: bool,
    classes: Classes,
    of_class: Vec<Vec<TerminalId>>,
}

impl Terminals {
    pub fn collect(draft: &Draft, rule_of: &[Option<RuleId>]) -> Result<Self, Diagnostic> {
        let mut this = Self {
            list: Vec::new(),
            patterns: Vec::new(),
            of_word: vec![None; draft.words.len()],
            has_classes: draft.by_character || draft.has_classes(),
            classes: Classes::default(),
            of_class: Vec::new(),
        };
        for declaration in &draft.declarations {
            let is_spelled = matches!(declaration.matches, Matches::OwnName);
            let kind = if is_spelled { TerminalKind::Literal } else { TerminalKind::Token };
            if let Some(word) = declaration.token {
                this.add_word(draft, word, kind, declaration.span);
            }
        }
        let mut class_spans = Vec::new();
        for rule in &draft.rules {
            rule.atoms(|atom, span| match *atom {
                Atom::Name(word) if rule_of[word.index()].is_some() => {}
                _ => this.add_atom(draft, atom, span, &mut class_spans),
            });
        }
        this.add_pieces(&class_spans)?;
        this.sort(draft.by_character);
        this.list.push(Terminal {
            name: "⊣".to_owned(),
            kind: TerminalKind::End,
            span: Span::default(),
        });
        Ok(this)
    }

    fn add_atom(&mut self, draft: &Draft, atom: &Atom, span: Span, class_spans: &mut Vec<Span>) {
        if let Some(classes) = self.spelled(draft, atom) {
            for class in classes {
                if self.classes.add(&class) == class_spans.len() {
                    class_spans.push(span);
                }
            }
            return;
        }
        match *atom {
            Atom::Name(word) => self.add_word(draft, word, TerminalKind::Name, span),
            Atom::Literal(word) | Atom::Prose(word) => {
                self.add_word(draft, word, TerminalKind::Literal, span)
            }
            Atom::Caseless(word) => {
                let known = self.whole(word).map(|id| &self.list[id.index()].kind);
                if known != Some(&TerminalKind::Token) {
                    self.add_word(draft, word, TerminalKind::Token, span);
                    let hir = caseless(&draft.words[word]);
                    self.patterns.push(Pattern { token: self.whole(word), hir, span });
                }
            }
            _ => {}
        }
    }

    fn add_word(&mut self, draft: &Draft, word: Word, kind: TerminalKind, span: Span) {
        match self.of_word[word.index()] {
            Some(id) => {
                let known = &mut self.list[id.index()].kind;
                if *known == TerminalKind::Name || kind == TerminalKind::Token {
                    *known = kind;
                }
            }
            None => {
                self.of_word[word.index()] = Some(TerminalId::new(self.list.len()));
                self.list.push(Terminal { name: draft.words[word].to_owned(), kind, span });
            }
        }
    }

    fn add_pieces(&mut self, class_spans: &[Span]) -> Result<(), Diagnostic> {
        let partition = self.classes.partition()?;
        let first = self.list.len();
        self.list.extend(partition.pieces.into_iter().map(|piece| {
            let (name, kind) = match only_member(&piece) {
                Some(c) => (c.to_string(), TerminalKind::Literal),
                None => (class_name(&piece), TerminalKind::Class(piece)),
            };
            Terminal { name, kind, span: Span::default() }
        }));
        for (members, &span) in partition.members.iter().zip(class_spans).rev() {
            members.iter().for_each(|piece| self.list[first + piece].span = span);
        }
        let ids = |members: &Vec<usize>| {
            members.iter().map(|piece| TerminalId::new(first + piece)).collect()
        };
        self.of_class = partition.members.iter().map(ids).collect();
        Ok(())
    }

    fn sort(&mut self, by_character: bool) {
        let first_char = |terminal: &Terminal| match &terminal.kind {
            _ if !by_character => None,
            TerminalKind::Class(class) => class.iter().next().map(|range| range.start()),
            _ => terminal.name.chars().next(),
        };
        let mut order: Vec<_> = std::mem::take(&mut self.list).into_iter().enumerate().collect();
        order.sort_by(|(_, a), (_, b)| (first_char(a), &a.name).cmp(&(first_char(b), &b.name)));
        let mut moved = vec![TerminalId::new(0); order.len()];
        for (old, terminal) in order {
            moved[old] = TerminalId::new(self.list.len());
            self.list.push(terminal);
        }
        let tokens = self.patterns.iter_mut().filter_map(|pattern| pattern.token.as_mut());
        let ids = self.of_word.iter_mut().flatten().chain(self.of_class.iter_mut().flatten());
        ids.chain(tokens).for_each(|id| *id = moved[id.index()]);
    }

    /// The class of each character of an atom that is read character by character.
    pub fn spelled(&self, draft: &Draft, atom: &Atom) -> Option<Vec<ClassUnicode>> {
        let word = match *atom {
            _ if !self.has_classes => return None,
            Atom::Class(ref class) => return Some(vec![(**class).clone()]),
            Atom::Name(word) | Atom::Literal(word) | Atom::Caseless(word) => word,
            _ => return None,
        };
        let (text, is_name) = (&draft.words[word], matches!(atom, Atom::Name(_)));
        let splits = match only_char(text) {
            Some(_) => self.whole(word).is_none(),
            None => draft.by_character && !is_name,
        };
        let folds = draft.ignores_case || matches!(atom, Atom::Caseless(_));
        splits.then(|| {
            text.chars().map(|c| if folds { either_case(c) } else { range(c, c) }).collect()
        })
    }

    pub fn whole(&self, word: Word) -> Option<TerminalId> {
        self.of_word[word.index()]
    }

    /// The pieces of a class that [`Self::spelled`] gave.
    pub fn pieces(&mut self, class: &ClassUnicode) -> &[TerminalId] {
        &self.of_class[self.classes.add(class)]
    }

    pub fn end(&self) -> TerminalId {
        TerminalId::new(self.list.len() - 1)
    }
}

/// A pattern for `text` in either case.
pub(in crate::notation) fn caseless(text: &str) -> Hir {
    Hir::concat(text.chars().map(|c| Hir::class(Class::Unicode(either_case(c)))).collect())
}
