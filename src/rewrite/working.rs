//! A grammar while it is being rewritten: its rules as terms, and the steps taken so far.
//!
//! Rules keep their numbers until the end, and one that no step changes keeps its expression, so
//! that its text can be kept too.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine_to_terms::{is_small_enough, machine_to_terms};
use super::term::{Shape, Term};
use crate::analysis::Analysis;
use crate::automata::reachable;
use crate::grammar::{
    Diagnostic, Error, Expr, ExprKind, Grammar, Limits, Precedence, Rule, RuleId, Symbol,
};
use crate::network::{Form, Network, as_rules};

/// The most symbols in a rule that a step makes.
pub(super) const MOST_SYMBOLS: usize = 100_000;
/// How many rules a message names.
const NAMES_SHOWN: usize = 6;

/// One thing that was done.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// A stable name for its kind, such as `left-recursion`.
    pub kind: &'static str,
    pub rule: String,
    /// What was done and why, as a sentence with no capital and no full stop.
    pub text: String,
}

#[derive(Clone)]
struct Entry {
    name: String,
    body: Term,
    /// The user's rule that it belongs to.
    owner: RuleId,
    is_changed: bool,
    is_nullable: bool,
}

#[derive(Clone)]
pub(super) struct WorkingGrammar<'a> {
    pub original: &'a Analysis,
    rules: Vec<Entry>,
    /// The rules that stay even if nothing calls them.
    pub roots: Vec<RuleId>,
    pub steps: Vec<Step>,
    /// The rules whose precedence has been written into them.
    pub levelled: Vec<RuleId>,
    /// Filled when the first helper needs a name.
    taken_names: FxHashSet<String>,
    /// How many names have been made from each stem.
    stem_uses: FxHashMap<String, usize>,
}

/// Where a rule of the result comes from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub owner: RuleId,
    pub is_helper: bool,
    pub is_changed: bool,
}

impl<'a> WorkingGrammar<'a> {
    /// Rules that were given as machines become expressions.
    pub fn new(original: &'a Analysis) -> Result<Self, Error> {
        let grammar = original.grammar();
        let rules = grammar.rules().map(|rule| Entry {
            name: grammar[rule].name.clone(),
            body: Term::from_alternatives(&grammar[rule].alternatives),
            owner: rule,
            is_changed: grammar[rule].drawn.is_some(),
            is_nullable: original.is_nullable(rule),
        });
        let mut working = Self {
            original,
            rules: rules.collect(),
            roots: original.unreachable().chain([grammar.axiom()]).collect(),
            steps: Vec::new(),
            levelled: Vec::new(),
            taken_names: FxHashSet::default(),
            stem_uses: FxHashMap::default(),
        };
        working.write_drawn_rules()?;
        // A call on a path that no machine can take is gone, but its rule is still the user's.
        let live = working.reached(&working.roots);
        working.roots.extend(grammar.rules().filter(|rule| !live[rule.index()]));
        Ok(working)
    }

    fn write_drawn_rules(&mut self) -> Result<(), Error> {
        let network = self.original.network();
        let grammar = network.grammar();
        // Machines too large for a readable form get any expression at all.
        let mut plainly_written = None;
        for rule in grammar.rules().filter(|&rule| grammar[rule].drawn.is_some()) {
            let machine = network.machine(rule);
            if is_small_enough(&machine) {
                self.set_with_helpers(rule, machine_to_terms(&machine, rule, self.next_rule()));
                continue;
            }
            let written = match &plainly_written {
                Some(written) => written,
                None => plainly_written.insert(as_rules(grammar)?),
            };
            self.set(rule, Term::from_alternatives(&written[rule].alternatives));
        }
        Ok(())
    }

    pub fn rules(&self) -> impl DoubleEndedIterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// The number that the next helper will get.
    pub fn next_rule(&self) -> RuleId {
        RuleId::new(self.rules.len())
    }

    pub fn axiom(&self) -> RuleId {
        self.original.grammar().axiom()
    }

    pub fn name(&self, rule: RuleId) -> &str {
        &self.rules[rule.index()].name
    }

    /// The first few names of some rules, for a message.
    pub fn names(&self, rules: impl IntoIterator<Item = RuleId>) -> String {
        let mut seen = FxHashSet::default();
        let mut names = rules.into_iter().filter(|&it| seen.insert(it)).map(|it| self.name(it));
        let mut shown: Vec<String> = names.by_ref().take(NAMES_SHOWN).map(str::to_owned).collect();
        let more = names.count();
        if more > 0 {
            shown.push(format!("{more} more"));
        }
        match shown.split_last() {
            Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
            _ => shown.concat(),
        }
    }

