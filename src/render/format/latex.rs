//! Documents as complete LaTeX files, with trees for the forest package.

use unicode_width::UnicodeWidthStr;

use crate::grammar::visible;
use crate::parse::Label;
use crate::render::{Block, Document, Table, Text, TreeLine};

/// Characters of the table font in one line of the page.
const LINE: usize = 100;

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

/// A file that compiles as it is. `packages` is the rest of its preamble.
pub(crate) fn file(packages: &str, body: &str) -> String {
    format!("{PREAMBLE}{packages}\\begin{{document}}\n\n{body}\n\\end{{document}}\n")
}

/// Shrinks `body` if it would not fit on a page.
pub(crate) fn fitted(body: &str) -> String {
    format!(
        "\\begin{{adjustbox}}{{max width=\\linewidth,max totalheight=.9\\textheight}}\n{body}\\end{{adjustbox}}\n"
    )
}

pub(super) fn write(document: &Document) -> String {
    let block = |block: &Block| match block {
        Block::Verdict(_, text) => format!("\\textbf{{{}}}\n", escape(text)),
        Block::Heading(text) => format!("\\subsection*{{{}}}\n", escape(text)),
        Block::Paragraph(text) => format!("{}\n", escape(text)),
        Block::Lines(lines) => {
            let lines = lines
                .iter()
                .map(|line| format!("\\mbox{{{}}}\\par\n", escape(line).replace(' ', "~")));
            format!("{{\\small\\ttfamily\\parskip=0pt\n{}}}\n", lines.collect::<String>())
        }
        Block::Table(table) => grid(table),
        Block::Tree(nodes) => forest(nodes),
    };
    let has_tree = document.blocks.iter().any(|block| matches!(block, Block::Tree(_)));
    let body = document.blocks.iter().map(block).collect::<Vec<_>>().join("\n");
    file(if has_tree { "\\usepackage{forest}\n" } else { "" }, &body)
}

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
fn grid(table: &Table) -> String {
    let width = |column: usize| {
        let cells =
            table.rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.plain().width());
        cells.fold(table.header[column].width(), usize::max) + 3
    };
    let widths: Vec<usize> = (0..table.header.len()).map(width).collect();
    let fits = |&most: &usize| widths.iter().map(|&width| width.min(most)).sum::<usize>() <= LINE;
    let most = (16..=LINE).rev().find(fits);
    let column = |&width: &usize| match most.filter(|&most| width > most) {
        Some(most) => format!(
            ">{{\\raggedright\\arraybackslash}}p{{{:.2}\\linewidth}}",
            (most - 4) as f64 / LINE as f64
        ),
        None => "l".to_owned(),
    };
    let columns = format!("|{}|", widths.iter().map(column).collect::<Vec<_>>().join("|"));
    let titles: Vec<String> = table.header.iter().map(|title| escape(title)).collect();
    let header = format!("\\hline\n{} \\\\\n\\hline\n", titles.join(" & "));
    let cell = |cell: &Text| {
        if cell.is_marked { format!("\\textit{{{}}}", inline(cell)) } else { inline(cell) }
    };
    let row = |(index, row): (usize, &Vec<Text>)| {
        let rule = if table.starts_group(index) { "\\hline\n" } else { "" };
        format!("{rule}{} \\\\\n", row.iter().map(cell).collect::<Vec<_>>().join(" & "))
    };
    let rows: Vec<String> = table.rows.iter().enumerate().map(row).collect();
    let body = if most.is_some() {
        format!(
            "\\begin{{longtable}}[l]{{{columns}}}\n{header}{}\\hline\n\\end{{longtable}}\n",
            rows.concat()
        )
    } else {
        let page = |rows: &[String]| {
            fitted(&format!(
                "\\begin{{tabular}}{{{columns}}}\n{header}{}\\hline\n\\end{{tabular}}\n",
                rows.concat()
            ))
        };
        rows.chunks(60).map(page).collect::<Vec<_>>().join("\n")
    };
    format!("{{\\small\\ttfamily\n{body}}}\n")
}

fn forest(nodes: &[TreeLine]) -> String {
    let mut body = String::new();
    for (index, node) in nodes.iter().enumerate() {
        let font = if matches!(node.label, Label::Token(_)) { "texttt" } else { "textit" };
        let closed =
            (node.depth + 1).saturating_sub(nodes.get(index + 1).map_or(0, |next| next.depth));
        let indent = " ".repeat(node.depth.min(40));
        body += &format!("{indent}[{{\\{font}{{{}}}}}{}\n", escape(&node.text), "]".repeat(closed));
    }
    fitted(&format!("\\begin{{forest}}\n{body}\\end{{forest}}\n"))
}
