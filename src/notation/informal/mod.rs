//! Files as people type them, and the published notations that differ from those only in their
//! signs: Wirth's, pgen's and angle-bracket BNF.
//!
//! Such a file does not say which characters are operators, or whether `aSb` is one symbol. Each
//! step here settles one question from the evidence of the whole file, and warns where it guessed.

mod empty;
mod evidence;
mod latex;
mod layout;
mod letters;
mod operators;
mod paste;
mod punctuation;
mod subscripts;
mod tokens;
mod unfold;

use rustc_hash::FxHashSet;

pub(super) use operators::needless_group;

use crate::grammar::{Advice, Span};
use crate::notation::detect::survey::{ARROWS, Survey};
use crate::notation::draft::{Draft, Word, ambiguous_reading};
use crate::notation::lower::levels;
use crate::notation::readers::native;
use crate::notation::readers::slips::slips;
use crate::notation::syntax::bars;
use crate::notation::syntax::expression::definition;
use crate::notation::syntax::token::{Kind, Token};
use crate::notation::{Input, Symbols};

/// What `--notation` says of the signs that may be operators.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Ebnf,
    Bnf,
}

/// A rule, as its tokens.
struct Line {
    /// The name and the arrow.
    head: [Token; 2],
    body: Vec<Token>,
    terminator: Option<Span>,
}

/// A file on its way from tokens to rules.
struct Sheet<'a> {
    draft: Draft,
    text: &'a str,
    rules: Vec<Line>,
    names: FxHashSet<Word>,
    style: Option<Style>,
    sign: &'static str,
    is_angled: bool,
}

pub(super) fn read(input: &Input, style: Option<Style>) -> Draft {
    let text = input.source.text();
    let may_be_native =
        style != Some(Style::Bnf) && input.options.symbols != Some(Symbols::Letters);
    if may_be_native && let Some(draft) = as_native(input, style.is_some()) {
        return draft;
    }
    let printed = latex::clean(text);
    let is_latex = printed.is_some();
    let cleaned = paste::clean(text, printed);
    let survey = Survey::of(cleaned.as_ref().map_or(text, |cleaned| &cleaned.text));
    let mut draft = Draft::new("ebnf", "EBNF", input);
    let (mut tokens, comments) = tokens::scan(&mut draft, text, cleaned.as_ref(), &survey);
    native::take_directives(&mut draft, &mut tokens);
    native::inline_patterns(&mut draft, &mut tokens);
    let Survey { sign, is_angled, .. } = survey;
    let mut sheet = Sheet {
        draft,
        text,
        rules: Vec::new(),
        names: FxHashSet::default(),
        style,
        sign,
        is_angled,
    };
    sheet.unfold(&mut tokens);
    sheet.lay_out(&tokens);
    sheet.settle_punctuation(&comments);
    sheet.drop_subscripts(input.options.symbols);
    let is_split = sheet.split_letters(input.options.symbols);
    sheet.guess_empty();
    let reading = sheet.settle_operators();
    sheet.describe(&reading, is_split, is_latex);

    let Sheet { mut draft, rules, .. } = sheet;
    for Line { head, mut body, terminator } in rules {
        body.splice(..0, head);
        let rule = definition(&mut draft, &body);
        draft.rules.extend(rule.map(|mut rule| {
            rule.span = terminator.map_or(rule.span, |end| rule.span.to(end));
            rule
        }));
    }
    bars::settle(&mut draft, text);
    let mut options = input.options.clone();
    options.symbols =
        options.symbols.filter(|&symbols| symbols == Symbols::Words || reading.is_quoted);
    levels::settle(&mut draft, &options, false);
    draft
}

