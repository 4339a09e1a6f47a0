//! C99. An error leaves all the procedures at once with `longjmp`, so they need no checks.

use crate::analysis::TokenSet;
use crate::codegen::lexing::{self, Spelling};
use crate::codegen::plan::{Procedure, Statement, Step, Test, falls_through};
use crate::codegen::printer::{Case, Keywords, Printer, Target, list};
use crate::grammar::{Error, TerminalId};

/// Larger sets are given a name.
const MOST_INLINE_TOKENS: usize = 2;

const SPELLING: Spelling = Spelling {
    brackets: ["{", "}"],
    unmatched: "TOKEN_UNMATCHED",
    skipped: "TOKEN_SKIPPED",
    direct: Some(lexing::c::texts),
};

pub(crate) struct C;

/// Two question marks could begin a trigraph.
fn without_trigraphs(literal: String) -> String {
    if literal.contains("??") { literal.replace('?', "\\?") } else { literal }
}

fn with_set(printer: &mut Printer, function: &'static str, tokens: &TokenSet) -> String {
    format!("{}(p, {})", printer.uses(function), printer.set_name(tokens))
}

fn predict(printer: &mut Printer, predictor: usize) -> String {
    format!("predict(p, &{})", printer.predictor_name(predictor))
}

fn tables(printer: &mut Printer) {
    for (name, tokens) in printer.sets.clone() {
        let mut members: Vec<String> =
            printer.tokens(&tokens).iter().map(|token| format!("[{token}] = 1")).collect();
        if members.is_empty() {
            // C99 has no empty initializer.
            members.push("0".to_owned());
        }
        printer.line(format!("static const TokenSet {name} = {{"));
        printer.lines(&lexing::items(members));
        printer.line("};");
    }
    for (&index, predictor) in &printer.plan.predictors {
        printer.describe_predictor(index);
        let (name, moves) = (printer.predictor_name(index), predictor.moves.len());
        printer.line(format!("static const Predictor {name} = {{{moves}, (const Step *const[]){{"));
        for row in &predictor.rows {
            let steps = row.iter().map(|&(token, step)| match step {
                Step::Take(number) => format!("TAKE({}, {number})", printer.token(token)),
                Step::Scan(row) => format!("SCAN({}, {row})", printer.token(token)),
            });
            let line = format!("ROW({}),", list(steps.chain(["OTHERWISE".to_owned()]), ", "));
            printer.indented(|printer| printer.line(line));
        }
        printer.line("}};");
    }
}

/// The ways out of a block.
#[derive(Clone, Copy, Default)]
struct Ways {
    passes: bool,
    breaks: bool,
    returns: bool,
}

/// The ways that avoid `call`, as a compiler sees them: it cannot know that `fail` never returns.
fn avoiding(block: &[Statement], call: &Statement) -> Ways {
    let mut ways = Ways::default();
    for statement in block {
        let inner: Vec<Ways> = statement.blocks().iter().map(|b| avoiding(b, call)).collect();
        let any = |way: fn(&Ways) -> bool| inner.iter().any(way);
        let passes = match statement {
            Statement::States(_) => return ways,
            Statement::Choose(..) => {
                ways.breaks |= any(|inner| inner.breaks);
                any(|inner| inner.passes)
            }
            Statement::While(..) | Statement::Fail(_) => true,
            Statement::DoWhile(..) => any(|inner| inner.passes || inner.breaks),
            Statement::Loop(_) => any(|inner| inner.breaks),
            _ => statement != call && statement.falls_through(),
        };
        ways.breaks |= *statement == Statement::Break;
        ways.returns |= *statement == Statement::Return || any(|inner| inner.returns);
        if !passes {
            return ways;
        }
    }
    Ways { passes: true, ..ways }
}

impl Target for C {
    fn keywords(&self) -> &Keywords {
        &Keywords {
            comment: "//",
            r#if: "if (§) {",
            else_if: "} else if (§) {",
            r#else: "} else {",
            end_if: "}",
            r#while: ["while (§) {", "}"],
            r#loop: ["for (;;) {", "}"],
            do_while: Some(["do {", "} while (§);"]),
            nothing: "",
        }
    }

