//! ebnet side by side with its peers, as whole processes in one run.
//!
//! `cargo bench` runs every part; `cargo bench -- parse lalr` runs some. The peers are installed
//! from Debian's packages, npm and crates.io, the last under `target/peers`.

#[allow(dead_code)]
#[path = "../common/antlr.rs"]
mod antlr;
mod measure;
mod parsing;
mod peers;
mod table;
#[path = "../common/workloads.rs"]
mod workloads;

use std::path::{Path, PathBuf};

use measure::{costs, prepare, write};
use table::{VERSUS, header, versus};
use workloads::{NATIVE, ll1_rules, write_rules};

const PARTS: [(&str, fn()); 10] = [
    ("check", check),
    ("parse", parsing::deterministic),
    ("earley", parsing::earley),
    ("trees", parsing::trees),
    ("start", parsing::start_up),
    ("lalr", lalr),
    ("corpus", corpus),
    ("growth", growth),
    ("generators", generators),
    ("page", page),
];

fn root() -> PathBuf {
    env!("CARGO_MANIFEST_DIR").into()
}

fn main() {
    let ebnet = Path::new(env!("CARGO_BIN_EXE_ebnet"));
    let folder =
        ebnet.ancestors().nth(2).expect("the binary is in the target folder").join("peers");
    std::fs::create_dir_all(&folder)
        .and_then(|()| std::env::set_current_dir(&folder))
        .expect("the folder is made");
    let project = env!("CARGO_MANIFEST_DIR");
    prepare(&format!(
        "ln -sf '{}' ebnet && ln -sfn '{project}/networks' networks && ln -sfn '{project}/../shared/corpus' corpus && ln -sfn '{project}/../shared/languages' languages",
        ebnet.display()
    ));
    peers::install_from_debian();
    let asked: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in PARTS
        .into_iter()
        .filter(|(name, _)| asked.is_empty() || asked.iter().any(|word| word == name))
    {
        println!("\n## {name}\n");
        run();
    }
}

/// The command that checks the generated grammar of `count` rules.
fn check_generated(count: usize) -> (&'static str, i32) {
    write("generated/rules.ebnf", &write_rules(&ll1_rules(count, true), &NATIVE));
    ("./ebnet check generated/rules.ebnf", 0)
}

fn check() {
    header(&VERSUS);
    for count in [1000, 10_000] {
        write("generated/rules.atg", &peers::coco_grammar(&ll1_rules(count, true)));
        let coco = format!("{} generated/rules.atg", peers::COCO);
        let [ours, theirs] = costs([check_generated(count), (&coco, 0)]);
        versus(&format!("`check`, {count} rules"), ours, "Coco/R", theirs);
    }
}

/// The slower peers, on a grammar that they finish.
fn generators() {
    const COUNT: usize = 400;
    peers::install_from_crates();
    header(&VERSUS);
    write("generated/rules.llw", &peers::lelwel_grammar(&ll1_rules(COUNT, true)));
    write("generated/rules.par", &peers::parol_grammar(&ll1_rules(COUNT, true)));
    let [ours, lelwel, parol] = costs([
        check_generated(COUNT),
        ("bin/llw --check generated/rules.llw", 0),
        ("bin/parol decidable -k 1 -f generated/rules.par", 0),
    ]);
    let work = format!("`check`, {COUNT} rules");
    versus(&work, ours, "lelwel", lelwel);
    versus(&work, ours, "parol", parol);
}

/// The one-file page on PL/0. Needs Chromium, Node and what `cargo page` needs.
fn page() {
    let (cargo, project) = (env!("CARGO"), env!("CARGO_MANIFEST_DIR"));
    prepare(&format!("cd '{project}' && '{cargo}' page && npm ci --prefix tests/browser"));
    let script = format!("{project}/tests/browser/latency.js");
    prepare(&format!("node '{script}' ../ebnet.html networks/pl0.ebnf >latency.md"));
    header(&["The one-file page, on PL/0", "Median"]);
    print!("{}", std::fs::read_to_string("latency.md").expect("the times are written"));
    let bytes = std::fs::metadata("../ebnet.html").expect("the page is built").len();
    println!("\nThe file has {:.1} MB.", bytes as f64 / 1e6);
}

