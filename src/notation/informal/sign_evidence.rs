//! Weighs the clues of a whole file: is a sign likelier an operator or a terminal, and does the
//! file rule out the other reading?
//!
//! The two questions are kept apart. [`Evidence::is_operator`] is all rules of thumb.
//! [`Evidence::is_sure`] has two rules: an operator is sure only in a file that proves to be EBNF,
//! and a terminal only in a file that proves to be plain and has no operator at all.

use rustc_hash::FxHashSet;

use super::sheet::Sheet;
use super::sign_clues::{Clue, Sign};
use crate::notation::draft::Word;
use crate::notation::syntax::token::{Kind, Token};

pub(super) struct Evidence {
    /// Something speaks for EBNF.
    for_ebnf: bool,
    /// Something speaks for plain BNF.
    for_bnf: bool,
    /// Read as plain BNF, the file would make no sense.
    pub proves_ebnf: bool,
    has_quotes: bool,
    /// Some punctuation can only be a terminal.
    has_strays: bool,
    /// Brackets have names such as `LPAREN`, so that the bare ones are operators.
    pub names_brackets: bool,
    /// SQL's BNF repeats with dots, and groups with braces.
    pub repeats_by_dots: bool,
    /// The file writes `{<item>}*`, and by that convention every other sign is a terminal.
    has_angled_braces: bool,
    /// The operators and opening brackets that the file has in quotes.
    quoted_marks: FxHashSet<char>,
    clues: FxHashSet<(char, Clue)>,
    /// The places of the brackets that start with a rule that calls itself, as in `{ stmts }`.
    around_lists: FxHashSet<(usize, usize)>,
}

impl Evidence {
    pub fn of(sheet: &Sheet, signs: &[Sign], has_strays: bool) -> Self {
        let words = &sheet.draft.words;
        let mut quoted_marks = FxHashSet::default();
        let mut bare_words = FxHashSet::default();
        for token in sheet.tokens() {
            match token.kind {
                Kind::Literal(word) => {
                    quoted_marks.extend("*+?([{".chars().find(|&c| words[word].chars().eq([c])))
                }
                _ => bare_words.extend(token.name().filter(|_| !sheet.is_rule(token))),
            }
        }
        let has_parens = bare_words.iter().any(|&word| words[word].to_lowercase().contains("par"));
        let speaks_for_bnf = |sign: &&Sign| match sign.clue {
            Clue::Terminal => !sign.is_inner,
            Clue::Needless => !(has_parens && sign.mark == '('),
            clue => clue == Clue::Between,
        };
        let has_quotes = sheet.has_quotes();
        let repeats_by_dots = sheet.tokens().any(|token| token.kind == Kind::Counted(1, None));
        let has_operator = signs.iter().any(|it| matches!(it.clue, Clue::Operator | Clue::Braces));
        // `( E )` stands in many a grammar that is otherwise EBNF.
        let is_contradicted = signs.iter().filter(speaks_for_bnf).any(|it| !holds_one_symbol(it));
        let has_proof = signs.iter().any(|sign| is_proof_of_ebnf(sheet, sign));
        Self {
            for_ebnf: has_quotes || repeats_by_dots || has_operator,
            for_bnf: signs.iter().any(|sign| speaks_for_bnf(&sign)),
            proves_ebnf: has_quotes || repeats_by_dots || has_proof && !is_contradicted,
            has_quotes,
            has_strays,
            names_brackets: has_parens
                || sheet.draft.declarations.iter().any(|it| it.token.is_some()),
            repeats_by_dots,
            has_angled_braces: sheet.is_angled && signs.iter().any(|it| it.clue == Clue::Braces),
            quoted_marks,
            clues: signs.iter().map(|sign| (sign.mark, sign.clue)).collect(),
            around_lists: around_lists(sheet, signs),
        }
    }

    fn has(&self, mark: char, clues: &[Clue]) -> bool {
        clues.iter().any(|&clue| self.clues.contains(&(mark, clue)))
    }

    /// Whether the same kind of bracket is plainly a terminal elsewhere.
    fn is_terminal_elsewhere(&self, mark: char) -> bool {
        self.has(mark, &[Clue::Terminal, Clue::Needless, Clue::Recursive])
    }

    fn holds_list(&self, sign: &Sign) -> bool {
        self.around_lists.contains(&(sign.rule, sign.at))
    }

