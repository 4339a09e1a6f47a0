//! Tells the rules that spell tokens from the rules of syntax, where a file does not say.
//!
//! A report that defines `ident = letter {letter | digit}` beside `"WHILE"` leaves white space to
//! its reader, and describes real text only if `ident` is a token. A grammar that spells its own
//! white space is read character by character instead.

use rustc_hash::{FxHashMap, FxHashSet};

use super::characters::contains;
use super::inline::{Bodies, bodies, looping};
use crate::grammar::{ExprKind, Span};
use crate::notation::draft::{Atom, Definition, Draft, Matches, Node, Word, only_char};
use crate::notation::{ReadOptions, Symbols, listed};

type Names = FxHashSet<Word>;
/// A way to tell a token rule, and the keywords that a grammar needs before it is trusted.
type Convention<'a> = (&'a dyn Fn(&Definition) -> bool, usize);

/// The keywords that mark a grammar as one over words.
const KEYWORDS: usize = 3;

/// Decides the level of a grammar. `spaces_count` keeps white space wherever it has no tokens.
pub(in crate::notation) fn settle(draft: &mut Draft, options: &ReadOptions, spaces_count: bool) {
    if draft.rules.is_empty() || !draft.errors.is_empty() {
        return;
    }
    if let Some(word) = options.start.as_ref().and_then(|name| draft.words.find(name)) {
        draft.start = Some((word, Span::default()));
    }
    if options.symbols == Some(Symbols::Letters) {
        let syntax: Names = draft.rules.iter().map(|rule| rule.name).collect();
        draft.rules.extend(draft.lexical.drain(..).filter(|rule| !syntax.contains(&rule.name)));
    }
    if options.symbols.is_none()
        && draft.lexical.is_empty()
        && draft.declarations.is_empty()
        && let Some(tokens) = token_rules(draft)
    {
        set_apart(draft, &tokens);
        let declared = declare_tokens(draft);
        let names = listed(declared.iter().map(|&word| &draft.words[word]));
        draft.reading +=
            &format!(", with token rules {names} (--symbols words keeps them as syntax)");
    } else if !draft.lexical.is_empty() {
        declare_tokens(draft);
    } else if draft.declarations.is_empty() {
        draft.by_character |= match options.symbols {
            Some(symbols) => symbols == Symbols::Letters,
            None => draft.has_classes() && (spaces_count || !names_tokens(draft)),
        };
        let spells_space = draft.mentions(|atom| match atom {
            Atom::Literal(word) => &draft.words[*word] == " ",
            Atom::Class(class) => contains(class, ' '),
            _ => false,
        });
        draft.keeps_white_space |= spells_space || draft.by_character && spaces_count;
    }
}

/// Moves the `tokens` out of the syntax. A helper such as `sign = "+" | "-"` may serve both.
fn set_apart(draft: &mut Draft, tokens: &Names) {
    let parts = reachable(&draft.rules, tokens.iter().copied().collect());
    draft.lexical = draft.rules.iter().filter(|rule| parts.contains(&rule.name)).cloned().collect();
    draft.rules.retain(|rule| !tokens.contains(&rule.name));
    let roots = draft.rules.iter().map(|rule| rule.name).filter(|name| !parts.contains(name));
    let kept = reachable(&draft.rules, roots.collect());
    draft.rules.retain(|rule| kept.contains(&rule.name));
}

/// Whether some terminal is a bare word, which a grammar over characters would have spelled.
fn names_tokens(draft: &Draft) -> bool {
    let rules: Names = draft.rules.iter().map(|rule| rule.name).collect();
    draft.mentions(|atom| {
        atom.name()
            .is_some_and(|name| !rules.contains(&name) && only_char(&draft.words[name]).is_none())
    })
}

