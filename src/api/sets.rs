//! The nullable, First, Follow and predict sets, and why a token is in one of them.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::host::stop_if_cancelled;
use super::search::monitored;
use super::{Format, Host, Loaded, Messages, Output, Search};
use crate::analysis::Analysis;
use crate::analysis::bnf::why::{in_first, in_follow};
use crate::analysis::bnf::{Classical, is_plain};
use crate::analysis::explain::reasons::{self, Reason, SetName};
use crate::analysis::lookahead::LongSets;
use crate::analysis::rounds::Rounds;
use crate::grammar::{
    Budget, Diagnostic, Error, Grammar, Remedy, RuleId, TerminalId, TerminalKind, advice,
};
use crate::render::Names;
pub use crate::render::json::sets::Production;
use crate::render::json::sets::productions;
use crate::render::views::View;
use crate::render::views::reasons::{RuleReasonsView, claims};
use crate::render::views::sets::{LongRuleSets, SetsView};
pub use crate::render::views::why::Link;
use crate::render::views::why::{WhyView, links};

/// Which sets to give.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// With a k above 1, First and Follow hold strings of that many tokens.
    pub search: Search,
    /// Also give the rounds of each fixpoint.
    pub steps: bool,
}

/// The sets of the rules and of the productions. Those of one token are also in the [`Analysis`].
#[derive(Serialize)]
#[serde(transparent)]
pub struct Sets {
    view: SetsView,
    #[serde(skip)]
    notes: Messages,
}

/// Gives the sets.
///
/// # Errors
/// The rounds or the long sets pass a limit, or the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Sets, Error> {
    let analysis = grammar.analysis();
    let mut view = SetsView::of_rules(analysis.clone());
    let mut notes = Vec::new();
    let k = request.search.long_k()?;
    match Classical::new(analysis) {
        Ok(classical) if request.steps => {
            view.rounds = Some(monitored(host, |job| Rounds::of_productions(&classical, job))??);
            view.classical = Some(classical);
        }
        // Predict sets of one token would mislead beside longer sets.
        Ok(_) if k.is_some() => {}
        Ok(classical) => view.classical = Some(classical),
        Err(limit) if request.steps => return Err(limit),
        // The sets of the rules do not depend on the productions.
        Err(limit) => notes = limit.diagnostics,
    }
    if let Some(k) = k {
        view.long = Some(monitored(host, |job| long_sets(analysis, k, job))??);
    }
    stop_if_cancelled(host)?;
    Ok(Sets { view, notes: grammar.as_warnings(notes) })
}

fn long_sets(analysis: &Analysis, k: usize, job: &Budget) -> Result<LongRuleSets, Error> {
    let mut sets = LongSets::new(analysis, job);
    let mut long = LongRuleSets { k, first: Vec::new(), follow: Vec::new() };
    for rule in analysis.grammar().rules() {
        long.first.push(sets.first(rule, k)?);
        long.follow.push(sets.follow(rule, k)?);
    }
    Ok(long)
}

impl Sets {
    /// The productions with their predict sets. There are none if the grammar is too large to
    /// expand, or if a k above 1 is asked for without the steps.
    pub fn productions(&self) -> impl Iterator<Item = Production<'_>> {
        self.view.classical.iter().flat_map(productions)
    }

    /// First of `rule` as strings of tokens, if a k above 1 was asked for. A vast set is cut short.
    pub fn long_first(&self, rule: RuleId) -> Option<&[Vec<TerminalId>]> {
        Some(&self.view.long.as_ref()?.first.get(rule.index())?.strings)
    }

    /// The same for Follow.
    pub fn long_follow(&self, rule: RuleId) -> Option<&[Vec<TerminalId>]> {
        Some(&self.view.long.as_ref()?.follow.get(rule.index())?.strings)
    }

    /// The limit that kept the productions out, if one did.
    pub fn notes(&self) -> &Messages {
        &self.notes
    }
}

impl Output for Sets {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.view.write(format, out)
    }
}

/// The chains that put a token into First and into Follow of a rule.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Why {
    view: Chains,
    /// For First, and then for Follow.
    #[serde(skip)]
    links: [Option<Vec<Link>>; 2],
}

#[derive(Serialize)]
#[serde(untagged)]
enum Chains {
    OfProductions(WhyView),
    OnNetwork(RuleReasonsView),
}

