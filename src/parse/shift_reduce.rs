//! The shift-reduce parser, for the pilot and for every kind of LR table.

use rustc_hash::FxHashMap;

use super::MOST_END_SHIFTS;
use super::outcome::{Run, SyntaxError};
use super::pointers::Pointers;
use super::recorder::{Recorder, too_many_steps};
use super::trace::{Action, Entry, Stack};
use super::tree::{Label, Node};
use crate::analysis::TokenSet;
use crate::analysis::lr::{CoreId, LrAction, LrTable, Position};
use crate::grammar::{Diagnostic, Remedy, RuleId, Symbol, TerminalId, advice};
use crate::lexer::Window;

/// Refuses a table with a conflict, unless those are to be settled greedily.
pub(super) fn check(table: &LrTable, is_greedy: bool) -> Result<(), Diagnostic> {
    if is_greedy {
        return Ok(());
    }
    let Some(conflict) = table.conflicts.first() else { return Ok(()) };
    let tokens = table.analysis.grammar().some_of(conflict.tokens.iter());
    let class = table.method.class();
    let kind = conflict.kind.name();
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
    window: &mut Window,
    mut recorder: Recorder,
) -> Result<Run, Diagnostic> {
    let start = recorder.push(Stack::default(), Entry::Shifted(None, 0));
    let mut parser = ShiftReduce {
        table,
        recorder,
        actions: FxHashMap::default(),
        built: Vec::new(),
        output: Vec::new(),
    };
    let error = parser.run(start, window)?;
    for (node, step) in preorder(std::mem::take(&mut parser.built)) {
        parser.recorder.grow_at(step, node.label, node.depth);
    }
    let (tree, trace) = parser.recorder.finish();
    let pilot_trace = trace.as_ref().filter(|_| table.productions.is_none());
    let pointers = pilot_trace.map(|trace| Pointers::new(table, trace));
    let run = Run { trace, pointers, output: parser.output, ..Run::default() };
    Ok(match error {
        Some(error) => Run { errors: vec![error], ..run },
        None => Run { trees: vec![tree], ..run },
    })
}

struct ShiftReduce<'a> {
    table: &'a LrTable,
    recorder: Recorder,
    /// What to do in a state on a token, once it has been looked up.
    actions: FxHashMap<(usize, TerminalId), Option<LrAction>>,
    /// The nodes of the tree, in postorder.
    built: Vec<Built>,
    /// The productions that were reduced by, in order.
    output: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Built {
    label: Label,
    children: u32,
    /// The first step that shows it.
    step: u32,
}

/// Stands above the pilot's first state once the axiom is complete: the pilot has no added start
/// rule, and so no state of its own for that.
pub(crate) const COMPLETE: u32 = u32::MAX;

