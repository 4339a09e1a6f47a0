//! Prints random plain grammars in the styles that students use, and reads them back.

use fastrand::Rng;

use super::rules;
use crate::grammar::Grammar;
use crate::notation::ReadOptions;
use crate::notation::detect::rule_heads::sign;

const NAMES: [[&str; 4]; 6] = [
    ["S", "A", "B", "C"],
    ["E", "E'", "T", "T'"],
    ["S", "A1", "A2", "B"],
    ["Prog", "Stmt", "Expr", "Rest"],
    ["prog", "stmt_list", "expr", "tail"],
    ["<prog>", "<stmt>", "<expr>", "<tail>"],
];
const LETTERS: [&str; 10] = ["a", "b", "c", "d", "e", "f", "i", "x", "0", "1"];
const WORDS: [&str; 8] = ["id", "num", "if", "else", "end", "null", "NUM", "foo"];
const SIGNS: [&str; 25] = [
    "+", "*", "?", "-", "/", ",", ";", ".", "=", ":", "<", ">", "#", "$", "@", "!", "^", "&", "%",
    "(", ")", "[", "]", "{", "}",
];
const BRACKETS: [[&str; 2]; 4] = [["(", ")"], ["(", ")"], ["[", "]"], ["{", "}"]];
const ARROWS: [&str; 9] = ["->", "->", "→", "::=", "-->", "=>", ":=", "=", ":"];
const EMPTY: [&str; 18] = [
    "ε", "ε", "λ", "eps", "epsilon", "EPSILON", "lambda", "", "e", "E", "@", "$", "^", "#", "!",
    "&", "null", "nil",
];

type Alternative = Vec<&'static str>;

#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    Everywhere,
    BetweenWords,
    Nowhere,
}

/// A grammar, and the choices that make a file of it.
struct Sample {
    names: Vec<&'static str>,
    rules: Vec<Vec<Alternative>>,
    empty: &'static str,
    arrow: &'static str,
    spacing: Spacing,
    terminator: &'static str,
}

fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

impl Sample {
    fn new(random: &mut Rng) -> Self {
        let names = pick(random, &NAMES)[..random.usize(1..=4)].to_vec();
        let spacings = [Spacing::Everywhere, Spacing::BetweenWords, Spacing::Nowhere];
        let can_glue = names[0].len() == 1 || names[0].starts_with('<');
        let mut sample = Self {
            empty: pick(random, &EMPTY),
            arrow: pick(random, &ARROWS),
            spacing: pick(random, &spacings[..2 + usize::from(can_glue)]),
            terminator: pick(random, &["", "", "", "", "", "", ";", "."]),
            rules: Vec::new(),
            names,
        };
        if sample.names.contains(&sample.empty) {
            sample.empty = "ε";
        }
        let terminals: Vec<_> = (0..random.usize(2..6)).map(|_| sample.terminal(random)).collect();
        for rule in 0..sample.names.len() {
            let count = random.usize(1..=3);
            let mut alternatives: Vec<_> =
                (0..count).map(|_| sample.alternative(random, &terminals)).collect();
            // Each rule calls the next, so that the first one is plainly the axiom.
            alternatives[0].extend(sample.names.get(rule + 1));
            if alternatives[0].is_empty() {
                alternatives[0].push(terminals[0]);
            }
            sample.rules.push(alternatives);
        }
        sample
    }

