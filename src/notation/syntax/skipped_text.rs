//! The headings and sentences that come along when rules are pasted from a specification.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::is_head;
use super::token::{Kind, Token, extent, lines};
use crate::grammar::{Diagnostic, Doubt, Span};
use crate::notation::detect::rule_heads::ARROWS;
use crate::notation::draft::{Atom, Draft, Role, Word};
use crate::notation::listed;

const HINT: &str =
    "a rule starts with its name and a sign such as -> or =, and its further lines are indented";

/// Reports lines that are left out. Lines that follow one another share a warning, but one with an
/// arrow is a doubt of its own.
pub(in crate::notation) fn report_skipped(draft: &mut Draft, text: &str, skipped: &[Span]) {
    let has_arrow = |line: &Span| ARROWS.iter().any(|arrow| text[line.range()].contains(arrow));
    let (doubtful, plain): (Vec<Span>, Vec<Span>) = skipped.iter().copied().partition(has_arrow);
    for line in doubtful {
        report_doubtful_skip(draft, text, line);
    }
    for run in plain.chunk_by(|&above, &below| is_next(text, above, below)) {
        let shown = beginning(&text[run[0].range()]);
        let message = match run.len() {
            1 => format!("skipped a line that is no rule: {shown}"),
            count => format!("skipped {count} lines that are no rules, from: {shown}"),
        };
        let span = run[0].to(run[run.len() - 1]);
        draft.mark(span, Role::Skipped);
        draft.warn("skipped-line", span, message, HINT);
    }
}

/// Reports a line that is left out, though it may be meant as a part of the grammar.
pub(in crate::notation) fn report_doubtful_skip(draft: &mut Draft, text: &str, line: Span) {
    let shown = beginning(&text[line.range()]);
    let doubt = Doubt::new("this line is no rule", "it is a part of the grammar")
        .worded(format!("skipped a line that may be a part of the grammar: {shown}"));
    draft.mark(line, Role::Skipped);
    draft.warnings.push(Diagnostic { code: "skipped-line", ..doubt.at(line).with_hint(HINT) });
}

/// Whether only white space, and no empty line, stands between two pieces of the text.
fn is_next(text: &str, above: Span, below: Span) -> bool {
    text.get(above.end as usize..below.start as usize)
        .is_some_and(|gap| gap.trim().is_empty() && gap.matches('\n').count() <= 1)
}

fn beginning(line: &str) -> String {
    const SHOWN: usize = 40;
    let line = line.trim();
    match line.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    }
}

/// Removes the lines that neither start a rule nor continue one. A line that starts with one of the
/// grammar's symbols, right below a rule, may only have lost its indentation, so it is a doubt.
pub(in crate::notation) fn skip_prose(
    draft: &mut Draft,
    text: &str,
    tokens: &[Token],
) -> Vec<Token> {
    let names: FxHashSet<Word> =
        tokens.windows(2).filter(|pair| is_head(pair)).filter_map(|pair| pair[0].name()).collect();
    let mut kept: Vec<Token> = Vec::new();
    let mut skipped: Vec<Span> = Vec::new();
    // The first names of the skipped lines that stand right below a rule which could go on.
    let mut below_rules: FxHashMap<Span, Word> = FxHashMap::default();
    let mut at = 0;
    // The indentation of the last rule, and the brackets that are open in it.
    let mut margin = None;
    let mut depth = 0;
    for line in lines(tokens) {
        let is_unfinished = depth > 0
            || kept.last().is_some_and(|last| last.is('|') || last.is(',') || last.defines());
        let is_ended = kept.last().is_none_or(|last| last.is(';'));
        let is_rule_text = line[0].name().is_none()
            && !matches!(line[0].kind, Kind::Stray(_) | Kind::Times(..))
            || line.iter().all(|token| token.name().is_none_or(|name| names.contains(&name)))
                && line.len() > 1;
        let continues = !is_ended
            && (is_unfinished
                && skipped.last().is_none_or(|span| span.end < kept[kept.len() - 1].span.start)
                || line[0].indent > margin && margin.is_some()
                || is_rule_text);
        if is_head(&tokens[at..]) || matches!(line[0].kind, Kind::Directive(_)) {
            margin = line[0].indent;
            depth = 0;
        } else if !continues
            && !line.iter().any(|token| {
                token.is('|') && !kept.is_empty() || token.defines() && line[0].name().is_none()
            })
        {
            let is_below_rule = !is_ended && is_next(text, kept[kept.len() - 1].span, line[0].span);
            below_rules
                .extend(line[0].name().filter(|_| is_below_rule).map(|it| (extent(line), it)));
            skipped.push(extent(line));
            at += line.len();
            margin = None;
            continue;
        }
        depth += line.iter().map(Token::nesting).sum::<i32>();
        kept.extend_from_slice(line);
        at += line.len();
    }
    let symbols: FxHashSet<Word> = kept.iter().filter_map(Token::name).collect();
    let (doubtful, prose): (Vec<Span>, Vec<Span>) = skipped
        .into_iter()
        .partition(|line| below_rules.get(line).is_some_and(|name| symbols.contains(name)));
    for line in doubtful {
        report_doubtful_skip(draft, text, line);
    }
    report_skipped(draft, text, &prose);
    kept
}

/// For notations without bare terminals: warns of the names that have no rule and pass `test`.
pub(in crate::notation) fn warn_undefined(draft: &mut Draft, test: impl Fn(&str) -> bool) {
    let tokens = draft.declarations.iter().filter_map(|declaration| declaration.token);
    let mut known: FxHashSet<Word> =
        draft.rules.iter().map(|rule| rule.name).chain(tokens).collect();
    let mut missing = Vec::new();
    for rule in &draft.rules {
        rule.atoms(|atom, span| match *atom {
            Atom::Name(word) if known.insert(word) && test(&draft.words[word]) => {
                missing.push((word, span))
            }
            _ => {}
        });
    }
    if let Some(&(_, span)) = missing.first() {
        let names = listed(missing.iter().map(|(word, _)| &draft.words[*word]));
        draft.warn(
            "undefined-name",
            span,
            format!("nothing defines {names}"),
            "each is taken as a terminal that matches its own name and overlaps no other",
        );
    }
}
