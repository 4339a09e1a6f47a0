//! What a target has to say, and the text, names and constants that it writes with.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::names::Names;
use super::plan::{Plan, Procedure, Purpose, Statement, Test};
use super::template;
use crate::analysis::{Analysis, Move, TokenSet, callees};
use crate::grammar::{Error, Grammar, RuleId, Span, Symbol, TerminalId, TerminalKind, visible};

/// Procedures that may be open at once in a generated parser.
const MOST_DEPTH: usize = 10_000;
/// The width at which a list is wrapped.
pub(super) const LIST_WIDTH: usize = 72;
/// The characters of a name that a parser shows. C99 bounds the length of a string.
const LONGEST_NAME: usize = 500;

/// The lines around blocks. `§` stands for a test, and an empty line is left out.
pub(super) struct Keywords {
    pub comment: &'static str,
    pub r#if: &'static str,
    pub else_if: &'static str,
    pub r#else: &'static str,
    pub end_if: &'static str,
    pub r#while: [&'static str; 2],
    pub r#loop: [&'static str; 2],
    /// Without it, the test is a `break` at the end of a loop.
    pub do_while: Option<[&'static str; 2]>,
    /// What an empty block holds.
    pub nothing: &'static str,
}

/// One arm of a `match` or `switch`.
pub(super) struct Case<'a> {
    /// None for the default.
    pub labels: Vec<String>,
    /// A line that comes before the block.
    pub opening: Option<String>,
    pub block: &'a [Statement],
}

/// What differs between languages.
pub(super) trait Target {
    fn purpose(&self) -> Purpose {
        Purpose::Running
    }
    fn keywords(&self) -> &Keywords;
    /// The whole text.
    fn file(&self, printer: &mut Printer) -> Result<String, Error>;
    fn procedure(&self, printer: &mut Printer, procedure: &Procedure);
    fn token(&self, printer: &Printer, token: TerminalId) -> String;
    fn test(&self, printer: &mut Printer, test: &Test, holds: bool) -> String;
    /// A statement with no block in it.
    fn simple(&self, printer: &mut Printer, statement: &Statement) -> String;
    /// What a switch among tests like `all` looks at; `None` for a chain of `if`s.
    fn subject(&self, printer: &mut Printer, choice: &Statement, all: &Test) -> Option<String>;
    /// The line that records that `tokens` were looked for in vain, if the language has one.
    fn note(&self, printer: &mut Printer, tokens: &TokenSet) -> Option<String>;
    fn switch(&self, printer: &mut Printer, subject: &str, cases: &[Case]);
    fn declare_state(&self, state: u32) -> String;
}

pub(super) struct Printer<'a> {
    pub analysis: &'a Analysis,
    pub grammar: &'a Grammar,
    pub plan: &'a Plan,
    pub names: Names,
    /// The rule whose procedure is being written.
    pub rule: RuleId,
    /// The sets that were given a name, in order.
    pub sets: Vec<(String, TokenSet)>,
    pub target: &'a dyn Target,
    set_names: FxHashMap<TokenSet, String>,
    first_of: FxHashMap<&'a TokenSet, RuleId>,
    guides_in_rule: usize,
    features: FxHashSet<&'static str>,
    text: String,
    indent: usize,
}

impl<'a> Printer<'a> {
    pub fn new(analysis: &'a Analysis, plan: &'a Plan, target: &'a dyn Target) -> Self {
        let grammar = analysis.grammar();
        let rules = plan.procedures.iter().rev().map(|procedure| procedure.rule);
        Self {
            analysis,
            grammar,
            plan,
            names: Names::new(grammar),
            rule: grammar.axiom(),
            sets: Vec::new(),
            target,
            set_names: FxHashMap::default(),
            first_of: rules.map(|rule| (analysis.first(rule), rule)).collect(),
            guides_in_rule: 0,
            features: FxHashSet::default(),
            text: String::new(),
            indent: 0,
        }
    }

    /// Writes a line, unless it is empty. Where it is wrapped, the rest is indented further.
    pub fn line(&mut self, line: impl AsRef<str>) {
        for (index, piece) in line.as_ref().lines().enumerate() {
            self.text.extend(std::iter::repeat_n("    ", self.indent + index.min(1)));
            self.text.extend([piece, "\n"]);
        }
    }

