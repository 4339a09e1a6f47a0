//! The JSON of a parse.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::tree::{Handover, Leaves, TreeJson};
use super::{Lazy, Name};
use crate::grammar::{Place, TerminalKind};
use crate::parse::{Action, Cause, Step, SyntaxError, Trace, TreeCount, Vector, Way};
use crate::render::narration::{Narrator, operation};
use crate::render::views::items::item;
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
    Vector(Lazy<'a, SetJson<'a>>),
}

#[derive(Serialize)]
struct SetJson<'a> {
    set: usize,
    items: Vec<PairJson<'a>>,
}

#[derive(Serialize)]
struct PairJson<'a> {
    state: String,
    origin: u32,
    #[serde(flatten)]
    way: WayJson<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    again: Option<WayJson<'a>>,
    in_tree: bool,
}

#[derive(Serialize)]
struct WayJson<'a> {
    by: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    symbol: Option<Name<'a>>,
    from: Vec<SourceJson>,
}

#[derive(Serialize)]
struct SourceJson {
    set: usize,
    state: String,
    origin: u32,
}

impl<'a> PairJson<'a> {
    fn new(narrator: &Narrator<'a>, vector: &Vector, index: u32) -> Self {
        let pair = vector.pair(index);
        Self {
            state: narrator.names.network.state_name(pair.state),
            origin: pair.origin,
            way: WayJson::new(narrator, vector, pair.way),
            again: pair.other_way.map(|way| WayJson::new(narrator, vector, way)),
            in_tree: pair.is_in_tree,
        }
    }
}

impl<'a> WayJson<'a> {
    fn new(narrator: &Narrator<'a>, vector: &Vector, way: Way) -> Self {
        let network = narrator.names.network;
        let source = |index: u32| SourceJson {
            set: vector.set_of(index),
            state: network.state_name(vector.pair(index).state),
            origin: vector.pair(index).origin,
        };
        Self {
            by: operation(way),
            symbol: way.arc().map(|arc| narrator.names.json(network.arc(arc).symbol)),
            from: way.sources().into_iter().map(source).collect(),
        }
    }
}

impl<'a> TraceJson<'a> {
    fn new(narrator: &'a Narrator<'a>) -> Option<Self> {
        let run = &narrator.parse.run;
        if let Some(vector) = &run.vector {
            let sets = (0..vector.set_count()).map(move |set| {
                let pair = |&index: &u32| PairJson::new(narrator, vector, index);
                SetJson { set, items: vector.listed(set).iter().map(pair).collect() }
            });
            return Some(Self::Vector(Lazy::new(sets)));
        }
        let trace = run.trace.as_ref()?;
        let steps = trace.steps.iter().map(|step| StepJson::new(narrator, trace, step));
        Some(Self::Steps(Lazy::new(steps)))
    }
}

/// An item on top of the ELR parser's stack.
#[derive(Serialize)]
struct ItemJson<'a> {
    state: String,
    lookahead: Vec<Name<'a>>,
    /// Counts the items of the element beneath from 1.
    pointer: Option<usize>,
}

impl<'a> ItemJson<'a> {
    fn of_top(narrator: &Narrator<'a>, step: &Step) -> Option<Vec<Self>> {
        let table = narrator.lr_table().filter(|_| narrator.parse.run.pointers.is_some())?;
        let items = narrator.top_items(step).into_iter().map(|own| Self {
            state: item(table, &narrator.names, own.core).plain().to_owned(),
            lookahead: narrator.names.json_set(&own.lookahead),
            pointer: own.pointer.map(|index| index + 1),
        });
        Some(items.collect())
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
    #[serde(skip_serializing_if = "Option::is_none")]
    items: Option<Vec<ItemJson<'a>>>,
    /// The number of the item that reduces.
    #[serde(skip_serializing_if = "Option::is_none")]
    reduces: Option<usize>,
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
            items: ItemJson::of_top(narrator, step),
            reduces: narrator.pointer_chain(trace, step).first().map(|index| index + 1),
        }
    }
}
