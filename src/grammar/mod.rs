//! The model: symbols, rule expressions and source spans.
//!
//! Every notation is read into one [`Grammar`], so no later stage knows how a file was spelled.

mod advice;
mod budget;
mod diagnostic;
mod doubt;
mod expr;
mod lexicon;
mod limits;
mod lists;
mod precedence;
mod source;
mod symbol;

use std::ops::Index;
use std::sync::Arc;

pub(crate) use advice::advice;
pub use advice::{Advice, Remedy, Wording};
pub use budget::Monitor;
pub(crate) use budget::{Budget, OutOfBudget};
pub use diagnostic::{Diagnostic, Error};
pub use doubt::Doubt;
pub(crate) use expr::{Expr, ExprKind};
pub(crate) use lexicon::{Handling, Lexicon, Nesting, Pattern, Switch};
pub use limits::Limits;
pub(crate) use lists::Lists;
pub(crate) use precedence::{Associativity, Level, Operands, Precedence, Resolution};
pub use source::Place;
pub(crate) use source::{Cursor, Source, Span};
pub use symbol::{RuleId, Symbol, Symbols, TerminalId};
pub(crate) use symbol::{Terminal, TerminalKind, class_name, index_type, quote, visible};

/// A context-free grammar whose rules are regular expressions, or machines given as such.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) source: Arc<Source>,
    /// In the order of their first definitions; never empty.
    pub(crate) rules: Vec<Rule>,
    /// In the order in which sets print: by name (by first character in a grammar that is read
    /// character by character), with the end marker last.
    pub(crate) terminals: Vec<Terminal>,
    pub(crate) axiom: RuleId,
    pub(crate) lexicon: Arc<Lexicon>,
    pub(crate) precedence: Arc<Precedence>,
    /// The name that `--notation` takes.
    pub(crate) notation: &'static str,
    /// How the file was read, to follow the words "read as".
    pub(crate) reading: String,
    /// What the reader skipped, guessed or could not model.
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) limits: Limits,
}

/// All the definitions of one nonterminal.
#[derive(Clone, Debug)]
pub struct Rule {
    pub(crate) name: String,
    /// The name in its first definition.
    pub(crate) span: Span,
    /// The whole text of each definition, from its name to its terminator.
    pub(crate) definitions: Vec<Span>,
    /// The top-level alternatives as written. Empty for a rule given as a machine.
    pub(crate) alternatives: Vec<Expr>,
    /// The states of a rule given as a deterministic machine, the initial one first.
    pub(crate) drawn: Option<Vec<DrawnState>>,
}

/// A state of a machine that the user gave as such.
#[derive(Clone, Debug)]
pub(crate) struct DrawnState {
    /// The user's number for it.
    pub number: u32,
    pub is_final: bool,
    pub span: Span,
    pub arcs: Vec<DrawnArc>,
}

/// An arc of a machine that the user gave as such.
#[derive(Clone, Debug)]
pub(crate) struct DrawnArc {
    pub symbol: Symbol,
    /// An index into the machine's states.
    pub to: usize,
    pub span: Span,
}

impl Grammar {
    /// The start symbol.
    pub fn axiom(&self) -> RuleId {
        self.axiom
    }

    /// The rules, in the order of their first definitions.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleId> + Clone + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// The terminals, without the end marker.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = TerminalId> + Clone + use<> {
        (0..self.terminals.len() - 1).map(TerminalId::new)
    }

    /// The end marker ⊣.
    pub fn end(&self) -> TerminalId {
        TerminalId::new(self.terminals.len() - 1)
    }

    /// The rule of this name.
    pub fn rule(&self, name: &str) -> Option<RuleId> {
        self.rules().find(|&rule| self[rule].name == name)
    }

    /// A rule's name, or a terminal's spelling or token name.
    pub fn name(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Terminal(terminal) => &self[terminal].name,
            Symbol::Rule(rule) => &self[rule].name,
        }
    }

    /// What the reader skipped, guessed or could not model.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The warnings that are about a guess, each with its two readings.
    pub fn doubts(&self) -> impl Iterator<Item = (&Diagnostic, &Doubt)> {
        self.warnings.iter().filter_map(|warning| Some((warning, warning.doubt()?)))
    }

    /// The rule that a user asked for by name, or an error that suggests the nearest one.
    pub(crate) fn named_rule(&self, name: &str) -> Result<RuleId, Diagnostic> {
        self.rule(name).ok_or_else(|| {
            let problem = Diagnostic::new("unknown-rule", format!("there is no rule named {name}"));
            let likeness = |rule: &&Rule| strsim::jaro_winkler(&rule.name, name);
            match self.rules.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
                Some(rule) if likeness(&rule) > 0.7 => {
                    problem.with_hint(format!("did you mean {}?", rule.name))
                }
                _ => problem.with_hint(format!("the first rule is {}", self.rules[0].name)),
            }
        })
    }

    /// A terminal as a message shows it: a spelling in quotes, a token or a class bare.
    pub(crate) fn quoted(&self, terminal: TerminalId) -> String {
        let Terminal { name, kind, .. } = &self[terminal];
        match kind {
            TerminalKind::Literal | TerminalKind::Name => quote(name),
            TerminalKind::Token | TerminalKind::Class(_) | TerminalKind::End => {
                visible(name).into()
            }
        }
    }

    /// The first few of some terminals, for a message.
    pub(crate) fn some_of(&self, mut terminals: impl Iterator<Item = TerminalId>) -> String {
        let shown: Vec<String> = terminals.by_ref().take(4).map(|t| self.quoted(t)).collect();
        match terminals.count() {
            0 => shown.join(", "),
            more => format!("{} and {more} more", shown.join(", ")),
        }
    }

    /// An error at a place in this grammar's source.
    pub(crate) fn error(&self, diagnostic: Diagnostic) -> Error {
        Error::new(self.source.clone(), vec![diagnostic])
    }
}

impl Index<RuleId> for Grammar {
    type Output = Rule;

    fn index(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }
}

impl Index<TerminalId> for Grammar {
    type Output = Terminal;

    fn index(&self, terminal: TerminalId) -> &Terminal {
        &self.terminals[terminal.index()]
    }
}
