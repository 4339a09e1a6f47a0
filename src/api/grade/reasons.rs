//! Why an answer is wrong. For a token these are the reasons of `sets --why` and `net --why`.

use super::Reason;
use crate::analysis::bnf::why::{in_first, in_follow};
use crate::analysis::explain::reasons::{self, SetName};
use crate::analysis::{Analysis, TokenSet};
use crate::grammar::{Budget, Symbol, TerminalId};
use crate::render::Names;
use crate::render::views::grade::QuestionNames;
use crate::render::views::reasons::{claims, path, set_name, source};
use crate::render::views::{productions, why};
use crate::teach::grade::{Mark, Member, Notion, Question, Subject};

/// Of one answer, the missing members that get a reason, and as many extra ones.
const MOST_REASONS: usize = 4;
/// Lines in a list of sources or conflicts, and tokens in one of their sets.
const MOST_SHOWN: usize = 12;

pub(super) struct Explainer<'a> {
    pub names: &'a QuestionNames<'a>,
    pub budget: &'a mut Budget,
}

/// One of the sets that make up the set of a question.
enum Part {
    Token(TerminalId),
    Set(SetName),
}

impl<'a> Explainer<'a> {
    pub fn reasons(&mut self, mark: &Mark) -> Vec<Reason> {
        if mark.is_right || mark.is_blank || self.budget.spend(1).is_err() {
            return Vec::new();
        }
        match &mark.question {
            Question::Nullable(subject) => vec![self.nullable(subject)],
            Question::Ll1(notion) => vec![self.verdict(*notion)],
            question => {
                let members = mark.missing.iter().take(MOST_REASONS);
                let members = members.chain(mark.extra.iter().take(MOST_REASONS));
                members
                    .map(|member| self.member(question, member, mark.missing.contains(member)))
                    .collect()
            }
        }
    }

    fn member(&mut self, question: &Question, member: &Member, belongs: bool) -> Reason {
        let set = self.names.question(question).plain().to_owned();
        let name = self.names.member(member);
        let steps = match (question, member) {
            (Question::NullableRules, Member::Rule(rule)) => {
                return self.nullable(&Subject::rule(*rule));
            }
            (Question::NullableRules, _) => vec![format!("{name} is no rule of the grammar")],
            (_, Member::Unknown(_)) => vec![format!("{name} is no terminal of the grammar")],
            (_, Member::Rule(_)) => vec![format!("{name} is a rule, and the set holds terminals")],
            (Question::First(subject), Member::Empty) => {
                let Reason { claim, steps } = self.nullable(subject);
                [vec![claim], steps].concat()
            }
            (_, Member::Empty) => {
                vec!["only a First set can hold ε; the end of the input is ⊣".to_owned()]
            }
            (_, Member::Token(token)) => self.token(question, &set, *token),
        };
        Reason { claim: format!("{name} is {}in {set}", if belongs { "" } else { "not " }), steps }
    }

    /// The chain that puts `token` into the set, or else all the sources of the set.
    fn token(&mut self, question: &Question, set: &str, token: TerminalId) -> Vec<String> {
        let (analysis, names) = self.home(question);
        let parts = parts(self.names, analysis, question);
        let is_derived = matches!(question, Question::Predict(_)) || parts.len() > 1;
        let mut sources = Vec::new();
        for part in parts {
            let name = match part {
                Part::Token(own) if own == token => {
                    return vec![format!("{} can come first", names.symbol(own))];
                }
                Part::Token(own) => {
                    sources.push(format!(
                        "{} can come first, and nothing after it can",
                        names.symbol(own)
                    ));
                    continue;
                }
                Part::Set(name) => name,
            };
            let inclusion = format!("{} is part of {set}", set_name(names, name).plain());
            match reasons::why(analysis, name, token, self.budget) {
                reasons::Reason::Chain(chain) => {
                    let mut steps = if is_derived { vec![inclusion] } else { Vec::new() };
                    steps.extend(self.chain_of_productions(name, token).unwrap_or_else(|| {
                        let claims = claims(names, name, &chain).into_iter();
                        claims
                            .map(|it| step(path(names, it.links).plain(), it.so.plain()))
                            .collect()
                    }));
                    return steps;
                }
                reasons::Reason::Sources(own) if is_derived => {
                    let tokens: TokenSet =
                        own.iter().flat_map(|(_, tokens)| tokens.iter()).collect();
                    sources.push(format!(
                        "{inclusion}, and gives {}",
                        names.short_set(&tokens, MOST_SHOWN)
                    ));
                }
                reasons::Reason::Sources(own) => {
                    for (link, tokens) in own {
                        let place = path(names, &[link]);
                        let place = if place.plain().is_empty() { "it" } else { place.plain() };
                        let tokens = names.short_set(&tokens, MOST_SHOWN);
                        sources.push(format!(
                            "{place} gives {}: {tokens}",
                            source(analysis, names, link)
                        ));
                    }
                }
            }
        }
        let last = match sources.len() {
            0 => "nothing adds to it".to_owned(),
            some if some <= MOST_SHOWN => "nothing else adds to it".to_owned(),
            some => format!("nor do {} more sources give it", some - MOST_SHOWN),
        };
        sources.truncate(MOST_SHOWN);
        sources.push(last);
        sources
    }

