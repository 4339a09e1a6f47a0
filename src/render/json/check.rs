//! The JSON of a check.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::table::ClashJson;
use super::tree::{Handover, Leaves, TreeJson};
use super::{Lazy, MoveJson, Name};
use crate::analysis::explain::examples::Example;
use crate::analysis::lookahead::{Automaton, Lookahead, Next};
use crate::grammar::{Grammar, Place, RuleId, TerminalId};
use crate::render::Names;
use crate::render::messages::Messages;
use crate::render::views::check::CheckView;
use crate::render::views::classes::ClassVerdict;
use crate::render::views::conflict::ConflictView;
use crate::render::views::precedence::operator_states;

pub(crate) fn write(view: &CheckView, out: &mut dyn Write) -> io::Result<()> {
    let names = Names::new(view.analysis.network());
    let handover = Handover::default();
    handover.write(&CheckJson::new(view, &names, Some(&handover)), out)
}

impl Serialize for CheckView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = Names::new(self.analysis.network());
        CheckJson::new(self, &names, None).serialize(serializer)
    }
}

/// What stands for a file that could not be checked.
#[derive(Serialize)]
pub(crate) struct FailureJson<'a> {
    pub file: &'a str,
    pub errors: &'a Messages,
}

#[derive(Serialize)]
struct CheckJson<'a> {
    file: &'a str,
    notation: &'a str,
    axiom: &'a str,
    ll1: bool,
    left_recursive: Vec<&'a str>,
    unreachable: Vec<&'a str>,
    unproductive: Vec<&'a str>,
    reading: String,
    terminals: Vec<Name<'a>>,
    cycles: Vec<Vec<Name<'a>>>,
    fixable: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    settled_by_precedence: Vec<String>,
    #[serde(flatten)]
    least: Option<LeastK>,
    #[serde(skip_serializing_if = "Option::is_none")]
    classical: Option<ClassicalJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    classes: Option<&'a [ClassVerdict]>,
    warnings: &'a Messages,
    doubts: Vec<DoubtJson<'a>>,
    conflicts: Lazy<'a, ConflictJson<'a>>,
}

impl<'a> CheckJson<'a> {
    fn new(view: &'a CheckView, names: &'a Names, handover: Option<&'a Handover<'a>>) -> Self {
        let CheckView { analysis, review, .. } = view;
        let grammar = names.grammar;
        let cycles = review.cycles.iter().map(|cycle| names.json_list(view.cycle_rules(cycle)));
        let conflicts = view.conflicts(names).map(move |it| ConflictJson::new(&it, handover));
        let settled = operator_states(analysis, &review.operator_rules).into_iter();
        Self {
            file: grammar.source.name(),
            notation: grammar.notation,
            axiom: grammar.name(grammar.axiom()),
            ll1: analysis.is_ll1(),
            left_recursive: sorted(grammar, analysis.left_recursive()),
            unreachable: sorted(grammar, analysis.unreachable()),
            unproductive: sorted(grammar, analysis.unproductive()),
            reading: view.reading(),
            terminals: names.json_list(grammar.terminals()),
            cycles: cycles.collect(),
            fixable: view.is_fixable,
            settled_by_precedence: settled.map(|it| analysis.network().state_name(it)).collect(),
            least: review.k.map(|_| LeastK::new(&review.lookahead)),
            classical: ClassicalJson::new(view, names),
            classes: view.classes.as_deref(),
            warnings: &view.warnings,
            doubts: doubts(grammar, &view.other_verdicts.each),
            conflicts: Lazy::new(conflicts),
        }
    }
}

fn sorted(grammar: &Grammar, rules: impl Iterator<Item = RuleId>) -> Vec<&str> {
    let mut names: Vec<&str> = rules.map(|rule| grammar.name(rule)).collect();
    names.sort_unstable();
    names
}

#[derive(Serialize)]
struct DoubtJson<'a> {
    code: &'a str,
    message: &'a str,
    file: &'a str,
    line: usize,
    column: usize,
    /// The arguments of the command that select the other reading, whichever front end asks.
    flags: Vec<String>,
    ll1: Option<bool>,
}

fn doubts<'a>(grammar: &'a Grammar, verdicts: &[Option<bool>]) -> Vec<DoubtJson<'a>> {
    let mut entries = Vec::new();
    for ((warning, doubt), &ll1) in grammar.doubts().zip(verdicts) {
        let span = warning.span.unwrap_or_default();
        let Place { line, column } = grammar.source.place(span);
        let options = doubt.remedies().iter().filter_map(|remedy| remedy.reading_option());
        entries.push(DoubtJson {
            code: warning.code,
            message: &warning.message,
            file: grammar.source.file(span),
            line,
            column,
            flags: options.flat_map(|(name, value)| [format!("--{name}"), value.into()]).collect(),
            ll1,
        });
    }
    entries
}

/// Present when a k is asked for.
#[derive(Serialize)]
struct LeastK {
    least_strong_k: Option<usize>,
    least_k: Option<usize>,
    budget_ended: bool,
}

impl LeastK {
    fn new(lookahead: &Lookahead) -> Self {
        Self {
            least_strong_k: lookahead.least_strong_k(),
            least_k: lookahead.least_k(),
            budget_ended: lookahead.is_cut_short(),
        }
    }
}

