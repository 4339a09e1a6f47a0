//! A script written against the command of 9fd40e5 still works.
//!
//! `tests/data/released` holds what that release answered: its flags, and for `networks/` its exit
//! status, JSON, written files and HTTP routes. A later release may add fields, add columns to a
//! CSV file, and reword prose. Change a record only to correct a wrong result.

mod common;

use common::{Folder, Server, ebnet};
use serde_json::Value;

/// Fields that hold sentences for people. Only their presence is promised.
const PROSE: [&str; 5] = ["message", "hint", "reason", "reading", "html"];
/// Lists to which a release may add entries at the end.
const OPEN_LISTS: [&str; 1] = ["classes"];

fn records(name: &str) -> Vec<Value> {
    let path = common::root().join("tests/data/released").join(name);
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

/// The first place at which `now` lacks something that `released` has.
fn first_loss(released: &Value, now: &Value, field: &str) -> Option<String> {
    match (released, now) {
        _ if PROSE.contains(&field) && (now.is_string() || released.is_null()) => None,
        (Value::Object(released), Value::Object(now)) => released.iter().find_map(|(key, old)| {
            let Some(new) = now.get(key) else { return Some(format!(".{key} is missing")) };
            first_loss(old, new, key).map(|loss| format!(".{key}{loss}"))
        }),
        (Value::Array(released), Value::Array(now)) => {
            let has_grown = OPEN_LISTS.contains(&field) && now.len() > released.len();
            if now.len() != released.len() && !has_grown {
                return Some(format!(" has {} entries, not {}", now.len(), released.len()));
            }
            released.iter().zip(now).enumerate().find_map(|(index, (old, new))| {
                first_loss(old, new, "").map(|loss| format!("[{index}]{loss}"))
            })
        }
        _ => (released != now).then(|| format!(" is {now}, not {released}")),
    }
}

/// Whether each row of `now` is the released one, perhaps with further columns.
fn has_rows(released: &str, now: &str) -> bool {
    let has_row = |(old, new): (&str, &str)| new == old || new.starts_with(&format!("{old},"));
    released.lines().count() == now.lines().count()
        && released.lines().zip(now.lines()).all(has_row)
}

fn check_output(record: &Value, output: &str, job: &str) {
    if let Some(released) = record.get("json") {
        let now = output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        assert_eq!(first_loss(released, &now.collect(), ""), None, "{job}");
    }
    match record["text"].as_str() {
        Some(csv) if csv.starts_with('\u{FEFF}') => {
            assert!(has_rows(csv, output), "{job} wrote\n{output}\nin place of\n{csv}");
        }
        Some(text) => assert_eq!(output, text, "{job}"),
        None => {}
    }
    for part in record.get("holds").map(strings).unwrap_or_default() {
        assert!(output.contains(part), "{job} lacks {part}");
    }
}

#[test]
fn every_flag_and_value_is_still_offered() {
    for record in records("flags.jsonl") {
        let command = record["command"].as_str().unwrap();
        let help = ebnet(&[command, "--help"]).out;
        let options = help.split("\nExamples:").next().unwrap();
        let words: Vec<&str> = options.split([' ', '\n', ',', ']', ':']).collect();
        for name in [strings(&record["flags"]), strings(&record["values"])].concat() {
            assert!(words.contains(&name), "{command} has lost {name}");
        }
    }
}

#[test]
fn exit_status_json_and_written_files_hold() {
    for record in records("runs.jsonl") {
        let mut args = strings(&record["args"]);
        let job = args.join(" ");
        let folder = Folder::new();
        let target = record["writes"].as_str().map(|name| folder.path(name));
        if let Some(target) = &target {
            args.extend(["-o", target]);
        }
        let run = ebnet(&args);
        assert_eq!(run.status, record["status"], "{job}: {}", run.err);
        match target.as_ref().map(std::fs::read_to_string) {
            None => check_output(&record, &run.out, &job),
            Some(Ok(text)) if record["writes_nothing"] != true => {
                check_output(&record, &text, &job)
            }
            Some(read) => assert_eq!(read.is_err(), record["writes_nothing"] == true, "{job}"),
        }
    }
}

#[test]
fn routes_answer_as_they_did() {
    let server = Server::start();
    for record in records("routes.jsonl") {
        let route = record["route"].as_str().unwrap();
        let job = format!("{route} {}", record["body"]);
        let answer = server.post(route, &record["body"]);
        assert_eq!(answer.status, record["status"], "{job}");
        assert_eq!(answer.header("content-type"), record["type"].as_str(), "{job}");
        check_output(&record, &answer.body, &job);
    }
}

#[test]
fn a_lost_field_or_a_changed_value_is_noticed_and_an_added_field_is_not() {
    let loss = |old: &str, new: &str| {
        let [old, new] = [old, new].map(|text| serde_json::from_str(text).unwrap());
        first_loss(&old, &new, "")
    };
    assert_eq!(loss(r#"{"a":[1],"hint":"x"}"#, r#"{"b":0,"a":[1],"hint":"y"}"#), None);
    assert_eq!(loss(r#"{"a":{"b":null}}"#, r#"{"a":{}}"#).unwrap(), ".a.b is missing");
    assert_eq!(loss(r#"{"a":[1]}"#, r#"{"a":[2]}"#).unwrap(), ".a[0] is 2, not 1");
    assert_eq!(loss(r#"{"a":[1]}"#, r#"{"a":[1,2]}"#).unwrap(), ".a has 2 entries, not 1");
}
