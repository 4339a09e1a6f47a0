//! The readers of Yacc and Coco/R against those programs, on seeded random files.

mod common;

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use common::{Folder, ebnet};
use fastrand::Rng;
use serde_json::Value;

fn pick<'a>(random: &mut Rng, options: &[&'a str]) -> &'a str {
    options[random.usize(..options.len())]
}

/// Runs a peer in `folder`, which must succeed.
fn run_peer(folder: &Folder, program: &str, arguments: &[&str], file: &str) {
    let output = Command::new(program).args(arguments).current_dir(folder.path("")).output();
    let output = output.unwrap_or_else(|error| panic!("{program}: {error}"));
    let said = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "{}\n{file}", String::from_utf8_lossy(&said));
}

fn machines(path: &str) -> Vec<Value> {
    let net = ebnet(&["net", path, "--format", "json"]).json();
    net["machines"].as_array().unwrap_or_else(|| panic!("{net}")).clone()
}

const RULES: usize = 3;

/// Every alternative ends with a token `M…` of its own, by which it can be found in both readings.
fn random_yacc(random: &mut Rng) -> String {
    const TERMINALS: [&str; 14] = [
        "A",
        "\"a\"",
        "'a'",
        "a",
        "PLUS",
        "\"+\"",
        "'+'",
        "'\\t'",
        "'\\x9'",
        "'\\11'",
        "\"A\"",
        "'{'",
        "error",
        "\"error\"",
    ];
    const ACTIONS: [&str; 5] = [
        "{ f(); }",
        "{ s = \"}\\\"|;\"; }",
        "{ if (c == '}') { g('\\''); } }",
        "{ /* } */ // }\n }",
        "{ x: y; }[label]",
    ];
    const GAPS: [&str; 6] = [" ", " ", "\n  ", " /* | x: { */ ", " // ; %%\n ", "\t"];
    let mut rules = String::new();
    let mut markers = String::new();
    for rule in 0..RULES {
        rules += &format!("r{rule}{}:", pick(random, &GAPS));
        for alternative in 0..random.usize(2..4) {
            let mut items = Vec::new();
            for _ in 0..random.usize(..4) {
                items.push(match random.u8(..6) {
                    0 => pick(random, &ACTIONS).replace("label", &format!("l{}", items.len())),
                    1 if alternative > 0 => format!("r{}", random.usize(..RULES)),
                    _ => pick(random, &TERMINALS).to_owned(),
                });
            }
            // The first alternatives make every rule reachable and productive.
            if alternative == 0 && rule + 1 < RULES {
                items.push(format!("r{}", rule + 1));
            }
            let marker = format!("M{rule}{alternative}");
            markers += &format!(" {marker}");
            items.push(marker);
            if random.bool() {
                items.push(pick(random, &ACTIONS).to_owned());
            }
            if alternative > 0 {
                rules += pick(random, &["|", "|", "; |"]);
            }
            for item in items {
                rules += &format!("{}{item} ", pick(random, &GAPS));
            }
        }
        rules += pick(random, &[";\n", "\n"]);
    }
    let a = pick(random, &["A", "A \"a\"", "A 300 \"A\"", "A _(\"a\")"]);
    let plus = pick(random, &["PLUS", "PLUS \"+\"", "PLUS '+' \"+\""]);
    format!(
        "%{{\n/* %% */\n%}}\n%token {a}\n%token a {plus}\n%token{markers}\n%%\n{rules}%%\nint x = '{{';\n"
    )
}

/// Each production by the name of its last symbol, or of its rule if it is empty.
type Productions = BTreeMap<String, Vec<String>>;

/// Adds a production, given as its rule's name and then its symbols.
fn add_production(productions: &mut Productions, mut symbols: Vec<String>) {
    // Bison names an action `@1` if its value is used, and otherwise `$@1`.
    for symbol in symbols.iter_mut().filter(|it| it.starts_with('@')) {
        symbol.insert(0, '$');
    }
    let key = symbols.last().unwrap().clone();
    assert!(productions.insert(key, symbols).is_none());
}

fn bisons_productions(report: &str) -> Productions {
    let report = roxmltree::Document::parse(report).unwrap();
    let mut productions = Productions::new();
    for rule in report.descendants().filter(|it| it.has_tag_name("rule")).skip(1) {
        let names =
            rule.descendants().filter(|it| it.has_tag_name("lhs") || it.has_tag_name("symbol"));
        add_production(&mut productions, names.map(|it| it.text().unwrap().to_owned()).collect());
    }
    productions
}

/// The paths through the machines, which have no loops.
fn our_productions(path: &str) -> Productions {
    let mut productions = Productions::new();
    for machine in machines(path) {
        let mut pending = vec![(0, vec![machine["name"].as_str().unwrap().to_owned()])];
        while let Some((state, symbols)) = pending.pop() {
            let state = &machine["states"][state];
            for arc in state["arcs"].as_array().unwrap() {
                let longer = [&symbols[..], &[arc["symbol"].as_str().unwrap().to_owned()]].concat();
                pending.push((arc["to"].as_u64().unwrap() as usize, longer));
            }
            if state["final"] == true {
                add_production(&mut productions, symbols);
            }
        }
    }
    productions
}

