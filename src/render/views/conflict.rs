//! One conflict: its moves, their places, an example, and the lookahead that it needs.

use unicode_width::UnicodeWidthStr;

use super::moves::{Bundle, bundles};
use super::tree;
use crate::analysis::explain::examples::Example;
use crate::analysis::explain::review::{Explanation, Review};
use crate::analysis::lookahead::{Automaton, FullNeed, Need, Next};
use crate::analysis::{Analysis, Conflict, TokenSet};
use crate::grammar::{Place, Span, TerminalId};
use crate::parse::{Label, Tree};
use crate::render::excerpt::excerpt;
use crate::render::{Document, Names, Table, count};

/// How much of a large conflict is shown; JSON has all of it.
const MOST_MOVES: usize = 8;
const MOST_PLACES: usize = 3;
const MOST_TOKENS: usize = 12;
const MOST_PHRASE_TOKENS: usize = 24;
const MOST_SCANNING_ROWS: usize = 30;

pub(crate) struct ConflictView<'a> {
    pub analysis: &'a Analysis,
    pub names: &'a Names<'a>,
    /// The names for sentences, where a token may stand as its text.
    pub spelled: &'a Names<'a>,
    pub conflict: &'a Conflict,
    pub explanation: &'a Explanation,
    pub need: &'a Need,
    full_need: Option<FullNeed>,
    /// The k that the search was to reach.
    k: usize,
    /// A sentence and two trees of it.
    pub ambiguity: Option<(&'a [TerminalId], &'a [Tree])>,
}

impl<'a> ConflictView<'a> {
    pub fn new(
        analysis: &'a Analysis,
        names: &'a Names,
        review: &'a Review,
        trees: &'a [Tree],
        index: usize,
    ) -> Self {
        let explanation = &review.explanations[index];
        let lookahead = &review.lookahead;
        Self {
            analysis,
            names,
            spelled: names,
            conflict: &analysis.conflicts()[index],
            explanation,
            need: &lookahead.needs[index],
            full_need: lookahead.full_needs.get(index).copied(),
            k: lookahead.k,
            ambiguity: explanation.ambiguous.as_deref().zip((trees.len() > 1).then_some(trees)),
        }
    }

    /// What settles the conflict: a stable name for the case, and a phrase.
    pub fn lookahead(&self) -> (&'static str, String) {
        match self.need {
            _ if self.ambiguity.is_some() => ("ambiguous", "ambiguous".to_owned()),
            Need::Tokens(k, _) => ("bounded", format!("needs {k} tokens")),
            Need::Scan(_) => (
                "regular",
                "no k is enough, but a finite automaton scanning ahead decides".to_owned(),
            ),
            Need::Unbounded | Need::Never => ("none", "no k is enough for strong LL(k)".to_owned()),
            Need::LeftRecursive => {
                ("left-recursion", "left recursion, so no k is enough".to_owned())
            }
            Need::MoreThan(tried) if *tried < self.k => (
                "budget",
                format!(
                    "needs more than {}; the budget ended the search there",
                    count(*tried, "token")
                ),
            ),
            Need::MoreThan(tried) => {
                ("beyond", format!("needs more than {}", count(*tried, "token")))
            }
        }
    }

