//! The editor's form: its fields as requests, and remedies by the names of its fields.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::files::Upload;
use super::rewriting::Steps;
use crate::api::parse::{self, Input, Parsed};
use crate::api::{FORMS, GrammarFile, Host, Loaded, SYMBOLS, Search};
use crate::grammar::{Error, Grammar, Monitor, Remedy, RuleId, Symbols, Wording};
use crate::network::Form;
use crate::notation::ReadOptions;
use crate::parse::Method;

const LARGEST_K: usize = 4;
/// The share of the usual budget for a k above 1, which keeps up with typing.
const LONG_SEARCH: f64 = 0.25;
const MOST_RULES_DRAWN: usize = 40;

/// The fields that give a grammar and say how to read it. An empty one is not set.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Reading {
    pub grammar: String,
    /// The name of the file that was opened; never a path.
    filename: String,
    /// The texts of the files that were opened with it, by their names.
    pub siblings: BTreeMap<String, String>,
    notation: String,
    symbols: String,
    /// Signs, parted by spaces.
    empty: String,
    terminal: String,
    strict: String,
    no_precedence: String,
    machines: String,
    start: String,
}

/// The fields of the editor's form, and those that single routes add.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Query {
    #[serde(flatten)]
    pub reading: Reading,
    pub input: String,
    method: String,
    k: String,
    greedy: String,
    /// Part of the names of the rules to draw.
    filter: String,
    /// The sections that the user has opened, and those that the user has closed.
    pub open: Vec<String>,
    pub closed: Vec<String>,
    /// The name of a download; never a path.
    pub file: String,
    /// Whether a picture is bare, and whether it has only the rules that the page draws.
    pub bare: bool,
    pub filtered: bool,
    /// The language of a generated parser.
    pub language: String,
    pub rewrite: Steps,
    /// The grammar to compare with.
    pub pinned: Reading,
    /// Questions, each with what was typed for it.
    pub cells: Vec<(String, String)>,
    /// Moves by their keys in a picture; or a state by its key or name, and one move by its label.
    pub keys: Vec<String>,
    pub label: String,
    pub uploads: Vec<Upload>,
}

fn chosen<T: Copy>(values: &[(&str, T)], field: &str) -> Option<T> {
    values.iter().find(|(name, _)| *name == field).map(|&(_, value)| value)
}

/// The signs that the editor was started with, and those of a field.
fn signs(usual: &[String], field: &str) -> Vec<String> {
    usual.iter().cloned().chain(field.split_whitespace().map(str::to_owned)).collect()
}

impl Reading {
    /// `usual` has the options for which the form has no field.
    pub fn file(&self, usual: &ReadOptions) -> GrammarFile {
        let set = |field: &str| Some(field.trim().to_owned()).filter(|value| !value.is_empty());
        let options = ReadOptions {
            notation: set(&self.notation),
            symbols: chosen(&SYMBOLS, &self.symbols),
            start: set(&self.start),
            empty: signs(&usual.empty, &self.empty),
            terminal: signs(&usual.terminal, &self.terminal),
            strict: usual.strict || !self.strict.is_empty(),
            no_precedence: usual.no_precedence || !self.no_precedence.is_empty(),
            ..usual.clone()
        };
        let machines = chosen(&FORMS, &self.machines).unwrap_or(Form::Minimal);
        let name = set(&self.filename).unwrap_or_else(|| "grammar".to_owned());
        GrammarFile { options, machines, ..GrammarFile::new(name, self.grammar.as_str()) }
    }
}

impl Query {
    pub fn is_greedy(&self) -> bool {
        !self.greedy.is_empty()
    }

    pub fn search(&self) -> Search {
        let k = self.k.parse().ok().filter(|k| (1..=LARGEST_K).contains(k));
        Search { k, budget: if k > Some(1) { LONG_SEARCH } else { 1.0 } }
    }

    pub fn parse_request(&self) -> parse::Request {
        parse::Request {
            method: Method::named(&self.method),
            search: self.search(),
            greedy: self.is_greedy(),
            max_trees: 1,
            ..parse::Request::default()
        }
    }

