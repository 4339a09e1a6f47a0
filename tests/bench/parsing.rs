//! The parts that measure `ebnet parse` and the generated parsers.

use std::path::Path;

use crate::measure::{costs, prepare, write};
use crate::table::{VERSUS, header, versus};
use crate::{peers, workloads};

const RELEASE: &str = "ebnet's first release";

/// Writes an input and builds its generated parsers. Gives the commands that parse it with ebnet,
/// the generated Rust, the generated C and Coco/R's parser.
fn parsers_of(language: &str, text: &str) -> [String; 4] {
    let (grammar, input) =
        (format!("networks/{language}.ebnf"), format!("generated/input.{language}"));
    write(&input, text);
    let [rust, c] = [("rs", "rustc -O"), ("c", "gcc -O2")].map(|(extension, compiler)| {
        let (source, program) =
            (format!("generated/parser.{extension}"), format!("generated/parser-{extension}"));
        prepare(&format!(
            "./ebnet generate {grammar} -o {source} && {compiler} -o {program} {source}"
        ));
        format!("{program} <{input}")
    });
    [format!("./ebnet parse {grammar} {input}"), rust, c, format!("coco-{language}/parser {input}")]
}

pub fn deterministic() {
    const BYTES: usize = 50_000_000;
    const COCO: &str = "Coco/R's C++";
    peers::build_coco_parsers();
    let rust_peers = peers::build_json_peers();
    header(&VERSUS);

    let json = workloads::json(BYTES);
    write("generated/mistaken.json", &format!("{},]\n", json.trim_end_matches("]\n")));
    let [ours, rust, c, coco] = parsers_of("json", &json);
    let [pest, serde] =
        ["pest", "serde_json"].map(|peer| format!("{rust_peers} {peer} generated/input.json"));
    let mistaken = "./ebnet parse networks/json.ebnf generated/mistaken.json".to_owned();
    let lines = [&ours, &mistaken, &rust, &c, &coco, &pest, &serde];
    let [ours, mistaken, rust, c, coco, pest, serde] =
        costs(lines.map(|line| (line.as_str(), i32::from(*line == mistaken))));
    versus("`parse`, 50 MB of JSON", ours, COCO, coco);
    versus("`parse`, 50 MB of JSON", ours, "pest", pest);
    versus("`parse`, 50 MB of JSON", ours, "serde_json", serde);
    versus("`parse`, the same with a mistake at its end", mistaken, "ebnet, without it", ours);
    versus("generated Rust, 50 MB of JSON", rust, "serde_json", serde);
    versus("generated C, 50 MB of JSON", c, "serde_json", serde);

    let lines = parsers_of("pl0", &workloads::pl0(BYTES));
    let [ours, rust, c, coco] = costs(lines.each_ref().map(|line| (line.as_str(), 0)));
    versus("`parse`, 50 MB of PL/0", ours, COCO, coco);
    versus("generated Rust, 50 MB of PL/0", rust, COCO, coco);
    versus("generated C, 50 MB of PL/0", c, COCO, coco);
}

/// A row for one command of today's ebnet and of the first release.
fn versus_release(work: &str, arguments: &str) {
    let lines = ["./ebnet", peers::build_first_release()].map(|it| format!("{it} {arguments}"));
    let [ours, theirs] = costs(lines.each_ref().map(|line| (line.as_str(), 0)));
    versus(work, ours, RELEASE, theirs);
}

/// A row for a command of ebnet and for the arguments of `java` that do the same work.
fn versus_antlr(work: &str, ours: &str, arguments: &str) {
    let [serial, default] = ["java -XX:+UseSerialGC", "java"].map(|it| format!("{it} {arguments}"));
    let [ours, serial, default] = costs([(ours, 0), (&serial, 0), (&default, 0)]);
    // Which collector of garbage is quicker depends on the machine.
    let antlr = if serial.seconds < default.seconds { serial } else { default };
    versus(work, ours, "ANTLR's Java", antlr);
}

/// Needs the corpus and the languages in `../shared`, Java and npm.
pub fn earley() {
    if !Path::new("languages").exists() {
        return println!("Not measured: there are no languages in ../shared.");
    }
    header(&VERSUS);
    write("generated/input.sql", &repeated_sql(10_000_000));
    let antlr = peers::build_antlr_parser("corpus/antlr", "SQLite");
    versus_antlr(
        "10 MB of SQL, by `SQLiteParser.g4`",
        "./ebnet parse corpus/antlr/SQLiteParser.g4 generated/input.sql",
        &format!("{antlr} parse generated/input.sql"),
    );

    let [small, large] = [("small", 1_400_000), ("large", 14_000_000)].map(|(name, bytes)| {
        write(&format!("generated/{name}.json"), &workloads::indented_json(bytes));
        format!("parse corpus/abnf/json.abnf generated/{name}.json")
    });
    versus_release("1.4 MB of indented JSON, by `json.abnf`", &small);
    let [large, small] =
        costs([(&format!("./ebnet {large}"), 0), (&format!("./ebnet {small}"), 0)]);
    versus("14 MB of it", large, "ebnet, on 1.4 MB", small);
}

/// The samples of SQL, one after another and over again.
fn repeated_sql(bytes: usize) -> String {
    let files = std::fs::read_dir("languages/sqlite").expect("the samples exist");
    let mut paths: Vec<_> = files.map(|file| file.expect("the folder is read").path()).collect();
    paths.sort();
    let mut text = String::new();
    for path in paths {
        text += &std::fs::read_to_string(path).expect("the sample is text");
        text += "\n;\n";
    }
    text.repeat(bytes.div_ceil(text.len()))
}

pub fn trees() {
    header(&VERSUS);
    write("generated/tree.json", &workloads::json(5_000_000));
    let arguments = "parse networks/json.ebnf generated/tree.json --tree";
    versus_release(
        "`parse --tree --format json`, 5 MB of JSON",
        &format!("{arguments} --format json"),
    );
    versus_release("`parse --tree`, 5 MB of JSON", arguments);
}

/// Needs `EBNET_KOTLIN` to name the folder `kotlin/kotlin` of antlr/grammars-v4.
pub fn start_up() {
    let Ok(folder) = std::env::var("EBNET_KOTLIN") else {
        return println!("Not measured: EBNET_KOTLIN names no folder with Kotlin's grammar.");
    };
    header(&VERSUS);
    prepare(&format!("ln -sfn '{folder}' kotlin"));
    write("generated/input.kt", "fun main() {\n    println(1 + 2)\n}\n");
    let antlr = peers::build_antlr_parser("kotlin", "Kotlin");
    versus_antlr(
        "three lines of Kotlin",
        "./ebnet parse kotlin/KotlinParser.g4 generated/input.kt",
        &format!("{antlr} kotlinFile generated/input.kt"),
    );
}
