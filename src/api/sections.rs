//! The sections of a page, which the report and the editor share.

use std::sync::Arc;

use super::host::stop_if_cancelled;
use super::parse::Parsed;
use super::search::monitored;
use super::{Host, Messages, classes, table};
use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::analysis::classes::Classes;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::analysis::rounds::Rounds;
use crate::grammar::{Error, Remedy, RuleId};
use crate::network::as_rules;
pub(super) use crate::render::page::Section;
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
    /// Whether a section is to be filled. One that is not costs nothing.
    pub wants: &'a dyn Fn(&Section) -> bool,
}

const CONFLICTS: Section = Section::open("conflicts", "Conflicts");
pub(super) const PARSE: Section = Section::open("parse", "Parse");
const RULES: Section = Section::open("rules", "Rules");
const SETS: Section = Section::open("sets", "Sets");
const CLASSES: Section = Section::open("classes", "Classes");
const GUIDES: Section = Section::closed("guides", "Guide sets");
const PCFG: Section = Section::closed("pcfg", "Parser control-flow graph").listed_as("PCFG");
const TABLE: Section = Section::closed("table", "LL(1) table");
const ROUNDS: Section = Section::closed("rounds", "Fixpoint rounds").listed_as("Rounds");
const PILOT: Section = Section::closed("pilot", "Pilot");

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
        if !analysis.is_ll1() && page.is_wanted(&CONFLICTS) {
            page.add(&CONFLICTS, &check.faults());
        }
        if page.is_wanted(&PARSE)
            && let Some(parsed) = parsed
        {
            page.add_parse(parsed);
        }
        if page.is_wanted(&RULES) {
            page.add_rules();
        }
        stop_if_cancelled(host)?;
        if page.is_wanted(&SETS) {
            page.add(&SETS, &SetsView::of_rules(analysis.clone()).document());
        }
        if page.is_wanted(&CLASSES) {
            let most = plan.most_lr_states;
            let evidence = monitored(host, |job| Classes::new(analysis, most, job))?;
            let verdicts = classes::verdicts(analysis, &check.review, &evidence);
            page.add(&CLASSES, &views::classes::document(&verdicts));
        }
        page.offer(&GUIDES, &Remedy::Net, Self::add_guides);
        page.offer(&PCFG, &Remedy::Diagram("pcfg"), Self::add_pcfg);
        page.offer(&TABLE, &Remedy::Table("ll1"), Self::add_table);
        page.offer(&ROUNDS, &Remedy::Rounds, Self::add_rounds);
        page.offer(&PILOT, &Remedy::Table("elr"), Self::add_pilot);
        stop_if_cancelled(host)?;
        Ok(page.results)
    }

    fn add(&mut self, section: &Section, document: &Document) {
        self.results.section(section, document, None);
    }

    /// If the section is not wanted, this adds it empty, so that the user can open it.
    fn is_wanted(&mut self, section: &Section) -> bool {
        let is_wanted = (self.plan.wants)(section);
        if !is_wanted {
            self.add(section, &Document::default());
        }
        is_wanted
    }

    /// Adds a section by `fill` if it is wanted, and with a note if it cannot be had. `job` gives it
    /// where the page does not.
    fn offer(&mut self, section: &Section, job: &Remedy, fill: fn(&mut Self) -> Result<(), Error>) {
        if !self.plan.is_live && !(self.plan.wants)(section) {
            let job = self.host.wording().name(job);
            let note = format!("Too large for this page: {job} prints it.");
            self.add(section, &Document::of_paragraph(note));
        } else if self.is_wanted(section)
            && let Err(limit) = fill(self)
        {
            self.add(section, &Document::of_paragraph(limit.to_string()));
        }
    }

    fn add_guides(&mut self) -> Result<(), Error> {
        let rules = self.analysis.grammar().rules().collect();
        self.add(&GUIDES, &super::net::view(self.analysis.clone(), rules).document());
        Ok(())
    }

    fn add_pcfg(&mut self) -> Result<(), Error> {
        let names = Names::new(self.analysis.network());
        let graph = kinds::pcfg(self.analysis, &names, &self.plan.rules, Detail::Full)?;
        let picture = self.figures(&[graph]).pop();
        let legend = "A dashed arc is a call, with its guide set. \
            The dart of a final state points at its prospect set.";
        self.results.section(&PCFG, &Document::of_paragraph(legend), picture.as_ref());
        Ok(())
    }

    fn add_table(&mut self) -> Result<(), Error> {
        self.add(&TABLE, &table::ll1_view(Classical::new(self.analysis)?).document());
        Ok(())
    }

    fn add_rounds(&mut self) -> Result<(), Error> {
        let classical = Classical::new(self.analysis)?;
        let rounds = monitored(self.host, |job| Rounds::of_productions(&classical, job))??;
        self.add(&ROUNDS, &views::rounds::document(&classical, &rounds));
        Ok(())
    }

    fn add_pilot(&mut self) -> Result<(), Error> {
        let most = self.plan.most_lr_states;
        let pilot =
            monitored(self.host, |job| LrTable::within(self.analysis, LrMethod::Elr, most, job))??;
        let size = pilot.states.len();
        if size > MOST_MACRO_STATES {
            let job = self.host.wording().name(&Remedy::Table("elr"));
            let note = format!("It has {size} macro-states: {job} prints them.");
            self.add(&PILOT, &Document::of_paragraph(note));
            return Ok(());
        }
        let picture = self.figures(&[kinds::pilot(&pilot, Detail::Full)]).pop();
        self.results.section(&PILOT, &table::lr_view(pilot).document(), picture.as_ref());
        Ok(())
    }

    fn add_parse(&mut self, parsed: Result<&Parsed, &Error>) {
        let parsed = match parsed {
            Ok(parsed) => parsed,
            Err(refusal) => {
                let errors = Messages::of_error(refusal, self.host.wording()).to_string();
                return self.results.stepper(&PARSE, &Document::default(), &errors, None);
            }
        };
        let view = parsed.view();
        let narrator = &view.narrator;
        let errors = parsed.errors().to_string();
        let Some(trace) = &parsed.parse().run.trace else {
            return self.results.stepper(&PARSE, &view.summary(), &errors, None);
        };
        let rules = page::machines_used(narrator, trace);
        let machine =
            |&rule: &RuleId| kinds::machine(narrator.analysis, &narrator.names, rule, Detail::Full);
        let figures = self.figures(&rules.iter().map(machine).collect::<Vec<_>>());
        let machines: Vec<_> = rules.iter().map(|rule| rule.index()).zip(figures).collect();
        let story = page::story(narrator, trace, self.layouts);
        self.results.stepper(&PARSE, &view.summary(), &errors, Some((&story, &machines)));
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
        self.results.rules(&RULES, &cards, note);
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
    let mut verdict = Document::default();
    verdict.verdict(check.review.verdict() == Some(true), check.verdict());
    if plan.is_live {
        return Results::new(&verdict, &check.summary(), "", 0);
    }
    Results::new(&verdict, &check.summary(), &check.warnings.to_string(), check.warnings.len())
}
