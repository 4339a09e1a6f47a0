//! Documents as HTML fragments, and the escaping that SVG shares.

use std::io::{self, Write};

use serde::Serialize;

use super::text::drawn_tree;
use crate::grammar::visible;
use crate::render::picture::{kinds, svg, tree_layout};
use crate::render::{Block, Document, Grid, Text, Tone, TreeLine, json};

/// Safe in an element and in a quoted attribute, in HTML and in XML.
pub(crate) fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in visible(text).chars() {
        match c {
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '&' => out += "&amp;",
            '"' => out += "&quot;",
            _ => out.push(c),
        }
    }
    out
}

/// JSON that cannot end the `script` element that holds it.
pub(crate) fn embedded_json(value: &impl Serialize) -> String {
    json::to_string(value).replace('<', "\\u003c")
}

pub(crate) fn inline(text: &Text) -> String {
    text.escaped(escape, ["<sub>", "</sub>"])
}

pub(crate) fn preformatted<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> String {
    super::collected(|out| write_preformatted(lines, out))
}

/// A fragment for a page. Tables are cut after `most_rows`, with a note, so that it stays quick.
pub(crate) fn fragment(document: &Document, most_rows: usize) -> String {
    super::collected(|out| write(document, most_rows, out))
}

pub(super) fn write(document: &Document, most_rows: usize, out: &mut dyn Write) -> io::Result<()> {
    for block in &document.blocks {
        match block {
            Block::Verdict(tone, text) => {
                let tone = if *tone == Tone::Good { "good" } else { "bad" };
                writeln!(out, "<p class=\"verdict {tone}\">{}</p>", escape(text))?;
            }
            Block::Heading(text) => writeln!(out, "<h3>{}</h3>", escape(text))?,
            Block::Paragraph(text) => writeln!(out, "<p>{}</p>", escape(text))?,
            Block::Lines(lines) => write_preformatted(lines, out)?,
            Block::Tree(tree) => write_preformatted(drawn_tree(tree), out)?,
            Block::TreePair(trees) => write_pair(trees, out)?,
            Block::Table(table) => write_table(&**table, most_rows, out)?,
        }
    }
    Ok(())
}

/// A fragment may go into a page without the pictures' style, so these carry their own.
fn write_pair(trees: &[Vec<TreeLine>; 2], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "<div class=\"trees\"><style>{}</style>", svg::STYLE)?;
    for (lines, name) in trees.iter().zip(["The first tree", "The second tree"]) {
        let graph = kinds::tree(String::new(), lines);
        let drawing = svg::draw(&graph, &tree_layout(&graph)).inline(name);
        write!(out, "<figure class=\"scroll\" tabindex=\"0\">{drawing}</figure>")?;
    }
    writeln!(out, "</div>")
}

fn write_preformatted<S: AsRef<str>>(
    lines: impl IntoIterator<Item = S>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "<pre tabindex=\"0\">")?;
    for (index, line) in lines.into_iter().enumerate() {
        write!(out, "{}{}", if index > 0 { "\n" } else { "" }, escape(line.as_ref()))?;
    }
    writeln!(out, "</pre>")
}

fn write_table(table: &dyn Grid, most_rows: usize, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "<div class=\"scroll\" tabindex=\"0\"><table><thead><tr>")?;
    for title in table.header() {
        write!(out, "<th scope=\"col\">{}</th>", escape(&title))?;
    }
    writeln!(out, "</tr></thead><tbody>")?;
    let mut rows = table.rows();
    for row in rows.by_ref().take(most_rows) {
        write!(out, "{}", if row.starts_group { "<tr class=\"group\">" } else { "<tr>" })?;
        for cell in row.cells.iter() {
            let class = if cell.is_marked { " class=\"marked\"" } else { "" };
            write!(out, "<td{class}>{}</td>", inline(cell))?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</tbody></table></div>")?;
    let left_out = rows.count();
    if left_out > 0 {
        let total = most_rows + left_out;
        writeln!(
            out,
            "<p>The first {most_rows} of {total} rows; the command line prints them all.</p>"
        )?;
    }
    Ok(())
}
