//! What the panes of the screen share.

use std::ops::Range;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::widgets::{Block, Borders};
use unicode_width::UnicodeWidthStr;

/// Draws a rule with a title across the top of `area`, and returns the room beneath it.
pub(super) fn pane(screen: &mut Frame, area: Rect, title: &str) -> Rect {
    let block = Block::new().borders(Borders::TOP).title(format!("─ {title} "));
    let inner = block.inner(area);
    screen.render_widget(block, area);
    inner
}

pub(super) fn tinted(colour: Color) -> Style {
    let has_colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if has_colour { Style::new().fg(colour).bold() } else { Style::new().bold() }
}

pub(super) fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// The `height` lines of `count` that have the line `focus` as near their middle as can be.
pub(super) fn window(count: usize, focus: usize, height: usize) -> Range<usize> {
    let first = focus.saturating_sub(height / 2).min(count.saturating_sub(height));
    first..count.min(first + height)
}
