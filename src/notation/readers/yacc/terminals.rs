//! Yacc's three kinds of terminal: a name, a `'c'`haracter and a `"string"`.
//!
//! They are all distinct, unless `%token` makes a string the alias of one of the other two.

use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use crate::grammar::{Doubt, ExprKind, Span};
use crate::notation::draft::{Atom, Draft, Matches, Node, Word, only_char};
use crate::notation::lower::aliases::declare_quoted;
use crate::notation::lower::call_graph::{Names, defined};
use crate::notation::syntax::token::{Kind, Token};

pub(super) struct Terminals<'a> {
    text: &'a str,
    /// The name or the character for which a string stands.
    aliases: FxHashMap<Word, Atom>,
    /// The tokens with the number 0, which is the end of the input.
    ends: Names,
}

pub(super) fn is_number(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_digit())
}

impl<'a> Terminals<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, aliases: FxHashMap::default(), ends: Names::default() }
    }

    /// Yacc refuses `'if'`, which can only be meant as a string.
    fn is_string(&self, literal: Span) -> bool {
        let written = &self.text[literal.range()];
        written.starts_with('"') || !written.contains('\\') && written.chars().count() > 3
    }

    /// Declares tokens. Each may be followed by its number and, `with_aliases`, by its string.
    pub fn declare(&mut self, draft: &mut Draft, arguments: &[Token], with_aliases: bool) {
        let mut last: Option<Atom> = None;
        for token in arguments {
            match token.kind {
                Kind::Name(number) if ["0", "0x0", "0x00"].contains(&&draft.words[number]) => {
                    self.ends.extend(last.as_ref().and_then(Atom::name));
                }
                Kind::Name(number) if is_number(&draft.words[number]) => {}
                Kind::Name(name) => {
                    draft.declare(Some(name), Matches::OwnName, token.span);
                    last = token.atom();
                }
                Kind::Literal(_) if !self.is_string(token.span) => last = token.atom(),
                Kind::Literal(alias) if with_aliases => {
                    let Some(meant) = last.take() else { continue };
                    // The file has no lexer, so an input may spell the token in either way.
                    if let Atom::Name(name) = meant {
                        let spellings =
                            [alias, name].map(|it| Hir::literal(draft.words[it].as_bytes()));
                        let pattern = Hir::alternation(spellings.into());
                        draft.declare(Some(name), Matches::Pattern(pattern), token.span);
                    }
                    self.aliases.entry(alias).or_insert(meant);
                }
                _ => {}
            }
        }
    }

    /// Makes the atoms of the rules equal where Yacc has one terminal, and only there.
    pub fn resolve(mut self, draft: &mut Draft) {
        self.ends.extend(draft.words.find("YYEOF"));
        draft.declarations.retain(|it| it.token.is_none_or(|name| !self.ends.contains(&name)));
        doubt_tokens_with_rules(draft);
        declare_error_token(draft);
        let names: Names = draft.declarations.iter().filter_map(|it| it.token).collect();
        let characters = self.characters(draft);
        let mut quoted = FxHashMap::default();
        let mut rules = std::mem::take(&mut draft.rules);
        let mut precedence = std::mem::take(&mut draft.precedence);
        let mut resolve = |node: &mut Node| {
            let ExprKind::Symbol(atom) = &mut node.kind else { return };
            let mut is_string = matches!(atom, Atom::Literal(_)) && self.is_string(node.span);
            if let Atom::Literal(word) = *atom
                && let Some(meant) = self.aliases.get(&word).filter(|_| is_string)
            {
                *atom = meant.clone();
                is_string = false;
            }
            match *atom {
                Atom::Name(name) if self.ends.contains(&name) => *atom = Atom::End,
                Atom::Literal(word)
                    if names.contains(&word) || is_string && characters.contains(&word) =>
                {
                    let quote = if is_string { '"' } else { '\'' };
                    let declare = || declare_quoted(draft, word, quote, node.span);
                    *atom = Atom::Name(*quoted.entry((word, quote)).or_insert_with(declare));
                }
                _ => {}
            }
        };
        for rule in &mut rules {
            rule.change_atoms(&mut resolve);
        }
        for mention in precedence.mentions() {
            resolve(mention);
        }
        draft.rules = rules;
        draft.precedence = precedence;
    }

    /// The characters that the rules mention, as such or by an alias.
    fn characters(&self, draft: &Draft) -> Names {
        let mut characters = Names::default();
        for rule in &draft.rules {
            rule.atoms(|atom, span| {
                let Atom::Literal(word) = atom else { return };
                let meant = if self.is_string(span) { self.aliases.get(word) } else { Some(atom) };
                if let Some(&Atom::Literal(word)) = meant
                    && only_char(&draft.words[word]).is_some()
                {
                    characters.insert(word);
                }
            });
        }
        characters
    }
}

/// `error` is a token that needs no declaration.
fn declare_error_token(draft: &mut Draft) {
    let Some(error) = draft.words.find("error") else { return };
    let mut first_mention = None;
    for rule in &draft.rules {
        if rule.name == error {
            return;
        }
        rule.atoms(|atom, span| {
            if atom.name() == Some(error) {
                first_mention.get_or_insert(span);
            }
        });
    }
    if let Some(span) = first_mention {
        draft.declare(Some(error), Matches::OwnName, span);
    }
}

/// Yacc refuses a rule for a token.
fn doubt_tokens_with_rules(draft: &mut Draft) {
    let mut rules = defined(&draft.rules);
    for declaration in &draft.declarations {
        if let Some(name) = declaration.token.filter(|name| rules.remove(name)) {
            let name = &draft.words[name];
            let doubt = Doubt::new(format!("{name} is a rule"), "it is a token")
                .at(declaration.span)
                .with_message(format!("{name} is declared as a token, but is read as its rule"))
                .with_hint("remove the declaration or the rule");
            draft.warnings.push(doubt);
        }
    }
}
