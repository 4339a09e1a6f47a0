//! Networks given directly as machines, as exams give them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Diagnostic, DrawnArc, DrawnState, RuleId, Span};
use crate::notation::Input;
use crate::notation::draft::{Atom, Definition, Draft, Node, Word, syntax_error};
use crate::notation::syntax::literal::{Escapes, closers};
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token};

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("mnet", "a network of machines", input);
    let tokens = Scanner::new(input.source.text(), &mut draft).run(token);
    let mut parser = Parser { draft: &mut draft, tokens: &tokens, last: Span::default() };
    if let Err(error) = parser.network() {
        draft.errors.push(error);
    }
    let axiom = draft.rules.iter().find(|rule| &draft.words[rule.name] == "S");
    draft.start = axiom.map(|rule| (rule.name, rule.name_span));
    draft
}

fn token(s: &mut Scanner, c: char) -> Option<Kind> {
    let is_symbol = |s: &Scanner| s.rest()[c.len_utf8()..].trim_start().starts_with("->");
    Some(match c {
        _ if s.c_comment() || c == '#' && !is_symbol(s) && s.line_comment("#") => return None,
        _ if is_name_char(c) => Kind::Name(s.primed_name(&['-'])),
        _ if closers(c).is_some() => s.quoted(c, Escapes::Lenient),
        _ if s.eat_any(&["->", "→"]) => Kind::Define(s.word()),
        '<' if s.rest()[1..].starts_with(is_name_char) => s.angled(),
        _ if is_symbol(s) && s.tokens.last().is_some_and(|last| last.is(';') || last.is('{')) => {
            s.mark(c, "")
        }
        _ => s.mark(c, "{};"),
    })
}

/// A state as written, before its arcs are tied to their targets.
struct State<'a> {
    number: u32,
    span: Span,
    is_initial: bool,
    is_final: bool,
    arcs: Vec<(&'a Token, u32, Span)>,
}

struct Parser<'a> {
    draft: &'a mut Draft,
    tokens: &'a [Token],
    last: Span,
}

impl<'a> Parser<'a> {
    fn take_if(&mut self, test: impl Fn(&Token, &Draft) -> bool) -> Option<&'a Token> {
        let token = self.tokens.first().filter(|token| test(token, self.draft))?;
        (self.tokens, self.last) = (&self.tokens[1..], token.span);
        Some(token)
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        self.take_if(
            |token, draft| matches!(token.kind, Kind::Name(word) if &draft.words[word] == keyword),
        )
        .is_some()
    }

    fn mark(&mut self, mark: char) -> bool {
        self.take_if(|token, _| token.is(mark)).is_some()
    }

    fn expect(&mut self, mark: char, what: &str) -> Result<(), Diagnostic> {
        if self.mark(mark) { Ok(()) } else { Err(self.expected(what)) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        match self.tokens.first() {
            Some(Token { kind: Kind::Invalid(error), .. }) => (**error).clone(),
            token => syntax_error(
                token.map_or(self.last, |token| token.span),
                format!("expected {what}"),
                "a machine looks like: machine S { state 0 { initial; a -> 1; } state 1 { final; } }",
            ),
        }
    }

    fn network(&mut self) -> Result<(), Diagnostic> {
        let is_wrapped = self.keyword("mnet");
        if is_wrapped {
            self.expect('{', "'{' after mnet")?;
        }
        let heads = self
            .tokens
            .windows(2)
            .filter(|pair| pair[0].name().is_some_and(|word| &self.draft.words[word] == "machine"));
        let callable: FxHashSet<Word> = heads.filter_map(|pair| pair[1].name()).collect();
        let mut names = FxHashSet::default();
        while self.keyword("machine") {
            let start = self.last;
            let name = self
                .take_if(|token, _| token.name().is_some())
                .and_then(Token::name)
                .ok_or_else(|| self.expected("the name of the machine"))?;
            let (name_span, machine) = (self.last, self.draft.words[name].to_owned());
            if !names.insert(name) {
                self.draft.error(
                    name_span,
                    format!("there are two machines named {machine}"),
                    "rename or remove one",
                );
            }
            self.expect('{', &format!("'{{' after machine {machine}"))?;
            let mut states = Vec::new();
            while self.keyword("state") {
                states.push(self.state(&machine)?);
            }
            self.expect('}', &format!("a state or the '}}' that ends machine {machine}"))?;
            let rule = Definition {
                name,
                name_span,
                span: start.to(self.last),
                alternatives: Vec::new(),
                drawn: None,
            };
            add_machine(self.draft, rule, states, &callable);
        }
        if is_wrapped {
            self.expect('}', "a machine or the '}' that ends the network")?;
        }
        if self.tokens.is_empty() {
            Ok(())
        } else {
            Err(self.expected(if is_wrapped { "the end of the file" } else { "a machine" }))
        }
    }

    /// Takes `2`, which may be written `2_S`.
    fn number(&mut self, machine: &str) -> Option<u32> {
        let text = &self.draft.words[self.tokens.first()?.name()?];
        let number = text
            .parse()
            .ok()
            .or_else(|| text.strip_suffix(machine)?.trim_end_matches('_').parse().ok())?;
        self.take_if(|_, _| true).map(|_| number)
    }

    fn state(&mut self, machine: &str) -> Result<State<'a>, Diagnostic> {
        let start = self.last;
        let number = self
            .number(machine)
            .ok_or_else(|| self.expected(&format!("the number of a state of {machine}")))?;
        let mut state = State {
            number,
            span: start.to(self.last),
            is_initial: false,
            is_final: false,
            arcs: Vec::new(),
        };
        let place = format!("in state {number}_{machine}");
        self.expect('{', &format!("'{{' {place}"))?;
        while !self.mark('}') {
            if let [symbol, arrow, rest @ ..] = self.tokens
                && arrow.defines()
            {
                (self.tokens, self.last) = (rest, arrow.span);
                let to = self.number(machine).ok_or_else(|| {
                    self.expected(&format!("the number of a state after the arrow {place}"))
                })?;
                state.arcs.push((symbol, to, symbol.span.to(self.last)));
            } else if self.keyword("initial") {
                state.is_initial = true;
            } else if self.keyword("final") {
                state.is_final = true;
            } else if !self.mark(';') {
                return Err(self.expected(&format!("initial, final, an arc or '}}' {place}")));
            }
        }
        Ok(state)
    }
}

