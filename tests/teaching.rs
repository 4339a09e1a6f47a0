//! `exercise`, `grade` and `parse --lines`, as a teacher runs them.

mod common;

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

/// Runs `ebnet` in `folder`. The arguments are parted by spaces.
fn ebnet(folder: &Path, arguments: &str) -> common::Run {
    common::run(common::command().current_dir(folder).args(arguments.split(' ')), b"")
}

fn objects(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn folder_with(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        fs::write(folder.path().join(name), contents).unwrap();
    }
    folder
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// The blank file of an exercise, with each answer copied from the table of its Markdown solution.
fn filled_in(folder: &Path, name: &str) -> String {
    let read = |end: &str| fs::read_to_string(folder.join(format!("{name}-{end}"))).unwrap();
    let solution = read("solution.md").replace('\\', "");
    let mut filled = String::new();
    for line in read("answers.txt").lines() {
        filled += line;
        if let Some(question) = line.strip_suffix(" = ") {
            let (_, row) = solution.split_once(&format!("| {question} | ")).unwrap();
            filled += row.split(" |").next().unwrap();
        }
        filled.push('\n');
    }
    filled
}

const SUMS: &[u8] = b"E -> T ('+' T)*\nT -> 'a' | '(' E ')'\n";

#[test]
fn marks_have_the_promised_json_and_status() {
    let wide: Vec<u8> =
        "\u{FEFF}Follow(E) = {), ⊣}\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = folder_with(&[
        ("g.ebnf", SUMS),
        ("right.txt", &wide),
        ("wrong.txt", b"First(E) = (, a\nFollow(T) = +, ), a, eps\n  Follow(X) = {}\n"),
        ("binary.txt", b"\0\x01\x02\x03\x04"),
    ]);
    assert_eq!(ebnet(folder.path(), "grade g.ebnf right.txt").status, 0);
    let run =
        ebnet(folder.path(), "grade g.ebnf wrong.txt binary.txt gone.txt right.txt --format json");
    let files = objects(&run.out);
    let scores: Vec<Value> =
        files.iter().map(|it| json!([it["file"], it["right"], it["total"]])).collect();
    let expected =
        json!([["wrong.txt", 1, 2], ["binary.txt", 0, 0], ["gone.txt", 0, 0], ["right.txt", 1, 1]]);
    assert_eq!((run.status, json!(scores)), (1, expected));
    let item = &files[0]["items"][1];
    assert_eq!(
        json!([item["question"], item["right"], item["missing"], item["extra"]]),
        json!(["Follow(T)", false, [null], ["a", "ε"]])
    );
    assert_eq!(item["reasons"][0]["claim"], "⊣ is in Follow(T)");
    assert_eq!(
        json!([files[0]["unread"][0]["line"], files[0]["unread"][0]["column"]]),
        json!([3, 3])
    );
}

#[test]
fn states_are_numbered_in_the_form_that_is_asked_for() {
    let folder = folder_with(&[("g.ebnf", SUMS), ("a.txt", b"Gui(2_E, T) = {(, a}\n")]);
    assert_eq!(ebnet(folder.path(), "grade g.ebnf a.txt").status, 1);
    assert_eq!(ebnet(folder.path(), "grade g.ebnf a.txt --machines non-reentrant").status, 0);
}

#[test]
fn a_blank_file_filled_in_from_the_solution_gets_full_marks() {
    let json = include_bytes!("../networks/json.ebnf");
    let machines = include_bytes!("../networks/anbn.mnet");
    let yacc = b"%token ID\n%%\nlist : list ',' ID | '{' list '}' | ;\n";
    let folder = folder_with(&[("json.ebnf", json), ("drawn.mnet", machines), ("list.y", yacc)]);
    let exam = &folder.path().join("exam");
    for source in [
        "json.ebnf --machines non-reentrant",
        "drawn.mnet",
        "list.y",
        "--count 2 --rules 2 --class ll2,ambiguous --machines non-reentrant",
    ] {
        let run = ebnet(folder.path(), &format!("exercise {source} --format markdown -o exam"));
        assert_eq!(run.status, 0, "{}", run.err);
    }
    for name in ["json", "drawn", "list", "ex001", "ex002"] {
        let filled = filled_in(exam, name);
        let questions = filled.matches(" = ").count();
        fs::write(folder.path().join("full.txt"), &filled).unwrap();
        fs::write(folder.path().join("short.txt"), filled.replace("Nullable", "# Nullable"))
            .unwrap();
        let arguments =
            format!("grade exam full.txt short.txt exam/{name}-answers.txt --format json");
        let files = objects(&ebnet(folder.path(), &arguments).out);
        let scores: Vec<Value> = files.iter().map(|it| json!([it["right"], it["total"]])).collect();
        let expected = json!([[questions, questions], [questions - 1, questions], [0, questions]]);
        assert_eq!(json!(scores), expected, "{filled}");
        assert_eq!(ebnet(folder.path(), &format!("grade exam/{name}.ebnf full.txt")).status, 0);
    }
}

