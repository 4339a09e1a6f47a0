//! A doubt as users meet it: in the verdict, in JSON, and settled by a flag.

mod common;

use common::on;
use serde_json::json;

const LIST: &str = "S -> A a\nA -> a A | e\n";

#[test]
fn the_first_line_says_where_the_verdict_depends_on_a_doubt() {
    let line = "LL(1) if e is a terminal; not LL(1) if it is the empty string (--empty e)\n";
    assert!(on(LIST, "check --brief", &[]).out.ends_with(line));
    let whole = on(LIST, "check", &[]).out;
    assert!(whole.contains(line) && whole.contains("A -> 'a' A | 'e'"), "{whole}");
    assert!(on("S -> a S b | e\n", "check --brief", &[]).out.ends_with(": LL(1)\n"));
}

#[test]
fn a_likelier_axiom_is_weighed_too() {
    let run = on("A -> x\nB -> A B y | B A\nB -> y\n", "check --brief", &[]);
    assert!(run.out.ends_with("if the axiom is A; not LL(1) if it is B (--start B)\n"), "{run:?}");
}

#[test]
fn doubts_that_matter_only_together_are_weighed_together() {
    let run = on("S -> A B x\nA -> a | e\nB -> b | @\nS -> x\n", "check --brief", &[]);
    assert!(run.out.ends_with("the other way (--empty e --empty @)\n"), "{run:?}");
}

#[test]
fn json_has_each_doubt_with_its_flags_and_its_other_verdict() {
    let mut doubts = on(LIST, "check --format json", &[]).json()["doubts"].take();
    assert!(doubts[0]["file"].take().is_string());
    let expected = json!([{
        "code": "ambiguous-reading",
        "message": "e is read as a terminal, but may be the empty string",
        "file": null, "line": 2, "column": 12, "flags": ["--empty", "e"], "ll1": false,
    }]);
    assert_eq!(doubts, expected);
    assert_eq!(on("S -> 'a'\n", "check --format json", &[]).json()["doubts"], json!([]));
}

#[test]
fn strict_refuses_a_doubt_until_it_is_settled_either_way() {
    for command in ["check", "net", "sets", "table", "sentences", "rewrite", "generate"] {
        let run = on(LIST, command, &["--strict"]);
        assert!(run.status == 2 && run.err.contains("--empty e"), "{command}: {run:?}");
    }
    assert_eq!(on(LIST, "check --strict --terminal e", &[]).status, 0);
    assert_eq!(on(LIST, "check --strict --empty e", &[]).status, 1);
}

#[test]
fn a_name_that_may_have_lost_its_rule_is_a_doubt_until_it_is_named() {
    for (file, name) in [("S -> a C\n", "C"), ("expr -> '(' exrp ')' | 'n'\n", "exrp")] {
        let run = on(file, "check --strict", &[]);
        assert!(run.status == 2 && run.err.contains(&format!("--terminal {name}")), "{run:?}");
        let run = on(file, "check --strict", &["--terminal", name]);
        assert_eq!((run.status, run.err.as_str()), (0, ""));
    }
}

#[test]
fn named_signs_hold_in_other_notations() {
    let terminals = |file: &str, flags: &[&str]| {
        on(file, "check --strict --format json", flags).json()["terminals"].take()
    };
    assert_eq!(
        terminals("s = \"a\", t; t = \"b\", s | nil;", &["--empty", "nil"]),
        json!(["a", "b"])
    );
    assert_eq!(terminals("%%\ns : 'a' s | nil ;", &["--empty", "nil"]), json!(["a"]));
    assert_eq!(
        terminals("S -> 'a' + S | @", &["--terminal", "+", "--empty", "@"]),
        json!(["+", "a"])
    );
    assert_eq!(
        terminals("S -> a -- long list", &["--terminal", "--"]),
        json!(["--", "a", "list", "long"])
    );
}

#[test]
fn flags_that_contradict_the_file_or_each_other_are_refused() {
    assert!(on(LIST, "check --empty A", &[]).err.contains("A has a rule"));
    assert!(on(LIST, "check --empty e --terminal e", &[]).err.contains("cannot be both"));
}
