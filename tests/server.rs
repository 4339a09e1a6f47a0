//! The guards and routes of `ebnet serve`, over plain HTTP on the loopback address.

mod common;

use std::io::{Read, Write};
use std::net::TcpStream;

use common::Server;
use ebnet::ReadOptions;
use ebnet::api::DefaultHost;
use ebnet::api::editor::Editor;
use serde_json::{Value, json};

#[test]
fn only_the_page_s_own_requests_are_answered() {
    let server = Server::start();
    assert!(server.address.starts_with("127.0.0.1:"));
    let own = format!("Host: {}\r\n", server.address);
    let status = |request, headers: &str| server.ask(request, headers, "{}").status;
    assert_eq!(status("GET /", &own), 200);
    assert_eq!(status("GET /", "Host: other.example\r\n"), 403);
    assert_eq!(
        status("POST /analyze", &format!("{own}Origin: http://{}\r\n", server.address)),
        200
    );
    assert_eq!(status("POST /analyze", &format!("{own}Origin: http://other.example\r\n")), 403);
    assert_eq!(status("POST /analyze", &format!("{own}Origin: null\r\n")), 403);
    assert_eq!(status("GET /Cargo.toml", &own), 404);
}

#[test]
fn size_and_work_are_capped_and_no_path_is_read() {
    let server = Server::start();
    assert_eq!(server.post("/analyze", &json!({"grammar": "a".repeat(3 << 20)})).status, 413);
    let exponential = format!("S -> ('a'|'b')* 'a' {}", "('a'|'b') ".repeat(40));
    assert!(
        server
            .post("/analyze", &json!({"grammar": exponential}))
            .body
            .contains("limit of 20000 states")
    );
    assert_eq!(
        server.post("/download", &json!({"grammar": "S -> 'a'", "file": "Cargo.toml"})).status,
        422
    );
}

#[test]
fn every_download_on_the_menu_is_made() {
    let server = Server::start();
    let page = server.ask("GET /", &format!("Host: {}\r\n", server.address), "").body;
    let setup: Value = serde_json::from_str(
        page.split("id=\"setup\">").nth(1).unwrap().split("</script>").next().unwrap(),
    )
    .unwrap();
    for entry in setup["downloads"].as_array().unwrap() {
        let query = json!({"grammar": "S -> 'word'", "input": "word", "file": entry["file"]});
        let answer = server.post("/download", &query);
        assert!(answer.status == 200 && answer.body.contains("word"), "{entry}");
    }
    for example in setup["examples"].as_array().unwrap() {
        assert!(server.post("/analyze", example).body.contains("accepted by"), "{example}");
    }
}

#[test]
fn idle_and_broken_connections_neither_block_the_server_nor_reach_the_terminal() {
    let server = Server::start();
    let connect = || TcpStream::connect(&server.address).unwrap();
    let idle: Vec<TcpStream> = (0..100).map(|_| connect()).collect();
    connect().write_all(b"GET / HT").unwrap();
    assert_eq!(server.ask("no request at all", "", "").status, 400);
    assert_eq!(server.post("/analyze", &json!({"grammar": "S -> 'a'"})).status, 200);
    drop(idle);
    assert_eq!(server.stop(), "");
}

#[test]
fn head_gives_the_headers_of_get() {
    let server = Server::start();
    let own = format!("Host: {}\r\n", server.address);
    let [get, head] = ["GET /", "HEAD /"].map(|request| server.ask(request, &own, ""));
    assert_eq!((head.status, head.body.as_str()), (200, ""));
    assert_eq!(head.header("content-length"), Some(get.body.len().to_string().as_str()));
}

#[test]
fn a_body_may_come_in_chunks() {
    let server = Server::start();
    let mut stream = TcpStream::connect(&server.address).unwrap();
    let host = &server.address;
    write!(stream, "POST /fix HTTP/1.1\r\nHost: {host}\r\nTransfer-Encoding: chunked\r\n\r\n")
        .unwrap();
    for chunk in [r#"{"grammar": "S -> S "#, r#"'a' | 'b'"}"#, ""] {
        write!(stream, "{:x}\r\n{chunk}\r\n", chunk.len()).unwrap();
    }
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    assert!(answer.contains("S -> 'b' 'a'*"), "{answer}");
}

/// The JSON that a new editor answers.
fn answered(route: &str, form: &Value) -> Value {
    let mut editor = Editor::new(ReadOptions::default());
    let answer = editor.answer(route, form.to_string().as_bytes(), &DefaultHost);
    assert_eq!(answer.status, 200, "{}", answer.body);
    serde_json::from_str(&answer.body).unwrap()
}

#[test]
fn places_are_counted_in_utf16() {
    let grammar = "# 𝑆\nS -> A | 'é'\nA -> 'é' 'c'";
    let answer = answered("/analyze", &json!({"grammar": grammar}));
    assert_eq!(answer["pieces"][1], json!([5, 6, "definition"]));
    let related = json!([[[10, 11], "call A"], [[14, 17], "shift é"]]);
    assert_eq!(answer["problems"][0]["related"], related);
    let form = json!({"grammar": grammar, "keys": ["1_A"], "label": "shift c"});
    assert_eq!(answered("/places", &form), json!([[27, 30]]));
}

#[test]
fn the_form_can_ignore_precedence() {
    let grammar = "%left '+'\nE -> E '+' E | 'n'";
    let mut editor = Editor::new(ReadOptions::default());
    let verdicts = ["", "on"].map(|ignored| {
        let form = json!({"grammar": grammar, "no_precedence": ignored, "file": "lalr-table.html"});
        let table = editor.answer("/download", form.to_string().as_bytes(), &DefaultHost);
        table.body.contains("verdict good")
    });
    assert_eq!(verdicts, [true, false]);
}

#[test]
fn each_cell_gets_its_own_mark() {
    let cells = [["First(S)", "a"], ["Nonsense(", "a"], ["Follow(S)", "b"]];
    let marks = answered("/mark", &json!({"grammar": "S -> 'a' S 'b' | ε", "cells": cells}));
    let right: Value = marks.as_array().unwrap().iter().map(|it| it["right"].clone()).collect();
    assert_eq!(right, json!([true, null, false]));
    assert_eq!(marks[2]["summary"], "wrong: missing {⊣}");
}

#[test]
fn the_page_with_the_engine_holds_it_before_its_script_and_may_reach_nothing() {
    let page = Editor::new(ReadOptions::default()).page_with_engine("let b = '</script>';", "QUJD");
    assert!(page.contains("'wasm-unsafe-eval'; worker-src blob:; connect-src 'none'"));
    let (before, _) = page.split_once("<script>").unwrap();
    assert!(before.contains("<script type=\"text/plain\" id=\"engine\">QUJD</script>"));
    let (_, worker) = before.split_once("id=\"worker\">").unwrap();
    let (worker, _) = worker.split_once("</script").unwrap();
    assert!(worker.starts_with("let b = '\\x3C/script>';") && worker.contains("self.onmessage"));
}
