//! Precedence, from each notation to tables, trees and rewritten rules.

mod common;
#[path = "common/trees.rs"]
mod trees;

use common::on;
use ebnet::Method;
use serde_json::json;
use trees::{bracketed, operator_declarations, operator_rule, parser, sentence, with_prec};

const SUMS: &str = "%left '+'\n%left '*'\ne -> e '+' e | e '*' e | 'n'\n";
const MINUS: &str =
    "%left '-'\n%left '*'\n%right NEG\ne -> e '-' e | e '*' e | 'n' | '-' e %prec NEG\n";
const ELSE: &str = "%nonassoc 't'\n%nonassoc 'l'\ns -> 't' s | 't' s 'l' s | 'x'\n";

fn tree(name: &str, grammar: &str, input: &str) -> String {
    bracketed(&parser(name, grammar, None), input)
}

#[test]
fn each_notation_selects_one_tree() {
    for (name, grammar) in [
        ("g.ebnf", MINUS),
        (
            "g.txt",
            "%left -\n%left * /\n%right NEG\nE ::= E - E | E * E | E / E | - E %prec NEG | n",
        ),
        (
            "g.ebnf",
            "%left '-' '+'\n%left '*'\n%right U\ne -> e ('+' | '-') e | e '*' e\n | '-' e %prec U | 'n'",
        ),
        (
            "g.y",
            "%token M \"-\"\n%left \"-\"\n%left '*'\n%precedence U\n%%\ne: e M e | e '*' e | %prec U M e {} | 'n';",
        ),
        ("g.g4", "grammar g; e: '-' e | e '*' e | e ('+' | '-') e | 'n';"),
    ] {
        assert_eq!(tree(name, grammar, "n-n*n-n"), "[[[n]-[[n]*[n]]]-[n]]", "{grammar}");
        assert_eq!(tree(name, grammar, "-n*n"), "[[-[n]]*[n]]", "{grammar}");
    }
    let powers = "grammar g; e: <assoc=right> e '^' e | 'n';";
    assert_eq!(tree("g.g4", powers, "n^n^n"), "[[n]^[[n]^[n]]]");
}

#[test]
fn the_levels_select_the_trees_of_the_lr_table() {
    let mut rejected = 0;
    for seed in 0..60 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let alternatives = operator_rule(random);
        let body: Vec<String> = alternatives.iter().map(|it| with_prec(it)).collect();
        let text = format!("{}e -> {}", operator_declarations(random), body.join(" | "));
        let [earley, lalr] =
            [Method::Earley, Method::Lalr].map(|it| parser("g.ebnf", &text, Some(it)));
        for _ in 0..20 {
            let input = sentence(&alternatives, random);
            let expected = bracketed(&lalr, &input);
            assert_eq!(bracketed(&earley, &input), expected, "{input} in\n{text}");
            rejected += usize::from(expected == "error");
        }
    }
    assert!((10..600).contains(&rejected), "{rejected}");
}

#[test]
fn nonassoc_rejects_at_the_second_operator() {
    let grammar = "%nonassoc '<'\ne -> e '<' e | 'n'";
    for method in ["", "--method earley", "--method earley --trace", "--method slr", "--method lr1"]
    {
        let run = on(grammar, format!("parse -e n<n<n {method}").trim(), &[]);
        assert!(run.status == 1 && run.out.contains("rejected at 1:4"), "{run:?}");
    }
    assert_eq!(on(grammar, "parse -e n<n<n --no-precedence", &[]).status, 0);
}

#[test]
fn a_table_tells_what_precedence_settled() {
    let table = on(SUMS, "table --method lalr --format json", &[]);
    assert_eq!(table.status, 0);
    let json = table.json();
    let settled = json["settled"].as_array().unwrap().iter();
    let actions: Vec<_> = settled.map(|it| json!([it["tokens"], it["action"]])).collect();
    let expected = [("*", "shift"), ("+", "reduce"), ("+", "reduce"), ("*", "reduce")];
    assert_eq!(actions, expected.map(|(token, action)| json!([[token], action])));
    assert_eq!(on(SUMS, "table --method lalr --no-precedence", &[]).status, 1);
    let check = on(SUMS, "check --format json", &[]).json();
    assert_eq!(check["ll1"], false);
    assert_eq!(check["settled_by_precedence"], json!(["0_e"]));
}

