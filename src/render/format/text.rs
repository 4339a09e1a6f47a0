//! Documents as plain text, or with colours for a terminal.

use std::borrow::Cow;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::grammar::visible;
use crate::render::{Block, Document, Grid, Tone, TreeBlock, TreeLine};

/// A cell that is wider than this goes on in the next line.
const WIDEST_CELL: usize = 64;
/// Deeper nodes of a tree show their depth as a number, or the output would be quadratic.
const DEEPEST_INDENT: usize = 48;
/// Deeper still they are not indented at all, since the rails would be most of the output.
const DEEPEST_RAILS: usize = 1000;
/// The most columns of two trees that stand side by side, and the gap between them.
const WIDEST_PAIR: usize = 78;
const PAIR_GAP: usize = 6;

#[derive(Clone, Copy)]
pub(crate) enum Paint {
    Strong,
    Good,
    Bad,
    Warning,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Colours {
    On,
    Off,
}

impl Colours {
    pub fn paint(self, paint: Paint, text: &str) -> Cow<'_, str> {
        if self == Self::Off {
            return text.into();
        }
        let code = match paint {
            Paint::Strong => "1",
            Paint::Good => "1;32",
            Paint::Bad => "1;31",
            Paint::Warning => "1;33",
        };
        format!("\u{1b}[{code}m{text}\u{1b}[0m").into()
    }
}

pub(super) fn write(document: &Document, colours: Colours, out: &mut dyn Write) -> io::Result<()> {
    for (index, block) in document.blocks.iter().enumerate() {
        if index > 0 && !is_attached(&document.blocks[index - 1], block) {
            writeln!(out)?;
        }
        match block {
            Block::Verdict(tone, text) => {
                let paint = if *tone == Tone::Good { Paint::Good } else { Paint::Bad };
                writeln!(out, "{}", colours.paint(paint, &visible(text)))?;
            }
            Block::Heading(text) => {
                writeln!(out, "{}", colours.paint(Paint::Strong, &visible(text)))?;
            }
            Block::Paragraph(text) => writeln!(out, "{}", visible(text))?,
            Block::Lines(lines) => {
                for line in lines {
                    writeln!(out, "{}", format!("  {}", visible(line)).trim_end())?;
                }
            }
            Block::Tree(tree) => {
                for line in drawn_tree(tree) {
                    writeln!(out, "{}", visible(&line))?;
                }
            }
            Block::TreePair(trees) => {
                for line in drawn_pair(trees) {
                    writeln!(out, "{}", format!("  {line}").trim_end())?;
                }
            }
            Block::Table(table) => write_table(&**table, colours, out)?,
        }
    }
    Ok(())
}

/// Whether `block` follows `above` with no blank line between them.
fn is_attached(above: &Block, block: &Block) -> bool {
    match above {
        Block::Heading(_) => true,
        Block::Verdict(..) => matches!(block, Block::Paragraph(_) | Block::Verdict(..)),
        Block::Paragraph(_) => {
            matches!(
                block,
                Block::Paragraph(_) | Block::Lines(_) | Block::Tree(_) | Block::TreePair(_)
            )
        }
        Block::Lines(_) | Block::Table(_) | Block::Tree(_) => false,
        Block::TreePair(_) => false,
    }
}

/// The lines of a cell, broken after its commas, or at its spaces if it has none.
fn wrap(text: &str) -> Vec<Cow<'_, str>> {
    let text = visible(text);
    if text.len() <= WIDEST_CELL {
        return vec![text];
    }
    let separator = if text.contains(", ") { ", " } else { " " };
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut width = 0;
    for piece in text.split_inclusive(separator) {
        if width > 0 && width + piece.trim_end().width() > WIDEST_CELL {
            lines.push(line.trim_end().to_owned().into());
            line.clear();
            width = 0;
        }
        line += piece;
        width += piece.width();
    }
    lines.push(line.trim_end().to_owned().into());
    lines
}

struct Cell<'a> {
    lines: Vec<Cow<'a, str>>,
    paint: Option<Paint>,
}

fn write_table(table: &dyn Grid, colours: Colours, out: &mut dyn Write) -> io::Result<()> {
    let header = table.header();
    let widths = column_widths(table);
    let mut write_row =
        |gap: &str, cells: Vec<Cell>| write!(out, "{gap}{}", row_text(&cells, &widths, colours));
    let title = |title| Cell { lines: vec![visible(title)], paint: Some(Paint::Strong) };
    write_row("", header.iter().map(String::as_str).map(title).collect())?;
    let rule = |&width: &usize| Cell { lines: vec!["─".repeat(width).into()], paint: None };
    write_row("", widths.iter().map(rule).collect())?;
    for row in table.rows() {
        let cells = row.cells.iter().map(|text| Cell {
            lines: wrap(text.plain()),
            paint: text.is_marked.then_some(Paint::Bad),
        });
        write_row(if row.starts_group { "\n" } else { "" }, cells.collect())?;
    }
    Ok(())
}

