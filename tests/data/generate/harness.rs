//! Builds generated parsers in all three languages, and holds them against `ebnet parse`.

use std::fmt::Write as _;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use super::{ebnet, run, text};

/// A grammar, the flags that it needs, and inputs for it.
pub struct Case {
    path: String,
    options: Vec<&'static str>,
    pub inputs: Vec<Vec<u8>>,
}

impl Case {
    /// The inputs are random sentences, and the same with a word dropped, added or changed.
    pub fn new(path: &Path, options: &[&'static str], seed: u64) -> Self {
        let path = path.to_str().unwrap().to_owned();
        let listed =
            ebnet(&["sentences", &path, "--spell", "-n", "4", "--seed", &seed.to_string()], b"");
        assert_ne!(listed.status.code(), Some(2), "{}", text(&listed.stderr));
        let listed = text(&listed.stdout).replace('ε', "");
        let all: Vec<&str> = listed.split_whitespace().chain(["a", "b", "§"]).collect();
        let mut random = fastrand::Rng::with_seed(seed);
        let mut inputs = vec![Vec::new()];
        for sentence in listed.lines() {
            inputs.push(sentence.into());
            for _ in 0..3 {
                let mut words: Vec<&str> = sentence.split_whitespace().collect();
                let at = random.usize(..=words.len());
                let removed = at..words.len().min(at + random.usize(..2));
                words.splice(removed, random.choice(&all).copied().filter(|_| random.u8(..4) > 0));
                inputs.push(words.join([" ", "\r\n"][random.usize(..2)]).into());
            }
        }
        inputs.sort();
        inputs.dedup();
        Self { path, options: options.to_vec(), inputs }
    }

    fn ebnet(&self, command: &str, arguments: &[&str], input: &[u8]) -> std::process::Output {
        ebnet(&[&[command, &self.path], &self.options[..], arguments].concat(), input)
    }
}

fn random_choice(random: &mut fastrand::Rng, depth: u32) -> String {
    let item = |random: &mut fastrand::Rng| match random.u8(..10) {
        0 | 1 if depth > 0 => {
            let operator = ["", "*", "+", "?"][random.usize(..4)];
            format!("({}){operator}", random_choice(random, depth - 1))
        }
        2..=4 => ["S", "A", "A", "B", "B"][random.usize(..5)].to_owned(),
        _ => format!("'{}'", random.char('a'..='e')),
    };
    let options = (0..random.usize(1..=3)).map(|_| {
        let items: Vec<String> = (0..random.usize(..=3)).map(|_| item(random)).collect();
        if items.is_empty() { "ε".to_owned() } else { items.join(" ") }
    });
    options.collect::<Vec<_>>().join(" | ")
}

/// Grammars with no useless rule that need `options`, and need nothing more.
pub fn random_cases(folder: &Path, options: &[&'static str], count: usize) -> Vec<Case> {
    use ebnet::{Analysis, Form, Grammar, Network};
    let case = |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let rules =
            ["S", "A", "B"].map(|name| format!("{name} -> {}\n", random_choice(&mut random, 2)));
        let grammar: Grammar = rules.concat().parse().ok()?;
        let analysis = Analysis::new(Network::new(grammar, Form::Minimal).ok()?).ok()?;
        let mut flawed =
            analysis.unreachable().chain(analysis.unproductive()).chain(analysis.left_recursive());
        let conflicts = analysis.conflicts().len();
        if flawed.next().is_some() || (conflicts == 0) != options.is_empty() || conflicts > 3 {
            return None;
        }
        let path = folder.join(format!("{seed}{}.ebnf", options.concat()));
        fs::write(&path, rules.concat()).unwrap();
        let output = ebnet(&[&["generate", path.to_str()?], options].concat(), b"");
        assert!(matches!(output.status.code(), Some(0 | 2)), "{}", text(&output.stderr));
        output.status.success().then(|| Case::new(&path, options, seed))
    };
    (0..).filter_map(case).take(count).collect()
}

/// Compiled parsers. The Rust ones are modules of one program, which saves most of the time.
pub struct Parsers(tempfile::TempDir);

fn succeed_silently(command: &mut Command) {
    let output = run(command, b"");
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{command:?}\n{}",
        text(&output.stderr)
    );
}

