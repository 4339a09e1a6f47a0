//! What `check` writes for a grammar with many conflicts, and for one with named tokens.

mod common;

use common::on;
use serde_json::json;

const MANY: &str = include_str!("data/many-conflicts.ebnf");

const NAMED: &str = "grammar G; e : e PLUS e | LP e RP | NUMBER ;
PLUS : '+' ; LP : '(' ; RP : ')' ; NUMBER : [0-9]+ ;";

/// The state of each conflict that is written in full, and each cycle.
fn in_full(report: &str) -> Vec<&str> {
    let headings =
        report.lines().filter_map(|line| match line.strip_prefix("Conflict in state ") {
            Some(rest) => rest.split(' ').next(),
            None => line.strip_prefix("Left recursion: "),
        });
    headings.collect()
}

/// The rule, the cause and the count in each row of the table.
fn rows(report: &str) -> Vec<String> {
    let table = report.lines().skip_while(|line| !line.starts_with("Rule  ")).skip(2);
    let row = |line: &str| {
        let cells = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty());
        cells.take(3).collect::<Vec<_>>().join(" | ")
    };
    table.take_while(|line| !line.is_empty()).map(row).collect()
}

#[test]
fn many_conflicts_are_a_table_and_the_worst_few() {
    let run = on(MANY, "check", &[]);
    assert_eq!(run.status, 1);
    assert_eq!(
        rows(&run.out),
        [
            "If | ambiguous | 1",
            "A, B | left recursion | 2",
            "Sum | left recursion | 1",
            "Three | needs 3 tokens | 1",
            "Pair | needs 2 tokens | 2",
            "Two | needs 2 tokens | 1",
        ]
    );
    assert_eq!(in_full(&run.out)[1..], ["A → B → A", "0_A", "Sum → Sum", "0_Sum"]);
    assert!(run.out.contains("5 more conflicts not shown; `--rule`"), "{}", run.out);
}

#[test]
fn all_gives_each_conflict_under_its_left_recursion() {
    let run = on(MANY, "check --all", &[]);
    let shown = in_full(&run.out);
    assert_eq!(shown[1..6], ["A → B → A", "0_A", "0_B", "Sum → Sum", "0_Sum"]);
    assert_eq!(shown.len(), 8 + 2);
    assert!(!run.out.contains("not shown"));
}

#[test]
fn chosen_rules_narrow_the_conflicts_and_not_the_verdict() {
    let run = on(MANY, "check --rule Two,B --rule Three", &[]);
    assert_eq!(in_full(&run.out), ["A → B → A", "0_Three", "0_B", "0_Two"]);
    assert!(run.out.contains("Conflicts in Three, B, Two: 3 of the grammar's 8."), "{}", run.out);

    let clean = on(MANY, "check --rule Clean", &[]);
    assert_eq!(clean.status, 1);
    assert!(clean.out.contains("not LL(1): 8 conflicts and left recursion"));
    assert!(clean.out.ends_with("There is no conflict in Clean.\n"), "{}", clean.out);

    let unknown = on(MANY, "check --rule Thre", &[]);
    assert_eq!(unknown.status, 2);
    assert!(unknown.err.contains("Three"), "{}", unknown.err);
}

#[test]
fn json_has_every_conflict_unless_rules_are_chosen() {
    let all = on(MANY, "check --format json", &[]).json();
    assert_eq!(all["conflicts"].as_array().unwrap().len(), 8);
    let mut expected = all.clone();
    expected["conflicts"].as_array_mut().unwrap().retain(|it| it["rule"] == "Pair");
    assert_eq!(on(MANY, "check --format json --rule Pair", &[]).json(), expected);
}

#[test]
fn examples_spell_their_tokens_in_text_only() {
    let text = on(NAMED, "check", &[]).out;
    assert!(rows(&text).is_empty());
    assert!(text.contains("shift LP:  • ( 1 )\n"), "{text}");
    assert!(text.contains("The sentence 1 + 1 + 1 has two trees"), "{text}");
    assert!(text.contains("└─ 1") && !text.contains("─ NUMBER"), "{text}");
    let conflict = &on(NAMED, "check --format json", &[]).json()["conflicts"][0];
    assert_eq!(conflict["example"]["sentences"][1], json!(["LP", "NUMBER", "RP"]));
}

#[test]
fn operators_that_precedence_settles_come_last() {
    let grammar = format!("%left '+'\n{}", MANY.replace("Sum '+' Two", "Sum '+' Sum"));
    let last_row = |options| rows(&on(&grammar, options, &[]).out).pop().unwrap();
    assert_eq!(last_row("check"), "Sum | operators with precedence | 1");
    assert_eq!(last_row("check --no-precedence"), "Two | needs 2 tokens | 1");
}
