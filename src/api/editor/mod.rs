//! The live editor: its page, and the answers to what that page asks.
//!
//! The page posts its form as JSON to a route. How the request travels is the front end's business:
//! over HTTP, or as a message to a worker.
//!
//! ```
//! use ebnet::ReadOptions;
//! use ebnet::api::DefaultHost;
//! use ebnet::api::editor::Editor;
//!
//! let mut editor = Editor::new(ReadOptions::default());
//! let answer = editor.answer("/fix", br#"{"grammar": "S -> S 'a' | 'b'"}"#, &DefaultHost);
//! assert_eq!((answer.status, answer.content_type), (200, "application/json"));
//! assert!(answer.body.contains("S -> 'b' 'a'*"));
//! ```

mod analyze;
mod downloads;
mod examples;
mod files;
mod form;
mod marking;
mod notes;
mod places;
mod rewriting;
mod setup;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use super::{GrammarFile, Host, Loaded, Messages, load};
use crate::grammar::{Error, Limits};
use crate::notation::{self, ReadOptions};
use crate::render::page::{self, Engine};
use crate::render::picture::Layouts;
use form::{FormHost, Query};
use setup::Setup;

/// The most bytes in the body of a request.
pub const LARGEST_REQUEST: usize = 2 << 20;

/// The editor's limits, which keep each answer quick.
const MOST_STATES: usize = 20_000;
const MOST_STEPS: usize = 100_000;
const MOST_LR_STATES: usize = 2000;

/// What lasts from one request to the next.
pub struct Editor {
    options: ReadOptions,
    /// The name and the text of the file that the page starts from.
    given: Option<(String, String)>,
    /// The files that this text drew on.
    siblings: BTreeMap<String, Vec<u8>>,
    layouts: Layouts,
}

/// The answer to one request, in the terms of HTTP.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// 200; or 400 for a body that is not the form, 404 for an unknown route, 413 for a body past
    /// [`LARGEST_REQUEST`], and 422 for a job that could not be done.
    pub status: u16,
    /// The media type of the body. A refusal is plain text.
    pub content_type: &'static str,
    /// The result, or the reason why there is none.
    pub body: String,
}

impl Answer {
    pub(crate) fn refusal(status: u16, reason: impl ToString) -> Self {
        Self { status, content_type: "text/plain; charset=utf-8", body: reason.to_string() }
    }

    pub(crate) fn too_large() -> Self {
        Self::refusal(413, "the text passes the editor's limit of 2 MiB")
    }
}

/// One request, with all that its route may need.
struct Job<'a> {
    query: &'a Query,
    /// The options that the editor was started with.
    usual: &'a ReadOptions,
    host: FormHost<'a>,
    layouts: &'a mut Layouts,
}

impl Job<'_> {
    fn file(&self) -> GrammarFile {
        self.query.reading.file(self.usual)
    }

    fn load(&self) -> Result<Loaded, Error> {
        load(self.file(), &self.host)
    }
}

type Route = fn(&mut Job) -> Result<String, Error>;

impl Editor {
    /// An editor that starts from the user's last text, or from an example. Limits that are left at
    /// their defaults are lowered, so that an answer keeps up with typing.
    pub fn new(mut options: ReadOptions) -> Self {
        if options.limits.states == Limits::default().states {
            options.limits.states = MOST_STATES;
        }
        if options.limits.steps == Limits::default().steps {
            options.limits.steps = MOST_STEPS;
        }
        Self { options, given: None, siblings: BTreeMap::new(), layouts: Layouts::for_page() }
    }

    /// An editor that starts from `file`. It keeps the files that this one draws on, and never asks
    /// a host for another.
    ///
    /// # Errors
    /// The file is no text. Its other mistakes are for the page to show.
    pub fn with_file(file: GrammarFile, host: &dyn Host) -> Result<Self, Error> {
        let siblings = RefCell::new(BTreeMap::new());
        let keep_sibling = |name: &str| {
            let bytes = host.sibling(name)?;
            siblings.borrow_mut().insert(name.to_owned(), bytes.clone());
            Some(bytes)
        };
        let _ = notation::read(&file.name, &file.bytes, &file.options, &keep_sibling);
        let name = Path::new(&file.name).file_name().unwrap_or_default().to_string_lossy();
        let given = Some((name.into_owned(), notation::decode(file.bytes)?.text));
        Ok(Self { given, siblings: siblings.into_inner(), ..Self::new(file.options) })
    }

    /// The HTML page, with its style and its script. It posts to the address that it came from.
    pub fn page(&self) -> String {
        page::editor(&Setup::of(self), None)
    }

    /// The same page with the engine inside, so that it asks nothing of any server.
    ///
    /// `bindings` is the script that wasm-bindgen writes for the target `no-modules`. `packed` is
    /// the WebAssembly module, packed with zlib and written in base 64.
    pub fn page_with_engine(&self, bindings: &str, packed: &str) -> String {
        page::editor(&Setup::of(self), Some(&Engine { bindings, packed }))
    }

    /// Answers the form in `body`, posted to `/analyze`, `/fix`, `/rewrite`, `/questions`, `/mark`,
    /// `/places`, `/open` or `/download`.
    pub fn answer(&mut self, route: &str, body: &[u8], host: &dyn Host) -> Answer {
        const JSON: &str = "application/json";
        let (content_type, route): (_, Route) = match route {
            "/analyze" => (JSON, analyze::analyze),
            "/fix" => (JSON, rewriting::fix),
            "/rewrite" => (JSON, rewriting::rewrite),
            "/questions" => (JSON, marking::questions),
            "/mark" => (JSON, marking::mark),
            "/places" => (JSON, places::of_moves),
            "/open" => (JSON, files::open),
            "/download" => ("application/octet-stream", downloads::download),
            _ => return Answer::refusal(404, "there is nothing here"),
        };
        if body.len() > LARGEST_REQUEST {
            return Answer::too_large();
        }
        let query: Query = match serde_json::from_slice(body) {
            Ok(query) => query,
            Err(mistake) => return Answer::refusal(400, mistake),
        };
        let host = FormHost {
            outer: host,
            opened: &query.reading.siblings,
            kept: &self.siblings,
            names_fields: true,
        };
        let mut job = Job { query: &query, usual: &self.options, host, layouts: &mut self.layouts };
        match route(&mut job) {
            Ok(body) => Answer { status: 200, content_type, body },
            Err(error) => Answer::refusal(422, Messages::of_error(&error, host.wording())),
        }
    }
}
