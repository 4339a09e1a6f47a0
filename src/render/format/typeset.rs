//! Grammars and programs in LaTeX, as a textbook sets them.

use super::latex::{self, Extent, escape};
use crate::grammar::{Expr, ExprKind, Rule, Symbol, TerminalKind};
use crate::render::Names;

/// A rule with more symbols and signs than this has a row for each alternative.
const MOST_IN_A_ROW: usize = 22;
/// The words of pseudo-code that are set in bold.
const KEYWORDS: [&str; 23] = [
    "program",
    "procedure",
    "function",
    "end",
    "if",
    "then",
    "else",
    "while",
    "do",
    "loop",
    "case",
    "of",
    "otherwise:",
    "call",
    "return",
    "continue",
    "exit",
    "accept",
    "error",
    "skip",
    "go",
    "to",
    "row",
];

/// The rules with their arrows in one column: rules in italics, terminals in typewriter type.
/// Declarations, such as those of tokens, follow as they are written.
pub(crate) fn grammar(names: &Names, extent: Extent) -> String {
    let grammar = names.grammar;
    let mut body = String::new();
    let mut rest = grammar.source.text().as_bytes().to_vec();
    for rule in grammar.rules.iter().filter(|rule| rule.drawn.is_none()) {
        body += &rows(names, rule);
        for span in &rule.definitions {
            rest.get_mut(span.range()).unwrap_or_default().fill(b' ');
        }
    }
    if !body.is_empty() {
        let columns = "r@{\\ }c@{\\ }>{\\raggedright\\arraybackslash}p{0.65\\linewidth}";
        body = format!("\\begin{{longtable}}[l]{{{columns}}}\n{body}\\end{{longtable}}\n");
    }
    let rest = String::from_utf8_lossy(&rest);
    let is_comment = |line: &str| ["#", "//", "/*", "(*"].iter().any(|it| line.starts_with(it));
    let declarations: Vec<&str> =
        rest.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line)).collect();
    if !declarations.is_empty() {
        body += &listing(declarations, "\\ttfamily", escape);
    }
    latex::file(&["array", "longtable"], &body, extent)
}

fn rows(names: &Names, rule: &Rule) -> String {
    let mut size = 0;
    let mut alternatives = Vec::new();
    for alternative in &rule.alternatives {
        alternative.walk(&mut |_| size += 1);
        alternatives.push(expression(names, alternative, Binding::Choice));
    }
    let between = if size > MOST_IN_A_ROW { " \\\\\n  & $\\mid$ & " } else { " $\\mid$ " };
    let body = if alternatives.is_empty() {
        "$\\emptyset$".to_owned()
    } else {
        alternatives.join(between)
    };
    format!("\\textit{{{}}} & $\\rightarrow$ & {body} \\\\\n", escape(&rule.name))
}

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Repeat,
    Atom,
}

/// In brackets unless it binds at least as tightly as `least`.
fn expression(names: &Names, expr: &Expr, least: Binding) -> String {
    let joined = |parts: &[Expr], between: &str, binding: Binding| {
        let parts: Vec<String> = parts.iter().map(|it| expression(names, it, binding)).collect();
        (parts.join(between), binding)
    };
    let (text, binding) = match &expr.kind {
        ExprKind::Empty => ("$\\varepsilon$".to_owned(), Binding::Atom),
        ExprKind::Symbol(own) => (symbol(names, *own), Binding::Atom),
        ExprKind::Sequence(items) => joined(items, "\\ \\ ", Binding::Sequence),
        ExprKind::Choice(options) if options.is_empty() => {
            ("$\\emptyset$".to_owned(), Binding::Atom)
        }
        ExprKind::Choice(options) => joined(options, " $\\mid$ ", Binding::Choice),
        ExprKind::Repeat { body, min: 0, max: Some(1) } => {
            (format!("$[$\\,{}\\,$]$", expression(names, body, Binding::Choice)), Binding::Atom)
        }
        ExprKind::Repeat { body, min, max } => {
            let times = match (*min, *max) {
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (min, None) => format!("\\geq {min}"),
                (min, Some(max)) if min == max => min.to_string(),
                (min, Some(max)) => format!("{min}\\ldots {max}"),
            };
            (format!("{}$^{{{times}}}$", expression(names, body, Binding::Atom)), Binding::Repeat)
        }
    };
    if binding < least { format!("$($\\,{text}\\,$)$") } else { text }
}

/// A terminal that could be taken for one of the expression's own signs is quoted.
fn symbol(names: &Names, symbol: Symbol) -> String {
    let Symbol::Terminal(terminal) = symbol else {
        return format!("\\textit{{{}}}", escape(&names.symbol(symbol)));
    };
    let is_class = matches!(names.grammar[terminal].kind, TerminalKind::Class(_));
    let is_like_a_sign = names.terminal(terminal).contains(['(', ')', '[', ']']) && !is_class;
    let name = if is_like_a_sign { names.grammar.quoted(terminal) } else { names.symbol(symbol) };
    format!("\\texttt{{{}}}", escape(&name))
}

/// Source code in typewriter type.
pub(crate) fn code(text: &str, extent: Extent) -> String {
    latex::file(&[], &listing(text.lines(), "\\small\\ttfamily", escape), extent)
}

/// Pseudo-code with its keywords in bold and its comments in italics.
pub(crate) fn pseudo_code(text: &str, extent: Extent) -> String {
    latex::file(&[], &listing(text.lines(), "", pseudo_line), extent)
}

fn pseudo_line(line: &str) -> String {
    if let Some(comment) = line.strip_prefix("--") {
        return format!(
            "$\\triangleright$\\textsl{{{}}}",
            escape(&comment.replacen(" -> ", " → ", 1))
        );
    }
    let mut words = Vec::new();
    // A rule may be named like a keyword.
    let mut is_name = false;
    let mut previous = "";
    for word in line.split(' ') {
        words.push(if is_name {
            format!("\\textit{{{}}}", escape(word))
        } else if KEYWORDS.contains(&word) {
            format!("\\textbf{{{word}}}")
        } else if word.contains(['\'', '"']) {
            format!("\\texttt{{{}}}", escape(word))
        } else {
            escape(word)
        });
        is_name =
            !is_name && previous != "end" && ["call", "procedure", "function"].contains(&word);
        previous = word;
    }
    words.join(" ")
}

/// A paragraph for each line, indented as it is. One that is too long goes on further in.
fn listing<'a>(
    lines: impl IntoIterator<Item = &'a str>,
    font: &str,
    set: impl Fn(&str) -> String,
) -> String {
    let mut out = format!("{{\\par\\raggedright\\frenchspacing\\parskip=0pt{font}\n");
    for line in lines {
        let text = line.trim_start();
        let indent = (line.len() - text.len()).min(60) as f64 / 2.0;
        if text.is_empty() {
            out += "\\medskip\n";
        } else {
            let hang = indent + 3.0;
            out += &format!(
                "\\hangindent={hang}em\\noindent\\hspace*{{{indent}em}}{}\\par\n",
                set(text)
            );
        }
    }
    out + "}\n"
}
