//! Documents as GitHub-flavoured Markdown.

use std::io::{self, Write};

use super::text::{drawn_pair, drawn_tree};
use crate::grammar::visible;
use crate::render::{Block, Document, Grid, Text};

pub(super) fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    for (index, block) in document.blocks.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        match block {
            Block::Verdict(_, text) => writeln!(out, "**{}**", escape(text))?,
            Block::Heading(text) => writeln!(out, "## {}", escape(text))?,
            Block::Paragraph(text) => writeln!(out, "{}", escape(text))?,
            Block::Lines(lines) => write_fenced(|| lines.iter().cloned(), out)?,
            Block::Tree(tree) => write_fenced(|| drawn_tree(tree), out)?,
            Block::TreePair(trees) => write_fenced(|| drawn_pair(trees).into_iter(), out)?,
            Block::Table(table) => write_table(&**table, out)?,
        }
    }
    Ok(())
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
fn write_fenced<L>(lines: impl Fn() -> L, out: &mut dyn Write) -> io::Result<()>
where
    L: Iterator<Item = String>,
{
    let longest = lines().filter_map(|line| line.split(|c| c != '`').map(str::len).max()).max();
    let fence = "`".repeat(longest.unwrap_or(0).max(2) + 1);
    writeln!(out, "{fence}text")?;
    for line in lines() {
        writeln!(out, "{}", visible(&line))?;
    }
    writeln!(out, "{fence}")
}

fn write_table(table: &dyn Grid, out: &mut dyn Write) -> io::Result<()> {
    let mut write_row = |cells: Vec<String>| writeln!(out, "| {} |", cells.join(" | "));
    let header = table.header();
    write_row(header.iter().map(|title| escape(title)).collect())?;
    write_row(vec!["---".to_owned(); header.len()])?;
    for row in table.rows() {
        write_row(row.cells.iter().map(cell).collect())?;
    }
    Ok(())
}

fn cell(text: &Text) -> String {
    let escaped = escape(text.plain());
    if text.is_marked && !escaped.is_empty() { format!("**{escaped}**") } else { escaped }
}
