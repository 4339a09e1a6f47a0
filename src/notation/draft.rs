//! What every reader produces: rules over names that are not yet told apart.
//!
//! A name may be used long before its rule, so only [`crate::notation::lower::resolve`] decides what each one is.

use std::ops::Index;
use std::rc::Rc;

use regex_syntax::hir::{ClassUnicode, Hir};
use rustc_hash::FxHashMap;

use super::syntax::precedence::Stated;
use super::{Input, ReadOptions};
use crate::grammar::{
    Advice, Diagnostic, DrawnState, Expr, ExprKind, Handling, Limits, Nesting, Span, index_type,
};

index_type! {
    /// An interned name or spelling.
    pub(super) Word
}

/// Each distinct name and spelling, once.
#[derive(Default)]
pub(super) struct Words {
    texts: Vec<Rc<str>>,
    /// Most words are short, and are then looked up without comparing any text.
    short_ids: FxHashMap<u64, Word>,
    long_ids: FxHashMap<Rc<str>, Word>,
}

/// The bytes of a short text as one number. A leading 1 tells how many they are.
fn packed(text: &str) -> Option<u64> {
    let is_short = text.len() < size_of::<u64>();
    is_short.then(|| text.bytes().fold(1, |number, byte| number << 8 | u64::from(byte)))
}

impl Words {
    pub fn intern(&mut self, text: &str) -> Word {
        if let Some(word) = self.find(text) {
            return word;
        }
        let word = Word::new(self.texts.len());
        let text = Rc::<str>::from(text);
        match packed(&text) {
            Some(number) => self.short_ids.insert(number, word),
            None => self.long_ids.insert(text.clone(), word),
        };
        self.texts.push(text);
        word
    }

