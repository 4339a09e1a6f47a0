//! The client's messages, read by a thread of their own, so that a job can tell that it is out of
//! date while it runs.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use lsp_server::Message;
use lsp_types::notification::{DidChangeTextDocument, Notification};

use crate::grammar::Monitor;

/// The number of edits that have arrived and are not yet taken. Any one cancels a job.
#[derive(Default)]
pub(super) struct PendingEdits(AtomicUsize);

impl Monitor for PendingEdits {
    fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::SeqCst) > 0
    }
}

pub(super) struct Inbox {
    messages: mpsc::Receiver<io::Result<Message>>,
    pub edits: Arc<PendingEdits>,
}

fn is_edit(message: &io::Result<Message>) -> bool {
    matches!(message, Ok(Message::Notification(it)) if it.method == DidChangeTextDocument::METHOD)
}

impl Inbox {
    pub fn of_standard_input() -> Self {
        let (sender, messages) = mpsc::channel();
        let edits = Arc::new(PendingEdits::default());
        let counted = edits.clone();
        std::thread::spawn(move || {
            while let Some(message) = Message::read(&mut io::stdin().lock()).transpose() {
                if is_edit(&message) {
                    counted.0.fetch_add(1, Ordering::SeqCst);
                }
                let is_broken = message.is_err();
                if sender.send(message).is_err() || is_broken {
                    return;
                }
            }
        });
        Self { messages, edits }
    }

    /// The next message, if one has arrived.
    pub fn poll(&self) -> Option<io::Result<Message>> {
        self.messages.try_recv().ok().inspect(|message| self.count_as_taken(message))
    }

    /// The next message, or `None` at the end of the input.
    pub fn wait(&self) -> Option<io::Result<Message>> {
        self.messages.recv().ok().inspect(|message| self.count_as_taken(message))
    }

    fn count_as_taken(&self, message: &io::Result<Message>) {
        if is_edit(message) {
            self.edits.0.fetch_sub(1, Ordering::SeqCst);
        }
    }
}
