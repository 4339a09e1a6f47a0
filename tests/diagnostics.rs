//! One small grammar for each diagnostic, beside what `check` prints for it.

mod common;

#[test]
fn each_grammar_prints_its_expected_text() {
    let folder = common::root().join("tests/data/diagnostics");
    let names = std::fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let grammars: Vec<String> = names.filter(|name| name.ends_with(".ebnf")).collect();
    assert!(!grammars.is_empty());
    for name in grammars {
        let run = common::run(common::command().current_dir(&folder).args(["check", &name]), b"");
        let expected = std::fs::read_to_string(folder.join(&name).with_extension("txt")).unwrap();
        assert_eq!(format!("{}{}exit {}\n", run.out, run.err, run.status), expected, "{name}");
    }
}
