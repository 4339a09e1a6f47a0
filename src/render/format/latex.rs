//! Documents in LaTeX, with trees for the forest package.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::grammar::visible;
use crate::parse::Label;
use crate::render::{Block, Document, Grid, Row, Text, TreeLine};

/// Characters of the table font in one line of the page.
const LINE: usize = 100;
/// Rows that fit on a page.
const PAGE: usize = 60;
/// The narrowest that a column is made by wrapping it.
const NARROWEST: usize = 16;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=15mm]{geometry}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
\else
  \usepackage{fontspec}
\fi
\frenchspacing
\setlength\parindent{0pt}
\setlength\parskip{1ex}
";
/// pdfLaTeX has no glyphs for most of Unicode, so there it shows the code point.
const OTHER_CHARACTERS: &str =
    "\\providecommand\\ebnetchar[2]{\\ifdefined\\Umathchar#2\\else[U+#1]\\fi}\n";
const BEGIN_FITTED: &str =
    "\\noindent\\begin{adjustbox}{max width=\\linewidth,max totalheight=.9\\textheight}\n";
const END_FITTED: &str = "\\end{adjustbox}\\par\n";

/// How much of a LaTeX file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// It compiles as it is.
    Whole,
    /// It is for `\input`, and a comment names the packages that it needs.
    Fragment,
}

impl Extent {
    fn opening(self, packages: &[&str]) -> String {
        let mut uses = String::new();
        if !packages.is_empty() {
            uses = format!("\\usepackage{{{}}}", packages.join(","));
        }
        match self {
            Self::Whole => {
                // With larger chunks, the columns of a long table line up in one run.
                let has_tables = packages.contains(&"longtable");
                let chunks = if has_tables { "\\setcounter{LTchunksize}{500}\n" } else { "" };
                format!("{PREAMBLE}{uses}\n{chunks}{OTHER_CHARACTERS}\\begin{{document}}\n\n")
            }
            Self::Fragment => {
                format!(
                    "% The preamble needs: \\usepackage[T1]{{fontenc}}{uses}\n{OTHER_CHARACTERS}"
                )
            }
        }
    }

    fn closing(self) -> &'static str {
        match self {
            Self::Whole => "\n\\end{document}\n",
            Self::Fragment => "",
        }
    }
}

pub(crate) fn file(packages: &[&str], body: &str, extent: Extent) -> String {
    extent.opening(packages) + body + extent.closing()
}

/// Shrinks `body` if it would not fit on a page.
pub(crate) fn fitted(body: &str) -> String {
    format!("{BEGIN_FITTED}{body}{END_FITTED}")
}

pub(super) fn write(document: &Document, extent: Extent, out: &mut dyn Write) -> io::Result<()> {
    let mut packages = Vec::new();
    if document.blocks.iter().any(|block| matches!(block, Block::Table(_))) {
        packages.extend(["adjustbox", "array", "longtable"]);
    }
    if document.blocks.iter().any(|block| matches!(block, Block::Tree(_) | Block::TreePair(_))) {
        packages.extend(["adjustbox", "forest"]);
    }
    packages.sort_unstable();
    packages.dedup();
    write!(out, "{}", extent.opening(&packages))?;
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
            Block::Tree(tree) => {
                write!(out, "{BEGIN_FITTED}")?;
                write_forest(tree.lines(), out)?;
                write!(out, "{END_FITTED}")?;
            }
            Block::TreePair(trees) => write_pair(trees, out)?,
        }
    }
    write!(out, "{}", extent.closing())
}

fn write_lines(lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{{\\small\\ttfamily\\parskip=0pt\\parindent=0pt")?;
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

fn write_pair([first, second]: &[Vec<TreeLine>; 2], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{BEGIN_FITTED}")?;
    write_forest(first.iter().cloned(), out)?;
    writeln!(out, "\\qquad")?;
    write_forest(second.iter().cloned(), out)?;
    write!(out, "{END_FITTED}")
}

fn write_forest(nodes: impl Iterator<Item = TreeLine>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\\begin{{forest}} baseline,")?;
    let mut nodes = nodes.peekable();
    while let Some(node) = nodes.next() {
        let font = if matches!(node.label, Label::Token(_)) { "texttt" } else { "textit" };
        let next_depth = nodes.peek().map_or(0, |next| next.depth);
        let closing = "]".repeat((node.depth + 1).saturating_sub(next_depth));
        let indent = " ".repeat(node.depth.min(40));
        writeln!(out, "{indent}[{{\\{font}{{{}}}}}{closing}", escape(&node.text))?;
    }
    writeln!(out, "\\end{{forest}}")
}
