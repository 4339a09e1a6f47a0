//! The jobs as a Rust program sees them.

mod common;

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::Arc;

use common::{Folder, ebnet, on};
use ebnet::api::editor::Editor;
use ebnet::api::parse::Input;
use ebnet::api::{
    self, DefaultHost, Format, GrammarFile, Host, Loaded, Messages, Output, check, diagram,
    generate, net, parse, report, rewrite, sentences, sets, table,
};
use ebnet::{Error, Method, Monitor, ReadOptions};
use serde_json::{Value, json};

const AMBIGUOUS: &str = "S -> S '+' S | A\nA -> 'a' | ε";
const NEEDS_TWO: &str = "S -> A | B\nA -> 'a' 'x'\nB -> 'a' 'y'";

fn load(text: &str) -> Loaded {
    api::load(GrammarFile::new("g.ebnf", text), &DefaultHost).unwrap()
}

/// The default, after `change`.
fn with<T: Default>(change: impl FnOnce(&mut T)) -> T {
    let mut request = T::default();
    change(&mut request);
    request
}

fn code(error: &Error) -> &str {
    error.diagnostics().next().unwrap().0.code()
}

#[test]
fn a_result_serializes_to_what_it_writes_and_what_the_command_prints() {
    fn agree(result: &(impl Output + serde::Serialize), command: &str) {
        let written = result.render(Format::Json).unwrap();
        assert_eq!(written, serde_json::to_string(result).unwrap() + "\n", "{command}");
        let mut printed = on(AMBIGUOUS, command, &["--format", "json"]).json();
        if printed.get("file").is_some() {
            printed["file"] = "g.ebnf".into();
        }
        assert_eq!(serde_json::to_value(result).unwrap(), printed, "{command}");
    }
    let (grammar, host) = (&load(AMBIGUOUS), &DefaultHost);
    let request = with(|it: &mut check::Request| it.classes = true);
    agree(&check::run(grammar, &request, host).unwrap(), "check --classes");
    agree(&net::run(grammar, &Default::default(), host).unwrap(), "net");
    let request = with(|it: &mut sets::Request| it.steps = true);
    agree(&sets::run(grammar, &request, host).unwrap(), "sets --steps");
    agree(&sets::why(grammar, "A", "+", host).unwrap(), "sets --why A +");
    let request = with(|it: &mut table::Request| it.method = Method::Lalr);
    agree(&table::run(grammar, &request, host).unwrap(), "table --method lalr");
    let request = with(|it: &mut rewrite::Request| it.fix = true);
    agree(&rewrite::run(grammar, &request, host).unwrap(), "rewrite --fix");
    agree(&sentences::run(grammar, &Default::default(), host).unwrap(), "sentences");
    let request = with(|it: &mut parse::Request| it.tree = true);
    agree(
        &parse::run(grammar, &request, Input::text("a++a"), host).unwrap(),
        "parse --tree -e a++a",
    );
}

#[test]
fn accessors_give_the_results_as_data() {
    let (grammar, host) = (&load(NEEDS_TWO), &DefaultHost);
    let check =
        check::run(grammar, &with(|it: &mut check::Request| it.classes = true), host).unwrap();
    assert_eq!((check.answer(), check.least_strong_k()), (Some(false), Some(2)));
    let conflict = check.explanations().next().unwrap();
    assert_eq!((conflict.needs, conflict.places[1][0].column), (Some(2), 10));
    assert!(check.classes().iter().any(|it| it.class == "LR(0)" && it.holds == Some(true)));

    let sets = sets::run(grammar, &Default::default(), host).unwrap();
    let last = sets.productions().last().unwrap();
    assert_eq!((last.number, last.rule, last.predict), (4, "B", vec![Some("a")]));

    let request = with(|it: &mut table::Request| it.method = Method::Slr);
    let table = table::run(&load(AMBIGUOUS), &request, host).unwrap();
    assert_eq!((table.holds(), &table.lr_conflicts()[0].tokens), (false, &vec![Some("+")]));
    assert!(table.render(Format::Html).unwrap().contains("<td class=\"marked\">"));
    assert_eq!(code(&table.render(Format::Svg).unwrap_err()), "usage");
}

#[test]
fn a_deep_tree_is_written_whole_and_is_serialized_or_refused() {
    let grammar = load("S -> '(' S? ')'");
    let nested = |depth: usize| {
        let input = Input::text("(".repeat(depth) + &")".repeat(depth));
        let request = with(|it: &mut parse::Request| it.tree = true);
        parse::run(&grammar, &request, input, &DefaultHost).unwrap()
    };
    let deepest = nested(400);
    let serialized = serde_json::to_string(&deepest).unwrap();
    assert_eq!(serialized + "\n", deepest.render(Format::Json).unwrap());
    assert!(serde_json::to_value(&deepest).is_ok());
    assert!(serde_json::to_string(&nested(401)).unwrap_err().to_string().contains("400 levels"));
    let written = nested(20_000).render(Format::Json).unwrap();
    assert_eq!(written.matches("\"children\":[").count(), 20_000);
    assert_eq!(written.matches('{').count(), written.matches('}').count());
}

#[test]
fn the_failure_of_a_stream_keeps_its_kind_in_every_format() {
    struct Closes(usize);
    impl Write for Closes {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::BrokenPipe)?;
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let request = with(|it: &mut parse::Request| it.tree = true);
    let input = Input::text("a".repeat(2000));
    let parsed = parse::run(&load("S -> 'a'*"), &request, input, &DefaultHost).unwrap();
    for format in [Format::Json, Format::Text, Format::Markdown, Format::Latex, Format::Csv] {
        let failure = parsed.write(format, &mut Closes(1000)).unwrap_err();
        assert_eq!(failure.kind(), io::ErrorKind::BrokenPipe, "{format:?}");
    }
}

