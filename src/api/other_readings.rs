//! Reads a file again the other way, for each of its doubts, to see whether the verdict holds.

use super::host::stop_if_cancelled;
use super::{GrammarFile, Host, Loaded, load};
use crate::grammar::{Error, Remedy};
use crate::render::views::check::doubts::OtherVerdicts;

/// The most readings that are tried, and the most bytes that they may read in all.
const MOST_READINGS: usize = 16;
const MOST_BYTES: usize = 4_000_000;

pub(super) fn verdicts(grammar: &Loaded, host: &dyn Host) -> Result<OtherVerdicts, Error> {
    let affordable = (MOST_BYTES / grammar.file().bytes.len().max(1)).clamp(1, MOST_READINGS);
    let mut tried: Vec<(&[Remedy], Option<bool>)> = Vec::new();
    let mut verdicts = OtherVerdicts::default();
    for (_, doubt) in grammar.analysis().grammar().doubts() {
        let remedies = doubt.remedies();
        let is_new = tried.iter().all(|known| known.0 != remedies);
        if is_new && !remedies.is_empty() && tried.len() < affordable {
            tried.push((remedies, is_ll1_with(grammar, remedies, host)?));
        }
        verdicts.each.push(tried.iter().find(|known| known.0 == remedies).and_then(|it| it.1));
    }
    // Doubts that change nothing alone may do so together.
    let opposite = Some(!grammar.analysis().is_ll1());
    if (2..affordable).contains(&tried.len()) && !verdicts.each.contains(&opposite) {
        let mut all: Vec<Remedy> = Vec::new();
        for remedy in tried.iter().flat_map(|known| known.0) {
            if !all.contains(remedy) {
                all.push(remedy.clone());
            }
        }
        let notations = all.iter().filter(|it| matches!(it, Remedy::Notation(_))).count();
        if notations < 2 && is_ll1_with(grammar, &all, host)? == opposite {
            verdicts.opposite_together = all;
        }
    }
    Ok(verdicts)
}

/// `None` if the file is no grammar when it is read in that way.
fn is_ll1_with(
    grammar: &Loaded,
    remedies: &[Remedy],
    host: &dyn Host,
) -> Result<Option<bool>, Error> {
    let options = grammar.file().options.with(remedies);
    let other = load(GrammarFile { options, ..grammar.file().clone() }, host);
    stop_if_cancelled(host)?;
    Ok(other.ok().map(|other| other.analysis().is_ll1()))
}
