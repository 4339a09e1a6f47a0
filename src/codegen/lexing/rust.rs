//! A directly coded lexer in Rust, where the code of a state yields the number of the next.

use super::direct::{Code, Direct, Onward, byte_literal};
use super::{Spelling, Texts};
use crate::codegen::printer::{Printer, list};
use crate::lexer::Match;

pub(in crate::codegen) fn texts(
    printer: &mut Printer,
    direct: &Direct,
    spelling: &Spelling,
) -> Texts {
    let mut singles = String::new();
    for (bytes, onward) in &direct.start.arms {
        if let Onward::Inline(Code { run: None, found: Match::Token(token), arms }) = onward
            && arms.is_empty()
        {
            printer.uses("singles");
            for byte in bytes.iter().cloned().flatten() {
                singles += &format!("singles[0x{byte:02X}] = Some({});\n", printer.token(*token));
            }
        }
    }
    vec![
        ("singles", singles),
        ("states", printer.capture(0, |printer| states(printer, direct, spelling))),
    ]
}

fn jumps(code: &Code) -> bool {
    code.arms.iter().any(|(_, onward)| match onward {
        Onward::Inline(code) => jumps(code),
        Onward::Jump(_) => true,
    })
}

fn states(printer: &mut Printer, direct: &Direct, spelling: &Spelling) {
    if direct.states.is_empty() {
        return branch(printer, &direct.start, spelling, ["", ""]);
    }
    let cases = |printer: &mut Printer| {
        for (state, code) in &direct.states {
            printer.line(format!("{state} => {{"));
            printer.indented(|printer| write(printer, code, spelling));
            printer.line("}");
        }
        printer.line("_ => break 'token,");
    };
    if direct.states.iter().any(|(_, code)| jumps(code)) {
        branch(printer, &direct.start, spelling, ["let mut state: u8 = ", ";"]);
        printer.line("loop {");
        printer.indented(|printer| {
            printer.line("state = match state {");
            printer.indented(cases);
            printer.line("};");
        });
    } else {
        branch(printer, &direct.start, spelling, ["let state: u8 = ", ";"]);
        printer.line("match state {");
        printer.indented(cases);
    }
    printer.line("}");
}

fn write(printer: &mut Printer, code: &Code, spelling: &Spelling) {
    if let Some(bit) = code.run {
        printer.line(format!("at = run_over(text, at, {bit});"));
    }
    if code.found != Match::Nothing {
        printer.line(format!("(token, end) = ({}, at);", spelling.of(printer, code.found)));
    }
    if code.arms.is_empty() {
        printer.line("break 'token;");
    } else {
        branch(printer, code, spelling, ["", ""]);
    }
}

fn branch(printer: &mut Printer, code: &Code, spelling: &Spelling, [before, after]: [&str; 2]) {
    printer.line(format!("{before}match text.get(at) {{"));
    printer.indented(|printer| {
        for (bytes, onward) in &code.arms {
            let patterns = bytes.iter().map(|range| {
                match [range.start(), range.end()].map(|&byte| byte_literal(byte, "b")) {
                    [low, high] if low == high => low,
                    [low, high] => format!("{low}..={high}"),
                }
            });
            let pattern = format!("Some({})", list(patterns, " | "));
            match onward {
                Onward::Jump(state) => printer.line(format!("{pattern} => {{ at += 1; {state} }}")),
                Onward::Inline(code) => {
                    printer.line(format!("{pattern} => {{"));
                    printer.indented(|printer| {
                        printer.line("at += 1;");
                        write(printer, code, spelling);
                    });
                    printer.line("}");
                }
            }
        }
        printer.line("_ => break 'token,");
    });
    printer.line(format!("}}{after}"));
}
