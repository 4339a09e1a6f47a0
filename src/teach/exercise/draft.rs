//! Random rules in the style of exams, and the quick tests that spare most of them an analysis.

use fastrand::Rng;

use super::distance;

/// Capitals are rules, and small letters are terminals. An `e` could be taken for ε.
const RULE_NAMES: &[u8] = b"SABC";
const TERMINALS: &[u8] = b"abcd";
/// Symbols in the strings that are compared to find a rule that says something twice.
const COMPARED_LENGTH: usize = 5;
const MOST_FACTORS: usize = 4;
const MOST_ALTERNATIVES: usize = 3;

type Word = Vec<u8>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    Once,
    Optional,
    Star,
    Plus,
}

/// A choice of words, under an operator.
#[derive(Clone)]
struct Factor {
    words: Vec<Word>,
    operator: Operator,
}

/// For each rule its alternatives, each a sequence of factors.
#[derive(Clone)]
pub(super) struct Draft(Vec<Vec<Vec<Factor>>>);

/// Drawn in 32 bits, since a `usize` would give other numbers on other platforms.
fn below(random: &mut Rng, bound: usize) -> usize {
    random.u32(..bound as u32) as usize
}

pub(super) fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[below(random, items.len())]
}

fn draw_alternative(random: &mut Rng, rules: usize) -> Vec<Factor> {
    (0..pick(random, &[1, 2, 2, 3, 3, 3])).map(|_| Factor::draw(random, rules)).collect()
}

/// Whether an alternative is `[x]`, or `x*` among others, where an exam would write `x | ε`.
fn hides_epsilon(factors: &[Factor], alternatives: usize) -> bool {
    matches!(factors, [only] if only.operator == Operator::Optional || only.can_be_skipped() && alternatives > 1)
}

fn is_rule(symbol: u8) -> bool {
    symbol.is_ascii_uppercase()
}

impl Factor {
    fn draw(random: &mut Rng, rules: usize) -> Self {
        let symbol = |random: &mut Rng| {
            let is_call = random.u32(..100) < 40;
            pick(random, if is_call { &RULE_NAMES[..rules] } else { TERMINALS })
        };
        let repeat =
            pick(random, &[Operator::Optional, Operator::Star, Operator::Star, Operator::Plus]);
        let first = symbol(random);
        let second = symbol(random);
        match random.u32(..100) {
            76..84 => Self { words: vec![vec![first]], operator: repeat },
            84..96 if first != second => {
                Self { words: vec![vec![first, second]], operator: repeat }
            }
            96.. if first != second => {
                let operator = pick(random, &[Operator::Once, Operator::Star]);
                Self { words: vec![vec![first], vec![second]], operator }
            }
            _ => Self { words: vec![vec![first]], operator: Operator::Once },
        }
    }

    fn can_be_skipped(&self) -> bool {
        matches!(self.operator, Operator::Optional | Operator::Star)
    }

    /// Each way to go on from one of `prefixes` through this factor, as far as they are compared.
    fn extend(&self, prefixes: Vec<Word>) -> Vec<Word> {
        let mut all = if self.can_be_skipped() { prefixes.clone() } else { Vec::new() };
        let mut last = prefixes;
        while !last.is_empty() {
            let longer = last
                .iter()
                .flat_map(|prefix| self.words.iter().map(|it| [&prefix[..], it].concat()));
            last = longer.filter(|word| word.len() <= COMPARED_LENGTH).collect();
            all.extend(last.iter().cloned());
            if matches!(self.operator, Operator::Once | Operator::Optional) {
                break;
            }
        }
        all
    }

    fn text(&self, name: &dyn Fn(u8) -> String) -> String {
        let word =
            |word: &Word| word.iter().map(|&symbol| name(symbol)).collect::<Vec<_>>().join(" ");
        let inside = self.words.iter().map(word).collect::<Vec<_>>().join(" | ");
        let operand = if inside.contains(' ') { format!("({inside})") } else { inside.clone() };
        match self.operator {
            Operator::Once => operand,
            Operator::Optional => format!("[{inside}]"),
            Operator::Star => format!("{operand}*"),
            Operator::Plus => format!("{operand}+"),
        }
    }
}

impl Draft {
    pub fn draw(random: &mut Rng, rules: usize) -> Self {
        let mut draft = Vec::new();
        for _ in 0..rules {
            let alternatives = 0..pick(random, &[1, 1, 2]);
            draft.push(alternatives.map(|_| draw_alternative(random, rules)).collect());
        }
        Self(draft)
    }

