//! Quoted terminals, names in angle brackets and character classes, as each notation spells them.

use std::rc::Rc;

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use super::scan::{Scanner, is_space};
use super::token::Kind;
use crate::notation::lower::characters::range;

/// How far [`plain_terminal`] looks, so that a huge line costs no more.
const LONGEST_PLAIN: usize = 64;

/// What a backslash does.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::notation) enum Escapes {
    /// Nothing, as in W3C and ABNF.
    None,
    /// It always escapes, as in C.
    Always,
    /// It escapes where that is plainly meant, so that `'\'` and `'\\'` are both a backslash.
    Lenient,
}

/// The quotes that may close a terminal that `open` begins.
pub(in crate::notation) fn closers(open: char) -> Option<&'static [char]> {
    Some(match open {
        '\'' => &['\''],
        '"' => &['"'],
        '‘' | '’' | '‚' => &['’', '‘', '\''],
        '“' | '”' | '„' => &['”', '“', '"'],
        '`' => &['`', '\'', '´'],
        '«' => &['»'],
        _ => return None,
    })
}

/// The bytes of the terminal that the quote `open` begins, in the usual case: the quotes are
/// straight, and between them is some text without a backslash or a line end.
pub(in crate::notation) fn plain_terminal(open: char, after: &str) -> Option<usize> {
    if open != '\'' && open != '"' {
        return None;
    }
    let quote = open as u8;
    let bytes = after.as_bytes();
    let length = bytes
        .iter()
        .take(LONGEST_PLAIN)
        .position(|&it| it == quote || it == b'\\' || it == b'\n')?;
    (length > 0 && bytes[length] == quote).then_some(length)
}

/// The character that the text after a backslash stands for, and the bytes that it takes.
fn escape(after: &str, escapes: Escapes) -> Option<(char, usize)> {
    let code = |skip: usize, most: usize, radix: u32| {
        let digits = after[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let value = u32::from_str_radix(&after[skip..skip + digits], radix).ok()?;
        Some((scalar(value)?, skip + digits))
    };
    let first = after.chars().next()?;
    let simple = match first {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '\\' | '\'' | '"' => first,
        'u' if after.starts_with("u{") => {
            return code(2, 6, 16)
                .filter(|&(_, end)| after[end..].starts_with('}'))
                .map(|(c, end)| (c, end + 1));
        }
        'u' => return code(1, 4, 16).filter(|&(_, end)| end == 5),
        'x' => return code(1, 2, 16).filter(|&(_, end)| end == 3),
        _ if escapes != Escapes::Always => return None,
        '0'..='7' => return code(0, 3, 8),
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0C',
        'v' => '\x0B',
        _ => first,
    };
    Some((simple, first.len_utf8()))
}

/// The character with this code. A surrogate, which no text holds, becomes its nearest neighbour.
pub(in crate::notation) fn scalar(code: u32) -> Option<char> {
    match code {
        0xD800..=0xDBFF => Some('\u{D7FF}'),
        0xDC00..=0xDFFF => Some('\u{E000}'),
        _ => char::from_u32(code),
    }
}

impl Scanner<'_> {
    /// Takes a quoted terminal that `open` begins.
    pub fn quoted(&mut self, open: char, escapes: Escapes) -> Kind {
        self.at += open.len_utf8();
        let line = self.line();
        let Some(length) = plain_terminal(open, line) else {
            return self.any_terminal(open, escapes);
        };
        self.at += length + 1;
        Kind::Literal(self.intern(&line[..length]))
    }

    /// Takes what follows the quote `open`.
    fn any_terminal(&mut self, open: char, escapes: Escapes) -> Kind {
        let closers = closers(open).unwrap_or(&[]);
        let line = self.line();
        // Wirth wrote the quote itself as """ and as """".
        let doubled = line.chars().take(4).take_while(|c| closers.contains(c)).count();
        if escapes == Escapes::Lenient && matches!(doubled, 2 | 3) && open != '`' {
            self.take_while(|c| closers.contains(&c));
            return Kind::Literal(self.intern(if closers.contains(&'"') { "\"" } else { "'" }));
        }
        let (mut text, mut from, mut at) = (String::new(), 0, 0);
        while let Some(c) = line[at..].chars().next() {
            let after = &line[at + c.len_utf8()..];
            if closers.contains(&c) && !(open == '`' && at == 0) {
                self.at += at + c.len_utf8();
                return match (from, at) {
                    (0, 0) => Kind::Empty,
                    (0, _) => Kind::Literal(self.intern(&line[..at])),
                    _ => Kind::Literal(self.intern(&(text + &line[from..at]))),
                };
            }
            if c == '\\'
                && escapes != Escapes::None
                && !(escapes == Escapes::Lenient && ends_terminal(after, closers))
                && let Some((meant, length)) = escape(after, escapes)
            {
                text.push_str(&line[from..at]);
                text.push(meant);
                from = at + 1 + length;
                at = from;
            } else {
                at += c.len_utf8();
            }
        }
        self.at += line.len();
        self.invalid(
            "this quote is never closed",
            format!("end the terminal with {} on the same line", closers[0]),
        )
    }

    /// Takes a name in angle brackets, in which a backslash escapes.
    pub fn angled(&mut self) -> Kind {
        self.at += 1;
        let mut name = String::new();
        while let Some(c) = self.line().chars().next() {
            self.at += c.len_utf8();
            match c {
                '>' | ' ' if name.is_empty() => break,
                '>' => return Kind::Angled(self.intern(&name)),
                '\\' => name.extend(self.escaped()),
                _ => name.push(c),
            }
        }
        self.invalid("expected a name and then '>'", "quote '<' if it is a terminal")
    }

    fn escaped(&mut self) -> Option<char> {
        let (meant, length) = escape(self.line(), Escapes::Always)?;
        self.at += length;
        Some(meant)
    }

    /// Takes a class such as `[^a-z_]`. With no escapes it is W3C's, which has `#x20` instead.
    /// With C's it is ANTLR's, which a caret does not negate.
    pub fn class(&mut self, escapes: Escapes) -> Kind {
        self.at += 1;
        let negated = escapes != Escapes::Always && self.eat("^");
        let mut ranges = Vec::new();
        while !self.eat("]") {
            if escapes != Escapes::None
                && let Some(named) = self.named_class()
            {
                match named {
                    Some(named) => ranges.extend(named.iter()),
                    None => return self.broken_class("this class of characters is unknown"),
                }
                continue;
            }
            let Some(low) = self.class_member(escapes) else {
                return self.broken_class("this character class is never closed");
            };
            let is_range = !self.line().starts_with("-]") && self.eat("-");
            match if is_range { self.class_member(escapes) } else { Some(low) } {
                Some(high) if low <= high => ranges.extend(range(low, high).iter()),
                _ => return self.broken_class("this range runs backwards or has no end"),
            }
        }
        let mut class = ClassUnicode::new(ranges);
        if negated {
            class.negate();
        }
        Kind::Class(Rc::new(class))
    }

    fn broken_class(&mut self, message: &str) -> Kind {
        let kind = self.invalid(message, "a class looks like [a-z_]");
        self.at += self.line().find(']').map_or(0, |end| end + 1);
        kind
    }

    /// Takes `\d` or `\p{Letter}` if one stands here.
    fn named_class(&mut self) -> Option<Option<ClassUnicode>> {
        let line = self.near();
        let length = match line.strip_prefix('\\')?.as_bytes() {
            [b'p' | b'P', b'{', ..] => line.find('}')? + 1,
            [b'd' | b's' | b'w', ..] => 2,
            _ => return None,
        };
        Some(match regex_syntax::parse(self.take(length)).map(|hir| hir.into_kind()) {
            Ok(HirKind::Class(Class::Unicode(class))) => Some(class),
            Ok(HirKind::Literal(bytes)) => {
                String::from_utf8_lossy(&bytes.0).chars().next().map(|c| range(c, c))
            }
            _ => None,
        })
    }

    fn class_member(&mut self, escapes: Escapes) -> Option<char> {
        if let Some(c) = (escapes != Escapes::Always).then(|| self.hex_char()).flatten() {
            return Some(c);
        }
        let c = self.line().chars().next()?;
        self.at += c.len_utf8();
        if c == '\\' && escapes != Escapes::None { self.escaped() } else { Some(c) }
    }

    /// Takes W3C's `#x20` if it stands here.
    pub fn hex_char(&mut self) -> Option<char> {
        let after = self.rest().strip_prefix("#x")?;
        let digits = after.bytes().take_while(u8::is_ascii_hexdigit).count();
        let c = scalar(u32::from_str_radix(&after[..digits], 16).ok()?)?;
        self.at += 2 + digits;
        Some(c)
    }
}