#[derive(Serialize)]
struct ClassicalJson<'a> {
    ll1: bool,
    conflicts: Vec<ClashJson<'a>>,
    #[serde(flatten)]
    least: Option<LeastK>,
}

impl<'a> ClassicalJson<'a> {
    fn new(view: &CheckView, names: &Names<'a>) -> Option<Self> {
        let review = &view.review;
        let (_, clashes) = review.classical.as_ref()?;
        let least = review.k.map(|_| match &review.classical_lookahead {
            Some(own) => LeastK::new(own),
            None if clashes.is_empty() => LeastK::new(&review.lookahead),
            // Productions that clash are searched only where the network has a k.
            None => {
                LeastK { least_strong_k: None, least_k: None, ..LeastK::new(&review.lookahead) }
            }
        });
        Some(Self {
            ll1: clashes.is_empty() && review.cycles.is_empty(),
            conflicts: clashes.iter().map(|clash| ClashJson::new(names, clash)).collect(),
            least,
        })
    }
}

#[derive(Serialize)]
struct ConflictJson<'a> {
    rule: Name<'a>,
    state: u32,
    tokens: Vec<Name<'a>>,
    moves: Vec<RivalJson<'a>>,
    example: Option<ExampleJson<'a>>,
    lookahead: &'static str,
    needs: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    automaton: Option<Vec<Vec<ScanArcJson<'a>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ambiguity: Option<AmbiguityJson<'a>>,
}

#[derive(Serialize)]
struct RivalJson<'a> {
    #[serde(flatten)]
    step: MoveJson<'a>,
    guide: Vec<Name<'a>>,
    places: Vec<PlaceJson>,
}

#[derive(Serialize)]
struct PlaceJson {
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct AmbiguityJson<'a> {
    sentence: Vec<Name<'a>>,
    trees: Vec<TreeJson<'a>>,
}

impl<'a> ConflictJson<'a> {
    fn new(view: &ConflictView<'a>, handover: Option<&'a Handover<'a>>) -> Self {
        let names = view.names;
        let state = view.conflict.state;
        let (lookahead, _) = view.lookahead();
        let ambiguity = view.ambiguity.map(|(sentence, trees)| {
            let leaves = Leaves::Sentence(sentence);
            let trees = trees.iter().map(|tree| TreeJson { names, tree, leaves, handover });
            AmbiguityJson { sentence: names.json_sentence(sentence), trees: trees.collect() }
        });
        Self {
            rule: names.json(names.network.rule_of(state)),
            state: names.network.number(state),
            tokens: names.json_set(&view.conflict.tokens),
            moves: rivals(view),
            example: view.explanation.example.as_ref().map(|it| ExampleJson::new(names, it)),
            lookahead,
            needs: view.need.tokens(),
            automaton: view.scanning().map(|automaton| scan_arcs(names, automaton)),
            ambiguity,
        }
    }
}

fn rivals<'a>(view: &ConflictView<'a>) -> Vec<RivalJson<'a>> {
    let names = view.names;
    let mut rivals = Vec::new();
    for (&step, spans) in view.conflict.moves.iter().zip(&view.explanation.origins) {
        let places = spans.iter().map(|&span| names.grammar.source.place(span));
        rivals.push(RivalJson {
            step: names.json_move(step),
            guide: names.json_set(view.analysis.guide(view.conflict.state, step)),
            places: places.map(|Place { line, column }| PlaceJson { line, column }).collect(),
        });
    }
    rivals
}

#[derive(Serialize)]
struct ExampleJson<'a> {
    prefix: Vec<Name<'a>>,
    token: Name<'a>,
    sentences: [Vec<Name<'a>>; 2],
    moves: [MoveJson<'a>; 2],
    #[serde(flatten)]
    abbreviation: Option<Abbreviation>,
}

#[derive(Serialize)]
struct Abbreviation {
    abbreviated: bool,
    lengths: [u64; 2],
}

impl<'a> ExampleJson<'a> {
    fn new(names: &Names<'a>, Example { prefix, token, rests, .. }: &Example) -> Self {
        let rests = rests.each_ref();
        let is_cut = !prefix.is_whole() || rests.iter().any(|(_, rest)| !rest.is_whole());
        let lengths = rests.map(|(_, rest)| prefix.length.saturating_add(rest.length));
        let sentence = |rest| [names.json_phrase(prefix), names.json_phrase(rest)].concat();
        Self {
            prefix: names.json_phrase(prefix),
            token: names.json(*token),
            sentences: rests.map(|(_, rest)| sentence(rest)),
            moves: rests.map(|(step, _)| names.json_move(*step)),
            abbreviation: is_cut.then_some(Abbreviation { abbreviated: true, lengths }),
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum ScanArcJson<'a> {
    Take { token: Name<'a>, r#move: MoveJson<'a> },
    Scan { token: Name<'a>, to: usize },
}

fn scan_arcs<'a>(names: &Names<'a>, automaton: &Automaton) -> Vec<Vec<ScanArcJson<'a>>> {
    let arc = |&(token, next): &(TerminalId, Next)| {
        let token = names.json(token);
        match next {
            Next::Take(step) => ScanArcJson::Take { token, r#move: names.json_move(step) },
            Next::Scan(to) => ScanArcJson::Scan { token, to },
        }
    };
    automaton.states.iter().map(|arcs| arcs.iter().map(arc).collect()).collect()
}
