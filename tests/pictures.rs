//! The course's pictures and LaTeX for handing in, as the command gives them.

mod common;

use common::{Folder, ebnet, on};

const EXPRESSIONS: &str = "networks/expressions.ebnf";

#[test]
fn the_compact_pilot_merges_macro_states_and_keeps_their_keys() {
    let picture =
        ebnet(&["diagram", EXPRESSIONS, "--kind", "compact-pilot", "--format", "svg"]).out;
    assert_eq!(picture.matches("data-keys=\"m").count(), 8);
    assert!(picture.contains(">K1 = I1 I8<"));
}

#[test]
fn without_the_single_transition_property_there_is_no_compact_pilot() {
    let run = on("S -> A b | a c\nA -> a", "diagram --kind compact-pilot", &[]);
    assert_eq!((run.status, run.out.as_str()), (2, ""));
    assert!(run.err.contains("in I0, both") && run.err.contains("an arc on a"), "{run:?}");
}

#[test]
fn the_pcfg_in_dot_has_a_cluster_for_each_machine_and_a_dashed_arc_for_each_call() {
    let dot = ebnet(&["diagram", EXPRESSIONS, "--kind", "pcfg"]).out;
    assert_eq!((dot.matches("subgraph").count(), dot.matches("dashed").count()), (3, 4));
    assert!(dot.contains("{(, +, -, a}"));
    let bare = ebnet(&["diagram", EXPRESSIONS, "--kind", "pcfg", "--bare"]).out;
    assert_eq!((bare.matches("dashed").count(), bare.matches("\"{").count()), (4, 0));
}

#[test]
fn every_command_that_writes_latex_writes_a_fragment() {
    for line in ["check", "net", "sets", "table", "diagram", "rewrite", "generate"] {
        let whole = on("S -> a S | b", line, &["--format", "latex"]).out;
        let fragment = on("S -> a S | b", line, &["--fragment"]).out;
        let [needs, _, body] = fragment.splitn(3, '\n').collect::<Vec<_>>()[..] else {
            panic!("{line}: {fragment}");
        };
        assert!(needs.starts_with("% The preamble needs: "), "{line}");
        assert!(whole.ends_with(&format!("\\begin{{document}}\n\n{body}\n\\end{{document}}\n")));
    }
}

#[test]
fn a_fragment_of_another_format_is_refused() {
    for line in ["net --format csv", "diagram --kind railroad", "report", "generate --format text"]
    {
        let run = on("S -> a", line, &["--fragment"]);
        assert!(run.status == 2 && run.err.contains("only for LaTeX"), "{line}: {run:?}");
    }
}

#[test]
fn a_grammar_and_its_pseudo_code_are_typeset() {
    let folder = Folder::new();
    let typeset = |command| {
        let grammar = "S -> (a | '(' end)* [b]\nend -> c+";
        assert_eq!(on(grammar, command, &["-o", &folder.path("out.tex")]).status, 0);
        folder.read("out.tex")
    };
    let grammar = typeset("rewrite");
    assert!(grammar.contains(r"\textit{end} & $\rightarrow$ & \texttt{c}$^{+}$ \\"), "{grammar}");
    assert!(grammar.contains(r"\,$)$$^{*}$\ \ $[$\,\texttt{b}\,$]$"), "{grammar}");
    let program = typeset("generate");
    assert!(program.contains(r"\textbf{call} \textit{end}"), "{program}");
    assert!(program.contains(r"\textbf{end} \textbf{procedure}"), "{program}");
}
