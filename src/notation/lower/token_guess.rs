//! Guesses which rules spell tokens, where a file does not say.
//!
//! A report that defines `ident = letter {letter | digit}` beside `"WHILE"` leaves white space to
//! its reader, and describes real text only if `ident` is a token. Authors mark such rules by one
//! of a few conventions. Each is tried in turn, and the first that leaves a grammar over words,
//! with no characters or white space in its syntax, is taken.

use super::call_graph::{
    Bodies, Names, bodies, calls, loop_body, only_atom, reachable, reaching, regular_rules,
};
use super::characters::contains;
use crate::grammar::ExprKind;
use crate::notation::draft::{Atom, Definition, Draft, Node, Word, only_char};

/// The fewest letters and digits that make a rule such as `digit = "0" | "1" | ...` an alphabet.
const ALPHABET: usize = 8;

/// How an author may have marked the token rules.
#[derive(Clone, Copy)]
enum Convention {
    /// They are in capitals, as in the Turtle and SPARQL specifications.
    Capitals,
    /// They start in lower case, as in Go's.
    LowerCase,
    /// They are built from alphabets, as in Oberon's.
    FromAlphabets,
}

impl Convention {
    const ALL: [Self; 3] = [Self::Capitals, Self::LowerCase, Self::FromAlphabets];

    /// The keywords that the syntax must have before the convention is trusted.
    fn least_keywords(self) -> usize {
        match self {
            Self::Capitals => 0,
            Self::LowerCase | Self::FromAlphabets => 3,
        }
    }
}

/// The rules to take as tokens and their parts, if the grammar is one over words.
pub(super) fn guess_token_rules(draft: &Draft) -> Option<Names> {
    let facts = Facts::of(draft)?;
    Convention::ALL.into_iter().find_map(|convention| {
        let tokens = facts.tokens_by(convention);
        facts.is_sound(&tokens, convention).then_some(tokens)
    })
}

/// What is known of the rules, whatever the convention.
struct Facts<'a> {
    draft: &'a Draft,
    bodies: Bodies<'a>,
    axiom: Word,
    /// The rules that the axiom leads to.
    live: Names,
    regular: Names,
    blank: Names,
    with_class: Names,
    /// The rules that only list single characters.
    alphabets: Names,
    /// The rules that lead to a class, an alphabet, white space or prose. Only these can be
    /// tokens: a list of operators is a rule, because as a token it would overlap others.
    spelling: Names,
}

impl<'a> Facts<'a> {
    /// `None` if the grammar spells nothing: it has no class, and no rule lists all the letters.
    fn of(draft: &'a Draft) -> Option<Self> {
        let bodies = bodies(&draft.rules);
        let with_class = rules_with_a_class(draft);
        let lists = |name: &Word, kind| listed_characters(draft, &bodies, *name, kind);
        let lists_all_letters = |name| lists(name, char::is_ascii_alphabetic) >= 26;
        if with_class.is_empty() && !bodies.keys().any(lists_all_letters) {
            return None;
        }
        let is_alphabet = |name: &Word| {
            lists(name, char::is_ascii_alphanumeric) >= ALPHABET
                || with_class.contains(name) && !bodies[name].iter().any(|node| is_compound(node))
        };
        let alphabets: Names = bodies.keys().copied().filter(is_alphabet).collect();
        let blank = blank_rules(draft, &draft.rules);
        let is_prose = |rule: &&Definition| matches!(only_atom(rule), Some(Atom::Prose(_)));
        let described = draft.rules.iter().filter(is_prose).map(|rule| rule.name);
        let spelled = alphabets.iter().chain(&with_class).chain(&blank).copied().chain(described);
        let axiom = draft.start.map_or(draft.rules[0].name, |(name, _)| name);
        Some(Self {
            draft,
            axiom,
            live: reachable(&draft.rules, [axiom]),
            regular: regular_rules(&bodies, |_| true),
            spelling: reaching(&draft.rules, spelled),
            bodies,
            blank,
            with_class,
            alphabets,
        })
    }

    /// The rules that a convention marks, and those that they call.
    fn tokens_by(&self, convention: Convention) -> Names {
        let marked = self.draft.rules.iter().filter(|rule| self.is_marked(rule, convention));
        let mut tokens = reachable(&self.draft.rules, marked.map(|rule| rule.name));
        tokens.retain(|name| self.spelling.contains(name));
        tokens
    }

