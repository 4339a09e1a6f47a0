//! A recursive-descent parser, as source code.

use std::io::{self, Write};

use serde::Serialize;

use super::output::write_file;
use super::search::watched;
use super::{Format, Host, Loaded, Output, Search};
use crate::analysis::Analysis;
use crate::analysis::lookahead::decisions::Decisions;
use crate::codegen::{LANGUAGES, Language, generate};
use crate::grammar::{Budget, Diagnostic, Error, Remedy, advice};
use crate::render::format::typeset;

/// Which parser to write.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// One of [`languages`]; pseudo-code by default.
    pub language: Option<String>,
    /// How far the parser may look ahead. Without a k it looks at one token.
    pub search: Search,
    /// Settle conflicts in favour of reading on, and then of the earlier alternative.
    pub greedy: bool,
}

/// The names of the languages that a parser can be written in.
pub fn languages() -> Vec<&'static str> {
    LANGUAGES.iter().map(|language| language.name).collect()
}

/// One source file. It has text and JSON, and LaTeX to typeset it.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Generated {
    /// The name of its language.
    pub language: &'static str,
    /// The usual extension of such a file, without the dot.
    pub extension: &'static str,
    /// Its contents.
    pub text: String,
}

/// Writes a parser.
///
/// # Errors
/// The language is unknown, a conflict is not settled, a limit is passed, or the host has cancelled
/// the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Generated, Error> {
    let language = request.language.as_deref().map_or(Ok(LANGUAGES[0]), named)?;
    let analysis = grammar.analysis();
    let k = request.search.k.unwrap_or(1);
    let decide = |budget: &Budget| Decisions::new(analysis, Some(k), request.greedy, budget);
    let decisions = match request.search.run(host, decide)? {
        Ok(decisions) => decisions,
        Err(mut refusal) => {
            if let Some(enough) = enough_lookahead(analysis, host)? {
                let remedy = Remedy::Lookahead(enough.max(k + 1));
                refusal = refusal.with_hint(advice![remedy, " settles it"]);
            }
            return Err(analysis.grammar().error(refusal));
        }
    };
    let text = generate(analysis, &decisions, language)?;
    Ok(Generated { language: language.name, extension: language.extension, text })
}

fn named(name: &str) -> Result<Language, Diagnostic> {
    let found = LANGUAGES.into_iter().find(|language| language.name.eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        Diagnostic::new("usage", format!("there is no language named {name}"))
            .with_hint(format!("the languages are {}", languages().join(", ")))
    })
}

/// The k that settles every conflict, if a quick search finds one.
fn enough_lookahead(analysis: &Analysis, host: &dyn Host) -> Result<Option<usize>, Error> {
    watched(Budget::of(Budget::QUICK), host, |budget| {
        Decisions::new(analysis, None, false, budget).ok().map(|decisions| decisions.most_tokens)
    })
}

impl Output for Generated {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let Some(extent) = format.latex() else {
            return write_file(self, Format::Text, &self.text, format, out);
        };
        let set = if self.language == "pseudo" { typeset::pseudo_code } else { typeset::code };
        out.write_all(set(&self.text, extent).as_bytes())
    }
}