    pub fn body(&self, rule: RuleId) -> &Term {
        &self.rules[rule.index()].body
    }

    pub fn is_changed(&self, rule: RuleId) -> bool {
        self.rules[rule.index()].is_changed
    }

    /// Whether `term` can derive the empty string.
    pub fn is_nullable(&self, term: &Term) -> bool {
        match term.shape() {
            _ if term.matches_empty() => true,
            Shape::Symbol(_) => term.callee().is_some_and(|it| self.rules[it.index()].is_nullable),
            Shape::Choice(options) => options.iter().any(|option| self.is_nullable(option)),
            _ => term.parts().iter().all(|part| self.is_nullable(part)),
        }
    }

    /// Whether a rule may have this body.
    pub fn fits(&self, body: &Term) -> bool {
        body.size() <= MOST_SYMBOLS && body.nesting() <= Limits::NESTING
    }

    /// The refusal for a step on `rule` that cannot be done within the limits.
    pub fn refusal(&self, rule: RuleId, doing: &str) -> Error {
        let message = format!(
            "rule {}: {doing} passes the limit of {MOST_SYMBOLS} symbols or {} brackets in a rule, \
             or the limit on work",
            self.name(rule),
            Limits::NESTING
        );
        let grammar = self.original.grammar();
        grammar.error(Diagnostic::limit(message).at(grammar[self.rules[rule.index()].owner].span))
    }

    /// Gives `rule` a body that derives what its old one did.
    pub fn set(&mut self, rule: RuleId, body: Term) {
        let entry = &mut self.rules[rule.index()];
        entry.body = body;
        entry.is_changed = true;
    }

    /// Gives `rule` the first body, and a new helper each of the others.
    pub fn set_with_helpers(&mut self, rule: RuleId, bodies: Vec<Term>) {
        self.set_with_named_helpers(rule, bodies, |name| {
            format!("{}_rest", name.trim_end_matches('_'))
        });
    }

