//! The sections of a page, which the report and the editor share.

use std::sync::Arc;

use super::host::stop_if_cancelled;
use super::parse::Parsed;
use super::search::monitored;
use super::{Host, Messages, classes, table};
use crate::analysis::Analysis;
use crate::analysis::classes::Classes;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::analysis::rounds::Rounds;
use crate::grammar::{Error, Remedy, RuleId};
use crate::network::as_rules;
use crate::render::page::{self, Figure, Results, RuleCard};
use crate::render::picture::kinds::Detail;
use crate::render::picture::{Graph, Layouts, kinds, railroad, svg};
use crate::render::views::check::CheckView;
use crate::render::views::sets::SetsView;
use crate::render::views::{self, View};
use crate::render::{Document, Names};

/// The largest pilot that any page writes out.
const MOST_MACRO_STATES: usize = 500;

/// How much a page is to hold.
pub(super) struct Plan<'a> {
    /// The rules to draw.
    pub rules: Vec<RuleId>,
    pub most_lr_states: usize,
    /// Whether a section that is left empty can be asked for later.
    pub is_live: bool,
    /// Whether the section of this id, which starts closed, is to be filled.
    pub wants: &'a dyn Fn(&str) -> bool,
}

/// A section that starts closed, and the job that gives it where the page does not.
struct Closed {
    id: &'static str,
    title: &'static str,
    job: Remedy,
}

const GUIDES: Closed = Closed { id: "guides", title: "Guide sets", job: Remedy::Net };
const PCFG: Closed =
    Closed { id: "pcfg", title: "Parser control-flow graph", job: Remedy::Diagram("pcfg") };
const TABLE: Closed = Closed { id: "table", title: "LL(1) table", job: Remedy::Table("ll1") };
const ROUNDS: Closed = Closed { id: "rounds", title: "Fixpoint rounds", job: Remedy::Rounds };
const PILOT: Closed = Closed { id: "pilot", title: "Pilot", job: Remedy::Table("elr") };

/// A page in the making.
pub(super) struct Sections<'a> {
    results: Results,
    analysis: &'a Arc<Analysis>,
    plan: &'a Plan<'a>,
    layouts: &'a mut Layouts,
    host: &'a dyn Host,
}

impl<'a> Sections<'a> {
    /// All the sections, in the order of the page.
    pub fn gather(
        check: &'a CheckView,
        parsed: Option<Result<&Parsed, &Error>>,
        plan: &'a Plan<'a>,
        layouts: &'a mut Layouts,
        host: &'a dyn Host,
    ) -> Result<Results, Error> {
        let analysis = &check.analysis;
        let mut page = Self { results: head(check, plan), analysis, plan, layouts, host };
        if !analysis.is_ll1() {
            page.add_open("conflicts", "Conflicts", &check.faults());
        }
        if let Some(parsed) = parsed {
            page.add_parse(parsed);
        }
        page.add_rules();
        stop_if_cancelled(host)?;
        page.add_open("sets", "Sets", &SetsView::of_rules(analysis.clone()).document());
        let evidence = monitored(host, |job| Classes::within(analysis, plan.most_lr_states, job))?;
        let verdicts = classes::verdicts(analysis, &check.review, &evidence);
        page.add_open("classes", "Classes", &views::classes::document(&verdicts));
        page.add_tables(evidence);
        stop_if_cancelled(host)?;
        Ok(page.results)
    }

    fn add_open(&mut self, id: &str, title: &str, document: &Document) {
        self.results.section(id, title, true, document, None);
    }

    fn add_closed(&mut self, section: &Closed, document: &Document, picture: Option<&Figure>) {
        self.results.section(section.id, section.title, false, document, picture);
    }

    /// Adds a closed section by `fill` if it is wanted, and with a note if it is not or cannot be.
    fn offer(&mut self, section: &Closed, fill: impl FnOnce(&mut Self) -> Result<(), Error>) {
        let note = if (self.plan.wants)(section.id) {
            let Err(limit) = fill(self) else { return };
            Document::of_paragraph(limit.to_string())
        } else if self.plan.is_live {
            Document::default()
        } else {
            let job = self.host.wording().name(&section.job);
            Document::of_paragraph(format!("Too large for this page: {job} prints it."))
        };
        self.add_closed(section, &note, None);
    }

