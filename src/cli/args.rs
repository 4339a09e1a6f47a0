//! The options that several commands share, and the loading of a grammar that they describe.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser, TypedValueParser};

use super::progress::Progress;
use super::{files, output};
use crate::analysis::lookahead::LARGEST_K;
use crate::analysis::{Analysis, Finding, findings};
use crate::grammar::Budget;
use crate::grammar::{Error, Grammar, Limits, RuleId};
use crate::network::{Form, Network};
use crate::notation::{self, ReadOptions, Symbols};
use crate::render::diagnostics::warnings;

pub(super) const SYMBOLS: [(&str, Symbols); 2] =
    [("words", Symbols::Words), ("letters", Symbols::Letters)];
pub(super) const FORMS: [(&str, Form); 2] =
    [("minimal", Form::Minimal), ("non-reentrant", Form::NonReentrant)];

/// What textbooks and other commands call some values, and the names that those have here.
const SYNONYMS: [(&str, &str); 7] = [
    ("ll1", "table"),
    ("table", "ll1"),
    ("slr1", "slr"),
    ("lalr1", "lalr"),
    ("clr", "lr1"),
    ("elr1", "elr"),
    ("network", "net"),
];

/// One grammar file, and how to read it.
#[derive(clap::Args, Clone, Debug)]
pub(super) struct GrammarArgs {
    /// The grammar file; - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub grammar: PathBuf,
    #[command(flatten)]
    pub reading: ReadArgs,
}

#[derive(clap::Args, Clone, Debug)]
pub(super) struct ReadArgs {
    /// The axiom, in place of the declared one or the first rule
    #[arg(long, value_name = "RULE", help_heading = "Reading the grammar")]
    pub start: Option<String>,
    /// The notation, in place of the one detected
    #[arg(long, value_name = "NAME", help_heading = "Reading the grammar", ignore_case = true,
          value_parser = PossibleValuesParser::new(notation::names()))]
    pub notation: Option<String>,
    /// Whether aSb is one symbol or three
    #[arg(long, value_name = "UNIT", help_heading = "Reading the grammar",
          value_parser = choice(SYMBOLS))]
    pub symbols: Option<Symbols>,
    /// States of one machine, of the lexer or of an LR automaton
    #[arg(long, value_name = "N", help_heading = "Limits", hide_short_help = true, default_value_t = Limits::default().states)]
    max_states: usize,
    /// Steps of a trace or of backtracking
    #[arg(long, value_name = "N", help_heading = "Limits", hide_short_help = true, default_value_t = Limits::default().steps,
          value_parser = RangedU64ValueParser::<usize>::new().range(1..1 << 31))]
    max_steps: usize,
    /// The count in a repetition such as 4*DIGIT
    #[arg(long, value_name = "N", help_heading = "Limits", hide_short_help = true, default_value_t = Limits::default().repeat)]
    max_repeat: u32,
    /// Bytes in a grammar file
    #[arg(long, value_name = "BYTES", help_heading = "Limits", hide_short_help = true, default_value_t = Limits::default().file_bytes)]
    max_file_size: usize,
}

/// A parser for one of some named values.
pub(super) fn choice<T: Copy + Send + Sync + 'static, const N: usize>(
    values: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let possible = values.map(|(name, _)| {
        let synonyms = SYNONYMS.iter().filter(|pair| pair.1 == name);
        PossibleValue::new(name).aliases(synonyms.map(|pair| pair.0))
    });
    PossibleValuesParser::new(possible.clone()).map(move |name| {
        values[possible.iter().position(|value| value.matches(&name, true)).unwrap_or(0)].1
    })
}

impl ReadArgs {
    pub fn options(&self) -> ReadOptions {
        let limits = Limits {
            file_bytes: self.max_file_size,
            repeat: self.max_repeat,
            states: self.max_states,
            steps: self.max_steps,
        };
        ReadOptions {
            notation: self.notation.clone(),
            symbols: self.symbols,
            start: self.start.clone(),
            limits,
        }
    }

