//! The shift-reduce parser, for the pilot and for every kind of LR table.

use rustc_hash::FxHashMap;

use super::outcome::{Run, SyntaxError};
use super::trace::{Action, Entry, Recorder, Stack, too_many_steps};
use super::tree::{Label, Node};
use crate::analysis::lr::{CoreId, LrTable, Position};
use crate::grammar::{Diagnostic, Remedy, RuleId, Symbol, TerminalId, advice};
use crate::lexer::Token;

/// Refuses a table with a conflict, unless those are to be settled greedily.
pub(super) fn check(table: &LrTable, is_greedy: bool) -> Result<(), Diagnostic> {
    let Some(conflict) = table.conflicts.first().filter(|_| !is_greedy) else { return Ok(()) };
    let tokens = table.analysis.grammar().some_of(conflict.tokens.iter());
    let (class, kind) = (table.method.class(), conflict.kind.name());
    let message = format!(
        "the grammar is not {class}: I{} has a {kind} conflict on {tokens}",
        conflict.state
    );
    Err(Diagnostic::new("conflict", message).with_hint(advice![
        Remedy::Table(table.method.name()),
        " shows it; with ",
        Remedy::Greedy,
        " a shift wins"
    ]))
}

pub(super) fn run(
    table: &LrTable,
    tokens: &[Token],
    mut recorder: Recorder,
) -> Result<Run, Diagnostic> {
    let mut stack = recorder.push(Stack::default(), Entry::Shifted(None, 0));
    let mut parser = ShiftReduce { table, recorder, reductions: FxHashMap::default() };
    let (mut position, mut after_shift) = (0, stack);
    // The nodes in postorder, each with its number of children and the step that shows it.
    let mut built: Vec<(Label, u32, u32)> = Vec::new();
    let (mut output, mut circle) = (Vec::new(), Circle::default());
    let last = loop {
        let Some((action, next)) = parser.advance(stack, tokens[position].terminal) else {
            break Action::Error(0);
        };
        if action == Action::Accept {
            break action;
        }
        parser.recorder.step(stack, position, action)?;
        stack = next;
        if !matches!(action, Action::Reduce(..)) {
            circle = Circle::default();
        } else if let Some((Some(rule), state, _)) = parser.top(stack)
            && circle.closes(stack.height, state)
        {
            let rule = table.analysis.grammar().name(rule);
            let message = format!(
                "with its conflicts settled greedily, the parser would reduce to {rule} for ever"
            );
            return Err(Diagnostic::new("conflict", message)
                .with_hint(advice![Remedy::Method("earley"), " takes every grammar"]));
        }
        if let Action::Reduce(core, length) = action {
            built.extend(
                table.cores[core]
                    .rule
                    .map(|rule| (Label::Rule(rule), length, parser.recorder.now())),
            );
            if let Position::Dot { production, .. } = table.cores[core].position {
                output.push(production as u32);
            }
        } else {
            built.push((Label::Token(position as u32), 0, parser.recorder.now()));
            (after_shift, position) = (stack, (position + 1).min(tokens.len() - 1));
        }
    };
    parser.recorder.step(stack, position, last)?;
    let mut errors = Vec::new();
    if last != Action::Accept {
        let grammar = table.analysis.grammar();
        let mut expected = Vec::new();
        for token in grammar.terminals().chain([grammar.end()]) {
            expected.extend(parser.gets_past(after_shift, token)?.then_some(token));
        }
        errors.push(SyntaxError::new(position, expected.into_iter().collect()));
    }
    parser.recorder.trace.nodes = preorder(&built);
    let (tree, trace) = parser.recorder.finish();
    let trees = Vec::from_iter(errors.is_empty().then_some(tree));
    Ok(Run { errors, trees, trace, output, ..Run::default() })
}

struct ShiftReduce<'a> {
    table: &'a LrTable,
    recorder: Recorder,
    reductions: FxHashMap<(usize, TerminalId), Option<CoreId>>,
}

/// Stands above the pilot's first state once the axiom is complete: the pilot has no added start
/// rule, and so no state of its own for that.
pub(crate) const COMPLETE: u32 = u32::MAX;