    fn is_marked(&self, rule: &Definition, convention: Convention) -> bool {
        let name = &self.draft.words[rule.name];
        match convention {
            Convention::Capitals => !name.contains(char::is_lowercase),
            Convention::LowerCase => name.starts_with(char::is_lowercase),
            Convention::FromAlphabets if !self.regular.contains(&rule.name) => false,
            Convention::FromAlphabets if self.with_class.contains(&rule.name) => true,
            Convention::FromAlphabets => {
                self.keywords(rule).is_empty()
                    && calls(rule).iter().any(|name| self.alphabets.contains(name))
            }
        }
    }

    /// Whether a lexer could match these tokens, and what they leave is a grammar over words.
    fn is_sound(&self, tokens: &Names, convention: Convention) -> bool {
        if !tokens.is_subset(&self.regular) || tokens.contains(&self.axiom) {
            return false;
        }
        let mut keywords = Names::default();
        for rule in &self.draft.rules {
            if self.live.contains(&rule.name) && !tokens.contains(&rule.name) {
                if self.spells_characters(rule, tokens) {
                    return false;
                }
                keywords.extend(self.keywords(rule));
            }
        }
        keywords.len() >= convention.least_keywords()
            && tokens.iter().any(|&name| self.matches_runs(name))
    }

    /// Whether a rule of syntax deals in single characters or in white space.
    fn spells_characters(&self, rule: &Definition, tokens: &Names) -> bool {
        let mut found = false;
        rule.atoms(|atom, _| {
            found |= match atom {
                Atom::Name(name) => {
                    self.blank.contains(name)
                        || tokens.contains(name) && self.alphabets.contains(name)
                }
                Atom::Literal(word) => &self.draft.words[*word] == " ",
                other => matches!(other, Atom::Class(_)),
            }
        });
        found
    }

    /// Whether a rule matches several characters in a row.
    fn matches_runs(&self, name: Word) -> bool {
        self.bodies[&name].iter().any(|node| is_compound(node) || loop_body(name, node).is_some())
    }

    /// The terminals of a rule that are words. Outside BNF, a bare one must be in capitals.
    fn keywords(&self, rule: &Definition) -> Vec<Word> {
        let words = &self.draft.words;
        let mut found = Vec::new();
        rule.atoms(|atom, _| {
            let word = match *atom {
                Atom::Literal(word) => word,
                Atom::Name(word) if self.bodies.contains_key(&word) => return,
                Atom::Name(word) if self.draft.notation == "bnf" => word,
                Atom::Name(word) if !words[word].contains(char::is_lowercase) => word,
                _ => return,
            };
            if words[word].len() > 1 && words[word].chars().all(char::is_alphabetic) {
                found.push(word);
            }
        });
        found
    }
}

fn rules_with_a_class(draft: &Draft) -> Names {
    let mut found = Names::default();
    for rule in &draft.rules {
        rule.atoms(|atom, _| {
            if matches!(atom, Atom::Class(_)) {
                found.insert(rule.name);
            }
        });
    }
    found
}

/// How many alternatives of a rule are one character of some `kind`.
fn listed_characters(draft: &Draft, bodies: &Bodies, name: Word, kind: fn(&char) -> bool) -> usize {
    let character = |node: &&Node| match node.kind {
        ExprKind::Symbol(Atom::Literal(word) | Atom::Name(word)) if !bodies.contains_key(&word) => {
            only_char(&draft.words[word])
        }
        _ => None,
    };
    bodies[&name].iter().filter_map(character).filter(kind).count()
}

/// Whether an expression is more than a choice of single symbols.
fn is_compound(node: &Node) -> bool {
    match &node.kind {
        ExprKind::Repeat { .. } | ExprKind::Sequence(_) => true,
        ExprKind::Choice(options) => options.iter().any(is_compound),
        ExprKind::Symbol(Atom::Except(sides)) => is_compound(&sides[0]),
        ExprKind::Symbol(_) | ExprKind::Empty => false,
    }
}

/// The rules that match only white space, with a space among it. A rule for a line end is not one:
/// a grammar over words may have that as a token.
pub(super) fn blank_rules(draft: &Draft, rules: &[Definition]) -> Names {
    let is_white = |atom: &Atom| match atom {
        Atom::Literal(word) => draft.words[*word].trim().is_empty(),
        Atom::Class(class) => {
            class.iter().all(|range| range.start().is_whitespace() && range.end().is_whitespace())
        }
        _ => false,
    };
    let has_space = |atom: &Atom| match atom {
        Atom::Literal(word) => draft.words[*word].contains(' '),
        Atom::Class(class) => contains(class, ' '),
        _ => false,
    };
    let bodies = bodies(rules);
    let without_space = regular_rules(&bodies, |atom| is_white(atom) && !has_space(atom));
    &regular_rules(&bodies, is_white) - &without_space
}
