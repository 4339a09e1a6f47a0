//! Compares how two grammars cut text into tokens.

use std::collections::BTreeSet;

use regex_syntax::hir::{Hir, HirKind, Repetition};
use rustc_hash::FxHashSet;

use super::NAMES_SHOWN;
use crate::grammar::Grammar;
use crate::notation::write::{is_either_case, regex_text};

/// The largest count in a pattern that is compared by writing it out.
const WRITTEN_OUT: u32 = 16;

/// What `meant` does beyond regular patterns and `read` does not, each as a phrase.
pub(super) fn lost_features(meant: &Grammar, read: &Grammar) -> Vec<&'static str> {
    let kept = read.lexicon.features();
    let names = meant.lexicon.features().into_iter().map(|feature| feature.name);
    names.filter(|&name| kept.iter().all(|feature| feature.name != name)).collect()
}

/// What else `read` lacks of the way in which `meant` cuts text into tokens, each as a phrase.
pub(super) fn lexical_losses(meant: &Grammar, read: &Grammar) -> Vec<String> {
    let mut losses = Vec::new();
    let wanted = tokens(meant);
    let found = tokens(read);
    let kept: FxHashSet<_> = found.iter().collect();
    let lost: Vec<_> = wanted.iter().filter(|it| !kept.contains(it)).map(|it| it.0).collect();
    if !lost.is_empty() {
        let (shown, others) = lost.split_at(lost.len().min(NAMES_SHOWN));
        let more =
            if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        let noun = if lost.len() == 1 { "pattern" } else { "patterns" };
        losses.push(format!("the {noun} of {}{more}", shown.join(", ")));
    } else if wanted != found {
        losses.push("which token wins where two match the same text".to_owned());
    }
    if skipped(meant) != skipped(read) {
        let loss = if skipped(meant).is_empty() {
            "that white space is never skipped"
        } else {
            "what is skipped between tokens"
        };
        losses.push(loss.to_owned());
    }
    if meant.lexicon.ignores_case != read.lexicon.ignores_case && !meant.lexicon.by_character {
        losses.push("that case is ignored".to_owned());
    }
    losses
}

/// Each token with its pattern. Keywords come first by name, since they never overlap.
fn tokens(grammar: &Grammar) -> Vec<(&str, String)> {
    let patterns = grammar.lexicon.patterns.iter();
    let mut named: Vec<_> =
        patterns.filter_map(|it| Some((grammar.name(it.token?), &it.hir))).collect();
    let keywords = named.iter().take_while(|(name, hir)| is_either_case(hir, name)).count();
    named[..keywords].sort_by_key(|(name, _)| *name);
    let mut seen = FxHashSet::default();
    let texts = named.into_iter().map(|(name, hir)| (name, normal_text(hir)));
    texts.filter(|token| seen.insert(token.clone())).collect()
}

fn skipped(grammar: &Grammar) -> BTreeSet<String> {
    let skips = grammar.lexicon.patterns.iter().filter(|pattern| pattern.token.is_none());
    let mut texts: BTreeSet<String> = skips.map(|pattern| normal_text(&pattern.hir)).collect();
    if texts.is_empty() && !grammar.lexicon.keeps_white_space {
        texts.insert(r"\s".to_owned());
    }
    texts
}

/// A text that patterns share if they differ only in groups and in how counts are written.
fn normal_text(hir: &Hir) -> String {
    // The second pass merges what writing out has put side by side.
    regex_text(&normal(&normal(hir, 2), 0))
}

/// `depth` bounds the counts within counts that are written out.
fn normal(hir: &Hir, depth: u32) -> Hir {
    let all = |parts: &[Hir]| parts.iter().map(|part| normal(part, depth)).collect();
    match hir.kind() {
        HirKind::Capture(capture) => normal(&capture.sub, depth),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(parts) => Hir::alternation(all(parts)),
        &HirKind::Repetition(Repetition { min, max, greedy, ref sub }) => {
            let count = max.unwrap_or(min);
            let writes_out = depth > 0 && (2..=WRITTEN_OUT).contains(&count);
            let body = normal(sub, depth - u32::from(writes_out));
            let repeat = |min, max| {
                Hir::repetition(Repetition { min, max, greedy, sub: Box::new(body.clone()) })
            };
            let copy = |at: u32| match max {
                None if at + 1 == min => repeat(1, None),
                _ => repeat(u32::from(at < min), Some(1)),
            };
            if writes_out { Hir::concat((0..count).map(copy).collect()) } else { repeat(min, max) }
        }
        _ => hir.clone(),
    }
}
