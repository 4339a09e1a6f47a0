//! Gives each terminal and each alternative the level of precedence that the file states.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{
    Associativity, ExprKind, Level, Operands, Precedence, Rule, RuleId, Span, Terminal, TerminalId,
};
use crate::notation::draft::{Atom, Draft, Node, Word};
use crate::notation::syntax::precedence::Stated;

pub(super) fn resolve(draft: &mut Draft, rules: &mut [Rule], terminals: &[Terminal]) -> Precedence {
    let stated = std::mem::take(&mut draft.precedence);
    let is_by_order = draft.notation == "antlr";
    if !is_by_order && stated.levels.is_empty() && stated.overrides.is_empty() {
        return Precedence::default();
    }
    let alternatives = Alternatives::new(rules);
    for it in &stated.overrides {
        // A rewrite that replaces the rule's text must replace its `%prec` too.
        if let Some((_, rule)) = alternatives.after(it.after)
            && let Some(definition) =
                rules[rule].definitions.iter_mut().rfind(|own| own.start <= it.span.start)
        {
            *definition = definition.to(it.span);
        }
    }
    if draft.options.no_precedence {
        Precedence::default()
    } else if is_by_order {
        by_order(&stated, rules, &alternatives)
    } else {
        declared(draft, &stated, rules, terminals, &alternatives)
    }
}

/// The span of each alternative with the index of its rule, in the order of the text.
struct Alternatives(Vec<(Span, usize)>);

impl Alternatives {
    fn new(rules: &[Rule]) -> Self {
        let mut all = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            // The rule that stands for an action of Yacc lies inside another rule's alternative.
            let written = rule.alternatives.iter().filter(|it| it.span != rule.span);
            all.extend(written.map(|it| (it.span, index)));
        }
        all.sort_unstable();
        Self(all)
    }

    /// The alternative that a bar or an arrow starts, or stands in.
    fn after(&self, separator: Span) -> Option<(Span, usize)> {
        self.0.get(self.0.partition_point(|(span, _)| span.end <= separator.start)).copied()
    }
}

/// In a directly left-recursive rule of ANTLR, an earlier operator binds tighter.
fn by_order(stated: &Stated, rules: &[Rule], alternatives: &Alternatives) -> Precedence {
    let marked = stated.right_associative.iter().filter_map(|&bar| alternatives.after(bar));
    let marked: FxHashSet<Span> = marked.map(|(span, _)| span).collect();
    let mut precedence = Precedence { is_by_order: true, ..Precedence::default() };
    for (index, rule) in rules.iter().enumerate() {
        let operands = |alternative| Operands::of(alternative, RuleId::new(index));
        let has_left = rule.alternatives.iter().any(|it| operands(it).left);
        let has_right = rule.alternatives.iter().any(|it| operands(it).right);
        if !has_left || !has_right {
            continue;
        }
        for alternative in rule.alternatives.iter().rev() {
            let Operands { left, right } = operands(alternative);
            if left || right {
                let span = alternative.span;
                let associativity =
                    if marked.contains(&span) { Associativity::Right } else { Associativity::Left };
                precedence.of_alternative.insert(span, precedence.levels.len());
                precedence.levels.push(Level { associativity, members: Vec::new(), span });
            }
        }
    }
    precedence
}

fn declared(
    draft: &mut Draft,
    stated: &Stated,
    rules: &[Rule],
    terminals: &[Terminal],
    alternatives: &Alternatives,
) -> Precedence {
    let mut precedence = Precedence { has_no_default: stated.has_no_default, ..Default::default() };
    let level_of = add_levels(draft, stated, &mut precedence);
    let mut used: FxHashSet<Word> =
        stated.overrides.iter().filter_map(|it| word(&it.member)).collect();
    for (index, terminal) in terminals.iter().enumerate() {
        if let Some(word) = draft.words.find(&terminal.name)
            && let Some(&level) = level_of.get(&word)
        {
            precedence.of_terminal.insert(TerminalId::new(index), level);
            used.insert(word);
        }
    }
    for alternative in rules.iter().flat_map(|rule| &rule.alternatives) {
        if let Some(level) = precedence.default_level(alternative) {
            precedence.of_alternative.insert(alternative.span, level);
        }
    }
    for it in &stated.overrides {
        let Some((span, _)) = alternatives.after(it.after) else { continue };
        match word(&it.member).and_then(|word| level_of.get(&word)) {
            Some(&level) => precedence.of_alternative.insert(span, level),
            None => precedence.of_alternative.remove(&span),
        };
    }
    // Yacc allows both of these, and real grammars have them.
    if draft.notation != "yacc" {
        warn_of_idle_names(draft, stated, &level_of, &used);
    }
    precedence
}

/// Returns the level of each name.
fn add_levels(
    draft: &mut Draft,
    stated: &Stated,
    precedence: &mut Precedence,
) -> FxHashMap<Word, usize> {
    let mut level_of = FxHashMap::default();
    for (index, level) in stated.levels.iter().enumerate() {
        let mut members = Vec::new();
        for member in &level.members {
            let Some(word) = word(member) else { continue };
            let name = draft.words[word].to_owned();
            if *level_of.entry(word).or_insert(index) == index {
                members.push(name);
            } else {
                let message = format!("{name} has a precedence already, which it keeps");
                draft.warn("precedence", member.span, message, "remove one of the two");
            }
        }
        let associativity = level.associativity;
        precedence.levels.push(Level { associativity, members, span: level.span });
    }
    level_of
}

fn warn_of_idle_names(
    draft: &mut Draft,
    stated: &Stated,
    level_of: &FxHashMap<Word, usize>,
    used: &FxHashSet<Word>,
) {
    for member in stated.levels.iter().flat_map(|level| &level.members) {
        if let Some(word) = word(member).filter(|word| !used.contains(word)) {
            let message = format!("{} has a precedence, but is no terminal", &draft.words[word]);
            draft.warn("precedence", member.span, message, "spell it as the rules do");
        }
    }
    for it in &stated.overrides {
        if let Some(word) = word(&it.member).filter(|word| !level_of.contains_key(word)) {
            let message = format!("{} has no precedence to give", &draft.words[word]);
            draft.warn("precedence", it.span, message, "name it after %left, %right or %nonassoc");
        }
    }
}

fn word(member: &Node) -> Option<Word> {
    match member.kind {
        ExprKind::Symbol(Atom::Name(word) | Atom::Literal(word) | Atom::Caseless(word)) => {
            Some(word)
        }
        _ => None,
    }
}