    /// The automaton that decides, where no k is enough.
    pub fn scanning(&self) -> Option<&'a Automaton> {
        match self.need {
            Need::Scan(automaton) => Some(automaton),
            _ => None,
        }
    }

    pub fn title(&self) -> String {
        let (_, need) = self.lookahead();
        format!(
            "Conflict in state {} on {}: {need}",
            self.names.state(self.conflict.state).plain(),
            self.names.short_set(&self.conflict.tokens, MOST_TOKENS)
        )
    }

    /// The places of the competing moves, each with the name of its move.
    pub fn marks(&self) -> Vec<(Span, String)> {
        let moves = &self.conflict.moves;
        let mut marks = Vec::new();
        for bundle in
            bundles(self.analysis, self.names, self.conflict.state, moves).iter().take(MOST_MOVES)
        {
            marks.extend(
                self.first_spans(bundle).into_iter().map(|span| (span, bundle.label.clone())),
            );
        }
        marks
    }

    pub fn document(&self) -> Document<'static> {
        let names = self.spelled;
        let mut document = Document::default();
        document.heading(self.title());
        self.add_moves(&mut document);
        self.add_example(&mut document);
        if let Some((sentence, trees)) = self.ambiguity {
            document.paragraph(format!("The sentence {} has two trees:", names.symbols(sentence)));
            let text = |label| match label {
                Label::Rule(rule) => names.symbol(rule),
                Label::Token(index) => names.symbol(names.leaf(sentence, index)),
                Label::Missing(_) | Label::Error => String::new(),
            };
            tree::add_pair(&mut document, [&trees[0], &trees[1]], &text);
        }
        if let Some(FullNeed::Tokens(k)) = self.full_need
            && self.need.tokens() != Some(k)
        {
            document.paragraph(format!("With the calling context known, {k} tokens are enough."));
        }
        if let Some(automaton) = self.scanning() {
            let states = count(automaton.states.len(), "state");
            document.paragraph(format!("The automaton has {states} and starts in L0:"));
            document.table(self.scanning_table(automaton));
        }
        document
    }

    /// The competing moves: marked in the source, and then with their guide sets.
    fn add_moves(&self, document: &mut Document) {
        let names = self.names;
        let source = &names.grammar.source;
        let bundles = bundles(self.analysis, names, self.conflict.state, &self.conflict.moves);
        let mut table = Table::new(["Move", "Guide set", "Written at"]);
        for bundle in bundles.iter().take(MOST_MOVES) {
            let mut places = Vec::new();
            for span in self.first_spans(bundle) {
                let Place { line, column } = source.place(span);
                places.push(format!("{line}:{column}"));
            }
            let guide = names.short_set(&bundle.guide, MOST_TOKENS);
            table.row([bundle.label.clone(), guide, places.join(", ")]);
        }
        if bundles.len() > MOST_MOVES {
            table.row([&format!("and {} more", bundles.len() - MOST_MOVES), "", ""]);
        }
        document.lines(excerpt(source, &self.marks()));
        document.table(table);
    }

    /// The first few places at which the moves of `bundle` are written.
    fn first_spans(&self, bundle: &Bundle) -> Vec<Span> {
        let mut spans = Vec::new();
        for (step, origins) in self.conflict.moves.iter().zip(&self.explanation.origins) {
            if bundle.steps.contains(step) {
                spans.extend(origins.iter().take(MOST_PLACES));
            }
        }
        spans.sort_unstable();
        spans.dedup();
        spans.truncate(MOST_PLACES);
        spans
    }

    fn add_example(&self, document: &mut Document) {
        match &self.explanation.example {
            Some(example) => {
                document.paragraph("Each move leads to a sentence (• is the point of choice):");
                document.lines(self.example_lines(example));
            }
            None if self.explanation.is_searched => document.paragraph(
                "No pair of sentences was found for it: some rules or states are of no use.",
            ),
            None => {
                document.paragraph("The limit on work for examples was reached before this one.")
            }
        }
    }

    fn example_lines(&self, example: &Example) -> Vec<String> {
        let names = self.names;
        let labels = example.rests.each_ref().map(|(step, _)| names.step(*step) + ":");
        let width = labels.iter().map(|label| label.width()).max().unwrap_or(0);
        let before = self.spelled.phrase(&example.prefix, MOST_PHRASE_TOKENS);
        let mut lines = Vec::new();
        for (label, (_, rest)) in labels.iter().zip(&example.rests) {
            let padding = " ".repeat(width - label.width());
            let after = match rest.length {
                0 => "⊣".to_owned(),
                _ => self.spelled.phrase(rest, MOST_PHRASE_TOKENS),
            };
            let sentence = format!("{before} • {after}");
            lines.push(format!("{label}{padding}  {}", sentence.trim_start()));
        }
        lines
    }

    /// One row for all the arcs of a state that have the same target.
    fn scanning_table(&self, automaton: &Automaton) -> Table {
        let mut table = Table::new(["In", "Reading", "Then"]);
        for (index, arcs) in automaton.states.iter().enumerate() {
            let mut listed: Vec<Next> = Vec::new();
            for &(_, next) in arcs {
                if listed.contains(&next) {
                    continue;
                }
                if table.rows.len() == MOST_SCANNING_ROWS {
                    table.row(["…"; 3]);
                    return table;
                }
                listed.push(next);
                let same = arcs.iter().filter(|&&(_, other)| other == next);
                let tokens: TokenSet = same.map(|&(token, _)| token).collect();
                let then = match next {
                    Next::Take(step) => self.names.step(step),
                    Next::Scan(state) => format!("L{state}"),
                };
                table.row([format!("L{index}"), self.names.short_set(&tokens, MOST_TOKENS), then]);
            }
        }
        table
    }
}
