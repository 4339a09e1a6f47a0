//! An equivalent grammar: LL(1) if possible, or in another notation.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::output::write_file;
use super::search::monitored;
use super::{Format, Host, Loaded, Messages, Output};
use crate::analysis::Analysis;
use crate::analysis::bnf::is_plain;
use crate::grammar::{Error, Wording};
use crate::network::{Form, Network};
use crate::notation::write::{self, WRITERS};
use crate::render::Names;
use crate::render::format::typeset;
pub use crate::render::json::rewrite::Step;
use crate::render::json::rewrite::steps;
use crate::render::views::rewrite::{Outcome, RewriteView};
use crate::rewrite;
pub use crate::rewrite::Request;

/// The names of the notations that can be written.
pub fn notations() -> Vec<&'static str> {
    WRITERS.iter().map(|writer| writer.name).collect()
}

/// The one of [`notations`] that a file with this extension is written in.
pub fn notation_of_extension(extension: &str) -> Option<&'static str> {
    write::for_extension(extension).map(|writer| writer.name)
}

/// A rewritten grammar. As [`Format::Text`] it is the grammar alone, as LaTeX it is typeset, and
/// JSON has the steps too.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Rewritten {
    pub(super) view: RewriteView,
    #[serde(skip)]
    wording: Arc<dyn Wording>,
}

/// Rewrites a grammar. A fix that falls short is a result, not an error.
///
/// # Errors
/// A rule or the notation is unknown, the notation cannot hold the grammar, a limit is passed, or
/// the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Rewritten, Error> {
    let before = with_minimal_machines(grammar.analysis())?;
    let mut result = monitored(host, |job| rewrite::rewrite_within(&before, request, job))??;
    let outcome = match (request.fix, result.is_ll1) {
        (true, true) if result.steps.is_empty() && before.is_ll1() => Outcome::AlreadyLl1,
        (true, true) => Outcome::Fixed,
        (true, false) => Outcome::NotFixed,
        (false, _) if request.changes_rules() => Outcome::Rewritten,
        (false, _) => Outcome::Converted,
    };
    let warnings = Messages::warnings(None, std::mem::take(&mut result.warnings), host.wording());
    let view = RewriteView { file: grammar.file().name.clone(), result, outcome, warnings };
    Ok(Rewritten { view, wording: host.wording() })
}

/// The steps work on minimal machines, whichever form the grammar was loaded in.
fn with_minimal_machines(analysis: &Arc<Analysis>) -> Result<Arc<Analysis>, Error> {
    let network = analysis.network();
    if network.form == Form::Minimal {
        return Ok(analysis.clone());
    }
    Ok(Arc::new(Analysis::new(Network::new(network.shared_grammar(), Form::Minimal)?)?))
}

impl Rewritten {
    /// The new grammar.
    pub fn text(&self) -> &str {
        &self.view.result.text
    }

    /// The name of its notation.
    pub fn notation(&self) -> &str {
        self.view.result.notation
    }

    /// The new grammar as its text reads back.
    pub fn analysis(&self) -> &Arc<Analysis> {
        &self.view.result.analysis
    }

    /// Whether it is LL(1). Where BNF was asked for, this is the stricter verdict on productions.
    pub fn is_ll1(&self) -> bool {
        self.view.result.is_ll1
    }

    /// What was done, in order.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> {
        steps(&self.view)
    }

    /// The steps as numbered lines, and then the verdict if a step may have changed it.
    pub fn account(&self) -> String {
        let RewriteView { result, outcome, .. } = &self.view;
        let lacks_table = matches!(outcome, Outcome::Fixed | Outcome::AlreadyLl1)
            && is_plain(result.analysis.grammar())
            && !result.is_classically_ll1();
        self.view.account(lacks_table, &*self.wording)
    }

    /// What the notation could not hold.
    pub fn warnings(&self) -> &Messages {
        &self.view.warnings
    }
}

impl Output for Rewritten {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let Some(extent) = format.latex() else {
            return write_file(self, Format::Text, self.text(), format, out);
        };
        let names = Names::new(self.analysis().network());
        out.write_all(typeset::grammar(&names, extent).as_bytes())
    }
}