    pub fn find(&self, text: &str) -> Option<Word> {
        match packed(text) {
            Some(number) => self.short_ids.get(&number).copied(),
            None => self.long_ids.get(text).copied(),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = Word> {
        (0..self.texts.len()).map(Word::new)
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }
}

impl Index<Word> for Words {
    type Output = str;

    fn index(&self, word: Word) -> &str {
        &self.texts[word.index()]
    }
}

pub(super) type Node = Expr<Atom>;

/// A leaf of an expression as it was written.
#[derive(Clone, Debug)]
pub(super) enum Atom {
    Name(Word),
    Literal(Word),
    /// A literal that matches in either case.
    Caseless(Word),
    Class(Rc<ClassUnicode>),
    /// A description in words, with its delimiters.
    Prose(Word),
    End,
    /// What the first matches and the second does not.
    Except(Box<[Node; 2]>),
    /// Any one character, or token, but these.
    Not(Box<Node>),
    /// A repetition that stops as soon as it can.
    Lazy(Box<Node>),
}

impl Atom {
    pub fn name(&self) -> Option<Word> {
        if let Self::Name(word) = *self { Some(word) } else { None }
    }
}

impl Node {
    pub fn atom(atom: Atom, span: Span) -> Self {
        Self { kind: ExprKind::Symbol(atom), span }
    }

    pub fn class(class: ClassUnicode, span: Span) -> Self {
        Self::atom(Atom::Class(Rc::new(class)), span)
    }

    pub fn sequence(mut items: Vec<Node>, span: Span) -> Self {
        match items.len() {
            0 => Self { kind: ExprKind::Empty, span },
            1 => Self { span, ..items.remove(0) },
            _ => Self { kind: ExprKind::Sequence(items), span },
        }
    }

    pub fn choice(mut items: Vec<Node>, span: Span) -> Self {
        if items.len() == 1 {
            items.remove(0)
        } else {
            Self { kind: ExprKind::Choice(items), span }
        }
    }

    pub fn repeat(self, min: u32, max: Option<u32>, span: Span) -> Self {
        Self { kind: ExprKind::Repeat { body: Box::new(self), min, max }, span }
    }

    /// Calls `visit` on every atom, those inside other atoms included.
    pub fn atoms<'a>(&'a self, visit: &mut impl FnMut(&'a Atom, Span)) {
        atoms_of(std::slice::from_ref(self), visit);
    }

    /// Calls `change` on every node that is an atom, inner ones first.
    pub fn change_atoms(&mut self, change: &mut impl FnMut(&mut Node)) {
        let inside = match &mut self.kind {
            ExprKind::Sequence(items) | ExprKind::Choice(items) => items.as_mut_slice(),
            ExprKind::Symbol(Atom::Except(sides)) => sides.as_mut_slice(),
            ExprKind::Repeat { body, .. }
            | ExprKind::Symbol(Atom::Not(body) | Atom::Lazy(body)) => {
                std::slice::from_mut(&mut **body)
            }
            _ => &mut [],
        };
        for node in inside {
            node.change_atoms(change);
        }
        if matches!(self.kind, ExprKind::Symbol(_)) {
            change(self);
        }
    }
}

/// It takes a list, so that a leaf costs no call of its own.
fn atoms_of<'a>(nodes: &'a [Node], visit: &mut impl FnMut(&'a Atom, Span)) {
    for node in nodes {
        let ExprKind::Symbol(atom) = &node.kind else {
            atoms_of(node.children(), visit);
            continue;
        };
        visit(atom, node.span);
        match atom {
            Atom::Except(sides) => atoms_of(sides.as_slice(), visit),
            Atom::Not(inner) | Atom::Lazy(inner) => atoms_of(std::slice::from_ref(inner), visit),
            _ => {}
        }
    }
}

/// One rule as written; a name may have several.
#[derive(Clone)]
pub(super) struct Definition {
    pub name: Word,
    pub name_span: Span,
    pub span: Span,
    /// For a machine, the symbol of each arc in turn.
    pub alternatives: Vec<Node>,
    pub drawn: Option<Vec<DrawnState>>,
}

impl Definition {
    pub fn atoms<'a>(&'a self, mut visit: impl FnMut(&'a Atom, Span)) {
        atoms_of(&self.alternatives, &mut visit);
    }

    pub fn change_atoms(&mut self, mut change: impl FnMut(&mut Node)) {
        for node in &mut self.alternatives {
            node.change_atoms(&mut change);
        }
    }
}

/// A declared token, or text to skip.
pub(super) struct Declaration {
    /// `None` skips the text.
    pub token: Option<Word>,
    pub matches: Matches,
    pub nesting: Option<Nesting>,
    pub handling: Handling,
    pub span: Span,
}

impl Declaration {
    pub fn new(token: Option<Word>, matches: Matches, span: Span) -> Self {
        Self { token, matches, nesting: None, handling: Handling::default(), span }
    }
}

pub(super) enum Matches {
    OwnName,
    Pattern(Hir),
    /// An expression over characters and [`Draft::lexical`] rules.
    Expression(Node),
}

/// What a piece of a file was read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The name of a rule, where the rule is defined.
    Definition,
    /// The name of a rule, anywhere else.
    Rule,
    /// A terminal, a token's name, a class or a pattern.
    Terminal,
    /// A sign for the empty string.
    Empty,
    /// An arrow, an operator, a bracket, punctuation or a keyword of the notation.
    Operator,
    /// White space, and what only arranges the rules: numbers, bullets, markup.
    Layout,
    /// A comment.
    Comment,
    /// Program text for a parser generator, such as an action.
    Code,
    /// Text that was left out. A warning or an error reports it.
    Skipped,
}

/// What one stage of reading took a piece of the text for. See [`mod@super::classify`].
pub(super) struct Mark {
    pub span: Span,
    pub what: Marked,
}

#[derive(Clone, Copy)]
pub(super) enum Marked {
    As(Role),
    /// The name that a rule defines.
    Head(Word),
    /// A name that stands for a rule, or for a terminal if it has no rule.
    Symbol(Word),
    /// A name outside the rules: a declared token, or else a keyword or a label.
    Word(Word),
}

impl From<Role> for Marked {
    fn from(role: Role) -> Self {
        Self::As(role)
    }
}

/// A grammar between its reader and [`crate::notation::lower::resolve`].
#[derive(Default)]
pub(super) struct Draft {
    pub words: Words,
    pub rules: Vec<Definition>,
    /// The rules that spell tokens. They have names of their own.
    pub lexical: Vec<Definition>,
    pub declarations: Vec<Declaration>,
    /// The token for which a literal stands.
    pub aliases: FxHashMap<Word, Word>,
    pub start: Option<(Word, Span)>,
    pub precedence: Stated,
    /// Known to have no atoms but names and literals, which spares a large grammar some walks.
    pub has_only_words: bool,
    pub by_character: bool,
    pub keeps_white_space: bool,
    pub ignores_case: bool,
    pub has_approximate_lexer: bool,
    pub has_guessed_tokens: bool,
    pub notation: &'static str,
    pub reading: String,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub limits: Limits,
    pub options: ReadOptions,
    /// Whether [`Self::marks`] are kept, which only a classification needs.
    pub classifies: bool,
    pub marks: Vec<Mark>,
    unmodelled: Vec<&'static str>,
}

impl Draft {
    pub fn new(notation: &'static str, reading: &str, input: &Input) -> Self {
        Self {
            notation,
            reading: reading.to_owned(),
            limits: input.options.limits,
            options: input.options.clone(),
            classifies: input.classifies,
            ..Self::default()
        }
    }

