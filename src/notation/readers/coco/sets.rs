//! Coco/R's sets of characters: unions and differences, from left to right.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashMap;

use crate::grammar::Span;
use crate::notation::draft::{Draft, Marked, Node, Word, only_char};
use crate::notation::lower::characters::{range, with_both_cases};
use crate::notation::syntax::expression::definition;
use crate::notation::syntax::token::{Kind, Token, extent};

/// The named sets so far.
///
/// Under `IGNORECASE`, Coco/R puts the sets and the input in lower case. So do these, and a set
/// gains its capitals only when it becomes an expression.
#[derive(Default)]
pub(super) struct Sets(FxHashMap<Word, ClassUnicode>);

impl Sets {
    /// Reads `name = set .`
    pub fn define(&mut self, draft: &mut Draft, tokens: &[Token]) {
        let (head, body) = tokens.split_at(tokens.len().min(2));
        let Some(mut rule) = definition(draft, head) else { return };
        let set = self.set(draft, body);
        rule.alternatives = vec![expression(draft, set.clone(), extent(tokens))];
        self.0.insert(rule.name, set);
        draft.lexical.push(rule);
    }

    /// The set that follows the token at `before`.
    pub fn evaluate(&self, draft: &mut Draft, before: Span, tokens: &[Token]) -> Node {
        let set = self.set(draft, tokens);
        expression(draft, set, before)
    }

    fn set(&self, draft: &mut Draft, tokens: &[Token]) -> ClassUnicode {
        let is_sign = |token: &Token| token.is('+') || token.is('-') || token.is(';');
        let mut set = ClassUnicode::empty();
        for term in tokens.chunk_by(|_, next| !is_sign(next)).filter(|term| !term[0].is(';')) {
            match self.operand(draft, &term[usize::from(is_sign(&term[0]))..]) {
                Some(operand) if term[0].is('-') => set.difference(&operand),
                Some(operand) => set.union(&operand),
                None => draft.error(
                    extent(term),
                    "expected a set of characters here",
                    "write a string, a range like 'a'..'z', ANY, or a set that is defined above",
                ),
            }
        }
        set
    }

    fn operand(&self, draft: &mut Draft, tokens: &[Token]) -> Option<ClassUnicode> {
        let ignores_case = draft.ignores_case;
        let cased = |c: char| if ignores_case { c.to_lowercase().next().unwrap_or(c) } else { c };
        match tokens.iter().map(|token| &token.kind).collect::<Vec<_>>()[..] {
            [Kind::Any] => Some(range('\0', char::MAX)),
            [Kind::Empty] => Some(ClassUnicode::empty()),
            [&Kind::Name(name)] => {
                draft.mark(tokens[0].span, Marked::Symbol(name));
                self.0.get(&name).cloned()
            }
            [&Kind::Literal(string)] => {
                let members = draft.words[string].chars().map(cased);
                Some(ClassUnicode::new(members.map(|c| ClassUnicodeRange::new(c, c))))
            }
            [&Kind::Literal(low), Kind::Dots, &Kind::Literal(high)] => {
                let low = cased(only_char(&draft.words[low])?);
                let high = cased(only_char(&draft.words[high])?);
                (low <= high).then(|| range(low, high))
            }
            _ => None,
        }
    }
}

fn expression(draft: &Draft, mut set: ClassUnicode, span: Span) -> Node {
    if draft.ignores_case {
        set.difference(&range('A', 'Z'));
        set = with_both_cases(&set);
    }
    Node::class(set, span)
}
