//! What the page's script starts from.

use serde::Serialize;

use super::downloads::{Download, MENU};
use super::examples::{EXAMPLES, Example};
use super::{Editor, LARGEST_REQUEST};
use crate::api::{SYMBOLS, rewrite};
use crate::codegen::LANGUAGES;
use crate::notation;
use crate::parse::Method;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Setup<'a> {
    examples: &'a [Example],
    given: Option<Given<'a>>,
    methods: Vec<&'a str>,
    notations: Vec<&'a str>,
    written_notations: Vec<&'a str>,
    /// Each name with the extension of its files.
    languages: Vec<[&'a str; 2]>,
    downloads: &'a [Download],
    largest_request: usize,
}

/// The fields for the file that the editor was started with.
#[derive(Serialize)]
struct Given<'a> {
    filename: &'a str,
    grammar: &'a str,
    notation: &'a str,
    symbols: &'a str,
    start: &'a str,
}

impl<'a> Setup<'a> {
    pub fn of(editor: &'a Editor) -> Self {
        let options = &editor.options;
        let symbols = SYMBOLS.iter().find(|&&(_, unit)| Some(unit) == options.symbols);
        Self {
            examples: &EXAMPLES,
            given: editor.given.as_ref().map(|(filename, grammar)| Given {
                filename,
                grammar,
                notation: options.notation.as_deref().unwrap_or(""),
                symbols: symbols.map_or("", |&(name, _)| name),
                start: options.start.as_deref().unwrap_or(""),
            }),
            methods: Method::NAMES.iter().map(|&(name, _)| name).collect(),
            notations: notation::names(),
            written_notations: rewrite::notations(),
            languages: LANGUAGES.iter().map(|it| [it.name, it.extension]).collect(),
            downloads: &MENU,
            largest_request: LARGEST_REQUEST,
        }
    }
}
