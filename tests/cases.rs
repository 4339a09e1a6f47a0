//! The worked cases of `data/analysis.json`, whose answers come from a separate program.

mod common;

use std::collections::BTreeSet;

use common::on;
use serde_json::{Value, json};

fn for_each_case(check: impl Fn(&str, &str, &Value)) {
    let cases: Vec<Value> = serde_json::from_str(include_str!("data/analysis.json")).unwrap();
    assert_eq!(cases.len(), 31);
    cases.iter().for_each(|case| {
        check(case["name"].as_str().unwrap(), case["grammar"].as_str().unwrap(), case)
    });
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn machines_and_sets() {
    for_each_case(|name, grammar, case| {
        let (net, sets) = (
            on(grammar, "net --format json", &[]).json(),
            on(grammar, "sets --format json", &[]).json(),
        );
        assert_eq!(list(&net["machines"]).len(), case["rules"].as_object().unwrap().len());
        for (machine, rule) in list(&net["machines"]).iter().zip(list(&sets["rules"])) {
            let expected = &case["rules"][machine["name"].as_str().unwrap()];
            assert_eq!(expected["states"], list(&machine["states"]).len(), "{name}");
            for set in ["nullable", "first", "follow"] {
                assert_eq!([&machine[set], &rule[set]], [&expected[set]; 2], "{name}");
            }
        }
    });
}

#[test]
fn verdicts_conflicts_and_least_k() {
    for_each_case(|name, grammar, case| {
        assert_eq!(on(grammar, "check", &[]).status, i32::from(case["ll1"] == false), "{name}");
        let run = on(grammar, "check -k 4 --format json", &[]);
        let found = run.json();
        for field in ["ll1", "left_recursive", "least_strong_k"] {
            assert_eq!(found[field], case[field], "{name}: {field}");
        }
        assert_eq!(run.status, i32::from(case["least_strong_k"].is_null()), "{name}");
        let mut conflicts: Vec<Value> =
            list(&found["conflicts"]).iter().map(|c| json!([c["rule"], c["tokens"]])).collect();
        conflicts.sort_by_key(Value::to_string);
        assert_eq!(conflicts, list(&case["conflicts"]), "{name}");
    });
}

#[test]
fn inputs_are_accepted_and_rejected() {
    for_each_case(|name, grammar, case| {
        let mut lines = vec!["parse", "parse --method earley"];
        lines
            .extend(list(&case["left_recursive"]).is_empty().then_some("parse --method backtrack"));
        lines.extend(
            case["least_strong_k"].is_number().then_some("parse --method deterministic -k 4"),
        );
        lines.extend((case["pilot"]["conflicts"] == json!([])).then_some("parse --method elr"));
        for (field, status) in [("accepts", 0), ("rejects", 1)] {
            for (input, line) in list(&case[field])
                .iter()
                .flat_map(|input| lines.iter().map(move |line| (input, line)))
            {
                assert_eq!(
                    on(grammar, line, &["-e", input.as_str().unwrap()]).status,
                    status,
                    "{name}: {line} {input}"
                );
            }
        }
    });
}

#[test]
fn pilots() {
    for_each_case(|name, grammar, case| {
        let Some(expected) = case.get("pilot") else { return };
        let run = on(grammar, "table --method elr --format json", &[]);
        let pilot = run.json();
        let kinds = BTreeSet::from_iter(
            list(&pilot["conflicts"]).iter().map(|conflict| conflict["kind"].as_str().unwrap()),
        );
        assert_eq!(
            &json!({"states": list(&pilot["states"]).len(), "conflicts": kinds}),
            expected,
            "{name}"
        );
        assert_eq!(run.status, i32::from(!kinds.is_empty()));
    });
}

#[test]
fn a_finite_automaton_decides_only_the_regular_case() {
    for_each_case(|name, grammar, case| {
        let found = on(grammar, "check --format json", &[]).json();
        let is_regular =
            list(&found["conflicts"]).iter().any(|conflict| conflict["lookahead"] == "regular");
        assert_eq!(is_regular, name == "regular-lookahead", "{name}");
        let method =
            &on(grammar, "parse --format json -e", &[case["accepts"][0].as_str().unwrap()]).json()
                ["method"];
        assert_eq!(
            method == "deterministic",
            is_regular || case["least_strong_k"].is_number(),
            "{name}"
        );
    });
}
