//! Sentences of the language, one on each line.

use serde_json::{Value, json};

use crate::grammar::TerminalId;
use crate::render::Names;

/// With `samples`, which holds a text for each terminal, the lines can be parsed as they are.
pub(crate) fn text(
    names: &Names,
    sentences: &[Vec<TerminalId>],
    samples: Option<&[Option<String>]>,
) -> String {
    let line = |sentence: &Vec<TerminalId>| spelled(names, sentence, samples) + "\n";
    sentences.iter().map(line).collect()
}

pub(crate) fn json(
    names: &Names,
    sentences: &[Vec<TerminalId>],
    samples: Option<&[Option<String>]>,
) -> String {
    let lists = sentences.iter().map(|sentence| names.json_list(sentence.iter().copied()));
    let mut out = json!({"sentences": Value::from_iter(lists)});
    if samples.is_some() {
        out["texts"] = sentences.iter().map(|sentence| spelled(names, sentence, samples)).collect();
    }
    out.to_string()
}

fn spelled(names: &Names, sentence: &[TerminalId], samples: Option<&[Option<String>]>) -> String {
    let Some(samples) = samples else {
        let words: Vec<_> = sentence
            .iter()
            .map(|&token| crate::grammar::visible(names.grammar.name(token)))
            .collect();
        return if words.is_empty() { "ε".to_owned() } else { words.join(" ") };
    };
    let sample = |&token: &TerminalId| {
        samples[token.index()].as_deref().unwrap_or(names.grammar.name(token))
    };
    let gap = if names.grammar.lexicon.keeps_white_space { "" } else { " " };
    sentence.iter().map(sample).collect::<Vec<_>>().join(gap)
}
