//! Installing the peers from their packages, and giving each its work in its own notation.

use std::path::Path;

use crate::measure::{prepare, write};
use crate::workloads::{KEYWORDS, Part, Spelling, write_rules};

const DEBIAN: [(&str, &str); 5] = [
    ("/usr/bin/cococpp", "coco-cpp"),
    ("/usr/bin/bison", "bison"),
    ("/usr/bin/g++", "g++"),
    ("/usr/bin/javac", "default-jdk-headless"),
    ("/usr/bin/time", "time"),
];

pub fn install_from_debian() {
    for (_, package) in DEBIAN.iter().filter(|(program, _)| !Path::new(program).exists()) {
        prepare(&format!(
            "as_root=; [ $(id -u) = 0 ] || as_root=sudo; $as_root apt-get update && $as_root apt-get install -y {package}"
        ));
    }
}

pub fn install_from_crates() {
    for (program, request) in
        [("llw", "lelwel --version '^0.10' --features cli"), ("parol", "parol --version '^5'")]
    {
        if !Path::new("bin").join(program).exists() {
            eprintln!("installing {request}");
            prepare(&format!("cargo install --root . {request}"));
        }
    }
}

type Rules = [Vec<Vec<Part>>];

pub const COCO: &str = "cococpp -frames /usr/share/coco-cpp";

pub fn coco_grammar(rules: &Rules) -> String {
    let spelling = Spelling {
        rule: ["r", " = ", " ."],
        quote: '"',
        optional: ["[", "]"],
        repeated: ["{", "}"],
    };
    format!(
        "COMPILER Top\nIGNORE '\\n'\nPRODUCTIONS\nTop = r0 .\n{}END Top.\n",
        write_rules(rules, &spelling)
    )
}

pub fn lelwel_grammar(rules: &Rules) -> String {
    let spelling = Spelling {
        rule: ["r", ": ", ";"],
        quote: '\'',
        optional: ["[", "]"],
        repeated: ["(", ")*"],
    };
    let tokens: String = (0..KEYWORDS).map(|index| format!(" K{index}='k{index}'")).collect();
    format!("token{tokens};\nstart top;\ntop: r0;\n{}", write_rules(rules, &spelling))
}

pub fn parol_grammar(rules: &Rules) -> String {
    let spelling = Spelling {
        rule: ["R", ": ", ";"],
        quote: '\'',
        optional: ["[", "]"],
        repeated: ["{", "}"],
    };
    format!("%start R0\n%%\n{}", write_rules(rules, &spelling))
}

/// Layers of left-recursive binary operators over blocks of statements: large closures, and no
/// conflict. Both ebnet and Bison read the result.
pub fn yacc_grammar(productions: usize) -> String {
    const LEVELS: usize = 30;
    let statements = (productions - 3 * LEVELS - 6) / 3;
    let mut text = String::from("%token ID");
    text.extend(
        (0..statements)
            .map(|index| format!(" K{index}"))
            .chain((0..2 * LEVELS).map(|index| format!(" O{index}"))),
    );
    text += "\n%%\nlist: %empty | list statement ;\nstatement: '{' list '}'";
    text.extend((0..statements).map(|index| format!(" | s{index}")));
    text += " ;\n";
    text.extend(
        (0..statements)
            .map(|i| format!("s{i}: K{i} e{} ';' | K{i} ':' e0 ':' statement ;\n", i % LEVELS)),
    );
    text.extend((0..LEVELS).map(|i| {
        format!(
            "e{i}: e{i} O{} e{next} | e{i} O{} e{next} | e{next} ;\n",
            2 * i,
            2 * i + 1,
            next = i + 1
        )
    }));
    text + &format!("e{LEVELS}: ID | ID '(' e0 ')' | '(' e0 ')' ;\n")
}

const COCO_JSON: &str = r#"COMPILER Json
CHARACTERS
  digit = "0123456789". nonzero = "123456789". hex = digit + "abcdefABCDEF". escape = "\"\\/bfnrt".
  plain = ANY - '"' - '\\' - '\u0000'..'\u001f'.
TOKENS
  text = '"' { plain | '\\' escape | "\\u" hex hex hex hex } '"'.
  number = ['-'] ('0' | nonzero {digit}) ['.' digit {digit}] [('e' | 'E') ['+' | '-'] digit {digit}].
IGNORE '\t' + '\r' + '\n'
PRODUCTIONS
  Json = Value.
  Value = Object | Array | text | number | "true" | "false" | "null".
  Object = '{' [Member {',' Member}] '}'.
  Member = text ':' Value.
  Array = '[' [Value {',' Value}] ']'.
END Json.
"#;

const COCO_PL0: &str = r#"COMPILER Program
CHARACTERS
  digit = "0123456789". letter = 'a'..'z' + 'A'..'Z'.
TOKENS
  name = letter {letter | digit}. number = digit {digit}.
