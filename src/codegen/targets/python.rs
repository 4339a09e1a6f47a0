//! Python 3.10 or later, for its `match`: a long chain of `elif`s overflows the compiler.

use crate::analysis::TokenSet;
use crate::codegen::lexing::{self, Spelling};
use crate::codegen::plan::{Procedure, Statement, Step, Test, falls_through};
use crate::codegen::printer::{Case, Keywords, Printer, Target, list};
use crate::grammar::{Error, TerminalId};

/// Larger sets are given a name.
const MOST_INLINE_TOKENS: usize = 3;

const SPELLING: Spelling = Spelling {
    brackets: ["[", "]"],
    unmatched: "Token.UNMATCHED",
    skipped: "Token.SKIPPED",
    direct: None,
};

pub(crate) struct Python;

/// A call of `method` with each token as an argument.
fn with_set(printer: &mut Printer, method: &str, tokens: &TokenSet) -> String {
    if tokens.len() > MOST_INLINE_TOKENS {
        return format!("self.{method}(*{})", printer.set_name(tokens));
    }
    format!("self.{method}({})", printer.tokens(tokens).join(", "))
}

fn predict(printer: &mut Printer, predictor: usize) -> String {
    format!("self.predict({})", printer.predictor_name(predictor))
}

fn tables(printer: &mut Printer) {
    for (name, tokens) in printer.sets.clone() {
        printer.line(format!("{name} = ("));
        printer.lines(&lexing::items(printer.tokens(&tokens)));
        printer.line(")");
    }
    for (&index, predictor) in &printer.plan.predictors {
        printer.describe_predictor(index);
        let (name, moves) = (printer.predictor_name(index), predictor.moves.len());
        printer.line(format!("{name} = Predictor(moves={moves}, rows=["));
        for row in &predictor.rows {
            let steps = row.iter().map(|&(token, step)| match step {
                Step::Take(number) => format!("{}: Take({number})", printer.token(token)),
                Step::Scan(row) => format!("{}: Scan({row})", printer.token(token)),
            });
            let line = format!("{{{}}},", list(steps, ", "));
            printer.indented(|printer| printer.line(line));
        }
        printer.line("])");
    }
}

impl Target for Python {
    fn keywords(&self) -> &Keywords {
        &Keywords {
            comment: "#",
            r#if: "if §:",
            else_if: "elif §:",
            r#else: "else:",
            end_if: "",
            r#while: ["while §:", ""],
            r#loop: ["while True:", ""],
            do_while: None,
            nothing: "pass",
        }
    }

    fn file(&self, printer: &mut Printer) -> Result<String, Error> {
        let mut texts = lexing::texts(printer, &SPELLING)?;
        let member = |token| format!("    {} = enum.auto()\n", printer.names.token(token).upper());
        let spell = |token| {
            let has_text = if printer.has_own_text(token) { "True" } else { "False" };
            format!("({}, {has_text})", printer.token_literal(token))
        };
        texts.extend([
            ("tokens", printer.all_tokens().map(member).collect()),
            ("spellings", lexing::items(printer.all_tokens().map(spell))),
            ("procedures", printer.procedures(1)),
            ("tables", printer.capture(0, tables)),
        ]);
        Ok(printer.fill(include_str!("parser.py.in"), texts))
    }

    fn procedure(&self, printer: &mut Printer, Procedure { rule, body }: &Procedure) {
        printer.line(format!("def {}(self) -> None:", printer.procedure_name(*rule)));
        printer.body(Some(&format!("self.enter({})", printer.rule_literal())), body);
        if falls_through(body) {
            printer.indented(|printer| printer.line("self.leave()"));
        }
    }

    fn token(&self, printer: &Printer, token: TerminalId) -> String {
        format!("Token.{}", printer.names.token(token).upper())
    }

    fn test(&self, printer: &mut Printer, test: &Test, holds: bool) -> String {
        let (not, equals) = if holds { ("", "==") } else { ("not ", "!=") };
        match (test, &printer.labels(test)[..]) {
            (Test::Token(tokens), _) => format!("{not}{}", with_set(printer, "at", tokens)),
            (Test::HandedBack, _) => format!("{not}self.{}()", printer.uses("is_handed_back")),
            (Test::Ahead(id, _), [only]) => format!("{} {equals} {only}", predict(printer, *id)),
            (Test::Ahead(id, _), moves) => {
                format!("{} {not}in ({})", predict(printer, *id), list(moves, ", "))
            }
        }
    }

    fn simple(&self, printer: &mut Printer, statement: &Statement) -> String {
        match statement {
            Statement::Advance => "self.advance()".to_owned(),
            Statement::Expect(tokens) => with_set(printer, "expect", tokens),
            Statement::Call(rule) => format!("self.{}()", printer.procedure_name(*rule)),
            Statement::Again => format!("self.open_node({})", printer.rule_literal()),
            Statement::Fail(tokens) => with_set(printer, "fail", tokens),
            Statement::Return => "return self.leave()".to_owned(),
            Statement::HandBack => format!("self.{}()", printer.uses("hand_back")),
            Statement::Goto(state) => format!("state = {state}"),
            Statement::Continue => "continue".to_owned(),
            _ => "break".to_owned(),
        }
    }

    fn subject(&self, printer: &mut Printer, _: &Statement, all: &Test) -> Option<String> {
        Some(match all {
            Test::Ahead(predictor, _) => predict(printer, *predictor),
            _ => "self.token".to_owned(),
        })
    }

    fn note(&self, printer: &mut Printer, tokens: &TokenSet) -> Option<String> {
        Some(with_set(printer, "note", tokens))
    }

    fn switch(&self, printer: &mut Printer, subject: &str, cases: &[Case]) {
        printer.line(format!("match {subject}:"));
        printer.indented(|printer| {
            for Case { labels, opening, block } in cases {
                printer.line(match list(labels, " | ") {
                    pattern if pattern.is_empty() => "case _:".to_owned(),
                    pattern if pattern.contains('\n') => format!("case ({pattern}):"),
                    pattern => format!("case {pattern}:"),
                });
                printer.body(opening.as_deref(), block);
            }
        });
    }

    fn declare_state(&self, state: u32) -> String {
        format!("state = {state}")
    }
}
