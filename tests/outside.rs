//! What other programs make of ebnet's output, and where they must agree with it.

mod common;

use std::process::Command;

use common::{AWKWARD, Folder, Server, awkward_grammar, ebnet, on, run, workloads};

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_awkward_terminals_literally() {
    let input = AWKWARD.join(" ");
    for (line, more) in [
        ("diagram", None),
        ("diagram --kind syntax", None),
        ("diagram --kind pilot", None),
        ("diagram --kind pcfg", None),
        ("parse --tree --format dot -e", Some(&*input)),
    ] {
        let dot = on(&awkward_grammar(), line, more.as_slice()).out;
        let drawn = run(Command::new("dot").arg("-Tsvg"), dot.as_bytes());
        assert_eq!((drawn.status, drawn.err.as_str()), (0, ""));
        let text = drawn
            .out
            .replace("&quot;", "\"")
            .replace("&#39;", "'")
            .replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&amp;", "&");
        for terminal in AWKWARD {
            assert!(
                [">{}</text>", ">'{}'</text>"]
                    .iter()
                    .any(|form| text.contains(&form.replace("{}", terminal))),
                "{line}: {terminal}"
            );
        }
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_is_used_when_it_is_on_the_path() {
    let args = ["diagram", "networks/pl0.ebnf", "--format", "svg"];
    let (with, without) =
        (ebnet(&args).out, run(common::command().env("PATH", "").args(args), b"").out);
    assert_ne!(with, without);
    assert_eq!(with.matches("<text").count(), without.matches("<text").count());
}

#[test]
#[ignore = "needs pdflatex with TikZ and forest"]
fn latex_compiles_as_a_file_and_as_a_fragment() {
    let folder = Folder::new();
    let input = AWKWARD.join(" ");
    for (line, more) in [
        ("diagram", vec![]),
        ("diagram --kind pcfg", vec![]),
        ("diagram --kind pilot", vec![]),
        ("table --method lalr", vec![]),
        ("parse --trace --tree --derivation", vec!["-e", &input]),
        ("rewrite", vec![]),
        ("generate", vec![]),
        ("generate --lang c", vec![]),
    ] {
        let write = |flag: &str| on(&awkward_grammar(), &format!("{line} {flag}"), &more).out;
        let (whole, fragment) = (write("--format latex"), write("--fragment"));
        let needs = fragment.lines().next().unwrap().split_once("needs:").unwrap().1;
        folder.write("part.tex", &fragment);
        let twice = r"\begin{document}\input{part}\input{part}\end{document}";
        for source in [whole, format!("\\documentclass{{article}}{needs}{twice}")] {
            folder.write("out.tex", source);
            let mut pdflatex = Command::new("pdflatex");
            pdflatex.args(["-halt-on-error", "out.tex"]).current_dir(folder.path(""));
            let compiled = run(&mut pdflatex, b"");
            assert_eq!(compiled.status, 0, "{line}: {}", compiled.out);
        }
    }
}

/// Plain BNF over A, B and C  and a few tokens, which both programs read.
fn random_yacc(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut text = String::from("%%\n");
    for rule in ["A", "B", "C"] {
        let symbols =
            ["A", "B", "C", "B", "C", "'u'", "'v'", "'w'", "'x'", "'y'", "'z'", "'x'", "'y'"];
        let sides = (0..random.usize(1..=3)).map(|_| {
            (0..random.usize(0..=3))
                .map(|_| symbols[random.usize(..symbols.len())])
                .collect::<Vec<_>>()
                .join(" ")
        });
        text += &format!("{rule}: {} ;\n", sides.collect::<Vec<_>>().join(" | "));
    }
    text
}

#[test]
#[ignore = "needs Bison"]
fn lalr_and_lr1_verdicts_are_bison_s() {
    let folder = Folder::new();
    let merged =
        "%%\nS: 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e' ;\nA: 'c' ;\nB: 'c' ;\n".to_owned();
    let mut seen = std::collections::BTreeMap::new();
    for text in (0..700).map(random_yacc).chain([merged]) {
        let file = folder.write("g.y", &text);
        // Bison drops useless rules first.
        let report = ebnet(&["check", &file, "--format", "json"]).json();
        if report["unreachable"] != serde_json::json!([])
            || report["unproductive"] != serde_json::json!([])
        {
            continue;
        }
        let verdicts = [("lalr", "lalr"), ("lr1", "canonical-lr")].map(|(ours, theirs)| {
            let flags = [
                "-fsyntax-only",
                "-Wnone",
                "-Werror=conflicts-sr,error=conflicts-rr",
                &format!("-Dlr.type={theirs}"),
                &file,
            ];
            let expected = run(Command::new("bison").args(flags), b"").status;
            assert_eq!(
                ebnet(&["table", &file, "--method", ours]).status,
                expected,
                "{ours}:\n{text}"
            );
            expected
        });
        *seen.entry(verdicts).or_insert(0) += 1;
    }
    assert!(seen[&[0, 0]] > 20 && seen[&[1, 1]] > 20 && seen[&[1, 0]] > 0, "{seen:?}");
}

#[test]
#[ignore = "needs Chromium, Node and `npm ci` in tests/browser"]
fn the_report_and_the_editor_work_in_a_browser() {
    let (folder, server) = (Folder::new(), Server::start());
    let large = folder.write(
        "large.ebnf",
        workloads::write_rules(&workloads::ll1_rules(500, true), &workloads::NATIVE),
    );
    assert_eq!(ebnet(&["report", &large, "-o", &folder.path("large.html")]).status, 0);
    assert_eq!(
        ebnet(&[
            "report",
            "networks/expressions.ebnf",
            "-e",
            "a*(a)",
            "-o",
            &folder.path("sums.html")
        ])
        .status,
        0
    );
    assert_eq!(
        on("S -> '</script><b>' 'x'", "report -e </script><b>x -o", &[&folder.path("markup.html")])
            .status,
        0
    );
    let mut node = Command::new("node");
    node.arg(common::root().join("tests/browser/pages.js"))
        .env("PAGES", folder.path(""))
        .env("EDITOR_ADDRESS", &server.address);
    let driven = run(&mut node, b"");
    assert_eq!(driven.status, 0, "{}{}", driven.out, driven.err);
}

/// A tmux server of its own, with one 80 by 24 pane.
struct Terminal(Folder);

impl Terminal {
    fn tmux(&self, args: &[&str]) -> String {
        let done = run(
            Command::new("tmux")
                .env("LANG", "C.UTF-8")
                .args(["-u", "-S", &self.0.path("socket")])
                .args(args)
                .current_dir(common::root()),
            b"",
        );
        assert_eq!(done.status, 0, "{done:?}");
        done.out
    }

    fn press(&self, keys: &[&str], expected: &str) {
        self.tmux(&[&["send-keys"], keys].concat());
        let screens = (0..400).map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(50));
            self.tmux(&["capture-pane", "-p"])
        });
        assert!(
            screens.into_iter().any(|screen| screen.contains(expected)),
            "no {expected:?} in\n{}",
            self.tmux(&["capture-pane", "-p"])
        );
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = Command::new("tmux").args(["-S", &self.0.path("socket"), "kill-server"]).status();
    }
}