    /// Whether an operator is the likelier reading of a sign.
    pub fn is_operator(&self, sign: &Sign) -> bool {
        let mark = sign.mark;
        let has_braces = self.has('{', &[Clue::Braces]);
        let is_square_or_brace = sign.is_pair() && mark != '(';
        match sign.clue {
            // A bracket that the file quotes elsewhere has lost its partner, which is an error.
            Clue::Terminal => self.quoted_marks.contains(&mark) && !sign.is_inner,
            Clue::Operator | Clue::Braces | Clue::List => true,
            _ if self.quoted_marks.contains(&mark) => true,
            _ if is_square_or_brace && self.repeats_by_dots => true,
            _ if is_square_or_brace && has_braces && self.for_bnf => false,
            Clue::Idiom => true,
            Clue::Recursive => false,
            Clue::Between => {
                (self.has_quotes || !has_braces)
                    && self.has(mark, &[Clue::Operator])
                    && !self.has_strays
            }
            Clue::Needless => {
                let may_group = !has_braces && !self.has_strays && !holds_one_symbol(sign);
                mark == '(' && self.for_ebnf && (self.names_brackets || may_group)
            }
            _ if is_square_or_brace => self.is_option_or_loop(sign),
            clue => match (self.for_ebnf, self.for_bnf) {
                (false, true) => false,
                (true, false) if self.has_quotes || self.has(mark, &[Clue::Operator]) => true,
                _ => clue == Clue::MaybeOperator,
            },
        }
    }

    /// The likelier reading of square brackets or braces whose content tells nothing.
    fn is_option_or_loop(&self, sign: &Sign) -> bool {
        const USUAL: [Clue; 2] = [Clue::Idiom, Clue::List];
        if self.has(sign.mark, &[Clue::Operator]) || self.has(sign.mark, &USUAL) {
            return true;
        }
        if self.is_terminal_elsewhere(sign.mark) {
            return false;
        }
        if self.for_ebnf || self.has('[', &USUAL) || self.has('{', &USUAL) {
            return true;
        }
        let is_block = sign.mark == '{' && self.holds_list(sign);
        !self.for_bnf && !self.has_strays && !is_block
    }

    /// Whether the file rules out the other reading of a sign. `has_operators` says that some sign
    /// is read as one.
    pub fn is_sure(&self, sign: &Sign, is_operator: bool, has_operators: bool) -> bool {
        if self.quoted_marks.contains(&sign.mark) || self.has_angled_braces && self.for_bnf {
            return true;
        }
        if is_operator {
            return (self.proves_ebnf || self.has_angled_braces) && self.is_sure_operator(sign);
        }
        let proves_plain = self.for_bnf && !has_operators && !self.has_quotes;
        match sign.clue {
            Clue::Terminal => sign.is_inner || !self.has_quotes,
            Clue::Needless if holds_one_symbol(sign) => !self.has_quotes,
            Clue::MaybeOperator if sign.is_pair() && sign.mark != '(' => {
                proves_plain && (self.holds_list(sign) || self.is_terminal_elsewhere(sign.mark))
            }
            Clue::MaybeOperator | Clue::Idiom => false,
            _ => proves_plain,
        }
    }

    /// Even in EBNF, a sign may be a terminal where other terminals are bare signs.
    fn is_sure_operator(&self, sign: &Sign) -> bool {
        match sign.clue {
            Clue::Operator | Clue::Braces | Clue::List | Clue::Idiom => true,
            Clue::Needless => self.names_brackets,
            Clue::MaybeOperator if sign.is_pair() => {
                self.repeats_by_dots || !self.for_bnf && (self.has_quotes || !self.has_strays)
            }
            Clue::MaybeOperator => !self.for_bnf,
            _ => self.has_quotes && !self.for_bnf,
        }
    }
}

fn holds_one_symbol(sign: &Sign) -> bool {
    sign.end == sign.at + 2
}

/// A list such as `id { , id }`, a repeated group of several symbols such as `(, id)*`, or a
/// raised operator as in `a^*`.
fn is_proof_of_ebnf(sheet: &Sheet, sign: &Sign) -> bool {
    const SEPARATORS: [&str; 7] = [",", ";", "-", "/", ".", "×", "÷"];
    let body = &sheet.rules[sign.rule].body;
    if sign.clue == Clue::List {
        let first = &body[sign.at + 1];
        return !matches!(first.kind, Kind::Stray(_)) || sheet.is_stray(first, &SEPARATORS);
    }
    if sign.mark != '(' || sign.end <= sign.at + 2 {
        return sheet.text[sign.span.range()].starts_with(['^', '⁺']);
    }
    let is_repeated = body
        .get(sign.end + 1)
        .is_some_and(|next| matches!(next.kind, Kind::Mark('*' | '+' | '?') | Kind::Counted(..)));
    // In `(E+T)*F` the star may be a product. In `(ab)*c` it hardly is.
    let holds_only_words = body[sign.at + 1..sign.end].iter().all(|token| token.name().is_some());
    is_repeated
        && (sign.clue == Clue::Operator || sign.clue == Clue::MaybeOperator && holds_only_words)
}

fn around_lists(sheet: &Sheet, signs: &[Sign]) -> FxHashSet<(usize, usize)> {
    let mut lists: FxHashSet<Word> = FxHashSet::default();
    for rule in &sheet.rules {
        if rule.body.iter().any(|token| token.name() == rule.name()) {
            lists.extend(rule.name());
        }
    }
    let holds_list = |sign: &&Sign| {
        let next = sheet.rules[sign.rule].body.get(sign.at + 1);
        next.and_then(Token::name).is_some_and(|name| lists.contains(&name))
    };
    signs.iter().filter(holds_list).map(|sign| (sign.rule, sign.at)).collect()
}
