//! Files that are easy to misread, each with what must hold of it: see `data/misread.json`.

mod common;

use common::{Folder, Run, ebnet};
use serde_json::Value;

/// The machines of a grammar, which are the same for any two spellings of it.
fn machines(path: &str) -> Value {
    let run = ebnet(&["net", path, "--format", "json"]);
    if run.status == 2 { Value::Null } else { run.json()["machines"].take() }
}

fn has_doubt(check: &Run) -> bool {
    check.json()["doubts"].as_array().is_some_and(|doubts| !doubts.is_empty())
}

/// The first thing that does not hold of a case.
fn fault(case: &Value) -> Option<String> {
    let folder = Folder::new();
    let name = format!("g.{}", case["extension"].as_str().unwrap());
    let path = folder.write(&name, case["file"].as_str().unwrap());
    let check = ebnet(&["check", &path, "--format", "json"]);
    if let Some(word) = case["refused"].as_str() {
        let names_it = check.status == 2 && check.err.to_lowercase().contains(word);
        return (!names_it).then(|| format!("it is not refused as {word}"));
    }
    if check.status == 2 {
        return (case["doubt"] != true).then(|| format!("it is refused: {}", check.err));
    }
    if case["doubt"] == true && !has_doubt(&check) {
        return Some("it has no doubt".into());
    }
    if let Some(means) = case["means"].as_str() {
        let is_right = machines(&path) == machines(&folder.write("means.ebnf", means));
        if !(is_right || case["or_doubt"] == true && has_doubt(&check)) {
            return Some("it is misread".into());
        }
    }
    if case["ll1"].is_boolean() && check.json()["ll1"] != case["ll1"] {
        return Some("the LL(1) verdict is wrong".into());
    }
    if let Some(is_lalr) = case["lalr"].as_bool()
        && ebnet(&["table", &path, "--method", "lalr"]).status != i32::from(!is_lalr)
    {
        return Some("the LALR(1) verdict is wrong".into());
    }
    for (field, status) in [("accepts", 0), ("rejects", 1)] {
        for text in case[field].as_array().into_iter().flatten() {
            if ebnet(&["parse", &path, "-e", text.as_str().unwrap()]).status != status {
                return Some(format!("it is not true that it {field} {text}"));
            }
        }
    }
    None
}

#[test]
fn no_case_is_misread_silently() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("data/misread.json")).unwrap();
    assert_eq!(cases.len(), 46);
    let faults =
        cases.iter().filter_map(|case| Some(format!("{}: {}", case["name"], fault(case)?)));
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}
