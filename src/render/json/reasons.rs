//! The JSON of reasons on the network, and of the construction of a machine.

use serde::{Serialize, Serializer};

use super::{MoveJson, Name};
use crate::analysis::construction::Positions;
use crate::analysis::explain::reasons::{Link, Reason, SetName};
use crate::render::Names;
use crate::render::views::construction::ConstructionView;
use crate::render::views::reasons::{MoveReasonsView, RuleReasonsView, claims};

#[derive(Serialize)]
struct LinkJson<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    symbol: Option<Name<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<String>,
}

impl<'a> LinkJson<'a> {
    fn new(names: &Names<'a>, link: Link) -> Self {
        let kind = match link {
            Link::Shift(_) => "shift",
            Link::Enter(_) => "enter",
            Link::Skip(_) => "skip",
            Link::Return(_) => "return",
            Link::Resume(_) => "resume",
            Link::End => "end",
        };
        Self {
            kind,
            from: link.source().map(|state| names.network.state_name(state)),
            symbol: link.arc().map(|arc| names.json(arc.symbol)),
            to: link.arc().map(|arc| names.network.state_name(arc.to)),
        }
    }
}

#[derive(Serialize)]
struct ClaimJson<'a> {
    /// Always `null`. A chain of productions has the same shape, with their numbers here.
    production: Option<usize>,
    reason: String,
    rule: Name<'a>,
    links: Vec<LinkJson<'a>>,
}

#[derive(Serialize)]
struct SourceJson<'a> {
    #[serde(flatten)]
    link: LinkJson<'a>,
    tokens: Vec<Name<'a>>,
}

fn chain<'a>(names: &Names<'a>, set: SetName, reason: &Reason) -> Option<Vec<ClaimJson<'a>>> {
    let Reason::Chain(links) = reason else { return None };
    let claims = claims(names, set, links).into_iter().map(|claim| ClaimJson {
        production: None,
        reason: claim.so.plain().to_owned(),
        rule: names.json(claim.rule),
        links: claim.links.iter().map(|&link| LinkJson::new(names, link)).collect(),
    });
    Some(claims.collect())
}

fn sources<'a>(names: &Names<'a>, reason: &Reason) -> Option<Vec<SourceJson<'a>>> {
    let Reason::Sources(sources) = reason else { return None };
    let sources = sources.iter().map(|(link, tokens)| SourceJson {
        link: LinkJson::new(names, *link),
        tokens: names.json_set(tokens),
    });
    Some(sources.collect())
}

#[derive(Serialize)]
struct MoveReasonsJson<'a> {
    rule: Name<'a>,
    state: u32,
    token: Name<'a>,
    conflict: bool,
    moves: Vec<MoveReasonJson<'a>>,
}

#[derive(Serialize)]
struct MoveReasonJson<'a> {
    #[serde(flatten)]
    step: MoveJson<'a>,
    guided: bool,
    chain: Option<Vec<ClaimJson<'a>>>,
    sources: Option<Vec<SourceJson<'a>>>,
}

impl Serialize for MoveReasonsView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = Names::new(self.analysis.network());
        let moves = self.moves.iter().map(|(step, reason)| MoveReasonJson {
            step: names.json_move(*step),
            guided: reason.holds(),
            chain: chain(&names, SetName::Guide(self.state, *step), reason),
            sources: sources(&names, reason),
        });
        MoveReasonsJson {
            rule: names.json(names.network.rule_of(self.state)),
            state: names.network.number(self.state),
            token: names.json(self.token),
            conflict: self.is_conflict(),
            moves: moves.collect(),
        }
        .serialize(serializer)
    }
}

#[derive(Serialize)]
struct RuleReasonsJson<'a> {
    rule: Name<'a>,
    token: Name<'a>,
    first: Option<Vec<ClaimJson<'a>>>,
    follow: Option<Vec<ClaimJson<'a>>>,
    first_sources: Option<Vec<SourceJson<'a>>>,
    follow_sources: Option<Vec<SourceJson<'a>>>,
}

impl Serialize for RuleReasonsView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = Names::new(self.analysis.network());
        let [first, follow] = &self.reasons;
        RuleReasonsJson {
            rule: names.json(self.rule),
            token: names.json(self.token),
            first: chain(&names, first.0, &first.1),
            follow: chain(&names, follow.0, &follow.1),
            first_sources: sources(&names, &first.1),
            follow_sources: sources(&names, &follow.1),
        }
        .serialize(serializer)
    }
}

/// Numbered symbols by their numbers, from 1. The end marker is `null`.
type Numbers = Vec<Option<usize>>;

#[derive(Serialize)]
struct ConstructionJson<'a> {
    rule: Name<'a>,
    expression: String,
    initials: Numbers,
    symbols: Vec<NumberedJson<'a>>,
    states: Vec<SubsetJson<'a>>,
    minimal: &'a [Vec<usize>],
}

#[derive(Serialize)]
struct NumberedJson<'a> {
    number: usize,
    symbol: Name<'a>,
    followers: Numbers,
}

#[derive(Serialize)]
struct SubsetJson<'a> {
    id: usize,
    symbols: Numbers,
    r#final: bool,
    arcs: Vec<(Name<'a>, usize)>,
}

impl Serialize for ConstructionView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = Names::new(self.analysis.network());
        let construction = &self.construction;
        let end = construction.symbols.len();
        let numbers =
            |set: &Positions| set.iter().map(|&at| (at < end).then_some(at + 1)).collect();
        let symbols = construction.symbols.iter().zip(&construction.followers).zip(1..);
        let symbols = symbols.map(|((&symbol, followers), number)| NumberedJson {
            number,
            symbol: names.json(symbol),
            followers: numbers(followers),
        });
        let states = construction.states.iter().enumerate().map(|(id, state)| SubsetJson {
            id,
            symbols: numbers(&state.positions),
            r#final: state.is_final,
            arcs: state.arcs.iter().map(|&(symbol, to)| (names.json(symbol), to)).collect(),
        });
        ConstructionJson {
            rule: names.json(construction.rule),
            expression: self.expression(&names).plain().to_owned(),
            initials: numbers(&construction.initials),
            symbols: symbols.collect(),
            states: states.collect(),
            minimal: &self.classes,
        }
        .serialize(serializer)
    }
}
