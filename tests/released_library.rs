//! A program written against the library of 9fd40e5 still compiles and gives the same answers.
//!
//! It names every public item of that release, with its type and its traits. Add to it when a
//! release adds items, and never change what is here.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;
use std::sync::Arc;

use ebnet::{
    Analysis, ArcId, Conflict, Diagnostic, Error, Form, Grammar, Label, Limits, Method, Move,
    Network, Node, Parse, ParseOptions, Parser, Place, ReadOptions, RuleId, StateId, Symbol,
    Symbols, SyntaxError, TerminalId, TokenSet, Transition, Tree,
};

fn analyze(text: &str) -> Analysis {
    let grammar: Grammar = text.parse().unwrap();
    Analysis::new(Network::new(grammar, Form::Minimal).unwrap()).unwrap()
}

fn names<'a>(grammar: &'a Grammar, set: &TokenSet) -> Vec<&'a str> {
    set.iter().map(|token: TerminalId| grammar.name(token)).collect()
}

/// Compiles only if each type has the traits that it was released with.
const _: () = {
    macro_rules! have_traits {
        ([$($bound:path),*] for $($type:ty),*) => {{
            const fn has<T: $($bound +)*>() {}
            $(has::<$type>();)*
        }};
    }
    have_traits!([Debug, Send, Sync, Unpin] for
        Analysis, ArcId, Conflict, Diagnostic, Error, Form, Grammar, Label, Limits, Method, Move,
        Network, Node, Parse, ParseOptions, Parser, Place, ReadOptions, RuleId, StateId, Symbol,
        Symbols, SyntaxError, TerminalId, TokenSet, Transition, Tree);
    have_traits!([UnwindSafe, RefUnwindSafe] for
        Analysis, Conflict, Diagnostic, Error, Grammar, Network, Parse, ParseOptions, Parser,
        ReadOptions, SyntaxError, TokenSet, Tree);
    have_traits!([Copy, Ord, Hash] for ArcId, Move, RuleId, StateId, Symbol, TerminalId);
    have_traits!([Copy, Ord] for Place);
    have_traits!([Copy, Eq] for Form, Label, Limits, Method, Node, Symbols, Transition);
    have_traits!([Clone, Eq] for Diagnostic, SyntaxError, TokenSet, Tree);
    have_traits!([Clone] for Conflict, Error, Grammar, Network, ParseOptions, ReadOptions);
    have_traits!([Default] for Form, Limits, ParseOptions, ReadOptions, TokenSet, Tree);
    have_traits!([Hash, FromIterator<TerminalId>] for TokenSet);
    have_traits!([Display, std::error::Error, From<Diagnostic>] for Error);
    have_traits!([From<RuleId>, From<TerminalId>] for Symbol);
    have_traits!([std::ops::Index<RuleId>, std::ops::Index<TerminalId>] for Grammar);
    let _: fn() -> ExitCode = ebnet::cli::main;
};

#[test]
fn grammars_are_read_with_options() {
    let mut options = ReadOptions::default();
    options.notation = Some(String::from("bnf"));
    options.symbols = Some(Symbols::Letters);
    options.start = Some(String::from("A"));
    let limits: &mut Limits = &mut options.limits;
    let defaults: (usize, u32, usize, usize) =
        (limits.file_bytes, limits.repeat, limits.states, limits.steps);
    assert_eq!(defaults, (16 << 20, 10_000, 100_000, 2_000_000));
    limits.states = 50;

    let grammar = Grammar::read("g.txt", b"S -> aAb\nA -> cS | d", &options).unwrap();
    assert_eq!(grammar.rule("A"), Some(grammar.axiom()));
    assert_eq!(grammar.rules().clone().len(), 2);
    assert_eq!(grammar.terminals().clone().len(), 4);
    assert_eq!(grammar.name(grammar.end()), "⊣");
    let warnings: &[Diagnostic] = grammar.warnings();
    assert!(warnings.is_empty());

    // These enums were released as exhaustive, so they can never gain a variant.
    for symbols in [Symbols::Words, Symbols::Letters] {
        options.symbols = Some(symbols);
        let grammar = Grammar::read("g.txt", b"A -> ab", &options).unwrap();
        let expected = match symbols {
            Symbols::Words => 1,
            Symbols::Letters => 2,
        };
        assert_eq!(grammar.terminals().len(), expected);
    }
}

#[test]
fn errors_have_codes_messages_and_places() {
    let mut options = ReadOptions::default();
    options.notation = Some("ebnf".into());
    let error: Error = Grammar::read("g.ebnf", b"S -> 'a'\nT -> ('b'", &options).unwrap_err();
    let (diagnostic, place): (&Diagnostic, Option<Place>) = error.diagnostics().next().unwrap();
    assert_eq!(diagnostic.code(), "syntax");
    assert_eq!(place, Some(Place { line: 2, column: 6 }));
    assert_eq!(error.to_string(), format!("2:6: {}", diagnostic.message()));
}