    /// The same, with the helpers' names made from what `stem` gives for the rule's.
    pub fn set_with_named_helpers(
        &mut self,
        rule: RuleId,
        bodies: Vec<Term>,
        stem: impl Fn(&str) -> String,
    ) {
        let stem = stem(self.name(rule));
        let helpers: Vec<RuleId> = bodies[1..].iter().map(|_| self.helper(rule, &stem)).collect();
        for (&id, body) in [rule].iter().chain(&helpers).zip(bodies) {
            self.set(id, body);
        }
        // Helpers call one another, mostly forwards, so going backwards settles them soonest.
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for &helper in helpers.iter().rev() {
                if !self.rules[helper.index()].is_nullable && self.is_nullable(self.body(helper)) {
                    self.rules[helper.index()].is_nullable = true;
                    has_changed = true;
                }
            }
        }
    }

    /// Adds a rule that matches nothing yet, with a fresh name like `stem`.
    pub fn helper(&mut self, parent: RuleId, stem: &str) -> RuleId {
        let name = self.fresh_name(stem);
        let owner = self.rules[parent.index()].owner;
        let body = Term::nothing();
        self.rules.push(Entry { name, body, owner, is_changed: true, is_nullable: false });
        RuleId::new(self.rules.len() - 1)
    }

    fn fresh_name(&mut self, stem: &str) -> String {
        if self.taken_names.is_empty() {
            let terminals = self.original.grammar().terminals.iter().map(|it| &it.name);
            let rules = self.rules.iter().map(|it| &it.name);
            self.taken_names = rules.chain(terminals).cloned().collect();
        }
        // Primes can stand only at the end of a name.
        let bare = stem.replace('\'', "");
        let is_primed = stem.ends_with('\'');
        let uses = self.stem_uses.entry(stem.to_owned()).or_default();
        loop {
            *uses += 1;
            let name = match (*uses, is_primed) {
                (1, false) => bare.clone(),
                (count, false) => format!("{bare}{count}"),
                (count @ 1..=3, true) => bare.clone() + &"'".repeat(count),
                (count, true) => format!("{bare}_{count}"),
            };
            if self.taken_names.insert(name.clone()) {
                return name;
            }
        }
    }

    /// Records a step for the user.
    pub fn note(&mut self, kind: &'static str, rule: RuleId, text: String) {
        self.steps.push(Step { kind, rule: self.name(rule).to_owned(), text });
    }

    /// For each rule, whether calls lead to it from one of `roots`.
    pub fn reached(&self, roots: &[RuleId]) -> Vec<bool> {
        let calls = self.rules().flat_map(|rule| {
            self.callees(rule).into_iter().map(move |callee| (rule.index(), callee.index()))
        });
        reachable(self.rules.len(), calls, roots.iter().map(|root| root.index()))
    }

    /// The rules that the text of `rule` will name.
    fn callees(&self, rule: RuleId) -> Vec<RuleId> {
        if self.is_changed(rule) {
            self.body(rule).calls()
        } else {
            mentions(&self.original.grammar()[rule])
        }
    }

    /// The rules that would be in the result now.
    pub fn live_rules(&self) -> Vec<RuleId> {
        let live = self.reached(&self.roots);
        self.rules().filter(|rule| live[rule.index()]).collect()
    }

    fn rule(&self, id: RuleId) -> Rule {
        let Entry { name, body, owner, is_changed, .. } = &self.rules[id.index()];
        let original = &self.original.grammar()[*owner];
        if !is_changed {
            return original.clone();
        }
        let alternatives = body.to_alternatives();
        Rule {
            name: name.clone(),
            span: original.span,
            definitions: Vec::new(),
            alternatives,
            drawn: None,
        }
    }

    /// The declarations, unless every alternative that had a level has been written as rules.
    fn precedence_left(&self) -> Arc<Precedence> {
        let grammar = self.original.grammar();
        let has_level = |it: &Expr| grammar.precedence.level_at(it.span).is_some();
        let mut others = grammar.rules().filter(|rule| !self.levelled.contains(rule));
        if self.levelled.is_empty()
            || others.any(|it| grammar[it].alternatives.iter().any(has_level))
        {
            return grammar.precedence.clone();
        }
        Arc::default()
    }

    fn with_rules(&self, rules: Vec<Rule>, axiom: RuleId) -> Grammar {
        let original = self.original.grammar();
        Grammar {
            rules,
            axiom,
            source: original.source.clone(),
            terminals: original.terminals.clone(),
            lexicon: original.lexicon.clone(),
            precedence: self.precedence_left(),
            reading: original.reading.clone(),
            warnings: Vec::new(),
            ..*original
        }
    }

    /// All the rules under their present numbers, those that nothing calls any more included.
    pub fn grammar(&self) -> Grammar {
        self.with_rules(self.rules().map(|rule| self.rule(rule)).collect(), self.axiom())
    }

    /// The result: each rule in use, followed by its helpers.
    pub fn finish(&mut self) -> (Grammar, Vec<Origin>) {
        let mut order = self.live_rules();
        order.sort_by_key(|rule| self.rules[rule.index()].owner);
        let mut numbers = vec![None; self.rules.len()];
        for (index, rule) in order.iter().enumerate() {
            numbers[rule.index()] = Some(RuleId::new(index));
        }
        let number = |rule: RuleId| numbers[rule.index()].expect("what a live rule calls is live");
        let mut rules = Vec::new();
        let mut origins = Vec::new();
        for id in order {
            let mut rule = self.rule(id);
            for alternative in &mut rule.alternatives {
                renumber(alternative, &number);
            }
            rules.push(rule);
            let Entry { owner, is_changed, .. } = self.rules[id.index()];
            origins.push(Origin { owner, is_helper: owner != id, is_changed });
        }
        self.note_dropped(|rule| numbers[rule.index()].is_none());
        (self.with_rules(rules, number(self.axiom())), origins)
    }

    /// Adds a step for each of the user's rules that is gone without one.
    fn note_dropped(&mut self, is_gone: impl Fn(RuleId) -> bool) {
        let drops = self.steps.iter().filter(|step| step.kind == "drop");
        let explained: FxHashSet<String> = drops.map(|step| step.rule.clone()).collect();
        for rule in self.original.grammar().rules() {
            if is_gone(rule) && !explained.contains(self.name(rule)) {
                let text = format!("dropped {}: nothing calls it now", self.name(rule));
                self.note("drop", rule, text);
            }
        }
    }
}

pub(super) fn analyze(grammar: Grammar) -> Result<Analysis, Error> {
    Analysis::new(Network::new(grammar, Form::Minimal)?)
}

/// The rules that a rule's expression mentions, even where it can match nothing.
fn mentions(rule: &Rule) -> Vec<RuleId> {
    let mut calls = Vec::new();
    for alternative in &rule.alternatives {
        alternative.walk(&mut |expr| {
            if let ExprKind::Symbol(Symbol::Rule(callee)) = expr.kind {
                calls.push(callee);
            }
        });
    }
    calls
}

fn renumber(expr: &mut Expr, number: &impl Fn(RuleId) -> RuleId) {
    match &mut expr.kind {
        ExprKind::Symbol(Symbol::Rule(rule)) => *rule = number(*rule),
        ExprKind::Empty | ExprKind::Symbol(_) => {}
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
            for part in parts {
                renumber(part, number);
            }
        }
        ExprKind::Repeat { body, .. } => renumber(body, number),
    }
}
