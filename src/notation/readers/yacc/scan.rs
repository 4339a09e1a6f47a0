//! The tokens of a Yacc file. An action is one token, [`ACTION`]; types and other code are skipped.

use super::Dialect;
use crate::notation::draft::Role;
use crate::notation::readers::escapes;
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::Kind;

/// The mark that stands for a whole action.
pub(super) const ACTION: char = '{';

pub(super) struct Tokenizer {
    dialect: Dialect,
    /// Whether the first `%%` has been passed.
    in_rules: bool,
}

impl Tokenizer {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, in_rules: false }
    }

    pub fn token(&mut self, s: &mut Scanner, c: char) -> Option<Kind> {
        if s.c_comment() || s.prologue() || s.starts_line() && s.line_comment("#line") {
            return None;
        }
        if self.dialect == Dialect::Ocamlyacc && s.block_comment("(*", "*)") {
            return None;
        }
        let is_jison = self.dialect == Dialect::Jison;
        s.skipping = Role::Code;
        Some(match c {
            '%' => return self.directive(s),
            '{' => action(s),
            // The oldest Yacc wrote `=` before an action.
            '=' if s.rest()[1..].trim_start().starts_with('{') && s.eat("=") => return None,
            '-' if is_jison && s.line_comment("->") => return None,
            '<' | '[' if skip_type_or_label(s, c) => return None,
            // An alias that is to be translated.
            '_' if s.eat("_(") => Kind::Mark('('),
            '\'' | '"' => escapes::quoted(s, c, escapes::c),
            ':' if s.eat(":") => Kind::Define(s.word()),
            _ if is_name_char(c) || c == '.' => {
                s.take_while(|c| is_name_char(c) || c == '.' || c == '-');
                Kind::Name(s.word())
            }
            _ => s.mark(c, if is_jison { "|;()*+?" } else { "|;" }),
        })
    }

    fn directive(&mut self, s: &mut Scanner) -> Option<Kind> {
        if s.eat("%%") {
            if std::mem::replace(&mut self.in_rules, true) {
                s.at = s.text.len();
                return None;
            }
            return Some(Kind::Directive(s.word()));
        }
        // The action that follows is the predicate's code.
        if s.eat("%?") {
            s.draft.predicate(s.span());
            return None;
        }
        s.at += 1;
        Some(match s.name(&['-']) {
            "" => Kind::Stray(s.word()),
            "empty" => Kind::Empty,
            "lex" => return skip_lexer(s),
            _ => Kind::Directive(s.word()),
        })
    }
}

fn action(s: &mut Scanner) -> Kind {
    s.code('{', '}');
    s.draft.mark(s.span(), Role::Code);
    Kind::Mark(ACTION)
}

/// Skips the rest of Jison's `%lex ... /lex`.
fn skip_lexer(s: &mut Scanner) -> Option<Kind> {
    let mut length = 0;
    for line in s.rest().split_inclusive('\n') {
        if let Some(after) = line.trim_start().strip_prefix("/lex") {
            s.at += length + line.len() - after.len();
            return None;
        }
        length += line.len();
    }
    s.draft.error(s.span(), "this %lex is never closed", "end it with a line /lex");
    s.at = s.text.len();
    None
}

/// Skips a type such as `<std::pair<int, int>>`, or a symbol's label such as `[left]`.
fn skip_type_or_label(s: &mut Scanner, open: char) -> bool {
    let close = if open == '<' { '>' } else { ']' };
    let line = s.near();
    let mut depth = 0;
    for (at, c) in line.char_indices() {
        if c == open {
            depth += 1;
        } else if c == close && !(close == '>' && line[..at].ends_with('-')) {
            depth -= 1;
        }
        if depth == 0 {
            let is_name = line[1..at].trim().chars().all(|c| is_name_char(c) || "-.".contains(c));
            if open == '[' && !is_name {
                return false;
            }
            s.at += at + 1;
            return true;
        }
    }
    false
}
