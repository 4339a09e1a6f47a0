//! What a beginner is told, and that the answers are those that an exercise asks for.

mod common;

use common::{Folder, ebnet, on};
use serde_json::json;

const SUMS: &str = "E -> E '+' E | E '*' E | id";

#[test]
fn an_ambiguous_input_has_a_derivation_for_each_tree() {
    let answer = on(SUMS, "parse -e id+id*id --derivation --format json", &[]).json();
    let mut first_steps = [0, 1].map(|tree| answer["derivations"][tree][1][1].to_string());
    first_steps.sort();
    assert_eq!(first_steps, ["\"*\"", "\"+\""]);
    assert!(on(SUMS, "parse -e id+id*id --derivation", &[]).out.contains("derivation of tree 2"));
}

#[test]
fn a_shift_reduce_conflict_names_both_items() {
    let line = ["table", "networks/dangling-else.ebnf", "--method", "slr1", "--format", "json"];
    let items = &ebnet(&line).json()["conflicts"][0]["items"];
    assert_eq!(items, &json!(["S_opt → •", "S_opt → • else S"]));
}

#[test]
fn methods_go_by_their_other_names_too() {
    let method = |line: &str| on("S -> 'a'", line, &["--format", "json"]).json()["method"].clone();
    assert_eq!(method("parse -e a --method LL1"), "table");
    assert_eq!(method("table --method clr"), "lr1");
}

#[test]
fn the_csv_of_a_class_has_one_row_for_each_file() {
    let files = ["networks/labels.ebnf", "lost", "networks/json.ebnf"];
    let run = ebnet(&[&["check", "--format", "csv"], &files[..]].concat());
    let rows = [
        "File,Answer,Verdict,Warnings",
        "networks/labels.ebnf,no,not LL(1): 1 conflict,0",
        "lost,,could not be checked,",
        "networks/json.ebnf,yes,LL(1),0",
    ];
    assert_eq!(run.out.lines().collect::<Vec<_>>(), rows);
}

#[test]
fn slips_get_a_hint() {
    let comments = "%skip /#.*/\nS -> 'a' 'b'";
    for (run, hint) in [
        (ebnet(&["networks/json.ebnf"]), "ebnet check networks/json.ebnf"),
        (on(SUMS, "parse id+id", &[]), "put -e before it"),
        (on(SUMS, "parse -e id$", &[]), "leave out the end marker"),
        (on(comments, "parse -e", &["a b"]), "must name white space too"),
        (on("S' -> S\nS -> a", "table --method lr1", &[]), "remove S' -> S"),
    ] {
        assert!(run.err.contains(hint), "{run:?}");
    }
}

#[test]
fn a_file_gets_the_notation_that_was_asked_for_or_is_refused() {
    assert_eq!(on("S -> “a” S | “b” ;", "rewrite --to ebnf", &[]).out, "S -> 'a' S | 'b'\n");
    let folder = Folder::new();
    assert_eq!(on(SUMS, "rewrite --fix -o", &[&folder.path("sums.g4")]).status, 2);
}
