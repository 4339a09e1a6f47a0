//! One screen of the stepper. It fits 80 by 24, and marks nothing by colour alone.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Paragraph, Wrap};
use unicode_width::UnicodeWidthStr;

use super::stepper::Stepper;
use crate::parse::{Action, COMPLETE, Entry};
use crate::render::format::text::tree_lines;
use crate::render::views::parse::method;
use crate::render::{TreeLine, clip};

/// The newest nodes of the tree that are drawn; a screen shows far fewer.
const MOST_NODES: usize = 2000;

pub(super) fn draw(frame: &mut Frame, stepper: &Stepper) {
    let rows = [1, 4, 3, 0, 5, 2]
        .map(|height| if height == 0 { Constraint::Min(3) } else { Constraint::Length(height) });
    let [title, input, stack, middle, why, keys] = Layout::vertical(rows).areas(frame.area());
    let [moves, tree] =
        Layout::horizontal([Constraint::Percentage(58), Constraint::Percentage(42)]).areas(middle);
    let (narrator, trace, step) = (stepper.narrator, stepper.trace, stepper.step());
    let inner = |area: Rect| {
        (area.width.saturating_sub(2) as usize, area.height.saturating_sub(2) as usize)
    };
    let pane = |name: &str| Block::bordered().title(format!(" {name} "));

    let score = stepper.practice.as_ref().map_or(String::new(), |own| {
        format!(" · practice: {} right, {} wrong", own.right, own.wrong)
    });
    let heading = format!(
        "Step {} of {}{score} · {}",
        stepper.at + 1,
        trace.steps.len(),
        method(narrator.parser)
    );
    frame.render_widget(clip(&heading, title.width as usize).bold(), title);
    frame.render_widget(
        Paragraph::new(input_lines(stepper, inner(input).0)).block(pane("Input")),
        input,
    );
    let entries = narrator.stack(trace, step, inner(stack).0.saturating_sub(16));
    frame.render_widget(Paragraph::new(entries.plain()).block(pane("Stack")), stack);
    let top = trace.split(step.stack).map_or(String::new(), |(top, _)| match top {
        Entry::Shifted(_, COMPLETE) => String::new(),
        Entry::Shifted(_, state) => format!(" of I{state}"),
        _ => format!(" of {}", narrator.entry(top).plain()),
    });
    frame.render_widget(
        Paragraph::new(move_lines(stepper, inner(moves))).block(pane(&format!("Moves{top}"))),
        moves,
    );
    frame.render_widget(growing_tree(stepper, inner(tree)).block(pane("Tree")), tree);
    frame.render_widget(
        Paragraph::new(explanation(stepper)).wrap(Wrap { trim: true }).block(pane("Why")),
        why,
    );
    let first = if stepper.is_asking() {
        "1-9 or ↑ ↓ Enter answer   → skip   ← back"
    } else {
        "→ forward   ← back   o over a call   u out of a call   e next error"
    };
    let toggle = if stepper.practice.is_some() { "leave practice" } else { "practice" };
    frame.render_widget(
        Paragraph::new(format!(" {first}\n g start   G end   p {toggle}   q quit")),
        keys,
    );
}

fn tinted(colour: Color) -> Style {
    let has_colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if has_colour { Style::new().fg(colour).bold() } else { Style::new().bold() }
}

/// The tokens round the next one, and a cursor under it.
fn input_lines(stepper: &Stepper, width: usize) -> Vec<Line<'static>> {
    let (narrator, step) = (stepper.narrator, stepper.step());
    let mut before = String::new();
    for index in (0..step.position as usize).rev() {
        let token = narrator.token(index);
        if before.width() + token.width() > width / 2 {
            before.insert_str(0, "… ");
            break;
        }
        before.insert_str(0, &(token + " "));
    }
    let (next, rest) = (
        narrator.remaining(step, 0),
        narrator.remaining(step, width.saturating_sub(before.width() + 2)),
    );
    let next = next.trim_end_matches(" …");
    let cursor = format!("{}{}", " ".repeat(before.width()), "^".repeat(next.width()));
    let after = rest.strip_prefix(next).unwrap_or_default().to_owned();
    let tokens =
        vec![before.dim(), Span::styled(next.to_owned(), tinted(Color::Cyan)), after.into()];
    vec![tokens.into(), Line::styled(cursor, tinted(Color::Cyan))]
}

fn move_lines(stepper: &Stepper, (width, height): (usize, usize)) -> Vec<Line<'static>> {
    let (offers, is_asking) = (stepper.offers(), stepper.is_asking());
    let selected =
        stepper.practice.as_ref().filter(|_| is_asking).map(|practice| practice.selected);
    let current = selected.or(offers.iter().position(|offer| offer.is_chosen));
    let label_width =
        offers.iter().map(|offer| offer.label.width()).max().unwrap_or(0).min(width * 3 / 5);
    let first = current
        .map_or(0, |current| current.saturating_sub(height / 2))
        .min(offers.len().saturating_sub(height));
    let lines = offers.iter().enumerate().skip(first).take(height).map(|(index, offer)| {
        let number = if is_asking { format!("{} ", index + 1) } else { String::new() };
        let (label, guide) = (
            clip(&offer.label, label_width),
            stepper.narrator.names.short_set(&offer.guide, width),
        );
        let gap = " ".repeat(label_width.saturating_sub(label.width()) + 2);
        match clip(&format!("{number}{label}{gap}{guide}"), width.saturating_sub(2)) {
            text if current != Some(index) => format!("  {text}").into(),
            text if is_asking => format!("? {text}").bold().into(),
            text => Line::styled(format!("▶ {text}"), tinted(Color::Green)),
        }
    });
    lines.collect()
}

/// The end of the tree, moved to the left until its last node shows.
fn growing_tree(stepper: &Stepper, (width, height): (usize, usize)) -> Paragraph<'static> {
    let tree = stepper.trace.tree_at(stepper.at);
    let newest = tree.nodes[tree.nodes.len().saturating_sub(MOST_NODES)..].iter();
    let line = |node: &crate::parse::Node| TreeLine {
        depth: node.depth as usize,
        text: stepper.narrator.label(node.label),
        label: node.label,
    };
    let lines = tree_lines(&newest.map(line).collect::<Vec<_>>());
    let shift = lines.last().map_or(0, |last| last.width().saturating_sub(width));
    Paragraph::new(lines[lines.len().saturating_sub(height)..].join("\n")).scroll((0, shift as u16))
}

fn explanation(stepper: &Stepper) -> Vec<Line<'static>> {
    let feedback = stepper.practice.as_ref().and_then(|practice| practice.feedback.clone());
    let feedback = feedback.map(|(is_right, text)| {
        Line::styled(text, tinted(if is_right { Color::Green } else { Color::Red }))
    });
    let own = match stepper.narrator.why(stepper.trace, stepper.step()) {
        _ if stepper.is_asking() => "Which move comes next?".into(),
        why if matches!(stepper.step().action, Action::Error(_)) => {
            return vec![Line::styled(why, tinted(Color::Red))];
        }
        why => why.into(),
    };
    feedback.into_iter().chain([own]).collect()
}