#[test]
fn networks_give_their_states_and_arcs() {
    let grammar: Arc<Grammar> = Arc::new("S -> ('a' S)*".parse().unwrap());
    for form in [Form::Minimal, Form::NonReentrant] {
        let network = Network::new(grammar.clone(), form).unwrap();
        let axiom: RuleId = network.grammar().axiom();
        let expected = match form {
            Form::Minimal => 2,
            Form::NonReentrant => 3,
        };
        assert_eq!(network.states(axiom).clone().len(), expected);
        let initial: StateId = network.initial(axiom);
        assert!(network.is_final(initial));
        assert_eq!(network.arcs(initial).clone().len(), 1);
        let arc: Transition = network.arcs(initial).next().unwrap();
        let Transition { id, from, symbol, to, .. } = arc;
        assert_eq!((network.arc(id), from, network.rule_of(to)), (arc, initial, axiom));
        assert_eq!((network.number(to), network.state_name(to)), (1u32, String::from("1_S")));
        match symbol {
            Symbol::Terminal(terminal) => assert_eq!(grammar.name(terminal), "a"),
            Symbol::Rule(rule) => panic!("a call of {}", grammar.name(rule)),
        }
    }
}

#[test]
fn analyses_give_sets_and_conflicts() {
    let analysis = analyze("S -> A 'a'\nA -> 'a' | ε\nU -> U 'u'");
    let (grammar, network): (&Grammar, &Network) = (analysis.grammar(), analysis.network());
    let [axiom, optional, useless] = ["S", "A", "U"].map(|name| grammar.rule(name).unwrap());
    assert!(!analysis.is_ll1() && analysis.is_nullable(optional));
    assert_eq!(analysis.left_recursive().collect::<Vec<RuleId>>(), []);
    assert_eq!(analysis.unreachable().collect::<Vec<RuleId>>(), [useless]);
    assert_eq!(analysis.unproductive().collect::<Vec<RuleId>>(), [useless]);
    assert_eq!(names(grammar, analysis.first(axiom)), ["a"]);
    assert_eq!(names(grammar, analysis.ini(network.initial(optional))), ["a"]);

    let follow: &TokenSet = analysis.follow(axiom);
    assert!(follow.contains(grammar.end()) && !follow.is_empty() && follow.len() == 1);
    assert_eq!(follow.iter().clone().collect::<TokenSet>(), *follow);

    let [Conflict { state, tokens, moves, .. }] = analysis.conflicts() else { panic!("not one") };
    let moves: &Vec<Move> = moves;
    assert_eq!((network.state_name(*state), names(grammar, tokens)), ("0_A".into(), vec!["a"]));
    assert_eq!(analysis.moves(*state).clone().map(|(step, _)| step).collect::<Vec<_>>(), *moves);
    for &step in moves {
        let arc: Option<ArcId> = match step {
            Move::Shift(arc) | Move::Call(arc) => Some(arc),
            Move::Return => None,
        };
        assert_eq!((step.arc(), analysis.guide(*state, step)), (arc, tokens));
    }
}

#[test]
fn every_method_gives_the_same_tree() {
    use Method::{Backtrack, Deterministic, Earley, Elr, Lalr, Lr0, Lr1, Slr, Table};
    let analysis = Arc::new(analyze("S -> '(' S ')' | 'x'"));
    for method in [Deterministic, Backtrack, Earley, Table, Elr, Lr0, Slr, Lalr, Lr1] {
        let mut options = ParseOptions::default();
        (options.method, options.k, options.greedy) = (Some(method), None::<usize>, false);
        options.trees = 1usize;
        let parser = Parser::new(analysis.clone(), &options).unwrap();
        assert_eq!(parser.method(), method);
        let parse: Parse = parser.parse(String::from("(x)")).unwrap();
        assert!(parse.is_accepted());
        let [tree]: &[Tree] = parse.trees() else { panic!("not one tree") };
        let describe = |&Node { label, depth, .. }: &Node| match label {
            Label::Rule(rule) => (depth, parser.analysis().grammar().name(rule)),
            Label::Token(index) => (depth, parse.token(index as usize).1),
            Label::Missing(_) | Label::Error => panic!("a mistake in a right input"),
            _ => panic!("a label that was not released"),
        };
        let nodes: Vec<(u32, &str)> = tree.nodes().iter().map(describe).collect();
        assert_eq!(nodes, [(0, "S"), (1, "("), (1, "S"), (2, "x"), (1, ")")]);
    }
}

#[test]
fn syntax_errors_name_their_token() {
    let parser = Parser::new(analyze("S -> '(' S ')' | 'x'"), &ParseOptions::default()).unwrap();
    let parse = parser.parse("(x x").unwrap();
    let SyntaxError { token, expected, .. } = &parse.errors()[0];
    let grammar = parser.analysis().grammar();
    let (found, text): (Option<TerminalId>, &str) = parse.token(*token);
    assert_eq!((found.map(|found| grammar.name(found)), text), (Some("x"), "x"));
    assert_eq!(parse.place(*token), Place { line: 1, column: 4 });
    assert_eq!(names(grammar, expected), [")"]);
}