/// Explains why `token` is in First or Follow of `rule`. A token is given by its spelling, with or
/// without quotes, and `$` is the end of input.
///
/// A grammar in plain BNF gets a chain of productions. Any other gets a walk through its machines,
/// unless `rule` is one of the helper rules of its productions.
///
/// # Errors
/// The rule or the token is unknown, the productions pass a limit, or the host has cancelled the job.
pub fn why(grammar: &Loaded, rule: &str, token: &str, host: &dyn Host) -> Result<Why, Error> {
    let analysis = grammar.analysis();
    let token = named_token(analysis.grammar(), token)?;
    match analysis.grammar().rule(rule) {
        Some(rule) if !is_plain(analysis.grammar()) => {
            monitored(host, |job| why_on_network(analysis, rule, token, job))
        }
        _ => {
            let why =
                why_in_productions(Classical::new(analysis)?, analysis.grammar(), rule, token)?;
            stop_if_cancelled(host)?;
            Ok(why)
        }
    }
}

fn why_in_productions(
    classical: Classical,
    written: &Grammar,
    rule: &str,
    token: TerminalId,
) -> Result<Why, Error> {
    // A name that is no helper's is compared with the user's own rules alone.
    let rule = classical.grammar().rule(rule).map_or_else(|| written.named_rule(rule), Ok)?;
    let first = in_first(&classical, rule, token).map(|chain| links(&classical, &chain));
    let follow = in_follow(&classical, rule, token).map(|chain| links(&classical, &chain));
    let links = [first.clone(), follow.clone()];
    Ok(Why {
        view: Chains::OfProductions(WhyView { classical, rule, token, first, follow }),
        links,
    })
}

fn why_on_network(analysis: &Arc<Analysis>, rule: RuleId, token: TerminalId, job: &Budget) -> Why {
    let names = Names::new(analysis.network());
    let budget = &mut job.aside(u64::MAX);
    let sets = [SetName::Ini(analysis.network().initial(rule)), SetName::Follow(rule)];
    let reasons = sets.map(|set| (set, reasons::why(analysis, set, token, budget)));
    let links = reasons.each_ref().map(|(set, reason)| {
        let Reason::Chain(chain) = reason else { return None };
        let claims = claims(&names, *set, chain).into_iter();
        Some(
            claims
                .map(|claim| Link { production: None, reason: claim.so.plain().to_owned() })
                .collect(),
        )
    });
    let view = RuleReasonsView { analysis: analysis.clone(), rule, token, reasons };
    Why { view: Chains::OnNetwork(view), links }
}

/// The terminal that a user means: by its spelling, by its spelling in quotes, by a character of
/// its class, or by one of the usual signs for the end.
pub(super) fn named_token(grammar: &Grammar, name: &str) -> Result<TerminalId, Diagnostic> {
    let spelled = |name: &str| grammar.terminals().find(|&token| grammar.name(token) == name);
    let unquoted = ['\'', '"'].iter().find_map(|&mark| name.strip_prefix(mark)?.strip_suffix(mark));
    let holds = |&token: &TerminalId| match (&grammar[token].kind, name.parse::<char>()) {
        (TerminalKind::Class(class), Ok(c)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&c))
        }
        _ => false,
    };
    let end = ["⊣", "$", "EOF", "-|"].contains(&name).then_some(grammar.end());
    let found =
        spelled(name).or_else(|| spelled(unquoted?)).or_else(|| grammar.terminals().find(holds));
    found.or(end).ok_or_else(|| {
        Diagnostic::new("usage", format!("there is no terminal {name}"))
            .with_hint(advice![Remedy::Check, " lists the terminals; $ is the end of input"])
    })
}

impl Why {
    /// Why the token is in First of the rule; `None` if it is not.
    pub fn first(&self) -> Option<&[Link]> {
        self.links[0].as_deref()
    }

    /// Why the token is in Follow of the rule; `None` if it is not.
    pub fn follow(&self) -> Option<&[Link]> {
        self.links[1].as_deref()
    }
}

impl Output for Why {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match &self.view {
            Chains::OfProductions(view) => view.write(format, out),
            Chains::OnNetwork(view) => view.write(format, out),
        }
    }
}
