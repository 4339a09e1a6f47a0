//! Gives two grammars one table of terminals, so that their sentences can be compared.
//!
//! Terminals are matched by spelling. Classes of characters are cut into pieces that each class of
//! either grammar holds wholly or not at all. If just one grammar is read character by character,
//! the literals of the other are spelled out.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::analysis::Analysis;
use crate::automata::{ACCEPT, ArcOrder, Determinizer, Dfa, Minimizer, Nfa, START};
use crate::grammar::{
    Budget, Diagnostic, Error, Grammar, Lexicon, OutOfBudget, RuleId, Span, Symbol, Terminal,
    TerminalId, TerminalKind, class_name,
};
use crate::network::{Form, Network};

/// The most work for the machines of one grammar.
const MOST_WORK: u64 = 50_000_000;

/// A terminal that is not a class. A token is told from a literal of its name only where one
/// grammar has both.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Spelling {
    text: String,
    is_token: bool,
}

/// What a terminal of one grammar matches.
enum Meaning {
    /// One after the other.
    Spellings(Vec<Spelling>),
    Class(ClassUnicode),
}

/// The two grammars with their rules as they were, over the same terminals.
pub(super) fn align(sides: [&Analysis; 2], job: &Budget) -> Result<[Analysis; 2], Error> {
    let grammars = sides.map(Analysis::grammar);
    let meanings = meanings(grammars);
    let alphabet = Alphabet::new(meanings.iter().flatten());
    let translate = |side: usize| {
        let mut steps: Vec<_> = meanings[side].iter().map(|it| alphabet.steps(it)).collect();
        steps.push(vec![vec![TerminalId::new(alphabet.terminals.len() - 1)]]);
        translated(sides[side].network(), &alphabet.terminals, &steps, job)
    };
    Ok([translate(0)?, translate(1)?])
}

/// The meaning of each terminal of each grammar.
fn meanings(grammars: [&Grammar; 2]) -> [Vec<Meaning>; 2] {
    let is_token = |terminal: &Terminal| terminal.kind == TerminalKind::Token;
    let literals = grammars.map(|grammar| {
        let terminals = grammar.terminals().map(|id| &grammar[id]).filter(|it| !is_token(it));
        terminals.map(|terminal| terminal.name.as_str()).collect::<BTreeSet<_>>()
    });
    let mut homonyms = BTreeSet::new();
    for (grammar, literals) in grammars.iter().zip(&literals) {
        let tokens = grammar.terminals.iter().filter(|it| is_token(it)).map(|it| it.name.as_str());
        homonyms.extend(tokens.filter(|name| literals.contains(name)));
    }
    let spells_out = grammars.iter().any(|grammar| grammar.lexicon.by_character);
    let meaning = |terminal: &Terminal| {
        let name = terminal.name.as_str();
        let is_token = is_token(terminal)
            && (homonyms.contains(name) || literals.iter().all(|all| !all.contains(name)));
        match &terminal.kind {
            TerminalKind::Class(class) => Meaning::Class(class.clone()),
            _ if spells_out && !is_token => {
                let letters = name.chars().map(|c| Spelling { text: c.to_string(), is_token });
                Meaning::Spellings(letters.collect())
            }
            _ => Meaning::Spellings(vec![Spelling { text: name.to_owned(), is_token }]),
        }
    };
    grammars.map(|grammar| grammar.terminals().map(|id| meaning(&grammar[id])).collect())
}

struct Alphabet {
    /// The spellings, then the pieces of classes, then the end marker.
    terminals: Vec<Terminal>,
    of_spelling: BTreeMap<Spelling, TerminalId>,
    /// One character of each terminal that is a character or a piece.
    members: Vec<(char, TerminalId)>,
}

impl Alphabet {
    fn new<'a>(meanings: impl Iterator<Item = &'a Meaning>) -> Self {
        let mut spellings = BTreeSet::new();
        let mut pieces = Vec::new();
        for meaning in meanings {
            match meaning {
                Meaning::Spellings(own) => spellings.extend(own.iter().cloned()),
                Meaning::Class(class) => refine(&mut pieces, class),
            }
        }
        let mut alphabet =
            Self { terminals: Vec::new(), of_spelling: BTreeMap::new(), members: Vec::new() };
        for spelling in spellings {
            let kind = if spelling.is_token { TerminalKind::Token } else { TerminalKind::Literal };
            let id = alphabet.add(spelling.text.clone(), kind);
            if let (Ok(character), false) = (spelling.text.parse(), spelling.is_token) {
                alphabet.members.push((character, id));
            }
            alphabet.of_spelling.insert(spelling, id);
        }
        let characters = alphabet.members.iter().map(|&(c, _)| ClassUnicodeRange::new(c, c));
        let characters = ClassUnicode::new(characters);
        for mut piece in pieces {
            piece.difference(&characters);
            if let Some(member) = piece.ranges().first().map(ClassUnicodeRange::start) {
                let id = alphabet.add(class_name(&piece), TerminalKind::Class(piece));
                alphabet.members.push((member, id));
            }
        }
        alphabet.add("⊣".to_owned(), TerminalKind::End);
        alphabet
    }

    fn add(&mut self, name: String, kind: TerminalKind) -> TerminalId {
        self.terminals.push(Terminal { name, kind, span: Span::default() });
        TerminalId::new(self.terminals.len() - 1)
    }

    /// The terminals that may come at each step of a meaning.
    fn steps(&self, meaning: &Meaning) -> Vec<Vec<TerminalId>> {
        match meaning {
            Meaning::Spellings(all) => all.iter().map(|it| vec![self.of_spelling[it]]).collect(),
            Meaning::Class(class) => {
                let held = self.members.iter().filter(|&&(member, _)| holds(class, member));
                vec![held.map(|&(_, id)| id).collect()]
            }
        }
    }
}

