//! The shortest sentences of a language, or random ones.

use std::io::{self, Write};

use serde::Serialize;

use super::search::monitored;
use super::{Format, Host, Loaded, Output};
use crate::analysis::explain::sentences;
use crate::grammar::{Error, TerminalId};
use crate::lexer::Lexer;
use crate::render::json;
use crate::render::views::sentences::SentencesView;

/// Which sentences to give.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// How many; 20 by default.
    pub count: usize,
    /// The most tokens in one.
    pub max_length: Option<u64>,
    /// Draw them at random from this seed, in place of listing the shortest.
    pub seed: Option<u64>,
    /// Write sample text in place of token names and classes, so that they can be parsed.
    pub spell: bool,
}

impl Default for Request {
    fn default() -> Self {
        Self { count: 20, max_length: None, seed: None, spell: false }
    }
}

/// Some sentences. They have text, with one on each line, and JSON.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Sentences {
    view: SentencesView,
    #[serde(skip)]
    refusal: Option<Error>,
}

/// Lists sentences. A limit on their size leaves those found so far; see [`Sentences::refusal`].
///
/// # Errors
/// The lexer that is to spell them passes a limit, or the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Sentences, Error> {
    let analysis = grammar.analysis().clone();
    let &Request { count, max_length, seed, .. } = request;
    let found = monitored(host, |job| match seed {
        Some(seed) => sentences::random(&analysis, count, max_length, seed, job),
        None => sentences::shortest(&analysis, count, max_length.unwrap_or(u64::MAX), job),
    })?;
    let samples =
        if request.spell { Some(Lexer::new(analysis.grammar())?.samples()?) } else { None };
    let view = SentencesView { analysis, list: found.list, samples };
    Ok(Sentences { view, refusal: found.refusal.map(Error::from) })
}

impl Sentences {
    /// The tokens of each.
    pub fn tokens(&self) -> &[Vec<TerminalId>] {
        &self.view.list
    }

    /// Each as sample text if that was asked for, and as the names of its tokens otherwise.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = String> {
        self.view.list.iter().map(|sentence| self.view.text(sentence))
    }

    /// The limit that cut the list short, if one did.
    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.as_ref()
    }
}

impl Output for Sentences {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Text | Format::Terminal => self.view.write_lines(out),
            Format::Json => json::write(self, out),
            _ => Err(format.unsupported()),
        }
    }
}
