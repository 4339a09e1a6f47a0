//! The comparison of a grammar with a reference.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{View, yes_or_no};
use crate::analysis::Analysis;
use crate::analysis::equivalence::Proof;
use crate::grammar::{Grammar, Remedy, Symbol, TerminalId, TerminalKind, Wording, visible};
use crate::parse::Label;
use crate::render::{Document, Names, TreeBlock, clip, count};
use crate::teach::compare::{Comparison, Verdict, Witness, sample_character};

/// The widest sentence in a line of text, and in a cell of a table.
const WIDEST_LINE: usize = 2000;
const WIDEST_CELL: usize = 200;

/// The columns of [`CompareView::row`].
pub(crate) const COLUMNS: [&str; 7] =
    ["File", "Language", "LL(1)", "Doubts", "Missing sentence", "Extra sentence", "Reason"];

pub(crate) struct CompareView {
    /// The reference and the file, as they were read.
    pub given: [Arc<Analysis>; 2],
    pub comparison: Comparison,
    pub wording: Arc<dyn Wording>,
}

/// A proof's name in JSON, and the reason that it gives.
pub(crate) fn proof_words(proof: Proof) -> (&'static str, &'static str) {
    match proof {
        Proof::Renaming => ("renaming", "the machines are the same but for the names of the rules"),
        Proof::Inlining => {
            ("inlining", "the rules are equal one by one, once some of them are inlined")
        }
        Proof::Regular => ("regular", "both languages are regular, and their automata are equal"),
        Proof::Ll1 => ("ll1", "both grammars are LL(1), and their parsers are equivalent"),
        Proof::Counting => {
            ("counting", "both languages repeat the same words the same numbers of times")
        }
        Proof::Induction => (
            "induction",
            "each grammar derives the other's sentences, by induction on their length",
        ),
    }
}

impl CompareView {
    pub fn file_name(&self, side: usize) -> &str {
        self.given[side].grammar().source.name()
    }

    /// The sentence that only the grammar at `side` has, if one was found.
    pub fn witness(&self, side: usize) -> Option<&Witness> {
        match &self.comparison.verdict {
            Verdict::Different(witnesses) => witnesses[side].as_ref(),
            _ => None,
        }
    }

    /// The spelling of each token of a witness. One character stands for a class.
    pub fn spellings(&self, side: usize) -> Option<Vec<String>> {
        let grammar = self.comparison.sides[side].grammar();
        let spell = |&token: &TerminalId| match &grammar[token].kind {
            TerminalKind::Class(class) => sample_character(class).to_string(),
            _ => grammar.name(token).to_owned(),
        };
        Some(self.witness(side)?.sentence.iter().map(spell).collect())
    }

    /// The verdict in a few words, without the names of the files.
    pub fn verdict(&self) -> String {
        match self.comparison.verdict {
            Verdict::Same(_) => "the same language".to_owned(),
            Verdict::Different(_) => "a different language".to_owned(),
            Verdict::Undecided { agree_below } => format!("undecided: {}", agreement(agree_below)),
        }
    }

    /// One row of a table of files.
    pub fn row(&self) -> Vec<String> {
        let (language, reason) = match self.comparison.verdict {
            Verdict::Same(proof) => ("same", format!("proved: {}", proof_words(proof).0)),
            Verdict::Different(_) => ("different", self.foreign_terminals(1).unwrap_or_default()),
            Verdict::Undecided { agree_below } => ("undecided", agreement(agree_below)),
        };
        let names = Names::new(self.comparison.sides[0].network());
        let [missing, extra] = [0, 1].map(|side| {
            let sentence = self.witness(side).map(|it| spelled(&names, &it.sentence));
            clip(&sentence.unwrap_or_default(), WIDEST_CELL)
        });
        let file = &self.given[1];
        let ll1 = yes_or_no(file.is_ll1()).to_owned();
        let doubts = file.grammar().doubts().count().to_string();
        vec![self.file_name(1).to_owned(), language.to_owned(), ll1, doubts, missing, extra, reason]
    }

    /// The terminals that only the grammar at `side` uses, which are often slips of the pen.
    fn foreign_terminals(&self, side: usize) -> Option<String> {
        let [own, other] = [side, 1 - side].map(|it| used_terminals(&self.comparison.sides[it]));
        let mut foreign = own.difference(&other).copied().peekable();
        foreign.peek()?;
        let owner = ["the reference", "this file"][side];
        Some(format!(
            "only {owner} uses {}",
            self.comparison.sides[side].grammar().some_of(foreign)
        ))
    }