fn holds(class: &ClassUnicode, character: char) -> bool {
    let ranges = class.ranges();
    let next = ranges.partition_point(|range| range.end() < character);
    ranges.get(next).is_some_and(|range| range.start() <= character)
}

/// Cuts disjoint `pieces` where `class` ends, and adds what they lack of it.
fn refine(pieces: &mut Vec<ClassUnicode>, class: &ClassUnicode) {
    let mut uncovered = class.clone();
    for index in 0..pieces.len() {
        let mut inside = pieces[index].clone();
        inside.intersect(class);
        if inside.ranges().is_empty() {
            continue;
        }
        uncovered.difference(&inside);
        if inside != pieces[index] {
            pieces[index].difference(&inside);
            pieces.push(inside);
        }
    }
    if !uncovered.ranges().is_empty() {
        pieces.push(uncovered);
    }
}

/// A character that stands for a class in a sentence, a visible one if possible.
pub(crate) fn sample_character(class: &ClassUnicode) -> char {
    let visible = ('a'..='z').chain('0'..='9').chain('!'..='~').find(|&c| holds(class, c));
    visible.or(class.ranges().first().map(ClassUnicodeRange::start)).unwrap_or_default()
}

fn translated(
    network: &Network,
    terminals: &[Terminal],
    steps: &[Vec<Vec<TerminalId>>],
    job: &Budget,
) -> Result<Analysis, Error> {
    let original = network.grammar();
    let mut grammar = original.clone();
    grammar.terminals = terminals.to_vec();
    grammar.lexicon = Arc::new(Lexicon::default());
    let mut budget = job.aside(MOST_WORK);
    for rule in original.rules() {
        let Ok(machine) = translated_machine(network, rule, steps, &mut budget) else {
            let name = original.name(rule);
            let message = format!(
                "rule {name}: matching its terminals with the other grammar's passes the limit of \
                 {MOST_WORK} steps"
            );
            return Err(original.error(Diagnostic::limit(message).at(original[rule].span)));
        };
        grammar.rules[rule.index()].alternatives.clear();
        grammar.rules[rule.index()].drawn = Some(machine.to_drawn());
    }
    Analysis::new(Network::new(grammar, Form::Minimal)?)
}

/// Literals that are spelled out may begin alike, so the machine is made deterministic again.
fn translated_machine(
    network: &Network,
    rule: RuleId,
    steps: &[Vec<Vec<TerminalId>>],
    budget: &mut Budget,
) -> Result<Dfa<Symbol>, OutOfBudget> {
    let machine = network.machine(rule);
    let mut nfa = Nfa::new();
    let base = nfa.add_states(machine.state_count());
    nfa.add_arc(START, None, base);
    for (from, symbol, to) in machine.arcs() {
        let Symbol::Terminal(terminal) = symbol else {
            nfa.add_arc(base + from, Some(symbol), base + to);
            continue;
        };
        let steps = &steps[terminal.index()];
        let mut here = base + from;
        for (index, options) in steps.iter().enumerate() {
            budget.spend(options.len() * 4)?;
            let next = if index + 1 == steps.len() { base + to } else { nfa.add_states(1) };
            for &option in options {
                nfa.add_arc(here, Some(option.into()), next);
            }
            here = next;
        }
        if steps.is_empty() {
            nfa.add_arc(here, None, base + to);
        }
    }
    for state in machine.finals() {
        nfa.add_arc(base + state, None, ACCEPT);
    }
    let mut determinizer = Determinizer::default();
    let subsets = determinizer.run(&nfa, ArcOrder::FirstMention, |subset| {
        budget.spend(subset.steps * 4 + 16).map(|()| subset.accepts())
    })?;
    let mut result = Dfa::default();
    Minimizer::default().minimize(subsets, nfa.symbols(), &mut result);
    Ok(result)
}
