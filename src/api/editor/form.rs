//! The editor's form: its fields as requests, and remedies by the names of its fields.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use crate::api::{FORMS, GrammarFile, Host, SYMBOLS, Search, parse};
use crate::grammar::{Monitor, Remedy, Symbols, Wording};
use crate::network::Form;
use crate::notation::ReadOptions;
use crate::parse::Method;

const LARGEST_K: usize = 4;
/// The share of the usual budget for a k above 1, which keeps up with typing.
const LONG_SEARCH: f64 = 0.25;

/// The fields of the editor's form. An empty one is not set.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Query {
    pub grammar: String,
    pub input: String,
    method: String,
    k: String,
    greedy: String,
    notation: String,
    symbols: String,
    /// Signs, parted by spaces.
    empty: String,
    terminal: String,
    strict: String,
    machines: String,
    start: String,
    /// Part of the names of the rules to draw.
    pub filter: String,
    /// The sections that are open.
    pub open: Vec<String>,
    /// The name of a download; never a path.
    pub file: String,
}

fn chosen<T: Copy>(values: &[(&str, T)], field: &str) -> Option<T> {
    values.iter().find(|(name, _)| *name == field).map(|&(_, value)| value)
}

/// The signs that the editor was started with, and those of a field.
fn signs(usual: &[String], field: &str) -> Vec<String> {
    usual.iter().cloned().chain(field.split_whitespace().map(str::to_owned)).collect()
}

impl Query {
    /// `usual` has the options for which the form has no field.
    pub fn grammar_file(&self, usual: &ReadOptions) -> GrammarFile {
        let set = |field: &str| Some(field.trim().to_owned()).filter(|value| !value.is_empty());
        let options = ReadOptions {
            notation: set(&self.notation),
            symbols: chosen(&SYMBOLS, &self.symbols),
            start: set(&self.start),
            empty: signs(&usual.empty, &self.empty),
            terminal: signs(&usual.terminal, &self.terminal),
            strict: usual.strict || !self.strict.is_empty(),
            ..usual.clone()
        };
        let machines = chosen(&FORMS, &self.machines).unwrap_or(Form::Minimal);
        GrammarFile { options, machines, ..GrammarFile::new("grammar", self.grammar.as_str()) }
    }

    pub fn search(&self) -> Search {
        let k = self.k.parse().ok().filter(|k| (1..=LARGEST_K).contains(k));
        Search { k, budget: if k > Some(1) { LONG_SEARCH } else { 1.0 } }
    }

    pub fn parse_request(&self) -> parse::Request {
        parse::Request {
            method: Method::named(&self.method),
            search: self.search(),
            greedy: !self.greedy.is_empty(),
            max_trees: 1,
            ..parse::Request::default()
        }
    }
}

/// The front end's host, with the files that the editor has kept and with the words of its form.
pub(super) struct FormHost<'a> {
    pub outer: &'a dyn Host,
    pub siblings: &'a BTreeMap<String, Vec<u8>>,
    /// Not for a download, which is read away from the form.
    pub names_fields: bool,
}

impl Host for FormHost<'_> {
    fn sibling(&self, name: &str) -> Option<Vec<u8>> {
        self.siblings.get(name).cloned()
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
            Remedy::Empty(sign) => format!("adding {sign} to Empty string"),
            Remedy::Terminal(sign) => format!("adding {sign} to Terminals"),
            Remedy::Start(rule) => format!("setting Axiom to {rule}"),
            Remedy::Lookahead(k) if *k <= LARGEST_K => format!("setting k to {k}"),
            Remedy::LessLookahead => "a smaller k".into(),
            Remedy::Greedy => "ticking greedy".into(),
            Remedy::Method(name) => format!("setting Method to {name}"),
            Remedy::Check => "the section Conflicts".into(),
            Remedy::Table("ll1") => "the section LL(1) table".into(),
            Remedy::Fix | Remedy::AlsoFix => "the Fix button".into(),
            _ => self.otherwise.name(remedy),
        }
    }
}
