//! Finds the terminals of a draft, puts them in order, and tells which ones each atom stands for.

use regex_syntax::hir::ClassUnicode;

use super::characters::{Classes, caseless, either_case, only_member, range};
use crate::grammar::{
    Diagnostic, Handling, Pattern, RuleId, Span, Terminal, TerminalId, TerminalKind, class_name,
};
use crate::notation::draft::{Atom, Draft, Matches, Word, only_char};

pub(super) struct Terminals {
    /// In their final order, with the end marker last.
    pub list: Vec<Terminal>,
    /// For the literals that match in either case.
    pub patterns: Vec<Pattern>,
    /// The terminal of each word that is one as a whole.
    of_word: Vec<Option<TerminalId>>,
    /// Set where single characters are pieces of the partition.
    pub has_classes: bool,
    classes: Classes,
    /// The pieces of each of the `classes`.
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

    /// `class_spans` gathers the place where each class first stands.
    fn add_atom(&mut self, draft: &Draft, atom: &Atom, span: Span, class_spans: &mut Vec<Span>) {
        if self.has_classes
            && let Some(classes) = self.spelled(draft, atom)
        {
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
                    let token = self.whole(word);
                    let handling = Handling::default();
                    self.patterns.push(Pattern { token, hir, nesting: None, handling, span });
                }
            }
            _ => {}
        }
    }

    /// A word that is met again keeps the kind that says most about it.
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

    /// Adds a terminal for each disjoint piece of the classes.
    fn add_pieces(&mut self, class_spans: &[Span]) -> Result<(), Diagnostic> {
        let partition = self.classes.partition()?;
        let first = self.list.len();
        for piece in partition.pieces {
            let span = Span::default();
            self.list.push(match only_member(&piece) {
                Some(c) => Terminal { name: c.to_string(), kind: TerminalKind::Literal, span },
                None => {
                    Terminal { name: class_name(&piece), kind: TerminalKind::Class(piece), span }
                }
            });
        }
        // Going backwards leaves each piece with the place of the first class that holds it.
        for (members, &span) in partition.members.iter().zip(class_spans).rev() {
            for piece in members {
                self.list[first + piece].span = span;
            }
        }
        let ids = |members: &Vec<usize>| {
            members.iter().map(|piece| TerminalId::new(first + piece)).collect()
        };
        self.of_class = partition.members.iter().map(ids).collect();
        Ok(())
    }

    /// Puts the terminals in the order in which sets print, and renumbers every mention.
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
        for id in ids.chain(tokens) {
            *id = moved[id.index()];
        }
    }

    /// The class of each character of an atom that is read character by character.
    pub fn spelled(&self, draft: &Draft, atom: &Atom) -> Option<Vec<ClassUnicode>> {
        let word = match *atom {
            _ if !self.has_classes => return None,
            Atom::Class(ref class) => return Some(vec![(**class).clone()]),
            Atom::Name(word) | Atom::Literal(word) | Atom::Caseless(word) => word,
            _ => return None,
        };
        let text = &draft.words[word];
        let splits = match only_char(text) {
            Some(_) => self.whole(word).is_none(),
            None => draft.by_character && atom.name().is_none(),
        };
        let folds = draft.ignores_case || matches!(atom, Atom::Caseless(_));
        splits.then(|| {
            text.chars().map(|c| if folds { either_case(c) } else { range(c, c) }).collect()
        })
    }

    /// The terminal that a word is, unless it is read character by character.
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
