//! ISO's names, which may be several words. The spaces in a name do not count.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Doubt;
use crate::notation::draft::{Draft, Word};
use crate::notation::syntax::token::{Kind, Token, extent};

/// The most words of a name that is picked out of a longer run of words.
const LONGEST_NAME: usize = 12;

fn is_word(token: &Token) -> bool {
    matches!(token.kind, Kind::Name(_))
}

/// Cuts the tokens into runs of words on one line, and single other tokens.
fn runs(tokens: &[Token]) -> Vec<&[Token]> {
    tokens.chunk_by(|a, b| is_word(a) && is_word(b) && !b.starts_line()).collect()
}

fn heads<'a>(runs: &[&'a [Token]]) -> impl Iterator<Item = &'a [Token]> {
    runs.windows(2).filter(|pair| pair[1][0].defines() && is_word(&pair[0][0])).map(|pair| pair[0])
}

/// The words that the names of rules consist of.
pub(super) fn head_words(tokens: &[Token]) -> FxHashSet<Word> {
    heads(&runs(tokens)).flatten().filter_map(Token::name).collect()
}

fn text(draft: &Draft, words: &[Token], between: &str) -> String {
    let words = words.iter().filter_map(Token::name).map(|word| &draft.words[word]);
    words.collect::<Vec<_>>().join(between)
}

/// The names of the rules, by their letters without spaces.
struct Rules(FxHashMap<String, Word>);

impl Rules {
    fn find(&self, draft: &Draft, words: &[Token]) -> Option<Word> {
        self.0.get(&text(draft, words, "")).copied()
    }
}

fn one_name(name: Word, words: &[Token]) -> Token {
    Token { kind: Kind::Name(name), span: extent(words), ..words[0].clone() }
}

/// Makes one name of `decimal digit`, unless its author has merely left out the comma.
pub(super) fn join(draft: &mut Draft, tokens: &[Token]) -> Vec<Token> {
    let runs = runs(tokens);
    let mut rules = Rules(FxHashMap::default());
    for head in heads(&runs) {
        let name = draft.words.intern(&text(draft, head, " "));
        rules.0.entry(text(draft, head, "")).or_insert(name);
    }
    let has_commas = tokens.iter().any(|token| token.is(','));
    let mut result: Vec<Token> = Vec::new();
    let mut previous: &[Token] = &[];
    for run in runs {
        let broken = [std::mem::replace(&mut previous, run), run];
        if !is_word(&run[0]) {
            result.push(run[0].clone());
        } else if broken[0].first().is_some_and(is_word)
            && let Some(name) = rules.find(draft, &broken.concat())
            && (has_commas || draft.words[name].contains(' '))
        {
            // A name may be broken over two lines.
            while result.pop_if(|last| last.span.start >= broken[0][0].span.start).is_some() {}
            result.push(one_name(name, &broken.concat()));
        } else if has_commas && !run.chunks(1).any(|word| rules.find(draft, word).is_some()) {
            let name = rules.find(draft, run);
            let name = name.unwrap_or_else(|| draft.words.intern(&text(draft, run, " ")));
            result.push(one_name(name, run));
        } else {
            let names = pick_names(draft, &rules, run, has_commas);
            if has_commas && names.len() > 1 {
                doubt_missing_comma(draft, run);
            }
            result.extend(names);
        }
    }
    result
}

/// Cuts a run of words into the longest names of rules, and single words.
fn pick_names(draft: &Draft, rules: &Rules, mut run: &[Token], has_commas: bool) -> Vec<Token> {
    let mut names = Vec::new();
    while !run.is_empty() {
        // In a file without commas, `a b` is two symbols even if there is a rule `ab`.
        let rule = |length: usize| {
            let name = rules.find(draft, &run[..length])?;
            let is_meant = has_commas || draft.words[name] == text(draft, &run[..length], " ");
            is_meant.then_some((name, length))
        };
        let (token, length) = match (1..=run.len().min(LONGEST_NAME)).rev().find_map(rule) {
            Some((name, length)) => (one_name(name, &run[..length]), length),
            None => (run[0].clone(), 1),
        };
        names.push(token);
        run = &run[length..];
    }
    names
}

fn doubt_missing_comma(draft: &mut Draft, run: &[Token]) {
    let words = text(draft, &run[..run.len().min(LONGEST_NAME)], " ");
    let doubt = Doubt::new(format!("{words} is several symbols"), "it is one name")
        .at(extent(run))
        .with_message(format!("no rule is named {words}, so it is read as if a comma were missing"))
        .with_hint("put commas between the symbols, or give that name a rule");
    draft.warnings.push(doubt);
}