    /// The file called `name` in the folder of `path`. A grammar cannot name any other.
    pub fn sibling(&self, path: &Path, name: &str) -> Option<Vec<u8>> {
        let beside = path.with_file_name(name);
        let is_bare = Path::new(name).file_name() == Some(name.as_ref());
        (is_bare && beside.is_file()).then(|| files::read(&beside, self.max_file_size).ok())?
    }

    /// Reads a grammar, and says nothing yet of its warnings.
    pub fn read(&self, path: &Path) -> Result<Grammar, Error> {
        let sibling = |name: &str| self.sibling(path, name);
        notation::read(
            &files::name(path),
            &files::read(path, self.max_file_size)?,
            &self.options(),
            &sibling,
        )
    }
}

pub(super) fn analyze(grammar: Grammar, form: Form) -> Result<Arc<Analysis>, Error> {
    Ok(Arc::new(Analysis::new(Network::new(grammar, form)?)?))
}

impl GrammarArgs {
    /// Reads and analyzes the grammar, and warns of whatever may have been misread.
    pub fn load(&self) -> Result<Arc<Analysis>, Error> {
        self.load_as(Form::Minimal)
    }

    pub fn load_as(&self, form: Form) -> Result<Arc<Analysis>, Error> {
        let analysis = analyze(self.reading.read(&self.grammar)?, form)?;
        let mut found = findings(&analysis);
        found.retain(|finding| {
            matches!(
                finding,
                Finding::Misspelt { .. } | Finding::Undefined(_) | Finding::EmptyLanguage
            )
        });
        output::warn(&analysis.grammar().source, &warnings(&analysis, &found));
        Ok(analysis)
    }
}

/// For every command that names states.
#[derive(clap::Args, Clone, Debug)]
pub(super) struct FormArgs {
    /// The form of the machines; exams use non-reentrant ones
    #[arg(long, value_name = "FORM", default_value = "minimal",
          value_parser = choice(FORMS))]
    pub machines: Form,
}

/// Which machines to show, and in which form.
#[derive(clap::Args, Clone, Debug)]
pub(super) struct MachineArgs {
    #[command(flatten)]
    pub form: FormArgs,
    /// Only this rule; may be repeated, or a list with commas
    #[arg(long = "rule", value_name = "RULE", value_delimiter = ',')]
    pub rules: Vec<String>,
}

impl MachineArgs {
    pub fn chosen(&self, grammar: &Grammar) -> Result<Vec<RuleId>, Error> {
        if self.rules.is_empty() {
            return Ok(grammar.rules().collect());
        }
        let mut seen = std::collections::BTreeSet::new();
        let names = self.rules.iter().filter(|name| seen.insert(*name));
        names
            .map(|name| grammar.named_rule(name).map_err(|unknown| grammar.error(unknown)))
            .collect()
    }
}

#[derive(clap::Args, Clone, Debug)]
pub(super) struct LookaheadArgs {
    /// Look up to N tokens ahead where one is not enough
    #[arg(short, long = "lookahead", value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=LARGEST_K as u64))]
    pub k: Option<usize>,
    /// Multiply the work allowed for lookahead and ambiguity searches
    #[arg(long, value_name = "TIMES", help_heading = "Limits", hide_short_help = true, default_value_t = 1,
          value_parser = clap::value_parser!(u64).range(1..=1000))]
    budget: u64,
}

impl LookaheadArgs {
    /// Runs a search within its budget. On a terminal, one that takes a while shows its progress.
    pub fn search<T>(&self, search: impl FnOnce(&Budget) -> T) -> T {
        let base = if self.k.is_some_and(|k| k > 1) { Budget::THOROUGH } else { Budget::QUICK };
        let progress = Arc::new(Progress::new());
        search(&Budget::of(base * self.budget).watched_by(Some(progress)))
    }
}