#[test]
#[ignore = "needs tmux"]
fn the_terminal_stepper_moves_teaches_and_restores_the_terminal() {
    let terminal = Terminal(Folder::new());
    terminal.tmux(&["new-session", "-d", "-x", "80", "-y", "24", "sh"]);
    let start = format!(
        "clear; {} step networks/expressions.ebnf -e 'a*(a a)'",
        env!("CARGO_BIN_EXE_ebnet")
    );
    terminal.press(&[&start, "Enter"], "q quit");
    terminal.press(&["Right", "Right"], "▶ shift a");
    terminal.press(&["u"], "Moves of 1_T");
    terminal.press(&["Left"], "Moves of 1_F");
    terminal.press(&["e"], "No move applies");
    terminal.press(&["g", "o"], "Moves of 2_E");
    terminal.press(&["g", "p", "1"], "No: shift + needs a token of {+}");
    let asking = terminal.tmux(&["capture-pane", "-p"]);
    assert!(!asking.contains("{(, a}"), "{asking}");
    terminal.press(&["3"], "1 right, 1 wrong");
    terminal.press(&["2"], "▶ call T   {(, a}");
    // 0_T has one move, which is shown and not asked for.
    terminal.press(&["Enter"], "▶ call F");
    terminal.press(&["C-c"], "rejected at 1:6");
    terminal.press(&["echo cooked$(stty -a | grep -c ' icanon')", "Enter"], "cooked1");
    assert_eq!(terminal.tmux(&["display-message", "-p", "#{alternate_on}"]), "0\n");
}

