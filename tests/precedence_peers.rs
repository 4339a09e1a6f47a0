//! Precedence against the tools that define it: Bison's conflicts and trees, and ANTLR's trees.

mod common;
#[path = "common/trees.rs"]
mod trees;

use std::path::{Path, PathBuf};
use std::process::Command;

use common::{Folder, antlr, ebnet, run};
use ebnet::Method;
use fastrand::Rng;
use serde_json::Value;
use trees::{bracketed, declarations, operator_declarations, operator_rule, parser};
use trees::{sentence, with_prec, written};

/// Whether a conflict is left, and how many are settled as a shift, a reduction and an error.
type Outcome = (bool, [usize; 3]);

fn bison_s_outcome(folder: &Folder, file: &str, flags: &[&str]) -> Outcome {
    let mut bison = Command::new("bison");
    bison.args(["-Wnone", "--report=solved", "--report-file=report", file]).args(flags);
    let done = run(bison.current_dir(folder.path("")), b"");
    assert_eq!(done.status, 0, "{done:?}");
    let report = folder.read("report");
    let count = |way| report.matches(&format!("resolved as {way}")).count();
    let has_conflicts =
        report.lines().any(|it| it.starts_with("State") && it.contains("conflicts:"));
    (has_conflicts, ["shift", "reduce", "an error"].map(count))
}

fn our_outcome(file: &str, method: &str) -> Outcome {
    let table = ebnet(&["table", file, "--method", method, "--format", "json"]);
    let json = table.json();
    let settled = json["settled"].as_array().map_or(&[][..], Vec::as_slice);
    let tokens = |it: &Value| it["tokens"].as_array().unwrap().len();
    let count = |way| settled.iter().filter(|it| it["action"] == way).map(tokens).sum::<usize>();
    (table.status == 1, ["shift", "reduce", "error"].map(count))
}

/// Any rules at all, with levels for some terminals and `%prec` here and there.
fn random_yacc(random: &mut Rng) -> String {
    let directives = ["%left", "%right", "%nonassoc", "%precedence"];
    let mut text = declarations(&["'x'", "'y'", "'z'", "U"], &directives, random);
    text += if random.usize(..10) == 0 { "%no-default-prec\n%%\n" } else { "%%\n" };
    for rule in ["A", "B"] {
        text += &format!("{rule}: 'n'");
        for _ in 0..random.usize(1..=3) {
            text += " |";
            // Half are operators, so that precedence can settle a whole grammar.
            if random.bool() {
                let sign = random.choice(["'x'", "'y'", "'z'"]).unwrap();
                text += &format!(" {rule} {sign} {rule}");
                continue;
            }
            for _ in 0..random.usize(0..=3) {
                text += random.choice([" A", " A", " B", " 'x'", " 'y'", " 'z'", " 'w'"]).unwrap();
            }
            text += random.choice(["", "", "", " %prec U", " %prec 'x'"]).unwrap();
        }
        text += if rule == "A" { " | 'b' B ;\n" } else { " ;\n" };
    }
    text
}

#[test]
#[ignore = "needs Bison"]
fn conflicts_are_settled_as_bison_settles_them() {
    let folder = Folder::new();
    let mut settled = [0; 3];
    let mut wholly_settled = 0;
    for seed in 0..150 {
        let text = random_yacc(&mut Rng::with_seed(seed));
        let file = folder.write("g.y", &text);
        let expected = bison_s_outcome(&folder, &file, &[]);
        assert_eq!(our_outcome(&file, "lalr"), expected, "{text}");
        for (total, more) in settled.iter_mut().zip(expected.1) {
            *total += more;
        }
        wholly_settled += usize::from(!expected.0 && expected.1 != [0; 3]);
    }
    assert!(
        settled.iter().all(|&it| it > 10) && wholly_settled > 2,
        "{settled:?} {wholly_settled}"
    );
}

fn add_grammars(folder: &Path, grammars: &mut Vec<PathBuf>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            add_grammars(&path, grammars);
        } else if path.extension().is_some_and(|it| it == "y" || it == "yy") {
            grammars.push(path);
        }
    }
}