fn column_widths(table: &dyn Grid) -> Vec<usize> {
    let mut widths: Vec<usize> =
        table.header().iter().map(|title| visible(title).width()).collect();
    for row in table.rows() {
        for (width, cell) in widths.iter_mut().zip(row.cells.iter()) {
            // Bytes are never fewer than columns, so most cells need no closer look.
            if cell.plain().len() > *width {
                for line in wrap(cell.plain()) {
                    *width = line.width().min(2 * WIDEST_CELL).max(*width);
                }
            }
        }
    }
    widths
}

/// As many lines as the tallest cell has. Padding is written only before a text, so that no line
/// ends in spaces.
fn row_text(cells: &[Cell], widths: &[usize], colours: Colours) -> String {
    let height = cells.iter().map(|cell| cell.lines.len()).max().unwrap_or(0);
    let mut out = String::new();
    for index in 0..height {
        let mut padding = 0;
        for (cell, width) in cells.iter().zip(widths) {
            let text = cell.lines.get(index).map_or("", |line| line);
            if !text.is_empty() {
                out.extend(std::iter::repeat_n(' ', padding));
                padding = 0;
                match cell.paint {
                    Some(paint) => out += &colours.paint(paint, text),
                    None => out += text,
                }
            }
            padding += width.saturating_sub(text.width()) + 2;
        }
        out.push('\n');
    }
    out
}

/// A tree, or several, drawn with one node on each line.
pub(crate) fn tree_lines(nodes: &[TreeLine]) -> Vec<String> {
    let mut rails = Rails::new(nodes.iter().map(|node| node.depth));
    nodes.iter().map(|node| rails.line(node)).collect()
}

/// Two trees side by side if they fit, and else one below the other.
pub(super) fn drawn_pair(trees: &[Vec<TreeLine>; 2]) -> Vec<String> {
    let [left, right] = trees.each_ref().map(|tree| {
        tree_lines(tree).iter().map(|line| visible(line).into_owned()).collect::<Vec<_>>()
    });
    let width = |lines: &[String]| lines.iter().map(|line| line.width()).max().unwrap_or(0);
    let column = width(&left) + PAIR_GAP;
    if column + width(&right) > WIDEST_PAIR {
        return [left, vec![String::new()], right].concat();
    }
    let mut lines = left;
    lines.resize(lines.len().max(right.len()), String::new());
    for (line, beside) in lines.iter_mut().zip(&right) {
        *line += &(" ".repeat(column - line.width()) + beside);
    }
    lines
}

/// The lines of one tree, made one at a time.
pub(super) fn drawn_tree(tree: &TreeBlock) -> impl Iterator<Item = String> {
    let mut rails = Rails::new(tree.shape().map(|(depth, _)| depth));
    tree.lines().map(move |node| rails.line(&node))
}

/// Draws the branches to the left of each node, for the nodes in preorder.
struct Rails {
    /// Whether each node that is still to come has a later sibling, the next node last.
    has_sibling: Vec<bool>,
    /// The same for each ancestor of the next node, whose rail then goes on down.
    goes_on: Vec<bool>,
}

impl Rails {
    fn new(depths: impl DoubleEndedIterator<Item = usize>) -> Self {
        // Read backwards, a node has a later sibling if its depth was seen since a shallower one was.
        let mut seen = Vec::new();
        let mut has_sibling = Vec::new();
        for depth in depths.rev() {
            seen.resize(depth + 1, false);
            has_sibling.push(seen[depth]);
            seen[depth] = true;
        }
        Self { has_sibling, goes_on: Vec::new() }
    }

    fn line(&mut self, node: &TreeLine) -> String {
        let has_sibling = self.has_sibling.pop().unwrap_or(false);
        self.goes_on.resize(node.depth, false);
        let indent = if node.depth > DEEPEST_RAILS { 0 } else { DEEPEST_INDENT };
        let rails = self.goes_on.iter().skip(1).take(indent);
        let mut line: String = rails.map(|&goes_on| if goes_on { "│  " } else { "   " }).collect();
        match node.depth {
            0 => {}
            depth if depth > DEEPEST_INDENT => line += &format!("[{depth}] "),
            _ => line += if has_sibling { "├─ " } else { "└─ " },
        }
        self.goes_on.push(has_sibling);
        line + &node.text
    }
}
