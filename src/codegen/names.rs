//! Identifiers for rules and terminals, whatever their names.
//!
//! They are ASCII, since C99 and rustc's lints are wary of anything else. Each target puts a prefix
//! before them, so none can be a keyword or a name of its library.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, RuleId, Terminal, TerminalId, TerminalKind};

const MOST_WORDS: usize = 12;
/// The members that the targets add to the tokens, and the one word that a prefix cannot save.
const RESERVED_TOKENS: [&str; 4] = ["endofinput", "unmatched", "skipped", "self"];

const PUNCTUATION: &str = "!bang \"quote #hash $dollar %percent &ampersand 'apostrophe (left-paren \
    )right-paren *star +plus ,comma -minus .dot /slash :colon ;semicolon <less =equals >greater \
    ?question @at [left-bracket \\backslash ]right-bracket ^caret _underscore `backtick \
    {left-brace |bar }right-brace ~tilde";
const LETTERS: &str = "àáâãäåąa æae çćčc ďd èéêëęěe ğg ìíîïıi łl ñńňn òóôõöøőo œoe řr śšşșs ßss ťțt \
    ùúûüůűu ýÿy źżžz αάаa βбb вv γгg δдd εέηήеёэe жzh ζзz θth ιίиіi йыυύy κкk λлl μмm νнn ξx οόωώоo \
    πпp ρрr σςсs τтt уu φфf χхkh ψps цts чch шщsh юyu яya ъь";

/// Lower-case words, of which the first starts with a letter.
#[derive(Clone, Debug)]
pub(super) struct Name(Vec<String>);

impl Name {
    pub fn snake(&self) -> String {
        self.0.join("_")
    }

    pub fn upper(&self) -> String {
        self.snake().to_ascii_uppercase()
    }

    pub fn camel(&self) -> String {
        self.0.iter().map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
    }
}

#[derive(Debug)]
pub(super) struct Names {
    rules: Vec<Name>,
    tokens: Vec<Name>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let rules = grammar.rules.iter().map(|rule| words(&rule.name));
        let tokens = grammar.terminals().map(|terminal| token_words(&grammar[terminal]));
        let mut tokens = distinct(tokens, "token", &RESERVED_TOKENS);
        tokens.push(Name(words("end of input")));
        Self { rules: distinct(rules, "rule", &[]), tokens }
    }

    pub fn rule(&self, rule: RuleId) -> &Name {
        &self.rules[rule.index()]
    }

    pub fn token(&self, terminal: TerminalId) -> &Name {
        &self.tokens[terminal.index()]
    }
}

/// Numbers the names that would be alike in any style.
fn distinct(names: impl Iterator<Item = Vec<String>>, kind: &str, reserved: &[&str]) -> Vec<Name> {
    let mut taken: FxHashSet<String> = reserved.iter().map(|&word| word.to_owned()).collect();
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    let make = |mut words: Vec<String>| {
        words.truncate(MOST_WORDS);
        if !words.first().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_alphabetic())) {
            words.insert(0, kind.to_owned());
        }
        let (stem, length) = (words.concat(), words.len());
        while !taken.insert(words.concat()) {
            let count = counts.entry(stem.clone()).or_insert(1);
            *count += 1;
            words.truncate(length);
            words.push(count.to_string());
        }
        Name(words)
    };
    names.map(make).collect()
}

fn token_words(terminal: &Terminal) -> Vec<String> {
    let name = &terminal.name;
    match terminal.kind {
        TerminalKind::Class(_) => [vec!["class".to_owned()], words(name)].concat(),
        TerminalKind::Literal
            if !name.starts_with(char::is_alphabetic)
                || name.ends_with(|c: char| c.is_ascii_punctuation()) =>
        {
            name.split_inclusive(|c: char| !c.is_alphanumeric()).flat_map(spelled_out).collect()
        }
        _ => words(name),
    }
}

/// The words of some letters, and the name of the character that may follow them.
fn spelled_out(piece: &str) -> Vec<String> {
    let letters = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
    let mark = piece[letters.len()..].chars().next().map(|mark| match mark {
        ' ' => "space".to_owned(),
        '\t' => "tab".to_owned(),
        '\n' => "newline".to_owned(),
        '\r' => "carriage-return".to_owned(),
        _ => (PUNCTUATION.split(' ').find_map(|entry| entry.strip_prefix(mark)))
            .map_or_else(|| code(mark), str::to_owned),
    });
    [words(letters), words(&mark.unwrap_or_default())].concat()
}

fn code(character: char) -> String {
    format!("u{:04x}", character as u32)
}

/// Splits at punctuation and where lower case turns to upper.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut is_after_lower = false;
    for character in name.chars() {
        if is_after_lower && character.is_uppercase() {
            spaced.push(' ');
        }
        is_after_lower = character.is_lowercase();
        match character.to_lowercase().next().unwrap_or(character) {
            '\'' | '′' | '’' => spaced.push_str(" prime "),
            lower if lower.is_ascii_alphanumeric() => spaced.push(lower),
            lower if lower.is_ascii() => spaced.push(' '),
            lower => match LETTERS.split(' ').find(|entry| entry.contains(lower)) {
                Some(entry) => spaced.extend(entry.chars().filter(char::is_ascii)),
                None => spaced.push_str(&format!(" {} ", code(lower))),
            },
        }
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}
