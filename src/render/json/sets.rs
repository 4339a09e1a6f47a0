//! The JSON of the sets, of their rounds and reasons, and of sentences.

use serde::{Serialize, Serializer};

use super::{Lazy, Name};
use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::analysis::rounds::Rounds;
use crate::grammar::RuleId;
use crate::render::Names;
use crate::render::views::sentences::SentencesView;
use crate::render::views::sets::SetsView;
use crate::render::views::why::{Link, WhyView};

/// One production of a grammar in plain BNF. `None` in the place of a name is the end of input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Production<'a> {
    /// Its number, from 1.
    pub number: usize,
    /// Its left side, which may be a rule that stands for a loop or a group.
    pub rule: &'a str,
    /// Its right side.
    pub symbols: Vec<Option<&'a str>>,
    /// The tokens that select it.
    pub predict: Vec<Option<&'a str>>,
}

pub(crate) fn productions(classical: &Classical) -> impl Iterator<Item = Production<'_>> {
    let names = Names::new(classical.analysis.network());
    classical.productions.iter().zip(1..).map(move |(production, number)| Production {
        number,
        rule: names.grammar.name(production.rule),
        symbols: names.json_list(production.symbols.iter().copied()),
        predict: names.json_set(&production.predict),
    })
}

#[derive(Serialize)]
pub(super) struct RuleJson<'a> {
    name: Name<'a>,
    nullable: bool,
    first: Vec<Name<'a>>,
    follow: Vec<Name<'a>>,
    #[serde(flatten)]
    long: Option<LongSetsJson<'a>>,
}

#[derive(Serialize)]
struct LongSetsJson<'a> {
    first_k: Vec<Vec<Name<'a>>>,
    follow_k: Vec<Vec<Name<'a>>>,
    abbreviated: bool,
}

impl<'a> RuleJson<'a> {
    pub fn new(analysis: &Analysis, names: &Names<'a>, rule: RuleId) -> Self {
        Self {
            name: names.json(rule),
            nullable: analysis.is_nullable(rule),
            first: names.json_set(analysis.first(rule)),
            follow: names.json_set(analysis.follow(rule)),
            long: None,
        }
    }
}

#[derive(Serialize)]
struct SetsJson<'a> {
    axiom: Name<'a>,
    k: usize,
    rules: Lazy<'a, RuleJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    productions: Option<Lazy<'a, Production<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<RoundsJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unreachable: Vec<Name<'a>>,
}

impl Serialize for SetsView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = Names::new(self.analysis.network());
        let rules = names.grammar.rules().map(|rule| {
            let long = self.long.as_ref().map(|long| {
                let first = &long.first[rule.index()];
                let follow = &long.follow[rule.index()];
                LongSetsJson {
                    first_k: names.json_strings(first),
                    follow_k: names.json_strings(follow),
                    abbreviated: first.is_cut || follow.is_cut,
                }
            });
            RuleJson { long, ..RuleJson::new(&self.analysis, &names, rule) }
        });
        let classical = self.classical.as_ref();
        let rounds = classical.zip(self.rounds.as_ref());
        SetsJson {
            axiom: names.json(names.grammar.axiom()),
            k: self.long.as_ref().map_or(1, |long| long.k),
            rules: Lazy::new(rules),
            productions: classical.map(|classical| Lazy::new(productions(classical))),
            steps: rounds.map(|(classical, rounds)| RoundsJson::by_rule(classical, rounds)),
            unreachable: names.json_list(self.analysis.unreachable()),
        }
        .serialize(serializer)
    }
}

#[derive(Serialize)]
pub(super) struct RoundsJson<'a> {
    nullable: Vec<Round<bool>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    first: Vec<Round<Vec<Name<'a>>>>,
    /// The same fixpoint has this name on states.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    ini: Vec<Round<Vec<Name<'a>>>>,
    follow: Vec<Round<Vec<Name<'a>>>>,
}

/// The name of a rule or a state, and its index in a round.
type Key = (String, usize);

impl<'a> RoundsJson<'a> {
    fn by_rule(classical: &'a Classical, rounds: &Rounds) -> Self {
        let names = Names::new(classical.analysis.network());
        let rules = rule_keys(&names, &classical.rules());
        Self {
            nullable: objects(&rules, &rounds.nullable, |&is_nullable| is_nullable),
            first: objects(&rules, &rounds.first, |set| names.json_set(set)),
            ini: Vec::new(),
            follow: objects(&rules, &rounds.follow, |set| names.json_set(set)),
        }
    }

    pub fn by_state(names: &Names<'a>, rules: &[RuleId], rounds: &Rounds) -> Self {
        let states = rules.iter().flat_map(|&rule| names.network.states(rule));
        let states: Vec<Key> =
            states.map(|state| (names.network.state_name(state), state.index())).collect();
        Self {
            nullable: objects(&states, &rounds.nullable, |&is_nullable| is_nullable),
            first: Vec::new(),
            ini: objects(&states, &rounds.first, |set| names.json_set(set)),
            follow: objects(&rule_keys(names, rules), &rounds.follow, |set| names.json_set(set)),
        }
    }
}

fn rule_keys(names: &Names, rules: &[RuleId]) -> Vec<Key> {
    rules.iter().map(|&rule| (names.grammar.name(rule).to_owned(), rule.index())).collect()
}

/// An object with a member for each rule or state, in their order.
struct Round<T>(Vec<(String, T)>);

impl<T: Serialize> Serialize for Round<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

fn objects<V, T>(keys: &[Key], rounds: &[Vec<V>], json: impl Fn(&V) -> T) -> Vec<Round<T>> {
    let object = |round: &Vec<V>| {
        Round(keys.iter().map(|(name, index)| (name.clone(), json(&round[*index]))).collect())
    };
    rounds.iter().map(object).collect()
}

#[derive(Serialize)]
struct WhyJson<'a> {
    rule: Name<'a>,
    token: Name<'a>,
    first: Option<&'a [Link]>,
    follow: Option<&'a [Link]>,
}

impl Serialize for WhyView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = Names::new(self.classical.analysis.network());
        WhyJson {
            rule: names.json(self.rule),
            token: names.json(self.token),
            first: self.first.as_deref(),
            follow: self.follow.as_deref(),
        }
        .serialize(serializer)
    }
}

#[derive(Serialize)]
struct SentencesJson<'a> {
    sentences: Lazy<'a, Vec<Name<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    texts: Option<Lazy<'a, String>>,
}

impl Serialize for SentencesView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = Names::new(self.analysis.network());
        let texts = self.list.iter().map(|sentence| self.text(sentence));
        SentencesJson {
            sentences: Lazy::new(self.list.iter().map(|sentence| names.json_sentence(sentence))),
            texts: self.samples.is_some().then(|| Lazy::new(texts)),
        }
        .serialize(serializer)
    }
}
