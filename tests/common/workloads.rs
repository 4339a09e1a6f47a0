//! Seeded grammars and inputs of any size, for tests and benchmarks.

use fastrand::Rng;

pub const KEYWORDS: usize = 200;

/// One part of an alternative: a keyword, or a rule that it calls after that keyword.
#[derive(Clone, Copy)]
pub enum Part {
    Keyword(usize),
    Call(usize),
    /// `[keyword rule]`
    Optional(usize, usize),
    /// `{keyword rule}`
    Repeated(usize, usize),
}

/// An LL(1) grammar in which every rule is reachable, productive, and calls others before and
/// after it. Keywords are drawn from three groups so that no choice collides with what follows.
pub fn ll1_rules(count: usize, with_operators: bool) -> Vec<Vec<Vec<Part>>> {
    let mut random = Rng::with_seed(1);
    let rule = |index: usize| {
        let opener = random.usize(0..97);
        let mut callee = |child: usize| if child < count { child } else { random.usize(0..count) };
        let callees = [2 * index + 1, 2 * index + 2, count, count].map(&mut callee);
        let [option, repeat] = [(); 2].map(|()| random.usize(100..150));
        let mut closer = || Part::Keyword(random.usize(150..KEYWORDS));
        let mut first = vec![Part::Keyword(opener), Part::Call(callees[0])];
        let mut second = vec![Part::Keyword(opener + 1), Part::Call(callees[1])];
        if with_operators {
            first.push(Part::Optional(option, callees[2]));
            second.push(Part::Repeated(repeat, callees[3]));
        }
        first.push(closer());
        second.push(closer());
        vec![first, second, vec![Part::Keyword(opener + 2), closer()]]
    };
    (0..count).map(rule).collect()
}

