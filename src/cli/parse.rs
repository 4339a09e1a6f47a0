//! `ebnet parse`

use super::Outcome;
use super::args::GrammarArgs;
use super::input::InputArgs;
use super::output::{self, OutputArgs, view_formats};
use crate::parse::{Detail, Method, Tree, TreeCount};
use crate::render::diagnostics::{Severity, report};
use crate::render::narration::Narrator;
use crate::render::picture::{Graph, dot, kinds, svg, tree_layout};
use crate::render::views::parse::ParseView;
use crate::render::views::tree;

/// The nodes of the largest tree of an ambiguous input that is printed without being asked for.
const LARGEST_UNASKED_TREE: usize = 200;

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("text, json, markdown, latex or csv; svg or dot for the tree")))]
#[command(after_help = "\
Examples:
  ebnet parse json.ebnf data.json
  ebnet parse grammar.ebnf -e 'a + a * a' --trace --tree
  ebnet parse grammar.ebnf -e 'a + a' --method lalr --trace
  ebnet parse grammar.ebnf -e 'a + a' --tree -o tree.svg

With neither FILE nor -e, the input is standard input.")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    input: InputArgs,
    /// Show each step: the stack, the remaining input, the move and what chose it
    #[arg(long)]
    trace: bool,
    /// Show the syntax tree
    #[arg(long)]
    tree: bool,
    /// Show the tree with its chains of single children collapsed
    #[arg(long)]
    compact: bool,
    /// The most trees, or derivations, to show of an ambiguous input
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..=1000))]
    max_trees: u16,
    /// Show the leftmost derivation; the rightmost for a bottom-up method
    #[arg(long)]
    derivation: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.output.choose(&[view_formats(), vec!["svg", "dot"]].concat())?;
    let is_picture = matches!(format, "svg" | "dot");
    let wants_tree = args.tree || args.compact || is_picture;
    let most_trees = usize::from(args.max_trees);
    let mut parser = args.input.parser(
        args.grammar.load_as(args.input.form.machines)?,
        if wants_tree || args.derivation { most_trees } else { 0 },
    )?;
    let source = args.input.read(&args.grammar.grammar, &parser.lexer)?;
    let may_show_ambiguity = parser.method() == Method::Earley
        && source.text().len() <= 10 * LARGEST_UNASKED_TREE
        && format == "text";
    let detail = if args.trace { Detail::Trace } else { Detail::Nothing };
    let mut parse = parser.parse_source(source, detail)?;
    let is_ambiguous = parse.run.tree_count.is_some_and(|count| count != TreeCount::Exactly(1));
    let mut shows_trees = wants_tree;
    if !wants_tree && is_ambiguous && may_show_ambiguity {
        parser.trees = most_trees;
        let again = parser.parse_source((*parse.source).clone(), detail).ok();
        if let Some(again) = again.filter(|again| {
            again.trees().iter().all(|tree| tree.nodes.len() <= LARGEST_UNASKED_TREE)
        }) {
            (parse, shows_trees) = (again, true);
        }
    }
    let shape = |tree: &Tree| if args.compact { tree.compact() } else { tree.clone() };
    let trees = parse.trees().iter().filter(|_| shows_trees).map(shape).collect();
    let view = ParseView {
        narrator: Narrator::new(&parser, &parse),
        trees,
        shows_derivation: args.derivation,
    };
    if !is_picture {
        args.output.show(&view)?;
    } else if !view.trees.is_empty() {
        args.output.deliver(format, &tree_picture(&view, format))?;
    }
    conclude(&view)
}

pub(super) fn tree_picture(view: &ParseView, format: &str) -> String {
    let graphs = view.trees.iter().zip(1..).map(|(own, number)| {
        let title = if view.trees.len() > 1 { format!("Tree {number}") } else { String::new() };
        kinds::tree(title, &tree::lines(own, &|label| view.narrator.label(label)))
    });
    let graphs: Vec<Graph> = graphs.collect();
    match format {
        "dot" => dot::write(&graphs, graphs.len() > 1),
        _ => svg::file(
            &graphs.iter().map(|graph| svg::draw(graph, &tree_layout(graph))).collect::<Vec<_>>(),
        ),
    }
}

/// Reports the errors, which follow the result, and gives the exit status.
pub(super) fn conclude(view: &ParseView) -> Outcome {
    let parse = view.narrator.parse;
    output::tell(&report(Some(&parse.source), &view.diagnostics(), Severity::Error));
    Ok(parse.is_accepted().into())
}
