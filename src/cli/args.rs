//! The options that several commands share, and the loading of a grammar that they describe.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser, TypedValueParser};

use super::host::CommandHost;
use super::{files, output};
use crate::analysis::lookahead::LARGEST_K;
use crate::api::{self, FORMS, GrammarFile, Loaded, SYMBOLS, Search};
use crate::grammar::{Error, Limits};
use crate::network::Form;
use crate::notation::{self, ReadOptions, Symbols};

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
    /// This sign or word is the empty string; may be repeated
    #[arg(
        long,
        value_name = "SIGN",
        help_heading = "Reading the grammar",
        allow_hyphen_values = true
    )]
    empty: Vec<String>,
    /// This sign or word is a terminal wherever it stands; may be repeated
    #[arg(
        long,
        value_name = "SIGN",
        help_heading = "Reading the grammar",
        allow_hyphen_values = true
    )]
    terminal: Vec<String>,
    /// Refuse a grammar whose reading has a doubt
    #[arg(long, help_heading = "Reading the grammar")]
    strict: bool,
    /// Ignore declared precedence
    #[arg(long, help_heading = "Reading the grammar")]
    no_precedence: bool,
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
        let synonyms = SYNONYMS.iter().filter(|&&(_, ours)| ours == name);
        PossibleValue::new(name).aliases(synonyms.map(|&(synonym, _)| synonym))
    });
    PossibleValuesParser::new(possible.clone()).map(move |name| {
        // Clap has refused any other name by now.
        let index = possible.iter().position(|value| value.matches(&name, true)).unwrap_or(0);
        let (_, value) = values[index];
        value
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
            empty: self.empty.clone(),
            terminal: self.terminal.clone(),
            strict: self.strict,
            no_precedence: self.no_precedence,
            limits,
        }
    }

    /// The host for a job on the grammar at `path`.
    pub fn host(&self, path: &Path) -> CommandHost {
        CommandHost::beside(path, self.max_file_size)
    }

    pub fn file(&self, path: &Path, machines: Form) -> Result<GrammarFile, Error> {
        let bytes = files::read(path, self.max_file_size)?;
        Ok(GrammarFile { name: files::name(path), bytes, options: self.options(), machines })
    }

    /// Reads and analyzes a grammar, and says nothing yet of its warnings.
    pub fn load_quietly(&self, path: &Path, machines: Form) -> Result<Loaded, Error> {
        api::load(self.file(path, machines)?, &self.host(path))
    }
}

impl GrammarArgs {
    pub fn host(&self) -> CommandHost {
        self.reading.host(&self.grammar)
    }

    /// Reads and analyzes the grammar, and warns of whatever may have been misread.
    pub fn load(&self) -> Result<Loaded, Error> {
        self.load_as(Form::Minimal)
    }

    pub fn load_as(&self, machines: Form) -> Result<Loaded, Error> {
        let grammar = self.reading.load_quietly(&self.grammar, machines)?;
        output::warn(&grammar.warnings());
        Ok(grammar)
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

#[derive(clap::Args, Clone, Debug)]
pub(super) struct LookaheadArgs {
    /// Look up to N tokens ahead where one is not enough
    #[arg(short, long = "lookahead", value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=LARGEST_K as u64))]
    k: Option<usize>,
    /// Multiply the work allowed for lookahead and ambiguity searches
    #[arg(long, value_name = "TIMES", help_heading = "Limits", hide_short_help = true, default_value_t = 1,
          value_parser = clap::value_parser!(u64).range(1..=1000))]
    budget: u64,
}

impl LookaheadArgs {
    pub fn search(&self) -> Search {
        Search { k: self.k, budget: self.budget as f64 }
    }
}
