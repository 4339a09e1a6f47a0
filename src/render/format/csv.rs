//! Documents as comma-separated values: their tables, one below the other, without the prose.

use super::text::tree_lines;
use crate::grammar::visible;
use crate::render::{Block, Document};

pub(super) fn write(document: &Document) -> String {
    let mut parts: Vec<(Option<&str>, Vec<Vec<String>>)> = Vec::new();
    let mut heading = None;
    let column = |lines: &[String]| lines.iter().map(|line| vec![escape(line)]).collect();
    for block in &document.blocks {
        let rows = match block {
            Block::Table(table) => {
                let header = table.header.iter().map(|title| escape(title)).collect();
                let rows = table
                    .rows
                    .iter()
                    .map(|row| row.iter().map(|cell| escape(cell.plain())).collect());
                std::iter::once(header).chain(rows).collect()
            }
            Block::Lines(lines) => column(lines),
            Block::Tree(nodes) => column(&tree_lines(nodes)),
            Block::Heading(text) => {
                heading = Some(text.as_str());
                continue;
            }
            Block::Verdict(_, text) if document.blocks.len() == 1 => vec![vec![escape(text)]],
            Block::Verdict(..) | Block::Paragraph(_) => continue,
        };
        parts.push((heading.take(), rows));
    }
    let width = parts.iter().flat_map(|(_, rows)| rows).map(Vec::len).max().unwrap_or(1);
    let line = |cells: &[String]| {
        format!("{}{}\n", cells.join(","), ",".repeat(width - cells.len().max(1)))
    };
    let part = |(heading, rows): &(Option<&str>, Vec<Vec<String>>)| {
        let title = heading.filter(|_| parts.len() > 1).map(|text| line(&[escape(text)]));
        title.into_iter().chain(rows.iter().map(|row| line(row))).collect::<String>()
    };
    parts.iter().map(part).collect::<Vec<_>>().join(&line(&[]))
}

/// An apostrophe in front keeps a spreadsheet from taking a cell for a formula.
fn escape(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let text = format!("{guard}{}", visible(text));
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