    fn file(&self, printer: &mut Printer) -> Result<String, Error> {
        let mut texts = lexing::texts(printer, &SPELLING)?;
        let spell = |token| {
            let name = without_trigraphs(printer.token_literal(token));
            format!("{{{name}, {}}}", printer.has_own_text(token))
        };
        let declare = |procedure: &Procedure| {
            format!("static void {}(Parser *p);\n", printer.procedure_name(procedure.rule))
        };
        texts.extend([
            ("tokens", lexing::items(printer.all_tokens().map(|token| printer.token(token)))),
            ("spellings", lexing::items(printer.all_tokens().map(spell))),
            ("declarations", printer.plan.procedures.iter().map(declare).collect()),
            ("procedures", printer.procedures(0)),
            ("tables", printer.capture(0, tables)),
        ]);
        Ok(printer.fill(include_str!("parser.c.in"), texts))
    }

    fn procedure(&self, printer: &mut Printer, Procedure { rule, body }: &Procedure) {
        printer.line(format!("static void {}(Parser *p) {{", printer.procedure_name(*rule)));
        printer.indented(|printer| {
            printer.line(format!("enter(p, {});", without_trigraphs(printer.rule_literal())));
            let ways = avoiding(body, &Statement::Call(*rule));
            if !ways.passes && !ways.returns && printer.calls_itself() {
                printer.comment("Never true: it shows the compiler that the recursion has an end.");
                printer.line("if (p->depth > MAX_DEPTH) return;");
            }
            printer.block(body);
            if falls_through(body) {
                let leave = printer.uses("leave");
                printer.line(format!("{leave}(p);"));
            }
        });
        printer.line("}");
    }

    fn token(&self, printer: &Printer, token: TerminalId) -> String {
        format!("TOKEN_{}", printer.names.token(token).upper())
    }

    fn test(&self, printer: &mut Printer, test: &Test, holds: bool) -> String {
        let (not, equals, or) = if holds { ("", "==", " || ") } else { ("!", "!=", " && ") };
        let labels = printer.labels(test);
        match test {
            Test::HandedBack => format!("{not}{}(p)", printer.uses("is_handed_back")),
            Test::Token(tokens) if tokens.len() > MOST_INLINE_TOKENS => {
                format!("{not}{}", with_set(printer, "at_any", tokens))
            }
            Test::Token(_) => list(labels.iter().map(|token| format!("{not}at(p, {token})")), or),
            Test::Ahead(predictor, _) => {
                let choice = predict(printer, *predictor);
                list(labels.iter().map(|number| format!("{choice} {equals} {number}")), or)
            }
        }
    }

    fn simple(&self, printer: &mut Printer, statement: &Statement) -> String {
        match statement {
            Statement::Advance => format!("{}(p);", printer.uses("advance")),
            Statement::Expect(tokens) => match &printer.tokens(tokens)[..] {
                [only] => format!("{}(p, {only});", printer.uses("expect")),
                _ => with_set(printer, "expect_any", tokens) + ";",
            },
            Statement::Call(rule) => format!("{}(p);", printer.procedure_name(*rule)),
            Statement::Again => {
                format!("open_node(p, {});", without_trigraphs(printer.rule_literal()))
            }
            Statement::Fail(tokens) => with_set(printer, "fail", tokens) + ";",
            Statement::Return => format!("{}(p); return;", printer.uses("leave")),
            Statement::HandBack => format!("{}(p);", printer.uses("hand_back")),
            Statement::Goto(state) => format!("state = {state};"),
            Statement::Continue => "continue;".to_owned(),
            _ => "break;".to_owned(),
        }
    }

    fn subject(&self, printer: &mut Printer, choice: &Statement, all: &Test) -> Option<String> {
        // In a switch, `break` would not leave the loop.
        (!choice.holds(&Statement::Break)).then(|| match all {
            Test::Ahead(predictor, _) => predict(printer, *predictor),
            _ => "p->next.token".to_owned(),
        })
    }

    fn note(&self, printer: &mut Printer, tokens: &TokenSet) -> Option<String> {
        Some(with_set(printer, "note", tokens) + ";")
    }

    fn switch(&self, printer: &mut Printer, subject: &str, cases: &[Case]) {
        printer.line(format!("switch ({subject}) {{"));
        for Case { labels, opening, block } in cases {
            let labels = list(labels.iter().map(|label| format!("case {label}:")), " ");
            let labels = if labels.is_empty() { "default:" } else { &labels };
            printer.lines(labels);
            printer.body(opening.as_deref(), block);
            if !matches!(block.last(), Some(Statement::Return | Statement::Continue)) {
                printer.indented(|printer| printer.line("break;"));
            }
        }
        printer.line("}");
    }

    fn declare_state(&self, state: u32) -> String {
        format!("unsigned long state = {state};")
    }
}
