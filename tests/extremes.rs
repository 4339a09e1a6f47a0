//! Small grammars with vast consequences, and large ones with small: each ends with the right answer
//! or with a refusal that names its cause.

mod common;

use common::on;

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_tangled_picture_is_left_out_of_a_page() {
    let options = format!("S -> {}", joined(20, " ", |index| format!("'k{index}'?")));
    assert!(
        on(&options, "report", &[]).out.contains("bends in its arrows, past the limit of 1000")
    );
}

#[test]
fn a_notation_that_cannot_hold_a_grammar_says_why() {
    let nested = format!("S -> {}'a'{}", "(".repeat(60), " 'b')+".repeat(60));
    for (grammar, notation, reason) in [
        (nested.as_str(), "iso", "rule S: written out in that notation"),
        ("S -> 'a' S '<a><b>' | 'b'", "bnf", "<a><b>"),
    ] {
        let run = on(grammar, "rewrite --to", &[notation]);
        assert!(run.status == 2 && run.err.contains(reason), "{run:?}");
    }
}

#[test]
fn endless_greedy_reductions_are_named() {
    for method in ["elr", "lalr"] {
        let run = on("S -> A | ε\nA -> 'b' S*", "parse --greedy -e bb --method", &[method]);
        assert!(run.status == 2 && run.err.contains("for ever"), "{run:?}");
    }
}

#[test]
fn the_limit_on_states_is_that_of_the_minimal_machine() {
    let lines = joined(100, "\n", |index| format!("S -> 'k{index}' 'x'"));
    assert_eq!(on(&lines, "check --max-states 3", &[]).status, 0);
    assert!(on(&lines, "check --max-states 2", &[]).err.contains("limit of 2 states"));
}

#[test]
fn items_of_a_long_production_stay_short() {
    let rule = format!("S -> {}", joined(500, " ", |_| "'a'".to_owned()));
    let table = on(&rule, "table --method lr0 --format json", &[]).json();
    let side = "a ".repeat(20);
    assert_eq!(table["states"][250]["base"][0]["item"], format!("S → … {side}• {side}…"));
}

#[test]
fn useless_parts_are_not_mistaken_for_other_causes() {
    let table = on("S -> 'a'\nY -> 'd' | 'd' 'e'", "table", &[]);
    assert!(table.out.lines().next().unwrap().ends_with("(leaving out 1 unreachable rule)"));
    let stray = "mnet { machine S { state 0 { initial; a -> 1; } state 1 { final; } \
                 state 2 { final; S -> 1; a -> 1; } } }";
    assert!(on(stray, "check", &[]).out.contains("some rules or states are of no use"));
    let past_the_end = on("S -> 'a' EOF S | 'c'", "parse -e a", &[]);
    assert!(past_the_end.err.contains("more after the end of the input"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_grammar_on_standard_input_is_not_written_over() {
    let folder = common::Folder::new();
    let path = folder.write("g.ebnf", "S -> 'a'");
    let grammar = std::fs::File::open(&path).unwrap();
    let ended =
        common::command().args(["check", "-", "-o", &path]).stdin(grammar).output().unwrap();
    assert_eq!((ended.status.code(), folder.read("g.ebnf").as_str()), (Some(2), "S -> 'a'"));
}