    /// Writes each line of `text` at the same indentation.
    pub fn lines(&mut self, text: &str) {
        for line in text.lines() {
            self.line(line);
        }
    }

    pub fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.indent += 1;
        write(self);
        self.indent -= 1;
    }

    /// What `write` writes, as a text of its own.
    pub fn capture(&mut self, indent: usize, write: impl FnOnce(&mut Self)) -> String {
        let outer_text = std::mem::take(&mut self.text);
        let outer_indent = std::mem::replace(&mut self.indent, indent);
        write(self);
        self.indent = outer_indent;
        std::mem::replace(&mut self.text, outer_text)
    }

    pub fn comment(&mut self, text: &str) {
        let text = visible(text.trim_end());
        // In C, either ending would make a comment of the next line too.
        let guard = if text.ends_with('\\') || text.ends_with("??/") { " ." } else { "" };
        self.line(format!("{} {text}{guard}", self.target.keywords().comment).trim_end());
    }

    fn comments(&mut self, text: &str) {
        for line in text.lines() {
            self.comment(line);
        }
    }

    /// Marks a part of the template as needed, and returns its name.
    pub fn uses(&mut self, feature: &'static str) -> &'static str {
        self.features.insert(feature);
        feature
    }

    /// Every procedure, with its rule above it.
    pub fn procedures(&mut self, indent: usize) -> String {
        let (grammar, plan) = (self.grammar, self.plan);
        let mut texts = Vec::new();
        for procedure in &plan.procedures {
            self.rule = procedure.rule;
            self.guides_in_rule = 0;
            texts.push(self.capture(indent, |printer| {
                for &definition in &grammar[procedure.rule].definitions {
                    printer.quote(definition);
                }
                printer.target.procedure(printer, procedure);
            }));
        }
        texts.join("\n")
    }

    /// Source text as a comment, moved left as far as its first line is.
    fn quote(&mut self, span: Span) {
        let source = &self.grammar.source;
        let margin = source.place(span).column - 1;
        for line in source.text()[span.range()].split(['\r', '\n']) {
            let blanks = line.bytes().take(margin).take_while(|byte| b" \t".contains(byte)).count();
            if !line.trim().is_empty() {
                self.comment(&line[blanks..].replace('\t', "    "));
            }
        }
    }

    /// The tokens, or the numbers of the moves, for which `test` holds.
    pub fn labels(&self, test: &Test) -> Vec<String> {
        match test {
            Test::Token(tokens) => self.tokens(tokens),
            Test::HandedBack => Vec::new(),
            Test::Ahead(_, moves) => moves.iter().map(usize::to_string).collect(),
        }
    }

    pub fn token(&self, token: TerminalId) -> String {
        self.target.token(self, token)
    }

    pub fn tokens(&self, tokens: &TokenSet) -> Vec<String> {
        tokens.iter().map(|token| self.token(token)).collect()
    }

    /// The name of a constant for `tokens`, which the target is to define.
    pub fn set_name(&mut self, tokens: &TokenSet) -> String {
        let name = self.set_names.entry(tokens.clone()).or_insert_with(|| {
            let name = match self.first_of.get(tokens) {
                Some(&rule) => format!("FIRST_{}", self.names.rule(rule).upper()),
                None => {
                    self.guides_in_rule += 1;
                    format!("GUIDE_{}_{}", self.names.rule(self.rule).upper(), self.guides_in_rule)
                }
            };
            self.sets.push((name.clone(), tokens.clone()));
            name
        });
        name.clone()
    }

    pub fn procedure_name(&self, rule: RuleId) -> String {
        format!("parse_{}", self.names.rule(rule).snake())
    }

    /// The name of a predictor's table, which is taken to be in use.
    pub fn predictor_name(&mut self, predictor: usize) -> String {
        self.uses("predict");
        let (network, state) = (self.analysis.network(), self.plan.predictors[&predictor].state);
        format!(
            "AHEAD_{}_{}",
            self.names.rule(network.rule_of(state)).upper(),
            network.number(state)
        )
    }

    /// Says what the numbers that a predictor gives stand for.
    pub fn describe_predictor(&mut self, predictor: usize) {
        let (network, predictor) = (self.analysis.network(), &self.plan.predictors[&predictor]);
        let describe =
            |(step, number): (&Move, usize)| match step.arc().map(|arc| network.arc(arc).symbol) {
                Some(Symbol::Terminal(token)) => {
                    format!("{number}: shift {}", self.grammar.quoted(token))
                }
                Some(Symbol::Rule(rule)) => format!("{number}: call {}", self.grammar.name(rule)),
                None => format!("{number}: return"),
            };
        let moves: Vec<String> = predictor.moves.iter().zip(1..).map(describe).collect();
        self.comment(&format!(
            "Chooses the move in state {}.",
            network.state_name(predictor.state)
        ));
        self.comments(&list(moves, ", "));
    }

    /// A terminal as an error message shows it, as a string literal.
    pub fn token_literal(&self, token: TerminalId) -> String {
        let is_end = token == self.grammar.end();
        literal(&if is_end { "end of input".to_owned() } else { self.grammar.quoted(token) })
    }

    /// Whether a token's text says more than its name.
    pub fn has_own_text(&self, token: TerminalId) -> bool {
        matches!(self.grammar[token].kind, TerminalKind::Token | TerminalKind::Class(_))
    }

    /// The name of the present rule as a string literal.
    pub fn rule_literal(&self) -> String {
        literal(&visible(self.grammar.name(self.rule)))
    }

    pub fn calls_itself(&self) -> bool {
        callees(self.analysis.network(), self.rule).any(|callee| callee == self.rule)
    }

    /// The terminals and the end marker.
    pub fn all_tokens(&self) -> impl Iterator<Item = TerminalId> + use<> {
        self.grammar.terminals().chain([self.grammar.end()])
    }

    /// Fills a template with `texts` and with what all templates have.
    pub fn fill(&mut self, template: &str, mut texts: Vec<(&str, String)>) -> String {
        let end = Symbol::Terminal(self.grammar.end());
        if self.analysis.network().all_arcs().any(|arc| arc.symbol == end) {
            self.uses("shifts_end");
        }
        if !self.sets.is_empty() || !self.plan.predictors.is_empty() {
            self.uses("tables");
        }
        texts.extend([
            ("origin", self.capture(0, Self::origin)),
            ("axiom", self.procedure_name(self.grammar.axiom())),
            ("most_depth", MOST_DEPTH.to_string()),
            ("most_end_shifts", crate::parse::MOST_END_SHIFTS.to_string()),
        ]);
        template::fill(template, &texts, |feature| self.features.contains(feature))
    }

    fn origin(&mut self) {
        let (grammar, procedures) = (self.grammar, &self.plan.procedures);
        let file = grammar.source.name().rsplit(['/', '\\']).next().unwrap_or_default();
        self.comment(&format!("Grammar: {file}. Axiom: {}.", grammar.name(grammar.axiom())));
        let is_left_out =
            |rule: &RuleId| procedures.binary_search_by_key(rule, |p| p.rule).is_err();
        let left_out: Vec<&str> =
            grammar.rules().filter(is_left_out).map(|r| grammar.name(r)).collect();
        if !left_out.is_empty() {
            let text = format!("Never called, and so left out: {}.", list(left_out, ", "));
            self.comments(&text);
        }
    }
}

/// Joins `items`, with a line break after a separator wherever a line is full.
pub(super) fn list(items: impl IntoIterator<Item = impl AsRef<str>>, separator: &str) -> String {
    let (mut text, mut width) = (String::new(), 0);
    for (index, item) in items.into_iter().enumerate() {
        let item = item.as_ref();
        if index > 0 && width + item.width() > LIST_WIDTH {
            text.extend([separator.trim_end(), "\n"]);
            width = 0;
        } else if index > 0 {
            text.push_str(separator);
        }
        text.push_str(item);
        width += item.width() + separator.len();
    }
    text
}

/// Text without control characters, as a string that Rust, C and Python all read alike.
fn literal(text: &str) -> String {
    let text: String = text.chars().take(LONGEST_NAME).collect();
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