/// Whether a backslash is the last character of its terminal, given what comes after it.
fn ends_terminal(after: &str, closers: &[char]) -> bool {
    after.strip_prefix(closers).is_some_and(|rest| {
        let rest = rest.trim_start_matches(|c| "|)]}*+?,;.".contains(c));
        rest.is_empty() || rest.starts_with(is_space) || after.get(1..2) == Some("|")
    })
}

/// Whether `text` starts with a bracket that holds character ranges, as `[a-zA-Z_]` does, and so
/// is no option.
pub(in crate::notation) fn looks_like_class(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('[') else { return false };
    let Some(end) = inside.bytes().take(200).position(|byte| byte == b']') else { return false };
    let mut rest = &inside.as_bytes()[..end];
    if matches!(rest, [b'^', next, ..] if *next != b' ' || end == 2) || rest.starts_with(b"#x") {
        return true;
    }
    let mut found = false;
    loop {
        rest = match rest {
            [] => return found,
            [low, b'-', high, tail @ ..] if low < high && same_kind(*low, *high) => {
                found = true;
                tail
            }
            [b'\\', _, tail @ ..] => {
                found = true;
                tail
            }
            [byte, ..] if byte.is_ascii_alphanumeric() || b"'\"|".contains(byte) && !found => {
                return false;
            }
            [_, tail @ ..] => tail,
        };
    }
}

fn same_kind(low: u8, high: u8) -> bool {
    [u8::is_ascii_digit, u8::is_ascii_lowercase, u8::is_ascii_uppercase]
        .iter()
        .any(|test| test(&low) && test(&high))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::draft::Draft;

    #[test]
    fn a_plain_terminal_is_read_as_any_other() {
        const PIECES: [&str; 9] = ["'", "\"", "`", "’", "\\", "n", "é", " ", "\n"];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let text: String = (0..12).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
            let escapes = [Escapes::None, Escapes::Always, Escapes::Lenient][random.usize(..3)];
            let mut draft = Draft::default();
            let mut scan = |may_be_plain: bool| {
                let tokens = Scanner::new(&text, &mut draft).run(|s, c| {
                    if closers(c).is_some() && may_be_plain {
                        return Some(s.quoted(c, escapes));
                    }
                    s.at += c.len_utf8();
                    closers(c).map(|_| s.any_terminal(c, escapes))
                });
                tokens.into_iter().map(|token| (token.kind, token.span)).collect::<Vec<_>>()
            };
            assert_eq!(scan(true), scan(false), "{text}");
        }
    }
}