fn lalr() {
    header(&VERSUS);
    write("generated/rules.y", &peers::yacc_grammar(1000));
    let [ours, bison] = costs([
        ("./ebnet table generated/rules.y --method lalr", 0),
        ("bison -Werror=conflicts-sr -o generated/rules.c generated/rules.y", 0),
    ]);
    versus("`table --method lalr`, 1000 productions", ours, "Bison", bison);
}

/// Needs the corpus in `../shared`.
fn corpus() {
    if !Path::new("corpus").exists() {
        return println!("Not measured: there is no corpus in ../shared.");
    }
    header(&["Grammar", "`check`", "`check -k 3`"]);
    let largest = [
        ("antlr/SQLiteParser.g4", 1, 1),
        ("w3c/sparql11.ebnf", 0, 0),
        ("bnf/ansi-c.bnf", 1, 1),
        ("pgen/parso-grammar36.txt", 0, 0),
        ("abnf/uri.abnf", 1, 1),
        ("w3c/rex-XML.ebnf", 1, 0),
    ];
    for (file, plain, deep) in largest {
        let line = format!("./ebnet check corpus/{file}");
        let [plain, deep] = costs([(&line, plain), (&format!("{line} -k 3"), deep)]);
        println!("| {} | {plain} | {deep} |", file.rsplit('/').next().unwrap_or(file));
    }
}

/// Makes a grammar or an input of some size.
type Maker = fn(usize) -> String;

/// Each command at some size and at ten times that size.
fn growth() {
    header(&["Command", "Size", "Cost", "At 10 times the size", "Time ×", "Output ×"]);
    let rules = |count| write_rules(&ll1_rules(count, true), &NATIVE);
    let plain = |count| write_rules(&ll1_rules(count, false), &NATIVE);
    let chain = |count| {
        (0..count).map(|i| format!("r{i} -> r{} 't{i}'\n", i + 1)).collect::<String>()
            + &format!("r{count} -> 'end'\n")
    };
    let long_rule =
        |count| format!("s -> {}\n", (0..count).map(|i| format!("'t{i}' ")).collect::<String>());
    let cases: [(&str, usize, &str, Maker); 20] = [
        ("check FILE", 1000, "rules", rules),
        ("check FILE", 5000, "rules in a chain", chain),
        ("check FILE", 2000, "symbols in a rule", long_rule),
        ("net FILE", 1000, "rules", rules),
        ("sets FILE", 1000, "rules", rules),
        ("table FILE", 1000, "rules", rules),
        ("table FILE --method lalr", 300, "rules", plain),
        ("table FILE --method elr", 20, "rules", rules),
        ("diagram FILE", 1000, "rules", rules),
        ("diagram FILE --kind railroad", 1000, "rules", rules),
        ("report FILE", 50, "rules", rules),
        ("rewrite FILE --bnf", 1000, "rules", rules),
        ("generate FILE --lang c", 1000, "rules", rules),
        ("sentences FILE -n 100", 1000, "rules", rules),
        ("parse networks/json.ebnf FILE", 5_000_000, "bytes", workloads::json),
        ("parse networks/json.ebnf FILE --tree", 200_000, "bytes", workloads::json),
        ("parse networks/json.ebnf FILE --trace", 50_000, "bytes", workloads::json),
        ("parse networks/json.ebnf FILE --derivation", 50_000, "bytes", workloads::json),
        ("parse networks/json.ebnf FILE --method earley", 200_000, "bytes", workloads::json),
        ("parse networks/json.ebnf FILE --method lalr", 200_000, "bytes", workloads::json),
    ];
    for (command, size, unit, make) in cases {
        let [(small, short), (large, long)] =
            [("generated/small", size), ("generated/large", size * 10)].map(|(file, size)| {
                write(file, &make(size));
                let line = format!("./ebnet {}", command.replace("FILE", file));
                prepare(&format!("{line} > generated/output"));
                (line, std::fs::metadata("generated/output").expect("it was written").len() as f64)
            });
        let [small, large] = costs([(&small, 0), (&large, 0)]);
        let name = command.replace(" FILE", "").replace(" networks/json.ebnf", "");
        println!(
            "| `{name}` | {size} {unit} | {small} | {large} | {:.1} | {:.1} |",
            large.seconds / small.seconds,
            long / short
        );
    }
}
