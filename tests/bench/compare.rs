//! ebnet side by side with its peers, as whole processes in one run.
//!
//! `cargo bench` runs every part; `cargo bench -- parse lalr` runs some. The peers are installed
//! from Debian's packages and from crates.io, the latter under `target/peers`.

mod measure;
mod peers;
#[path = "../common/workloads.rs"]
mod workloads;

use std::path::Path;

use measure::{Cost, cost, prepare, write};
use workloads::{NATIVE, ll1_rules, write_rules};

const PARTS: [(&str, fn()); 6] = [
    ("check", check),
    ("parse", parse),
    ("lalr", lalr),
    ("corpus", corpus),
    ("growth", growth),
    ("generators", generators),
];

fn main() {
    let ebnet = Path::new(env!("CARGO_BIN_EXE_ebnet"));
    let folder =
        ebnet.ancestors().nth(2).expect("the binary is in the target folder").join("peers");
    std::fs::create_dir_all(&folder)
        .and_then(|()| std::env::set_current_dir(&folder))
        .expect("the folder is made");
    let project = env!("CARGO_MANIFEST_DIR");
    prepare(&format!(
        "ln -sf '{}' ebnet && ln -sfn '{project}/networks' networks && ln -sfn '{project}/../shared/corpus' corpus",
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

fn header(titles: &[&str]) {
    println!("| {} |\n|{}", titles.join(" | "), "---|".repeat(titles.len()));
}

const VERSUS: [&str; 5] = ["Work", "ebnet", "Peer", "Peer's cost", "Peer's time ÷ ours"];

fn versus(work: &str, ours: Cost, peer: &str, theirs: Cost) {
    println!("| {work} | {ours} | {peer} | {theirs} | {:.2} |", theirs.seconds / ours.seconds);
}

/// The cost of `check` on the generated grammar of `count` rules.
fn check_generated(count: usize) -> Cost {
    write("generated/rules.ebnf", &write_rules(&ll1_rules(count, true), &NATIVE));
    cost("./ebnet check generated/rules.ebnf", 0)
}

fn check() {
    header(&VERSUS);
    for count in [1000, 10_000] {
        write("generated/rules.atg", &peers::coco_grammar(&ll1_rules(count, true)));
        let theirs = cost(&format!("{} generated/rules.atg", peers::COCO), 0);
        versus(&format!("`check`, {count} rules"), check_generated(count), "Coco/R", theirs);
    }
}

/// The slower peers, on a grammar that they finish.
fn generators() {
    const COUNT: usize = 400;
    peers::install_from_crates();
    header(&VERSUS);
    write("generated/rules.llw", &peers::lelwel_grammar(&ll1_rules(COUNT, true)));
    write("generated/rules.par", &peers::parol_grammar(&ll1_rules(COUNT, true)));
    let (work, ours) = (format!("`check`, {COUNT} rules"), check_generated(COUNT));
    versus(&work, ours, "lelwel", cost("bin/llw --check generated/rules.llw", 0));
    versus(&work, ours, "parol", cost("bin/parol decidable -k 1 -f generated/rules.par", 0));
}

fn parse() {
    const BYTES: usize = 50_000_000;
    peers::build_coco_parsers();
    let rust_peers = peers::build_json_peers();
    header(&VERSUS);
    for (language, title, text) in
        [("json", "JSON", workloads::json(BYTES)), ("pl0", "PL/0", workloads::pl0(BYTES))]
    {
        let (grammar, input) =
            (format!("networks/{language}.ebnf"), format!("generated/input.{language}"));
        write(&input, &text);
        let mut others =
            vec![("Coco/R's C++", cost(&format!("coco-{language}/parser {input}"), 0))];
        if language == "json" {
            others.extend(
                ["pest", "serde_json"]
                    .map(|peer| (peer, cost(&format!("{rust_peers} {peer} {input}"), 0))),
            );
        }
        let ours = cost(&format!("./ebnet parse {grammar} {input}"), 0);
        others.iter().for_each(|&(peer, theirs)| {
            versus(&format!("`parse`, 50 MB of {title}"), ours, peer, theirs)
        });
        for (target, file, compiler) in
            [("Rust", "parser.rs", "rustc -O"), ("C", "parser.c", "gcc -O2")]
        {
            prepare(&format!(
                "cd generated && ../ebnet generate ../{grammar} -o {file} && {compiler} -o parser {file}"
            ));
            let (peer, theirs) = others[others.len() - 1];
            versus(
                &format!("generated {target}, 50 MB of {title}"),
                cost(&format!("generated/parser <{input}"), 0),
                peer,
                theirs,
            );
        }
    }
}

fn lalr() {
    header(&VERSUS);
    write("generated/rules.y", &peers::yacc_grammar(1000));
    let ours = cost("./ebnet table generated/rules.y --method lalr", 0);
    versus(
        "`table --method lalr`, 1000 productions",
        ours,
        "Bison",
        cost("bison -Werror=conflicts-sr -o generated/rules.c generated/rules.y", 0),
    );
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
        let [plain, deep] = [("", plain), (" -k 3", deep)]
            .map(|(flag, status)| cost(&format!("./ebnet check corpus/{file}{flag}"), status));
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
        let [(small, short), (large, long)] = [size, size * 10].map(|size| {
            write("generated/work", &make(size));
            let line = format!("./ebnet {}", command.replace("FILE", "generated/work"));
            prepare(&format!("{line} > generated/output"));
            (
                cost(&line, 0),
                std::fs::metadata("generated/output").expect("it was written").len() as f64,
            )
        });
        let name = command.replace(" FILE", "").replace(" networks/json.ebnf", "");
        println!(
            "| `{name}` | {size} {unit} | {small} | {large} | {:.1} | {:.1} |",
            large.seconds / small.seconds,
            long / short
        );
    }
}
