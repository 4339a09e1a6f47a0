//! Documents as GitHub-flavoured Markdown.

use super::text::tree_lines;
use crate::grammar::visible;
use crate::render::{Block, Document, Table, Text};

pub(super) fn write(document: &Document) -> String {
    let block = |block: &Block| match block {
        Block::Verdict(_, text) => format!("**{}**\n", escape(text)),
        Block::Heading(text) => format!("## {}\n", escape(text)),
        Block::Paragraph(text) => format!("{}\n", escape(text)),
        Block::Lines(lines) => fenced(lines),
        Block::Tree(nodes) => fenced(&tree_lines(nodes)),
        Block::Table(table) => grid(table),
    };
    document.blocks.iter().map(block).collect::<Vec<_>>().join("\n")
}

fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in visible(text).chars() {
        match c {
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '&' => out += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}

/// The fence is longer than any run of backticks inside it.
fn fenced(lines: &[String]) -> String {
    let longest = lines.iter().flat_map(|line| line.split(|c| c != '`')).map(str::len).max();
    let fence = "`".repeat(longest.unwrap_or(0).max(2) + 1);
    let body: String = lines.iter().map(|line| format!("{}\n", visible(line))).collect();
    format!("{fence}text\n{body}{fence}\n")
}

fn grid(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let cell = |text: &Text| match escape(text.plain()) {
        escaped if text.is_marked && !escaped.is_empty() => format!("**{escaped}**"),
        escaped => escaped,
    };
    let mut out = line(table.header.iter().map(|title| escape(title)).collect());
    out += &line(vec!["---".to_owned(); table.header.len()]);
    table.rows.iter().for_each(|row| out += &line(row.iter().map(cell).collect()));
    out
}