/// Declares the lexical rules that the syntax uses, and skips those named for white space.
fn declare_tokens(draft: &mut Draft) -> Vec<Word> {
    let rules: Names = draft.rules.iter().map(|rule| rule.name).collect();
    let used: Names =
        draft.rules.iter().flat_map(calls).filter(|name| !rules.contains(name)).collect();
    let blank = blank_rules(draft, &draft.lexical);
    let (mut declared, mut ends, mut seen, mut comments) =
        (Vec::new(), Names::default(), Names::default(), Vec::new());
    for rule in std::mem::take(&mut draft.lexical) {
        let call = Matches::Expression(Node::atom(Atom::Name(rule.name), rule.name_span));
        let only = match rule.alternatives.as_slice() {
            [Node { kind: ExprKind::Symbol(atom), .. }] => Some(atom),
            _ => None,
        };
        if matches!(only, Some(Atom::End)) {
            ends.insert(rule.name);
        } else if used.contains(&rule.name) && seen.insert(rule.name) {
            if let Some(&Atom::Literal(word)) = only {
                draft.aliases.entry(word).or_insert(rule.name);
            }
            draft.keeps_white_space |= blank.contains(&rule.name);
            draft.declare(Some(rule.name), call, rule.span);
            declared.push(rule.name);
        } else if !used.contains(&rule.name)
            && draft.words[rule.name].to_lowercase().ends_with("comment")
        {
            comments.push((call, rule.span));
        }
        draft.lexical.push(rule);
    }
    if !draft.keeps_white_space
        && !comments.is_empty()
        && draft.declarations.iter().all(|it| it.token.is_some())
    {
        draft.skip(r"\s+", Span::default());
        comments.into_iter().for_each(|(call, span)| draft.declare(None, call, span));
    }
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            if matches!(&node.kind, ExprKind::Symbol(Atom::Name(name)) if ends.contains(name)) {
                node.kind = ExprKind::Symbol(Atom::End);
            }
        });
    }
    crate::notation::lower::separate_literals(draft);
    declared
}

fn calls(rule: &Definition) -> Vec<Word> {
    let mut calls = Vec::new();
    rule.atoms(|atom, _| calls.extend(atom.name()));
    calls
}

/// The names that `roots` lead to, themselves included.
pub(in crate::notation) fn reachable(rules: &[Definition], roots: Vec<Word>) -> Names {
    follow(
        rules.iter().flat_map(|rule| calls(rule).into_iter().map(|callee| (rule.name, callee))),
        roots,
    )
}

fn follow(arcs: impl Iterator<Item = (Word, Word)>, mut roots: Vec<Word>) -> Names {
    let mut targets: FxHashMap<Word, Vec<Word>> = FxHashMap::default();
    arcs.for_each(|(from, to)| targets.entry(from).or_default().push(to));
    let mut reached = Names::default();
    while let Some(name) = roots.pop() {
        reached.insert(name);
        roots.extend(targets.remove(&name).unwrap_or_default());
    }
    reached
}

/// The rules whose own atoms pass `test`, and that call only such rules, never in a true cycle.
fn regular_rules(bodies: &Bodies, test: impl Fn(&Atom) -> bool) -> Names {
    let mut callers: FxHashMap<Word, Vec<Word>> = FxHashMap::default();
    let (mut waiting, mut ready) = (FxHashMap::default(), Vec::new());
    for (&name, alternatives) in bodies {
        let mut pending = 0;
        for &alternative in alternatives {
            let items =
                looping(name, alternative).map_or(std::slice::from_ref(alternative), |it| it.1);
            items.iter().for_each(|item| {
                item.atoms(&mut |atom, _| match atom {
                    Atom::Name(callee) if bodies.contains_key(callee) => {
                        callers.entry(*callee).or_default().push(name);
                        pending += 1;
                    }
                    _ => pending += usize::from(!test(atom)),
                })
            });
        }
        waiting.insert(name, pending);
        ready.extend((pending == 0).then_some(name));
    }
    let mut regular = Names::default();
    while let Some(name) = ready.pop() {
        regular.insert(name);
        for caller in callers.remove(&name).unwrap_or_default() {
            let pending = waiting.entry(caller).or_insert(1);
            *pending -= 1;
            ready.extend((*pending == 0).then_some(caller));
        }
    }
    regular
}

/// The rules that match only white space, a space among it.
fn blank_rules(draft: &Draft, rules: &[Definition]) -> Names {
    let is_blank = |atom: &Atom, needs_space: bool| match atom {
        Atom::Literal(word) => {
            draft.words[*word].trim().is_empty()
                && (!needs_space || draft.words[*word].contains(' '))
        }
        Atom::Class(class) => {
            class.iter().all(|range| range.start().is_whitespace() && range.end().is_whitespace())
                && (!needs_space || contains(class, ' '))
        }
        _ => false,
    };
    let bodies = bodies(rules);
    let lines = regular_rules(&bodies, |atom| is_blank(atom, false) && !is_blank(atom, true));
    &regular_rules(&bodies, |atom| is_blank(atom, false)) - &lines
}

