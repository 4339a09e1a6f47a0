//! `ebnet step`

mod columns;
mod drawing;
mod screen;
mod stepper;

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ratatui::crossterm::event::{self, Event, KeyEventKind};
use signal_hook::consts::TERM_SIGNALS;

use super::args::GrammarArgs;
use super::input::InputArgs;
use super::output::OutputArgs;
use super::{Outcome, files, parse};
use crate::api::Format;
use crate::api::parse::Request;
use crate::render::narration::walk::Walk;
use stepper::Stepper;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet step grammar.ebnf -e 'a + a * a'
  ebnet step grammar.ebnf -e 'a + a * a' --practice      Find each move yourself
  ebnet step grammar.ebnf -e 'a + a * a' --method elr    The pilot's items, with their pointers

The keys are on the screen. Without a terminal, the trace is printed.")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    input: InputArgs,
    /// Start in practice mode, which hides the guide sets and asks wherever there is a choice
    #[arg(long)]
    practice: bool,
}

pub(super) fn run(args: &Args) -> Outcome {
    let is_interactive =
        io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    let grammar = args.grammar.load_as(args.input.form.machines)?;
    let request = Request { steps: is_interactive, trace: true, ..args.input.request() };
    let parsed = args.input.parse(&grammar, &args.grammar, &request)?;
    let output = OutputArgs::default();
    match parsed.parse().run.trace.as_ref().filter(|_| is_interactive) {
        Some(trace) => {
            let view = parsed.view();
            let walk = Walk { narrator: &view.narrator, trace, most_offers: usize::MAX };
            let outcome = interact(Stepper::new(walk, args.practice));
            // A panic restores the terminal too, through the hook that ratatui sets.
            let restored = ratatui::try_restore();
            outcome.and(restored).map_err(|error| files::failure("use the terminal", &error))?;
            let format = output.coloured(Format::Text);
            output.deliver(format, &|out| format.write(&view.summary(), out))?;
        }
        None => output.show(&parsed, Format::Text)?,
    }
    parse::conclude(&parsed)
}

fn interact(mut stepper: Stepper) -> io::Result<()> {
    let is_told_to_stop = Arc::new(AtomicBool::new(false));
    for &signal in TERM_SIGNALS {
        signal_hook::flag::register(signal, is_told_to_stop.clone())?;
    }
    let mut terminal = ratatui::try_init()?;
    loop {
        terminal.draw(|screen| screen::draw(screen, &stepper))?;
        while !event::poll(Duration::from_millis(100))? {
            if is_told_to_stop.load(Ordering::Relaxed) {
                return Ok(());
            }
        }
        if let Event::Key(key) = event::read()?
            && key.kind != KeyEventKind::Release
            && stepper.press(key).is_break()
        {
            return Ok(());
        }
    }
}