    /// The parse for the stepper. An empty box is an input only where the empty string is a sentence.
    pub fn steps(&self, grammar: &Loaded, host: &dyn Host) -> Option<Result<Parsed, Error>> {
        let analysis = grammar.analysis();
        if self.input.is_empty() && !analysis.is_nullable(analysis.grammar().axiom()) {
            return None;
        }
        let request = parse::Request { steps: true, ..self.parse_request() };
        Some(parse::run(grammar, &request, Input::text(&self.input), host))
    }

    /// The first rules whose names hold the filter, in either case.
    pub fn rules_to_draw(&self, grammar: &Grammar) -> Vec<RuleId> {
        let filter = self.filter.trim().to_lowercase();
        let is_wanted = |&rule: &RuleId| grammar.name(rule).to_lowercase().contains(&filter);
        grammar.rules().filter(is_wanted).take(MOST_RULES_DRAWN).collect()
    }
}

/// The front end's host, with the files that the editor has kept and with the words of its form.
#[derive(Clone, Copy)]
pub(super) struct FormHost<'a> {
    pub outer: &'a dyn Host,
    /// The files that came with the request, which go before those that the editor has kept.
    pub opened: &'a BTreeMap<String, String>,
    pub kept: &'a BTreeMap<String, Vec<u8>>,
    /// Not for a download, which is read away from the form.
    pub names_fields: bool,
}

impl Host for FormHost<'_> {
    fn sibling(&self, name: &str) -> Option<Vec<u8>> {
        let opened = self.opened.get(name).map(|text| text.clone().into_bytes());
        opened.or_else(|| self.kept.get(name).cloned())
    }

    fn graphviz(&self, graphs: &str) -> Option<String> {
        self.outer.graphviz(graphs)
    }

    fn monitor(&self) -> Option<Arc<dyn Monitor>> {
        self.outer.monitor()
    }

    fn wording(&self) -> Arc<dyn Wording> {
        let otherwise = self.outer.wording();
        if self.names_fields { Arc::new(FieldNames { otherwise }) } else { otherwise }
    }
}

/// Names a remedy by the field or the button that applies it, where the form has one.
struct FieldNames {
    otherwise: Arc<dyn Wording>,
}

impl Wording for FieldNames {
    fn name(&self, remedy: &Remedy) -> String {
        match remedy {
            Remedy::Notation(name) => format!("setting Notation to {name}"),
            Remedy::Symbols(Symbols::Words) => "setting Symbols to words".into(),
            Remedy::Symbols(Symbols::Letters) => "setting Symbols to letters".into(),
            Remedy::Empty(sign) => format!("adding {sign} to the field Empty string"),
            Remedy::Terminal(sign) => format!("adding {sign} to the field Terminals"),
            Remedy::Start(rule) => format!("setting Axiom to {rule}"),
            Remedy::Lookahead(k) if *k <= LARGEST_K => format!("setting k to {k}"),
            Remedy::LessLookahead => "a smaller k".into(),
            Remedy::Greedy => "ticking greedy".into(),
            Remedy::Method(name) => format!("setting Method to {name}"),
            Remedy::Check => "the section Conflicts".into(),
            Remedy::Table("ll1") => "the section LL(1) table".into(),
            Remedy::Table(_) => "the section LR tables".into(),
            Remedy::Net => "the section Guide sets".into(),
            Remedy::Rounds => "the section Fixpoint rounds".into(),
            Remedy::Diagram(_) => "the section Pictures".into(),
            Remedy::ChooseRules => "the option Show rules".into(),
            Remedy::WriteAs(name) => format!("setting Write as to {name}"),
            Remedy::Fix => "the Fix button".into(),
            Remedy::AlsoFix => "ticking Make it LL(1)".into(),
            Remedy::FixAsBnf => "ticking Make it LL(1) and Plain productions".into(),
            _ => self.otherwise.name(remedy),
        }
    }
}