    fn add_tables(&mut self, evidence: Classes) {
        self.offer(&GUIDES, |page| {
            let analysis = page.analysis.clone();
            let rules = analysis.grammar().rules().collect();
            let net = super::net::view(analysis, rules);
            page.add_closed(&GUIDES, &net.document(), None);
            Ok(())
        });
        self.offer(&PCFG, Self::add_pcfg);
        let ll1 = evidence.classical.map(table::ll1_view);
        let ll1 = || ll1.as_ref().map_err(Error::clone);
        self.offer(&TABLE, |page| {
            page.add_closed(&TABLE, &ll1()?.document(), None);
            Ok(())
        });
        self.offer(&ROUNDS, |page| {
            let classical = &ll1()?.classical;
            let rounds = monitored(page.host, |job| Rounds::of_productions(classical, job))??;
            let rounds = views::rounds::document(classical, &rounds);
            page.add_closed(&ROUNDS, &rounds, None);
            Ok(())
        });
        for (method, table) in evidence.tables {
            if method == LrMethod::Elr {
                self.offer(&PILOT, |page| {
                    page.add_pilot(table?);
                    Ok(())
                });
            }
        }
    }

    fn add_pcfg(&mut self) -> Result<(), Error> {
        let names = Names::new(self.analysis.network());
        let graph = kinds::pcfg(self.analysis, &names, &self.plan.rules, Detail::Full)?;
        let picture = self.figures(&[graph]).pop();
        let legend = "A dashed arc is a call, with its guide set. \
            The dart of a final state points at its prospect set.";
        self.add_closed(&PCFG, &Document::of_paragraph(legend.to_owned()), picture.as_ref());
        Ok(())
    }

    fn add_pilot(&mut self, pilot: LrTable) {
        let size = pilot.states.len();
        if size > MOST_MACRO_STATES {
            let job = self.host.wording().name(&PILOT.job);
            let note = format!("It has {size} macro-states: {job} prints them.");
            return self.add_closed(&PILOT, &Document::of_paragraph(note), None);
        }
        let picture = self.figures(&[kinds::pilot(&pilot, Detail::Full)]).pop();
        self.add_closed(&PILOT, &table::lr_view(pilot).document(), picture.as_ref());
    }

    fn add_parse(&mut self, parsed: Result<&Parsed, &Error>) {
        let parsed = match parsed {
            Ok(parsed) => parsed,
            Err(refusal) => {
                let errors = Messages::of_error(refusal, self.host.wording()).to_string();
                return self.results.stepper(&Document::default(), &errors, None);
            }
        };
        let view = parsed.view();
        let narrator = &view.narrator;
        let errors = parsed.errors().to_string();
        let Some(trace) = &parsed.parse().run.trace else {
            return self.results.stepper(&view.summary(), &errors, None);
        };
        let rules = page::machines_used(narrator, trace);
        let machine =
            |&rule: &RuleId| kinds::machine(narrator.analysis, &narrator.names, rule, Detail::Full);
        let figures = self.figures(&rules.iter().map(machine).collect::<Vec<_>>());
        let machines: Vec<_> = rules.iter().map(|rule| rule.index()).zip(figures).collect();
        let story = page::story(narrator, trace);
        self.results.stepper(&view.summary(), &errors, Some((&story, &machines)));
    }

    fn add_rules(&mut self) {
        let analysis = self.analysis;
        let grammar = analysis.grammar();
        let names = Names::new(analysis.network());
        let rules = &self.plan.rules;
        let graphs: Vec<Graph> = rules
            .iter()
            .map(|&rule| kinds::machine(analysis, &names, rule, Detail::Full))
            .collect();
        let written = as_rules(grammar);
        let mut cards = Vec::new();
        for (&rule, machine) in rules.iter().zip(self.figures(&graphs)) {
            let spans = grammar[rule].definitions.iter();
            let definitions = spans.filter_map(|span| grammar.source.text().get(span.range()));
            let mut states = names.network.states(rule);
            cards.push(RuleCard {
                name: grammar.name(rule).to_owned(),
                text: definitions.collect::<Vec<_>>().join("\n"),
                has_conflict: states.any(|state| analysis.conflict_at(state).is_some()),
                machine,
                railroad: match &written {
                    Ok(written) => Ok(railroad::draw(&names, &written[rule])),
                    Err(limit) => Err(limit.to_string()),
                },
            });
        }
        let total = grammar.rules.len();
        let note =
            (rules.len() < total).then(|| format!("Showing {} of {total} rules.", rules.len()));
        self.results.rules(&cards, note);
    }

    fn figures(&mut self, graphs: &[Graph]) -> Vec<Figure> {
        let layouts = self.layouts.of(graphs, |requests| self.host.graphviz(requests));
        let figures = graphs.iter().zip(layouts).map(|(graph, layout)| match layout {
            Ok(layout) => Ok(svg::draw(graph, &layout)),
            Err(reason) => Err(format!("Not drawn: {reason}.")),
        });
        figures.collect()
    }
}

/// The verdict and the lines under it. The editor shows the warnings beside the text instead.
fn head(check: &CheckView, plan: &Plan) -> Results {
    let mut summary = Document::default();
    summary.verdict(check.review.verdict() == Some(true), check.verdict());
    summary.append(check.summary());
    if plan.is_live {
        return Results::new(&summary, "", 0);
    }
    Results::new(&summary, &check.warnings.to_string(), check.warnings.len())
}