fn add_machine(
    draft: &mut Draft,
    mut rule: Definition,
    mut states: Vec<State>,
    callable: &FxHashSet<Word>,
) {
    let machine = draft.words[rule.name].to_owned();
    let fault = |span, message: String, hint: &str| {
        Diagnostic::new("malformed-machine", message).at(span).with_hint(hint)
    };
    let mut errors = Vec::new();
    states.sort_by_key(|state| !state.is_initial);
    match states.as_slice() {
        [first, second, ..] if second.is_initial => errors.push(fault(
            second.span,
            format!(
                "states {}_{machine} and {}_{machine} are both initial",
                first.number, second.number
            ),
            "a machine has one initial state",
        )),
        [first, ..] if first.is_initial => {}
        _ => errors.push(fault(
            rule.name_span,
            format!("machine {machine} has no initial state"),
            "write initial; in one state",
        )),
    }
    if !states.iter().any(|state| state.is_final) {
        errors.push(fault(
            rule.name_span,
            format!("machine {machine} has no final state"),
            "write final; in each state where it may return",
        ));
    }
    let mut index = FxHashMap::default();
    for (at, state) in states.iter().enumerate() {
        if index.insert(state.number, at).is_some() {
            errors.push(fault(
                state.span,
                format!("state {}_{machine} is given twice", state.number),
                "merge the two, or renumber one",
            ));
        }
    }
    let mut drawn = Vec::new();
    for State { number, span, is_final, arcs, .. } in states {
        let (mut state, mut seen) =
            (DrawnState { number, is_final, span, arcs: Vec::new() }, FxHashSet::default());
        for (symbol, to, span) in arcs {
            let label = label(draft, symbol);
            let problem = match (&label, index.get(&to)) {
                (None, _) => fault(
                    span,
                    format!("an arc of state {number}_{machine} has no symbol"),
                    "a machine has no ε arcs: give the state the arcs of its target",
                ),
                (_, None) => fault(
                    span,
                    format!(
                        "state {number}_{machine} has an arc to {to}_{machine}, which does not exist"
                    ),
                    "add that state",
                ),
                (Some((word, atom)), _)
                    if !seen.insert((*word, atom.name().is_some() && callable.contains(word))) =>
                {
                    fault(
                        span,
                        format!(
                            "state {number}_{machine} is nondeterministic: it has two arcs on {}",
                            &draft.words[*word]
                        ),
                        "merge their targets into one state, or give the rule as EBNF",
                    )
                }
                (Some((_, atom)), Some(&to)) => {
                    rule.alternatives.push(Node::atom(atom.clone(), symbol.span));
                    // The symbol is filled in once all the machines are known.
                    state.arcs.push(DrawnArc { symbol: RuleId::new(0).into(), to, span });
                    continue;
                }
            };
            errors.push(problem);
        }
        drawn.push(state);
    }
    if errors.is_empty() {
        warn_unreachable(draft, &machine, &drawn);
    }
    draft.errors.append(&mut errors);
    draft.rules.push(Definition { drawn: Some(drawn), ..rule });
}

fn label(draft: &Draft, symbol: &Token) -> Option<(Word, Atom)> {
    match symbol.kind {
        Kind::Name(word) if ["ε", "ϵ"].contains(&&draft.words[word]) => None,
        Kind::Name(word) | Kind::Angled(word) => Some((word, Atom::Name(word))),
        Kind::Stray(word) if &draft.words[word] == "⊣" => Some((word, Atom::End)),
        Kind::Literal(word) | Kind::Stray(word) => Some((word, Atom::Literal(word))),
        _ => None,
    }
}

fn warn_unreachable(draft: &mut Draft, machine: &str, states: &[DrawnState]) {
    let (mut reached, mut pending) = (vec![false; states.len()], vec![0]);
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut reached[at], true) {
            pending.extend(states[at].arcs.iter().map(|arc| arc.to));
        }
    }
    for (state, reached) in states.iter().zip(reached) {
        let name = format!("state {}_{machine}", state.number);
        if !reached {
            draft.warn(
                "unreachable-state",
                state.span,
                format!("no path leads from the initial state to {name}"),
                "an arc may be missing",
            );
        } else if !state.is_final && state.arcs.is_empty() {
            draft.warn(
                "dead-state",
                state.span,
                format!("{name} is not final and has no arc"),
                "final; or an arc may be missing",
            );
        }
    }
}
