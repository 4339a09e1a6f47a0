//! Documents as HTML fragments, and the escaping that SVG shares.

use super::text::tree_lines;
use crate::grammar::visible;
use crate::render::{Block, Document, Table, Text, Tone};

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
pub(crate) fn embedded_json(value: &serde_json::Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

pub(crate) fn inline(text: &Text) -> String {
    text.escaped(escape, ["<sub>", "</sub>"])
}

pub(crate) fn preformatted<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> String {
    let lines: Vec<String> = lines.into_iter().map(|line| escape(line.as_ref())).collect();
    format!("<pre tabindex=\"0\">{}</pre>\n", lines.join("\n"))
}

/// Tables are cut after `most_rows`, with a note, so that a page stays quick.
pub(crate) fn write(document: &Document, most_rows: usize) -> String {
    let block = |block: &Block| match block {
        Block::Verdict(tone, text) => {
            let tone = if *tone == Tone::Good { "good" } else { "bad" };
            format!("<p class=\"verdict {tone}\">{}</p>\n", escape(text))
        }
        Block::Heading(text) => format!("<h3>{}</h3>\n", escape(text)),
        Block::Paragraph(text) => format!("<p>{}</p>\n", escape(text)),
        Block::Lines(lines) => preformatted(lines),
        Block::Tree(nodes) => preformatted(tree_lines(nodes)),
        Block::Table(table) => grid(table, most_rows),
    };
    document.blocks.iter().map(block).collect()
}

fn grid(table: &Table, most_rows: usize) -> String {
    let mut out = String::from("<div class=\"scroll\" tabindex=\"0\"><table><thead><tr>");
    table
        .header
        .iter()
        .for_each(|title| out += &format!("<th scope=\"col\">{}</th>", escape(title)));
    out += "</tr></thead><tbody>\n";
    for (index, row) in table.rows.iter().enumerate().take(most_rows) {
        out += if table.starts_group(index) { "<tr class=\"group\">" } else { "<tr>" };
        for cell in row {
            out.extend([
                if cell.is_marked { "<td class=\"marked\">" } else { "<td>" },
                &inline(cell),
                "</td>",
            ]);
        }
        out += "</tr>\n";
    }
    out += "</tbody></table></div>\n";
    if table.rows.len() > most_rows {
        out += &format!(
            "<p>The first {most_rows} of {} rows; the command line prints them all.</p>\n",
            table.rows.len()
        );
    }
    out
}