impl ShiftReduce<'_> {
    /// Runs until the input is accepted, or up to its first mistake.
    fn run(
        &mut self,
        mut stack: Stack,
        window: &mut Window,
    ) -> Result<Option<SyntaxError>, Diagnostic> {
        let end = self.table.analysis.grammar().end();
        let mut position = 0;
        let mut end_shifts = 0;
        let mut after_shift = stack;
        let mut cycle = ReductionCycle::default();
        while end_shifts < MOST_END_SHIFTS
            && let Some(token) = window.terminal(position)
            && let Some((action, next)) = self.advance(stack, token)
        {
            self.recorder.step(stack, position, action)?;
            stack = next;
            match action {
                Action::Accept => return Ok(None),
                Action::Reduce(core, length) => {
                    self.refuse_cycle(&mut cycle, stack)?;
                    self.build_rule(core, length);
                }
                _ => {
                    self.build(Label::Token(position as u32), 0);
                    cycle = ReductionCycle::default();
                    if token == end {
                        end_shifts += 1;
                    } else {
                        stack = self.recorder.commit(stack);
                        after_shift = stack;
                        position += 1;
                        window.forget_before(position);
                    }
                }
            }
        }
        self.recorder.step(stack, position, Action::Error(0))?;
        Ok(Some(SyntaxError::new(position, self.expected(after_shift)?)))
    }

    fn build(&mut self, label: Label, children: u32) {
        if self.recorder.keeps_nodes {
            self.built.push(Built { label, children, step: self.recorder.now() });
        }
    }

    fn build_rule(&mut self, core: CoreId, children: u32) {
        let core = &self.table.cores[core];
        if let Some(rule) = core.rule {
            self.build(Label::Rule(rule), children);
        }
        if let Position::Dot { production, .. } = core.position {
            self.output.push(production as u32);
        }
    }

    fn refuse_cycle(&self, cycle: &mut ReductionCycle, stack: Stack) -> Result<(), Diagnostic> {
        let Some((Some(rule), state, _)) = self.top(stack) else { return Ok(()) };
        if !cycle.closes(stack.height, state) {
            return Ok(());
        }
        let rule = self.table.analysis.grammar().name(rule);
        let how = if self.table.conflicts.is_empty() { "by precedence" } else { "greedily" };
        let message =
            format!("with its conflicts settled {how}, the parser would reduce to {rule} for ever");
        let hint = advice![Remedy::Method("earley"), " takes every grammar"];
        Err(Diagnostic::new("conflict", message).with_hint(hint))
    }

    /// The tokens that could come after the shift that left `stack`.
    fn expected(&mut self, stack: Stack) -> Result<TokenSet, Diagnostic> {
        let grammar = self.table.analysis.grammar();
        let mut expected = Vec::new();
        for token in grammar.terminals().chain([grammar.end()]) {
            if self.gets_past(stack, token)? {
                expected.push(token);
            }
        }
        Ok(expected.into_iter().collect())
    }

    /// The symbol and the state on top of `stack`, and what lies beneath.
    fn top(&self, stack: Stack) -> Option<(Option<Symbol>, usize, Stack)> {
        match self.recorder.trace.split(stack)? {
            (Entry::Shifted(symbol, state), below) => Some((symbol, state as usize, below)),
            _ => None,
        }
    }

    /// One action and the stack after it.
    fn advance(&mut self, stack: Stack, token: TerminalId) -> Option<(Action, Stack)> {
        let (table, grammar) = (self.table, self.table.analysis.grammar());
        let (_, state, _) = self.top(stack)?;
        if state == COMPLETE as usize {
            return Some((Action::Accept, stack));
        }
        let action = self.actions.entry((state, token));
        let core = match (*action.or_insert_with(|| table.action(state, token)))? {
            LrAction::Reduce(core) => core,
            LrAction::Shift(target) => {
                let shifted = Entry::Shifted(Some(token.into()), target as u32);
                return Some((Action::Shift(target as u32), self.recorder.push(stack, shifted)));
            }
        };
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
            stack = below;
            core = earlier.map_or(initial, |item| item.0);
        }
        Some(stack)
    }

    /// Whether the parser would shift or accept `token`, after any reductions.
    fn gets_past(&mut self, mut stack: Stack, token: TerminalId) -> Result<bool, Diagnostic> {
        let most = self.table.analysis.grammar().limits.steps;
        let mut cycle = ReductionCycle::default();
        for _ in 0..most.saturating_add(stack.height as usize * 4) {
            match self.advance(stack, token) {
                Some((Action::Reduce(..), next)) => stack = next,
                other => return Ok(other.is_some()),
            }
            if self.top(stack).is_some_and(|(_, state, _)| cycle.closes(stack.height, state)) {
                return Ok(false);
            }
        }
        Err(too_many_steps(most))
    }
}

/// Notices an endless run of reductions, by Brent's method: each top of the stack is compared with
/// a marked one, and the mark moves on after 1, 2, 4, ... reductions. One mark finds a cycle that
/// stays at its height, and the other a cycle that makes the stack grow.
#[derive(Default)]
struct ReductionCycle {
    reductions: u64,
    /// The height and the state of a top beneath which nothing has been popped since.
    level: Option<(u32, usize)>,
    /// The same of a top that is itself still on the stack.
    kept: Option<(u32, usize)>,
}

impl ReductionCycle {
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

/// Postorder to preorder, for a tree or for the trees on a stack. Each node comes with its step.
fn preorder(built: Vec<Built>) -> Vec<(Node, u32)> {
    let mut nodes = Vec::with_capacity(built.len());
    // Read backwards, a node comes before its children. It stays open, counting them down, and is
    // put out after the last.
    let mut open: Vec<Built> = Vec::new();
    for node in built.into_iter().rev() {
        open.push(node);
        while let Some(Built { label, step, .. }) = open.pop_if(|node| node.children == 0) {
            nodes.push((Node { label, depth: open.len() as u32 }, step));
            if let Some(parent) = open.last_mut() {
                parent.children -= 1;
            }
        }
    }
    nodes.reverse();
    nodes
}
