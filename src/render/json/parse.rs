//! The JSON of a parse.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::tree::{Handover, Leaves, TreeJson};
use super::{Lazy, Name};
use crate::grammar::{Place, TerminalKind};
use crate::parse::{Action, Cause, Step, SyntaxError, Trace, TreeCount};
use crate::render::narration::Narrator;
use crate::render::views::parse::{ParseView, tree_count};

/// Entries of one stack, and symbols on either side of the rule that a derivation expands.
const REACH: usize = 64;
/// JavaScript reads a larger number inexactly.
const LARGEST_EXACT: u128 = (1 << 53) - 1;

pub(crate) fn write(view: &ParseView, out: &mut dyn Write) -> io::Result<()> {
    let handover = Handover::default();
    handover.write(&ParseJson::new(view, Some(&handover)), out)
}

impl Serialize for ParseView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ParseJson::new(self, None).serialize(serializer)
    }
}

/// The sentential forms of one tree.
type Derivation<'a> = Lazy<'a, Vec<String>>;

#[derive(Serialize)]
struct ParseJson<'a> {
    accepted: bool,
    errors: Vec<ErrorJson<'a>>,
    method: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    tree_count: Option<CountJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    productions: Option<Lazy<'a, u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<TraceJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivation: Option<Derivation<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivations: Option<Vec<Derivation<'a>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    trees: Vec<TreeJson<'a>>,
}

impl<'a> ParseJson<'a> {
    fn new(view: &'a ParseView<'a>, handover: Option<&'a Handover<'a>>) -> Self {
        let narrator = &view.narrator;
        let Narrator { names, parser, parse, .. } = narrator;
        let derived = view.derived();
        let first_forms = derived.iter().take(1).flat_map(|tree| view.forms(tree, REACH));
        let all_forms = derived.iter().map(|tree| Lazy::new(view.forms(tree, REACH)));
        let numbers = parse.run.output.iter().map(|index| index + 1);
        let leaves = Leaves::Input(parse);
        Self {
            accepted: parse.is_accepted(),
            errors: parse.errors().iter().map(|error| ErrorJson::new(narrator, error)).collect(),
            method: parser.method().name(),
            tree_count: parse.run.tree_count.map(CountJson::new),
            productions: parser.productions().map(|_| Lazy::new(numbers)),
            trace: TraceJson::new(narrator),
            derivation: view.shows_derivation.then(|| Lazy::new(first_forms)),
            derivations: (derived.len() > 1).then(|| all_forms.collect()),
            trees: view
                .trees
                .iter()
                .map(|tree| TreeJson { names, tree, leaves, handover })
                .collect(),
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum CountJson {
    Number(u64),
    Words(String),
}

impl CountJson {
    fn new(count: TreeCount) -> Self {
        match count {
            TreeCount::Exactly(exact) if exact <= LARGEST_EXACT => Self::Number(exact as u64),
            _ => Self::Words(tree_count(count)),
        }
    }
}

#[derive(Serialize)]
struct ErrorJson<'a> {
    line: usize,
    column: usize,
    found: Name<'a>,
    expected: Vec<Name<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<&'static str>,
}

impl<'a> ErrorJson<'a> {
    fn new(narrator: &Narrator<'a>, error: &SyntaxError) -> Self {
        let names = &narrator.names;
        let Place { line, column } = narrator.parse.place(error.token);
        let found = match narrator.parse.token(error.token) {
            (Some(terminal), _)
                if !matches!(names.grammar[terminal].kind, TerminalKind::Class(_)) =>
            {
                names.json(terminal)
            }
            (_, text) => Some(text),
        };
        let cause = error.cause.map(|cause| match cause {
            Cause::EmptyCell(_) => "empty-cell",
            Cause::Mismatch(_) => "mismatched-terminal",
            Cause::LeftoverInput => "leftover-input",
        });
        Self { line, column, found, expected: names.json_set(&error.expected), cause }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum TraceJson<'a> {
    Steps(Lazy<'a, StepJson<'a>>),
    Vector(Lazy<'a, SetJson>),
}

#[derive(Serialize)]
struct SetJson {
    set: usize,
    items: Vec<PairJson>,
}

#[derive(Serialize)]
struct PairJson {
    state: String,
    origin: u32,
}

impl<'a> TraceJson<'a> {
    fn new(narrator: &'a Narrator<'a>) -> Option<Self> {
        let run = &narrator.parse.run;
        if let Some(trace) = &run.trace {
            let steps = trace.steps.iter().map(|step| StepJson::new(narrator, trace, step));
            return Some(Self::Steps(Lazy::new(steps)));
        }
        let network = narrator.names.network;
        let sets = run.vector.as_ref()?.iter().enumerate().map(|(set, pairs)| {
            let pair = |&(state, origin)| PairJson { state: network.state_name(state), origin };
            SetJson { set, items: pairs.iter().map(pair).collect() }
        });
        Some(Self::Vector(Lazy::new(sets)))
    }
}

#[derive(Serialize)]
struct StepJson<'a> {
    stack: Vec<String>,
    depth: u32,
    position: u32,
    token: Option<Cow<'a, str>>,
    r#move: &'static str,
    /// Present for a move of the network, and `null` for its return.
    #[serde(skip_serializing_if = "Option::is_none")]
    symbol: Option<Name<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    guide: Option<Vec<Name<'a>>>,
    text: String,
}

impl<'a> StepJson<'a> {
    fn new(narrator: &Narrator<'a>, trace: &Trace, step: &Step) -> Self {
        let names = &narrator.names;
        let entries = trace.entries(step.stack).take(REACH);
        let mut stack: Vec<String> =
            entries.map(|entry| narrator.entry(entry).plain().to_owned()).collect();
        stack.reverse();
        let token = match narrator.next_terminal(step) {
            Some(terminal) => names.json(terminal).map(Cow::Borrowed),
            None => Some(narrator.token(step.position as usize).into()),
        };
        let symbol = match step.action {
            Action::Take(own, _) => Some(names.json_move(own).symbol.flatten()),
            _ => None,
        };
        Self {
            stack,
            depth: step.stack.height,
            position: step.position,
            token,
            r#move: Narrator::kind(step.action),
            symbol,
            guide: narrator.guide(trace, step).map(|guide| names.json_set(guide)),
            text: narrator.action(trace, step),
        }
    }
}
