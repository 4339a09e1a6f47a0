//! Checks what the readers make of the files in `tests/data/notation`.
//!
//! A `.cases` file holds cases: a line `=== file-name [option=value ...]`, the grammar, a line
//! `---`, and the reading that it must get.

mod classification;
mod styles;

use std::fmt::Write;

use super::*;
use crate::grammar::{Expr, ExprKind, Symbol, TerminalKind};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/notation");

fn symbol(grammar: &Grammar, symbol: Symbol) -> String {
    let name = grammar.name(symbol);
    match symbol {
        Symbol::Rule(_) if name.contains(' ') => format!("<{name}>"),
        Symbol::Terminal(id)
            if matches!(grammar[id].kind, TerminalKind::Literal | TerminalKind::Name) =>
        {
            format!("'{}'", name.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t"))
        }
        _ => name.to_owned(),
    }
}

fn show(grammar: &Grammar, expr: &Expr, is_operand: bool) -> String {
    let all = |between: &str| {
        expr.children()
            .iter()
            .map(|child| show(grammar, child, false))
            .collect::<Vec<_>>()
            .join(between)
    };
    match &expr.kind {
        ExprKind::Empty => "ε".to_owned(),
        ExprKind::Symbol(it) => symbol(grammar, *it),
        ExprKind::Sequence(_) if !is_operand => all(" "),
        ExprKind::Sequence(_) => format!("({})", all(" ")),
        ExprKind::Choice(_) => format!("({})", all(" | ")),
        ExprKind::Repeat { body, min, max } => {
            let body = show(grammar, body, true);
            match (min, max) {
                (0, None) => body + "*",
                (1, None) => body + "+",
                (0, Some(1)) => body + "?",
                (_, Some(max)) if min == max => vec![body; *min as usize].join(" "),
                _ => {
                    format!("{body}{{{min},{}}}", max.map_or(String::new(), |max| max.to_string()))
                }
            }
        }
    }
}

fn rules(grammar: &Grammar) -> String {
    let mut text = String::new();
    for id in grammar.rules() {
        let mut parts: Vec<_> =
            grammar[id].alternatives.iter().map(|it| show(grammar, it, false)).collect();
        let states = grammar[id].drawn.as_deref().unwrap_or_default();
        for state in states {
            let arcs = state
                .arcs
                .iter()
                .map(|arc| format!(" {}>{}", symbol(grammar, arc.symbol), states[arc.to].number));
            parts.push(format!(
                "{}{}{}",
                state.number,
                if state.is_final { " final" } else { "" },
                arcs.collect::<String>()
            ));
        }
        writeln!(text, "{} -> {}", symbol(grammar, id.into()), parts.join(" | ")).unwrap();
    }
    text
}

fn report(read: Result<Grammar, Error>) -> String {
    let grammar = match read {
        Ok(grammar) => grammar,
        Err(error) => {
            return error.to_string().lines().map(|line| format!("error {line}\n")).collect();
        }
    };
    let mut text = format!("{}: {}\n{}", grammar.notation, grammar.reading, rules(&grammar));
    if grammar.axiom.index() > 0 {
        writeln!(text, "axiom {}", grammar.name(grammar.axiom)).unwrap();
    }
    if grammar.lexicon.keeps_white_space {
        text += "keeps white space\n";
    }
    for pattern in &grammar.lexicon.patterns {
        let shown = pattern
            .hir
            .to_string()
            .replace("(?:", "(")
            .replace(|c: char| c.is_control() || !c.is_ascii(), "·");
        writeln!(text, "{} /{shown}/", pattern.token.map_or("skip", |token| grammar.name(token)))
            .unwrap();
    }
    for warning in &grammar.warnings {
        let place = grammar.source.place(warning.span.unwrap());
        writeln!(text, "warning {}:{}: {}", place.line, place.column, warning.message).unwrap();
    }
    text
}

fn run_case(header: &str, text: &str, file: &str) -> String {
    let mut words = header.split(' ');
    let name = words.next().unwrap();
    let mut options = ReadOptions::default();
    for (option, value) in words.filter_map(|word| word.split_once('=')) {
        match option {
            "notation" => options.notation = Some(value.to_owned()),
            "empty" => options.empty.push(value.to_owned()),
            "terminal" => options.terminal.push(value.to_owned()),
            "strict" => options.strict = true,
            "start" => options.start = Some(value.to_owned()),
            _ => {
                options.symbols =
                    Some(if value == "words" { Symbols::Words } else { Symbols::Letters })
            }
        }
    }
    let sibling = |name: &str| {
        Some(file.split_once(&format!("=== {name}\n"))?.1.split_once("---\n")?.0.into())
    };
    report(read(name, text.as_bytes(), &options, &sibling))
}

#[test]
fn each_case_is_read_as_its_file_says() {
    let mut wrong = String::new();
    for name in ["native", "typed", "pasted", "published", "tools"] {
        let file = std::fs::read_to_string(format!("{DATA}/{name}.cases")).unwrap();
        for case in format!("\n{file}").split("\n=== ").skip(1) {
            let (header, rest) = case.split_once('\n').unwrap();
            let (text, expected) = rest.split_once("---\n").unwrap();
            let found = run_case(header, text, &file);
            if found.trim_end() != expected.trim_end() {
                write!(wrong, "=== {header}\n{text}---\n{found}\n").unwrap();
            }
        }
    }
    assert!(wrong.is_empty(), "these are read otherwise:\n{wrong}");
}

#[test]
fn typed_files_mean_what_their_cases_say() {
    // A lone `#` is a terminal in some courses, and so is the `+` of `Ab+`.
    const IN_DOUBT: [&str; 2] = ["hash-for-empty", "letters-with-operators"];
    let cases: Vec<serde_json::Value> =
        serde_json::from_slice(&std::fs::read(format!("{DATA}/typed.json")).unwrap()).unwrap();
    for case in cases {
        let name = case["name"].as_str().unwrap();
        let grammar: Grammar = case["file"].as_str().unwrap().parse().unwrap();
        let doubts: Vec<_> = grammar.doubts().collect();
        if let Some(means) = case["means"].as_str() {
            assert_eq!(rules(&grammar), rules(&means.parse().unwrap()), "{name}");
            assert_eq!(doubts.len(), usize::from(IN_DOUBT.contains(&name)), "{name}: {doubts:?}");
        } else if name == "misspelt-rule" {
            assert_eq!(doubts[0].0.message, case["warns"]);
        } else {
            let (warning, doubt) = doubts[0];
            assert!(warning.message.starts_with(case["warns"].as_str().unwrap()), "{name}");
            assert_eq!(doubt.remedies(), [Remedy::Notation("bnf")], "{name}");
        }
    }
}
