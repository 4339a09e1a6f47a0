//! Documents for a terminal. Colours are always written; the output stream strips them when they
//! are not wanted.

use unicode_width::UnicodeWidthStr;

use crate::grammar::visible;
use crate::render::{Block, Document, Table, Tone, TreeLine};

/// A cell that is wider than this goes on in the next line.
const WIDEST_CELL: usize = 64;
/// Deeper nodes of a tree show their depth as a number, or the output would be quadratic.
const DEEPEST_INDENT: usize = 48;
/// Deeper still they are not indented at all, since the rails would be most of the output.
const DEEPEST_RAILS: usize = 1000;

#[derive(Clone, Copy)]
pub(crate) enum Paint {
    Strong,
    Good,
    Bad,
    Warning,
}

pub(crate) fn paint(paint: Paint, text: &str) -> String {
    let code = match paint {
        Paint::Strong => "1",
        Paint::Good => "1;32",
        Paint::Bad => "1;31",
        Paint::Warning => "1;33",
    };
    format!("\u{1b}[{code}m{text}\u{1b}[0m")
}

pub(crate) fn write(document: &Document) -> String {
    let mut out = String::new();
    let mut previous: Option<&Block> = None;
    for block in &document.blocks {
        let is_attached = matches!(
            (previous, block),
            (None | Some(Block::Heading(_)), _)
                | (Some(Block::Verdict(..)), Block::Paragraph(_) | Block::Verdict(..))
                | (
                    Some(Block::Paragraph(_)),
                    Block::Paragraph(_) | Block::Lines(_) | Block::Tree(_)
                )
        );
        if !is_attached {
            out.push('\n');
        }
        let mut line = |text: &str| out.extend([text, "\n"]);
        match block {
            Block::Verdict(Tone::Good, text) => line(&paint(Paint::Good, &visible(text))),
            Block::Verdict(Tone::Bad, text) => line(&paint(Paint::Bad, &visible(text))),
            Block::Heading(text) => line(&paint(Paint::Strong, &visible(text))),
            Block::Paragraph(text) => line(&visible(text)),
            Block::Lines(lines) => {
                lines.iter().for_each(|text| line(format!("  {}", visible(text)).trim_end()))
            }
            Block::Tree(nodes) => tree_lines(nodes).iter().for_each(|text| line(&visible(text))),
            Block::Table(table) => write_table(&mut out, table),
        }
        previous = Some(block);
    }
    out
}

fn wrap(text: &str) -> Vec<String> {
    let text = visible(text);
    if text.len() <= WIDEST_CELL {
        return vec![text.into_owned()];
    }
    let separator = if text.contains(", ") { ", " } else { " " };
    let (mut lines, mut width) = (vec![String::new()], 0);
    for piece in text.split_inclusive(separator) {
        if width > 0 && width + piece.trim_end().width() > WIDEST_CELL {
            lines.push(String::new());
            width = 0;
        }
        lines.last_mut().into_iter().for_each(|line| line.push_str(piece));
        width += piece.width();
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

fn write_table(out: &mut String, table: &Table) {
    let mut widths: Vec<usize> = table.header.iter().map(|title| visible(title).width()).collect();
    for row in &table.rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            // Bytes are never fewer than columns, so most cells need no closer look.
            if cell.plain().len() > *width {
                *width = wrap(cell.plain())
                    .iter()
                    .map(|line| line.width().min(2 * WIDEST_CELL))
                    .fold(*width, usize::max);
            }
        }
    }
    let write_row = |out: &mut String, cells: &[(Vec<String>, Option<Paint>)]| {
        for index in 0..cells.iter().map(|(lines, _)| lines.len()).max().unwrap_or(0) {
            let mut owed = 0;
            for ((lines, colour), width) in cells.iter().zip(&widths) {
                let text = lines.get(index).map_or("", String::as_str);
                if !text.is_empty() {
                    out.extend(std::iter::repeat_n(' ', std::mem::take(&mut owed)));
                    match colour {
                        Some(colour) => out.push_str(&paint(*colour, text)),
                        None => out.push_str(text),
                    }
                }
                owed += width.saturating_sub(text.width()) + 2;
            }
            out.push('\n');
        }
    };
    let header =
        table.header.iter().map(|title| (vec![visible(title).into_owned()], Some(Paint::Strong)));
    write_row(out, &header.collect::<Vec<_>>());
    write_row(
        out,
        &widths.iter().map(|&width| (vec!["─".repeat(width)], None)).collect::<Vec<_>>(),
    );
    for (index, row) in table.rows.iter().enumerate() {
        if table.starts_group(index) {
            out.push('\n');
        }
        let cells =
            row.iter().map(|cell| (wrap(cell.plain()), cell.is_marked.then_some(Paint::Bad)));
        write_row(out, &cells.collect::<Vec<_>>());
    }
}

/// A tree, or several, drawn with one node on each line.
pub(crate) fn tree_lines(nodes: &[TreeLine]) -> Vec<String> {
    // Read backwards, a node has a later sibling if its depth was seen since a shallower one was.
    let mut seen: Vec<bool> = Vec::new();
    let mut has_sibling: Vec<bool> = Vec::with_capacity(nodes.len());
    for node in nodes.iter().rev() {
        seen.resize(node.depth + 1, false);
        has_sibling.push(std::mem::replace(&mut seen[node.depth], true));
    }
    let mut continues: Vec<bool> = Vec::new();
    let line = |(node, &has_sibling): (&TreeLine, &bool)| {
        continues.resize(node.depth, false);
        let indent = if node.depth > DEEPEST_RAILS { 0 } else { DEEPEST_INDENT };
        let rails = continues.iter().skip(1).take(indent);
        let mut line: String = rails.map(|&goes_on| if goes_on { "│  " } else { "   " }).collect();
        match node.depth {
            0 => {}
            depth if depth > DEEPEST_INDENT => line += &format!("[{depth}] "),
            _ => line += if has_sibling { "├─ " } else { "└─ " },
        }
        continues.push(has_sibling);
        line + &node.text
    };
    nodes.iter().zip(has_sibling.iter().rev()).map(line).collect()
}