#[test]
#[ignore = "needs bison"]
fn yacc_files_have_bisons_productions_and_verdict() {
    let mut random = Rng::with_seed(1975);
    let mut verdicts = BTreeSet::new();
    for _ in 0..100 {
        let file = random_yacc(&mut random);
        let folder = Folder::new();
        let path = folder.write("g.y", &file);
        run_peer(&folder, "bison", &["-Wnone", "--xml=report", "g.y"], &file);
        let report = folder.read("report");
        let theirs = bisons_productions(&report);
        let ours = our_productions(&path);
        let shape = |it: &Productions| {
            it.iter().map(|(key, it)| (key.clone(), it.len())).collect::<Vec<_>>()
        };
        assert_eq!(shape(&ours), shape(&theirs), "{file}");

        // The two spell terminals differently, but each symbol of one must be one of the other.
        let pairs: BTreeSet<_> = ours.values().flatten().zip(theirs.values().flatten()).collect();
        let (our_symbols, their_symbols): (BTreeSet<_>, BTreeSet<_>) =
            pairs.iter().copied().unzip();
        assert_eq!([our_symbols.len(), their_symbols.len()], [pairs.len(); 2], "{pairs:?}\n{file}");

        let is_lalr = !report.contains("enabled=\"false\"");
        let check = ebnet(&["check", &path, "--classes", "--format", "json"]).json();
        let lalr = check["classes"].as_array().unwrap().iter().find(|it| it["class"] == "LALR(1)");
        assert_eq!(lalr.unwrap()["holds"], is_lalr, "{file}");
        verdicts.insert(is_lalr);
    }
    assert_eq!(verdicts.len(), 2);
}

struct CocoWriter<'a> {
    random: &'a mut Rng,
    /// Coco/R's sets depend on the order in which it meets several of them.
    has_any: bool,
}

impl CocoWriter<'_> {
    const TERMINALS: [&'static str; 9] =
        ["id", "plus", "'+'", "\"+\"", "\"if\"", "\"IF\"", "'a'", "\"a\"", "\"do\""];
    const GAPS: [&'static str; 8] = [
        " ",
        " ",
        "\n  ",
        " /* \"z\" /* nested */ | */ ",
        " // . |\n ",
        " (. f(\"(done.)\"); .) ",
        " (. c = '\"'; /* .) */ .) ",
        " SYNC ",
    ];

    /// A rule calls only later ones.
    fn sequence(&mut self, rule: usize, depth: usize) -> String {
        let mut text = String::new();
        for _ in 0..self.random.usize(1..4) {
            text += pick(self.random, &Self::GAPS);
            text += &match self.random.u8(..8) {
                0 if depth < 2 => format!("[{}]", self.choice(rule, depth + 1)),
                1 if depth < 2 => format!("{{{}}}", self.choice(rule, depth + 1)),
                2 if depth < 2 => format!("({} |)", self.sequence(rule, depth + 1)),
                3 if rule + 1 < RULES => self.call(rule + 1),
                4 if !self.has_any => {
                    self.has_any = true;
                    "ANY".to_owned()
                }
                _ => pick(self.random, &Self::TERMINALS).to_owned(),
            };
        }
        // Coco/R warns of brackets whose content may be empty, and its sets for them are unsound.
        if depth > 0 {
            text += &format!(" {}", pick(self.random, &Self::TERMINALS));
        }
        text
    }

    fn choice(&mut self, rule: usize, depth: usize) -> String {
        let options: Vec<_> =
            (0..self.random.usize(1..3)).map(|_| self.sequence(rule, depth)).collect();
        options.join(" |")
    }

    fn call(&mut self, rule: usize) -> String {
        format!("R{rule}{}", pick(self.random, &["<1>", "<.a > b.>", "<g(\">\")>"]))
    }

    fn file(&mut self) -> String {
        let case = pick(self.random, &["", "IGNORECASE"]);
        let mut text = format!(
            "#include <x.h>\nCOMPILER R0\nchar *s = \"TOKENS\";\n{case}\nCHARACTERS letter = 'a'..'z'.\n\
             TOKENS id = letter {{letter}}. plus = '+'.\nPRODUCTIONS\n"
        );
        for rule in 0..RULES {
            let attributes = if rule > 0 { "<int n> (. int m; .)" } else { "" };
            let last = if rule + 1 < RULES {
                format!("| ';' {}", self.call(rule + 1))
            } else {
                String::new()
            };
            text += &format!("R{rule}{attributes} = {} {last} .\n", self.choice(rule, 0));
        }
        text + "END R0.\n"
    }
}

#[test]
#[ignore = "needs cococpp"]
fn coco_files_have_cocos_first_and_follow_sets() {
    let mut random = Rng::with_seed(1990);
    for _ in 0..100 {
        let file = CocoWriter { random: &mut random, has_any: false }.file();
        // Under IGNORECASE, Coco/R prints a terminal in lower case.
        let plain = |name: &str| {
            let name = name.trim_matches('"').to_owned();
            if file.contains("IGNORECASE") && name != "EOF" { name.to_lowercase() } else { name }
        };
        let folder = Folder::new();
        let path = folder.write("g.atg", &file);
        let arguments = ["g.atg", "-frames", "/usr/share/coco-cpp", "-trace", "F"];
        run_peer(&folder, "cococpp", &arguments, &file);
        let trace = folder.read("trace.txt");
        let mut theirs: Vec<BTreeSet<String>> = Vec::new();
        for rule in trace.split("first:").skip(1) {
            for set in rule.split("\n\n").next().unwrap().split("follow:") {
                // `???` is its token for text that is no token.
                theirs.push(set.split_whitespace().filter(|&it| it != "???").map(plain).collect());
            }
        }
        let mut ours: Vec<BTreeSet<String>> = Vec::new();
        for machine in machines(&path) {
            for set in [&machine["first"], &machine["follow"]] {
                let names = set.as_array().unwrap().iter().map(|it| it.as_str().unwrap_or("EOF"));
                ours.push(names.map(plain).collect());
            }
        }
        assert_eq!(ours, theirs, "{file}");
    }
}