IGNORE '\t' + '\r' + '\n'
PRODUCTIONS
  Program = Block '.'.
  Block = ["const" name '=' number {',' name '=' number} ';'] ["var" name {',' name} ';']
    {"procedure" name ';' Block ';'} Statement.
  Statement = [name ":=" Expression | "call" name | '?' name | '!' Expression
    | "begin" Statement {';' Statement} "end" | "if" Condition "then" Statement
    | "while" Condition "do" Statement].
  Condition = "odd" Expression | Expression ('=' | '#' | '<' | "<=" | '>' | ">=") Expression.
  Expression = ['+' | '-'] Term {('+' | '-') Term}.
  Term = Factor {('*' | '/') Factor}.
  Factor = name | number | '(' Expression ')'.
END Program.
"#;

const COCO_MAIN: &str = r#"#include "Parser.h"
int main(int, char **argv) {
    Scanner scanner(fopen(argv[1], "rb"));
    Parser parser(&scanner);
    parser.Parse();
    return parser.errors->count > 0;
}
"#;

/// Builds `coco-json/parser` and `coco-pl0/parser`.
pub fn build_coco_parsers() {
    for (folder, grammar) in [("coco-json", COCO_JSON), ("coco-pl0", COCO_PL0)] {
        write(&format!("{folder}/grammar.atg"), grammar);
        write(&format!("{folder}/main.cpp"), COCO_MAIN);
        prepare(&format!("cd {folder} && {COCO} grammar.atg && g++ -O2 -w -o parser *.cpp"));
    }
}

const MANIFEST: &str = r#"[package]
name = "json-peers"
edition = "2021"

[dependencies]
pest = "2"
pest_derive = "2"
serde = "1"
serde_json = "1"

[workspace]
"#;

const RUST_MAIN: &str = r####"#[derive(pest_derive::Parser)]
#[grammar_inline = r###"
WHITESPACE = _{ " " | "\t" | "\r" | "\n" }
json = _{ SOI ~ value ~ EOI }
value = _{ object | array | string | number | "true" | "false" | "null" }
object = { "{" ~ (member ~ ("," ~ member)*)? ~ "}" }
member = { string ~ ":" ~ value }
array = { "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
escape = _{ "\\" ~ ("\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4}) }
string = @{ "\"" ~ (escape | !("\"" | "\\") ~ ' '..'\u{10FFFF}')* ~ "\"" }
digits = _{ ASCII_DIGIT+ }
number = @{ "-"? ~ ("0" | digits) ~ ("." ~ digits)? ~ (^"e" ~ ("+" | "-")? ~ digits)? }
"###]
struct Json;

fn main() {
    let args: Vec<String> = std::env::args().collect();
    let text = std::fs::read_to_string(&args[2]).unwrap();
    match args[1].as_str() {
        "pest" => drop(<Json as pest::Parser<Rule>>::parse(Rule::json, &text).unwrap()),
        _ => drop(serde_json::from_str::<serde::de::IgnoredAny>(&text).unwrap()),
    }
}
"####;

/// Builds a program that validates a file with the crate named by its first argument.
pub fn build_json_peers() -> &'static str {
    write("json-peers/Cargo.toml", MANIFEST);
    write("json-peers/src/main.rs", RUST_MAIN);
    prepare("cd json-peers && cargo build --release --target-dir target");
    "json-peers/target/release/json-peers"
}

/// Generates and compiles ANTLR's parser for the lexer and parser grammars `name` in `folder`.
/// Returns the arguments of `java` that run it, which take a first rule and a file.
pub fn build_antlr_parser(folder: &str, name: &str) -> String {
    let project = env!("CARGO_MANIFEST_DIR");
    prepare(&format!("npm ci --prefix '{project}/tests/antlr'"));
    prepare(&format!(
        "mkdir -p antlr && ln -sf '{}' antlr/tool.jar",
        crate::antlr::jar().display()
    ));
    prepare(&format!(
        "cd antlr && cp -f ../{folder}/*.g4 '{project}/tests/antlr/Recognize.java' . \
         && java -jar tool.jar -no-listener {name}Lexer.g4 {name}Parser.g4 \
         && javac -cp tool.jar *.java"
    ));
    format!("-cp antlr/tool.jar:antlr Recognize {name}")
}

/// Builds ebnet's first release from the repository's history, for work that no other tool does.
pub fn build_first_release() -> &'static str {
    const COMMIT: &str = "9fd40e5";
    const PROGRAM: &str = "release/target/release/ebnet";
    if !Path::new(PROGRAM).exists() {
        let project = env!("CARGO_MANIFEST_DIR");
        prepare(&format!(
            "mkdir -p release && cd release && git -C '{project}' archive {COMMIT} | tar -x \
             && cargo build --release --locked --target-dir target"
        ));
    }
    PROGRAM
}
