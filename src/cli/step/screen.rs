//! One screen of the stepper. It fits 80 by 24, and marks nothing by colour alone.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Wrap};
use unicode_width::UnicodeWidthStr;

use super::columns;
use super::drawing::{padded, pane, tinted, window};
use super::stepper::Stepper;
use crate::parse::Node;
use crate::render::format::text::tree_lines;
use crate::render::narration::walk::Memory;
use crate::render::views::parse::method;
use crate::render::{TreeLine, clip};

/// The nodes of the tree that are drawn round the newest; a screen shows far fewer.
const MOST_NODES: usize = 2000;
/// Columns that are kept free beside the stack, for the count of the entries that do not fit.
const STACK_MARGIN: usize = 24;

pub(super) fn draw(screen: &mut Frame, stepper: &Stepper) {
    let has_columns = stepper.walk.memory() != Memory::Stack;
    let memory_height = if has_columns { Fill(4) } else { Length(2) };
    let rows = [Length(1), Length(3), memory_height, Fill(3), Length(4), Length(2)];
    let [title, input, memory, middle, why, keys] = Layout::vertical(rows).areas(screen.area());
    let [moves, tree] = Layout::horizontal([Fill(58), Fill(42)]).spacing(2).areas(middle);

    screen.render_widget(clip(&heading(stepper), title.width as usize).bold(), title);
    let input = pane(screen, input, "Input");
    screen.render_widget(Paragraph::new(input_lines(stepper, input.width as usize)), input);
    draw_memory(screen, memory, stepper);
    let moves = pane(screen, moves, &stepper.frame.offers_title);
    screen.render_widget(Paragraph::new(move_lines(stepper, moves)), moves);
    let tree = pane(screen, tree, "Tree");
    screen.render_widget(growing_tree(stepper, tree), tree);
    let why = pane(screen, why, "Why");
    screen.render_widget(Paragraph::new(explanation(stepper)).wrap(Wrap { trim: true }), why);
    screen.render_widget(Paragraph::new(key_help(stepper)), keys);
}

fn heading(stepper: &Stepper) -> String {
    let mut heading = format!("Step {} of {}", stepper.at + 1, stepper.walk.trace.steps.len());
    if let Some(practice) = &stepper.practice {
        heading +=
            &format!(" · practice: {} right, {} wrong", practice.solved.len(), practice.wrong);
    }
    format!("{heading} · {}", method(stepper.walk.narrator.parser))
}

fn key_help(stepper: &Stepper) -> String {
    let moving = match stepper.walk.memory() {
        _ if stepper.asking().is_some() => "1-9 or ↑ ↓ Enter answer   → skip   ← back",
        Memory::Stack => "→ forward   ← back   o over a call   u out of a call   e next error",
        Memory::MacroStates => "→ forward   ← back   u until the stack is lower   e next error",
        Memory::Vector => "→ forward   ← back   o next set   u end of the vector",
    };
    let toggle = if stepper.practice.is_some() { "leave practice" } else { "practice" };
    format!(" {moving}\n g start   G end   p {toggle}   q quit")
}

/// The stack on one line, the columns, or both.
fn draw_memory(screen: &mut Frame, area: Rect, stepper: &Stepper) {
    let walk = &stepper.walk;
    let legend =
        if walk.legend().is_empty() { String::new() } else { format!(" ─ {}", walk.legend()) };
    let room = (area.width as usize).saturating_sub(STACK_MARGIN);
    let stack = walk.narrator.stack(walk.trace, stepper.step(), room);
    let title = match walk.memory() {
        Memory::MacroStates => format!("{}: {}{legend}", walk.memory_title(), stack.plain()),
        Memory::Stack | Memory::Vector => format!("{}{legend}", walk.memory_title()),
    };
    let inner = pane(screen, area, &title);
    if walk.memory() == Memory::Stack {
        screen.render_widget(stack.plain(), inner);
    } else {
        columns::draw(screen, inner, stepper);
    }
}