struct Cancelled;

impl Monitor for Cancelled {
    fn is_cancelled(&self) -> bool {
        true
    }
}

impl Host for Cancelled {
    fn monitor(&self) -> Option<Arc<dyn Monitor>> {
        Some(Arc::new(Cancelled))
    }
}

#[test]
fn a_cancelled_job_gives_no_answer() {
    let grammar = &load(NEEDS_TWO);
    let search = with(|it: &mut api::Search| it.k = Some(2));
    let lalr = with(|it: &mut table::Request| it.method = Method::Lalr);
    let pilot = with(|it: &mut diagram::Request| it.kind = diagram::Kind::Pilot);
    let failures = [
        check::run(grammar, &Default::default(), &Cancelled).err(),
        net::run(grammar, &with(|it: &mut net::Request| it.search = search), &Cancelled).err(),
        sets::run(grammar, &with(|it: &mut sets::Request| it.search = search), &Cancelled).err(),
        table::run(grammar, &lalr, &Cancelled).err(),
        parse::run(grammar, &Default::default(), Input::text("ax"), &Cancelled).err(),
        diagram::run(grammar, &pilot, &Cancelled).err(),
        rewrite::run(grammar, &with(|it: &mut rewrite::Request| it.fix = true), &Cancelled).err(),
        sentences::run(grammar, &Default::default(), &Cancelled).err(),
        generate::run(grammar, &with(|it: &mut generate::Request| it.search = search), &Cancelled)
            .err(),
        report::run(grammar, &Default::default(), &Cancelled).err(),
    ];
    assert_eq!(failures.each_ref().map(|it| it.as_ref().map(code)), [Some("cancelled"); 10]);
}

#[test]
fn each_front_end_words_a_remedy_in_its_own_terms() {
    let grammar = load(NEEDS_TWO);
    let check = check::run(&grammar, &Default::default(), &DefaultHost).unwrap();
    let plain = check.render(Format::Text).unwrap();
    assert!(plain.contains("a lookahead of 2 settles") && !plain.contains("ebnet"), "{plain}");
    let refusal = generate::run(&grammar, &Default::default(), &DefaultHost).unwrap_err();
    let hint = Messages::of_error(&refusal, DefaultHost.wording()).iter().next().unwrap().hint;
    assert_eq!(hint.unwrap(), "a lookahead of 2 settles it");

    assert!(on(NEEDS_TWO, "check", &[]).out.contains("`-k 2` settles"));

    let form = json!({"grammar": NEEDS_TWO}).to_string();
    let answer =
        Editor::new(ReadOptions::default()).answer("/analyze", form.as_bytes(), &DefaultHost);
    assert!(
        answer.body.contains("setting k to 2 settles") && answer.body.contains("The Fix button")
    );
}

#[test]
fn the_editor_refuses_what_is_not_its_form() {
    let mut editor = Editor::new(ReadOptions::default());
    let mut status = |route, body: &[u8]| editor.answer(route, body, &DefaultHost).status;
    assert_eq!(status("/other", b"{}"), 404);
    assert_eq!(status("/fix", b"{"), 400);
    assert_eq!(status("/fix", b"{}"), 422);
    assert_eq!(status("/fix", &vec![b' '; api::editor::LARGEST_REQUEST + 1]), 413);
}

#[test]
fn graphviz_is_asked_once_and_an_answer_that_is_no_layout_is_passed_over() {
    struct Garbled(Cell<usize>);
    impl Host for Garbled {
        fn graphviz(&self, _: &str) -> Option<String> {
            self.0.set(self.0.get() + 1);
            Some("no layout".to_owned())
        }
    }
    let draw = |host: &dyn Host| diagram::run(&load(NEEDS_TWO), &Default::default(), host).unwrap();
    let host = Garbled(Cell::new(0));
    assert_eq!(draw(&host).text(), draw(&DefaultHost).text());
    assert_eq!(host.0.get(), 1);
}

#[test]
fn a_diagnostic_has_the_file_that_holds_it_and_its_end() {
    let folder = Folder::new();
    let parser = "parser grammar P;\noptions { tokenVocab = L; }\ns : A ;\nunused : A ;\n";
    let parser = folder.write("P.g4", parser);
    folder.write("L.g4", "lexer grammar L;\n\nA : {ready()}? 'a' ;\n");
    let check = ebnet(&["check", &parser, "--format", "json"]).json();
    let places: Vec<Value> = (check["warnings"].as_array().unwrap().iter())
        .map(|it| json!([it["file"], it["line"], it["column"], it["end_line"], it["end_column"]]))
        .collect();
    assert_eq!(places, [json!(["L.g4", 3, 5, 3, 15]), json!([parser, 4, 1, 4, 7])]);
}

#[test]
fn a_csv_of_several_checks_keeps_their_classes() {
    let folder = Folder::new();
    let files = [folder.write("a", "S -> 'a'"), folder.write("b", NEEDS_TWO), folder.path("c")];
    let run = ebnet(&["check", &files[0], &files[1], &files[2], "--classes", "--format", "csv"]);
    let rows: Vec<Vec<&str>> = run.out.lines().map(|line| line.split(',').collect()).collect();
    let column = |title| {
        let index = rows[0].iter().position(|&own| own == title).unwrap();
        rows[1..].iter().map(|row| row[index]).collect::<Vec<_>>()
    };
    assert_eq!(column("LL(1) as BNF"), ["yes", "no", ""]);
    assert_eq!(column("LALR(1)"), ["yes", "yes", ""]);
}
