//! Regular operators to helper rules, so that every alternative is a plain string of symbols.
//!
//! Each expression becomes a list of alternatives. Where several of them stand inside a sequence,
//! or are optional or repeated, a helper rule takes their place. Nothing is multiplied out, so the
//! result is linear in the grammar but for counted repetitions.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{
    Advice, Diagnostic, Error, Expr, ExprKind, Grammar, Remedy, Rule, RuleId, Span, Symbol,
};
use crate::network::as_rules;

/// Symbols for each state that the limit allows. Counted repetitions multiply.
const SYMBOLS_PER_STATE: usize = 20;

/// A grammar in plain BNF. The user's rules keep their numbers, and the helpers come after them.
pub(crate) struct Expansion {
    pub grammar: Grammar,
    /// For each rule, the user's rule that it belongs to.
    pub owners: Vec<RuleId>,
}

/// The symbols of an alternative that has no regular operator.
pub(crate) fn plain_symbols(alternative: &Expr) -> Option<Vec<Symbol>> {
    let mut symbols = Vec::new();
    let mut is_plain = true;
    alternative.walk(&mut |expr| match expr.kind {
        ExprKind::Symbol(symbol) => symbols.push(symbol),
        ExprKind::Empty | ExprKind::Sequence(_) => {}
        ExprKind::Choice(_) | ExprKind::Repeat { .. } => is_plain = false,
    });
    is_plain.then_some(symbols)
}

pub(crate) fn is_plain(grammar: &Grammar) -> bool {
    grammar.rules.iter().all(|rule| {
        rule.drawn.is_none() && rule.alternatives.iter().all(|expr| plain_symbols(expr).is_some())
    })
}

pub(crate) fn expand(grammar: &Grammar) -> Result<Expansion, Error> {
    let original = as_rules(grammar)?;
    let rule_names = grammar.rules.iter().map(|rule| &rule.name);
    let terminal_names = grammar.terminals.iter().map(|terminal| &terminal.name);
    let most = grammar.limits.states.saturating_mul(SYMBOLS_PER_STATE);
    let mut expander = Expander {
        expansion: Expansion {
            grammar: original.as_ref().clone(),
            owners: grammar.rules().collect(),
        },
        names: rule_names.chain(terminal_names).cloned().collect(),
        counts: FxHashMap::default(),
        helpers: FxHashMap::default(),
        owner: grammar.axiom(),
        room: most,
    };
    for rule in grammar.rules() {
        expander.owner = rule;
        expander.helpers = FxHashMap::default();
        let mut alternatives = Vec::new();
        for alternative in &original[rule].alternatives {
            let Some(strings) = expander.strings(alternative) else {
                let name = grammar.name(rule);
                let refusal =
                    format!("rule {name}: its productions pass the limit of {most} symbols");
                let refusal = Diagnostic::limit(refusal).at(alternative.span);
                return Err(grammar.error(refusal.with_hint(Advice::raise(Remedy::MoreStates))));
            };
            alternatives
                .extend(strings.iter().map(|symbols| production(symbols, alternative.span)));
        }
        expander.expansion.grammar.rules[rule.index()].alternatives = alternatives;
    }
    Ok(expander.expansion)
}

fn production(symbols: &[Symbol], span: Span) -> Expr {
    let item = |&symbol: &Symbol| Expr { kind: ExprKind::Symbol(symbol), span };
    match symbols {
        [] => Expr { kind: ExprKind::Empty, span },
        [only] => item(only),
        _ => Expr { kind: ExprKind::Sequence(symbols.iter().map(item).collect()), span },
    }
}

type Strings = Vec<Vec<Symbol>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Helper {
    /// `H -> a | b`
    Group,
    /// `H -> a | b | ε`
    Option,
    /// `H -> a H | b H | ε`
    List,
}

struct Expander {
    expansion: Expansion,
    names: FxHashSet<String>,
    counts: FxHashMap<String, usize>,
    /// Equal parts of the rule at hand share a helper.
    helpers: FxHashMap<(Helper, Strings), RuleId>,
    owner: RuleId,
    room: usize,
}

impl Expander {
    /// The alternatives of `expr`; `None` once there is no room left.
    fn strings(&mut self, expr: &Expr) -> Option<Strings> {
        let mut symbols = Vec::new();
        match &expr.kind {
            ExprKind::Empty => {}
            ExprKind::Symbol(symbol) => symbols.push(*symbol),
            ExprKind::Choice(options) => {
                let options = options.iter().map(|option| self.strings(option));
                return Some(options.collect::<Option<Vec<_>>>()?.concat());
            }
            ExprKind::Sequence(items) => {
                for item in items {
                    let strings = self.strings(item)?;
                    symbols.extend(self.one_string(strings, item.span));
                }
            }
            ExprKind::Repeat { body, min, max } => {
                let body = self.strings(body)?;
                symbols = self.repetition(body, *min, *max, expr.span)?;
            }
        }
        Some(vec![symbols])
    }

    /// `min` copies of the body, and then a list or options within options.
    fn repetition(
        &mut self,
        body: Strings,
        min: u32,
        max: Option<u32>,
        span: Span,
    ) -> Option<Vec<Symbol>> {
        let copies = max.unwrap_or(min);
        let needs_copy = min > 0 || copies > 1;
        let once = if needs_copy { self.one_string(body.clone(), span) } else { Vec::new() };
        self.room = self.room.checked_sub((once.len() + 1).saturating_mul(copies as usize))?;
        let mut symbols = once.repeat(min as usize);
        if max.is_none() {
            symbols.push(self.helper(Helper::List, body, span));
        } else if copies > min {
            let mut optional = self.helper(Helper::Option, body, span);
            for _ in min + 1..copies {
                let one_more = [once.as_slice(), &[optional]].concat();
                optional = self.helper(Helper::Option, vec![one_more], span);
            }
            symbols.push(optional);
        }
        Some(symbols)
    }

    fn one_string(&mut self, mut strings: Strings, span: Span) -> Vec<Symbol> {
        if strings.len() == 1 {
            strings.remove(0)
        } else {
            vec![self.helper(Helper::Group, strings, span)]
        }
    }

    fn helper(&mut self, kind: Helper, mut strings: Strings, span: Span) -> Symbol {
        let fresh = RuleId::new(self.expansion.owners.len());
        let rule = *self.helpers.entry((kind, strings.clone())).or_insert(fresh);
        if rule != fresh {
            return rule.into();
        }
        if kind != Helper::Group {
            strings.retain(|symbols| !symbols.is_empty());
            if kind == Helper::List {
                for symbols in &mut strings {
                    symbols.push(rule.into());
                }
            }
            strings.push(Vec::new());
        }
        let name = self.fresh_name(kind);
        let alternatives = strings.iter().map(|symbols| production(symbols, span)).collect();
        self.expansion.grammar.rules.push(Rule {
            name,
            span,
            definitions: Vec::new(),
            alternatives,
            drawn: None,
        });
        self.expansion.owners.push(self.owner);
        rule.into()
    }

    fn fresh_name(&mut self, kind: Helper) -> String {
        let role = match kind {
            Helper::Group => "group",
            Helper::Option => "opt",
            Helper::List => "list",
        };
        let stem = format!("{}_{role}", self.expansion.grammar.name(self.owner).replace('\'', ""));
        let count = self.counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { stem.clone() } else { format!("{stem}{count}") };
            if self.names.insert(name.clone()) {
                return name;
            }
        }
    }
}