/// The tokens round the next one, and a cursor under it.
fn input_lines(stepper: &Stepper, width: usize) -> Vec<Line<'static>> {
    let narrator = stepper.walk.narrator;
    let step = stepper.step();
    let mut before = String::new();
    for index in (0..step.position as usize).rev() {
        let token = narrator.token(index);
        if before.width() + token.width() > width / 2 {
            before.insert_str(0, "… ");
            break;
        }
        before.insert_str(0, &(token + " "));
    }
    // With no room, only the next token is given.
    let next = narrator.remaining(step, 0);
    let next = next.trim_end_matches(" …");
    let rest = narrator.remaining(step, width.saturating_sub(before.width() + 2));
    let after = rest.strip_prefix(next).unwrap_or_default().to_owned();
    let cursor = " ".repeat(before.width()) + &"^".repeat(next.width());
    let tokens =
        vec![before.dim(), Span::styled(next.to_owned(), tinted(Color::Cyan)), after.into()];
    vec![tokens.into(), Line::styled(cursor, tinted(Color::Cyan))]
}

/// The offers: numbered while they are asked for, and with their guide sets otherwise.
fn move_lines(stepper: &Stepper, area: Rect) -> Vec<Line<'static>> {
    let offers = &stepper.frame.offers;
    let width = area.width as usize;
    let selected = stepper.asking().map(|practice| practice.selected);
    let current = selected.or(stepper.frame.answer.chosen);
    let widest_label = offers.iter().map(|offer| offer.label.width()).max().unwrap_or(0);
    let label_width = widest_label.min(width * 2 / 3);
    let mut lines = Vec::new();
    for index in window(offers.len(), current.unwrap_or(0), area.height as usize) {
        let offer = &offers[index];
        let text = match selected {
            Some(_) => format!("{} {}", index + 1, offer.label),
            None => format!(
                "{}  {}",
                padded(&clip(&offer.label, label_width), label_width),
                offer.guide
            ),
        };
        let text = clip(&text, width.saturating_sub(2));
        lines.push(if current != Some(index) {
            format!("  {text}").into()
        } else if selected.is_some() {
            format!("? {text}").bold().into()
        } else {
            Line::styled(format!("▶ {text}"), tinted(Color::Green))
        });
    }
    lines
}

/// The part of the tree round its newest node, moved to the left until that node shows.
fn growing_tree(stepper: &Stepper, area: Rect) -> Paragraph<'static> {
    let (tree, newest) = stepper.walk.trace.tree_at(stepper.at);
    let near = window(tree.nodes.len(), newest, MOST_NODES);
    let newest = newest - near.start;
    let line = |node: &Node| TreeLine {
        depth: node.depth as usize,
        text: stepper.walk.narrator.label(node.label),
        label: node.label,
    };
    let lines = tree_lines(&tree.nodes[near].iter().map(line).collect::<Vec<_>>());
    let shift =
        lines.get(newest).map_or(0, |line| line.width().saturating_sub(area.width as usize));
    let shown = window(lines.len(), newest, area.height as usize);
    Paragraph::new(lines[shown].join("\n")).scroll((0, shift as u16))
}

/// Why the move is taken, or the question and why the last answer to it was wrong.
fn explanation(stepper: &Stepper) -> Vec<Line<'static>> {
    let frame = &stepper.frame;
    if let Some(practice) = stepper.asking() {
        let mut lines = Vec::new();
        if let Some(objection) = &practice.objection {
            lines.push(Line::styled(format!("No: {objection}"), tinted(Color::Red)));
        }
        lines.extend(frame.question.clone().map(Line::from));
        return lines;
    }
    let why = frame.answer.why.clone();
    let is_solved = stepper.practice.as_ref().is_some_and(|own| own.solved.contains(&stepper.at));
    if frame.answer.is_error {
        vec![Line::styled(why, tinted(Color::Red))]
    } else if is_solved {
        vec![Line::from(vec![Span::styled("Right. ", tinted(Color::Green)), why.into()])]
    } else {
        vec![why.into()]
    }
}