/// The rules to take as tokens and their parts, if the grammar is one over words.
fn token_rules(draft: &Draft) -> Option<Names> {
    let words = &draft.words;
    let bodies = bodies(&draft.rules);
    let spelled = |name: &Word, kind: fn(&char) -> bool| {
        let letter = |node: &&&Node| matches!(node.kind, ExprKind::Symbol(Atom::Literal(word) | Atom::Name(word)) if !bodies.contains_key(&word) && only_char(&words[word]).as_ref().is_some_and(kind));
        bodies[name].iter().filter(letter).count()
    };
    let mut with_class = Names::default();
    for rule in &draft.rules {
        rule.atoms(|atom, _| {
            with_class.extend(matches!(atom, Atom::Class(_)).then_some(rule.name))
        });
    }
    if with_class.is_empty()
        && !bodies.keys().any(|name| spelled(name, char::is_ascii_alphabetic) >= 26)
    {
        return None;
    }
    let axiom = draft.start.map_or(draft.rules[0].name, |start| start.0);
    let live = reachable(&draft.rules, vec![axiom]);
    let regular = regular_rules(&bodies, |_| true);
    let blank = blank_rules(draft, &draft.rules);
    let keywords = |rule: &Definition| {
        let mut found = Vec::new();
        rule.atoms(|atom, _| match *atom {
            Atom::Name(word) if bodies.contains_key(&word) => {}
            Atom::Name(word)
                if draft.notation != "bnf" && words[word].contains(char::is_lowercase) => {}
            Atom::Literal(word) | Atom::Name(word)
                if words[word].len() > 1 && words[word].chars().all(char::is_alphabetic) =>
            {
                found.push(word)
            }
            _ => {}
        });
        found
    };
    let is_alphabet = |name: &Word| {
        bodies.contains_key(name)
            && (spelled(name, char::is_ascii_alphanumeric) >= 8
                || with_class.contains(name) && !bodies[name].iter().any(|node| repeats(node)))
    };
    let alphabets: Names = bodies.keys().copied().filter(is_alphabet).collect();
    // A list of operators is a rule, whatever its name: as a token it would overlap others.
    let is_prose = |rule: &&Definition| {
        matches!(rule.alternatives[..], [Node { kind: ExprKind::Symbol(Atom::Prose(_)), .. }])
    };
    let described = draft.rules.iter().filter(is_prose).map(|rule| rule.name);
    let seeds = alphabets.iter().chain(&with_class).chain(&blank).copied().chain(described);
    let spelling = follow(
        draft
            .rules
            .iter()
            .flat_map(|rule| calls(rule).into_iter().map(|callee| (callee, rule.name))),
        seeds.collect(),
    );
    let conventions: [Convention; 3] = [
        (&|rule| !words[rule.name].contains(char::is_lowercase), 0),
        (&|rule| words[rule.name].starts_with(char::is_lowercase), KEYWORDS),
        (
            &|rule| {
                regular.contains(&rule.name)
                    && (with_class.contains(&rule.name)
                        || keywords(rule).is_empty()
                            && calls(rule).iter().any(|name| alphabets.contains(name)))
            },
            KEYWORDS,
        ),
    ];
    conventions.into_iter().find_map(|(is_lexical, least_keywords)| {
        let roots = draft.rules.iter().filter(|rule| is_lexical(rule)).map(|rule| rule.name);
        let tokens: Names = reachable(&draft.rules, roots.collect())
            .into_iter()
            .filter(|name| spelling.contains(name))
            .collect();
        let syntax = || {
            draft
                .rules
                .iter()
                .filter(|rule| live.contains(&rule.name) && !tokens.contains(&rule.name))
        };
        let mut spells_characters = false;
        syntax().for_each(|rule| {
            rule.atoms(|atom, _| {
                spells_characters |= match atom {
                    Atom::Name(name) => {
                        blank.contains(name) || tokens.contains(name) && alphabets.contains(name)
                    }
                    Atom::Literal(word) => &words[*word] == " ",
                    other => matches!(other, Atom::Class(_)),
                }
            })
        });
        let has_words = syntax().flat_map(keywords).collect::<Names>().len() >= least_keywords;
        let has_runs = tokens.iter().any(|name| {
            bodies[name].iter().any(|node| repeats(node) || looping(*name, node).is_some())
        });
        (tokens.is_subset(&regular)
            && !tokens.contains(&axiom)
            && !spells_characters
            && has_words
            && has_runs)
            .then_some(tokens)
    })
}

/// Whether an expression is more than a choice of single symbols.
fn repeats(node: &Node) -> bool {
    let mut found = false;
    node.walk(&mut |inner| {
        found |= match &inner.kind {
            ExprKind::Symbol(Atom::Except(sides)) => repeats(&sides[0]),
            kind => matches!(kind, ExprKind::Repeat { .. } | ExprKind::Sequence(_)),
        }
    });
    found
}