#[test]
fn a_batch_that_would_overwrite_a_file_writes_nothing() {
    let folder = folder_with(&[("ex002-answers.txt", b"mine")]);
    let run = ebnet(folder.path(), "exercise --count 2 --rules 2 --class not-ll1 -o .");
    assert_eq!(run.status, 2);
    assert_eq!(names_in(folder.path()), ["ex002-answers.txt"]);
    assert_eq!(fs::read(folder.path().join("ex002-answers.txt")).unwrap(), b"mine");
    assert_eq!(ebnet(folder.path(), "exercise --name ../up -o sub").status, 2);
    assert_eq!(names_in(folder.path()), ["ex002-answers.txt"]);
}

#[test]
fn a_sheet_gives_no_set_away() {
    let folder = folder_with(&[("g.ebnf", SUMS)]);
    assert_eq!(ebnet(folder.path(), "exercise g.ebnf -e a+(a) --format html -o out").status, 0);
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert!(read("g-sheet.html").contains("a+(a)"));
    assert!(!read("g-sheet.html").contains("(, a"));
    assert!(read("g-solution.html").contains("{(, a}"));
    assert_eq!(ebnet(folder.path(), "exercise g.ebnf -e a+ -o other").status, 2);
}

#[test]
fn the_solution_shows_the_trace_that_the_sheet_asks_for() {
    let folder = folder_with(&[]);
    for class in ["ll1", "not-ll1", "ll2", "left-recursive", "elr-not-ll1", "ambiguous"] {
        let arguments = format!("exercise --class {class} --count 3 --format markdown -o {class}");
        assert_eq!(ebnet(folder.path(), &arguments).status, 0);
        let wants_vector = class == "left-recursive";
        for name in ["ex001", "ex002", "ex003"] {
            let file = |end: &str| folder.path().join(class).join(format!("{name}-{end}.md"));
            let sheet = fs::read_to_string(file("sheet")).unwrap();
            let solution = fs::read_to_string(file("solution")).unwrap();
            assert_eq!(sheet.contains("give the vector"), wants_vector, "{sheet}");
            assert_eq!(sheet.contains("give the stack"), !wants_vector, "{sheet}");
            assert_eq!(solution.contains("| In tree |"), wants_vector, "{solution}");
            assert_eq!(solution.contains("| Stack |"), !wants_vector, "{solution}");
        }
    }
}

#[test]
fn precedence_brings_no_lr_parser_into_a_solution() {
    let folder = folder_with(&[("g.ebnf", b"%left '+'\ne -> e '+' e | 'n'\n")]);
    assert_eq!(ebnet(folder.path(), "exercise g.ebnf --format markdown -o out").status, 0);
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert!(read("g-sheet.md").contains("give the vector"));
    assert!(read("g-solution.md").contains("| In tree |"));
}

#[test]
#[ignore = "needs pdflatex"]
fn sheets_and_solutions_compile() {
    let folder = folder_with(&[("json.ebnf", include_bytes!("../networks/json.ebnf"))]);
    for source in ["../json.ebnf", "--class elr-not-ll1", "--class ambiguous --name b"] {
        fs::create_dir_all(folder.path().join("out")).unwrap();
        assert_eq!(ebnet(&folder.path().join("out"), &format!("exercise {source} -o .")).status, 0);
    }
    let out = folder.path().join("out");
    let sources: Vec<String> =
        names_in(&out).into_iter().filter(|it| it.ends_with(".tex")).collect();
    assert_eq!(sources.len(), 6);
    for name in sources {
        let mut latex = std::process::Command::new("pdflatex");
        let run = latex.current_dir(&out).args(["-interaction=batchmode", &name]).output().unwrap();
        assert!(run.status.success(), "{name}");
    }
}

#[test]
fn each_line_gets_a_verdict() {
    let folder = folder_with(&[
        ("g.ebnf", b"S -> 'a' S 'b' | ()"),
        ("in.txt", "ab\r\n\r\naab\nε\nb\n".as_bytes()),
    ]);
    let run = ebnet(folder.path(), "parse g.ebnf in.txt --lines --format json");
    let verdicts: Vec<Value> =
        objects(&run.out).iter().map(|it| json!([it["accepted"], it["column"]])).collect();
    let expected = json!([[true, null], [true, null], [false, 4], [true, null], [false, 1]]);
    assert_eq!((run.status, json!(verdicts)), (1, expected));
    assert_eq!(ebnet(folder.path(), "parse g.ebnf in.txt --lines").out.lines().count(), 5);
    let csv = ebnet(folder.path(), "parse g.ebnf --lines -e ab --format csv");
    assert_eq!(
        (csv.status, csv.out.as_str()),
        (0, "Line,Input,Verdict,Column,Reason\n1,ab,accepted,,\n")
    );
}
