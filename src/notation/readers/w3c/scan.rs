//! The tokens of W3C's EBNF, and what surrounds them in a specification: numbers, notes and links.

use std::rc::Rc;

use crate::grammar::{Doubt, Remedy};
use crate::notation::draft::{Draft, Role};
use crate::notation::lower::characters::range;
use crate::notation::syntax::literal::{Escapes, closers};
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token};

/// The kinds of constraint and annotation, as in `[WFC: Unique Att Spec]`.
const NOTES: [&str; 7] = ["wfc", "vc", "nsc", "ws", "gn", "xgc", "xgs"];

pub(super) struct Scanned {
    pub tokens: Vec<Token>,
    /// A place within each rule that REx's `ws: definition` marks, in order.
    pub white_space: Vec<u32>,
}

/// With `exact`, a backslash always stands for itself.
pub(super) fn scan(draft: &mut Draft, text: &str, exact: bool) -> Scanned {
    // W3C writes `#xA`. A file that never does so, and writes `\n`, has the escapes of C.
    const ESCAPES: [&str; 7] = [r"\n", r"\t", r"\r", r#""\"""#, r"'\''", r"[\d", r"[\w"];
    let may_escape = !exact && !text.contains("#x") && ESCAPES.iter().any(|it| text.contains(it));
    let mut tokenizer = Tokenizer { may_escape, ..Tokenizer::default() };
    let tokens = Scanner::new(text, draft).run(|s, c| tokenizer.token(s, c));
    Scanned { tokens, white_space: tokenizer.white_space }
}

#[derive(Default)]
struct Tokenizer {
    may_escape: bool,
    /// What has been met so far.
    has_escape: bool,
    has_rule: bool,
    has_numbers: bool,
    white_space: Vec<u32>,
}

impl Tokenizer {
    fn token(&mut self, s: &mut Scanner, c: char) -> Option<Kind> {
        if s.c_comment() || s.rest().starts_with("(* ") && s.block_comment("(*", "*)") {
            if s.taken().replace(' ', "") == "/*ws:definition*/" {
                self.white_space.extend(s.tokens.last().map(|token| token.span.end));
            }
            return s.comment_as_prose();
        }
        Some(match c {
            _ if is_name_char(c) => name(s),
            _ if closers(c).is_some() => self.escapable(s, |s, escapes| s.quoted(c, escapes)),
            '#' => match s.hex_char() {
                Some(c) => Kind::Literal(s.intern(&c.to_string())),
                None if s.line_comment("#") => return None,
                None => s.mark(c, ""),
            },
            '[' => return self.brackets(s),
            '{' => s.counts().unwrap_or_else(|| s.mark(c, "")),
            '-' if s.line_comment("-- ") => return None,
            // All but the first two are REx's preferences between tokens.
            _ if s.eat_any(&["::=", ":=", "\\\\", "<<", ">>", "=="]) => {
                self.has_rule = true;
                Kind::Define(s.word())
            }
            _ if s.eat_any(&["@terminals", "<?TOKENS?>"]) => Kind::Directive(s.word()),
            '@' if s.eat("@pass") => {
                let name = Kind::Name(s.word());
                s.tokens.push(Token { kind: name, span: s.span(), indent: Some(0), spaced: true });
                Kind::Define(s.intern("::="))
            }
            '<' if s.block_comment("<!--", "-->") => return None,
            '<' if s.block_comment("<?", "?>") => return skipped(s, Role::Code),
            // REx's context of a token, as in `name^token`.
            '^' if s.is_glued() && s.eat("^") => {
                s.name(&['-']);
                return skipped(s, Role::Code);
            }
            '/' if s.eat("/") => {
                s.draft.ordered_choice(s.span());
                Kind::Mark('|')
            }
            '$' if s.eat("$") => Kind::End,
            '.' if s.eat_any(&["...", ".."]) => Kind::Dots,
            '.' if s.eat(".") => Kind::Class(Rc::new(range('\0', char::MAX))),
            '*' | '+' if s.eat_any(&["**", "++"]) => Kind::Stray(s.word()),
            _ => s.mark(c, "|()*+?-;&"),
        })
    }

    /// Takes a terminal or a class with `read`. The first that escapes change gets a doubt.
    fn escapable(&mut self, s: &mut Scanner, read: impl Fn(&mut Scanner, Escapes) -> Kind) -> Kind {
        let plain = read(s, Escapes::None);
        if !self.may_escape {
            return plain;
        }
        s.at = s.start;
        let escaped = read(s, Escapes::Lenient);
        if escaped != plain
            && s.taken().contains('\\')
            && !std::mem::replace(&mut self.has_escape, true)
        {
            s.draft.reading += ", with backslash escapes";
            let doubt = Doubt::new("a backslash starts an escape", "it stands for itself")
                .selected_by(Remedy::Notation("w3c"))
                .at(s.span())
                .with_message("W3C's EBNF has no escapes, but this backslash is read as one");
            s.draft.warnings.push(doubt);
        }
        escaped
    }

    /// Square brackets hold a note, a link or the number of a rule, and otherwise a class.
    fn brackets(&mut self, s: &mut Scanner) -> Option<Kind> {
        if let Some((inside, _)) = s.near()[1..].split_once(']') {
            let kind = inside.trim_start().split_once(':').map(|(kind, _)| kind.to_lowercase());
            let is_note = kind.is_some_and(|kind| NOTES.contains(&kind.as_str()));
            let is_link = inside.split_once("://").is_some_and(|(scheme, _)| {
                scheme.len() > 2 && scheme.trim_start().chars().all(|c| c.is_ascii_alphabetic())
            });
            if is_note || is_link || self.is_number(s, inside) {
                s.at += inside.len() + 2;
                if is_link {
                    return link(s);
                }
                self.has_numbers |= !is_note;
                return skipped(s, if is_note { Role::Comment } else { Role::Layout });
            }
        }
        Some(self.escapable(s, |s, escapes| s.class(escapes)))
    }

    /// Whether the brackets here, which hold `inside`, number the next rule.
    ///
    /// The `[01]` that ends one rule stands before the name of the next too. So brackets are a number
    /// only at the start of that rule's line, or apart from the last rule in a file that has numbers.
    fn is_number(&self, s: &Scanner, inside: &str) -> bool {
        let after = &s.rest()[inside.len() + 2..];
        let name = after.trim_start();
        let after_name = name.trim_start_matches(|c| is_name_char(c) || c == '-' || c == '.');
        let precedes_rule = after_name.len() < name.len()
            && after_name.trim_start_matches('?').trim_start().starts_with("::=");
        let is_numeral = inside.contains(|c: char| c.is_ascii_digit())
            && inside.chars().all(|c| c.is_alphanumeric() || c == '.');
        if !precedes_rule || !is_numeral {
            return false;
        }
        let shares_line = !after[..after.len() - name.len()].contains('\n');
        let is_operand = s.tokens.last().is_some_and(|last| !last.ends_operand() && !last.is(';'));
        let may_be_number = self.has_numbers && (s.starts_line() || shares_line);
        !self.has_rule || s.starts_line() && shares_line || may_be_number && !is_operand
    }
}

fn skipped(s: &mut Scanner, role: Role) -> Option<Kind> {
    s.skipping = role;
    None
}

fn name(s: &mut Scanner) -> Kind {
    s.name(&['-', '.']);
    let name = s.word();
    // REx writes `Name? ::=` for a token that takes as little as it can.
    if s.rest().strip_prefix('?').is_some_and(|rest| rest.trim_start().starts_with("::=")) {
        s.at += 1;
    }
    Kind::Name(name)
}

/// A link in place of a rule's body says that another specification has the rule. After a body it
/// is a remark.
fn link(s: &mut Scanner) -> Option<Kind> {
    if s.tokens.last().is_none_or(|last| last.ends_operand() || last.is(';')) {
        return skipped(s, Role::Comment);
    }
    let doubt = Doubt::new("this link is one terminal", "it stands for the rule that it leads to")
        .at(s.span())
        .with_message("the rule that this link leads to is not in the file")
        .with_hint("copy that rule here");
    s.draft.warnings.push(doubt);
    Some(Kind::Prose(s.word()))
}
