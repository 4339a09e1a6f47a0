//! Plans are run by a small interpreter, and compared with the recognizer.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::*;
use crate::analysis::TokenSet;
use crate::grammar::Budget;
use crate::grammar::{Grammar, TerminalId};
use crate::notation::ReadOptions;
use crate::parse::{Label, Method, ParseOptions, Parser};
use crate::testing;

/// Why a block was left early.
#[derive(PartialEq)]
enum Jump {
    Break,
    Continue,
    Return,
    Fail,
}

struct Interpreter<'a> {
    plan: &'a Plan,
    tokens: Vec<TerminalId>,
    at: usize,
    expected: BTreeSet<TerminalId>,
    /// A rule, or else a token, with its depth.
    tree: Vec<(Option<RuleId>, u32)>,
    steps: usize,
    end_shifts: usize,
    /// The depth at which a call was handed back, until that is tested.
    handed_back: Option<u32>,
}

/// Far more than the small grammars here need, and few enough for the interpreter's own stack.
const MOST_END_SHIFTS: usize = 40;

struct Frame {
    rule: RuleId,
    depth: u32,
    state: u32,
}

impl Interpreter<'_> {
    fn call(&mut self, rule: RuleId, depth: u32) -> Result<(), Jump> {
        let procedure = self.plan.procedures.iter().find(|p| p.rule == rule).unwrap();
        self.tree.push((Some(rule), depth));
        match self.block(&procedure.body, &mut Frame { rule, depth: depth + 1, state: 0 }) {
            Ok(()) | Err(Jump::Return) => Ok(()),
            Err(Jump::Fail) => Err(Jump::Fail),
            Err(_) => panic!("a jump outside a loop"),
        }
    }

    fn sees(&mut self, tokens: &TokenSet) -> bool {
        self.expected.extend(tokens.iter());
        tokens.contains(self.tokens[self.at])
    }

    fn holds(&mut self, test: &Test, frame: &mut Frame) -> bool {
        let (predictor, moves) = match test {
            Test::Token(tokens) => return self.sees(tokens),
            Test::HandedBack => {
                return self.handed_back.take().map(|at| frame.depth = at).is_some();
            }
            Test::Ahead(predictor, moves) => (&self.plan.predictors[predictor], moves),
        };
        let mut row = 0;
        for token in &self.tokens[self.at..] {
            match predictor.rows[row].iter().find(|step| step.0 == *token) {
                Some((_, Step::Scan(next))) => row = *next,
                Some((_, Step::Take(number))) => return moves.contains(number),
                None => break,
            }
        }
        moves.contains(&1)
    }

    /// Runs one turn of a loop, and tells whether there may be another.
    fn turn(&mut self, body: &Block, frame: &mut Frame) -> Result<bool, Jump> {
        match self.block(body, frame) {
            Ok(()) | Err(Jump::Continue) => Ok(true),
            Err(Jump::Break) => Ok(false),
            Err(jump) => Err(jump),
        }
    }

    fn block(&mut self, block: &Block, frame: &mut Frame) -> Result<(), Jump> {
        self.steps += 1;
        assert!(self.steps < 100_000, "the parser does not end");
        block.iter().try_for_each(|statement| self.statement(statement, frame))
    }

    fn statement(&mut self, statement: &Statement, frame: &mut Frame) -> Result<(), Jump> {
        match statement {
            Statement::Expect(tokens) if !self.sees(tokens) => return Err(Jump::Fail),
            Statement::Advance | Statement::Expect(_) => {
                self.tree.push((None, frame.depth));
                if self.at + 1 < self.tokens.len() {
                    self.expected.clear();
                    self.at += 1;
                } else {
                    self.end_shifts += 1;
                    if self.end_shifts > MOST_END_SHIFTS {
                        return Err(Jump::Fail);
                    }
                }
            }
            Statement::Call(rule) => self.call(*rule, frame.depth)?,
            Statement::Again => {
                self.tree.push((Some(frame.rule), frame.depth));
                frame.depth += 1;
            }
            Statement::Fail(tokens) => {
                self.expected.extend(tokens.iter());
                return Err(Jump::Fail);
            }
            Statement::Choose(arms, last) => {
                let arm =
                    arms.iter().find(|(test, _)| self.holds(test, frame)).map(|(_, block)| block);
                self.block(arm.or(last.as_ref()).expect("one test holds"), frame)?;
            }
            Statement::While(test, body) => {
                while self.holds(test, frame) && self.turn(body, frame)? {}
            }
            Statement::DoWhile(body, test) => {
                while self.turn(body, frame)? && self.holds(test, frame) {}
            }
            Statement::Loop(body) => while self.turn(body, frame)? {},
            Statement::Break => return Err(Jump::Break),
            Statement::Continue => return Err(Jump::Continue),
            Statement::Return => return Err(Jump::Return),
            Statement::HandBack => self.handed_back = Some(frame.depth),
            Statement::Goto(state) => frame.state = *state,
            Statement::States(states) => {
                frame.state = states[0].0;
                loop {
                    self.block(&states.iter().find(|s| s.0 == frame.state).unwrap().1, frame)?;
                }
            }
        }
        Ok(())
    }
}

