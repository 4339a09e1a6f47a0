//! One open file, and what is known of it.

use std::path::PathBuf;

use lsp_types::Uri;

use super::positions::Positions;
use crate::api::annotate::Annotations;

pub(super) struct Document {
    pub uri: Uri,
    pub version: i32,
    pub positions: Positions,
    /// Of the present text; `None` from an edit until it is analyzed.
    pub notes: Option<Annotations>,
    /// The last text that had no error, and its notes.
    last_good: Option<(String, Annotations)>,
    /// While the text has an error: the last good notes, moved to their present places.
    carried: Option<Annotations>,
}

impl Document {
    pub fn new(uri: Uri, version: i32, positions: Positions) -> Self {
        Self { uri, version, positions, notes: None, last_good: None, carried: None }
    }

    pub fn text(&self) -> &str {
        &self.positions.text
    }

    pub fn edit(&mut self, version: i32, positions: Positions) {
        self.version = version;
        self.positions = positions;
        self.notes = None;
    }

    pub fn annotate(&mut self, notes: Annotations) {
        if notes.has_errors() {
            let last_good = self.last_good.as_ref();
            self.carried = last_good.map(|(old, notes)| notes.carried_over(old, self.text()));
        } else {
            self.carried = None;
            self.last_good = Some((self.text().to_owned(), notes.clone()));
        }
        self.notes = Some(notes);
    }

    /// The notes to navigate by.
    pub fn navigation(&self) -> Option<&Annotations> {
        self.carried.as_ref().or(self.notes.as_ref())
    }

    /// The last part of its address, whose extension is a hint to the notation.
    pub fn name(&self) -> String {
        decoded_path(&self.uri).rsplit('/').next().unwrap_or_default().to_owned()
    }

    /// `None` for a text that is not on disk.
    pub fn path(&self) -> Option<PathBuf> {
        if !self.uri.as_str().starts_with("file:") {
            return None;
        }
        let path = decoded_path(&self.uri);
        // On Windows, `file:///c:/x` is `c:/x`.
        let path = if cfg!(windows) { path.trim_start_matches('/') } else { &path };
        Some(path.into())
    }
}

fn decoded_path(uri: &Uri) -> String {
    uri.path().as_estr().decode().into_string_lossy().into_owned()
}
