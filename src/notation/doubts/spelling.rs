//! Names that are terminals only because they have no rule, and may not be meant as such.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Diagnostic, Doubt, Remedy, Span, advice};
use crate::notation::draft::{Atom, Draft, Word};
use crate::notation::informal::is_keyword;

/// The longest name that is indexed under its deletions, which take quadratic room.
const LONGEST_NAME: usize = 64;

/// A name that is no rule, has no declaration and stands nowhere in quotes, at its first place.
struct Loose<'a> {
    text: &'a str,
    span: Span,
}

/// A rule or a declared token that a name is close to. The likelier one is the lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Meant {
    distance: usize,
    is_used: bool,
    is_token: bool,
    word: Word,
}

/// How a name is written, where that may set rules apart from terminals.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// `A`, `A'` or `A1`.
    Letter,
    Capitalized,
    Capitals,
}

/// One doubt for each name that is close to a known one, or is written as the rules are and is no
/// usual token such as `Id`.
pub(super) fn lost_rules(draft: &Draft) -> Vec<Diagnostic> {
    let (loose, is_used) = loose_names(draft);
    if loose.is_empty() {
        return Vec::new();
    }
    let shape_of_rules = shape_of_rules(draft, &loose);
    let doubted = draft.warnings.iter().filter(|warning| warning.doubt.is_some());
    let doubted: FxHashSet<Span> = doubted.filter_map(|warning| warning.span).collect();
    let mut doubts = Vec::new();
    for (name, meant) in loose.iter().zip(misspellings(draft, &loose, &is_used)) {
        if draft.options.settles(name.text) {
            continue;
        }
        if let Some(meant) = meant {
            doubts.push(misspelt(name, &draft.words[meant.word], meant.is_token));
        } else if shape_of_rules.is_some()
            && shape(name.text) == shape_of_rules
            && !is_keyword(name.text)
            && !doubted.contains(&name.span)
        {
            doubts.push(undefined(name));
        }
    }
    doubts
}

/// The loose names, and for each word whether some other rule than its own uses it.
fn loose_names(draft: &Draft) -> (Vec<Loose<'_>>, Vec<bool>) {
    let mut is_known = vec![false; draft.words.len()];
    let mut is_used = vec![false; draft.words.len()];
    let tokens = draft.declarations.iter().filter_map(|it| it.token);
    for word in draft.rules.iter().map(|rule| rule.name).chain(tokens) {
        is_known[word.index()] = true;
    }
    let mut names = Vec::new();
    for rule in &draft.rules {
        rule.atoms(|atom, span| match *atom {
            Atom::Name(word) if word != rule.name && !is_used[word.index()] => {
                is_used[word.index()] = true;
                names.push((word, span));
            }
            Atom::Literal(word) | Atom::Caseless(word) => is_known[word.index()] = true,
            _ => {}
        });
    }
    is_used[draft.rules[0].name.index()] = true;
    names.retain(|(word, _)| !is_known[word.index()]);
    let loose = names.into_iter().map(|(word, span)| Loose { text: &draft.words[word], span });
    (loose.collect(), is_used)
}

fn shape(name: &str) -> Option<Shape> {
    let rest = name.strip_prefix(|c: char| c.is_ascii_uppercase())?;
    Some(if rest.chars().all(|c| c == '\'' || c.is_ascii_digit()) {
        Shape::Letter
    } else if rest.contains(char::is_lowercase) {
        Shape::Capitalized
    } else {
        Shape::Capitals
    })
}

/// The shape that marks a name as a rule. Textbooks keep capital letters for rules. Another shape
/// counts if most rules have it, and most of the bare terminals start in lower case.
fn shape_of_rules(draft: &Draft, loose: &[Loose]) -> Option<Shape> {
    let rules: FxHashSet<&str> = draft.rules.iter().map(|rule| &draft.words[rule.name]).collect();
    let first = shape(&draft.words[draft.rules[0].name])?;
    let alike = rules.iter().filter(|name| shape(name) == Some(first)).count();
    let lower = loose.iter().filter(|name| name.text.starts_with(char::is_lowercase)).count();
    let are_letters = first == Shape::Letter && alike == rules.len();
    (are_letters || alike * 2 >= rules.len() && lower * 2 >= loose.len()).then_some(first)
}