#[test]
#[ignore = "needs tmux"]
fn the_terminal_stepper_shows_the_elr_stack_and_earley_s_vector() {
    let terminal = Terminal(Folder::new());
    terminal.tmux(&["new-session", "-d", "-x", "80", "-y", "24", "sh"]);
    let start = |method: &str| {
        let program = env!("CARGO_BIN_EXE_ebnet");
        format!("clear; {program} step networks/anbn.mnet -e 'a b' --method {method}")
    };
    terminal.press(&[&start("elr"), "Enter"], "q quit");
    terminal.press(&["Right", "Right", "Right"], "▶#1 (3_S) {⊣} ←#1");
    terminal.press(&["q"], "accepted by the ELR(1) parser");
    terminal.press(&[&start("earley"), "Enter"], "q quit");
    terminal.press(&["o", "Right", "Right"], "shift #2 #3");
    terminal.press(&["p"], "How does ⟨2_S, 0⟩ enter E[1]?");
    terminal.press(&["3"], "Right. Nonterminal shift");
    terminal.press(&["u", "Right"], "The tree gets S → a S b");
}

fn corpus(file: &str) -> String {
    let path = common::root().join("../shared/corpus").join(file);
    assert!(path.exists(), "{} is missing", path.display());
    path.to_str().unwrap().to_owned()
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn published_grammars_with_conflicts_parse_real_text() {
    let function = "def NAME ( NAME , NAME = NUMBER ) : NEWLINE INDENT return NAME [ NUMBER ] + NAME . NAME ( STRING ) NEWLINE DEDENT ";
    let module = function.repeat(1000) + "ENDMARKER";
    let folder = Folder::new();
    for (file, start, good, bad, column) in [
        ("abnf/json.abnf", None, include_str!("data/sample.json"), "[1, 2 3]", 7),
        (
            "abnf/uri.abnf",
            None,
            "https://user@[2001:db8::7]:8042/over/there?name=ferret#nose\n",
            "http://a b",
            9,
        ),
        ("antlr/arithmetic.g4", None, "x = 1.5e3 * (y + -2) ^ z\n", "x = 1 + * 2", 9),
        ("pgen/parso-grammar36.txt", Some("--start=file_input"), &module, "def ( ) ENDMARKER", 5),
    ] {
        let parse = |text| {
            ebnet(
                &[
                    &["parse", &corpus(file), &folder.write("input", text), "--format", "json"],
                    start.as_slice(),
                ]
                .concat(),
            )
            .json()
        };
        assert_eq!(parse(good)["accepted"], true, "{file}");
        assert_eq!(parse(bad)["errors"][0]["column"], column, "{file}");
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_xml_network_needs_no_more_lookahead_than_its_author_gives() {
    let found =
        ebnet(&["check", &corpus("w3c/rex-XML.ebnf"), "-k", "3", "--format", "json"]).json();
    assert!(
        found["least_strong_k"].as_u64().is_some_and(|k| k <= 3),
        "{}",
        found["least_strong_k"]
    );
}