    /// The grammar's own network, unless the question is about productions or their helper rules.
    fn home(&self, question: &Question) -> (&'a Analysis, &'a Names<'a>) {
        let QuestionNames { key, machines, symbols } = self.names;
        let own_rules = machines.grammar.rules.len();
        let is_helper =
            |symbol: &Symbol| matches!(symbol, Symbol::Rule(it) if it.index() >= own_rules);
        let needs_helpers = match question {
            Question::First(Subject::Symbols(string)) => string.iter().any(is_helper),
            Question::Follow(rule) => is_helper(&Symbol::Rule(*rule)),
            question => matches!(question, Question::Predict(_)),
        };
        if needs_helpers { (key.with_helpers(), symbols) } else { (&key.analysis, machines) }
    }

    /// For a grammar that is written as productions, the chain in those.
    fn chain_of_productions(&mut self, set: SetName, token: TerminalId) -> Option<Vec<String>> {
        let classical = self.names.key.classical.as_ref().filter(|it| !it.is_expanded)?;
        let network = classical.analysis.network();
        self.budget.charge(classical.productions.len());
        let chain = match set {
            SetName::Ini(state) if state == network.initial(network.rule_of(state)) => {
                in_first(classical, network.rule_of(state), token)?
            }
            SetName::Follow(rule) => in_follow(classical, rule, token)?,
            _ => return None,
        };
        let text =
            |number: usize| self.names.symbols.production(&classical.productions[number - 1]);
        let steps = why::links(classical, &chain).into_iter().map(|link| match link.production {
            Some(number) => step(&text(number), &link.reason),
            None => link.reason,
        });
        Some(steps.collect())
    }

    fn nullable(&self, subject: &Subject) -> Reason {
        let (analysis, names) = self.home(&Question::First(subject.clone()));
        let network = analysis.network();
        let name = self.names.subject(subject).plain().to_owned();
        if !self.names.key.is_nullable(subject) {
            let step = "each way through it has a terminal, or a rule that is not nullable";
            return Reason {
                claim: format!("{name} is not nullable"),
                steps: vec![step.to_owned()],
            };
        }
        let start = match subject {
            Subject::State(state) => Some(*state),
            Subject::Symbols(string) => match string[..] {
                [Symbol::Rule(rule)] => Some(network.initial(rule)),
                _ => None,
            },
        };
        let way =
            start.map(|state| analysis.shortest.completion(network, state).collect::<Vec<_>>());
        let step = match way {
            Some(symbols) if symbols.is_empty() => format!("{name} ⇒ ε"),
            Some(symbols) => format!("{name} ⇒ {}, which can be empty", names.symbols(&symbols)),
            None => "each of its symbols is nullable".to_owned(),
        };
        Reason { claim: format!("{name} is nullable"), steps: vec![step] }
    }

    fn verdict(&self, notion: Notion) -> Reason {
        let QuestionNames { key, machines, symbols } = self.names;
        let recursive = key.analysis.left_recursive();
        let mut faults: Vec<String> =
            recursive.map(|rule| format!("{} is left-recursive", machines.symbol(rule))).collect();
        let (subject, choices) = match (notion, &key.classical) {
            (Notion::Productions, Some(classical)) => {
                for clash in classical.clashes().iter().take(MOST_SHOWN) {
                    faults.push(productions::clash_reason(classical, symbols, clash));
                }
                ("As BNF productions, the grammar", "the predict sets of each rule")
            }
            _ => {
                for conflict in key.analysis.conflicts().iter().take(MOST_SHOWN) {
                    let moves: Vec<String> =
                        conflict.moves.iter().map(|&it| machines.step(it)).collect();
                    let tokens = machines.short_set(&conflict.tokens, MOST_SHOWN);
                    let state = machines.state(conflict.state);
                    faults.push(format!(
                        "in {}, {} share {tokens}",
                        state.plain(),
                        moves.join(" and ")
                    ));
                }
                ("The network", "the guide sets of each state")
            }
        };
        faults.truncate(MOST_SHOWN);
        if faults.is_empty() {
            let step = format!("{choices} are disjoint, and no rule is left-recursive");
            return Reason { claim: format!("{subject} is LL(1)"), steps: vec![step] };
        }
        Reason { claim: format!("{subject} is not LL(1)"), steps: faults }
    }
}

/// One step of a chain: the place in the grammar, if it has one, and what follows from it.
fn step(place: &str, consequence: &str) -> String {
    if place.is_empty() { consequence.to_owned() } else { format!("{place}: {consequence}") }
}

/// The sets whose union answers `question`.
fn parts(names: &QuestionNames, analysis: &Analysis, question: &Question) -> Vec<Part> {
    let (string, follow) = match (question, &names.key.classical) {
        (Question::First(Subject::State(state)), _) => {
            return vec![Part::Set(SetName::Ini(*state))];
        }
        (Question::Follow(rule), _) => return vec![Part::Set(SetName::Follow(*rule))],
        (Question::Guide(state, step), _) => return vec![Part::Set(SetName::Guide(*state, *step))],
        (Question::First(Subject::Symbols(string)), _) => (&string[..], None),
        (Question::Predict(index), Some(classical)) => {
            let production = &classical.productions[*index];
            (&production.symbols[..], Some(Part::Set(SetName::Follow(production.rule))))
        }
        _ => return Vec::new(),
    };
    let mut parts = Vec::new();
    for &symbol in string {
        parts.push(match symbol {
            Symbol::Terminal(token) => Part::Token(token),
            Symbol::Rule(rule) => Part::Set(SetName::Ini(analysis.network().initial(rule))),
        });
        if !matches!(symbol, Symbol::Rule(rule) if analysis.is_nullable(rule)) {
            return parts;
        }
    }
    parts.extend(follow);
    parts
}
