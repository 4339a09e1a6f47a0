//! Sentences of the language, one on each line.

use std::io::{self, Write};
use std::sync::Arc;

use crate::analysis::Analysis;
use crate::grammar::{TerminalId, visible};

pub(crate) struct SentencesView {
    pub analysis: Arc<Analysis>,
    pub list: Vec<Vec<TerminalId>>,
    /// A text for each terminal, with which the sentences can be parsed as they are.
    pub samples: Option<Vec<Option<String>>>,
}

impl SentencesView {
    pub fn write_lines(&self, out: &mut dyn Write) -> io::Result<()> {
        for sentence in &self.list {
            // A sample keeps its control characters, except the one that commands a terminal.
            writeln!(out, "{}", self.text(sentence).replace('\u{1b}', "\\u{1b}"))?;
        }
        Ok(())
    }

    /// The samples of its tokens if there are any, and their names otherwise.
    pub fn text(&self, sentence: &[TerminalId]) -> String {
        let grammar = self.analysis.grammar();
        let Some(samples) = &self.samples else {
            let words: Vec<_> =
                sentence.iter().map(|&token| visible(grammar.name(token))).collect();
            return if words.is_empty() { "ε".to_owned() } else { words.join(" ") };
        };
        let sample =
            |&token: &TerminalId| samples[token.index()].as_deref().unwrap_or(grammar.name(token));
        let gap = if grammar.lexicon.keeps_white_space { "" } else { " " };
        sentence.iter().map(sample).collect::<Vec<_>>().join(gap)
    }
}
