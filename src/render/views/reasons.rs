//! Reasons on the network, in words: why a token guides a move, or is in First or Follow of a rule.

use std::sync::Arc;

use super::{View, expression};
use crate::analysis::explain::reasons::{Link, Reason, SetName};
use crate::analysis::{Analysis, Move};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::network::{StateId, Transition};
use crate::render::{Document, Names, Table, Text, clip};

/// The columns for the text of a rule.
const RULE_WIDTH: usize = 48;

/// The part of a chain that lies within one machine, and what it shows.
pub(crate) struct Claim<'a> {
    pub rule: RuleId,
    pub links: &'a [Link],
    /// Such as `Follow(E) is part of Follow(T)`.
    pub so: Text,
}

/// `First(E)`, `Ini(1_E)`, `Follow(E)`, `Gui(1_E, T)`, or `Gui(2_E)` for a return.
pub(crate) fn set_name(names: &Names, set: SetName) -> Text {
    let network = names.network;
    match set {
        SetName::Ini(state) if state == network.initial(network.rule_of(state)) => {
            format!("First({})", names.symbol(network.rule_of(state))).into()
        }
        SetName::Ini(state) => Text::from("Ini(").then(names.state(state)).then(")"),
        SetName::Follow(rule) => format!("Follow({})", names.symbol(rule)).into(),
        SetName::Guide(state, step) => {
            let symbol =
                step.arc().map(|arc| format!(", {}", names.symbol(network.arc(arc).symbol)));
            Text::from("Gui(").then(names.state(state)).then(symbol.unwrap_or_default()).then(")")
        }
    }
}

/// A chain that explains `set`, cut where it passes from one machine to another.
pub(crate) fn claims<'a>(names: &Names, mut set: SetName, chain: &'a [Link]) -> Vec<Claim<'a>> {
    let network = names.network;
    let mut claims = Vec::new();
    for links in chain.split_inclusive(|link| !matches!(link, Link::Skip(_) | Link::Resume(_))) {
        let outer = set_name(names, set);
        let (state, mut so) = match links[links.len() - 1] {
            Link::Return(state) => {
                set = SetName::Follow(network.rule_of(state));
                (state, set_name(names, set).then(" is part of ").then(outer))
            }
            Link::Enter(Transition { from, symbol: Symbol::Rule(callee), .. }) => {
                set = SetName::Ini(network.initial(callee));
                (from, set_name(names, set).then(" is part of ").then(outer))
            }
            Link::Shift(arc) => {
                (arc.from, Text::from(names.symbol(arc.symbol)).then(" is in ").then(outer))
            }
            _ => (network.start(), axiom_reason(names).into()),
        };
        let skipped = skipped(links);
        if !skipped.is_empty() {
            so.push(&format!(" as {} can be empty", names.symbols(&skipped)));
        }
        claims.push(Claim { rule: network.rule_of(state), links, so });
    }
    claims
}

fn axiom_reason(names: &Names) -> String {
    format!("{} is the axiom, so ⊣ follows it", names.symbol(names.grammar.axiom()))
}

fn skipped(links: &[Link]) -> Vec<Symbol> {
    let skips = links.iter().filter(|link| matches!(link, Link::Skip(_)));
    skips.filter_map(|link| link.arc()).map(|arc| arc.symbol).collect()
}

/// Links within one machine, as `0_E -T→ 2_E -+→ 1_E`.
pub(crate) fn path(names: &Names, links: &[Link]) -> Text {
    let mut text = Text::default();
    for (index, &link) in links.iter().enumerate() {
        if index == 0
            && let Some(state) = link.source()
        {
            text.append(&names.state(state));
        }
        if let Some(arc) = link.arc() {
            text.append(&arrow(names, arc.symbol, arc.to));
        } else if let Link::Return(_) = link {
            text.push(" (final)");
        }
    }
    text
}

/// What comes after the source of an arc: ` -T→ 2_E`.
pub(super) fn arrow(names: &Names, symbol: Symbol, to: StateId) -> Text {
    Text::from(format!(" -{}→ ", expression::operand(names, symbol))).then(names.state(to))
}

/// What one first link gives to a set.
pub(crate) fn source(analysis: &Analysis, names: &Names, link: Link) -> String {
    match link {
        Link::Shift(_) => "its terminal".to_owned(),
        Link::Enter(arc) if arc.callee().is_some_and(|callee| analysis.is_nullable(callee)) => {
            format!("First({})", names.symbol(arc.symbol))
        }
        Link::Enter(arc) => {
            format!("only First({0}), as {0} cannot be empty", names.symbol(arc.symbol))
        }
        Link::Skip(arc) => {
            format!("what comes after {}, as it can be empty", names.symbol(arc.symbol))
        }
        Link::Resume(arc) => format!("what comes after this {}", names.symbol(arc.symbol)),
        Link::Return(state) => format!("Follow({})", names.symbol(names.network.rule_of(state))),
        Link::End => {
            format!("the end of the input, as {} is the axiom", names.symbol(names.grammar.axiom()))
        }
    }
}