#[test]
#[ignore = "needs Bison, with its examples"]
fn bison_s_examples_get_bison_s_verdict() {
    let mut grammars = Vec::new();
    add_grammars(Path::new("/usr/share/doc/bison/examples"), &mut grammars);
    assert!(grammars.len() > 10);
    for path in grammars {
        let file = path.to_str().unwrap();
        let needs_header = std::fs::read_to_string(file).unwrap().contains("api.header.include");
        let flags: &[&str] = if needs_header { &["--header"] } else { &[] };
        assert_eq!(
            our_outcome(file, "lalr"),
            bison_s_outcome(&Folder::new(), file, flags),
            "{file}"
        );
    }
}

/// A lexer of single characters, and a program that prints the tree of each line.
const PROLOGUE: &str = r#"%{
#include <stdio.h>
#include <stdlib.h>
#define YYSTYPE char *
static char line[999], *next, *last;
static char *text(void) { return last = calloc(999, 1); }
int yylex(void);
void yyerror(const char *message) {}
%}
"#;
const EPILOGUE: &str = r#"
int yylex(void) { yylval = calloc(2, 1); *yylval = *next; return *next ? *next++ : 0; }
int main(void) { while (scanf("%s", next = line) == 1) puts(yyparse() ? "error" : last); }
"#;

fn with_action(alternative: &str) -> String {
    let holes = "%s".repeat(alternative.len());
    let values: String = (1..=alternative.len()).map(|index| format!(", ${index}")).collect();
    format!("{} {{ sprintf(text(), \"[{holes}]\"{values}); $$ = last; }}", with_prec(alternative))
}

#[test]
#[ignore = "needs Bison and a C compiler"]
fn trees_are_bison_s() {
    let folder = Folder::new();
    for seed in 100..130 {
        let random = &mut Rng::with_seed(seed);
        let alternatives = operator_rule(random);
        let body: Vec<String> = alternatives.iter().map(|it| with_action(it)).collect();
        let levels = operator_declarations(random);
        let text = format!("{PROLOGUE}{levels}%%\ne: {} ;\n%%{EPILOGUE}", body.join("\n | "));
        folder.write("g.y", &text);
        let inputs: Vec<String> = (0..40).map(|_| sentence(&alternatives, random)).collect();
        let mut shell = Command::new("sh");
        shell.args(["-c", "bison g.y && cc g.tab.c && ./a.out"]).current_dir(folder.path(""));
        let theirs = run(&mut shell, inputs.join("\n").as_bytes());
        assert_eq!(theirs.out.lines().count(), inputs.len(), "{theirs:?}");
        for method in [None, Some(Method::Earley), Some(Method::Lr1)] {
            let ours = parser("g.y", &text, method);
            for (input, expected) in inputs.iter().zip(theirs.out.lines()) {
                assert_eq!(bracketed(&ours, input), expected, "{input} by {method:?} in\n{text}");
            }
        }
    }
}

#[test]
#[ignore = "needs Java and `npm ci` in tests/antlr"]
fn trees_are_antlr_s() {
    let mut cases = Vec::new();
    let mut lines = String::new();
    for seed in 0..100 {
        let random = &mut Rng::with_seed(seed);
        let alternatives = operator_rule(random);
        let mut body = Vec::new();
        for alternative in &alternatives {
            let option = if random.usize(..3) == 0 { "<assoc=right> " } else { "" };
            body.push(format!("{option}{}", written(alternative)));
        }
        let text = format!("grammar G; s: e EOF; e: {};", body.join(" | "));
        let inputs: Vec<String> = (0..30).map(|_| sentence(&alternatives, random)).collect();
        lines += &format!("{text}\t{}\n", inputs.join("\t"));
        cases.push((text, inputs));
    }
    let theirs = run(&mut antlr::program("Trees.java"), lines.as_bytes());
    assert_eq!(theirs.status, 0, "{}", theirs.err);
    let mut expected = theirs.out.lines();
    for (text, inputs) in cases {
        let ours = [None, Some(Method::Lalr)].map(|method| parser("G.g4", &text, method));
        for input in inputs {
            let expected = expected.next().unwrap();
            for parser in &ours {
                assert_eq!(bracketed(parser, &input), expected, "{input} in {text}");
            }
        }
    }
}
