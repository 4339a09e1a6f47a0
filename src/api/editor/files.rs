//! Files that the user opens or drops on the page.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Job;
use crate::grammar::{Diagnostic, Error, Source};
use crate::notation::{self, ReadOptions};
use crate::render::json;

#[derive(Debug, Deserialize)]
pub(super) struct Upload {
    name: String,
    /// One character from U+0000 to U+00FF for each byte.
    bytes: String,
}

/// The fields of the form for some files.
#[derive(Serialize)]
struct Opened {
    grammar: String,
    filename: String,
    siblings: BTreeMap<String, String>,
    /// Where an encoding was a guess.
    notes: Vec<String>,
}

pub(super) fn open(job: &mut Job) -> Result<String, Error> {
    let uploads = &job.query.uploads;
    let mut texts = BTreeMap::new();
    let mut notes = Vec::new();
    for Upload { name, bytes } in uploads {
        let refuse = |mistake| Error::new(Source::new(name, "").into(), vec![mistake]);
        let bytes: Result<Vec<u8>, _> = bytes.chars().map(u8::try_from).collect();
        let bytes = bytes.map_err(|_| refuse(Diagnostic::new("usage", "these are not bytes")))?;
        let decoded = notation::decode(bytes).map_err(refuse)?;
        notes.extend(decoded.note.map(|note| format!("{name}: {}", note.message)));
        texts.insert(name.clone(), decoded.text);
    }
    let mut names = uploads.iter().map(|upload| &upload.name);
    let main = names.find(|name| texts.len() > 1 && draws_on_another(name, &texts, job.usual));
    let Some(filename) = main.or(uploads.first().map(|upload| &upload.name)).cloned() else {
        return Err(Diagnostic::new("usage", "there is no file to open").into());
    };
    let grammar = texts.remove(&filename).unwrap_or_default();
    Ok(json::to_string(&Opened { grammar, filename, siblings: texts, notes }))
}

/// Whether reading the file `name` asks for another of `texts`, as a parser does for its lexer.
fn draws_on_another(name: &str, texts: &BTreeMap<String, String>, usual: &ReadOptions) -> bool {
    let has_drawn = Cell::new(false);
    let sibling = |wanted: &str| {
        let text = texts.get(wanted).filter(|_| wanted != name)?;
        has_drawn.set(true);
        Some(text.clone().into_bytes())
    };
    let options = ReadOptions { limits: usual.limits, ..ReadOptions::default() };
    let _ = notation::read(name, texts[name].as_bytes(), &options, &sibling);
    has_drawn.get()
}
