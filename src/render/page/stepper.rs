//! The stepper of a page: its markup, its pictures, and the story that its script plays.

use std::collections::BTreeSet;

use super::story::{MOST_STEPS, Story, picture_id};
use super::{Figure, figure};
use crate::grammar::RuleId;
use crate::parse::Trace;
use crate::render::Document;
use crate::render::format::html::{embedded_json, escape};
use crate::render::narration::Narrator;
use crate::render::narration::walk::Picture;
use crate::render::picture::kinds::{self, Detail};
use crate::render::picture::{Layouts, svg};
use crate::render::views::parse::ambiguity;

const MARKUP: &str = include_str!("stepper.html");
/// A larger automaton is far past what a page lays out, so it is not even described.
const MOST_MACRO_STATES: usize = 500;

pub(crate) struct Stepper {
    story: Story,
    panes: Vec<Pane>,
    pub(super) ambiguity: Document<'static>,
}

/// A picture that has no guide sets, so that practice can show it.
struct Pane {
    picture: Picture,
    title: String,
    drawn: Figure,
}

/// The machines that the stepper shows with their guide sets.
pub(crate) fn machines_used(narrator: &Narrator, trace: &Trace) -> BTreeSet<RuleId> {
    let states = trace.steps.iter().take(MOST_STEPS).filter_map(|step| trace.active(step.stack));
    states.map(|state| narrator.names.network.rule_of(state)).collect()
}

pub(crate) fn story(narrator: &Narrator, trace: &Trace, layouts: &mut Layouts) -> Stepper {
    let story = Story::new(narrator, trace);
    let mut graphs = Vec::new();
    let mut titles = Vec::new();
    for &picture in &story.pictures {
        match (picture, narrator.lr_table()) {
            (Picture::Machine(rule), _) => {
                graphs.push(kinds::machine(narrator.analysis, &narrator.names, rule, Detail::Bare));
                titles.push((picture, format!("Machine {}", narrator.names.symbol(rule))));
            }
            (Picture::Automaton, Some(table)) if table.states.len() <= MOST_MACRO_STATES => {
                graphs.push(kinds::pilot(table, Detail::Full));
                let title = match table.productions {
                    Some(_) => format!("{} automaton", table.method.class()),
                    None => "Pilot".to_owned(),
                };
                titles.push((picture, title));
            }
            (Picture::Automaton, _) => {}
        }
    }
    let layouts = layouts.of(&graphs, |_| None);
    let mut panes = Vec::new();
    for (((picture, title), graph), layout) in titles.into_iter().zip(&graphs).zip(layouts) {
        let drawn = match layout {
            Ok(layout) => Ok(svg::draw(graph, &layout)),
            Err(reason) => Err(format!("Not drawn: {reason}.")),
        };
        panes.push(Pane { picture, title, drawn });
    }
    Stepper { story, panes, ambiguity: ambiguity(narrator) }
}

impl Stepper {
    /// Outside practice, a machine of `guided` stands in for its bare picture.
    pub(super) fn html(&self, guided: &[(usize, Figure)]) -> String {
        let mut pictures = String::new();
        for pane in &self.panes {
            let is_own =
                |index| matches!(pane.picture, Picture::Machine(rule) if rule.index() == index);
            match guided.iter().find(|(index, _)| is_own(*index)) {
                Some((_, with_sets)) => {
                    pictures += &pane.html("no-practice", with_sets);
                    pictures += &pane.html("practice", &pane.drawn);
                }
                None => pictures += &pane.html("always", &pane.drawn),
            }
        }
        format!(
            "{}<script type=\"application/json\" id=\"story\">{}</script>\n",
            MARKUP.replace("<!-- pictures -->", &pictures),
            embedded_json(&self.story)
        )
    }
}

impl Pane {
    fn html(&self, mode: &str, drawn: &Figure) -> String {
        format!(
            "<div class=\"pane\" data-picture=\"{}\" data-mode=\"{mode}\" hidden><h3>{}</h3>{}</div>",
            picture_id(self.picture),
            escape(&self.title),
            figure(drawn, "Picture:")
        )
    }
}
