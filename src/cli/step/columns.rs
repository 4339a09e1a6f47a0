//! The macro-states of a stack, or the sets of a vector, side by side.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::Paragraph;
use unicode_width::UnicodeWidthStr;

use super::drawing::{padded, tinted, window};
use super::stepper::Stepper;
use crate::render::narration::walk::{ColumnLine, Role};

const GAP: usize = 2;

/// One column as it is drawn.
struct Drawn {
    lines: Vec<Line<'static>>,
    width: usize,
    /// The weightiest role that a line of it has.
    role: Option<Role>,
}

pub(super) fn draw(screen: &mut Frame, area: Rect, stepper: &Stepper) {
    let count = stepper.frame.columns.len();
    let columns: Vec<Drawn> =
        (0..count).map(|at| drawn(stepper, at, area.height as usize)).collect();
    let is_shown = fitting(&columns, area.width as usize);
    let mut rest = area;
    let mut put = |lines: Vec<Line<'static>>, width: usize| {
        screen.render_widget(Paragraph::new(lines), rest);
        let width = width.min(rest.width as usize) as u16;
        rest = Rect { x: rest.x + width, width: rest.width - width, ..rest };
    };
    for (at, column) in columns.into_iter().enumerate() {
        if is_shown[at] {
            put(column.lines, column.width + GAP);
        } else if at == 0 || is_shown[at - 1] {
            put(vec!["…".into()], 1);
        }
    }
}

/// Which columns are shown in `width`: first those with marks, and then the latest.
fn fitting(columns: &[Drawn], width: usize) -> Vec<bool> {
    let mut by_weight: Vec<usize> = (0..columns.len()).rev().collect();
    by_weight.sort_by_key(|&at| match columns[at].role {
        Some(Role::Subject) => 0,
        Some(Role::Source) => 1,
        None => 2,
    });
    let mut is_shown = vec![false; columns.len()];
    let mut used = 0;
    for at in by_weight {
        // Each column may need a sign for those that are left out before it.
        let needed = columns[at].width + GAP + 1;
        if used > 0 && used + needed > width + GAP {
            break;
        }
        used += needed;
        is_shown[at] = true;
    }
    is_shown
}

fn role_of(stepper: &Stepper, column: usize, line: usize) -> Option<Role> {
    let Some(answer) = stepper.answer() else {
        let is_last = column + 1 == stepper.frame.columns.len();
        return (is_last && stepper.frame.newest == Some(line)).then_some(Role::Subject);
    };
    let mark = answer.marks.iter().find(|mark| (mark.column, mark.line) == (column, line));
    mark.map(|mark| mark.role)
}

/// The title, and the lines round the marked one.
fn drawn(stepper: &Stepper, at: usize, height: usize) -> Drawn {
    let frame = &stepper.frame;
    let mut column = stepper.walk.column(frame.columns[at]);
    if let Some(newest) = frame.newest.filter(|_| at + 1 == frame.columns.len()) {
        column.lines.truncate(newest + 1);
        if stepper.asking().is_some() {
            column.lines[newest].note = "?".to_owned();
        }
    }
    let roles: Vec<_> = (0..column.lines.len()).map(|line| role_of(stepper, at, line)).collect();
    let subject = roles.iter().position(|&role| role == Some(Role::Subject));
    let focus = subject.or_else(|| roles.iter().position(Option::is_some));
    let shown = window(roles.len(), focus.unwrap_or(0), height.saturating_sub(1));

    let mut title = format!(" {}", column.title);
    if shown.len() < roles.len() {
        title += &format!(" ({} of {})", shown.len(), roles.len());
    }
    let heads: Vec<String> = column.lines[shown.clone()].iter().map(head).collect();
    let head_width = heads.iter().map(|head| head.width()).max().unwrap_or(0);
    let mut lines = vec![Line::from(title.bold())];
    for (index, head) in shown.zip(&heads) {
        let line = &column.lines[index];
        let (sign, style) = match roles[index] {
            Some(Role::Subject) => ('▶', tinted(Color::Green)),
            Some(Role::Source) => ('▷', tinted(Color::Cyan)),
            None => (' ', Style::new()),
        };
        let star = if frame.shows_tree_lines && line.is_in_tree { " ★" } else { "" };
        let text = format!("{sign}{} {}{star}", padded(head, head_width), line.note);
        lines.push(Line::styled(text.trim_end().to_owned(), style));
    }
    let width = lines.iter().map(Line::width).max().unwrap_or(0);
    Drawn { lines, width, role: focus.and_then(|line| roles[line]) }
}

fn head(line: &ColumnLine) -> String {
    format!("#{} {}", line.number, line.text.plain())
}
