//! Puts the changed rules into the user's own text, so that the rest keeps its form and comments.

use std::ops::Range;

use super::bench::Origin;
use crate::grammar::{Grammar, Rule};
use crate::notation::write::Style;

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
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    let mut rules = result.rules().zip(origins).peekable();
    for owner in original.rules() {
        let (first, others) = original[owner].definitions.split_first()?;
        let first = first.range();
        let mut helpers = String::new();
        let mut own = None;
        while let Some((rule, origin)) = rules.next_if(|(_, origin)| origin.owner == owner) {
            match origin.is_helper {
                true => helpers += &format!("\n{}", style.rule(result, rule)),
                false => own = Some((origin.is_changed || rewrites_all).then_some(rule)),
            }
        }
        match own {
            Some(None) => {}
            Some(Some(rule)) => {
                let comments = inner_comments(text, &original[owner]);
                edits.push((first.clone(), comments + &style.rule(result, rule)));
            }
            None if helpers.is_empty() => edits.push(removal(text, first.clone())),
            None => edits.push((first.clone(), std::mem::take(&mut helpers).split_off(1))),
        }
        if own != Some(None) {
            edits.extend(others.iter().map(|definition| removal(text, definition.range())));
        }
        if !helpers.is_empty() {
            let end = text[first.end..].find('\n').map_or(text.len(), |at| first.end + at);
            edits.push((end..end, helpers));
        }
    }
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut spliced, mut at) = (String::new(), 0);
    for (range, new) in edits {
        spliced += text.get(at..range.start)?;
        spliced += &new;
        at = range.end;
    }
    spliced += text.get(at..)?;
    Some(if spliced.ends_with('\n') { spliced } else { spliced + "\n" })
}

/// Takes a definition away, and its line with it if nothing else stands there.
fn removal(text: &str, definition: Range<usize>) -> (Range<usize>, String) {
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
        alternative.walk(&mut |it| leaves.extend(it.children().is_empty().then_some(it.span)));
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
