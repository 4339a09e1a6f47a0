//! The signs that some course writes for the empty string, and another uses as terminals.
//!
//! Such a sign is in doubt if it is unquoted, stands only as a whole alternative, and the file has
//! no other empty string.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Diagnostic, Doubt, ExprKind, Remedy, Span};
use crate::notation::draft::{Atom, Draft, Node, Word};

const SIGNS: [&str; 34] = [
    "e", "E", "@", "$", "^", "#", "!", "~", "&", "_", "-", "?", "%", "\\", "<>", "∧", "∅", "Ø",
    "ø", "Φ", "φ", "ϕ", "ξ", "£", "§", "∈", "€", "λ", "Λ", "Ε", "ℰ", "е", "э", "空",
];
/// These count in any letter case.
const WORDS: [&str; 17] = [
    "null", "nil", "none", "nothing", "void", "empty", "blank", "lambda", "lamda", "ep", "phi",
    "vacio", "vacío", "vazio", "vide", "vuoto", "leer",
];
/// Each of these is a terminal where its partner is an alternative beside it.
const PARTNERS: [(&str, &str); 3] = [("-", "+"), ("void", "int"), ("null", "true")];
/// So many alternatives of one symbol each are a list of operators, letters or keywords.
const LIST: usize = 5;

/// Whether some course writes this for the empty string. Epsilon is misspelt in many ways.
pub(in crate::notation) fn may_mean_empty(text: &str) -> bool {
    let is_epsilon = text.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("eps"));
    SIGNS.contains(&text) || is_epsilon || WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// The two readings of a sign, with the empty string first if it `is_empty`.
pub(in crate::notation) fn empty_sign_doubt(sign: &str, is_empty: bool) -> Doubt {
    let is_word = sign.starts_with(char::is_alphabetic);
    let subject = if is_word { sign.to_owned() } else { format!("'{sign}'") };
    let as_empty = Remedy::Empty(sign.to_owned());
    let as_terminal = Remedy::Terminal(sign.to_owned());
    if is_empty {
        let doubt = Doubt::between(&subject, "the empty string", "a terminal");
        doubt.selected_by(as_terminal).confirmed_by(as_empty)
    } else {
        let doubt = Doubt::between(&subject, "a terminal", "the empty string");
        doubt.selected_by(as_empty).confirmed_by(as_terminal)
    }
}

/// How the candidates are used in the rules.
#[derive(Default)]
struct Uses {
    /// The first place of each one that is a whole alternative.
    alone: FxHashMap<Word, Span>,
    /// Those that stand among other symbols.
    ruled_out: FxHashSet<Word>,
    has_empty: bool,
    has_quotes: bool,
}

pub(super) fn terminals_that_may_be_empty(draft: &Draft, text: &str) -> Vec<Diagnostic> {
    let candidates = candidates(draft);
    if candidates.is_empty() {
        return Vec::new();
    }
    let mut uses = Uses::default();
    let walk = Walk { draft, text, candidates };
    for rule in &draft.rules {
        walk.choice(&rule.alternatives, &mut uses);
    }
    let mut doubts = Vec::new();
    for (&word, &span) in &uses.alone {
        let sign = &draft.words[word];
        // Beside quoted keywords, NULL is the name of a token.
        let is_token = uses.has_quotes && ["NULL", "NIL", "NONE", "VOID", "BLANK"].contains(&sign);
        // A lone `#` is so common for ε that some files have it beside another spelling.
        let has_other = uses.has_empty && sign != "#";
        if !uses.ruled_out.contains(&word) && !has_other && !is_token {
            doubts.push(empty_sign_doubt(sign, false).at(span));
        }
    }
    doubts
}

/// The words of the file that may mean the empty string, and that nothing else explains.
fn candidates(draft: &Draft) -> FxHashSet<Word> {
    let is_open = |text: &str| may_mean_empty(text) && !draft.options.settles(text);
    let mut words: FxHashSet<Word> =
        draft.words.all().filter(|&word| is_open(&draft.words[word])).collect();
    if !words.is_empty() {
        let rules = draft.rules.iter().map(|rule| rule.name);
        for word in rules.chain(draft.declarations.iter().filter_map(|it| it.token)) {
            words.remove(&word);
        }
    }
    words
}

struct Walk<'a> {
    draft: &'a Draft,
    text: &'a str,
    candidates: FxHashSet<Word>,
}

impl Walk<'_> {
    fn choice(&self, alternatives: &[Node], uses: &mut Uses) {
        let lone = || alternatives.iter().filter_map(word_of).map(|word| &self.draft.words[word]);
        let is_list = alternatives.len() >= LIST && lone().count() == alternatives.len();
        let mut explained = Vec::new();
        for (sign, partner) in PARTNERS {
            if lone().any(|text| text == partner) {
                explained.push(sign);
            }
        }
        for node in alternatives {
            let text = word_of(node).map_or("", |word| &self.draft.words[word]);
            self.node(node, !is_list && !explained.contains(&text), uses);
        }
    }

    fn node(&self, node: &Node, is_alone: bool, uses: &mut Uses) {
        match &node.kind {
            ExprKind::Empty => uses.has_empty = true,
            ExprKind::Choice(alternatives) => self.choice(alternatives, uses),
            ExprKind::Symbol(atom) => {
                let Some(word) = word_of(node) else { return };
                let is_quoted = matches!(atom, Atom::Literal(_))
                    && self.text.get(node.span.range()) != Some(&self.draft.words[word]);
                uses.has_quotes |= is_quoted;
                if !self.candidates.contains(&word) {
                    return;
                }
                if is_alone && !is_quoted {
                    uses.alone.entry(word).or_insert(node.span);
                } else if !is_quoted {
                    uses.ruled_out.insert(word);
                }
            }
            _ => {
                for child in node.children() {
                    self.node(child, false, uses);
                }
            }
        }
    }
}

fn word_of(node: &Node) -> Option<Word> {
    match node.kind {
        ExprKind::Symbol(Atom::Name(word) | Atom::Literal(word)) => Some(word),
        _ => None,
    }
}