impl Parsers {
    pub fn build(cases: &[Case]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = |name: String| folder.path().join(name).to_str().unwrap().to_owned();
        let (mut modules, mut arms) = (String::new(), String::new());
        for (index, case) in cases.iter().enumerate() {
            for extension in ["rs", "c", "py"] {
                let output =
                    case.ebnet("generate", &["-o", &file(format!("p{index}.{extension}"))], b"");
                assert!(output.status.success(), "{}", text(&output.stderr));
            }
            let source = file(format!("p{index}.c"));
            let strict = ["-std=c99", "-Wall", "-Wextra", "-pedantic"];
            succeed_silently(Command::new("gcc").args(strict).args([
                &source,
                "-o",
                &file(format!("p{index}")),
            ]));
            writeln!(modules, "pub mod p{index};").unwrap();
            writeln!(arms, "Ok(\"{index}\") => p{index}::main(),").unwrap();
        }
        let main = format!(
            "fn main() {{ match std::env::var(\"PARSER\").as_deref() {{ {arms} _ => panic!() }} }}"
        );
        let root = file("all.rs".into());
        fs::write(&root, modules + &main).unwrap();
        let rustc = |arguments: &[&str]| {
            succeed_silently(
                Command::new("rustc").args(arguments).arg("--out-dir").arg(folder.path()),
            )
        };
        rustc(&[&root]);
        rustc(&[&root, "--edition=2021", "--emit=metadata"]);
        rustc(&[&root, "--edition=2024", "--emit=metadata"]);
        rustc(&[&file("p0.rs".into()), "--emit=metadata"]);
        Self(folder)
    }

    /// The Rust, the C and the Python parser of one case.
    pub fn commands(&self, index: usize) -> [Command; 3] {
        let file = |name: String| self.0.path().join(name);
        let mut commands =
            [file("all".into()), file(format!("p{index}")), "python3".into()].map(Command::new);
        commands[0].env("PARSER", index.to_string());
        commands[2].args(["-W", "error", "-I", "-S"]).arg(file(format!("p{index}.py")));
        commands
    }

    /// The exit status, the output and the errors for each input.
    fn python_results(&self, index: usize, case: &Case) -> Vec<(Option<i32>, String, String)> {
        let mut command = Command::new("python3");
        command.args(["-W", "error", "-I", "tests/data/generate/batch.py"]);
        command.arg(self.0.path().join(format!("p{index}.py")));
        let output = run(&mut command, &serde_json::to_vec(&case.inputs).unwrap());
        assert!(output.status.success(), "{}: {}", case.path, text(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

/// Whether `lines` begin with the tree that `ebnet parse` gives as `node`.
fn is_tree<'a>(node: &Value, depth: usize, lines: &mut impl Iterator<Item = &'a str>) -> bool {
    let line = lines.next().and_then(|line| line.strip_prefix(&"  ".repeat(depth))).unwrap_or(" ");
    if let Some(children) = node["children"].as_array() {
        return node["rule"] == line
            && children.iter().all(|child| is_tree(child, depth + 1, lines));
    }
    let (token, text) =
        (node["token"].as_str().unwrap_or("end of input"), node["text"].as_str().unwrap());
    let escaped =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    let text: String = text.chars().map(escaped).collect();
    [format!("{token} '{text}'"), format!("'{token}'"), format!("\"{token}\""), token.into()]
        .contains(&line.into())
}

/// Verdicts, trees, places and expected tokens must be those of `ebnet parse`.
pub fn compare(cases: &[Case]) {
    let parsers = Parsers::build(cases);
    let mut verdicts = [0, 0];
    for (index, case) in cases.iter().enumerate() {
        for (input, python) in case.inputs.iter().zip(parsers.python_results(index, case)) {
            let grammar =
                fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(&case.path));
            let context =
                format!("{:?} with {:?} in\n{}", text(input), case.options, grammar.unwrap());
            let [rust, c, _] = parsers.commands(index);
            let [rust, c] = [rust, c].map(|mut command| run(command.arg("--tree"), input));
            let (tree, message) = (text(&rust.stdout), text(&rust.stderr));
            assert_eq!(rust, c, "{context}");
            assert_eq!((rust.status.code(), tree.clone(), message.clone()), python, "{context}");
            verdicts[usize::from(rust.status.success())] += 1;
            if rust.status.success() {
                let wanted = case.ebnet("parse", &["--tree", "--format", "json"], input);
                assert!(wanted.status.success() && message.is_empty(), "{context}");
                let wanted: Value = serde_json::from_slice(&wanted.stdout).unwrap();
                let mut lines = tree.lines();
                let is_same = is_tree(&wanted["trees"][0], 0, &mut lines) && lines.next().is_none();
                assert!(is_same, "{context}\n{tree}\n{wanted}");
            } else {
                let wanted = case.ebnet("parse", &[], input);
                assert_eq!(
                    (rust.status.code(), wanted.status.code()),
                    (Some(1), Some(1)),
                    "{context}"
                );
                let wanted = text(&wanted.stderr).replacen(" error:", "", 1);
                let start = message.split(", found ").next().unwrap();
                let first = wanted.lines().find(|line| line.contains(": expected ")).unwrap();
                assert!(
                    first.contains(&format!(":{start}, found ")),
                    "{context}\n{message}{wanted}"
                );
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count >= cases.len()), "{verdicts:?}");
}
