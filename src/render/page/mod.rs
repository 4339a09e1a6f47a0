//! The HTML page of the report and of the editor. Both carry their style and their script inside them.

mod stepper;
mod story;

use serde::Serialize;

use super::format::html::{self, embedded_json, escape, preformatted};
use super::picture::svg::{self, Drawing};
use super::{Document, count};
use stepper::Stepper;
pub(crate) use stepper::{machines_used, story};

const STYLE: &str = include_str!("page.css");
const STEPPER_STYLE: &str = include_str!("stepper.css");
const STEPPER_SCRIPT: &str = include_str!("stepper.js");
const EDITOR_SCRIPT: &str = include_str!("editor.js");
const EDITOR: &str = include_str!("editor.html");
/// Rows of one table on a page.
const MOST_ROWS: usize = 3000;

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
    head: String,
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
    pub fn new(summary: &Document, warnings: &str, warning_count: usize) -> Self {
        let mut head = html::fragment(summary, MOST_ROWS);
        if warning_count > 0 {
            let open = if warning_count <= 3 { " open" } else { "" };
            let title = count(warning_count, "warning");
            head += &format!(
                "<details class=\"warnings\"{open}><summary>{title}</summary>{}</details>\n",
                preformatted(warnings.lines())
            );
        }
        Self { head, ..Self::default() }
    }

    fn add(&mut self, id: &str, title: &str, is_open: bool, body: &str) {
        let open = if is_open { " open" } else { "" };
        self.contents += &format!("<button type=\"button\" data-show=\"{id}\">{title}</button>");
        self.sections += &format!(
            "<details class=\"part\" id=\"{id}\"{open}><summary><h2>{title}</h2></summary>\n{body}</details>\n"
        );
    }

    pub fn section(
        &mut self,
        id: &str,
        title: &str,
        is_open: bool,
        document: &Document,
        picture: Option<&Figure>,
    ) {
        let picture = picture.map_or(String::new(), |own| figure(own, "Picture:"));
        self.add(id, title, is_open, &(picture + &html::fragment(document, MOST_ROWS)));
    }

    /// `machines` are those of [`machines_used`], each under the index of its rule.
    pub fn stepper(
        &mut self,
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
        self.add("parse", "Parse", true, &body);
    }

    pub fn rules(&mut self, cards: &[RuleCard], note: Option<String>) {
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
        self.add("rules", "Rules", true, &body);
    }

    pub fn html(&self) -> String {
        format!(
            "<header>{}</header>\n<nav aria-label=\"Sections\">{}</nav>\n{}",
            self.head, self.contents, self.sections
        )
    }
}

fn page(title: &str, connects_to: &str, body: &str, script: &str) -> String {
    let policy = format!(
        "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:; connect-src {connects_to}"
    );
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{policy}\">\n<link rel=\"icon\" href=\"data:,\">\n\
         <title>{}</title>\n<style>\n{}{STYLE}{STEPPER_STYLE}</style>\n</head>\n<body>\n{body}\
         <script>\n{STEPPER_SCRIPT}\n{script}</script>\n</body>\n</html>\n",
        escape(title),
        svg::STYLE,
    )
}

pub(crate) fn report(file: &str, results: &Results) -> String {
    let body = format!(
        "<main id=\"results\" class=\"report\">\n<h1>{}</h1>\n{}</main>\n",
        escape(file),
        results.html()
    );
    page(&format!("{file} · ebnet"), "'none'", &body, "")
}

/// `setup` is what the editor's script starts from.
pub(crate) fn editor(setup: &impl Serialize) -> String {
    let body = format!(
        "{EDITOR}<script type=\"application/json\" id=\"setup\">{}</script>\n",
        embedded_json(setup)
    );
    page("ebnet", "'self'", &body, EDITOR_SCRIPT)
}
