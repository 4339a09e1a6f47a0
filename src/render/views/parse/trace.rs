//! The steps of a parse, one row each.

use serde_json::json;

use super::{INPUT_WIDTH, MOST_IN_JSON, ParseView, STACK_WIDTH, numbers};
use crate::parse::{Action, Engine, Trace};
use crate::render::narration::Narrator;
use crate::render::views::array;
use crate::render::{Table, Text};

impl ParseView<'_> {
    pub(super) fn trace_table(&self, trace: &Trace) -> Table {
        let narrator = &self.narrator;
        if matches!(narrator.parser.engine, Engine::Table(_)) {
            return self.configurations(trace);
        }
        let last = if matches!(narrator.parser.engine, Engine::Deterministic(_)) {
            "Guide set"
        } else {
            "Note"
        };
        let mut table = Table::new(["Step", "Stack", "Input", "Move", last]);
        for (index, step) in trace.steps.iter().enumerate() {
            let action = Text::from(narrator.action(trace, step))
                .marked(matches!(step.action, Action::Error(_)));
            let (stack, input) =
                (narrator.stack(trace, step, STACK_WIDTH), narrator.remaining(step, INPUT_WIDTH));
            table.row([
                (index + 1).to_string().into(),
                stack,
                input.into(),
                action,
                narrator.evidence(trace, step).into(),
            ]);
        }
        table.without_empty_end()
    }

    /// The (input, stack, output) configurations of the table-driven parser.
    fn configurations(&self, trace: &Trace) -> Table {
        const OUTPUT_SHOWN: usize = 12;
        let (narrator, output) = (&self.narrator, &self.narrator.parse.run.output);
        let mut table = Table::new(["Step", "Input", "Stack", "Output", "Move"]);
        let mut used: usize = 0;
        for (index, step) in trace.steps.iter().enumerate() {
            let start = used.saturating_sub(OUTPUT_SHOWN);
            let so_far =
                format!("{}{}", if start > 0 { "… " } else { "" }, numbers(&output[start..used]));
            let (input, stack) =
                (narrator.remaining(step, INPUT_WIDTH), narrator.stack(trace, step, STACK_WIDTH));
            table.row([
                (index + 1).to_string().into(),
                input.into(),
                stack,
                so_far.into(),
                Text::from(narrator.action(trace, step)),
            ]);
            used += usize::from(matches!(step.action, Action::Expand(_)));
        }
        table
    }

    pub(super) fn vector_table(&self, vector: &[Vec<(crate::network::StateId, u32)>]) -> Table {
        let narrator = &self.narrator;
        let mut table = Table::new(["Set", "After", "Item", "Note"]);
        for (index, items) in vector.iter().enumerate() {
            table.start_group();
            for (at, &(state, origin)) in items.iter().enumerate() {
                let set = if at == 0 { format!("E[{index}]") } else { String::new() };
                let read = index
                    .checked_sub(1)
                    .filter(|_| at == 0)
                    .map(|token| narrator.token(token.min(narrator.parse.tokens.len() - 1)));
                let item =
                    Text::from("⟨").then(narrator.names.state(state)).then(format!(", {origin}⟩"));
                let note = if narrator.names.network.is_final(state) { "final" } else { "" };
                table.row([set.into(), read.unwrap_or_default().into(), item, note.into()]);
            }
        }
        table
    }

    pub(super) fn trace_json(&self, trace: &Trace) -> String {
        let (narrator, names) = (&self.narrator, &self.narrator.names);
        array(trace.steps.iter().map(|step| {
            let entries = trace.entries(step.stack).take(MOST_IN_JSON);
            let mut stack: Vec<String> =
                entries.map(|entry| narrator.entry(entry).plain().to_owned()).collect();
            stack.reverse();
            let mut entry =
                json!({"stack": stack, "depth": step.stack.height, "position": step.position});
            entry["token"] = narrator
                .next_terminal(step)
                .map_or_else(|| narrator.token(step.position as usize).into(), |t| names.json(t));
            entry["move"] = Narrator::kind(step.action).into();
            if let Action::Take(own, _) = step.action {
                entry["symbol"] =
                    own.arc().map(|arc| names.json(names.network.arc(arc).symbol)).into();
            }
            if let Some(guide) = narrator.guide(trace, step) {
                entry["guide"] = names.json_list(guide.iter());
            }
            entry["text"] = narrator.action(trace, step).into();
            entry
        }))
    }
}
