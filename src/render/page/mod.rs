//! The HTML page of the report and of the editor. Both carry their style and their script inside them.

mod shell;
mod stepper;
mod story;

use super::format::html::{self, escape, preformatted};
use super::picture::svg::Drawing;
use super::{Document, count};
pub(crate) use shell::{Engine, editor, report};
use stepper::Stepper;
pub(crate) use stepper::{machines_used, story};

/// Rows of one table on a page.
pub(crate) const MOST_ROWS: usize = 3000;

/// A part of a page that can be folded.
pub(crate) struct Section {
    pub id: &'static str,
    title: &'static str,
    /// Its name in the navigation.
    short_title: &'static str,
    pub starts_open: bool,
}

impl Section {
    pub const fn open(id: &'static str, title: &'static str) -> Self {
        Self { id, title, short_title: title, starts_open: true }
    }

    pub const fn closed(id: &'static str, title: &'static str) -> Self {
        Self { starts_open: false, ..Self::open(id, title) }
    }

    pub const fn listed_as(self, short_title: &'static str) -> Self {
        Self { short_title, ..self }
    }
}

/// A picture, or why there is none.
pub(crate) type Figure = Result<Drawing, String>;

pub(crate) struct RuleCard {
    pub name: String,
    pub text: String,
    pub has_conflict: bool,
    pub machine: Figure,
    pub railroad: Figure,
}

/// The results, built up one section after another.
#[derive(Default)]
pub(crate) struct Results {
    verdict: String,
    summary: String,
    contents: String,
    sections: String,
}

fn figure(figure: &Figure, kind: &str) -> String {
    match figure {
        Ok(drawing) => format!(
            "<figure class=\"scroll\" tabindex=\"0\">{}</figure>\n",
            drawing.inline(&format!("{kind} {}", drawing.title))
        ),
        Err(reason) => format!("<p class=\"note\">{}</p>\n", escape(reason)),
    }
}

impl Results {
    /// The verdict and the lines under it, and any warnings as a terminal would show them.
    pub fn new(
        verdict: &Document,
        summary: &Document,
        warnings: &str,
        warning_count: usize,
    ) -> Self {
        let mut summary = html::fragment(summary, MOST_ROWS);
        if warning_count > 0 {
            let open = if warning_count <= 3 { " open" } else { "" };
            let title = count(warning_count, "warning");
            summary += &format!(
                "<details class=\"warnings\"{open}><summary>{title}</summary>{}</details>\n",
                preformatted(warnings.lines())
            );
        }
        Self { verdict: html::fragment(verdict, MOST_ROWS), summary, ..Self::default() }
    }

    fn add(&mut self, section: &Section, body: &str) {
        let Section { id, title, short_title, starts_open } = section;
        let open = if *starts_open { " open" } else { "" };
        self.contents +=
            &format!("<button type=\"button\" data-show=\"{id}\">{short_title}</button>");
        self.sections += &format!(
            "<details class=\"part\" id=\"{id}\"{open}><summary><h2>{title}</h2></summary>\n{body}</details>\n"
        );
    }

    pub fn section(&mut self, section: &Section, document: &Document, picture: Option<&Figure>) {
        let picture = picture.map_or(String::new(), |own| figure(own, "Picture:"));
        self.add(section, &(picture + &html::fragment(document, MOST_ROWS)));
    }

    /// `machines` are those of [`machines_used`], each under the index of its rule.
    pub fn stepper(
        &mut self,
        section: &Section,
        verdict: &Document,
        errors: &str,
        stepper: Option<(&Stepper, &[(usize, Figure)])>,
    ) {
        let mut body = html::fragment(verdict, MOST_ROWS);
        if !errors.is_empty() {
            body += &preformatted(errors.lines());
        }
        if let Some((stepper, machines)) = stepper {
            body += &stepper.html(machines);
            body += &html::fragment(&stepper.ambiguity, MOST_ROWS);
        }
        self.add(section, &body);
    }

    pub fn rules(&mut self, section: &Section, cards: &[RuleCard], note: Option<String>) {
        let legend = "A dashed arc is a call, with its guide set. A shift is guided by its own terminal. \
            The loose arrow of a final state shows the guide set of its return.";
        let notes = [legend].into_iter().chain(note.as_deref());
        let mut body: String =
            notes.map(|note| format!("<p class=\"note\">{}</p>\n", escape(note))).collect();
        for RuleCard { name, text, has_conflict, machine, railroad } in cards {
            let flag = if *has_conflict { " <span class=\"flag\">conflict</span>" } else { "" };
            let machine = figure(machine, "Machine");
            let railroad = figure(railroad, "Railroad diagram of");
            let name = escape(name);
            let text = preformatted(text.replace('\t', "    ").lines());
            body += &format!(
                "<article class=\"rule\"><h3>{name}{flag}</h3>{text}<div class=\"figures\">{machine}{railroad}</div></article>\n"
            );
        }
        self.add(section, &body);
    }

    pub fn html(&self) -> String {
        format!(
            "<header>{}<nav aria-label=\"Sections\">{}</nav></header>\n<div id=\"summary\">{}</div>\n{}",
            self.verdict, self.contents, self.summary, self.sections
        )
    }
}
