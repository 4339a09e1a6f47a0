//! What the command lends to a job: the files beside the grammar, Graphviz and a progress bar.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::flags::Flags;
use super::progress::Progress;
use super::{files, graphviz};
use crate::api::Host;
use crate::grammar::{Monitor, Wording};

pub(super) struct CommandHost {
    /// The grammar whose folder may be read.
    grammar: Option<PathBuf>,
    largest_file: usize,
    shows_progress: bool,
}

impl CommandHost {
    pub fn beside(grammar: &Path, largest_file: usize) -> Self {
        Self { grammar: Some(grammar.to_owned()), largest_file, shows_progress: true }
    }

    /// For a server, which opens no file and draws nothing on the terminal.
    #[cfg(feature = "web")]
    pub fn in_background() -> Self {
        Self { grammar: None, largest_file: 0, shows_progress: false }
    }
}

impl Host for CommandHost {
    /// A grammar can name only a file in its own folder.
    fn sibling(&self, name: &str) -> Option<Vec<u8>> {
        let path = self.grammar.as_ref()?.with_file_name(name);
        let is_bare = Path::new(name).file_name() == Some(name.as_ref());
        if !is_bare || !path.is_file() {
            return None;
        }
        files::read(&path, self.largest_file).ok()
    }

    fn graphviz(&self, graphs: &str) -> Option<String> {
        graphviz::run(graphs.to_owned())
    }

    /// Each search gets a bar of its own, which is cleared when the search ends.
    fn monitor(&self) -> Option<Arc<dyn Monitor>> {
        if self.shows_progress { Some(Arc::new(Progress::new())) } else { None }
    }

    fn wording(&self) -> Arc<dyn Wording> {
        Arc::new(Flags)
    }
}
