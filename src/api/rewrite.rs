//! An equivalent grammar: LL(1) if possible, or in another notation.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::output::write_file;
use super::search::monitored;
use super::{Format, Host, Loaded, Messages, Output};
use crate::analysis::Analysis;
use crate::analysis::bnf::is_plain;
use crate::grammar::{Diagnostic, Error, Wording};
use crate::network::{Form, Network};
use crate::notation::write::{self, WRITERS, Writer};
use crate::render::Names;
use crate::render::format::typeset;
pub use crate::render::json::rewrite::Step;
use crate::render::json::rewrite::steps;
use crate::render::views::rewrite::{Outcome, RewriteView};
use crate::rewrite;

/// The steps to take, which are taken in the order of the fields.
///
/// With no step and no notation, the grammar is converted to the native EBNF.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Drop the unproductive and the unreachable rules.
    pub drop_useless: bool,
    /// Put the bodies of the rules of these names in place of their calls.
    pub inline: Vec<String>,
    /// Remove left recursion: direct, indirect and behind nullable rules.
    pub left_recursion: bool,
    /// Write the common prefix of alternatives once.
    pub left_factor: bool,
    /// Search for a small equivalent grammar that is LL(1).
    pub fix: bool,
    /// Give plain productions, with tail rules in place of loops.
    pub bnf: bool,
    /// One of [`notations`]. By default the steps keep the file's own notation where they can.
    pub to: Option<String>,
}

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
    let steps = rewrite::Request {
        drop_useless: request.drop_useless,
        inline: request.inline.clone(),
        left_recursion: request.left_recursion,
        left_factor: request.left_factor,
        fix: request.fix,
        bnf: request.bnf,
        to: request.to.as_deref().map(writer).transpose()?,
    };
    let before = with_minimal_machines(grammar.analysis())?;
    let mut result = monitored(host, |job| rewrite::rewrite_within(&before, &steps, job))??;
    let outcome = match (request.fix, result.is_ll1) {
        (true, true) if result.steps.is_empty() && before.is_ll1() => Outcome::AlreadyLl1,
        (true, true) => Outcome::Fixed,
        (true, false) => Outcome::NotFixed,
        (false, _) if steps.changes_rules() => Outcome::Rewritten,
        (false, _) => Outcome::Converted,
    };
    let warnings = Messages::warnings(None, std::mem::take(&mut result.warnings), host.wording());
    let view = RewriteView { file: grammar.file().name.clone(), result, outcome, warnings };
    Ok(Rewritten { view, wording: host.wording() })
}

fn writer(name: &str) -> Result<&'static Writer, Diagnostic> {
    write::named(name).ok_or_else(|| {
        Diagnostic::new("unknown-notation", format!("the notation {name} cannot be written"))
            .with_hint(format!("the notations that can are {}", notations().join(", ")))
    })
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
