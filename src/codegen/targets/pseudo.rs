//! Pseudo-code as compiler courses write it, with the grammar's own names. `cc` is the current token.

use crate::analysis::TokenSet;
use crate::codegen::plan::{Predictor, Procedure, Purpose, Statement, Step, Test};
use crate::codegen::printer::{Case, Keywords, Printer, Target, list};
use crate::grammar::{Error, RuleId, TerminalId, visible};

/// A predictor with more paths than this is shown as an automaton, not as guide sets of strings.
const MOST_PATHS: usize = 40;

pub(crate) struct Pseudo;

/// Each string of tokens that a predictor can read, with the move that it chooses.
fn paths(predictor: &Predictor) -> Option<Vec<(Vec<TerminalId>, usize)>> {
    let (mut paths, mut pending) = (Vec::new(), vec![(Vec::new(), 0)]);
    while let Some((before, row)) = pending.pop() {
        for &(token, step) in &predictor.rows[row] {
            let string = [&before[..], &[token]].concat();
            if paths.len() >= MOST_PATHS || string.len() > predictor.rows.len() {
                return None;
            }
            match step {
                Step::Take(number) => paths.push((string, number)),
                Step::Scan(row) => pending.push((string, row)),
            }
        }
    }
    paths.sort();
    Some(paths)
}

fn membership(subject: &str, members: &[String], holds: bool) -> String {
    match members {
        [only] => format!("{subject} {} {only}", if holds { '=' } else { '≠' }),
        _ => format!("{subject} {} {{{}}}", if holds { '∈' } else { '∉' }, list(members, ", ")),
    }
}

fn call(printer: &Printer, rule: RuleId) -> String {
    format!("call {}", visible(printer.grammar.name(rule)))
}

fn scanner_name(printer: &Printer, predictor: &Predictor) -> String {
    format!("scan_{}", visible(&printer.analysis.network().state_name(predictor.state)))
}

/// Writes a predictor as a function that goes from row to row.
fn scanner(printer: &mut Printer, index: usize) {
    let predictor = &printer.plan.predictors[&index];
    printer.describe_predictor(index);
    printer.line(format!("function {}", scanner_name(printer, predictor)));
    printer.indented(|printer| {
        printer.comment("Each row looks at one more token, starting with cc. None is consumed.");
        for (number, row) in predictor.rows.iter().enumerate() {
            printer.line(format!("row {number}:"));
            let mut left = row.clone();
            while let Some(&(_, step)) = left.first() {
                let same = left.extract_if(.., |entry| entry.1 == step);
                let test = membership("token", &printer.tokens(&same.map(|e| e.0).collect()), true);
                printer.indented(|printer| match step {
                    Step::Take(choice) => printer.line(format!("if {test} then return {choice}")),
                    Step::Scan(to) => printer.line(format!("if {test} then go to row {to}")),
                });
            }
            printer.indented(|printer| printer.line("error"));
        }
    });
    printer.line("end function");
}

impl Target for Pseudo {
    fn purpose(&self) -> Purpose {
        Purpose::Reading
    }

    fn keywords(&self) -> &Keywords {
        &Keywords {
            comment: "--",
            r#if: "if § then",
            else_if: "else if § then",
            r#else: "else",
            end_if: "end if",
            r#while: ["while § do", "end while"],
            r#loop: ["loop", "end loop"],
            do_while: Some(["do", "while §"]),
            nothing: "skip",
        }
    }

    fn file(&self, printer: &mut Printer) -> Result<String, Error> {
        let mut parts = vec![printer.procedures(0)];
        for (&index, predictor) in &printer.plan.predictors {
            if paths(predictor).is_none() {
                parts.push(printer.capture(0, |printer| scanner(printer, index)));
            }
        }
        let start = call(printer, printer.grammar.axiom());
        let texts = vec![("start", start), ("procedures", parts.join("\n"))];
        Ok(printer.fill(include_str!("parser.txt.in"), texts))
    }

    fn procedure(&self, printer: &mut Printer, Procedure { rule, body }: &Procedure) {
        printer.line(format!("procedure {}", visible(printer.grammar.name(*rule))));
        printer.body(None, body);
        printer.line("end procedure");
    }

    fn token(&self, printer: &Printer, token: TerminalId) -> String {
        printer.grammar.quoted(token)
    }

    fn test(&self, printer: &mut Printer, test: &Test, holds: bool) -> String {
        let Test::Ahead(index, moves) = test else {
            return membership("cc", &printer.labels(test), holds);
        };
        let predictor = &printer.plan.predictors[index];
        let Some(paths) = paths(predictor) else {
            return membership(&scanner_name(printer, predictor), &printer.labels(test), holds);
        };
        let strings =
            paths.iter().filter(|(_, number)| moves.contains(number)).map(|(string, _)| {
                string.iter().map(|&token| printer.token(token)).collect::<Vec<_>>().join(" ")
            });
        let strings: Vec<String> = strings.collect();
        membership(printer.uses("ahead"), &strings, holds)
    }

    fn simple(&self, printer: &mut Printer, statement: &Statement) -> String {
        match statement {
            Statement::Advance => "cc := next".to_owned(),
            Statement::Expect(tokens) => {
                let test = membership("cc", &printer.tokens(tokens), true);
                format!("if {test} then cc := next else error")
            }
            Statement::Call(rule) => call(printer, *rule),
            Statement::Fail(_) => "error".to_owned(),
            Statement::Return => "return".to_owned(),
            Statement::Goto(state) => format!("state := {state}"),
            Statement::Continue => "continue loop".to_owned(),
            _ => "exit loop".to_owned(),
        }
    }

    fn subject(&self, _: &mut Printer, _: &Statement, _: &Test) -> Option<String> {
        None
    }

    fn note(&self, _: &mut Printer, _: &TokenSet) -> Option<String> {
        None
    }

    fn switch(&self, printer: &mut Printer, subject: &str, cases: &[Case]) {
        printer.line(format!("case {subject} of"));
        for Case { labels, opening, block } in cases {
            printer
                .line(labels.first().map_or("otherwise:".to_owned(), |label| format!("{label}:")));
            printer.body(opening.as_deref(), block);
        }
        printer.line("end case");
    }

    fn declare_state(&self, state: u32) -> String {
        format!("state := {state}")
    }
}
