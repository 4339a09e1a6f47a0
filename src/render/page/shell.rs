//! The whole files of the report and of the editor: markup, style, script and security policy.

use serde::Serialize;

use super::Results;
use crate::render::format::html::{embedded_json, escape};
use crate::render::picture::svg;

const STYLE: &str = concat!(include_str!("page.css"), include_str!("stepper.css"));
const SCRIPT: &str = concat!(include_str!("stepper.js"), include_str!("hints.js"));
const EDITOR_MARKUP: &str = include_str!("editor.html");
const EDITOR_STYLE: &str = include_str!("editor.css");
/// These share one scope. The last one starts the editor.
const EDITOR_SCRIPT: &str = concat!(
    include_str!("engine.js"),
    include_str!("fields.js"),
    include_str!("source.js"),
    include_str!("problems.js"),
    include_str!("results.js"),
    include_str!("files.js"),
    include_str!("marking.js"),
    include_str!("tools.js"),
    include_str!("editor.js"),
);
const WORKER_SCRIPT: &str = include_str!("worker.js");

/// What a page may run and reach, beyond its own style and pictures.
const ALONE: &str = "script-src 'unsafe-inline'; connect-src 'none'";
const WITH_SERVER: &str = "script-src 'unsafe-inline'; connect-src 'self'";
const WITH_ENGINE: &str =
    "script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob:; connect-src 'none'";

/// The engine as WebAssembly, for a page that carries it.
pub(crate) struct Engine<'a> {
    pub bindings: &'a str,
    pub packed: &'a str,
}

fn page(title: &str, policy: &str, style: &str, body: &str, script: &str) -> String {
    let policy = format!("default-src 'none'; style-src 'unsafe-inline'; img-src data:; {policy}");
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{policy}\">\n<link rel=\"icon\" href=\"data:,\">\n\
         <title>{}</title>\n<style>\n{}{STYLE}{style}</style>\n</head>\n<body>\n{body}\
         <script>\n{SCRIPT}\n{script}</script>\n</body>\n</html>\n",
        escape(title),
        svg::STYLE,
    )
}

pub(crate) fn report(file: &str, results: &Results) -> String {
    let body = format!(
        "<main id=\"results\" class=\"report\">\n<h1>{}</h1>\n{}</main>\n",
        escape(file),
        results.html()
    );
    page(&format!("{file} · ebnet"), ALONE, "", &body, "")
}

/// `setup` is what the editor's script starts from. Without an `engine`, the page asks a server.
pub(crate) fn editor(setup: &impl Serialize, engine: Option<&Engine>) -> String {
    let setup = embedded_json(setup);
    let mut body =
        format!("{EDITOR_MARKUP}<script type=\"application/json\" id=\"setup\">{setup}</script>\n");
    if let Some(Engine { bindings, packed }) = engine {
        body += &stored("engine", packed);
        body += &stored("worker", &format!("{bindings}\n{WORKER_SCRIPT}"));
    }
    let policy = if engine.is_some() { WITH_ENGINE } else { WITH_SERVER };
    page("ebnet", policy, EDITOR_STYLE, &body, EDITOR_SCRIPT)
}

/// An element that holds `text` for the script to read. `</script` would end it, and `<!--` could
/// keep it from ending. A script has these only in a string, a pattern or a comment, where `\x3C`
/// means the same as `<`.
fn stored(id: &str, text: &str) -> String {
    let mut pieces = text.split('<');
    let mut safe = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_end_tag = piece.get(..7).is_some_and(|it| it.eq_ignore_ascii_case("/script"));
        safe += if is_end_tag || piece.starts_with("!--") { "\\x3C" } else { "<" };
        safe += piece;
    }
    format!("<script type=\"text/plain\" id=\"{id}\">{safe}</script>\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_text_cannot_end_its_element() {
        assert_eq!(
            stored("worker", "a < b; '<!--<script></ScRiPt>'"),
            "<script type=\"text/plain\" id=\"worker\">a < b; '\\x3C!--<script>\\x3C/ScRiPt>'</script>\n"
        );
    }
}
