//! The printer of expressions that the notations share. A notation supplies its signs.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::grammar::{
    Diagnostic, Expr, ExprKind, Grammar, RuleId, Span, Symbol, TerminalId, TerminalKind,
};

/// Stands for a space at which a long line may be broken. Terminals never hold it unescaped.
const GAP: char = '\n';
/// The fewest single characters in a choice that read better as a class.
const CLASS_MEMBERS: usize = 5;
/// The most characters of a class that are listed one by one.
pub(super) const LISTED: usize = 128;
/// The most symbols of a grammar whose repetitions are written out.
const MOST_SYMBOLS: usize = 2_000_000;

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Choice,
    Sequence,
    Postfix,
    Atom,
}

/// A piece of an expression, and how tightly it holds together.
#[derive(Clone)]
pub(super) struct Text(pub String, pub Binding);

impl Text {
    pub fn atom(text: impl Into<String>) -> Self {
        Self(text.into(), Binding::Atom)
    }

    /// The text, in brackets unless it binds at least as tightly as `least`.
    pub fn at(self, least: Binding) -> String {
        if self.1 < least { format!("({})", self.0) } else { self.0 }
    }

    /// The parts with a separator between them. A single one is left as it is.
    pub fn join(mut parts: Vec<Text>, separator: &str, binding: Binding) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let parts: Vec<String> = parts.into_iter().map(|part| part.at(binding)).collect();
        Self(parts.join(separator), binding)
    }
}

/// How options and repetitions are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operators {
    /// `x?`, `(x y)?`, `x*`, `x+`
    Postfix,
    /// The same, but `[x y]`
    Mixed,
    /// `[x]`, `{x}`, `x {x}`
    Brackets,
}

/// The signs of one notation.
#[derive(Clone, Copy)]
pub(crate) struct Style<'a> {
    /// Between a rule's name and its body.
    pub(super) sign: &'a str,
    /// After a rule.
    pub(super) end: &'a str,
    /// Between the items of a sequence.
    pub(super) comma: &'a str,
    pub(super) empty: &'a str,
    pub(super) end_marker: &'a str,
    pub(super) operators: Operators,
    /// The most characters on a line.
    pub(super) width: usize,
    /// Whether a name without a rule is written as the literal that it matches.
    pub(super) quotes_names: bool,
    pub(super) rule_name: fn(&str) -> String,
    pub(super) token: fn(&Grammar, TerminalId) -> String,
    pub(super) literal: fn(&str) -> Text,
    pub(super) class: fn(&ClassUnicode) -> Text,
}

/// The characters of a terminal that matches exactly one.
fn characters(grammar: &Grammar, terminal: TerminalId) -> Option<ClassUnicode> {
    let mut chars = grammar[terminal].name.chars();
    match (&grammar[terminal].kind, chars.next(), chars.next()) {
        (TerminalKind::Class(class), ..) => Some(class.clone()),
        (TerminalKind::Literal | TerminalKind::Name, Some(c), None) => {
            Some(ClassUnicode::new([ClassUnicodeRange::new(c, c)]))
        }
        _ => None,
    }
}

fn terminal_of(expr: &Expr) -> Option<TerminalId> {
    match expr.kind {
        ExprKind::Symbol(Symbol::Terminal(terminal)) => Some(terminal),
        _ => None,
    }
}

