//! Imports run one way, and only the front ends touch the world outside.

use std::path::Path;

/// A folder may import only from those before it.
const ENGINE: [&str; 12] = [
    "grammar", "automata", "notation", "network", "analysis", "rewrite", "lexer", "parse", "teach",
    "render", "codegen", "api",
];
const FRONT_ENDS: [&str; 3] = ["web", "lsp", "cli"];

/// What WebAssembly in a page does not have, or what would make an answer differ between runs.
const OUTSIDE: [&str; 12] = [
    "std::fs",
    "std::net",
    "std::process",
    "std::env",
    "std::os",
    "std::time",
    "std::thread",
    "std::io::stdin",
    "std::io::stdout",
    "std::io::stderr",
    "std::io::*",
    "std::*",
];
const PRINTING: [&str; 5] = ["print!", "println!", "eprint!", "eprintln!", "dbg!"];

/// The path and the text, without its tests, of each source file below `folder`.
fn sources(folder: &Path) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).into_iter().flatten() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() && name != "tests" {
            found.extend(sources(&path));
        } else if name.ends_with(".rs") && !name.ends_with("tests.rs") {
            let text = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            found.push((path.display().to_string(), code.to_owned()));
        }
    }
    found
}

/// The names and signs of `code`, without its comments.
fn words(code: &str) -> Vec<&str> {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut words = Vec::new();
    for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next() {
            let length = if rest.starts_with("::") {
                2
            } else if is_name(first) {
                rest.find(|c| !is_name(c)).unwrap_or(rest.len())
            } else {
                first.len_utf8()
            };
            words.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    words
}

/// Every path and macro that `code` names, with groups such as `std::{fs, io}` written out.
fn paths(code: &str) -> Vec<String> {
    let mut paths = Vec::new();
    // For each open brace, the path that its items continue. It is empty for a block.
    let mut prefixes = vec![String::new()];
    let mut path = String::new();
    for word in words(code) {
        if word == "{" {
            prefixes.push(if path.ends_with("::") { path } else { String::new() });
            path = prefixes.last().unwrap().clone();
        } else if word == "::" || word == "!" || path.ends_with("::") && word != "}" {
            path += word;
        } else {
            paths.push(path);
            if word == "}" && prefixes.len() > 1 {
                prefixes.pop();
            }
            path = if word == "," { prefixes.last().unwrap().clone() } else { word.to_owned() };
        }
    }
    paths.push(path);
    paths
}

/// What `code` names that the folder `layer` may not.
fn trespasses(layer: &str, code: &str) -> Vec<String> {
    let later = ENGINE.iter().chain(&FRONT_ENDS).skip_while(|&&name| name != layer).skip(1);
    let mut forbidden: Vec<String> = later.map(|name| format!("crate::{name}")).collect();
    if ENGINE.contains(&layer) {
        forbidden.extend(OUTSIDE.iter().chain(&PRINTING).map(|name| name.to_string()));
        // With `use std::io`, these are named without the crate.
        forbidden.extend(["io::stdin", "io::stdout", "io::stderr"].map(String::from));
    }
    let is_within = |path: &str, name: &str| path == name || path.starts_with(&format!("{name}::"));
    let mut found = paths(code);
    found.retain(|path| forbidden.iter().any(|name| is_within(path, name)));
    found
}

fn source_folder() -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn a_layer_imports_only_from_those_above_it_and_only_front_ends_do_io() {
    let mut files = 0;
    for entry in std::fs::read_dir(source_folder()).unwrap() {
        let folder = entry.unwrap().path();
        let layer = folder.file_name().unwrap().to_str().unwrap();
        if !folder.is_dir() || layer == "testing" {
            continue;
        }
        assert!(ENGINE.contains(&layer) || FRONT_ENDS.contains(&layer), "{layer} is no layer");
        for (path, code) in sources(&folder) {
            assert_eq!(trespasses(layer, &code), [""; 0], "{path}");
            files += 1;
        }
    }
    assert!(files > 100);
}

#[test]
fn a_trespass_is_found_however_it_is_written() {
    for (code, expected) in [
        ("use std::{fs};", "std::fs"),
        ("use std::{\n    fmt::{self, Write},\n    thread::spawn,\n};", "std::thread::spawn"),
        ("let started = std::time::Instant::now();", "std::time::Instant::now"),
        ("use std::io::{self, stdin};", "std::io::stdin"),
        ("fn f() { io::stdout(); }", "io::stdout"),
        ("fn f() { eprint!(\"x\"); }", "eprint!"),
        ("use crate::{grammar::Span, render::Names};", "crate::render::Names"),
    ] {
        assert_eq!(trespasses("network", code), [expected], "{code}");
    }
    let allowed = "// std::fs\nuse std::{fmt, io::Write};\nuse crate::grammar::Span;";
    assert_eq!(trespasses("network", allowed), [""; 0]);
}
