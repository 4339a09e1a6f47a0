//! Places in the text as a browser counts them, in units of UTF-16.

use std::ops::Range;

use super::Job;
use super::form::Query;
use crate::analysis::{Analysis, Move};
use crate::grammar::Error;
use crate::network::{Origins, StateId};
use crate::render::format::BYTE_ORDER_MARK;
use crate::render::picture::kinds::{move_key, state_key};
use crate::render::views::moves::{all_moves, bundles};
use crate::render::{Names, json};

/// A start and an end.
pub(super) type Stretch = [usize; 2];

/// Converts offsets in bytes. For each character that is not ASCII it keeps the offset of its end,
/// and by how much the two counts differ from there on.
pub(super) struct Utf16(Vec<(usize, usize)>);

impl Utf16 {
    pub fn of(text: &str) -> Self {
        let mut surplus = 0;
        let mut changes = vec![(0, 0)];
        for (at, character) in text.char_indices().filter(|(_, it)| !it.is_ascii()) {
            surplus += character.len_utf8() - character.len_utf16();
            changes.push((at + character.len_utf8(), surplus));
        }
        Self(changes)
    }

    pub fn stretch(&self, bytes: &Range<usize>) -> Stretch {
        [bytes.start, bytes.end].map(|offset| {
            let after = self.0.partition_point(|&(end, _)| end <= offset);
            offset - self.0[after - 1].1
        })
    }
}

/// Where the moves that the user has pointed at are written, in the order of the text.
pub(super) fn of_moves(job: &mut Job) -> Result<String, Error> {
    let grammar = job.load()?;
    let analysis = grammar.analysis();
    let network = analysis.network();
    let names = Names::new(network);
    let source = &analysis.grammar().source;
    let units = Utf16::of(source.text());
    // A text area ends its lines as the reader does, but it may have a byte-order mark.
    let shift = usize::from(job.query.reading.grammar.starts_with(BYTE_ORDER_MARK));
    let mut places = Vec::new();
    for state in network.all_states() {
        let steps = pointed_at(job.query, analysis, &names, state);
        if steps.is_empty() {
            continue;
        }
        let origins = Origins::new(network, network.rule_of(state));
        for step in steps {
            let spans = step.arc().map_or(origins.of_return(state), |arc| origins.of_arc(arc));
            for span in spans.iter().filter(|&&span| source.file(span) == source.name()) {
                places.push(units.stretch(&span.range()).map(|offset| offset + shift));
            }
        }
        // One arrow, or one row of a table, belongs to one state.
        break;
    }
    places.sort_unstable();
    places.dedup();
    Ok(json::to_string(&places))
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
        let text = "\u{FEFF}aé→𝑆 b文";
        let units = Utf16::of(text);
        let whole = text.encode_utf16().count();
        for (at, _) in text.char_indices() {
            let expected = [text[..at].encode_utf16().count(), whole];
            assert_eq!(units.stretch(&(at..text.len())), expected);
        }
    }
}
