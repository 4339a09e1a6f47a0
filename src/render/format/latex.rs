//! Documents as complete LaTeX files, with trees for the forest package.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::grammar::visible;
use crate::parse::Label;
use crate::render::{Block, Document, Grid, Row, Text, TreeBlock};

/// Characters of the table font in one line of the page.
const LINE: usize = 100;
/// Rows that fit on a page.
const PAGE: usize = 60;
/// The narrowest that a column is made by wrapping it.
const NARROWEST: usize = 16;

/// pdfLaTeX has no glyphs for most of Unicode, so there it shows the code point.
const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=15mm]{geometry}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \newcommand\ebnetchar[2]{[U+#1]}
\else
  \usepackage{fontspec}
  \newcommand\ebnetchar[2]{#2}
\fi
\usepackage{adjustbox,array,longtable}
\setcounter{LTchunksize}{500}
\frenchspacing
\setlength\parindent{0pt}
\setlength\parskip{1ex}
";

const BEGIN: &str = "\\begin{document}\n\n";
const END: &str = "\n\\end{document}\n";
const BEGIN_FITTED: &str =
    "\\begin{adjustbox}{max width=\\linewidth,max totalheight=.9\\textheight}\n";
const END_FITTED: &str = "\\end{adjustbox}\n";

/// A file that compiles as it is. `packages` is the rest of its preamble.
pub(crate) fn file(packages: &str, body: &str) -> String {
    format!("{PREAMBLE}{packages}{BEGIN}{body}{END}")
}

/// Shrinks `body` if it would not fit on a page.
pub(crate) fn fitted(body: &str) -> String {
    format!("{BEGIN_FITTED}{body}{END_FITTED}")
}

pub(super) fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let has_tree = document.blocks.iter().any(|block| matches!(block, Block::Tree(_)));
    let packages = if has_tree { "\\usepackage{forest}\n" } else { "" };
    write!(out, "{PREAMBLE}{packages}{BEGIN}")?;
    for (index, block) in document.blocks.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        match block {
            Block::Verdict(_, text) => writeln!(out, "\\textbf{{{}}}", escape(text))?,
            Block::Heading(text) => writeln!(out, "\\subsection*{{{}}}", escape(text))?,
            Block::Paragraph(text) => writeln!(out, "{}", escape(text))?,
            Block::Lines(lines) => write_lines(lines, out)?,
            Block::Table(table) => write_table(&**table, out)?,
            Block::Tree(tree) => write_forest(tree, out)?,
        }
    }
    write!(out, "{END}")
}

fn write_lines(lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{{\\small\\ttfamily\\parskip=0pt")?;
    for line in lines {
        writeln!(out, "\\mbox{{{}}}\\par", escape(line).replace(' ', "~"))?;
    }
    writeln!(out, "}}")
}

/// The command that sets a sign in mathematical mode.
fn math_name(c: char) -> Option<&'static str> {
    const NAMES: &str = "⊣dashv εvarepsilon →rightarrow ⇒Rightarrow •bullet ⟨langle ⟩rangle ∈in ∉notin ⊆subseteq ≤leq ≥geq \
        ≠neq ∧wedge ∨vee ∪cup ∩cap ¬neg αalpha βbeta γgamma δdelta λlambda μmu πpi σsigma τtau ωomega";
    NAMES.split(' ').find_map(|entry| entry.strip_prefix(c))
}

pub(crate) fn escape(text: &str) -> String {
    let mut out = String::new();
    let mut previous = ' ';
    for c in visible(text).chars() {
        // An empty group between these stops ligatures such as the dash of `--`.
        if c == previous && matches!(c, '-' | ',' | '<' | '>') {
            out += "{}";
        }
        match c {
            '{' | '}' | '$' | '&' | '#' | '%' | '_' => out.extend(['\\', c]),
            '[' | ']' | '*' => out.extend(['{', c, '}']),
            '\\' => out += "\\textbackslash{}",
            '^' => out += "\\textasciicircum{}",
            '~' => out += "\\textasciitilde{}",
            '\'' => out += "\\textquotesingle{}",
            '"' => out += "\\textquotedbl{}",
            '`' => out += "\\textasciigrave{}",
            '…' => out += "\\dots{}",
            ' '..='~' | '¡'..='«' | '®'..='ÿ' => out.push(c),
            _ => match math_name(c) {
                Some(name) => out += &format!("\\ensuremath{{\\{name}}}"),
                None => out += &format!("\\ebnetchar{{{:04X}}}{{{c}}}", c as u32),
            },
        }
        previous = c;
    }
    out
}

pub(crate) fn inline(text: &Text) -> String {
    text.escaped(escape, ["\\textsubscript{", "}"])
}

/// A table breaks across pages, with its wide columns wrapped. One with too many columns for that
/// is shrunk instead, a page of rows at a time.
fn write_table(table: &dyn Grid, out: &mut dyn Write) -> io::Result<()> {
    let widths = column_widths(table);
    let fits = |&most: &usize| widths.iter().map(|&width| width.min(most)).sum::<usize>() <= LINE;
    let widest = (NARROWEST..=LINE).rev().find(fits);
    let kinds: Vec<String> = widths.iter().map(|&width| column_kind(width, widest)).collect();
    let titles: Vec<String> = table.header().iter().map(|title| escape(title)).collect();
    let head =
        format!("{{|{}|}}\n\\hline\n{} \\\\\n\\hline\n", kinds.join("|"), titles.join(" & "));

    writeln!(out, "{{\\small\\ttfamily")?;
    let mut rows = table.rows().peekable();
    if widest.is_some() {
        write!(out, "\\begin{{longtable}}[l]{head}")?;
        write_rows(rows, out)?;
        writeln!(out, "\\end{{longtable}}")?;
    } else {
        while rows.peek().is_some() {
            write!(out, "{BEGIN_FITTED}\\begin{{tabular}}{head}")?;
            write_rows(rows.by_ref().take(PAGE), out)?;
            write!(out, "\\end{{tabular}}\n{END_FITTED}")?;
            if rows.peek().is_some() {
                writeln!(out)?;
            }
        }
    }
    writeln!(out, "}}")
}

/// In characters, with the space between the columns.
fn column_widths(table: &dyn Grid) -> Vec<usize> {
    let mut widths: Vec<usize> = table.header().iter().map(|title| title.width()).collect();
    for row in table.rows() {
        for (width, cell) in widths.iter_mut().zip(row.cells.iter()) {
            *width = cell.plain().width().max(*width);
        }
    }
    widths.iter().map(|width| width + 3).collect()
}

fn column_kind(width: usize, widest: Option<usize>) -> String {
    match widest {
        Some(widest) if width > widest => {
            let share = (widest - 4) as f64 / LINE as f64;
            format!(">{{\\raggedright\\arraybackslash}}p{{{share:.2}\\linewidth}}")
        }
        _ => "l".to_owned(),
    }
}

fn write_rows<'a>(rows: impl Iterator<Item = Row<'a>>, out: &mut dyn Write) -> io::Result<()> {
    let cell = |cell: &Text| {
        if cell.is_marked { format!("\\textit{{{}}}", inline(cell)) } else { inline(cell) }
    };
    for row in rows {
        if row.starts_group {
            writeln!(out, "\\hline")?;
        }
        writeln!(out, "{} \\\\", row.cells.iter().map(cell).collect::<Vec<_>>().join(" & "))?;
    }
    writeln!(out, "\\hline")
}

fn write_forest(tree: &TreeBlock, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{BEGIN_FITTED}\\begin{{forest}}")?;
    let mut nodes = tree.lines().peekable();
    while let Some(node) = nodes.next() {
        let font = if matches!(node.label, Label::Token(_)) { "texttt" } else { "textit" };
        let next_depth = nodes.peek().map_or(0, |next| next.depth);
        let closing = "]".repeat((node.depth + 1).saturating_sub(next_depth));
        let indent = " ".repeat(node.depth.min(40));
        writeln!(out, "{indent}[{{\\{font}{{{}}}}}{closing}", escape(&node.text))?;
    }
    write!(out, "\\end{{forest}}\n{END_FITTED}")
}
