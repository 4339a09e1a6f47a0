//! Places in the text as a browser counts them, in units of UTF-16.

use super::Job;
use super::form::Query;
use crate::analysis::{Analysis, Move};
use crate::grammar::{Error, Source, Span};
use crate::network::{Origins, StateId};
use crate::render::format::BYTE_ORDER_MARK;
use crate::render::picture::kinds::{move_key, state_key};
use crate::render::views::moves::{all_moves, bundles};
use crate::render::{Names, json};

/// A start and an end.
pub(super) type Stretch = [usize; 2];

/// Converts the spans of the text that a reader saw. A text area ends its lines with LF, as that
/// text does, but it may start with a byte-order mark.
pub(super) struct Places<'a> {
    source: &'a Source,
    /// For each character that is not ASCII: the byte of its end, and by how much the count of
    /// bytes is ahead from there on.
    surpluses: Vec<(usize, usize)>,
    mark_length: usize,
}

impl<'a> Places<'a> {
    pub fn new(source: &'a Source, typed: &str) -> Self {
        let mut surplus = 0;
        let mut surpluses = vec![(0, 0)];
        for (at, character) in source.text().char_indices().filter(|(_, it)| !it.is_ascii()) {
            surplus += character.len_utf8() - character.len_utf16();
            surpluses.push((at + character.len_utf8(), surplus));
        }
        Self { source, surpluses, mark_length: usize::from(typed.starts_with(BYTE_ORDER_MARK)) }
    }

    /// `None` for a span in another file.
    pub fn of(&self, span: Span) -> Option<Stretch> {
        let convert = |offset: usize| {
            let after = self.surpluses.partition_point(|&(end, _)| end <= offset);
            offset - self.surpluses[after - 1].1 + self.mark_length
        };
        let bytes = span.range();
        (self.source.file(span) == self.source.name())
            .then(|| [bytes.start, bytes.end].map(convert))
    }
}

/// Where the moves that the user has pointed at are written, in the order of the text.
pub(super) fn of_moves(job: &mut Job) -> Result<String, Error> {
    let grammar = job.load()?;
    let analysis = grammar.analysis();
    let network = analysis.network();
    let names = Names::new(network);
    let places = Places::new(&analysis.grammar().source, &job.query.reading.grammar);
    let mut found = Vec::new();
    for state in network.all_states() {
        let steps = pointed_at(job.query, analysis, &names, state);
        if steps.is_empty() {
            continue;
        }
        let origins = Origins::new(network, network.rule_of(state));
        for step in steps {
            let spans = step.arc().map_or(origins.of_return(state), |arc| origins.of_arc(arc));
            found.extend(spans.iter().filter_map(|&span| places.of(span)));
        }
        // One arrow, or one row of a table, belongs to one state.
        break;
    }
    found.sort_unstable();
    found.dedup();
    Ok(json::to_string(&found))
}

/// The moves of `state` that the query means: by their own keys, or by the state and their label.
fn pointed_at(query: &Query, analysis: &Analysis, names: &Names, state: StateId) -> Vec<Move> {
    let is_named = |key: &str| query.keys.iter().any(|own| own == key);
    let mut steps = all_moves(analysis, state);
    if !is_named(&state_key(state)) && !is_named(names.state(state).plain()) {
        steps.retain(|&step| is_named(&move_key(state, step)));
    } else if !query.label.is_empty() {
        let listed = bundles(analysis, names, state, &steps);
        let bundle = listed.into_iter().find(|bundle| bundle.label == query.label);
        steps.retain(|&step| match &bundle {
            Some(bundle) => bundle.steps.contains(&step),
            None => names.step(step) == query.label,
        });
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_offset_is_the_length_in_utf16_of_what_precedes_it() {
        let typed = "\u{FEFF}aé→𝑆 b文";
        let text = &typed[3..];
        let mut source = Source::new("parser", text);
        let lexer = source.append("lexer", "x");
        let places = Places::new(&source, typed);
        for (at, _) in text.char_indices() {
            let expected = [&typed[..at + 3], typed].map(|it| it.encode_utf16().count());
            assert_eq!(places.of(Span::new(at, text.len())), Some(expected));
        }
        assert_eq!(places.of(lexer), None);
    }
}
