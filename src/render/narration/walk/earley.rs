//! The frames of Earley's recognizer: the vector grows pair by pair, and then the tree is read off it.

use std::collections::BTreeSet;

use super::{
    Answer, Column, ColumnId, ColumnLine, Frame, MOST_COLUMNS, Mark, Offer, Picture, Role, Walk,
};
use crate::analysis::Move;
use crate::network::{ArcId, StateId};
use crate::parse::{Action, Pair, Step, Vector, Way};
use crate::render::Text;
use crate::render::narration::operation;
use crate::render::picture::kinds::{move_key, state_key};

/// The pairs of one branch that are named in words.
const MOST_NAMED_PAIRS: usize = 5;

impl Walk<'_> {
    pub(super) fn earley_frame(&self, vector: &Vector, step: &Step) -> Frame {
        let set = step.position as usize;
        match step.action {
            Action::AddPair(index) => self.pair_frame(vector, index, set),
            Action::AddBranch(index) => self.branch_frame(vector, index as usize, set),
            Action::Error(error) => {
                let mut frame = showing(vector, set, &[]);
                let is_at_end = set + 1 == self.narrator.parse.tokens().len();
                let lack = if is_at_end {
                    "ends the axiom with origin 0"
                } else {
                    "can scan the next token"
                };
                frame.answer.why = format!("No pair of E[{set}] {lack}: {}.", self.mistake(error));
                frame
            }
            _ => self.accepting_frame(vector, set),
        }
    }

    pub(super) fn set_column(&self, vector: &Vector, set: usize) -> Column {
        let names = &self.narrator.names;
        let mut lines = Vec::new();
        for index in vector.set(set) {
            let pair = vector.pair(index);
            let mut state = names.state(pair.state);
            if names.network.is_final(pair.state) {
                state = Text::from("(").then(state).then(")");
            }
            let mut note = operation(pair.way).to_owned();
            for source in pair.way.sources() {
                note += &format!(" #{}", source + 1);
            }
            let text = Text::from("⟨").then(state).then(format!(", {}⟩", pair.origin));
            lines.push(ColumnLine {
                number: index as usize + 1,
                text,
                note,
                is_in_tree: pair.is_in_tree,
            });
        }
        let title = match set {
            0 => "E[0]".to_owned(),
            _ => format!("E[{set}] after {}", self.narrator.token(set - 1)),
        };
        Column { title, lines, closure: None }
    }

    fn pair_frame(&self, vector: &Vector, index: u32, set: usize) -> Frame {
        let pair = vector.pair(index);
        let mut marked = vec![(index, Role::Subject)];
        marked.extend(pair.way.sources().into_iter().map(|source| (source, Role::Source)));
        let mut frame = showing(vector, set, &marked);
        frame.newest = Some((index - vector.set(set).start) as usize);
        frame.answer.why = self.how_it_arose(vector, index, set);
        // The arc of a closure is in the caller's machine.
        let own_arc = pair.way.arc().filter(|_| !matches!(pair.way, Way::Closure { .. }));
        self.light(&mut frame, pair.state, own_arc.as_slice());
        self.offer_operations(&mut frame, pair, set);
        frame
    }

    /// Lists the three operations, and asks for the one that makes a pair unless several do.
    fn offer_operations(&self, frame: &mut Frame, pair: Pair, set: usize) {
        frame.answer.chosen = match pair.way {
            Way::Start => return,
            Way::Scan { .. } => Some(0),
            Way::Closure { .. } => Some(1),
            Way::Shift { .. } => Some(2),
        };
        if !pair.has_several_operations {
            frame.question =
                Some(format!("How does {} enter E[{set}]?", self.narrator.pair(pair).plain()));
        }
        let state = self.narrator.names.network.state_name(pair.state);
        let origin = pair.origin;
        let no_scan = match set {
            0 => "no token has been read yet.".to_owned(),
            _ => {
                let token = self.narrator.found(set - 1);
                format!(
                    "no pair of E[{}] with origin {origin} goes to {state} on {token}.",
                    set - 1
                )
            }
        };
        let no_closure =
            format!("closure adds only the initial state of a called machine, with origin {set}.");
        let no_shift = format!(
            "no machine that ends in E[{set}] takes a pair with origin {origin} to {state}."
        );
        let operations =
            [("scan", no_scan), ("closure", no_closure), ("nonterminal shift", no_shift)];
        for (at, (label, objection)) in operations.into_iter().enumerate() {
            let is_wrong = frame.question.is_some() && frame.answer.chosen != Some(at);
            let objection = is_wrong.then_some(objection);
            frame.offers.push(Offer { label: label.to_owned(), guide: String::new(), objection });
        }
    }

    fn how_it_arose(&self, vector: &Vector, index: u32, set: usize) -> String {
        let narrator = self.narrator;
        let name = |index: u32| narrator.pair_from(vector, index, set).plain().to_owned();
        let pair = vector.pair(index);
        let own = name(index);
        let symbol = narrator.way_symbol(pair.way);
        let mut why = match pair.way {
            Way::Start => format!("The vector starts with the axiom's initial state, {own}."),
            Way::Scan { from, .. } => {
                format!(
                    "Scan: {} has an arc on the token {symbol}, so E[{set}] gets {own}.",
                    name(from)
                )
            }
            Way::Closure { from, .. } => {
                format!("Closure: {} calls {symbol}, so E[{set}] gets {own}.", name(from))
            }
            Way::Shift { from, completed, .. } => format!(
                "Nonterminal shift: {} is final, and {} has an arc on {symbol}, so E[{set}] gets {own}.",
                name(completed),
                name(from)
            ),
        };
        if let Some(other) = pair.other_way {
            let sources = narrator.way_sources(vector, other, set);
            why +=
                &format!(" It arises again by {} from {}.", narrator.way(other), sources.plain());
        }
        why
    }

    fn accepting_frame(&self, vector: &Vector, set: usize) -> Frame {
        let Some(index) = vector.accepting() else {
            let mut frame = showing(vector, set, &[]);
            frame.answer.why =
                format!("E[{set}] has a final pair of the axiom with origin 0: accept.");
            return frame;
        };
        let pair = vector.pair(index);
        let mut frame = showing(vector, set, &[(index, Role::Subject)]);
        frame.shows_tree_lines = true;
        frame.answer.why = format!(
            "The input is at its end, and {} is a final pair of the axiom with origin 0: accept. \
             The pairs with a ★ make the tree.",
            self.narrator.pair(pair).plain()
        );
        self.light(&mut frame, pair.state, &[]);
        frame
    }

    fn branch_frame(&self, vector: &Vector, index: usize, last_set: usize) -> Frame {
        let names = &self.narrator.names;
        let branch = &vector.branches[index];
        let last = branch.pairs[branch.pairs.len() - 1];
        let role = |pair| if pair == last { Role::Subject } else { Role::Source };
        let latest = branch.pairs.iter().rev().take(MOST_COLUMNS);
        let marked: Vec<_> = latest.map(|&pair| (pair, role(pair))).collect();
        let mut frame = showing(vector, last_set, &marked);
        frame.shows_tree_lines = true;
        let state = vector.pair(last).state;
        self.light(&mut frame, state, &branch.arcs);

        let child = |&arc: &ArcId| names.symbol(names.network.arc(arc).symbol);
        let mut children: Vec<String> = branch.arcs.iter().take(MOST_COLUMNS).map(child).collect();
        if branch.arcs.len() > children.len() {
            children.push("…".to_owned());
        }
        let name = |&pair: &u32| {
            format!("#{} {}", pair + 1, self.narrator.pair(vector.pair(pair)).plain())
        };
        let mut path: Vec<String> = branch.pairs.iter().take(MOST_NAMED_PAIRS).map(name).collect();
        if branch.pairs.len() > MOST_NAMED_PAIRS {
            path[MOST_NAMED_PAIRS - 1] = format!("…, {}", name(&last));
        }
        frame.answer.why = format!(
            "The tree gets {} → {}, from the path {}.",
            names.symbol(names.network.rule_of(state)),
            if children.is_empty() { "ε".to_owned() } else { children.join(" ") },
            path.join(", ")
        );
        frame
    }

    /// Shows the machine of `state`, with that state and the arcs that led to it.
    fn light(&self, frame: &mut Frame, state: StateId, arcs: &[ArcId]) {
        let network = self.narrator.names.network;
        frame.picture = Some(Picture::Machine(network.rule_of(state)));
        frame.lit.push(state_key(state));
        for &arc in BTreeSet::from_iter(arcs) {
            let arc = network.arc(arc);
            frame.answer.lit.push(move_key(arc.from, Move::along(arc)));
        }
    }
}

/// A frame with the latest sets up to `last`, and those of the marked pairs.
fn showing(vector: &Vector, last: usize, marked: &[(u32, Role)]) -> Frame {
    let mut sets: BTreeSet<usize> = ((last + 1).saturating_sub(MOST_COLUMNS)..=last).collect();
    sets.extend(marked.iter().map(|&(pair, _)| vector.set_of(pair)));
    let mut columns = Vec::new();
    let mut marks = Vec::new();
    for &set in &sets {
        if set > 0 && !sets.contains(&(set - 1)) {
            columns.push(ColumnId::Gap);
        }
        let pairs = vector.set(set);
        for &(pair, role) in marked.iter().filter(|(pair, _)| pairs.contains(pair)) {
            marks.push(Mark { column: columns.len(), line: (pair - pairs.start) as usize, role });
        }
        columns.push(ColumnId::Set(set));
    }
    let answer = Answer { marks, ..Answer::default() };
    Frame { columns, offers_title: "Operations".to_owned(), answer, ..Frame::default() }
}
