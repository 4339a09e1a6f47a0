//! Networks given directly as machines, as exams give them.

use petgraph::graph::DiGraph;
use petgraph::visit::Dfs;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Diagnostic, Doubt, DrawnArc, DrawnState, RuleId, Span};
use crate::notation::Input;
use crate::notation::draft::{Atom, Definition, Draft, Marked, Node, Role, Word, syntax_error};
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
    arcs: Vec<Arc<'a>>,
}

struct Arc<'a> {
    symbol: &'a Token,
    /// The number of a state.
    to: u32,
    span: Span,
}

struct Parser<'a> {
    draft: &'a mut Draft,
    tokens: &'a [Token],
    last: Span,
}

impl<'a> Parser<'a> {
    fn take_if(&mut self, test: impl Fn(&Token, &Draft) -> bool) -> Option<&'a Token> {
        let token = self.tokens.first().filter(|token| test(token, self.draft))?;
        self.tokens = &self.tokens[1..];
        self.last = token.span;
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
            let (rule, states) = self.machine()?;
            if !names.insert(rule.name) {
                let message =
                    format!("there are two machines named {}", &self.draft.words[rule.name]);
                self.draft.error(rule.name_span, message, "rename or remove one");
            }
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

    /// Takes what follows the word `machine`. The rule is still without its states.
    fn machine(&mut self) -> Result<(Definition, Vec<State<'a>>), Diagnostic> {
        let start = self.last;
        let name = self
            .take_if(|token, _| token.name().is_some())
            .and_then(Token::name)
            .ok_or_else(|| self.expected("the name of the machine"))?;
        let name_span = self.last;
        self.draft.mark(name_span, Marked::Head(name));
        let machine = self.draft.words[name].to_owned();
        self.expect('{', &format!("'{{' after machine {machine}"))?;
        let mut states = Vec::new();
        while self.keyword("state") {
            states.push(self.state(&machine)?);
        }
        self.expect('}', &format!("a state or the '}}' that ends machine {machine}"))?;
        let span = start.to(self.last);
        Ok((Definition { name, name_span, span, alternatives: Vec::new(), drawn: None }, states))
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
                self.tokens = rest;
                self.last = arrow.span;
                let to = self.number(machine).ok_or_else(|| {
                    self.expected(&format!("the number of a state after the arrow {place}"))
                })?;
                state.arcs.push(Arc { symbol, to, span: symbol.span.to(self.last) });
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

fn fault(span: Span, message: String, hint: &str) -> Diagnostic {
    Diagnostic::new("malformed-machine", message).at(span).with_hint(hint)
}

/// `callable` holds the names of all the machines.
fn add_machine(
    draft: &mut Draft,
    mut rule: Definition,
    mut states: Vec<State>,
    callable: &FxHashSet<Word>,
) {
    let machine = draft.words[rule.name].to_owned();
    let earlier_errors = draft.errors.len();
    states.sort_by_key(|state| !state.is_initial);
    check_ends(draft, &rule, &states);
    let mut index = FxHashMap::default();
    for (at, state) in states.iter().enumerate() {
        if index.insert(state.number, at).is_some() {
            let message = format!("state {}_{machine} is given twice", state.number);
            draft.errors.push(fault(state.span, message, "merge the two, or renumber one"));
        }
    }
    let mut drawn = Vec::new();
    for state in &states {
        let arcs = add_arcs(draft, &mut rule, state, &index, callable);
        let &State { number, is_final, span, .. } = state;
        drawn.push(DrawnState { number, is_final, span, arcs });
    }
    if draft.errors.len() == earlier_errors {
        warn_of_useless_states(draft, &machine, &drawn);
    }
    draft.rules.push(Definition { drawn: Some(drawn), ..rule });
}

/// A machine has one initial state, which is first among `states`, and some final ones.
fn check_ends(draft: &mut Draft, rule: &Definition, states: &[State]) {
    let machine = &draft.words[rule.name];
    match states {
        [first, second, ..] if second.is_initial => {
            let [first_name, second_name] =
                [first, second].map(|it| format!("{}_{machine}", it.number));
            let message = format!("states {first_name} and {second_name} are both initial");
            draft.errors.push(fault(second.span, message, "a machine has one initial state"));
        }
        [first, ..] if first.is_initial => {}
        _ => {
            let message = format!("machine {machine} has no initial state");
            draft.errors.push(fault(rule.name_span, message, "write initial; in one state"));
        }
    }
    if !states.iter().any(|state| state.is_final) {
        let message = format!("machine {machine} has no final state");
        let hint = "write final; in each state where it may return";
        draft.errors.push(fault(rule.name_span, message, hint));
    }
}

/// The sound arcs of a state. Their symbols go among the alternatives of `rule`, to be resolved
/// once all the machines are known. `index` has the position of the state with each number.
fn add_arcs(
    draft: &mut Draft,
    rule: &mut Definition,
    state: &State,
    index: &FxHashMap<u32, usize>,
    callable: &FxHashSet<Word>,
) -> Vec<DrawnArc> {
    let machine = draft.words[rule.name].to_owned();
    let name = format!("state {}_{machine}", state.number);
    let mut arcs = Vec::new();
    let mut seen = FxHashSet::default();
    for &Arc { symbol, to, span } in &state.arcs {
        let Some((word, atom)) = label(draft, symbol) else {
            let hint = "a machine has no ε arcs: give the state the arcs of its target";
            draft.errors.push(fault(span, format!("an arc of {name} has no symbol"), hint));
            continue;
        };
        let Some(&to) = index.get(&to) else {
            let message = format!("{name} has an arc to {to}_{machine}, which does not exist");
            draft.errors.push(fault(span, message, "add that state"));
            continue;
        };
        let is_call = atom.name().is_some() && callable.contains(&word);
        if !seen.insert((word, is_call)) {
            let message =
                format!("{name} is nondeterministic: it has two arcs on {}", &draft.words[word]);
            let hint = "merge their targets into one state, or give the rule as EBNF";
            draft.errors.push(fault(span, message, hint));
            continue;
        }
        draft.mark(symbol.span, atom.name().map_or(Role::Terminal.into(), Marked::Symbol));
        if !is_call && matches!(symbol.kind, Kind::Name(_)) {
            doubt_bare_terminal(draft, word, symbol.span);
        }
        rule.alternatives.push(Node::atom(atom, symbol.span));
        arcs.push(DrawnArc { symbol: RuleId::new(0).into(), to, span });
    }
    arcs
}

/// The format is flc_toolkit's, where `_` is an ε arc and a capital is always a call.
fn doubt_bare_terminal(draft: &mut Draft, word: Word, span: Span) {
    let name = &draft.words[word];
    let (other, hint) = match name.as_bytes() {
        _ if ["_", "λ", "eps", "epsilon"].contains(&name) => (
            "it marks an ε arc",
            "quote it if it is a terminal; in place of an ε arc, give the state the arcs of its target",
        ),
        [b'A'..=b'Z'] => ("it calls a machine that is missing", "quote it, or add that machine"),
        _ => return,
    };
    let message = format!("{name} is read as a terminal, but perhaps {other}");
    if draft.warnings.iter().all(|warning| warning.message != message) {
        let doubt = Doubt::new(format!("{name} is a terminal"), other);
        draft.warnings.push(doubt.at(span).with_message(message).with_hint(hint));
    }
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

fn warn_of_useless_states(draft: &mut Draft, machine: &str, states: &[DrawnState]) {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = states.iter().map(|_| graph.add_node(())).collect();
    for (state, &from) in states.iter().zip(&nodes) {
        graph.extend_with_edges(state.arcs.iter().map(|arc| (from, nodes[arc.to])));
    }
    let mut search = Dfs::new(&graph, nodes[0]);
    while search.next(&graph).is_some() {}
    for (at, state) in states.iter().enumerate() {
        let name = format!("state {}_{machine}", state.number);
        if !search.discovered.contains(at) {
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
