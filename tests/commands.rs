//! The contract of the command line: exit status, streams, files, limits and JSON.

mod common;

use std::process::Stdio;

use common::{Folder, awkward_grammar, command, ebnet, on, workloads};
use serde_json::json;

const ANBN: &str = "S -> 'a' S 'b' | ε";

#[test]
fn json_has_the_documented_shape() {
    let state = &on(ANBN, "net --format json", &[]).json()["machines"][0]["states"][0];
    let arcs = json!([{"kind": "shift", "symbol": "a", "to": 1, "guide": ["a"]}]);
    assert_eq!(
        state,
        &json!({"id": 0, "final": true, "ini": ["a"], "exit": ["b", null], "arcs": arcs})
    );
    let parse = on(ANBN, "parse --format json -e aa", &[]).json();
    assert_eq!(
        parse["errors"],
        json!([{"line": 1, "column": 3, "found": null, "expected": ["a", "b"]}])
    );
    let conflict =
        &on("S -> A 'b' | 'a' 'c'\nA -> 'a'", "check --format json", &[]).json()["conflicts"][0];
    assert_eq!([&conflict["moves"][0]["kind"], &conflict["moves"][1]["symbol"]], ["call", "a"]);
    assert_eq!(conflict["example"]["sentences"], json!([["a", "b"], ["a", "c"]]));
    let tree = &on(ANBN, "parse --format json --tree -e ab", &[]).json()["trees"][0];
    assert_eq!(tree["children"][1], json!({"rule": "S", "children": []}));
}

#[test]
fn several_files_get_one_verdict_each_and_the_worst_status() {
    let files = ["networks/labels.ebnf", "no-such-file", "networks/json.ebnf"];
    let run = ebnet(&[&["check", "--brief"], &files[..]].concat());
    let expected = "networks/labels.ebnf: not LL(1): 1 conflict\nno-such-file: could not be checked\nnetworks/json.ebnf: LL(1)\n";
    assert_eq!((run.status, run.out.as_str()), (2, expected));
    assert_eq!(
        ebnet(&[&["check", "--format", "json"], &files[..]].concat()).out.lines().count(),
        3
    );
}

#[test]
fn views_of_a_grammar_with_conflicts_succeed_and_mark_them() {
    for line in ["net", "diagram"] {
        let run = ebnet(&[line, "networks/dangling-else.ebnf"]);
        assert!(run.status == 0 && run.out.contains("conflict"), "{run:?}");
    }
}

#[test]
fn the_exam_form_has_a_fresh_initial_state() {
    let states =
        |line| on("S -> 'a'*", line, &[]).json()["machines"][0]["states"].as_array().unwrap().len();
    assert_eq!(
        [states("net --format json"), states("net --format json --machines non-reentrant")],
        [1, 2]
    );
}

#[test]
fn a_reentrant_machine_is_mended_for_the_pilot_with_a_note() {
    let run = on(
        "mnet { machine S { state 0 { initial; final; a -> 0; } } }",
        "table --method elr --format json",
        &[],
    );
    assert_eq!(run.json()["states"].as_array().unwrap().len(), 2);
    assert!(run.err.contains("machine S is reentrant"));
}

#[test]
fn recognizers_refuse_what_they_cannot_take() {
    for line in ["--greedy", "--method backtrack", "--method deterministic", "--method table"] {
        let run = on("E -> E '+' 'n' | 'n'", &format!("parse -e n {line}"), &[]);
        assert!(run.status == 2 && run.err.contains("rule E is left-recursive"), "{run:?}");
    }
    let run = on(
        "S -> A 'b' | A 'c' S | B\nA -> 'a' | S2\nS2 -> 'a' A\nB -> A 'd'",
        "parse -e aaaaaaaaaa --method backtrack --max-steps 20",
        &[],
    );
    assert!(run.status == 2 && run.err.contains("limit of 20 steps"), "{run:?}");
}

#[test]
fn the_table_parser_tells_its_three_errors_apart() {
    let cause = |input| {
        on("S -> 'a' 'b' | 'c'", "parse --method table --format json -e", &[input]).json()["errors"]
            [0]["cause"]
            .clone()
    };
    assert_eq!(
        ["b", "a c", "c c"].map(cause),
        ["empty-cell", "mismatched-terminal", "leftover-input"]
    );
}

