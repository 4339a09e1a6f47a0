//! The textbook's forms and the reasons on the network, as the command gives them.

mod common;

use common::{awkward_grammar, on};
use serde_json::{Value, json};

const EXPRESSIONS: &str = "E -> ['-'] T ('+' T)*\nT -> F ('*' F)*\nF -> 'a' | '(' E ')'";

fn reasons(chain: &Value) -> Vec<&str> {
    chain.as_array().unwrap().iter().map(|claim| claim["reason"].as_str().unwrap()).collect()
}

#[test]
fn a_move_is_explained_by_a_walk_or_by_its_sources() {
    let moves = &on(EXPRESSIONS, "net --format json --why 1_T )", &[]).json()["moves"];
    assert_eq!(
        moves[0]["sources"],
        json!([{"kind": "shift", "from": "1_T", "symbol": "*", "to": "0_T", "tokens": ["*"]}])
    );
    assert_eq!(
        reasons(&moves[1]["chain"]),
        ["Follow(T) is part of Gui(1_T)", "Follow(E) is part of Follow(T)", ") is in Follow(E)"]
    );
    let skipping =
        on("S -> A B 'c'?\nA -> 'a'?\nB -> 'b'?", "net --format json --why 0_S $", &[]).json();
    assert_eq!(
        reasons(&skipping["moves"][0]["chain"]),
        ["Follow(S) is part of Gui(0_S, A) as A B can be empty", "S is the axiom, so ⊣ follows it"]
    );
}

#[test]
fn a_state_or_a_rule_that_does_not_exist_is_refused() {
    for (line, message) in [
        ("net --why 7_T a", "there is no state 7_T"),
        ("net --why T a", "as in 0_E"),
        ("net --why 0_X a", "there is no rule named X"),
        ("net --why 0_T z", "there is no terminal z"),
        ("net --construction X", "there is no rule named X"),
    ] {
        let run = on(EXPRESSIONS, line, &[]);
        assert!(run.status == 2 && run.err.contains(message), "{run:?}");
    }
}

#[test]
fn reasons_for_a_set_name_no_helper_rule_unless_asked_about_one() {
    let why = on(EXPRESSIONS, "sets --why E a", &[]).out;
    assert!(why.contains("E → '-'? T ('+' T)*") && !why.contains("E_"), "{why}");
    let of_helper = on(EXPRESSIONS, "sets --format json --why E_opt -", &[]).json();
    assert_eq!(of_helper["first"], json!([{"production": 2, "reason": "- is in First(E_opt)"}]));
}

#[test]
fn the_textbook_s_guide_sets_are_noted_only_where_they_differ() {
    let grammar = "S -> a (A b | d) | c A d\nA -> B\nB -> x | ε";
    let state = &on(grammar, "net --format json", &[]).json()["machines"][0]["states"][1];
    assert_eq!(state["arcs"][0]["textbook_guide"], json!(["b", "d", "x"]));
    assert_eq!(state["textbook_conflict"], json!(["d"]));
    assert!(on(grammar, "net", &[]).out.contains("clash in 1_S on d"));
    assert!(!on(grammar, "net --rule B", &[]).out.contains("textbook"));
}

#[test]
fn an_elr1_grammar_can_fail_ell1_by_its_transitions_alone() {
    let grammar = "S -> A | B\nA -> 'a' 'b'\nB -> 'a' 'c'";
    let pilot = on(grammar, "table --method elr --format json", &[]);
    let arcs = [["0_A", "1_A"], ["0_B", "1_B"]];
    let transition = json!({"state": 0, "symbol": "a", "to": 2, "arcs": arcs, "convergent": false, "conflict": false});
    assert_eq!((pilot.status, &pilot.json()["ell1"]), (0, &json!(false)));
    assert_eq!(pilot.json()["multiple_transitions"], json!([transition]));
    assert_eq!(
        on(grammar, "check --classes --format json", &[]).json()["classes"][8],
        json!({"class": "ELL(1)", "holds": false, "reason": "multiple transition from I0 on a"})
    );
}

#[test]
fn a_table_marks_no_cell_that_its_verdict_leaves_out() {
    let table = on("S -> a S | b\nU -> a | a b*", "table", &[]);
    assert!(
        table.status == 0 && table.out.contains("(leaving out 1 unreachable rule)"),
        "{table:?}"
    );
    assert!(table.out.contains("3/4") && !table.out.contains('!'), "{table:?}");
}

#[test]
fn every_reason_has_every_format_and_keeps_the_user_s_text_as_text() {
    let grammar = awkward_grammar().replace('\n', " S?\n");
    for job in
        ["net --why 4_S </script><b>", "net --steps", "net --construction S", "sets --why S \""]
    {
        for format in ["text", "markdown", "latex", "csv", "json"] {
            let run = on(&grammar, &format!("{job} --format {format}"), &[]);
            assert!(run.status == 0 && !run.out.is_empty(), "{run:?}");
            assert!(format != "latex" || !run.out.contains("$_%#"), "{run:?}");
        }
    }
}
