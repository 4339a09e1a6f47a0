//! `ebnet report`, and the sections that it shares with the editor.

use std::sync::Arc;

use super::args::{GrammarArgs, analyze};
use super::input::InputArgs;
use super::layouts::Layouts;
use super::output::{self, OutputArgs, plain};
use super::{Outcome, Status, check, table};
use crate::analysis::Analysis;
use crate::analysis::bnf::rounds::Rounds;
use crate::analysis::classes::Classes;
use crate::analysis::lr::LrMethod;
use crate::grammar::{Error, RuleId};
use crate::network::as_rules;
use crate::parse::{Detail, Parse, Parser};
use crate::render::diagnostics::{Severity, report};
use crate::render::narration::Narrator;
use crate::render::page::{self, Figure, Results, RuleCard};
use crate::render::picture::{Graph, kinds, railroad, svg};
use crate::render::views::check::CheckView;
use crate::render::views::ll1_table::Ll1TableView;
use crate::render::views::net::NetView;
use crate::render::views::parse::ParseView;
use crate::render::views::sets::SetsView;
use crate::render::views::{View, classes, rounds};
use crate::render::{Document, Names};

/// The largest grammar whose further tables a report holds, the most rules that it draws, and the
/// largest LR automaton that it builds.
const MOST_PRODUCTIONS: usize = 400;
const MOST_RULES: usize = 2000;
const MOST_LR_STATES: usize = 10_000;
/// The largest pilot that any page writes out.
const MOST_MACRO_STATES: usize = 500;

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("html")))]
#[command(after_help = "\
Examples:
  ebnet report grammar.ebnf -o grammar.html
  ebnet report grammar.ebnf -e 'a + a * a' -o lesson.html    With a stepper for that input")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.output.choose(&["html"])?;
    let analysis =
        analyze(args.grammar.reading.read(&args.grammar.grammar)?, args.input.form.machines)?;
    let view = args
        .input
        .lookahead
        .search(|budget| check::view(&analysis, args.input.lookahead.k, budget));
    output::warn(&analysis.grammar().source, &view.warnings);
    let parse = args.input.is_given().then(|| {
        let parser = args.input.parser(analysis.clone(), 1)?;
        let parse = parser
            .parse_source(args.input.read(&args.grammar.grammar, &parser.lexer)?, Detail::Steps)?;
        Ok::<_, Error>((parser, parse))
    });
    args.output.deliver(format, &whole_report(&analysis, &view, parse.transpose()?.map(Ok)))?;
    Ok(Status::Yes)
}

pub(super) type Parsed = Result<(Parser, Parse), Error>;

pub(super) fn whole_report(
    analysis: &Arc<Analysis>,
    view: &CheckView,
    parsed: Option<Parsed>,
) -> String {
    let grammar = analysis.grammar();
    let is_small = grammar.rules.iter().map(|rule| rule.alternatives.len().max(1)).sum::<usize>()
        <= MOST_PRODUCTIONS;
    let plan = Plan {
        rules: grammar.rules().take(MOST_RULES).collect(),
        most_lr_states: MOST_LR_STATES,
        is_live: false,
        wants: &|_| is_small,
    };
    let file = std::path::Path::new(grammar.source.name())
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    page::report(&file, &results(analysis, view, parsed, &plan, &mut Layouts::for_page()))
}

/// How much a page is to hold.
pub(super) struct Plan<'a> {
    /// The rules to draw.
    pub rules: Vec<RuleId>,
    pub most_lr_states: usize,
    /// Whether a section that is left empty can be asked for later.
    pub is_live: bool,
    /// Whether a section that starts closed is to be filled.
    pub wants: &'a dyn Fn(&str) -> bool,
}

fn note(text: impl ToString) -> Document {
    let mut document = Document::default();
    document.paragraph(text.to_string());
    document
}

fn figures(graphs: &[Graph], layouts: &mut Layouts) -> Vec<Figure> {
    let drawn = graphs.iter().zip(layouts.of(graphs));
    drawn
        .map(|(graph, layout)| {
            layout
                .map(|layout| svg::draw(graph, &layout))
                .map_err(|reason| format!("Not drawn: {reason}."))
        })
        .collect()
}

