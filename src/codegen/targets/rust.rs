//! Rust that compiles in every edition. An error is passed up with `?`.

use crate::analysis::TokenSet;
use crate::codegen::lexing::{self, Spelling};
use crate::codegen::plan::{Procedure, Statement, Step, Test, falls_through, walk};
use crate::codegen::printer::{Case, Keywords, Printer, Target, list};
use crate::grammar::{Error, TerminalId};

/// Larger sets are given a name.
const MOST_INLINE_TOKENS: usize = 3;
/// Generous bounds on the stack that an unoptimized procedure takes.
const FRAME_BYTES: usize = 1024;
const STATEMENT_BYTES: usize = 16;

const SPELLING: Spelling = Spelling {
    brackets: ["[", "]"],
    unmatched: "Token::Unmatched",
    skipped: "Token::Skipped",
    direct: Some(lexing::rust::texts),
};

pub(crate) struct Rust;

fn set(printer: &mut Printer, tokens: &TokenSet) -> String {
    if tokens.len() > MOST_INLINE_TOKENS {
        return printer.set_name(tokens);
    }
    format!("&[{}]", printer.tokens(tokens).join(", "))
}

fn predict(printer: &mut Printer, predictor: usize) -> String {
    format!("self.predict(&{})", printer.predictor_name(predictor))
}

fn tables(printer: &mut Printer) {
    for (name, tokens) in printer.sets.clone() {
        printer.line(format!("const {name}: &[Token] = &["));
        printer.lines(&lexing::items(printer.tokens(&tokens)));
        printer.line("];");
    }
    for (&index, predictor) in &printer.plan.predictors {
        printer.describe_predictor(index);
        let (name, moves) = (printer.predictor_name(index), predictor.moves.len());
        printer.line(format!("static {name}: Predictor = Predictor {{ moves: {moves}, rows: &["));
        for row in &predictor.rows {
            let steps = row.iter().map(|&(token, step)| match step {
                Step::Take(number) => format!("({}, Step::Take({number}))", printer.token(token)),
                Step::Scan(row) => format!("({}, Step::Scan({row}))", printer.token(token)),
            });
            let line = format!("&[{}],", list(steps, ", "));
            printer.indented(|printer| printer.line(line));
        }
        printer.line("] };");
    }
}

impl Target for Rust {
    fn keywords(&self) -> &Keywords {
        &Keywords {
            comment: "//",
            r#if: "if § {",
            else_if: "} else if § {",
            r#else: "} else {",
            end_if: "}",
            r#while: ["while § {", "}"],
            r#loop: ["loop {", "}"],
            do_while: None,
            nothing: "",
        }
    }

    fn file(&self, printer: &mut Printer) -> Result<String, Error> {
        let mut texts = lexing::texts(printer, &SPELLING)?;
        let sizes = printer.plan.procedures.iter().map(|procedure| {
            let mut size = FRAME_BYTES;
            walk(&procedure.body, &mut |_| size += STATEMENT_BYTES);
            size
        });
        let spell =
            |token| format!("({}, {})", printer.token_literal(token), printer.has_own_text(token));
        texts.extend([
            (
                "frame_bytes",
                sizes.max().unwrap_or(FRAME_BYTES).next_multiple_of(FRAME_BYTES).to_string(),
            ),
            ("tokens", lexing::items(printer.all_tokens().map(|t| printer.names.token(t).camel()))),
            ("spellings", lexing::items(printer.all_tokens().map(spell))),
            ("procedures", printer.procedures(1)),
            ("tables", printer.capture(0, tables)),
        ]);
        Ok(printer.fill(include_str!("parser.rs.in"), texts))
    }

    fn procedure(&self, printer: &mut Printer, Procedure { rule, body }: &Procedure) {
        printer.line(format!("fn {}(&mut self) -> Parsed {{", printer.procedure_name(*rule)));
        printer.indented(|printer| {
            printer.line(format!("self.enter({})?;", printer.rule_literal()));
            match body.split_last() {
                Some((Statement::Fail(tokens), before)) => {
                    printer.block(before);
                    let tokens = set(printer, tokens);
                    printer.line(format!("self.fail({tokens})"));
                }
                _ => printer.block(body),
            }
            if falls_through(body) {
                let leave = printer.uses("leave");
                printer.line(format!("self.{leave}()"));
            }
        });
        printer.line("}");
    }

    fn token(&self, printer: &Printer, token: TerminalId) -> String {
        format!("Token::{}", printer.names.token(token).camel())
    }

    fn test(&self, printer: &mut Printer, test: &Test, holds: bool) -> String {
        let (not, equals) = if holds { ("", "==") } else { ("!", "!=") };
        match (test, &printer.labels(test)[..]) {
            (Test::Token(tokens), _) => format!("{not}self.at({})", set(printer, tokens)),
            (Test::HandedBack, _) => format!("{not}self.{}()", printer.uses("is_handed_back")),
            (Test::Ahead(id, _), [only]) => format!("{} {equals} {only}", predict(printer, *id)),
            (Test::Ahead(id, _), moves) => {
                format!("{not}[{}].contains(&{})", list(moves, ", "), predict(printer, *id))
            }
        }
    }

    fn simple(&self, printer: &mut Printer, statement: &Statement) -> String {
        match statement {
            Statement::Advance => format!("self.{}();", printer.uses("advance")),
            Statement::Expect(tokens) => {
                format!("self.{}({})?;", printer.uses("expect"), set(printer, tokens))
            }
            Statement::Call(rule) => format!("self.{}()?;", printer.procedure_name(*rule)),
            Statement::Again => format!("self.open_node({});", printer.rule_literal()),
            Statement::Fail(tokens) => format!("return self.fail({});", set(printer, tokens)),
            Statement::Return => format!("return self.{}();", printer.uses("leave")),
            Statement::HandBack => format!("self.{}();", printer.uses("hand_back")),
            Statement::Goto(state) => format!("state = {state};"),
            Statement::Continue => "continue;".to_owned(),
            _ => "break;".to_owned(),
        }
    }

    fn subject(&self, printer: &mut Printer, _: &Statement, all: &Test) -> Option<String> {
        Some(match all {
            Test::Ahead(predictor, _) => predict(printer, *predictor),
            _ => "self.token".to_owned(),
        })
    }

    fn note(&self, printer: &mut Printer, tokens: &TokenSet) -> Option<String> {
        Some(format!("self.note({});", set(printer, tokens)))
    }

    fn switch(&self, printer: &mut Printer, subject: &str, cases: &[Case]) {
        printer.line(format!("match {subject} {{"));
        printer.indented(|printer| {
            for Case { labels, opening, block } in cases {
                let pattern = if labels.is_empty() { "_".to_owned() } else { list(labels, " | ") };
                let only_line = match (opening, block) {
                    (None, []) => Some("{};".to_owned()),
                    (None, [only]) if only.blocks().is_empty() => Some(self.simple(printer, only)),
                    (Some(line), []) => Some(line.clone()),
                    _ => None,
                };
                if let Some(line) = only_line {
                    printer.line(format!("{pattern} => {},", line.trim_end_matches(';')));
                } else {
                    printer.line(format!("{pattern} => {{"));
                    printer.body(opening.as_deref(), block);
                    printer.line("}");
                }
            }
        });
        printer.line("}");
    }

    fn declare_state(&self, state: u32) -> String {
        format!("let mut state: u32 = {state};")
    }
}
