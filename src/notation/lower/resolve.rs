//! Turns a draft into a [`Grammar`]: names become rules or terminals, declarations the lexicon.

use std::sync::Arc;

use super::terminals::Terminals;
use super::{end_marker, precedence};
use crate::grammar::{
    Diagnostic, DrawnState, Error, Expr, ExprKind, Grammar, Lexicon, Pattern, Rule, RuleId, Source,
    Span, Symbol, TerminalId,
};
use crate::notation::draft::{Atom, Declaration, Draft, Matches, Node};

/// The most mistakes that one run reports.
const SHOWN_ERRORS: usize = 20;
/// The most symbols that classes and negated sets may stand for in all.
const EXPANSION: usize = 4_000_000;

/// The grammar, or the first mistakes in it. `start` is the axiom that the user asked for.
pub(in crate::notation) fn resolve(
    mut draft: Draft,
    source: Source,
    start: Option<&str>,
) -> Result<Grammar, Error> {
    let source = Arc::new(source);
    let fail = |mut errors: Vec<Diagnostic>| {
        errors.sort_by_key(|error| error.span);
        errors.truncate(SHOWN_ERRORS);
        Error::new(source.clone(), errors)
    };
    if draft.errors.is_empty() && draft.rules.is_empty() {
        let error = Diagnostic::new("no-rules", "the file holds no grammar rule");
        draft.errors.push(error.with_hint("a rule looks like: S -> 'a' S 'b' | ε"));
    }
    let rule_of = number_rules(&draft);
    if !draft.errors.is_empty() {
        return Err(fail(draft.errors));
    }
    end_marker::normalize(&mut draft, &rule_of);
    let terminals = Terminals::collect(&draft, &rule_of).map_err(|error| fail(vec![error]))?;
    let mut resolver = Resolver { draft, rule_of, terminals, expansion: 0 };
    let mut rules = resolver.rules().map_err(|error| fail(vec![error]))?;
    let lexicon = Arc::new(resolver.lexicon());
    let Resolver { mut draft, terminals, .. } = resolver;
    let precedence = Arc::new(precedence::resolve(&mut draft, &mut rules, &terminals.list));
    draft.warnings.sort_by_key(|warning| warning.span);
    let mut grammar = Grammar {
        source: source.clone(),
        rules,
        terminals: terminals.list,
        axiom: RuleId::new(0),
        lexicon,
        precedence,
        notation: draft.notation,
        reading: draft.reading,
        warnings: draft.warnings,
        limits: draft.limits,
    };
    let declared = draft.start.map(|(word, span)| (&draft.words[word], span));
    grammar.axiom = axiom(&grammar, start, declared).map_err(|error| fail(vec![error]))?;
    Ok(grammar)
}

/// The rule that the user asked for, else the declared one, else the first.
fn axiom(
    grammar: &Grammar,
    asked: Option<&str>,
    declared: Option<(&str, Span)>,
) -> Result<RuleId, Diagnostic> {
    match (asked, declared) {
        (Some(name), _) => grammar
            .named_rule(name)
            .or_else(|error| grammar.rule(name.trim_matches(['<', '>'])).ok_or(error)),
        (None, Some((name, span))) => grammar.named_rule(name).map_err(|error| error.at(span)),
        (None, None) => Ok(RuleId::new(0)),
    }
}

/// The rule of each word that names one.
fn number_rules(draft: &Draft) -> Vec<Option<RuleId>> {
    let mut rule_of = vec![None; draft.words.len()];
    let mut count = 0;
    for rule in &draft.rules {
        if rule_of[rule.name.index()].is_none() {
            rule_of[rule.name.index()] = Some(RuleId::new(count));
            count += 1;
        }
    }
    rule_of
}

struct Resolver {
    draft: Draft,
    rule_of: Vec<Option<RuleId>>,
    terminals: Terminals,
    /// The symbols that classes and negated sets have become so far.
    expansion: usize,
}

impl Resolver {
    /// One rule for each name, with the alternatives of all its definitions.
    fn rules(&mut self) -> Result<Vec<Rule>, Diagnostic> {
        let mut rules: Vec<Rule> = Vec::with_capacity(self.draft.rules.len());
        for definition in std::mem::take(&mut self.draft.rules) {
            let mut alternatives = self.all(definition.alternatives);
            let name = &self.draft.words[definition.name];
            if self.expansion > EXPANSION {
                let message = format!(
                    "by rule {name}, classes and sets stand for more than the limit of {EXPANSION} symbols"
                );
                return Err(Diagnostic::limit(message).at(definition.name_span));
            }
            let mut drawn = definition.drawn;
            if let Some(states) = &mut drawn {
                label_arcs(states, std::mem::take(&mut alternatives));
            }
            match self.rule_of[definition.name.index()].and_then(|id| rules.get_mut(id.index())) {
                Some(rule) => {
                    rule.definitions.push(definition.span);
                    rule.alternatives.append(&mut alternatives);
                }
                None => rules.push(Rule {
                    name: name.to_owned(),
                    span: definition.name_span,
                    definitions: vec![definition.span],
                    alternatives,
                    drawn,
                }),
            }
        }
        Ok(rules)
    }

    fn all(&mut self, nodes: Vec<Node>) -> Vec<Expr> {
        nodes.into_iter().map(|node| self.expr(node)).collect()
    }

