//! The guards and routes of `ebnet serve`, over plain HTTP on the loopback address.

mod common;

use std::io::{Read, Write};
use std::net::TcpStream;

use common::Server;
use serde_json::{Value, json};

/// The status and the body of the answer. `headers` are whole lines.
fn ask(server: &Server, request: &str, headers: &str, body: &str) -> (u16, String) {
    let mut stream = TcpStream::connect(&server.address).unwrap();
    write!(
        stream,
        "{request} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
    .unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.to_owned())
}

fn post(server: &Server, route: &str, body: &Value) -> (u16, String) {
    ask(
        server,
        &format!("POST {route}"),
        &format!("Host: {}\r\n", server.address),
        &body.to_string(),
    )
}

#[test]
fn only_the_page_s_own_requests_are_answered() {
    let server = Server::start();
    assert!(server.address.starts_with("127.0.0.1:"));
    let own = format!("Host: {}\r\n", server.address);
    let status = |request, headers: &str| ask(&server, request, headers, "{}").0;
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
    assert_eq!(post(&server, "/analyze", &json!({"grammar": "a".repeat(3 << 20)})).0, 413);
    let exponential = format!("S -> ('a'|'b')* 'a' {}", "('a'|'b') ".repeat(40));
    assert!(
        post(&server, "/analyze", &json!({"grammar": exponential}))
            .1
            .contains("limit of 20000 states")
    );
    assert_eq!(
        post(&server, "/download", &json!({"grammar": "S -> 'a'", "file": "Cargo.toml"})).0,
        422
    );
}

#[test]
fn every_download_on_the_menu_is_made() {
    let server = Server::start();
    let page = ask(&server, "GET /", &format!("Host: {}\r\n", server.address), "").1;
    let setup: Value = serde_json::from_str(
        page.split("id=\"setup\">").nth(1).unwrap().split("</script>").next().unwrap(),
    )
    .unwrap();
    for entry in setup["downloads"].as_array().unwrap() {
        let (status, body) = post(
            &server,
            "/download",
            &json!({"grammar": "S -> 'word'", "input": "word", "file": entry["file"]}),
        );
        assert!(status == 200 && body.contains("word"), "{entry}");
    }
    for example in setup["examples"].as_array().unwrap() {
        assert!(post(&server, "/analyze", example).1.contains("accepted by"), "{example}");
    }
}