fn undefined(name: &Loose) -> Diagnostic {
    let text = name.text;
    let doubt = Doubt::new(format!("{text} is a terminal"), "its rule is missing")
        .worded(format!("{text} has no rule, so it is read as a terminal"));
    let hint = advice!["give it a rule, or confirm it with ", Remedy::Terminal(text.to_owned())];
    Diagnostic { code: "undefined-rule", ..doubt.at(name.span).with_hint(hint) }
}

fn misspelt(name: &Loose, other: &str, is_token: bool) -> Diagnostic {
    let text = name.text;
    let (code, message) = if is_token {
        ("misspelt-token", format!("{text} is not declared and is close to the token {other}"))
    } else {
        ("misspelt-rule", format!("{text} has no rule and is close to {other}"))
    };
    let doubt = Doubt::between(text, "a terminal", other).worded(message);
    let hint = advice![
        format!("it is read as a terminal; write {other}, or confirm it with "),
        Remedy::Terminal(text.to_owned())
    ];
    Diagnostic { code, ..doubt.at(name.span).with_hint(hint) }
}

/// For each loose name, the rule or declared token that is one slip away, or differs only in case
/// and separators. Names are indexed under each deletion of one letter, which avoids comparing
/// every pair.
fn misspellings(draft: &Draft, loose: &[Loose], is_used: &[bool]) -> Vec<Option<Meant>> {
    let mut by_key: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (index, name) in loose.iter().enumerate() {
        for key in keys(name.text) {
            by_key.entry(key).or_default().push(index);
        }
    }
    let mut best: Vec<Option<Meant>> = vec![None; loose.len()];
    let rules = draft.rules.iter().map(|rule| (rule.name, false));
    let tokens = draft.declarations.iter().filter_map(|it| Some((it.token?, true)));
    for (word, is_token) in rules.chain(tokens) {
        let near = keys(&draft.words[word]).filter_map(|key| by_key.get(&key));
        for &index in near.flat_map(|names| names.iter().take(16)) {
            if let Some(distance) = slip(loose[index].text, &draft.words[word]) {
                let is_used = is_token || is_used[word.index()];
                let meant = Meant { distance, is_used, is_token, word };
                best[index] = Some(best[index].map_or(meant, |best| best.min(meant)));
            }
        }
    }
    best
}

/// A name in lower case, without separators.
fn plain(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, '_' | '-' | ' ')).flat_map(char::to_lowercase).collect()
}

/// The plain name, and each string that lacks one of its letters. Near names share a key.
fn keys(name: &str) -> impl Iterator<Item = String> {
    let name = plain(name);
    let mut keys = Vec::new();
    if name.len() <= LONGEST_NAME {
        for (at, letter) in name.char_indices() {
            keys.push([&name[..at], &name[at + letter.len_utf8()..]].concat());
        }
    }
    keys.into_iter().chain([name])
}

/// How far `name` is from `meant`, if that looks like a slip rather than a choice.
fn slip(name: &str, meant: &str) -> Option<usize> {
    let is_capitals = |text: &str| !text.chars().any(char::is_lowercase);
    let a = plain(name);
    let b = plain(meant);
    let lengths = [&a, &b].map(|text| text.chars().count());
    // `a` beside `A`, and the token NUMBER beside the rule number, are conventions.
    if lengths[0].min(lengths[1]) < 3 || is_capitals(name) != is_capitals(meant) {
        let lost_prime = name.ends_with('\'') && name.trim_end_matches('\'') == meant;
        return lost_prime.then_some(1);
    }
    if a == b {
        return Some(0);
    }
    // Short words and numbered names are often one letter apart by design.
    let is_numbered = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
    let is_swap = lengths[0] == lengths[1] && strsim::levenshtein(&a, &b) == 2;
    let is_long =
        lengths[0].max(lengths[1]) >= 4 && (a.chars().next() == b.chars().next() || lengths[0] > 5);
    let is_close = a.len() <= LONGEST_NAME && strsim::osa_distance(&a, &b) == 1;
    (is_close && (is_swap || is_long) && !(is_numbered(&a) && is_numbered(&b))).then_some(1)
}

#[cfg(test)]
mod tests {
    use super::slip;

    #[test]
    fn slips_are_told_from_conventions() {
        for (name, rule) in
            [("exrp", "expr"), ("stmts", "stmt"), ("TypeDecl", "type_decl"), ("E'", "E")]
        {
            assert!(slip(name, rule).is_some(), "{name}");
        }
        for (name, rule) in [("a", "A"), ("NUMBER", "number"), ("then", "when"), ("key1", "key2")] {
            assert!(slip(name, rule).is_none(), "{name}");
        }
    }
}