    #[inline]
    fn expr(&mut self, node: Node) -> Expr {
        if let ExprKind::Symbol(atom) = &node.kind
            && let Some(symbol) = self.symbol(atom)
        {
            return Expr { kind: ExprKind::Symbol(symbol), span: node.span };
        }
        self.compound(node)
    }

    /// The rule or the terminal that a word is as a whole.
    fn symbol(&self, atom: &Atom) -> Option<Symbol> {
        if let Atom::Name(word) = *atom
            && let Some(rule) = self.rule_of[word.index()]
        {
            return Some(rule.into());
        }
        match *atom {
            Atom::Name(word) | Atom::Literal(word) if !self.terminals.has_classes => {
                self.terminals.whole(word).map(Symbol::from)
            }
            _ => None,
        }
    }

    fn compound(&mut self, Node { kind, span }: Node) -> Expr {
        let kind = match kind {
            ExprKind::Empty => ExprKind::Empty,
            ExprKind::Sequence(items) => ExprKind::Sequence(self.all(items)),
            ExprKind::Choice(items) => ExprKind::Choice(self.all(items)),
            ExprKind::Repeat { body, min, max } => {
                ExprKind::Repeat { body: Box::new(self.expr(*body)), min, max }
            }
            ExprKind::Symbol(atom) => self.atom(atom, span),
        };
        Expr { kind, span }
    }

    fn atom(&mut self, atom: Atom, span: Span) -> ExprKind {
        if self.expansion > EXPANSION {
            return ExprKind::Empty;
        }
        if let Some(classes) = self.terminals.spelled(&self.draft, &atom) {
            let mut items = Vec::new();
            for class in &classes {
                let pieces = self.terminals.pieces(class);
                self.expansion += pieces.len();
                items.push(Expr { kind: one_of(pieces.iter().copied(), span), span });
            }
            return if items.len() == 1 { items.remove(0).kind } else { ExprKind::Sequence(items) };
        }
        match atom {
            Atom::Name(word) | Atom::Literal(word) | Atom::Caseless(word) | Atom::Prose(word) => {
                one_of(self.terminals.whole(word).into_iter(), span)
            }
            Atom::Lazy(inner) => self.expr(*inner).kind,
            Atom::Not(inner) => self.any_terminal_but(*inner, span),
            Atom::End => ExprKind::Symbol(self.terminals.end().into()),
            Atom::Class(_) | Atom::Except(_) => {
                unreachable!("classes are spelled, differences worked out")
            }
        }
    }

    fn any_terminal_but(&mut self, excluded: Node, span: Span) -> ExprKind {
        let mut is_allowed = vec![true; self.terminals.end().index()];
        self.expr(excluded).walk(&mut |expr| {
            if let ExprKind::Symbol(Symbol::Terminal(id)) = expr.kind
                && let Some(slot) = is_allowed.get_mut(id.index())
            {
                *slot = false;
            }
        });
        self.expansion += is_allowed.len();
        one_of((0..is_allowed.len()).filter(|&at| is_allowed[at]).map(TerminalId::new), span)
    }

    fn lexicon(&mut self) -> Lexicon {
        let draft = &mut self.draft;
        let skips = draft.declarations.iter().any(|declaration| declaration.token.is_none());
        let is_spaced = |name: &str| {
            name.starts_with(char::is_whitespace) || name.starts_with('[') && draft.by_character
        };
        if !skips
            && !draft.keeps_white_space
            && self.terminals.list.iter().any(|it| is_spaced(&it.name))
        {
            // Skipped one at a time, a space cannot swallow the '\n' that is a terminal.
            draft.skip(r"\s", Span::default());
        }
        let mut patterns = std::mem::take(&mut self.terminals.patterns);
        for Declaration { token, matches, nesting, handling, span } in draft.declarations.drain(..)
        {
            if let Matches::Pattern(hir) = matches {
                let token = token.and_then(|word| self.terminals.whole(word));
                patterns.push(Pattern { token, hir, nesting, handling, span });
            }
        }
        Lexicon {
            patterns,
            keeps_white_space: draft.keeps_white_space,
            by_character: draft.by_character,
            ignores_case: draft.ignores_case,
            is_approximate: draft.has_approximate_lexer,
            is_guessed: draft.has_guessed_tokens,
        }
    }
}

/// Gives each arc of a machine its symbol, which the reader left among the alternatives.
fn label_arcs(states: &mut [DrawnState], labels: Vec<Expr>) {
    let arcs = states.iter_mut().flat_map(|state| &mut state.arcs);
    for (arc, label) in arcs.zip(labels) {
        if let ExprKind::Symbol(symbol) = label.kind {
            arc.symbol = symbol;
        }
    }
}

/// The choice of some terminals, or the terminal itself if there is just one.
fn one_of(terminals: impl Iterator<Item = TerminalId>, span: Span) -> ExprKind {
    let mut terminals = terminals.map(|id| ExprKind::Symbol(id.into())).peekable();
    match (terminals.next(), terminals.peek()) {
        (Some(only), None) => only,
        (first, _) => ExprKind::Choice(
            first.into_iter().chain(terminals).map(|kind| Expr { kind, span }).collect(),
        ),
    }
}
