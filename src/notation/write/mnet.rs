//! Writes a network of machines. Every rule must be `drawn`.

use super::names::{is_word, renamed};
use super::style::{members, quoted};
use super::{Needs, Writer, axiom_first, native};
use crate::grammar::{Diagnostic, Grammar, Remedy, Symbol, TerminalKind, advice};

/// The most arcs that one class may become.
const LISTED: usize = 256;

pub(super) const WRITER: Writer = Writer {
    name: "mnet",
    title: "a network of machines",
    extensions: &["mnet"],
    needs: Needs::Machines,
    adapt: |grammar| {
        // A machine named S is the axiom, and a state has one arc for each name, quoted or not.
        let spellings: rustc_hash::FxHashSet<&str> =
            grammar.terminals().map(|terminal| grammar.name(terminal)).collect();
        let suits = |name: &str, is_axiom| {
            (is_axiom || name != "S")
                && !spellings.contains(name)
                && name.starts_with(|c: char| c.is_alphanumeric() || c == '_')
        };
        renamed(grammar, suits, |_| true)
    },
    write,
};

fn write(grammar: &Grammar) -> Result<String, Diagnostic> {
    let mut text = String::from("mnet {\n");
    for rule in axiom_first(grammar) {
        text += &format!("    machine {} {{\n", native::name(grammar.name(rule)));
        let states = grammar[rule].drawn.as_deref().unwrap_or_default();
        for (index, state) in states.iter().enumerate() {
            text += &format!("        state {} {{", state.number);
            if index == 0 {
                text += " initial;";
            }
            if state.is_final {
                text += " final;";
            }
            for arc in &state.arcs {
                for label in labels(grammar, arc.symbol)? {
                    text += &format!(" {label} -> {};", states[arc.to].number);
                }
            }
            text += " }\n";
        }
        text += "    }\n";
    }
    Ok(text + "}\n")
}

/// A terminal is bare unless it could then be taken for a call or for an ε arc.
fn label(text: &str) -> String {
    let is_doubtful = matches!(text.as_bytes(), [b'A'..=b'Z' | b'_'] | b"eps" | b"epsilon");
    if is_word(text, &[]) && text.is_ascii() && !is_doubtful {
        text.to_owned()
    } else {
        quoted(text, ['\'', '"'])
    }
}

/// One label for a symbol, or one for each character of a class.
fn labels(grammar: &Grammar, symbol: Symbol) -> Result<Vec<String>, Diagnostic> {
    let name = grammar.name(symbol);
    let Symbol::Terminal(terminal) = symbol else { return Ok(vec![native::name(name)]) };
    match &grammar[terminal].kind {
        TerminalKind::End => Ok(vec![name.to_owned()]),
        TerminalKind::Class(class) => match members(class, LISTED) {
            Some(members) => Ok(members.iter().map(|c| label(&c.to_string())).collect()),
            None => Err(Diagnostic::new(
                "cannot-hold",
                format!("a network of machines cannot hold the class {name}: it has no classes, and this one would be more than {LISTED} arcs"),
            )
            .with_hint(advice![Remedy::WriteAs("ebnf"), " and ", Remedy::WriteAs("w3c"), " hold classes"])),
        },
        _ => Ok(vec![label(name)]),
    }
}