/// Compares verdicts, trees and errors on all short inputs. `None` if the grammar is refused.
fn compare(grammar: Grammar, k: usize, greedy: bool, length: usize) -> Option<Plan> {
    let analysis = Arc::new(testing::analyze(grammar));
    let decisions = Decisions::new(&analysis, Some(k), greedy, &Budget::of(20_000)).ok()?;
    let options =
        ParseOptions { method: Some(Method::Deterministic), k: Some(k), greedy, trees: 1 };
    let parser = Parser::within(analysis.clone(), &options, &Budget::of(20_000)).unwrap();
    let plans = [Purpose::Reading, Purpose::Running].map(|to| Plan::new(&analysis, &decisions, to));
    let grammar = analysis.grammar();
    let mut dead_ends: Vec<Vec<TerminalId>> = Vec::new();
    for string in testing::all_strings(grammar, length) {
        if dead_ends.iter().any(|prefix| string.starts_with(prefix)) {
            continue;
        }
        let text = testing::spell(grammar, &string);
        let parse = parser.parse(&text).unwrap();
        for (plan, is_exact) in plans.iter().zip([false, true]) {
            let context = format!("{text:?} with k = {k} in\n{}", grammar.source.text());
            let tokens = [&string[..], &[grammar.end()]].concat();
            let mut run = Interpreter {
                plan,
                tokens,
                at: 0,
                expected: BTreeSet::new(),
                tree: vec![],
                steps: 0,
                end_shifts: 0,
                handed_back: None,
            };
            let end = TokenSet::from_iter([grammar.end()]);
            let is_accepted = run.call(grammar.axiom(), 0).is_ok() && run.sees(&end);
            assert_eq!(is_accepted, parse.is_accepted(), "{context}");
            if is_accepted {
                let nodes = parse.trees()[0].nodes().iter().map(|node| match node.label {
                    Label::Rule(rule) => (Some(rule), node.depth),
                    _ => (None, node.depth),
                });
                assert_eq!(run.tree, nodes.collect::<Vec<_>>(), "{context}");
            } else if !decisions.looks_ahead() {
                let error = &parse.errors()[0];
                assert_eq!(run.at, error.token, "{context}");
                // Once a rule has matched the end marker, nothing that it expects can come.
                let is_exact = is_exact && run.end_shifts == 0;
                assert!(!is_exact || error.expected.iter().eq(run.expected), "{context}");
            }
        }
        dead_ends.extend(parse.errors().first().filter(|e| e.token < string.len()).map(|_| string));
    }
    plans.into_iter().next_back()
}

fn count(plans: &[Plan], is_counted: impl Fn(&Statement) -> bool) -> usize {
    let mut total = 0;
    for procedure in plans.iter().flat_map(|plan| &plan.procedures) {
        walk(&procedure.body, &mut |statement| total += usize::from(is_counted(statement)));
    }
    total
}

const SEEDS: u64 = 150;

#[test]
fn plans_of_random_grammars_parse_as_the_recognizer_does() {
    let settings = [(1, true), (3, false)];
    let plans = testing::random_grammars(SEEDS)
        .flat_map(|grammar| settings.map(|(k, greedy)| compare(grammar.clone(), k, greedy, 4)));
    let plans: Vec<Plan> = plans.flatten().collect();
    assert!(plans.iter().filter(|plan| !plan.predictors.is_empty()).count() >= 5);
    assert!(count(&plans, |statement| *statement == Statement::Again) >= 5);
}

#[test]
fn plans_of_random_machines_parse_as_the_recognizer_does() {
    let machine = |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let size = random.usize(2..=7);
        let mut text = String::from("mnet { machine S {\n");
        for state in 0..size {
            text += &format!("state {state} {{ {}", if state == 0 { "initial; " } else { "" });
            text += if state == size - 1 || random.u8(..4) == 0 { "final; " } else { "" };
            for (symbol, odds) in [("a", 2), ("b", 2), ("c", 3), ("A", 8)] {
                // Every tenth machine has all its arcs, which makes a tangle.
                if seed % 10 == 0 || random.u8(..odds) == 0 {
                    text += &format!("{symbol} -> {}; ", random.usize(..size));
                }
            }
            text += "}\n";
        }
        text += "} machine A { state 0 { initial; final; c -> 0; } } }";
        Grammar::read("test.mnet", text.as_bytes(), &ReadOptions::default()).unwrap()
    };
    let plans: Vec<Plan> =
        (0..SEEDS).filter_map(|seed| compare(machine(seed), 1, true, 4)).collect();
    let state_loops = count(&plans, |statement| matches!(statement, Statement::States(_)));
    assert!((1..plans.len() / 4).contains(&state_loops), "{state_loops} of {}", plans.len());
    assert!(count(&plans, |statement| *statement == Statement::Break) >= 5);
}

#[test]
fn lists_that_go_through_a_helper_keep_their_trees() {
    for text in [
        "L -> 'a' R\nR -> ',' L | ε",
        "L -> R | ε\nR -> 'a' L | 'b'",
        "L -> 'a' R | 'b' Q | 'b' 'b' L\nR -> ',' L | ε\nQ -> ['a' L]",
        "S -> L 'b' L\nL -> 'a' R\nR -> 'a'* [',' L]",
    ] {
        let plan = compare(testing::grammar(text), 1, true, 5).unwrap();
        assert_ne!(count(&[plan], |statement| *statement == Statement::HandBack), 0, "{text}");
    }
}

#[test]
fn a_loop_of_calls_that_read_nothing_ends() {
    compare(testing::grammar("S -> A* 'a' | 'z'\nA -> 'a' | ε"), 1, true, 3).unwrap();
}
