use std::collections::BTreeSet;

use super::*;
use crate::network::Network;
use crate::testing::{self, analyze};

/// A position of a walk, as the definitions have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    State { state: StateId, may_return: bool },
    Left(RuleId),
    Found(TerminalId),
}

/// Where `link` leads from `position`, if the network has that link there.
fn follow(analysis: &Analysis, position: Position, link: Link) -> Option<Position> {
    let network = analysis.network();
    let leaves = |state, arc| network.arcs(state).any(|own| own == arc);
    match (position, link) {
        (Position::State { state, .. }, Link::Shift(arc)) if leaves(state, arc) => match arc.symbol
        {
            Symbol::Terminal(token) => Some(Position::Found(token)),
            Symbol::Rule(_) => None,
        },
        (Position::State { state, .. }, Link::Enter(arc)) if leaves(state, arc) => {
            Some(Position::State { state: network.initial(arc.callee()?), may_return: false })
        }
        (Position::State { state, may_return }, Link::Skip(arc)) if leaves(state, arc) => analysis
            .is_nullable(arc.callee()?)
            .then_some(Position::State { state: arc.to, may_return }),
        (Position::State { state, may_return: true }, Link::Return(from)) => (from == state
            && network.is_final(state))
        .then_some(Position::Left(network.rule_of(state))),
        (Position::Left(rule), Link::Resume(arc)) if leaves(arc.from, arc) => {
            let is_site =
                arc.callee() == Some(rule) && analysis.is_reachable(network.rule_of(arc.from));
            is_site.then_some(Position::State { state: arc.to, may_return: true })
        }
        (Position::Left(rule), Link::End) if rule == network.grammar().axiom() => {
            Some(Position::Found(network.grammar().end()))
        }
        _ => None,
    }
}

/// Every link that could be written down, whether the network has it or not.
fn all_links(network: &Network) -> Vec<Link> {
    let on_arcs = network
        .all_arcs()
        .flat_map(|arc| [Link::Shift(arc), Link::Enter(arc), Link::Skip(arc), Link::Resume(arc)]);
    on_arcs.chain(network.all_states().map(Link::Return)).chain([Link::End]).collect()
}

fn can_begin(set: SetName, link: Link) -> bool {
    match (set, link) {
        (SetName::Guide(_, step), Link::Shift(arc) | Link::Enter(arc) | Link::Skip(arc)) => {
            step.arc() == Some(arc.id)
        }
        (SetName::Guide(_, step), _) => step == Move::Return,
        _ => true,
    }
}

/// Each set of the network with its members, and where its walks start.
fn all_sets(analysis: &Analysis) -> Vec<(SetName, &TokenSet, Position)> {
    let mut sets = Vec::new();
    for rule in analysis.grammar().rules() {
        sets.push((SetName::Follow(rule), analysis.follow(rule), Position::Left(rule)));
    }
    for state in analysis.network().all_states() {
        sets.push((
            SetName::Ini(state),
            analysis.ini(state),
            Position::State { state, may_return: false },
        ));
        for (step, guide) in analysis.moves(state) {
            sets.push((
                SetName::Guide(state, step),
                guide,
                Position::State { state, may_return: true },
            ));
        }
    }
    sets
}

/// The positions that walks first reach with one link, with two, and so on.
fn layers(
    analysis: &Analysis,
    links: &[Link],
    set: SetName,
    start: Position,
) -> Vec<BTreeSet<Position>> {
    let first = links.iter().filter(|&&link| can_begin(set, link));
    let mut layer: BTreeSet<_> = first.filter_map(|&link| follow(analysis, start, link)).collect();
    let mut layers: Vec<BTreeSet<_>> = Vec::new();
    while !layer.is_empty() {
        let next = layer
            .iter()
            .flat_map(|&from| links.iter().filter_map(move |&link| follow(analysis, from, link)));
        let mut next: BTreeSet<_> = next.collect();
        layers.push(layer);
        next.retain(|position| layers.iter().all(|layer| !layer.contains(position)));
        layer = next;
    }
    layers
}

#[test]
fn every_chain_is_a_shortest_walk_of_the_network_and_the_sources_make_the_set() {
    let mut long_chains = 0;
    let analyses = testing::random_grammars(250).map(analyze);
    for analysis in analyses.filter(|analysis| analysis.network().state_count() <= 16) {
        let grammar = analysis.grammar();
        let text = grammar.source.text();
        let links = all_links(analysis.network());
        for (set, members, start) in all_sets(&analysis) {
            let layers = layers(&analysis, &links, set, start);
            for token in grammar.terminals().chain([grammar.end()]) {
                let goal = Position::Found(token);
                let least =
                    layers.iter().position(|layer| layer.contains(&goal)).map(|index| index + 1);
                assert_eq!(least.is_some(), members.contains(token), "{text}");
                match why(&analysis, set, token, &mut Budget::unlimited()) {
                    Reason::Chain(chain) => {
                        let end =
                            chain.iter().try_fold(start, |at, &link| follow(&analysis, at, link));
                        assert_eq!((end, Some(chain.len())), (Some(goal), least), "{text}");
                        assert!(can_begin(set, chain[0]), "{text}");
                        long_chains += usize::from(chain.len() > 4);
                    }
                    Reason::Sources(sources) => {
                        let union: TokenSet =
                            sources.iter().flat_map(|(_, tokens)| tokens.iter()).collect();
                        assert_eq!((&union, least), (members, None), "{text}");
                        assert!(
                            sources
                                .iter()
                                .all(|&(link, _)| follow(&analysis, start, link).is_some())
                        );
                    }
                }
            }
        }
    }
    assert!(long_chains > 30, "{long_chains}");
}