impl Style<'_> {
    pub(crate) fn has_arrow(&self) -> bool {
        ["->", "→"].contains(&self.sign)
    }

    /// Refuses a rule that would be written at a vast length: without `+`, each nested one doubles it.
    pub(crate) fn check_length(&self, grammar: &Grammar) -> Result<(), Diagnostic> {
        let mut total = 0_usize;
        for rule in grammar.rules() {
            total = total.saturating_add(self.length(&grammar[rule].alternatives));
            if total > MOST_SYMBOLS {
                let name = grammar.name(rule);
                let message = format!(
                    "rule {name}: written out in that notation, its repetitions pass the limit of {MOST_SYMBOLS} symbols"
                );
                return Err(Diagnostic::limit(message));
            }
        }
        Ok(())
    }

    /// The symbols that these expressions have once their repetitions are written out.
    fn length(&self, parts: &[Expr]) -> usize {
        let length = |expr: &Expr| {
            let copies = match expr.kind {
                ExprKind::Repeat { min, max: None, .. }
                    if self.operators == Operators::Brackets =>
                {
                    min + 1
                }
                ExprKind::Repeat { min, max, .. } => max.unwrap_or(min),
                _ => 1,
            };
            self.length(expr.children()).max(1).saturating_mul(copies.max(1) as usize)
        };
        parts.iter().map(length).fold(0, usize::saturating_add)
    }

    /// A whole rule, with no line end after it. A long one gets a line for each alternative.
    pub(crate) fn rule(&self, grammar: &Grammar, rule: RuleId) -> String {
        self.annotated_rule(grammar, rule, |_| String::new())
    }

    /// The same, with what `note` gives after each alternative.
    pub(super) fn annotated_rule(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        note: impl Fn(&Expr) -> String,
    ) -> String {
        let annotated = |alternative: &Expr| {
            let Text(text, binding) = self.expr(grammar, alternative);
            Text(text + &note(alternative), binding)
        };
        let written = grammar[rule].alternatives.iter();
        let mut alternatives: Vec<Text> = written.map(annotated).collect();
        if alternatives.is_empty() {
            alternatives.push((self.class)(&ClassUnicode::empty()));
        }
        let name = (self.rule_name)(grammar.name(rule));
        let head = format!("{name}{}{}", if self.sign == ":" { "" } else { " " }, self.sign);
        let bodies: Vec<String> = alternatives.into_iter().map(|text| text.0).collect();
        let line = format!("{head} {}{}", bodies.join(" | "), self.end).replace(GAP, " ");
        if line.chars().count() <= self.width {
            return line;
        }
        let margin = head.chars().count().clamp(3, 24) - 1;
        let is_list = bodies.iter().all(|body| !body.contains(GAP));
        let bodies = if is_list { vec![bodies.join("\n| ")] } else { bodies };
        let lines = bodies.iter().enumerate().map(|(index, body)| {
            let start = if index == 0 { head.clone() } else { format!("{:margin$}|", "") };
            self.fill(start, body, if is_list { margin } else { margin + 4 })
        });
        lines.collect::<Vec<_>>().join("\n") + self.end
    }

    /// Appends `body`, broken at its gaps into lines that go on at `margin`.
    fn fill(&self, mut text: String, body: &str, margin: usize) -> String {
        let mut column = text.chars().count();
        for (index, word) in body.split(GAP).enumerate() {
            let length = word.chars().count();
            if index > 0 && column + 1 + length > self.width {
                text += &format!("\n{:margin$}{word}", "");
                column = margin + length;
            } else {
                text.extend([" ", word]);
                column += 1 + length;
            }
        }
        text
    }

    fn expr(&self, grammar: &Grammar, expr: &Expr) -> Text {
        match &expr.kind {
            ExprKind::Empty => Text::atom(self.empty),
            ExprKind::Symbol(Symbol::Rule(rule)) => {
                Text::atom((self.rule_name)(grammar.name(*rule)))
            }
            ExprKind::Symbol(Symbol::Terminal(terminal)) => self.terminal(grammar, *terminal),
            ExprKind::Sequence(items) => self.sequence(self.items(grammar, items)),
            ExprKind::Choice(options) => self.choice(grammar, options),
            ExprKind::Repeat { body, min, max } => {
                self.repeat(self.expr(grammar, body), *min, *max)
            }
        }
    }

    pub(super) fn terminal(&self, grammar: &Grammar, terminal: TerminalId) -> Text {
        let name = grammar.name(terminal);
        // Character by character, a quoted word would be several terminals.
        let must_be_bare = grammar.lexicon.by_character && name.chars().count() > 1;
        match &grammar[terminal].kind {
            TerminalKind::End => Text::atom(self.end_marker),
            TerminalKind::Class(class) => (self.class)(class),
            TerminalKind::Literal if !must_be_bare => (self.literal)(name),
            TerminalKind::Name if self.quotes_names && !must_be_bare => (self.literal)(name),
            _ => Text::atom((self.token)(grammar, terminal)),
        }
    }

    /// The items of a sequence. Characters that make a word are quoted together.
    fn items(&self, grammar: &Grammar, items: &[Expr]) -> Vec<Text> {
        let letter = |expr: &Expr| {
            let terminal = &grammar[terminal_of(expr).filter(|_| grammar.lexicon.by_character)?];
            let is_letter =
                terminal.kind == TerminalKind::Literal && terminal.name.chars().count() == 1;
            is_letter.then_some(terminal.name.as_str())
        };
        let runs = items.chunk_by(|a, b| {
            letter(a).zip(letter(b)).is_some_and(|(x, y)| {
                a.span == b.span && a.span != Span::default()
                    || x.chars().chain(y.chars()).all(char::is_alphabetic)
            })
        });
        runs.map(|run| match run {
            [only] => self.expr(grammar, only),
            _ => (self.literal)(&run.iter().filter_map(letter).collect::<String>()),
        })
        .collect()
    }

    pub(super) fn sequence(&self, items: Vec<Text>) -> Text {
        if items.is_empty() {
            return Text::atom(self.empty);
        }
        Text::join(items, &format!("{}{GAP}", self.comma), Binding::Sequence)
    }

    /// A class was cut into disjoint pieces when it was read; here they are joined again.
    fn choice(&self, grammar: &Grammar, options: &[Expr]) -> Text {
        let class_of = |expr: &Expr| characters(grammar, terminal_of(expr)?);
        let members: Vec<ClassUnicode> = options.iter().filter_map(class_of).collect();
        let has_class = |expr: &Expr| {
            terminal_of(expr).is_some_and(|it| matches!(grammar[it].kind, TerminalKind::Class(_)))
        };
        let was_class = options.windows(2).all(|pair| pair[0].span == pair[1].span)
            && options.first().is_none_or(|first| first.span != Span::default());
        // A choice of nothing can only be written as an empty class.
        let joins = options.is_empty()
            || members.len() > 1
                && (options.iter().any(has_class)
                    || grammar.lexicon.by_character
                        && (was_class || members.len() >= CLASS_MEMBERS));
        let mut parts = Vec::new();
        if joins {
            let ranges = members.iter().flat_map(|class| class.iter().copied());
            parts.push((self.class)(&ClassUnicode::new(ranges)));
        }
        let others = options.iter().filter(|option| !joins || class_of(option).is_none());
        parts.extend(others.map(|option| self.expr(grammar, option)));
        Text::join(parts, "\n| ", Binding::Choice)
    }

    /// No notation here has counts, so a counted repetition is written out.
    pub(super) fn repeat(&self, body: Text, min: u32, max: Option<u32>) -> Text {
        let postfix = |sign| Text(body.clone().at(Binding::Atom) + sign, Binding::Postfix);
        let mut items = vec![body.clone(); min as usize];
        match max {
            Some(max) => items.extend(vec![self.option(body.clone()); (max - min) as usize]),
            None if self.operators == Operators::Brackets => {
                items.push(Text::atom(format!("{{{}}}", body.0)));
            }
            None => {
                let sign = if items.pop().is_some() { "+" } else { "*" };
                items.push(postfix(sign));
            }
        }
        self.sequence(items)
    }

    fn option(&self, body: Text) -> Text {
        // Square brackets around what looks like a range would be taken for a class.
        let is_clear = body.0.starts_with(|c: char| c.is_alphanumeric() || "'\"".contains(c))
            && body.0.chars().nth(1).is_none_or(|c| c != '-' || body.0.starts_with(['\'', '"']));
        match self.operators {
            Operators::Brackets => Text::atom(format!("[{}]", body.0)),
            Operators::Mixed if body.1 < Binding::Postfix && is_clear => {
                Text::atom(format!("[{}]", body.0))
            }
            _ => Text(body.at(Binding::Atom) + "?", Binding::Postfix),
        }
    }
}

/// Text in quotes with backslash escapes. `marks` are the kinds of quote, the usual one first.
pub(super) fn quoted(text: &str, marks: [char; 2]) -> String {
    let mark = marks[usize::from(text.contains(marks[0]) && !text.contains(marks[1]))];
    // A backslash and a quote could end the terminal, so the quote is given by its code.
    let escaped = text.replace('\\', "\\\\").replace(mark, &format!("\\x{:02X}", mark as u32));
    format!("{mark}{}{mark}", crate::grammar::visible(&escaped))
}

/// The members of a class, unless there are more than `most`.
pub(super) fn members(class: &ClassUnicode, most: usize) -> Option<Vec<char>> {
    let all = class.iter().flat_map(|range| range.start()..=range.end());
    Some(all.take(most + 1).collect::<Vec<_>>()).filter(|members| members.len() <= most)
}