    /// No author uses one sign for two things.
    fn terminal(&self, random: &mut Rng) -> &'static str {
        loop {
            let terminal = match random.usize(..10) {
                0..4 => pick(random, &LETTERS),
                4..6 if self.spacing != Spacing::Nowhere => pick(random, &WORDS),
                _ => pick(random, &SIGNS),
            };
            if terminal != self.empty && terminal != self.terminator {
                return terminal;
            }
        }
    }

    fn alternative(&self, random: &mut Rng, terminals: &[&'static str]) -> Alternative {
        let mut symbols = Vec::new();
        for _ in 0..random.usize(..5) {
            let pool = if random.usize(..3) == 0 { &self.names } else { terminals };
            symbols.push(pick(random, pool));
        }
        if !symbols.is_empty() && random.usize(..6) == 0 {
            let [open, close] = pick(random, &BRACKETS);
            let from = random.usize(..symbols.len());
            symbols.insert(random.usize(from + 1..=symbols.len()), close);
            symbols.insert(from, open);
        }
        symbols
    }

    fn spell(&self, symbols: &Alternative) -> String {
        let mut text = if symbols.is_empty() { self.empty.to_owned() } else { String::new() };
        for symbol in symbols {
            let joins_words = text.ends_with(|c: char| c.is_alphanumeric() || c == '\'')
                && symbol.starts_with(char::is_alphanumeric);
            let is_spaced = match self.spacing {
                Spacing::Everywhere => !text.is_empty(),
                Spacing::BetweenWords => joins_words,
                Spacing::Nowhere => false,
            };
            text += if is_spaced { " " } else { "" };
            text += symbol;
        }
        text
    }

    /// Whether no rule would show where an unspaced arrow ends. `S:=a` is the very file that an
    /// author with the arrow `:=` types, so one who means `:` and `=` has to put a space.
    fn hides_arrow(&self) -> bool {
        self.rules.iter().all(|alternatives| {
            let start = format!("{}{}", self.arrow, self.spell(&alternatives[0]));
            sign(&start) != Some(self.arrow)
        })
    }

    fn file(&self, random: &mut Rng) -> String {
        let gap = if self.spacing != Spacing::Everywhere && random.bool() { "" } else { " " };
        let after = if self.hides_arrow() { " " } else { gap };
        let arrow = format!("{gap}{}{after}", self.arrow);
        let bar = pick(random, &[Some(" | "), Some(" | "), Some("\n    | "), None]);
        let label = pick(random, &["", "", "", "N. ", "(N) ", "N) "]);
        let mut lines = Vec::new();
        for (name, alternatives) in self.names.iter().zip(&self.rules) {
            let mut bodies: Vec<_> = alternatives.iter().map(|it| self.spell(it)).collect();
            if let Some(bar) = bar {
                bodies = vec![bodies.join(bar)];
            }
            for body in bodies {
                let label = label.replace('N', &(lines.len() + 1).to_string());
                lines.push(format!("{label}{name}{arrow}{body}{gap}{}\n", self.terminator));
            }
        }
        lines.concat()
    }

    /// The grammar as [`rules`] prints it.
    fn meaning(&self) -> String {
        let show = |symbol: &&str| match self.names.contains(symbol) {
            true => symbol.trim_matches(['<', '>']).to_owned(),
            false => format!("'{symbol}'"),
        };
        let mut text = String::new();
        for (name, alternatives) in self.names.iter().zip(&self.rules) {
            let spell = |symbols: &Alternative| match symbols.is_empty() {
                true => "ε".to_owned(),
                false => symbols.iter().map(show).collect::<Vec<_>>().join(" "),
            };
            let bodies: Vec<_> = alternatives.iter().map(spell).collect();
            text += &format!("{} -> {}\n", show(name), bodies.join(" | "));
        }
        text
    }

    /// All that its author could say about it.
    fn options(&self) -> ReadOptions {
        let symbols = self.rules.iter().flatten().flatten();
        let terminals = symbols.filter(|symbol| !self.names.contains(symbol));
        ReadOptions {
            notation: Some("bnf".to_owned()),
            empty: vec![self.empty.to_owned()],
            terminal: terminals.map(|&terminal| terminal.to_owned()).collect(),
            strict: true,
            ..ReadOptions::default()
        }
    }
}

fn read(file: &str, options: &ReadOptions) -> Option<Grammar> {
    Grammar::read("g.txt", file.as_bytes(), options).ok()
}

/// Whether following the remedies of at most `steps` doubts leads to the meaning.
fn can_settle(file: &str, options: &ReadOptions, meaning: &str, steps: usize) -> bool {
    let Some(grammar) = read(file, options) else { return false };
    let mut remedies = grammar.doubts().map(|(_, doubt)| doubt.remedies());
    rules(&grammar) == meaning
        || steps > 0
            && remedies
                .any(|it| !it.is_empty() && can_settle(file, &options.with(it), meaning, steps - 1))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Right,
    /// The remedies of its doubts lead to the meaning.
    Settled,
    /// It is refused with an error, which misleads nobody.
    Refused,
    /// It has a doubt, but only other options or an edit lead to the meaning.
    Doubted,
    SilentlyMisread,
}

fn outcome(file: &str, meaning: &str) -> Outcome {
    let options = ReadOptions::default();
    match read(file, &options) {
        None => Outcome::Refused,
        Some(grammar) if rules(&grammar) == meaning => Outcome::Right,
        Some(grammar) if grammar.doubts().next().is_none() => Outcome::SilentlyMisread,
        Some(_) if can_settle(file, &options, meaning, 4) => Outcome::Settled,
        Some(_) => Outcome::Doubted,
    }
}

/// Each sample with its file. `EBNET_STYLES` asks for more of them.
fn samples() -> impl Iterator<Item = (Sample, String)> {
    let count = std::env::var("EBNET_STYLES").map_or(600, |count| count.parse().unwrap());
    (0..count).map(|seed| {
        let mut random = Rng::with_seed(seed);
        let sample = Sample::new(&mut random);
        let file = sample.file(&mut random);
        (sample, file)
    })
}

#[test]
fn a_grammar_in_any_style_is_read_right_or_has_a_doubt_that_leads_there() {
    let mut counts = std::collections::BTreeMap::new();
    let mut failures = String::new();
    for (sample, file) in samples() {
        let outcome = outcome(&file, &sample.meaning());
        *counts.entry(outcome).or_insert(0) += 1;
        if outcome > Outcome::Refused {
            let found = super::report(Grammar::read("g.txt", file.as_bytes(), &Default::default()));
            failures += &format!("=== {outcome:?}\n{file}---\n{found}");
        }
    }
    assert!(failures.is_empty(), "{failures}{counts:?}");
    let count = |outcome| counts.get(&outcome).copied().unwrap_or(0);
    assert!(count(Outcome::Settled) * 10 > count(Outcome::Right), "too mild: {counts:?}");
    assert!(count(Outcome::Refused) * 100 < count(Outcome::Right), "{counts:?}");
}

#[test]
fn naming_the_notation_and_the_signs_gives_the_meaning_and_leaves_no_doubt() {
    let mut failures = String::new();
    for (sample, file) in samples() {
        let found = Grammar::read("g.txt", file.as_bytes(), &sample.options());
        if !found.as_ref().is_ok_and(|grammar| rules(grammar) == sample.meaning()) {
            failures += &format!("=== Told\n{file}---\n{}", super::report(found));
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
