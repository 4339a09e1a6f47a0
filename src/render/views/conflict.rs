//! One conflict: its moves, their places, an example, and the lookahead that it needs.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::net::{Bundle, bundles};
use super::{array, tree, with_member};
use crate::analysis::explain::examples::Example;
use crate::analysis::explain::review::{Explanation, Review};
use crate::analysis::lookahead::{Automaton, FullNeed, Need, Next};
use crate::analysis::{Analysis, Conflict, TokenSet};
use crate::grammar::{Place, Span, TerminalId};
use crate::parse::Tree;
use crate::render::diagnostics::excerpt;
use crate::render::{Document, Names, Table, count};

/// How much of a large conflict is shown; JSON has all of it.
const MOST_MOVES: usize = 8;
const MOST_PLACES: usize = 3;
const MOST_TOKENS: usize = 12;
const MOST_SCANNING_ROWS: usize = 30;

pub(super) struct ConflictView<'a> {
    analysis: &'a Analysis,
    names: &'a Names<'a>,
    conflict: &'a Conflict,
    explanation: &'a Explanation,
    need: &'a Need,
    full_need: Option<FullNeed>,
    /// The k that the search was to reach.
    k: usize,
    /// A sentence and two trees of it.
    ambiguity: Option<(&'a [TerminalId], &'a [Tree])>,
}

impl<'a> ConflictView<'a> {
    pub fn new(
        analysis: &'a Analysis,
        names: &'a Names,
        review: &'a Review,
        trees: &'a [Tree],
        index: usize,
    ) -> Self {
        let (explanation, lookahead) = (&review.explanations[index], &review.lookahead);
        Self {
            analysis,
            names,
            conflict: &analysis.conflicts()[index],
            explanation,
            need: &lookahead.needs[index],
            full_need: lookahead.full_needs.get(index).copied(),
            k: lookahead.k,
            ambiguity: explanation.ambiguous.as_deref().zip((trees.len() > 1).then_some(trees)),
        }
    }

