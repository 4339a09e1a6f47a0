//! The guards and routes of `ebnet serve`, over plain HTTP on the loopback address.

mod common;

use common::Server;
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