/// For each move of a state, why a token guides it or does not.
pub(crate) struct MoveReasonsView {
    pub analysis: Arc<Analysis>,
    pub state: StateId,
    pub token: TerminalId,
    pub moves: Vec<(Move, Reason)>,
}

impl MoveReasonsView {
    pub fn guided(&self) -> impl Iterator<Item = Move> {
        self.moves.iter().filter(|(_, reason)| reason.holds()).map(|&(step, _)| step)
    }

    pub fn is_conflict(&self) -> bool {
        self.analysis
            .conflict_at(self.state)
            .is_some_and(|conflict| conflict.tokens.contains(self.token))
    }

    fn summary(&self, names: &Names) -> String {
        let guided: Vec<String> = self.guided().map(|step| names.step(step)).collect();
        let moves = match guided.len() {
            0 => "no move.".to_owned(),
            1 => format!("one move: {}.", guided[0]),
            some if self.is_conflict() => {
                format!("{some} moves, which is a conflict: {}.", guided.join(", "))
            }
            some => {
                format!("{some} moves: {}. The axiom does not reach this rule.", guided.join(", "))
            }
        };
        format!(
            "In state {}, {} guides {moves}",
            names.state(self.state).plain(),
            names.in_prose(self.token)
        )
    }

    /// Where the guide set of each move comes from.
    fn sources(&self, names: &Names) -> Table {
        let mut table = Table::new(["Move", "Path", "Gives", "Tokens"]);
        for (step, reason) in &self.moves {
            let Reason::Sources(sources) = reason else { continue };
            for (link, tokens) in sources {
                let gives = source(&self.analysis, names, *link);
                table.row([
                    names.step(*step).into(),
                    path(names, &[*link]),
                    gives.into(),
                    names.set(tokens).into(),
                ]);
            }
        }
        table
    }
}

impl View for MoveReasonsView {
    fn document(&self) -> Document<'_> {
        let names = Names::new(self.analysis.network());
        let token = names.terminal(self.token);
        let mut document = Document::of_paragraph(self.summary(&names));
        for (step, reason) in &self.moves {
            let Reason::Chain(chain) = reason else { continue };
            let mut table = Table::new(["Path", "So"]);
            for claim in claims(&names, SetName::Guide(self.state, *step), chain) {
                table.row([path(&names, claim.links), claim.so]);
            }
            document.heading(format!("Why {token} guides {}", names.step(*step)));
            document.table(table);
        }
        if self.moves.is_empty() {
            document.paragraph("The state has no arc, and is not final.");
        } else if self.guided().next().is_none() {
            document.heading(format!("No guide set takes in {token}"));
            document.table(self.sources(&names));
        }
        document
    }
}

/// Why a token is in First and in Follow of a rule, or is not, in the rules as they are written.
pub(crate) struct RuleReasonsView {
    pub analysis: Arc<Analysis>,
    pub rule: RuleId,
    pub token: TerminalId,
    /// For First, and then for Follow.
    pub reasons: [(SetName, Reason); 2],
}

impl RuleReasonsView {
    fn table(&self, names: &Names, set: SetName, reason: &Reason) -> Table {
        let written = |rule| Text::from(clip(&expression::rule(names, rule), RULE_WIDTH));
        match reason {
            Reason::Chain(chain) => {
                let mut table = Table::new(["Rule", "Path", "So"]);
                for claim in claims(names, set, chain) {
                    table.row([written(claim.rule), path(names, claim.links), claim.so]);
                }
                table
            }
            Reason::Sources(sources) => {
                let mut table = Table::new(["Path", "Gives", "Tokens"]);
                for (link, tokens) in sources {
                    let gives = source(&self.analysis, names, *link);
                    table.row([path(names, &[*link]), gives.into(), names.set(tokens).into()]);
                }
                table
            }
        }
    }
}

impl View for RuleReasonsView {
    fn document(&self) -> Document<'_> {
        let names = Names::new(self.analysis.network());
        let mut document = Document::default();
        for (set, reason) in &self.reasons {
            let is = if reason.holds() { "is" } else { "is not" };
            let claim = format!(
                "{} {is} in {}",
                names.terminal(self.token),
                set_name(&names, *set).plain()
            );
            let table = self.table(&names, *set, reason);
            match set {
                _ if !table.rows.is_empty() => {
                    document.heading(claim);
                    document.table(table);
                }
                SetName::Follow(_) => {
                    document.paragraph(claim + ", as the axiom does not reach that rule.")
                }
                _ => document.paragraph(claim + ", as its machine has no arc."),
            }
        }
        document
    }
}
