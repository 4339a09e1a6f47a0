//! `ebnet compare` as a teacher runs it.

mod common;

use common::{Folder, ebnet, on};
use serde_json::json;

const REFERENCE: &str = "networks/left-recursive.ebnf";
const RIGHT: &str = "docs/answers/right.txt";
const SHORT: &str = "docs/answers/short.txt";

#[test]
fn the_status_and_the_json_tell_each_answer() {
    let same = ebnet(&["compare", REFERENCE, RIGHT, "--format", "json"]);
    assert_eq!((same.status, &same.json()["equivalent"]), (0, &json!(true)));
    let different = ebnet(&["compare", REFERENCE, SHORT, "--format", "json"]);
    let answer = different.json();
    assert_eq!((different.status, &answer["equivalent"]), (1, &json!(false)));
    assert_eq!(answer["only_in_reference"], json!(["id", "+", "id", "+", "id"]));
    assert_eq!((&answer["only_in_file"], &answer["file"]), (&json!(null), &json!(SHORT)));
}

#[test]
fn an_unreadable_file_is_a_row_and_the_run_goes_on() {
    let run = ebnet(&["compare", REFERENCE, "absent.txt", SHORT, RIGHT, "--format", "csv"]);
    let languages: Vec<_> = run.out.lines().map(|row| row.split(',').nth(1).unwrap()).collect();
    assert_eq!((run.status, languages), (2, vec!["Language", "unreadable", "different", "same"]));
    let alone = ebnet(&["compare", REFERENCE, "absent.txt", "--format", "json"]).json();
    assert!(alone["equivalent"].is_null() && alone["errors"].is_array());
}

#[test]
fn a_difference_beyond_the_budget_is_undecided_and_never_the_same() {
    // The only sentences have 2^40 and 2^40 + 1 tokens.
    let doubling: String = (0..40).map(|at| format!("r{at} -> r{0} r{0}\n", at + 1)).collect();
    let folder = Folder::new();
    let reference = folder.write("a.ebnf", format!("s -> r0\n{doubling}r40 -> 'a'"));
    let file = folder.write("b.ebnf", format!("s -> r0 'a'\n{doubling}r40 -> 'a'"));
    let run = ebnet(&["compare", &reference, &file]);
    assert!(run.status == 2 && run.out.contains("undecided: no difference up to"), "{run:?}");
}

#[test]
fn grammars_in_two_notations_are_compared() {
    let folder = Folder::new();
    let yacc = folder.write("list.y", "%token NUM\n%%\nlist : list ',' NUM | NUM ;\n");
    let antlr = folder.write("L.g4", "grammar L;\nl : NUM (',' NUM)* EOF ;\nNUM : [0-9]+ ;\n");
    assert_eq!(ebnet(&["compare", &yacc, &antlr]).status, 0);
}

#[test]
fn a_rule_that_embeds_itself_is_fixed_if_its_language_is_regular() {
    let grammar = "t -> t '+' t | t ('&' t)* '!' t | 'x'";
    let fixed = on(grammar, "rewrite --fix", &[]);
    assert_eq!(fixed.status, 0, "{fixed:?}");
    assert_eq!(on(&fixed.out, "check", &[]).status, 0);
    let by_hand = "t -> 'x' ('+' 'x' | '!' 'x' | '&' 'x' (('+' | '&') 'x')* '!' 'x')*";
    let folder = Folder::new();
    let files = [folder.write("a.ebnf", grammar), folder.write("b.ebnf", by_hand)];
    assert_eq!(on(&fixed.out, "compare", &[&files[0], &files[1]]).status, 0);
}

#[test]
fn an_empty_language_is_not_called_fixed() {
    for grammar in ["S -> S 'a'", "S -> 'a' S"] {
        let run = on(grammar, "rewrite --fix", &[]);
        assert!(!run.err.contains("Fixed") && run.err.contains("nothing to fix"), "{}", run.err);
    }
}
