//! A directly coded lexer in C, where a state is a label.

use super::direct::{Bytes, Code, Direct, Onward, byte_literal};
use super::{Spelling, Texts};
use crate::codegen::printer::{Printer, list};
use crate::lexer::Match;

pub(in crate::codegen) fn texts(
    printer: &mut Printer,
    direct: &Direct,
    spelling: &Spelling,
) -> Texts {
    vec![("states", printer.capture(0, |printer| states(printer, direct, spelling)))]
}

fn states(printer: &mut Printer, direct: &Direct, spelling: &Spelling) {
    printer.line("switch (*at) {");
    for (bytes, next) in &direct.start.arms {
        let cases =
            bytes.iter().cloned().flatten().map(|b| format!("case {}:", byte_literal(b, "")));
        printer.lines(&list(cases, " "));
        printer.indented(|printer| onward(printer, next, spelling));
    }
    printer.line("default:");
    printer.indented(|printer| printer.line("goto done;"));
    printer.line("}");
    for (state, code) in &direct.states {
        printer.line(format!("state_{state}:"));
        printer.indented(|printer| write(printer, code, spelling));
    }
}

fn onward(printer: &mut Printer, onward: &Onward, spelling: &Spelling) {
    printer.line("at++;");
    match onward {
        Onward::Inline(code) => write(printer, code, spelling),
        Onward::Jump(state) => printer.line(format!("goto state_{state};")),
    }
}

fn write(printer: &mut Printer, code: &Code, spelling: &Spelling) {
    if let Some(bit) = code.run {
        printer.line(format!("at = run_over(at, limit, {bit});"));
    }
    if code.found != Match::Nothing {
        printer.line(format!("token = {}, end = at;", spelling.of(printer, code.found)));
    }
    if !code.arms.is_empty() {
        printer.line("if (at == limit) goto done;");
    }
    for (bytes, next) in &code.arms {
        printer.line(format!("if ({}) {{", test(bytes)));
        printer.indented(|printer| onward(printer, next, spelling));
        printer.line("}");
    }
    printer.line("goto done;");
}

fn test(bytes: &Bytes) -> String {
    let [open, close] = if bytes.len() > 1 { ["(", ")"] } else { ["", ""] };
    let tests = bytes.iter().map(|range| {
        match [range.start(), range.end()].map(|&byte| byte_literal(byte, "")) {
            [low, high] if low == high => format!("*at == {low}"),
            [_, high] if *range.start() == 0 => format!("*at <= {high}"),
            [low, high] => format!("{open}*at >= {low} && *at <= {high}{close}"),
        }
    });
    list(tests, " || ")
}