    /// A copy with one small change: a factor or an alternative is replaced, added or dropped.
    pub fn changed(&self, random: &mut Rng) -> Self {
        let rules = self.0.len();
        let mut copy = self.clone();
        let alternatives = &mut copy.0[below(random, rules)];
        let count = alternatives.len();
        let which = below(random, count);
        let factors = &mut alternatives[which];
        let at = below(random, factors.len() + 1);
        match random.u32(..10) {
            0..4 if at < factors.len() => factors[at] = Factor::draw(random, rules),
            4..6 if factors.len() < MOST_FACTORS => factors.insert(at, Factor::draw(random, rules)),
            6 if at < factors.len() => drop(factors.remove(at)),
            7 if count > 1 => drop(alternatives.remove(which)),
            8 if count < MOST_ALTERNATIVES => alternatives.push(Vec::new()),
            _ => *factors = draw_alternative(random, rules),
        }
        // An ε is written last.
        alternatives.sort_by_key(Vec::is_empty);
        copy
    }

    fn symbols_of(&self, rule: usize) -> impl Iterator<Item = u8> {
        let factors = self.0[rule].iter().flatten();
        factors.flat_map(|factor| factor.words.iter().flatten().copied())
    }

    fn symbols(&self) -> impl Iterator<Item = u8> {
        (0..self.0.len()).flat_map(|rule| self.symbols_of(rule))
    }

    /// How far its text is from looking right. Only a draft with 0 is worth an analysis.
    pub fn faults(&self) -> usize {
        let rules = self.0.len();
        let symbols: Word = self.symbols().collect();
        let calls = symbols.iter().filter(|&&symbol| is_rule(symbol)).count();
        let terminals = TERMINALS.iter().filter(|terminal| symbols.contains(terminal)).count();
        let factors = self.0.iter().flatten().flatten();
        let operators = factors.filter(|factor| factor.operator != Operator::Once).count();
        let mut faults = distance(calls, rules..=rules + 2)
            + distance(symbols.len(), 2 * rules + 3..=3 * rules + 3)
            + distance(terminals, 3..=4)
            + distance(operators, 1..=rules);
        for (rule, name) in RULE_NAMES[..rules].iter().enumerate() {
            let own: Word = self.symbols_of(rule).collect();
            let is_called_earlier =
                (0..rule).any(|caller| self.symbols_of(caller).any(|it| it == *name));
            faults += usize::from(rule > 0 && !is_called_earlier)
                + distance(own.len(), 2..=6)
                + usize::from(own.iter().all(|&symbol| is_rule(symbol)))
                + self.0[rule]
                    .iter()
                    .filter(|factors| hides_epsilon(factors, self.0[rule].len()))
                    .count()
                + own.windows(2).filter(|pair| pair[0] == pair[1]).count();
        }
        if faults > 0 {
            faults
        } else {
            (0..rules).filter(|&rule| self.repeats_itself(rule)).count()
        }
    }

    /// Whether a rule gives one string of symbols in two ways, as `a* | a` does. Its machine would
    /// hide that, and the student would wonder.
    fn repeats_itself(&self, rule: usize) -> bool {
        let mut words: Vec<Word> = Vec::new();
        for factors in &self.0[rule] {
            words.extend(
                factors.iter().fold(vec![Vec::new()], |prefixes, factor| factor.extend(prefixes)),
            );
        }
        words.sort_unstable();
        words.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// In the native notation, with the terminals named in the order in which they first appear.
    pub fn text(&self) -> String {
        let mut order: Vec<u8> = Vec::new();
        for symbol in self.symbols() {
            if !is_rule(symbol) && !order.contains(&symbol) {
                order.push(symbol);
            }
        }
        let name = |symbol: u8| match order.iter().position(|&terminal| terminal == symbol) {
            Some(place) => format!("'{}'", char::from(TERMINALS[place])),
            None => char::from(symbol).to_string(),
        };
        let alternative = |factors: &Vec<Factor>| match &factors[..] {
            [] => "ε".to_owned(),
            // A choice that stands alone needs no brackets.
            [only] if only.operator == Operator::Once => only.text(&name).replace(['(', ')'], ""),
            _ => factors.iter().map(|factor| factor.text(&name)).collect::<Vec<_>>().join(" "),
        };
        let mut text = String::new();
        for (alternatives, &rule) in self.0.iter().zip(RULE_NAMES) {
            let alternatives: Vec<String> = alternatives.iter().map(alternative).collect();
            text += &format!("{} -> {}\n", name(rule), alternatives.join(" | "));
        }
        text
    }
}
