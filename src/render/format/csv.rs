//! Documents as comma-separated values: their tables, one below the other, without the prose.

use std::io::{self, Write};

use super::text::{drawn_pair, drawn_tree};
use crate::grammar::visible;
use crate::render::{Block, Document};

/// Every line has as many fields as the widest table, which spreadsheets and libraries expect.
pub(super) fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let parts = parts(document);
    let columns = parts.iter().map(|(_, block)| match block {
        Block::Table(table) => table.header().len(),
        _ => 1,
    });
    let mut sheet = Sheet { out, width: columns.max().unwrap_or(1) };
    for (index, &(heading, block)) in parts.iter().enumerate() {
        if index > 0 {
            sheet.row([""])?;
        }
        if let Some(heading) = heading.filter(|_| parts.len() > 1) {
            sheet.row([heading])?;
        }
        sheet.block(block)?;
    }
    Ok(())
}

/// The blocks that are kept, each with the heading above it. A verdict is kept if it stands alone.
fn parts<'d, 'a>(document: &'d Document<'a>) -> Vec<(Option<&'d str>, &'d Block<'a>)> {
    let mut parts = Vec::new();
    let mut heading = None;
    for block in &document.blocks {
        match block {
            Block::Heading(text) => heading = Some(text.as_str()),
            Block::Paragraph(_) => {}
            Block::Verdict(..) if document.blocks.len() > 1 => {}
            _ => parts.push((heading.take(), block)),
        }
    }
    parts
}

struct Sheet<'w> {
    out: &'w mut dyn Write,
    width: usize,
}

impl Sheet<'_> {
    fn block(&mut self, block: &Block) -> io::Result<()> {
        match block {
            Block::Table(table) => {
                self.row(table.header())?;
                for row in table.records() {
                    self.row(row.cells.iter().map(|cell| cell.plain()))?;
                }
                Ok(())
            }
            Block::Lines(lines) => self.column(lines),
            Block::TreePair(trees) => self.column(drawn_pair(trees)),
            Block::Tree(tree) => self.column(drawn_tree(tree)),
            Block::Verdict(_, text) | Block::Heading(text) | Block::Paragraph(text) => {
                self.row([text])
            }
        }
    }

    fn column<S: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = S>) -> io::Result<()> {
        for cell in cells {
            self.row([cell])?;
        }
        Ok(())
    }

    fn row<S: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = S>) -> io::Result<()> {
        let mut fields: Vec<String> = cells.into_iter().map(|cell| escape(cell.as_ref())).collect();
        fields.resize(self.width, String::new());
        writeln!(self.out, "{}", fields.join(","))
    }
}

/// An apostrophe in front keeps a spreadsheet from taking a cell for a formula.
fn escape(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let text = format!("{guard}{}", visible(text));
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
