//! The JSON of a rewrite.

use serde::{Serialize, Serializer};

use super::{MoveJson, Name};
use crate::render::Names;
use crate::render::messages::Messages;
use crate::render::views::rewrite::RewriteView;

/// One thing that a rewrite did.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step<'a> {
    /// A stable name for its kind, such as `left-recursion`.
    pub kind: &'a str,
    /// The rule that it changed.
    pub rule: &'a str,
    /// What was done and why.
    pub message: &'a str,
}

pub(crate) fn steps(view: &RewriteView) -> impl ExactSizeIterator<Item = Step<'_>> {
    let steps = view.result.steps.iter();
    steps.map(|step| Step { kind: step.kind, rule: &step.rule, message: &step.text })
}

#[derive(Serialize)]
struct RewriteJson<'a> {
    file: &'a str,
    notation: &'a str,
    grammar: &'a str,
    steps: Vec<Step<'a>>,
    ll1: bool,
    left_recursive: Vec<Name<'a>>,
    conflicts: Vec<ConflictJson<'a>>,
    warnings: &'a Messages,
}

#[derive(Serialize)]
struct ConflictJson<'a> {
    rule: Name<'a>,
    state: u32,
    tokens: Vec<Name<'a>>,
    moves: Vec<MoveJson<'a>>,
}

impl Serialize for RewriteView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let analysis = &self.result.analysis;
        let names = Names::new(analysis.network());
        let conflicts = analysis.conflicts().iter().map(|conflict| ConflictJson {
            rule: names.json(names.network.rule_of(conflict.state)),
            state: names.network.number(conflict.state),
            tokens: names.json_set(&conflict.tokens),
            moves: conflict.moves.iter().map(|&step| names.json_move(step)).collect(),
        });
        RewriteJson {
            file: &self.file,
            notation: self.result.notation,
            grammar: &self.result.text,
            steps: steps(self).collect(),
            ll1: self.result.is_ll1,
            left_recursive: names.json_list(analysis.left_recursive()),
            conflicts: conflicts.collect(),
            warnings: &self.warnings,
        }
        .serialize(serializer)
    }
}
