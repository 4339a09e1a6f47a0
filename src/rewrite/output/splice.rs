//! Puts the changed rules into the user's own text, so that the rest keeps its form and comments.

use std::ops::Range;

use crate::grammar::{Grammar, Rule};
use crate::notation::write::Style;
use crate::rewrite::working::Origin;

/// A range of the user's text, and what replaces it.
type Edit = (Range<usize>, String);

/// What becomes of the text of one of the user's rules.
#[derive(PartialEq)]
enum Fate {
    Kept,
    Replaced(String),
    Dropped,
}

/// The text of `original` with the rules of `result`. With `rewrites_all`, only what lies between
/// the rules is kept.
pub(super) fn splice(
    original: &Grammar,
    result: &Grammar,
    origins: &[Origin],
    style: &Style,
    rewrites_all: bool,
) -> Option<String> {
    let text = original.source.text();
    let mut edits: Vec<Edit> = Vec::new();
    let mut rules = result.rules().zip(origins).peekable();
    for owner in original.rules() {
        let mut fate = Fate::Dropped;
        let mut helpers = Vec::new();
        while let Some((rule, origin)) = rules.next_if(|(_, origin)| origin.owner == owner) {
            if origin.is_helper {
                helpers.push(style.rule(result, rule));
            } else if origin.is_changed || rewrites_all {
                let comments = inner_comments(text, &original[owner]);
                fate = Fate::Replaced(comments + &style.rule(result, rule));
            } else {
                fate = Fate::Kept;
            }
        }
        // Helpers that outlive their rule take its place.
        if fate == Fate::Dropped && !helpers.is_empty() {
            fate = Fate::Replaced(std::mem::take(&mut helpers).join("\n"));
        }
        add_edits(&mut edits, text, &original[owner], fate, &helpers)?;
    }
    if result.precedence.is_empty() {
        edits.extend(original.precedence.levels.iter().map(|it| removal(text, it.span.range())));
    }
    apply(text, edits)
}

/// A new text stands where the first definition stood, and helpers go after that line.
fn add_edits(
    edits: &mut Vec<Edit>,
    text: &str,
    rule: &Rule,
    fate: Fate,
    helpers: &[String],
) -> Option<()> {
    let (first, others) = rule.definitions.split_first()?;
    let first = first.range();
    if fate != Fate::Kept {
        edits.extend(others.iter().map(|definition| removal(text, definition.range())));
    }
    match fate {
        Fate::Kept => {}
        Fate::Replaced(new) => edits.push((first.clone(), new)),
        Fate::Dropped => edits.push(removal(text, first.clone())),
    }
    if !helpers.is_empty() {
        let end = text[first.end..].find('\n').map_or(text.len(), |at| first.end + at);
        edits.push((end..end, format!("\n{}", helpers.join("\n"))));
    }
    Some(())
}

/// `None` if edits overlap.
fn apply(text: &str, mut edits: Vec<Edit>) -> Option<String> {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let mut spliced = String::new();
    let mut at = 0;
    for (range, new) in edits {
        spliced += text.get(at..range.start)?;
        spliced += &new;
        at = range.end;
    }
    spliced += text.get(at..)?;
    Some(if spliced.ends_with('\n') { spliced } else { spliced + "\n" })
}

/// Takes a definition away, and its line with it if nothing else stands there.
fn removal(text: &str, definition: Range<usize>) -> Edit {
    let is_blank = |c| c == ' ' || c == '\t';
    let start = text[..definition.start].trim_end_matches(is_blank).len();
    let end = text.len() - text[definition.end..].trim_start_matches(is_blank).len();
    let is_alone = (start == 0 || text[..start].ends_with('\n')) && text[end..].starts_with('\n');
    (if is_alone { start..end + 1 } else { definition.start..end }, String::new())
}

/// The `#` comments among the symbols of a rule, a line each, to go above its new text.
fn inner_comments(text: &str, rule: &Rule) -> String {
    let mut leaves = Vec::new();
    for alternative in &rule.alternatives {
        alternative.walk(&mut |expr| {
            if expr.children().is_empty() {
                leaves.push(expr.span);
            }
        });
    }
    let mut comments = String::new();
    for definition in &rule.definitions {
        let inside = leaves.partition_point(|leaf| leaf.start < definition.start);
        let inside = leaves[inside..].iter().take_while(|leaf| leaf.end <= definition.end);
        let mut at = definition.start as usize;
        for leaf in inside {
            let gap = text.get(at..leaf.start as usize).unwrap_or("");
            let lines = gap.split_inclusive('\n').filter(|line| line.ends_with('\n'));
            comments.extend(lines.filter_map(|line| line.find('#').map(|start| &line[start..])));
            at = at.max(leaf.end as usize);
        }
    }
    comments
}
