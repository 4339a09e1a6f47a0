//! Files as people type them, and the published notations that differ from those only in their
//! signs: Wirth's, pgen's and angle-bracket BNF.
//!
//! Such a file does not say which characters are operators, or whether `aSb` is one symbol. Each
//! step of [`read`] answers one such question, and all of them work in the same way:
//!
//! 1. What the user has said in the [`ReadOptions`](super::ReadOptions) holds.
//! 2. Otherwise the step takes the likelier reading, and may use any rule of thumb to find it.
//! 3. It raises a [`Doubt`](crate::grammar::Doubt) unless the file itself rules out the other
//!    reading. No rule of thumb has a say in that.

mod alphabet;
mod arrows;
mod cleaned;
mod comments;
mod compounds;
mod empty;
mod labels;
mod latex;
mod layout;
mod lookalikes;
mod native_doubts;
mod operators;
mod other_lines;
mod paste;
mod punctuation;
mod shared_lines;
mod sheet;
mod sign_clues;
mod sign_evidence;
mod subscripts;
mod terminators;
mod tokens;
mod words;

pub(super) use alphabet::is_keyword;
pub(crate) use latex::sign as latex_sign;
pub(super) use native_doubts::needless_group;
pub(crate) use paste::plain as plain_character;
pub(super) use sheet::Style;

use crate::notation::detect::rule_heads::RuleHeads;
use crate::notation::draft::{Draft, Role};
use crate::notation::lower::lexical_split;
use crate::notation::readers::native;
use crate::notation::syntax::expression::definition;
use crate::notation::syntax::leading_bar;
use crate::notation::syntax::token::{Kind, Token};
use crate::notation::{Input, Symbols};
use operators::Reading;
use sheet::Sheet;

pub(super) fn read(input: &Input, style: Option<Style>) -> Draft {
    if let Some(draft) = as_native(input, style) {
        return draft;
    }
    let text = input.source.text();
    let printed = latex::clean(text);
    let is_latex = printed.is_some();
    let cleaned = paste::clean(text, printed);
    let plain_text = cleaned.as_ref().map_or(text, |cleaned| &cleaned.text);
    let heads = RuleHeads::with_terminals(plain_text, |sign| input.options.settles(sign));

    let mut draft = Draft::new("ebnf", "EBNF", input);
    if let Some(cleaned) = &cleaned {
        cleaned.mark_markup(&mut draft, text);
    }
    let (mut tokens, comments) = tokens::scan(&mut draft, text, cleaned.as_ref(), &heads);
    native::take_directives(&mut draft, &mut tokens);
    native::inline_patterns(&mut draft, &mut tokens);

    let mut sheet = Sheet::new(draft, text, style, &heads);
    sheet.part_shared_lines(&mut tokens);
    sheet.lay_out(&tokens);
    sheet.settle_arrows();
    sheet.doubt_comments(&comments);
    sheet.settle_punctuation();
    sheet.doubt_lookalikes();
    sheet.drop_subscripts();
    let is_split = sheet.split_words();
    sheet.guess_empty();
    let reading = sheet.settle_operators();
    describe(&mut sheet, &reading, is_split, is_latex);
    finish(sheet, &reading)
}

