//! The JSON of the sets, of their rounds and reasons, and of sentences.

use serde::{Serialize, Serializer};

use super::{Lazy, Name};
use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::analysis::bnf::rounds::Rounds;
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
            steps: rounds.map(|(classical, rounds)| RoundsJson::new(classical, rounds)),
        }
        .serialize(serializer)
    }
}

#[derive(Serialize)]
struct RoundsJson<'a> {
    nullable: Vec<ByRule<'a, bool>>,
    first: Vec<ByRule<'a, Vec<Name<'a>>>>,
    follow: Vec<ByRule<'a, Vec<Name<'a>>>>,
}

impl<'a> RoundsJson<'a> {
    fn new(classical: &'a Classical, rounds: &Rounds) -> Self {
        let names = Names::new(classical.analysis.network());
        Self {
            nullable: by_rule(classical, &rounds.nullable, |&is_nullable| is_nullable),
            first: by_rule(classical, &rounds.first, |set| names.json_set(set)),
            follow: by_rule(classical, &rounds.follow, |set| names.json_set(set)),
        }
    }
}

/// An object with a member for each rule, in the order of the rules.
struct ByRule<'a, T>(Vec<(&'a str, T)>);

impl<T: Serialize> Serialize for ByRule<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(rule, value)| (rule, value)))
    }
}

fn by_rule<'a, V, T>(
    classical: &'a Classical,
    rounds: &[Vec<V>],
    json: impl Fn(&V) -> T,
) -> Vec<ByRule<'a, T>> {
    let rules = classical.rules();
    let mut objects = Vec::new();
    for round in rounds {
        let member = |&rule: &RuleId| (classical.grammar().name(rule), json(&round[rule.index()]));
        objects.push(ByRule(rules.iter().map(member).collect()));
    }
    objects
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