#[test]
fn ambiguous_inputs_are_counted() {
    let count = |grammar, input| {
        on(grammar, "parse --format json -e", &[input]).json()["tree_count"].clone()
    };
    assert_eq!(count("E -> E '+' E | 'n'", "n+n+n+n+n+n"), 42);
    assert_eq!(count("S -> S | 'a'", "a"), "infinitely many");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let args = ["sentences", "networks/expressions.ebnf", "--random", "-n", "20000"];
    let mut child =
        command().args(args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn no_file_is_lost() {
    let folder = Folder::new();
    let (grammar, earlier) = (folder.write("g.ebnf", ANBN), folder.write("earlier.md", "kept"));
    assert_eq!(ebnet(&["net", &grammar, "-o", &grammar]).status, 2);
    assert_eq!(ebnet(&["check", &folder.write("bad.ebnf", ""), "-o", &earlier]).status, 2);
    assert_eq!(
        ebnet(&["check", &folder.path("bad.ebnf"), "--format", "json", "-o", &earlier]).status,
        2
    );
    assert_eq!([folder.read("g.ebnf"), folder.read("earlier.md")], [ANBN, "kept"]);
    assert_eq!(ebnet(&["net", &grammar, "-o", &earlier]).status, 0);
    assert!(folder.read("earlier.md").starts_with("| State |"));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn users_text_stays_text() {
    let grammar = awkward_grammar();
    let output = |line| on(&grammar, line, &[]).out;
    assert!(output("net --format csv").contains(",shift =1+1,"));
    assert!(output("table --format csv").contains(",'=1+1,"));
    assert!(output("net --format markdown").contains(r"shift &lt;/script&gt;&lt;b&gt; | 5\_S"));
    assert!(
        output("net --format latex").contains(r"shift \$\_\%\#\textasciitilde{}\textasciicircum{}")
    );
    assert!(output("diagram").contains(r#"label="&amp;lt;""#));
    assert!(!output("report").contains("<b>"));
    for line in [
        "check",
        "net",
        "sets",
        "sentences",
        "parse --trace --tree --derivation -e \u{1b}[31m\u{1b}",
    ] {
        let run = on("S -> '\\u{1b}[31m' | A\nA -> '\\u{1b}[31m'", line, &[]);
        assert!(
            run.out.contains("\\u{1b}[31m") && !(run.out + &run.err).contains('\u{1b}'),
            "{line}"
        );
    }
}

#[test]
fn pictures_need_no_graphviz() {
    for kind in ["net", "syntax", "calls", "railroad"] {
        let run = common::run(
            command().env("PATH", "").args([
                "diagram",
                "networks/pl0.ebnf",
                "--format",
                "svg",
                "--kind",
                kind,
            ]),
            b"",
        );
        assert!(
            run.out.starts_with("<svg")
                && run.out.contains("expression")
                && !run.out.contains("NaN"),
            "{kind}: {run:?}"
        );
    }
}

#[test]
fn a_railroad_s_return_track_reads_from_right_to_left() {
    let picture = on("S -> 'item' ('first' 'second' 'item')*", "diagram --kind railroad", &[]).out;
    let x = |word: &str| -> i32 {
        let element = picture
            .split("<text")
            .find(|element| element.split("</text>").next().unwrap().contains(word))
            .unwrap();
        element.split("x=\"").nth(1).unwrap().split('"').next().unwrap().parse().unwrap()
    };
    assert!(x("first") > x("second"));
    assert_eq!(picture.matches("item").count(), 1);
}

#[test]
fn rows_of_a_long_trace_stay_narrow() {
    let input = "a".repeat(500) + &"b".repeat(500);
    let trace = on(ANBN, "parse --trace -e", &[&input]).out;
    assert_eq!(trace.lines().count(), 4 + 2001);
    assert!(trace.lines().all(|line| line.chars().count() <= 130));
}

#[test]
fn deep_trees_are_written_without_recursion() {
    let folder = Folder::new();
    let input = folder.write("deep", "a".repeat(50_000) + &"b".repeat(50_000));
    for format in ["text", "json", "dot"] {
        let run = on(ANBN, "parse --tree --format", &[format, &input]);
        assert_eq!(run.status, 0);
        assert!(run.out.matches('S').count() > 50_000);
    }
}

#[test]
fn inputs_are_read_in_any_encoding_and_with_any_line_ends() {
    let folder = Folder::new();
    let grammar = "%skip / +/\nS -> ('é' '\\n')+ 'x'";
    let utf16: Vec<u8> = "\u{FEFF}é\né\né".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        ["é\r\né\r\né".as_bytes(), "\u{FEFF}é\ré\ré".as_bytes(), &utf16, b"\xE9\n\xE9\n\xE9"]
    {
        let errors =
            &on(grammar, "parse --format json", &[&folder.write("input", bytes)]).json()["errors"];
        assert_eq!(errors, &json!([{"line": 3, "column": 2, "found": null, "expected": ["\n"]}]));
    }
}

#[test]
fn real_json_is_accepted_and_a_missing_comma_is_pinpointed() {
    let folder = Folder::new();
    let text = workloads::json(20_000);
    assert!(serde_json::from_str::<serde_json::Value>(&text).is_ok());
    assert_eq!(ebnet(&["parse", "networks/json.ebnf", &folder.write("good", &text)]).status, 0);
    let bad = text.replacen(",\n", "\n", 1);
    let peer = serde_json::from_str::<serde_json::Value>(&bad).unwrap_err();
    let errors =
        &ebnet(&["parse", "networks/json.ebnf", &folder.write("bad", &bad), "--format", "json"])
            .json()["errors"];
    assert_eq!(
        errors,
        &json!([{"line": peer.line(), "column": peer.column(), "found": "{", "expected": [",", "]"]}])
    );
}

#[test]
fn spelled_sentences_parse() {
    for grammar in ["networks/json.ebnf", "networks/pl0.ebnf"] {
        let sentences = ebnet(&["sentences", grammar, "--random", "--spell", "-n", "8"]).out;
        assert_eq!(
            sentences
                .lines()
                .map(|line| ebnet(&["parse", grammar, "-e", line]).status)
                .collect::<Vec<_>>(),
            [0; 8]
        );
    }
}

#[test]
fn limits_are_named() {
    let exponential = format!("('a'|'b')* 'a' {}", "('a'|'b') ".repeat(40));
    let doubling: String = (0..40).map(|i| format!("D{i} -> D{0} D{0}\n", i + 1)).collect();
    for (grammar, line, message) in [
        (
            format!("big -> {exponential}"),
            "check --max-states 500",
            "rule big: its machine passes the limit of 500 states",
        ),
        (
            "%token T /[ab]*a[ab]{40}/\nS -> T".into(),
            "generate --lang c --max-states 500",
            "token T: the lexer passes the limit of 500 states",
        ),
        ("S -> 'a' S 'b' | 'c'".into(), "table --method lr1 --max-states 6", "limit of 6 states"),
        (doubling + "D40 -> 'd'", "sentences", "1099511627776 tokens, past the limit"),
    ] {
        let run = on(&grammar, line, &[]);
        assert!(run.status == 2 && run.err.contains(message), "{run:?}");
    }
}

#[test]
fn the_manual_and_completions_know_every_command() {
    for page in [ebnet(&["man"]), ebnet(&["completions", "bash"]), ebnet(&["--help"])] {
        assert!(
            ["check", "diagram", "generate", "serve"].iter().all(|name| page.out.contains(name))
        );
    }
}

#[test]
fn step_prints_the_trace_without_a_terminal() {
    assert_eq!(on(ANBN, "step -e ab", &[]).out, on(ANBN, "parse --trace -e ab", &[]).out);
}

#[test]
fn the_least_k_is_given_for_the_productions_too() {
    let prefix = "S -> a b c | a b d";
    assert!(on(prefix, "check", &[]).out.ends_with("As BNF productions it is strong LL(3).\n"));
    assert!(on(prefix, "check --classes", &[]).out.contains("k is 1; as BNF, strong LL(3)"));
    let crossed = "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c";
    let answer = on(crossed, "check -k 3 --format json", &[]).json();
    assert_eq!([&answer["least_strong_k"], &answer["classical"]["least_strong_k"]], [2, 3]);
    assert!(on(crossed, "check -k 2", &[]).out.contains("That k is the network's."));
}

#[test]
fn traces_and_conflicts_name_the_states_of_the_exam_form() {
    let stack = |form: &str| {
        let line = format!("parse -e aa --trace --format json --machines {form}");
        on("S -> 'a'*", &line, &[]).json()["trace"][1]["stack"].clone()
    };
    assert_eq!([stack("minimal"), stack("non-reentrant")], [json!(["0_S"]), json!(["1_S"])]);
    let line = "check --machines non-reentrant --format json";
    let answer = on("S -> ('a' | A 'b')*\nA -> 'a'", line, &[]).json();
    assert_eq!(answer["conflicts"].as_array().unwrap().len(), 2);
    assert_eq!(answer["fixable"], true);
}
