//! The one-file page, built and then driven in a browser.

mod common;

use std::process::Command;

use common::{Folder, ebnet, run};
use serde_json::{Value, json};

/// What the command says of one grammar, under the names of the page's downloads.
fn answers_of_the_command(path: &str) -> Value {
    let brief = ebnet(&["check", "--brief", path]).out;
    json!({
        "grammar": std::fs::read_to_string(path).unwrap(),
        "said": brief.trim_end().strip_prefix(&format!("{path}: ")).unwrap(),
        "files": {
            "guides.csv": ebnet(&["net", path, "--format", "csv"]).out,
            "network.dot": ebnet(&["diagram", path]).out,
            "railroad.svg": ebnet(&["diagram", path, "--kind", "railroad"]).out,
        },
    })
}

/// Builds the page, and gives its path.
fn built_page() -> String {
    let built = run(Command::new(env!("CARGO")).arg("page").current_dir(common::root()), b"");
    assert_eq!(built.status, 0, "{}", built.err);
    built.out.strip_prefix("Wrote ").unwrap().rsplit_once(" (").unwrap().0.to_owned()
}

/// `EBNET_PAGE` can name a page that is built already.
#[test]
#[ignore = "needs Rust for WebAssembly, Chromium, Node and `npm ci` in tests/browser"]
fn the_page_is_one_small_file_that_answers_as_the_command_does() {
    let page = std::env::var("EBNET_PAGE").unwrap_or_else(|_| built_page());
    assert!(std::fs::metadata(&page).unwrap().len() < 4_000_000);

    let networks = std::fs::read_dir(common::root().join("networks")).unwrap();
    let expected: Value =
        networks.map(|it| answers_of_the_command(it.unwrap().path().to_str().unwrap())).collect();
    let folder = Folder::new();
    let mut node = Command::new("node");
    node.arg(common::root().join("tests/browser/one-file.js")).env("PAGE", page);
    let driven =
        run(node.env("EXPECTED", folder.write("expected.json", expected.to_string())), b"");
    assert_eq!(driven.status, 0, "{}{}", driven.out, driven.err);
}
