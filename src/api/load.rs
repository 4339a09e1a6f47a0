//! The one way in for a grammar.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::host::stop_if_cancelled;
use super::{Host, Messages};
use crate::analysis::{Analysis, Finding, findings};
use crate::grammar::{Diagnostic, Error, RuleId, Symbols, Wording};
use crate::network::{Form, Network};
use crate::notation::{self, ReadOptions};
use crate::render::findings::warning;

/// The names by which users choose these.
pub(crate) const SYMBOLS: [(&str, Symbols); 2] =
    [("words", Symbols::Words), ("letters", Symbols::Letters)];
pub(crate) const FORMS: [(&str, Form); 2] =
    [("minimal", Form::Minimal), ("non-reentrant", Form::NonReentrant)];

/// A grammar as a user gives it, and how to read it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GrammarFile {
    /// Its name in messages. The extension is a hint to the notation.
    pub name: String,
    /// Its contents, in any encoding that is detected.
    pub bytes: Vec<u8>,
    /// What is not to be left to detection, and the limits.
    pub options: ReadOptions,
    /// The form of the machines, which the names of their states depend on.
    pub machines: Form,
}

impl GrammarFile {
    /// A file of which everything is to be detected.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            bytes: bytes.into(),
            options: ReadOptions::default(),
            machines: Form::Minimal,
        }
    }
}

/// A grammar that is read and analyzed, on which any number of jobs can run.
#[derive(Clone)]
pub struct Loaded {
    file: Arc<GrammarFile>,
    analysis: Arc<Analysis>,
    wording: Arc<dyn Wording>,
}

/// Reads a grammar, builds its machines and computes their sets.
///
/// # Errors
/// The grammar has mistakes or passes a limit, or the host has cancelled the job.
pub fn load(file: GrammarFile, host: &dyn Host) -> Result<Loaded, Error> {
    let sibling = |name: &str| host.sibling(name);
    let grammar = notation::read(&file.name, &file.bytes, &file.options, &sibling)?;
    stop_if_cancelled(host)?;
    let analysis = Analysis::new(Network::new(grammar, file.machines)?)?;
    stop_if_cancelled(host)?;
    Ok(Loaded { file: Arc::new(file), analysis: Arc::new(analysis), wording: host.wording() })
}

impl Loaded {
    /// What it was loaded from. A changed copy gives another reading of the same bytes.
    pub fn file(&self) -> &GrammarFile {
        &self.file
    }

    /// The grammar, its machines and their sets.
    pub fn analysis(&self) -> &Arc<Analysis> {
        &self.analysis
    }

    /// Whatever suggests that the file was misread, which a front end shows before any job.
    /// A check has these among its own warnings.
    pub fn warnings(&self) -> Messages {
        self.as_warnings(self.diagnostics(|finding| *finding == Finding::EmptyLanguage))
    }

    /// The reader's warnings, and then the findings of the analysis that are wanted.
    pub(super) fn diagnostics(&self, is_wanted: impl Fn(&Finding) -> bool) -> Vec<Diagnostic> {
        let grammar = self.analysis.grammar();
        let mut diagnostics = grammar.warnings.clone();
        for finding in findings(&self.analysis) {
            if is_wanted(&finding) {
                diagnostics.push(warning(grammar, &finding));
            }
        }
        diagnostics
    }

    /// Warnings whose places are in this grammar.
    pub(super) fn as_warnings(&self, diagnostics: Vec<Diagnostic>) -> Messages {
        let source = self.analysis.grammar().source.clone();
        Messages::warnings(Some(source), diagnostics, self.wording.clone())
    }

    /// The rules of these names, each once; all the rules if there are no names.
    pub(super) fn rules_named(&self, names: &[String]) -> Result<Vec<RuleId>, Error> {
        let grammar = self.analysis.grammar();
        if names.is_empty() {
            return Ok(grammar.rules().collect());
        }
        let mut seen = FxHashSet::default();
        let mut rules = Vec::new();
        for name in names {
            if seen.insert(name) {
                rules.push(grammar.named_rule(name).map_err(|unknown| grammar.error(unknown))?);
            }
        }
        Ok(rules)
    }
}