    fn add_witness<'a>(&'a self, document: &mut Document<'a>, side: usize, witness: &'a Witness) {
        let names = Names::new(self.comparison.sides[side].network());
        let sentence = clip(&spelled(&names, &witness.sentence), WIDEST_LINE);
        document.heading(format!("Only in {}: {sentence}", self.file_name(side)));
        let mut account = self.rejection(&names, side, witness);
        if !witness.is_shortest {
            account += " There may be a shorter sentence like this.";
        }
        document.paragraph(account);
        if let Some(tree) = &witness.tree {
            let text = move |label| match label {
                Label::Rule(rule) => names.symbol(rule),
                Label::Token(index) => token(&names, names.leaf(&witness.sentence, index)),
                _ => String::new(),
            };
            document.tree(TreeBlock { tree, text: Box::new(text) });
        }
    }

    /// Where the other grammar gives up on a witness.
    fn rejection(&self, names: &Names, side: usize, witness: &Witness) -> String {
        let other = self.file_name(1 - side);
        let Witness { sentence, rejection, .. } = witness;
        if rejection.expected.is_empty() && rejection.token == 0 {
            return format!("{other} has no sentence at all.");
        }
        let expected = match expectation(names.grammar, rejection.expected.iter().collect()) {
            Some(expected) => format!("expects {expected}"),
            None => "cannot go on".to_owned(),
        };
        match sentence.get(rejection.token) {
            None if sentence.is_empty() => format!("{other} has no empty sentence: it {expected}."),
            None => format!("{other} reads all of it, and then {expected}."),
            Some(&refused) => {
                let place = match rejection.token {
                    0 => "at the start".to_owned(),
                    read => {
                        format!("after {}", clip(&spelled(names, &sentence[..read]), WIDEST_LINE))
                    }
                };
                let refused = names.grammar.quoted(refused);
                let number = rejection.token + 1;
                format!("{other} gives up at token {number}, {refused}: {place} it {expected}.")
            }
        }
    }

    /// Whether a token of one name has other patterns in the two grammars.
    fn has_unlike_tokens(&self) -> bool {
        let [reference, file] = self.given.each_ref().map(|it| it.grammar());
        let patterns = |grammar: &'_ Grammar, name: &str| {
            let all = grammar.lexicon.patterns.iter();
            let own = all.filter(|it| it.token.is_some_and(|token| grammar.name(token) == name));
            own.map(|pattern| pattern.hir.clone()).collect::<Vec<_>>()
        };
        let mut tokens = reference.lexicon.patterns.iter().filter_map(|pattern| pattern.token);
        tokens.any(|token| {
            let other = patterns(file, reference.name(token));
            !other.is_empty() && other != patterns(reference, reference.name(token))
        })
    }
}

impl View for CompareView {
    fn document(&self) -> Document<'_> {
        let mut document = Document::default();
        let [reference, file] = [0, 1].map(|side| self.file_name(side));
        match self.comparison.verdict {
            Verdict::Same(proof) => {
                document.verdict(true, format!("{file}: the same language as {reference}"));
                document.paragraph(format!("Proof: {}.", proof_words(proof).1));
            }
            Verdict::Different(_) => {
                document.verdict(false, format!("{file}: a different language from {reference}"));
            }
            Verdict::Undecided { .. } => {
                document.verdict(false, format!("{file}: {}", self.verdict()));
                document.paragraph(format!(
                    "No proof was found that it has the language of {reference}, and no sentence \
                     that tells them apart; {} searches for longer.",
                    self.wording.name(&Remedy::LargerBudget)
                ));
            }
        }
        let mut notes =
            vec![format!("{file} is {}LL(1).", if self.given[1].is_ll1() { "" } else { "not " })];
        if matches!(self.comparison.verdict, Verdict::Different(_)) {
            let foreign: Vec<_> =
                [0, 1].iter().filter_map(|&it| self.foreign_terminals(it)).collect();
            if !foreign.is_empty() {
                notes.push(format!("Of the terminals, {}.", foreign.join(", and ")));
            }
        }
        if self.has_unlike_tokens() {
            notes.push(
                "Tokens are matched by name; their patterns are not all the same.".to_owned(),
            );
        }
        document.paragraph(notes.join(" "));
        for side in [0, 1] {
            if let Some(witness) = self.witness(side) {
                self.add_witness(&mut document, side, witness);
            }
        }
        document
    }
}

fn agreement(agree_below: u64) -> String {
    match agree_below.checked_sub(1) {
        Some(length) => format!("no difference up to {}", count(length as usize, "token")),
        None => "no difference was found".to_owned(),
    }
}

fn token(names: &Names, terminal: TerminalId) -> String {
    match &names.grammar[terminal].kind {
        TerminalKind::Class(class) => visible(&sample_character(class).to_string()).into_owned(),
        _ => names.terminal(terminal).to_owned(),
    }
}

fn spelled(names: &Names, sentence: &[TerminalId]) -> String {
    let tokens: Vec<String> = sentence.iter().map(|&terminal| token(names, terminal)).collect();
    if tokens.is_empty() { "ε".to_owned() } else { tokens.join(" ") }
}

/// Some terminals in words. The end marker, if it is among them, is the last.
fn expectation(grammar: &Grammar, mut expected: Vec<TerminalId>) -> Option<String> {
    let can_end = expected.pop_if(|last| *last == grammar.end()).is_some();
    let tokens = grammar.some_of(expected.iter().copied());
    match (expected.len(), can_end) {
        (0, false) => None,
        (0, true) => Some("the end".to_owned()),
        (1, false) => Some(tokens),
        (_, false) => Some(format!("one of {tokens}")),
        (_, true) => Some(format!("{tokens} or the end")),
    }
}

fn used_terminals(analysis: &Analysis) -> BTreeSet<TerminalId> {
    let network = analysis.network();
    let mut used = BTreeSet::new();
    for arc in network.all_arcs().filter(|arc| analysis.is_reachable(network.rule_of(arc.from))) {
        if let Symbol::Terminal(terminal) = arc.symbol {
            used.insert(terminal);
        }
    }
    used.remove(&analysis.grammar().end());
    used
}