impl ShiftReduce<'_> {
    fn top(&self, stack: Stack) -> Option<(Option<Symbol>, usize, Stack)> {
        match self.recorder.trace.split(stack)? {
            (Entry::Shifted(symbol, state), below) => Some((symbol, state as usize, below)),
            _ => None,
        }
    }

    /// One action and the stack after it. In a conflict a shift wins, and then the earlier item.
    fn advance(&mut self, stack: Stack, token: TerminalId) -> Option<(Action, Stack)> {
        let (table, grammar) = (self.table, self.table.analysis.grammar());
        let (_, state, _) = self.top(stack)?;
        if state == COMPLETE as usize {
            return Some((Action::Accept, stack));
        }
        if let Some(target) = table.states[state].goto(token.into()) {
            let next = self.recorder.push(stack, Entry::Shifted(Some(token.into()), target as u32));
            return Some((Action::Shift(target as u32), next));
        }
        let core = (*self.reductions.entry((state, token)).or_insert_with(|| {
            table.reductions(state).filter(|(_, on)| on.contains(token)).map(|(core, _)| core).min()
        }))?;
        let Some(rule) = table.cores[core].rule else { return Some((Action::Accept, stack)) };
        let base = self.beneath_handle(stack, core, rule, token)?;
        let is_complete = table.productions.is_none()
            && base.height == 1
            && rule == grammar.axiom()
            && token == grammar.end();
        let target = if is_complete {
            COMPLETE
        } else {
            table.states[self.top(base)?.1].goto(rule.into())? as u32
        };
        let next = self.recorder.push(base, Entry::Shifted(Some(rule.into()), target));
        Some((Action::Reduce(core, stack.height - base.height), next))
    }

    /// A production tells the length of its handle. A machine does not, so its item is traced down
    /// the stack to the machine's initial state. Without a convergence conflict, only one item of
    /// each macro-state leads on to it with this lookahead.
    fn beneath_handle(
        &self,
        mut stack: Stack,
        mut core: CoreId,
        rule: RuleId,
        token: TerminalId,
    ) -> Option<Stack> {
        let cores = &self.table.cores;
        if let Position::Dot { dot, .. } = cores[core].position {
            return (0..dot).try_fold(stack, |stack, _| Some(self.top(stack)?.2));
        }
        let initial = cores.entries(rule)[0];
        while core != initial {
            let (symbol, _, below) = self.top(stack)?;
            let arc = (symbol?, core);
            let mut base = self.table.states[self.top(below)?.1].base.iter();
            let earlier =
                base.find(|(from, on)| on.contains(token) && cores[*from].arcs.contains(&arc));
            (stack, core) = (below, earlier.map_or(initial, |item| item.0));
        }
        Some(stack)
    }

    /// Whether the parser would shift or accept `token`, after any reductions.
    fn gets_past(&mut self, mut stack: Stack, token: TerminalId) -> Result<bool, Diagnostic> {
        let (most, mut circle) = (self.table.analysis.grammar().limits.steps, Circle::default());
        for _ in 0..most.saturating_add(stack.height as usize * 4) {
            match self.advance(stack, token) {
                Some((Action::Reduce(..), next)) => stack = next,
                other => return Ok(other.is_some()),
            }
            if self.top(stack).is_some_and(|(_, state, _)| circle.closes(stack.height, state)) {
                return Ok(false);
            }
        }
        Err(too_many_steps(most))
    }
}

/// Notices an endless run of reductions, by two marks that move on at each power of two (Brent).
#[derive(Default)]
struct Circle {
    reductions: u64,
    /// The height and the state of a top beneath which nothing has been popped since.
    level: Option<(u32, usize)>,
    /// The same of a top that is itself still on the stack.
    kept: Option<(u32, usize)>,
}

impl Circle {
    /// Takes the top after a reduction, and tells whether all since a mark will now happen again.
    fn closes(&mut self, height: u32, state: usize) -> bool {
        let top = (height, state);
        if self.level == Some(top)
            || self.kept.is_some_and(|kept| kept.0 < height && kept.1 == state)
        {
            return true;
        }
        self.reductions += 1;
        let moves_on = self.reductions.is_power_of_two();
        self.level = self.level.filter(|level| level.0 <= height && !moves_on).or(Some(top));
        self.kept = self.kept.filter(|kept| kept.0 < height && !moves_on).or(Some(top));
        false
    }
}

/// Postorder to preorder, for a tree or for the trees on a stack.
fn preorder(built: &[(Label, u32, u32)]) -> Vec<(Node, std::ops::Range<u32>)> {
    let mut nodes = Vec::with_capacity(built.len());
    // Read backwards, a node comes before its children; it is put out once they all are.
    let mut open: Vec<(Label, u32, u32)> = Vec::new();
    for &node in built.iter().rev() {
        open.push(node);
        while let Some((label, _, born)) = open.pop_if(|(_, children_left, _)| *children_left == 0)
        {
            nodes.push((Node { label, depth: open.len() as u32 }, born..u32::MAX));
            open.last_mut().into_iter().for_each(|(_, children_left, _)| *children_left -= 1);
        }
    }
    nodes.reverse();
    nodes
}