/// Reads a file in the native notation, if it is one: it has the arrow, and quotes or declares
/// some terminal. Without those, `( E )` may as well be three symbols.
fn as_native(input: &Input, is_told: bool) -> Option<Draft> {
    let text = input.source.text();
    if !text.contains("->") && !text.contains('→') {
        return None;
    }
    let (mut draft, tokens) = native::scan(input);
    let has = |test: &dyn Fn(&Kind) -> bool| tokens.iter().any(|token| test(&token.kind));
    let words = &draft.words;
    let is_quoted = has(&|kind| matches!(kind, Kind::Literal(_) | Kind::Caseless(_)));
    let has_pattern =
        has(&|kind| matches!(*kind, Kind::Pattern(word) if words[word].starts_with(['[', '\\'])));
    let is_declared = has(
        &|kind| matches!(*kind, Kind::Directive(word) if &words[word] != "%start" && !words[word].contains(char::is_uppercase)),
    );
    if !is_quoted && !is_declared && !has_pattern || tokens::quotes_a_rule(&draft, &tokens) {
        return None;
    }
    let doubts = operators::spaced_operators(&tokens);
    let group = needless_group(&draft, &tokens);
    let glued = letters::native_doubt(&draft, &tokens).filter(|_| input.options.symbols.is_none());
    let is_committed = || is_declared && is_quoted && Survey::of(text).sign == "->";
    if !is_quoted && !is_told && !doubts.is_empty() || glued.is_some() && !text.contains("->") {
        return None;
    }
    let slips = slips(&draft, &tokens);
    native::parse(&mut draft, tokens);
    draft
        .warnings
        .extend(doubts.into_iter().chain(group).filter(|_| !is_told).chain(glued).chain(slips));
    let passes_limit = is_quoted && draft.errors.iter().any(|error| error.code == "limit");
    (draft.errors.is_empty() || passes_limit || is_committed()).then_some(draft)
}

impl Sheet<'_> {
    fn tokens(&self) -> impl Iterator<Item = &Token> + Clone {
        self.rules.iter().flat_map(|rule| &rule.body)
    }

    fn is_rule(&self, token: &Token) -> bool {
        token.name().is_some_and(|name| self.names.contains(&name))
    }

    /// Whether rules are defined by an arrow, or by nothing that the survey saw.
    fn has_arrow_sign(&self) -> bool {
        self.sign.is_empty() || ARROWS.contains(&self.sign)
    }

    fn doubt(&mut self, span: Span, message: impl Into<String>, hint: impl Into<Advice>) {
        self.draft.warnings.push(ambiguous_reading(span, message, hint));
    }

    fn describe(&mut self, reading: &operators::Reading, is_split: bool, is_latex: bool) {
        let is_plain =
            !reading.has_operators && (!reading.is_quoted || !reading.terminals.is_empty());
        let (notation, name) = match self.sign {
            _ if self.is_angled && (reading.is_quoted || reading.is_bnf) => ("bnf", "BNF"),
            _ if is_plain => ("bnf", "plain BNF"),
            "=" if self.rules.iter().any(|rule| rule.terminator.is_some()) => {
                ("wirth", "Wirth's EBNF")
            }
            ":" => ("pgen", "EBNF in pgen's style"),
            _ => ("ebnf", "EBNF"),
        };
        let mut parts = vec![name.to_owned()];
        let spaced = |signs: &str| signs.chars().map(String::from).collect::<Vec<_>>().join(" ");
        parts.extend(is_latex.then(|| "from LaTeX".to_owned()));
        parts.extend(is_split.then(|| "one symbol a letter".to_owned()));
        if !reading.terminals.is_empty() {
            let noun = if reading.terminals.len() == 1 { "a terminal" } else { "terminals" };
            parts.push(format!("with {} as {noun}", spaced(&reading.terminals)));
        }
        (self.draft.notation, self.draft.reading) = (notation, parts.join(", "));
    }
}

/// Whether the alternative, or the part of a group, that holds token `at` has no other token.
fn stands_alone(body: &[Token], at: usize) -> bool {
    let (before, after) = (at.checked_sub(1).map(|at| &body[at]), body.get(at + 1));
    let is_bar = |token: Option<&Token>| token.is_none_or(|token| token.is('|'));
    is_bar(before)
        && (is_bar(after) || before.is_some() && after.is_some_and(|token| token.nesting() < 0))
        || before.is_some_and(|token| token.nesting() > 0)
            && after.is_some_and(|token| token.is('|'))
}
