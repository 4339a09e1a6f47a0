//! A progress bar for a search that takes a while.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::grammar::Monitor;

/// A quicker search shows nothing.
const PATIENCE: Duration = Duration::from_millis(300);

/// Draws on standard error if that is a terminal, and clears the bar when it is dropped.
pub(super) struct Progress {
    started: Instant,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new() -> Self {
        Self { started: Instant::now(), bar: OnceLock::new() }
    }
}

impl Monitor for Progress {
    fn progress(&self, share: f64) {
        if self.started.elapsed() > PATIENCE {
            self.bar.get_or_init(new_bar).set_position((share * 100.0) as u64);
        }
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("searching ahead {bar:30} {percent}% of the budget");
    ProgressBar::new(100)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}