pub(super) fn results(
    analysis: &Arc<Analysis>,
    view: &CheckView,
    parsed: Option<Parsed>,
    plan: &Plan,
    layouts: &mut Layouts,
) -> Results {
    let grammar = analysis.grammar();
    let mut summary = Document::default();
    summary.verdict(view.review.verdict() == Some(true), view.verdict());
    summary.append(view.summary());
    // The editor shows warnings beside the text.
    let warnings = if plan.is_live { &[][..] } else { &view.warnings };
    let mut results = Results::new(
        &summary,
        &plain(&report(Some(&grammar.source), warnings, Severity::Warning)),
        warnings.len(),
    );
    if !analysis.is_ll1() {
        results.section("conflicts", "Conflicts", true, &view.faults(), None);
    }
    match parsed {
        Some(Ok((parser, parse))) => add_stepper(&mut results, &parser, &parse, layouts),
        Some(Err(error)) => results.stepper(
            &Document::default(),
            &plain(&report(error.source.as_deref(), &error.diagnostics, Severity::Error)),
            None,
        ),
        None => {}
    }
    add_rules(&mut results, analysis, &plan.rules, layouts);
    results.section(
        "sets",
        "Sets",
        true,
        &SetsView { analysis, long: None, classical: None, rounds: None }.document(),
        None,
    );
    let all = Classes::new(analysis, plan.most_lr_states);
    results.section(
        "classes",
        "Classes",
        true,
        &classes::document(analysis, &view.review, &all),
        None,
    );

    let mut closed =
        |id: &str,
         title: &str,
         command: &str,
         fill: &mut dyn FnMut() -> Result<(Document, Option<Figure>), Error>| {
            let (document, picture) = match ((plan.wants)(id), plan.is_live) {
                (true, _) => fill().unwrap_or_else(|limit| (note(limit), None)),
                (false, true) => Default::default(),
                (false, false) => {
                    (note(format!("Too large for this page: `ebnet {command}` prints it.")), None)
                }
            };
            results.section(id, title, false, &document, picture.as_ref());
        };
    closed("guides", "Guide sets", "net", &mut || {
        Ok((
            NetView { analysis, rules: grammar.rules().collect(), long: Default::default() }
                .document(),
            None,
        ))
    });
    let classical = || all.classical.as_ref().map_err(Error::clone);
    closed("table", "LL(1) table", "table", &mut || {
        Ok((
            Ll1TableView { classical: classical()?, clashes: classical()?.clashes() }.document(),
            None,
        ))
    });
    closed("rounds", "Fixpoint rounds", "sets --steps", &mut || {
        Ok((rounds::document(classical()?, &Rounds::new(classical()?)?), None))
    });
    for (_, pilot) in all.tables.iter().filter(|(method, _)| *method == LrMethod::Elr) {
        closed("pilot", "Pilot", "table --method elr", &mut || {
            let pilot = pilot.as_ref().map_err(Error::clone)?;
            if pilot.states.len() > MOST_MACRO_STATES {
                return Ok((
                    note(format!(
                        "It has {} macro-states: `ebnet table --method elr` prints them.",
                        pilot.states.len()
                    )),
                    None,
                ));
            }
            Ok((table::view(pilot).document(), figures(&[kinds::pilot(pilot)], layouts).pop()))
        });
    }
    results
}

fn add_stepper(results: &mut Results, parser: &Parser, parse: &Parse, layouts: &mut Layouts) {
    let view = ParseView {
        narrator: Narrator::new(parser, parse),
        trees: Vec::new(),
        shows_derivation: false,
    };
    let errors = plain(&report(Some(&parse.source), &view.diagnostics(), Severity::Error));
    let Some(trace) = &parse.run.trace else {
        return results.stepper(&view.summary(), &errors, None);
    };
    let rules = page::machines_used(&view.narrator, trace);
    let graphs: Vec<Graph> = rules
        .iter()
        .map(|&rule| kinds::machine(parser.analysis(), &view.narrator.names, rule))
        .collect();
    let machines: Vec<(usize, Figure)> =
        rules.iter().map(|rule| rule.index()).zip(figures(&graphs, layouts)).collect();
    results.stepper(
        &view.summary(),
        &errors,
        Some((&page::story(&view.narrator, trace), &machines)),
    );
}

fn add_rules(results: &mut Results, analysis: &Analysis, rules: &[RuleId], layouts: &mut Layouts) {
    let (grammar, names) = (analysis.grammar(), Names::new(analysis.network()));
    let graphs: Vec<Graph> =
        rules.iter().map(|&rule| kinds::machine(analysis, &names, rule)).collect();
    let written = as_rules(grammar);
    let cards = rules.iter().zip(figures(&graphs, layouts)).map(|(&rule, machine)| {
        let definitions = grammar[rule]
            .definitions
            .iter()
            .filter_map(|span| grammar.source.text().get(span.range()));
        RuleCard {
            name: grammar.name(rule).to_owned(),
            text: definitions.collect::<Vec<_>>().join("\n"),
            has_conflict: names
                .network
                .states(rule)
                .any(|state| analysis.conflict_at(state).is_some()),
            machine,
            railroad: written
                .as_ref()
                .map(|written| railroad::draw(&names, &written[rule]))
                .map_err(Error::to_string),
        }
    });
    let note = (rules.len() < grammar.rules.len())
        .then(|| format!("Showing {} of {} rules.", rules.len(), grammar.rules.len()));
    results.rules(&cards.collect::<Vec<_>>(), note);
}
