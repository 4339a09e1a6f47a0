//! The open files, and the jobs that run on them.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, PublishDiagnosticsParams, RenameParams, TextEdit,
    Uri, WorkspaceEdit,
};

use super::document::Document;
use super::inbox::PendingEdits;
use crate::api::annotate::{self, Problem, Severity};
use crate::api::{self, GrammarFile, Host, rewrite};
use crate::grammar::{Error, Monitor, Wording};
use crate::notation::ReadOptions;

/// The host that opens the files beside a grammar on disk.
pub(crate) type Disk<'a> = &'a dyn Fn(&Path) -> Box<dyn Host>;

pub(super) struct Workspace<'a> {
    pub documents: BTreeMap<Uri, Document>,
    pub options: ReadOptions,
    pub disk: Disk<'a>,
    pub edits: Arc<PendingEdits>,
}

impl Workspace<'_> {
    fn host<'a>(&'a self, document: &Document, gives_way: bool) -> DocumentHost<'a> {
        let path = document.path().unwrap_or_default();
        DocumentHost { workspace: self, disk: (self.disk)(&path), path, gives_way }
    }

    /// Analyzes the document if it has changed, and returns its diagnostics then. With `gives_way`,
    /// a newer edit cancels the job.
    pub fn refresh(&mut self, uri: &Uri, gives_way: bool) -> Option<PublishDiagnosticsParams> {
        let document = self.documents.get(uri).filter(|document| document.notes.is_none())?;
        let host = self.host(document, gives_way);
        let notes = annotate::run(&document.name(), document.text(), &self.options, &host).ok()?;
        let diagnostics = notes.problems.iter().map(|it| document.diagnostic(it)).collect();
        let version = Some(document.version);
        drop(host);
        self.documents.get_mut(uri)?.annotate(notes);
        Some(PublishDiagnosticsParams { uri: uri.clone(), diagnostics, version })
    }

    /// After a change to `uri`, has the documents that may draw on it analyzed again.
    pub fn outdate_dependents(&mut self, uri: &Uri) {
        let Some(name) = self.documents.get(uri).map(Document::name) else { return };
        let stem = name.split('.').next().unwrap_or_default();
        for document in self.documents.values_mut() {
            if document.text().contains(stem) {
                document.notes = None;
            }
        }
    }

    pub fn rename(&self, params: &RenameParams) -> Result<Option<WorkspaceEdit>, Error> {
        let place = &params.text_document_position;
        let Some(document) = self.documents.get(&place.text_document.uri) else { return Ok(None) };
        let Some((old, _, _)) = document.name_at(place.position) else { return Ok(None) };
        let new = params.new_name.trim().trim_start_matches('<').trim_end_matches('>');
        let host = self.host(document, false);
        let ranges =
            annotate::rename(&document.name(), document.text(), &self.options, old, new, &host)?;
        Ok(Some(replace(document, &ranges, new)))
    }

    /// The fix, if a conflict is written on the lines that are asked about.
    pub fn code_actions(&self, params: &CodeActionParams) -> Option<Vec<CodeAction>> {
        let document = self.documents.get(&params.text_document.uri)?;
        let is_asked = |bytes: &Range<usize>| {
            let range = document.positions.range(bytes);
            range.start.line <= params.range.end.line && params.range.start.line <= range.end.line
        };
        let is_here = |problem: &&Problem| {
            problem.severity == Severity::Conflict
                && problem.related.iter().any(|place| is_asked(&place.range))
        };
        let conflicts = document.notes.as_ref()?.problems.iter().filter(is_here);
        let diagnostics: Vec<_> = conflicts.map(|problem| document.diagnostic(problem)).collect();
        if diagnostics.is_empty() {
            return None;
        }

        let host = self.host(document, true);
        let file = GrammarFile::new(document.name(), document.text());
        let grammar =
            api::load(GrammarFile { options: self.options.clone(), ..file }, &host).ok()?;
        let request = rewrite::Request { fix: true, ..rewrite::Request::default() };
        let fixed = rewrite::run(&grammar, &request, &host).ok()?;
        if fixed.steps().len() == 0 {
            return None;
        }
        let goal = if fixed.is_ll1() { "as LL(1)" } else { "towards LL(1)" };
        let mut title = format!("Rewrite the grammar {goal}");
        for warning in fixed.warnings().iter() {
            title += &format!("; {}", warning.message);
        }
        let whole = 0..document.text().len();
        Some(vec![CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(diagnostics),
            edit: Some(replace(document, &[whole], fixed.text())),
            ..CodeAction::default()
        }])
    }
}

fn replace(document: &Document, ranges: &[Range<usize>], text: &str) -> WorkspaceEdit {
    let edit = |bytes| TextEdit::new(document.positions.range(bytes), text.to_owned());
    WorkspaceEdit::new(HashMap::from([(document.uri.clone(), ranges.iter().map(edit).collect())]))
}

/// Gives a job the editor's unsaved text of a file in place of the one on disk.
struct DocumentHost<'a> {
    workspace: &'a Workspace<'a>,
    path: std::path::PathBuf,
    disk: Box<dyn Host>,
    gives_way: bool,
}

impl Host for DocumentHost<'_> {
    fn sibling(&self, name: &str) -> Option<Vec<u8>> {
        let path = Some(self.path.with_file_name(name));
        match self.workspace.documents.values().find(|open| open.path() == path) {
            Some(open) => Some(open.text().into()),
            None => self.disk.sibling(name),
        }
    }

    fn monitor(&self) -> Option<Arc<dyn Monitor>> {
        if self.gives_way { Some(self.workspace.edits.clone()) } else { None }
    }

    fn wording(&self) -> Arc<dyn Wording> {
        self.disk.wording()
    }
}