    /// Records what a piece of the text was read as, over anything said of it before.
    pub fn mark(&mut self, span: Span, what: impl Into<Marked>) {
        if self.classifies {
            self.marks.push(Mark { span, what: what.into() });
        }
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>, hint: impl Into<Advice>) {
        self.errors.push(syntax_error(span, message, hint));
    }

    pub fn warn(
        &mut self,
        code: &'static str,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<Advice>,
    ) {
        self.warnings.push(Diagnostic::new(code, message).at(span).with_hint(hint));
    }

    /// Warns, once for each kind, of something that the model has no place for.
    pub fn not_modelled(&mut self, span: Span, what: &'static str, consequence: impl Into<Advice>) {
        if !self.unmodelled.contains(&what) {
            self.unmodelled.push(what);
            self.warn("not-modelled", span, format!("{what} are not modelled"), consequence);
        }
    }

    /// Warns of something that the file's lexer does, and ours does not.
    pub fn lexer_not_modelled(&mut self, span: Span, what: &'static str) {
        self.has_approximate_lexer = true;
        self.not_modelled(
            span,
            what,
            "the verdict holds, but an input may be cut into other tokens",
        );
    }

    pub fn predicate(&mut self, span: Span) {
        self.not_modelled(
            span,
            "predicates",
            "each is taken as true, so the conflicts that they settle are still reported",
        );
    }

    pub fn ordered_choice(&mut self, span: Span) {
        self.not_modelled(
            span,
            "ordered choices",
            "each '/' is read as '|', so the conflicts that the order settles are still reported",
        );
    }

    pub fn declare(&mut self, token: Option<Word>, matches: Matches, span: Span) {
        self.declarations.push(Declaration::new(token, matches, span));
    }

    /// Skips what one of our own patterns matches.
    pub fn skip(&mut self, pattern: &str, span: Span) {
        let hir = regex_syntax::parse(pattern).expect("a fixed pattern is valid");
        self.declare(None, Matches::Pattern(hir), span);
    }

    pub fn has_classes(&self) -> bool {
        !self.has_only_words && self.mentions(|atom| matches!(atom, Atom::Class(_)))
    }

    /// Whether any atom of a syntax rule passes `test`.
    pub fn mentions(&self, mut test: impl FnMut(&Atom) -> bool) -> bool {
        let mut found = false;
        for rule in &self.rules {
            rule.atoms(|atom, _| found = found || test(atom));
        }
        found
    }
}

pub(super) fn syntax_error(
    span: Span,
    message: impl Into<String>,
    hint: impl Into<Advice>,
) -> Diagnostic {
    Diagnostic::new("syntax", message).at(span).with_hint(hint)
}

/// The character of a text that has just one.
pub(super) fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.as_str().is_empty())
}

#[cfg(test)]
mod tests {
    use super::Words;

    #[test]
    fn each_text_has_a_word_of_its_own() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut words = Words::default();
        for _ in 0..3000 {
            let length = random.usize(0..10);
            let text: String =
                (0..length).map(|_| ['\0', '\x01', 'é'][random.usize(..3)]).collect();
            let word = words.intern(&text);
            assert_eq!(&words[word], text);
            assert_eq!(words.find(&text), Some(word));
        }
    }
}