    fn lookahead(&self) -> (&'static str, String) {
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

    pub fn document(&self) -> Document {
        let (names, Conflict { state, tokens, moves }) = (self.names, self.conflict);
        let mut document = Document::default();
        let (name, shared) = (names.state(*state), names.short_set(tokens, MOST_TOKENS));
        document.heading(format!(
            "Conflict in state {} on {shared}: {}",
            name.plain(),
            self.lookahead().1
        ));
        let bundles = bundles(self.analysis, names, *state, moves);
        let mut table = Table::new(["Move", "Guide set", "Written at"]);
        let mut marks = Vec::new();
        for Bundle { steps, label, guide } in bundles.iter().take(MOST_MOVES) {
            let own = moves
                .iter()
                .zip(&self.explanation.origins)
                .filter(|(step, _)| steps.contains(step));
            let mut spans: Vec<Span> =
                own.flat_map(|(_, spans)| spans.iter().take(MOST_PLACES).copied()).collect();
            spans.sort_unstable();
            spans.dedup();
            spans.truncate(MOST_PLACES);
            let places = spans.iter().map(|&span| names.grammar.source.place(span));
            let places: Vec<String> =
                places.map(|Place { line, column }| format!("{line}:{column}")).collect();
            table.row([label.clone(), names.short_set(guide, MOST_TOKENS), places.join(", ")]);
            marks.extend(spans.into_iter().map(|span| (span, label.clone())));
        }
        if bundles.len() > MOST_MOVES {
            table.row([
                format!("and {} more", bundles.len() - MOST_MOVES),
                String::new(),
                String::new(),
            ]);
        }
        document.lines(excerpt(&names.grammar.source, &marks));
        document.table(table);
        self.add_example(&mut document);
        if let Some(FullNeed::Tokens(k)) =
            self.full_need.filter(|&full| Some(full) != self.need.tokens().map(FullNeed::Tokens))
        {
            document.paragraph(format!("With the calling context known, {k} tokens are enough."));
        }
        if let Need::Scan(automaton) = self.need {
            document.paragraph(format!(
                "The automaton has {} and starts in L0:",
                count(automaton.states.len(), "state")
            ));
            document.table(self.scanning_table(automaton));
        }
        document
    }

    fn add_example(&self, document: &mut Document) {
        let names = self.names;
        match &self.explanation.example {
            Some(Example { prefix, rests, .. }) => {
                let labels = rests.each_ref().map(|(step, _)| names.step(*step) + ":");
                let width = labels.iter().map(|label| label.width()).max().unwrap_or(0);
                let before = names.phrase(prefix, 24);
                let lines = labels.iter().zip(rests).map(|(label, (_, rest))| {
                    let after =
                        if rest.length == 0 { "⊣".to_owned() } else { names.phrase(rest, 24) };
                    format!(
                        "{label}{}  {}",
                        " ".repeat(width - label.width()),
                        format!("{before} • {after}").trim_start()
                    )
                });
                document.paragraph("Each move leads to a sentence (• is the point of choice):");
                document.lines(lines.collect());
            }
            None if self.explanation.is_searched => {
                document.paragraph(
                    "No pair of sentences was found for it: some rules or states are of no use.",
                );
            }
            None => {
                document.paragraph("The limit on work for examples was reached before this one.")
            }
        }
        if let Some((sentence, trees)) = self.ambiguity {
            document.paragraph(format!("The sentence {} has two trees:", names.symbols(sentence)));
            document.lines(tree::bracketed_pair(names, sentence, [&trees[0], &trees[1]]));
        }
    }

    fn scanning_table(&self, automaton: &Automaton) -> Table {
        let mut table = Table::new(["In", "Reading", "Then"]);
        for (index, arcs) in automaton.states.iter().enumerate() {
            let mut targets: Vec<Next> = Vec::new();
            for &(_, next) in arcs {
                if !targets.contains(&next) && table.rows.len() <= MOST_SCANNING_ROWS {
                    targets.push(next);
                    let tokens: TokenSet =
                        arcs.iter().filter(|arc| arc.1 == next).map(|arc| arc.0).collect();
                    let then = match next {
                        Next::Take(step) => self.names.step(step),
                        Next::Scan(state) => format!("L{state}"),
                    };
                    table.row([
                        format!("L{index}"),
                        self.names.short_set(&tokens, MOST_TOKENS),
                        then,
                    ]);
                }
            }
        }
        if table.rows.len() > MOST_SCANNING_ROWS {
            table.rows[MOST_SCANNING_ROWS] = vec!["…".into(); 3];
        }
        table
    }

    pub fn json(&self) -> String {
        let (names, Conflict { state, tokens, moves }) = (self.names, self.conflict);
        let moves = moves.iter().zip(&self.explanation.origins).map(|(&step, spans)| {
            let mut entry = names.json_step(step);
            entry["guide"] = names.json_list(self.analysis.guide(*state, step).iter());
            let places = spans.iter().map(|&span| names.grammar.source.place(span));
            entry["places"] = places
                .map(|Place { line, column }| json!({"line": line, "column": column}))
                .collect();
            entry
        });
        let mut entry = json!({"rule": names.json(names.network.rule_of(*state)), "state": names.network.number(*state)});
        entry["tokens"] = names.json_list(tokens.iter());
        entry["moves"] = moves.collect();
        entry["example"] =
            self.explanation.example.as_ref().map(|example| self.example_json(example)).into();
        entry["lookahead"] = self.lookahead().0.into();
        entry["needs"] = self.need.tokens().into();
        if let Need::Scan(automaton) = self.need {
            let arc = |&(token, next): &(TerminalId, Next)| match next {
                Next::Take(step) => {
                    json!({"token": names.json(token), "move": names.json_step(step)})
                }
                Next::Scan(to) => json!({"token": names.json(token), "to": to}),
            };
            entry["automaton"] = automaton
                .states
                .iter()
                .map(|arcs| Value::from_iter(arcs.iter().map(arc)))
                .collect();
        }
        let Some((sentence, trees)) = self.ambiguity else { return entry.to_string() };
        let trees = trees.iter().map(|own| {
            tree::json(
                names,
                own,
                &|index| json!({"token": names.json(tree::leaf(names, sentence, index))}),
            )
        });
        let head = json!({"sentence": names.json_list(sentence.iter().copied())}).to_string();
        with_member(entry.to_string(), "ambiguity", &with_member(head, "trees", &array(trees)))
    }

    fn example_json(&self, Example { prefix, token, rests, .. }: &Example) -> Value {
        let names = self.names;
        let sentences = rests
            .each_ref()
            .map(|(_, rest)| [names.json_phrase(prefix), names.json_phrase(rest)].concat());
        let mut entry = json!({"prefix": names.json_phrase(prefix), "token": names.json(*token), "sentences": sentences});
        entry["moves"] = rests.iter().map(|(step, _)| names.json_step(*step)).collect();
        if !prefix.is_whole() || rests.iter().any(|(_, rest)| !rest.is_whole()) {
            entry["abbreviated"] = true.into();
            entry["lengths"] =
                rests.iter().map(|(_, rest)| prefix.length.saturating_add(rest.length)).collect();
        }
        entry
    }
}
