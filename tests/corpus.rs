//! Other people's grammars, unchanged: each is read, and some meet answers given elsewhere.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

fn corpus(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus").join(path)
}

/// The files under `folder`, at any depth, in order.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let paths: BTreeSet<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] })
        .collect()
}

/// The JSON answer of a command that must be able to do its job.
fn ebnet(command: &str, grammar: &Path, arguments: &[&str]) -> Value {
    let mut program = Command::new(env!("CARGO_BIN_EXE_ebnet"));
    let output = program
        .arg(command)
        .arg(grammar)
        .args(["--format", "json"])
        .args(arguments)
        .output()
        .unwrap();
    assert!(
        matches!(output.status.code(), Some(0 | 1)),
        "{}: {}",
        grammar.display(),
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Checks that `text` is accepted, and rejected at `place` once `lost` is taken out of it.
fn pinpoints(grammar: &str, flags: &[&str], text: &str, lost: &str, place: (u64, u64)) {
    let parse = |text: &str| ebnet("parse", &corpus(grammar), &[flags, &["-e", text]].concat());
    assert_eq!(parse(text)["accepted"], true, "{grammar}: {}", parse(text));
    let error = &parse(&text.replacen(lost, "", 1))["errors"][0];
    assert_eq!(
        (error["line"].as_u64(), error["column"].as_u64()),
        (Some(place.0), Some(place.1)),
        "{grammar}: {error}"
    );
}

#[test]
#[ignore = "needs ../shared"]
fn every_file_is_read_in_the_notation_of_its_folder() {
    for folder in ["abnf", "antlr", "bnf", "iso", "pgen", "w3c", "wirth"] {
        let grammars = files(&corpus(folder));
        assert!(!grammars.is_empty(), "{folder}");
        for grammar in grammars {
            assert_eq!(ebnet("check", &grammar, &[])["notation"], folder, "{}", grammar.display());
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn no_file_in_a_published_notation_has_a_doubt_or_a_shadowed_token() {
    for grammar in ["abnf", "antlr", "iso", "w3c"].iter().flat_map(|folder| files(&corpus(folder)))
    {
        let check = ebnet("check", &grammar, &[]);
        for warning in check["warnings"].as_array().unwrap() {
            let code = warning["code"].as_str().unwrap();
            assert!(!["ambiguous-reading", "shadowed-token"].contains(&code), "{warning}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn grammars_that_their_authors_give_as_ll1_are() {
    for grammar in
        ["w3c/rex-JSON.ebnf", "w3c/turtle.ebnf", "w3c/sparql11.ebnf", "pgen/parso-grammar36.txt"]
    {
        assert_eq!(ebnet("check", &corpus(grammar), &[])["ll1"], true, "{grammar}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_text_is_accepted_and_a_mistake_in_it_pinpointed() {
    let json = "{\"a\\n\\u00e9\": [1.5e-3, true],\n \"b\": {\"c\": null}}";
    pinpoints("w3c/rex-JSON.ebnf", &[], json, ",", (1, 23));
    pinpoints("abnf/json.abnf", &["--method", "earley"], json, ",", (1, 23));
    let turtle = "# People\n@prefix : <http://example.org/#> .\nprefix foaf: <http://xmlns.com/foaf/0.1/>\n\
        :ada a foaf:Person ; # a comment\n  foaf:name \"Ada\"@en, '''A.\nL.''' ;\n  :likes ( ), (1 2.5), [ :p true ], [] .\n";
    pinpoints("w3c/turtle.ebnf", &[], turtle, ";", (5, 3));
    let query = "select ?n where { ?x a <p> . FILTER (?n > 3) } # done";
    pinpoints("w3c/sparql11.ebnf", &[], query, ")", (1, 45));
    let pl0 = "VAR x, squ;\nprocedure square;\nBEGIN squ := x * x END;\nBEGIN x := 1;\n  WHILE x <= 10 DO CALL square\nEND.";
    pinpoints("antlr/pl0.g4", &[], pl0, "DO ", (5, 17));
    let sql = "select a, 'it''s' /* all */ FROM t WHERE (a > 1); -- end";
    pinpoints("antlr/SQLiteParser.g4", &["--method", "earley"], sql, ")", (1, 48));
    pinpoints("antlr/CSV.g4", &[], "a b,c\n\"1,2\",3\n", "\"1", (2, 3));
    let oberon = "MODULE Doubling;\nBEGIN\n  ENDING := 0FFH + 2.5E3\nEND Doubling.";
    pinpoints(
        "wirth/oberon07.grammar",
        &["--start", "module", "--method", "earley"],
        oberon,
        "+ ",
        (3, 18),
    );
}

#[test]
#[ignore = "needs ../shared, and python3 with parso"]
fn first_sets_equal_those_of_parso() {
    const SCRIPT: &str = "
import json, sys
from parso.pgen2 import generate_grammar
from parso.python.token import PythonTokenTypes
grammar = generate_grammar(open(sys.argv[1]).read(), PythonTokenTypes)
spell = lambda token: token.name if isinstance(token, PythonTokenTypes) else token.value
rules = grammar.nonterminal_to_dfas.items()
print(json.dumps({name: [spell(token) for token in states[0].transitions] for name, states in rules}))
";
    type Sets = BTreeMap<String, BTreeSet<String>>;
    let grammar = corpus("pgen/parso-grammar36.txt");
    let output = Command::new("python3").args(["-c", SCRIPT]).arg(&grammar).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let theirs: Sets = serde_json::from_slice(&output.stdout).unwrap();
    let net = ebnet("net", &grammar, &[]);
    let machines = net["machines"].as_array().unwrap().iter();
    let first = |machine: &Value| serde_json::from_value(machine["first"].clone()).unwrap();
    let ours: Sets = machines
        .map(|machine| (machine["name"].as_str().unwrap().to_owned(), first(machine)))
        .collect();
    assert_eq!(ours, theirs);
}

#[test]
#[ignore = "needs bison and its examples"]
fn bisons_examples_have_the_rules_that_bison_finds() {
    let mut examples = files(Path::new("/usr/share/doc/bison/examples"));
    examples.retain(|path| {
        path.extension().is_some_and(|extension| extension == "y" || extension == "yy")
    });
    assert!(examples.len() > 10);
    for example in examples {
        let folder = tempfile::tempdir().unwrap();
        let mut bison = Command::new("bison");
        if std::fs::read_to_string(&example).unwrap().contains("api.header.include") {
            bison.arg("--header");
        }
        assert!(
            bison
                .current_dir(&folder)
                .args(["--xml=report", "-Wnone"])
                .arg(&example)
                .status()
                .unwrap()
                .success()
        );
        let report = std::fs::read_to_string(folder.path().join("report")).unwrap();
        let heads = report.split("<lhs>").skip(1).filter_map(|rest| rest.split_once('<'));
        // An action in the middle of a rule is `@1` if its value is used, and otherwise `$@1`.
        let names = heads.map(|(name, _)| name.trim_start_matches('$'));
        let theirs: BTreeSet<&str> = names.filter(|&name| name != "accept").collect();
        let net = ebnet("net", &example, &[]);
        let machines = net["machines"].as_array().unwrap().iter();
        let ours: BTreeSet<&str> = machines
            .map(|machine| machine["name"].as_str().unwrap().trim_start_matches('$'))
            .collect();
        assert_eq!(ours, theirs, "{}", example.display());
    }
}