#[test]
fn what_a_method_leaves_out_is_warned_of() {
    assert_eq!(tree("g.ebnf", ELSE, "t t x l x"), "[t[t[x]l[x]]]");
    assert_eq!(on(ELSE, "parse -e ttxlx", &[]).err, "");
    assert!(
        on(ELSE, "parse -e ttxlx --method earley", &[]).err.contains("applies precedence only")
    );
    assert!(on(SUMS, "table --method elr", &[]).err.contains("does not apply precedence"));
    assert!(on(SUMS, "rewrite --to w3c", &[]).err.contains("does not keep the precedence"));
    assert!(on(SUMS, "sentences", &[]).err.is_empty());
    assert!(on(ELSE, "sentences", &[]).err.contains("%nonassoc"));
}

#[test]
fn a_fix_writes_one_rule_for_each_level() {
    let fixed = on(SUMS, "rewrite --fix", &[]);
    assert_eq!(fixed.out, "e -> e2 ('+' e2)*\ne2 -> e3 ('*' e3)*\ne3 -> 'n'\n");
    assert_eq!(on(&fixed.out, "generate", &[]).status, 0);
    let fixed = on(MINUS, "rewrite --fix", &[]);
    assert!(fixed.status == 0 && !fixed.out.contains('%'), "{fixed:?}");
    assert!(!fixed.err.contains("warning"), "{fixed:?}");
    let loose_prefix = "%right '='\n%left '+'\ne -> 'v' '=' e | e '+' e | 'v'";
    assert!(on(loose_prefix, "rewrite --fix", &[]).err.contains("merges levels"));
    // A sign can continue one equation or start the next, and only flat rules get past that.
    let equations = "%left '+'\n%left '*'\ns -> (e '=' e)*\ne -> e '+' e | e '*' e | '+'* 'n'";
    let fixed = on(equations, "rewrite --fix", &[]);
    assert!(fixed.status == 0 && fixed.err.contains("merges levels"), "{fixed:?}");
}

#[test]
fn the_native_notation_keeps_what_yacc_declares() {
    let yacc =
        "%left '-'\n%left '*'\n%precedence NEG\n%%\ne: e '-' e | e '*' e | '-' e %prec NEG | 'n';";
    let native = on(yacc, "rewrite --to ebnf", &[]);
    assert!(!native.err.contains("warning"), "{native:?}");
    assert_eq!(tree("g.ebnf", &native.out, "-n*n-n"), "[[[-[n]]*[n]]-[n]]");
}

#[test]
fn the_native_notation_keeps_antlr_s_order_or_warns() {
    let antlr = "grammar g; e: e '!' | '-' e | <assoc=right> e '^' e | e ('+' | '-') e | 'n';";
    let native = on(antlr, "rewrite --to ebnf", &[]);
    assert!(!native.err.contains("warning"), "{native:?}");
    for input in ["-n!^n^n-n", "n+n-n^-n"] {
        assert_eq!(tree("g.ebnf", &native.out, input), tree("g.g4", antlr, input));
    }
    let shared_sign = "grammar g; e: e '<' '<' e | e '<' e | 'n';";
    assert!(on(shared_sign, "rewrite --to ebnf", &[]).err.contains("does not keep"));
}

#[test]
fn a_comment_is_no_declaration() {
    let plain = "E -> E + T | T\nT -> ( E ) | id\n";
    let commented = format!("%left recursive version\n{plain}");
    assert_eq!(on(&commented, "sets", &[]).out, on(plain, "sets", &[]).out);
}
