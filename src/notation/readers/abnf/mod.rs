//! ABNF (RFC 5234 and 7405), also as pasted from an RFC, with HTTP's `#` lists.

mod core_rules;
mod lists;
mod scan;

use crate::grammar::Doubt;
use crate::notation::Input;
use crate::notation::draft::{Draft, Role};
use crate::notation::syntax::expression::{add_rules, is_head};
use crate::notation::syntax::scan::Scanner;
use crate::notation::syntax::skipped_text::{report_skipped, skip_prose, warn_undefined};
use crate::notation::syntax::token::{Kind, Token};
use core_rules::add_core_rules;
use lists::expand_lists;
use scan::token;

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("abnf", "ABNF", input);
    draft.by_character = true;
    draft.keeps_white_space = true;
    let text = input.source.text();
    let mut furniture = Vec::new();
    let tokens = Scanner::new(text, &mut draft).run(|s, c| {
        if s.starts_line() && is_page_furniture(s.near()) {
            s.take_while(|c| c != '\n');
            furniture.push(s.span());
            s.skipping = Role::Skipped;
            return None;
        }
        token(s, c)
    });
    report_skipped(&mut draft, text, &furniture);
    let tokens = skip_prose(&mut draft, text, &tokens);
    doubt_missing_alternative(&mut draft, &tokens);
    doubt_unindented_lines(&mut draft, &tokens);
    let expanded = expand_lists(&mut draft, &tokens);
    add_rules(&mut draft, &expanded);
    for sign in tokens.iter().filter(|token| matches!(token.kind, Kind::Counted(..))) {
        draft.mark(sign.span, Role::Operator);
    }
    add_core_rules(&mut draft, input);
    warn_undefined(&mut draft, |_| true);
    draft
}

/// The footer and the header of a page of an RFC.
fn is_page_furniture(line: &str) -> bool {
    let line = line.trim_end();
    let is_header = (line.starts_with("RFC ") || line.starts_with("Internet-Draft"))
        && line.ends_with(|c: char| c.is_ascii_digit());
    is_header || line.ends_with(']') && line.contains("  [Page ")
}

/// ABNF has no empty alternative, so a `/` with nothing on one side may be a slip.
fn doubt_missing_alternative(draft: &mut Draft, tokens: &[Token]) {
    for (at, bar) in tokens.iter().enumerate().skip(1).filter(|(_, token)| token.is('|')) {
        let after = &tokens[at + 1..];
        let is_last = is_head(after) || after.first().is_none_or(|next| next.nesting() < 0);
        if is_last || !tokens[at - 1].ends_operand() {
            let doubt = Doubt::new("this '/' has an empty alternative beside it", "it is a slip")
                .at(bar.span)
                .with_message("ABNF has no empty alternatives, but one is read beside this '/'")
                .with_hint("remove the '/', or write \"\" for the empty string");
            draft.warnings.push(doubt);
        }
    }
}

/// A line continues a rule only if it is indented. One that is not may have lost its `=`.
fn doubt_unindented_lines(draft: &mut Draft, tokens: &[Token]) {
    let mut margin = None;
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate() {
        if is_head(&tokens[at..]) {
            margin = token.indent;
            depth = 0;
        } else if token.name().is_some()
            && token.starts_line()
            && token.indent <= margin
            && depth == 0
            && tokens[at - 1].ends_operand()
        {
            let doubt = Doubt::new("this line continues the rule above", "it lacks its '='")
                .at(token.span)
                .with_message(
                    "this line is not indented, but is read as going on with the rule above",
                )
                .with_hint("indent it, or add the '=' of a new rule");
            draft.warnings.push(doubt);
        }
        depth += token.nesting();
    }
}
