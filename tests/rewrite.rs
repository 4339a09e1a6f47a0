//! `ebnet rewrite` as its users run it: worked cases, kept text, other notations and limits.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

struct Run {
    status: i32,
    out: String,
    err: String,
}

/// Runs `ebnet` with `grammar` on its standard input.
fn ebnet(arguments: &str, grammar: &str) -> Run {
    let mut child = Command::new(env!("CARGO_BIN_EXE_ebnet"))
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(grammar.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

fn rewrite(flags: &str, grammar: &str) -> Run {
    ebnet(format!("rewrite - {flags}").trim_end(), grammar)
}

/// Checks the exact result, and that `check` agrees with a claimed fix.
#[track_caller]
fn gives(flags: &str, grammar: &str, expected: &str) {
    let run = rewrite(flags, grammar);
    assert_eq!((run.status, run.out.trim_end()), (0, expected), "{}", run.err);
    assert!(!flags.contains("--fix") || ebnet("check -", &run.out).status == 0);
}

const SUMS: &str = "Expr -> Expr '+' Term | Expr '-' Term | Term
Term -> Term '*' 'int' | Term '/' 'int' | 'int'";

#[test]
fn sums_come_out_as_a_teacher_writes_them() {
    gives("--fix", SUMS, "Expr -> Term (('+' | '-') Term)*\nTerm -> 'int' (('*' | '/') 'int')*");
    let tails = "Expr -> Term Expr'
Expr' -> '+' Term Expr' | '-' Term Expr' | ε
Term -> 'int' Term'
Term' -> '*' 'int' Term' | '/' 'int' Term' | ε";
    gives("--left-recursion --bnf", SUMS, tails);
    gives("--fix --bnf", SUMS, tails);
}

#[test]
fn each_kind_of_conflict_gets_a_small_fix() {
    for (grammar, fixed) in [
        ("item -> 'key' | pair | 'nil'\npair -> 'key' 'val'", "item -> 'key' 'val'? | 'nil'"),
        (
            "s -> decl | def\ndecl -> 'mod'* 'name' 'semi'\ndef -> 'mod'* 'name' 'body'",
            "s -> 'mod'* 'name' ('semi' | 'body')",
        ),
        ("S -> A 'a' 'b'\nA -> 'a' | ε", "S -> 'a' 'a'? 'b'"),
        (
            "call -> 'run' opts? 'key' 'val' 'end'\nopts -> 'key' 'val' opts?",
            "call -> 'run' ('key' 'val')+ 'end'",
        ),
        (
            "E -> E '+' E | E '*' E | '(' E ')' | 'id'",
            "E -> E_operand (('+' | '*') E_operand)*\nE_operand -> '(' E ')' | 'id'",
        ),
        ("S -> S S | '(' S ')' | ε", "S -> ('(' S ')')*"),
        ("S -> A S 'b' | 'c'\nA -> 'a' | ε", "S -> S_core 'b'*\nS_core -> 'a' S_core 'b' | 'c'"),
        (
            "s -> one 'end' | two 'stop'\none -> '<' one '>' | 'x'\ntwo -> '<' two '>' | 'x'",
            "s -> one ('end' | 'stop')\none -> '<' one '>' | 'x'",
        ),
    ] {
        gives("--fix", grammar, fixed);
    }
}

#[test]
fn single_steps_give_the_textbook_answers() {
    gives(
        "--left-recursion --bnf",
        "S -> A 'a' | 'b'\nA -> A 'c' | S 'd' | ε",
        "S -> A 'a' | 'b'\nA -> 'b' 'd' A' | A'\nA' -> 'c' A' | 'a' 'd' A' | ε",
    );
    gives(
        "--left-factor --bnf",
        "S -> 'i' 'e' 't' S | 'i' 'e' 't' S 'else' S | 'a'",
        "S -> 'i' 'e' 't' S S' | 'a'\nS' -> 'else' S | ε",
    );
    gives("--inline A --bnf", "S -> 'x' A\nA -> 'a' | 'b'", "S -> 'x' 'a' | 'x' 'b'");
    gives("--drop-useless", "S -> 'a' | A B\nA -> 'b'\nB -> 'c' B\nC -> 'd'", "S -> 'a'");
}

#[test]
fn the_dangling_else_is_never_called_fixed() {
    let grammar = "S -> 'if' 'c' 'then' S T | 'other'\nT -> ε | 'else' S\n";
    let run = rewrite("--fix --format json", grammar);
    let answer: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((run.status, &answer["ll1"]), (1, &Value::Bool(false)));
    assert_eq!(answer["grammar"], grammar);
    assert_eq!(answer["conflicts"][0]["tokens"][0], "else");
}

#[test]
fn untouched_text_comments_and_declarations_stay() {
    let with = |rule: &str| {
        format!(
            "# Sums\n%token N /[0-9]+/\n\n{rule}   # the axiom\n\nterm  ->  N  |  \"(\" sum \")\""
        )
    };
    let before = with("sum -> sum '+' term # more\n  | term");
    gives("--fix", &before, &with("# more\nsum -> term ('+' term)*"));
}

#[test]
fn a_keyword_whose_rule_is_dropped_does_not_become_a_name() {
    let run = rewrite("--drop-useless", "%token ID /[a-z]+/\nS -> ID\nold -> 'goto'");
    assert_eq!(ebnet("parse - -e goto", &run.out).status, 1);
    assert_eq!(ebnet("parse - -e gota", &run.out).status, 0);
}

#[test]
fn the_axiom_of_a_flag_is_written_down() {
    let run = rewrite("--fix --start B", "A -> 'a'\nB -> B 'b' | 'b'");
    assert_eq!(run.out, "%start B\nA -> 'a'\nB -> 'b'+\n");
}

#[test]
fn a_notation_holds_the_tokens_or_says_that_it_cannot() {
    let grammar = "%token N /-?[0-9]{1,3}/\n%skip /[ ,]+/\nlist -> '[' (N | list)* ']'";
    for notation in ["ebnf", "bnf", "w3c"] {
        let run = rewrite(&format!("--to {notation}"), grammar);
        assert!(!run.err.contains("warning"), "{}", run.err);
        assert_eq!(ebnet("parse - -e [1,[-22]]", &run.out).status, 0, "{}", run.out);
    }
    for notation in ["iso", "mnet"] {
        let run = rewrite(&format!("--to {notation}"), grammar);
        assert!(run.err.contains("cannot hold the pattern of N"), "{}", run.err);
    }
    assert_eq!(rewrite("--to mnet", "s -> /[^a]/+").status, 2);
    assert!(!rewrite("--to bnf", "s -> /[^a]/+").err.contains("warning"));
}

#[test]
fn character_classes_survive_every_notation() {
    for notation in ["ebnf", "bnf", "iso", "w3c", "mnet"] {
        let run = rewrite(&format!("--to {notation}"), "hex -> '0' /[xX]/ /[0-9a-f]/+");
        let statuses =
            ["0X1f", "0x1g"].map(|it| ebnet(&format!("parse - -e {it}"), &run.out).status);
        assert_eq!(statuses, [0, 1], "{}{}", run.out, run.err);
    }
}

#[test]
fn growth_is_refused_and_a_long_chain_is_not() {
    let rule = |at: usize| format!("r{at} -> r{0} 'a' | r{0} 'b' r{0}\n", (at + 1) % 20_000);
    let ring: String = (0..20_000).map(rule).collect();
    let run = rewrite("--left-recursion", &(ring + "r0 -> 'c'"));
    assert!(run.status == 2 && run.err.contains("limit"), "{}", run.err);
    let chain: String =
        (0..3000).map(|at| format!("r{at} -> r{at} 'a' | '(' r{} ')'\n", at + 1)).collect();
    assert_eq!(rewrite("--fix", &chain).status, 0);
}

/// Prints the table in docs/performance.md. Each result is checked afresh.
#[test]
#[ignore = "needs ../shared/corpus"]
fn conflicts_removed_from_the_corpus() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let folders = corpus.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files = folders.filter(|path| path.is_dir()).flat_map(|path| path.read_dir().unwrap());
    let mut files: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    // An ANTLR lexer is read together with its parser, which would then count twice.
    files.retain(|path| !path.to_string_lossy().ends_with("Lexer.g4"));
    files.sort();
    let json = |arguments: &str, input: &str| {
        serde_json::from_str::<Value>(&ebnet(&format!("{arguments} --format json"), input).out)
    };
    let conflicts = |answer: &Value| answer["conflicts"].as_array().map(Vec::len);
    let (mut before, mut after) = (0, 0);
    for file in files {
        let Some(old) = conflicts(&json(&format!("check {}", file.display()), "").unwrap()) else {
            continue;
        };
        let result = json(&format!("rewrite {} --fix", file.display()), "").unwrap();
        let verdict = json("check -", result["grammar"].as_str().unwrap()).unwrap();
        assert_eq!(result["ll1"], verdict["ll1"], "{}", file.display());
        let new = conflicts(&verdict).unwrap();
        println!("| {} | {old} | {new} |", file.file_name().unwrap().display());
        (before, after) = (before + old, after + new);
    }
    println!("| all | {before} | {after} |");
    assert!(after <= 78, "more conflicts remain than docs/performance.md says");
}
