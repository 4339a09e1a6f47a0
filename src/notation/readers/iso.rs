//! ISO 14977 EBNF: commas between symbols, names of several words, `3 * x` and `? prose ?`.

use rustc_hash::FxHashSet;

use super::native;
use crate::notation::Input;
use crate::notation::draft::{Draft, Word};
use crate::notation::lower::lexical_split;
use crate::notation::syntax::bars;
use crate::notation::syntax::expression::add_rules;
use crate::notation::syntax::literal::{Escapes, closers, looks_like_class};
use crate::notation::syntax::prose::skip_prose;
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token, extent};

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("iso", "ISO 14977 EBNF", input);
    let text = input.source.text();
    let tokens = Scanner::new(text, &mut draft).run(token);
    let tokens = join_names(&mut draft, &tokens);
    let tokens = skip_prose(&mut draft, text, &tokens);
    add_rules(&mut draft, &tokens);
    native::read_empty_words(&mut draft, &["empty", "EPSILON"]);
    bars::settle(&mut draft, text);
    lexical_split::settle(&mut draft, input.options, false);
    draft
}

fn token(s: &mut Scanner, c: char) -> Option<Kind> {
    if s.block_comment("(*", "*)") || s.c_comment() {
        return s.comment_as_prose();
    }
    let follows_operand = s.tokens.last().is_some_and(Token::ends_operand);
    let after_digits = if c.is_ascii_digit() { s.near() } else { "" }
        .trim_start_matches(|c: char| c.is_ascii_digit());
    Some(match c {
        _ if after_digits.trim_start().starts_with('*') => {
            let count = s.number()?;
            s.take_while(|c| c != '*');
            s.at += 1;
            Kind::Times(count, Some(count))
        }
        _ if is_name_char(c) => match s.name(&['-']) {
            "ε" => Kind::Empty,
            _ => Kind::Name(s.word()),
        },
        _ if closers(c).is_some() => s.quoted(c, Escapes::Lenient),
        '#' if s.line_comment("#") => return None,
        '?' if !follows_operand || !s.is_glued() && s.near()[1..].contains('?') => {
            special_sequence(s)
        }
        '<' => s.angled(),
        '{' if follows_operand => s.counts().unwrap_or_else(|| s.mark(c, "{")),
        '[' if looks_like_class(s.near()) => s.class(Escapes::Lenient),
        _ if s.eat_any(&["::=", ":=", "="]) => Kind::Define(s.word()),
        _ if s.eat_any(&["...", "..", "…"]) => Kind::Dots,
        _ => {
            let spellings = [
                ("(/", '['),
                ("/)", ']'),
                ("(:", '{'),
                (":)", '}'),
                ("/", '|'),
                ("!", '|'),
                (".", ';'),
                ("−", '-'),
                ("–", '-'),
            ];
            match spellings.into_iter().find(|(spelling, _)| s.eat(spelling)) {
                Some((_, mark)) => Kind::Mark(mark),
                None => s.mark(c, "|()[]{},;-*+?"),
            }
        }
    })
}

fn special_sequence(s: &mut Scanner) -> Kind {
    s.at += 1;
    let inside = s.take_while(|c| c != '?');
    if !s.eat("?") {
        s.at = s.start + 1;
        return s.invalid(
            "this special sequence is never closed",
            "end it with '?', or quote '?' if it is a terminal",
        );
    }
    Kind::Prose(
        s.intern(&format!("? {} ?", inside.split_whitespace().collect::<Vec<_>>().join(" "))),
    )
}

/// Makes one name of `decimal digit`, unless its author has merely left out the comma.
fn join_names(draft: &mut Draft, tokens: &[Token]) -> Vec<Token> {
    let is_word = |token: &Token| matches!(token.kind, Kind::Name(_));
    let runs: Vec<&[Token]> =
        tokens.chunk_by(|a, b| is_word(a) && is_word(b) && !b.starts_line()).collect();
    let mut joined = |run: &[Token]| {
        let words: Vec<&str> =
            run.iter().filter_map(Token::name).map(|word| &draft.words[word]).collect();
        draft.words.intern(&words.join(" "))
    };
    let heads = runs.windows(2).filter(|pair| pair[1][0].defines());
    let defined: FxHashSet<Word> = heads.map(|pair| joined(pair[0])).collect();
    let has_commas = tokens.iter().any(|token| token.is(','));
    let mut result: Vec<Token> = Vec::new();
    for mut run in runs {
        // A name may be broken over two lines.
        if let Some(last) = result.last_mut().filter(|last| is_word(last) && is_word(&run[0])) {
            let whole = joined(&[std::slice::from_ref(last), run].concat());
            if defined.contains(&whole) {
                (last.kind, last.span) = (Kind::Name(whole), last.span.to(extent(run)));
                continue;
            }
        }
        let is_rule = |token: &Token| token.name().is_some_and(|word| defined.contains(&word));
        if run.len() > 1 && has_commas && !run.iter().any(is_rule) {
            result.push(Token {
                kind: Kind::Name(joined(run)),
                span: extent(run),
                ..run[0].clone()
            });
            continue;
        }
        while !run.is_empty() {
            let length = (2..=run.len().min(12))
                .rfind(|&length| defined.contains(&joined(&run[..length])))
                .unwrap_or(1);
            let kind =
                if length > 1 { Kind::Name(joined(&run[..length])) } else { run[0].kind.clone() };
            result.push(Token { kind, span: extent(&run[..length]), ..run[0].clone() });
            run = &run[length..];
        }
    }
    result
}