/// How one tool writes a rule.
pub struct Spelling {
    pub rule: [&'static str; 3],
    pub quote: char,
    pub optional: [&'static str; 2],
    pub repeated: [&'static str; 2],
}

pub const NATIVE: Spelling =
    Spelling { rule: ["r", " -> ", ""], quote: '\'', optional: ["[", "]"], repeated: ["{", "}"] };

pub fn write_rules(rules: &[Vec<Vec<Part>>], spelling: &Spelling) -> String {
    let Spelling { rule: [prefix, arrow, end], quote, optional, repeated } = spelling;
    let keyword = |index: usize| format!("{quote}k{index}{quote}");
    let group = |[open, close]: &[&str; 2], first, rule| {
        format!("{open}{} {prefix}{rule}{close}", keyword(first))
    };
    let part = |part: &Part| match *part {
        Part::Keyword(index) => keyword(index),
        Part::Call(rule) => format!("{prefix}{rule}"),
        Part::Optional(first, rule) => group(optional, first, rule),
        Part::Repeated(first, rule) => group(repeated, first, rule),
    };
    let lines = rules.iter().enumerate().map(|(index, alternatives)| {
        let sides: Vec<String> = alternatives
            .iter()
            .map(|parts| parts.iter().map(part).collect::<Vec<_>>().join(" "))
            .collect();
        format!("{prefix}{index}{arrow}{}{end}\n", sides.join(" | "))
    });
    lines.collect()
}

fn word(random: &mut Rng) -> String {
    (0..random.usize(3..10)).map(|_| random.lowercase()).collect()
}

/// The tokens of a record such as a web service sends.
pub fn json_record(random: &mut Rng, depth: u32, tokens: &mut Vec<String>) {
    const KEYS: [&str; 10] = [
        "id",
        "name",
        "email",
        "created_at",
        "score",
        "tags",
        "active",
        "address",
        "description",
        "items",
    ];
    tokens.push("{".into());
    for index in 0..random.usize(2..8) {
        tokens.extend((index > 0).then(|| ",".into()));
        tokens.extend([format!("\"{}\"", KEYS[random.usize(..KEYS.len())]), ":".into()]);
        json_value(random, depth, tokens);
    }
    tokens.push("}".into());
}

fn json_value(random: &mut Rng, depth: u32, tokens: &mut Vec<String>) {
    match random.u32(0..if depth > 0 { 12 } else { 10 }) {
        0..=3 => tokens.push(format!("\"{}\"", word(random))),
        4 => tokens.push(format!(
            "\"{}\\n\\u00e9 é\"",
            (0..6).map(|_| word(random)).collect::<Vec<_>>().join(" ")
        )),
        5 | 6 => tokens.push(random.u32(0..1_000_000).to_string()),
        7 => tokens.push(format!("-{}.{}", random.u32(0..1000), random.u32(0..10_000))),
        8 | 9 => tokens.push(["true", "false", "null"][random.usize(0..3)].into()),
        10 => json_record(random, depth - 1, tokens),
        _ => {
            tokens.push("[".into());
            for index in 0..random.usize(0..5) {
                tokens.extend((index > 0).then(|| ",".into()));
                json_value(random, depth - 1, tokens);
            }
            tokens.push("]".into());
        }
    }
}

/// An array of records, one on each line.
pub fn json(bytes: usize) -> String {
    let (mut random, mut text) = (Rng::with_seed(2), String::from("[{}"));
    while text.len() < bytes {
        let mut tokens = Vec::new();
        json_record(&mut random, 3, &mut tokens);
        text += ",\n  ";
        tokens.iter().for_each(|token| {
            text.extend([token.as_str(), if token == ":" || token == "," { " " } else { "" }])
        });
    }
    text + "]\n"
}

/// The same records with each member on a line of its own, and four spaces for each level.
pub fn indented_json(bytes: usize) -> String {
    let (mut random, mut text) = (Rng::with_seed(2), String::from("[\n    {}"));
    let mut depth = 1;
    while text.len() < bytes {
        let mut tokens = vec![",".to_owned()];
        json_record(&mut random, 3, &mut tokens);
        for token in &tokens {
            if token == "}" || token == "]" {
                depth -= 1;
                text += &format!("\n{}", "    ".repeat(depth));
            }
            text += token;
            depth += usize::from(token == "{" || token == "[");
            match token.as_str() {
                "{" | "[" | "," => text += &format!("\n{}", "    ".repeat(depth)),
                ":" => text += " ",
                _ => {}
            }
        }
    }
    text + "\n]\n"
}

fn pl0_expression(random: &mut Rng, depth: u32) -> String {
    match random.u32(0..if depth > 0 { 6 } else { 3 }) {
        0 | 1 => format!("v{}", word(random)),
        2 => random.u32(0..10_000).to_string(),
        3 => format!("({})", pl0_expression(random, depth - 1)),
        _ => format!(
            "{} {} {}",
            pl0_expression(random, depth - 1),
            ["+", "-", "*", "/"][random.usize(0..4)],
            pl0_expression(random, depth - 1)
        ),
    }
}

fn pl0_statement(random: &mut Rng, depth: u32) -> String {
    let [left, right] = [(); 2].map(|()| pl0_expression(random, 2));
    match random.u32(0..if depth > 0 { 7 } else { 4 }) {
        0..=2 => format!("v{} := {left}", word(random)),
        3 => format!("call p{}0", word(random)),
        4 => format!("if {left} <= {right} then {}", pl0_statement(random, depth - 1)),
        5 => format!("while {left} # {right} do {}", pl0_statement(random, depth - 1)),
        _ => format!(
            "begin\n    {};\n    {}\n  end",
            pl0_statement(random, depth - 1),
            pl0_statement(random, depth - 1)
        ),
    }
}

/// A program of many procedures.
pub fn pl0(bytes: usize) -> String {
    let (mut random, mut text) =
        (Rng::with_seed(3), String::from("const limit = 100;\nvar x, y;\n"));
    while text.len() < bytes {
        let statements: Vec<String> = (0..5).map(|_| pl0_statement(&mut random, 2)).collect();
        text += &format!(
            "procedure p{}0;\nvar v1, v2;\nbegin\n  {}\nend;\n",
            word(&mut random),
            statements.join(";\n  ")
        );
    }
    text + "x := 1.\n"
}
