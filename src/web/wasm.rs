//! The editor as WebAssembly: what the one-file page's worker calls in place of a server.

use wasm_bindgen::prelude::wasm_bindgen;

use crate::api::DefaultHost;
use crate::api::editor::Editor;
use crate::notation::ReadOptions;

/// One editor, which keeps its layouts from one request to the next.
#[wasm_bindgen]
pub struct Engine(Editor);

/// An [`Answer`](crate::api::editor::Answer), for JavaScript.
#[wasm_bindgen(getter_with_clone)]
pub struct Reply {
    pub status: u16,
    pub content_type: String,
    pub body: String,
}

#[wasm_bindgen]
impl Engine {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self(Editor::new(ReadOptions::default()))
    }

    /// Answers what the page would post to `route`.
    pub fn answer(&mut self, route: &str, body: &[u8]) -> Reply {
        let answer = self.0.answer(route, body, &DefaultHost);
        let content_type = answer.content_type.to_owned();
        Reply { status: answer.status, content_type, body: answer.body }
    }
}