/// Reads a file in the native notation, if it is one: it has the arrow, and quotes or declares
/// some terminal. Without those, `( E )` may as well be three symbols.
fn as_native(input: &Input, style: Option<Style>) -> Option<Draft> {
    let text = input.source.text();
    let is_ruled_out = style == Some(Style::Bnf) || input.options.symbols == Some(Symbols::Letters);
    if is_ruled_out || !text.contains("->") && !text.contains('→') {
        return None;
    }
    let (mut draft, tokens) = native::scan(input);
    let is_quoted = tokens.iter().any(|it| matches!(it.kind, Kind::Literal(_) | Kind::Caseless(_)));
    let is_declared = tokens.iter().any(|token| is_declaration(&draft, token));
    let has_pattern = || tokens.iter().any(|token| is_sure_pattern(&draft, token));
    if !is_quoted && !is_declared && !has_pattern() || tokens::quotes_a_rule(&draft, &tokens) {
        return None;
    }

    let mut doubts = Vec::new();
    if style.is_none() {
        doubts = native_doubts::spaced_operators(&tokens);
        if !is_quoted && !doubts.is_empty() {
            return None;
        }
        doubts.extend(needless_group(&draft, &tokens));
    }
    if let Some(glued) = native_doubts::glued_word(&draft, &tokens) {
        // Who types `→` copies from a textbook, and textbooks write `aSb`.
        if !text.contains("->") {
            return None;
        }
        doubts.push(glued);
    }
    if style.is_none() {
        doubts.extend(native_doubts::likely_typos(&draft, &tokens));
    }
    native::parse(&mut draft, tokens);
    draft.warnings.append(&mut doubts);
    // Who calls the first rule S has said that it is the axiom.
    if let Some(first) = draft.rules.first().filter(|rule| &draft.words[rule.name] == "S") {
        draft.start = draft.start.or(Some((first.name, first.name_span)));
    }

    // A file with mistakes gets a second chance as a typed file, unless it is plainly native.
    let passes_limit = is_quoted && draft.errors.iter().any(|error| error.code == "limit");
    let is_plainly_native = || is_declared && is_quoted && RuleHeads::of(text).sign == "->";
    (draft.errors.is_empty() || passes_limit || is_plainly_native()).then_some(draft)
}

/// Other tools have a `%start` too, and directives with capitals. Precedence says nothing of how
/// the rules are spelled.
fn is_declaration(draft: &Draft, token: &Token) -> bool {
    let Kind::Directive(word) = token.kind else { return false };
    let name = &draft.words[word];
    let is_shared = ["%start", "%left", "%right", "%nonassoc", "%precedence", "%prec"];
    !is_shared.contains(&name) && !name.contains(char::is_uppercase)
}

/// Other text between two slashes may be two divisions.
fn is_sure_pattern(draft: &Draft, token: &Token) -> bool {
    matches!(token.kind, Kind::Pattern(word) if draft.words[word].starts_with(['[', '\\']))
}

/// Names the notation, and says in words how the file was read.
fn describe(sheet: &mut Sheet, reading: &Reading, is_split: bool, is_latex: bool) {
    let is_plain = !reading.has_operators && (!reading.is_quoted || !reading.terminals.is_empty());
    let has_terminators = sheet.rules.iter().any(|rule| rule.terminator.is_some());
    let (notation, name) = match sheet.sign {
        _ if sheet.is_angled && (reading.is_quoted || reading.is_bnf) => ("bnf", "BNF"),
        _ if is_plain => ("bnf", "plain BNF"),
        "=" if has_terminators => ("wirth", "Wirth's EBNF"),
        ":" => ("pgen", "EBNF in pgen's style"),
        _ => ("ebnf", "EBNF"),
    };
    let mut text = name.to_owned();
    if is_latex {
        text += ", from LaTeX";
    }
    if is_split {
        text += ", one symbol a letter";
    }
    if !reading.terminals.is_empty() {
        let signs: Vec<String> = reading.terminals.iter().map(char::to_string).collect();
        let noun = if signs.len() == 1 { "a terminal" } else { "terminals" };
        text += &format!(", with {} as {noun}", signs.join(" "));
    }
    sheet.draft.notation = notation;
    sheet.draft.reading = text;
}

/// Parses the rules, whose tokens are by now what they will be read as.
fn finish(sheet: Sheet, reading: &Reading) -> Draft {
    let Sheet { mut draft, text, rules, .. } = sheet;
    for mut rule in rules {
        rule.body.splice(..0, rule.head);
        let Some(mut parsed) = definition(&mut draft, &rule.body) else { continue };
        if let Some(terminator) = rule.terminator {
            draft.mark(terminator, Role::Operator);
            parsed.span = parsed.span.to(terminator);
        }
        draft.rules.push(parsed);
    }
    leading_bar::settle(&mut draft, text);
    let mut options = draft.options.clone();
    if options.symbols == Some(Symbols::Letters) && !reading.is_quoted {
        // The letters are split already, and white space between them is still skipped.
        options.symbols = None;
    }
    lexical_split::settle(&mut draft, &options, false);
    draft
}
