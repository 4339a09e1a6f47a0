//! The language server, as editors talk to it.
#![cfg(feature = "lsp")]

mod common;

use std::process::Command;

use common::{Folder, command, run};
use serde_json::{Value, json};

const URI: &str = "untitled:g.ebnf";

/// Sends the requests, numbered from 1, about one open text. Gives the exit status and the answers.
fn session(capabilities: Value, text: &str, requests: &[(&str, Value)]) -> (i32, Vec<Value>) {
    let document = json!({"uri": URI, "languageId": "ebnf", "version": 1, "text": text});
    let mut messages = vec![
        json!({"id": 0, "method": "initialize", "params": {"capabilities": capabilities}}),
        json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}),
    ];
    for ((method, params), id) in requests.iter().zip(1..) {
        let mut params = params.clone();
        params["textDocument"] = json!({"uri": URI});
        messages.push(json!({"id": id, "method": method, "params": params}));
    }
    messages.push(json!({"method": "exit"}));
    let frame = |message: &Value| {
        let text = message.to_string();
        format!("Content-Length: {}\r\n\r\n{text}", text.len())
    };
    let run = run(command().arg("lsp"), messages.iter().map(frame).collect::<String>().as_bytes());
    assert_eq!(run.err, "");
    let bodies = run.out.split("Content-Length: ").skip(1).map(|it| it.split_once("\r\n\r\n"));
    let answers = bodies.map(|it| serde_json::from_str::<Value>(it.unwrap().1).unwrap());
    (run.status, answers.filter(|answer| answer.get("id").is_some()).collect())
}

#[test]
fn positions_are_in_utf16_unless_the_client_offers_otherwise() {
    for (offered, chosen, column) in [
        (json!([]), "utf-16", 10),
        (json!(["utf-8", "utf-16"]), "utf-8", 12),
        (json!(["utf-32"]), "utf-32", 9),
    ] {
        let position = json!({"position": {"line": 1, "character": 0}, "context": {}});
        let (status, answers) = session(
            json!({"general": {"positionEncodings": offered}}),
            "S -> '😀' A\r\nA -> 'a'",
            &[("textDocument/references", position), ("shutdown", Value::Null)],
        );
        assert_eq!(answers[0]["result"]["capabilities"]["positionEncoding"], chosen);
        assert_eq!(
            answers[1]["result"][0]["range"]["start"],
            json!({"line": 0, "character": column})
        );
        assert_eq!(status, 0);
    }
}

#[test]
fn bad_requests_get_errors_and_the_server_goes_on() {
    let rename = |name| json!({"position": {"line": 0, "character": 0}, "newName": name});
    let (status, answers) = session(
        json!({}),
        "S -> 'a' S | b",
        &[
            ("textDocument/hover", json!({"position": "here"})),
            ("textDocument/absent", json!({})),
            ("textDocument/rename", rename("two words")),
            ("textDocument/rename", rename("b")),
            ("textDocument/hover", json!({"position": {"line": 99, "character": 99}})),
        ],
    );
    let codes: Vec<_> =
        answers[1..].iter().map(|answer| answer["error"]["code"].as_i64()).collect();
    assert_eq!(codes, [Some(-32602), Some(-32601), Some(-32803), Some(-32803), None]);
    // The protocol asks for 1 where the client leaves without a shutdown.
    assert_eq!(status, 1);
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_gets_every_feature() {
    let folder = Folder::new();
    let script = common::root().join("tests/data/lsp/session.lua");
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "-i", "NONE", "-S"]).arg(script);
    neovim.env("EBNET", env!("CARGO_BIN_EXE_ebnet")).env("FOLDER", folder.path(""));
    let run = run(neovim.env("XDG_CACHE_HOME", folder.path("cache")), b"");
    assert_eq!(run.out, "every answer was right\n", "{}", run.err);
}
