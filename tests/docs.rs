//! Every `console` block of the manual is what the program prints.
//!
//! A line `$ ebnet …` is followed by its standard output and then its standard error. A line `...`
//! stands for any number of lines. `$ cat FILE` shows a file of the repository.

mod common;

use std::path::PathBuf;

fn pages() -> Vec<(PathBuf, String)> {
    let docs =
        std::fs::read_dir(common::root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|e| e == "md"))
        .chain([common::root().join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn words(line: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for c in line.chars() {
        match (c, quote) {
            (' ', None) => words.extend(word.take()),
            ('\'' | '"', None) => (quote, word) = (Some(c), Some(word.unwrap_or_default())),
            (_, Some(open)) if c == open => quote = None,
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.into_iter().chain(word).collect()
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        (["...", rest @ ..], _) => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        ([line, rest @ ..], [first, others @ ..]) => {
            line.trim_end() == first.trim_end() && matches(rest, others)
        }
        (_, []) => false,
    }
}

#[test]
fn examples_show_real_output() {
    let (mut checked, mut stale) = (0, Vec::new());
    for (path, text) in pages() {
        for block in
            text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap())
        {
            for example in block.split("\n$ ").skip(1) {
                let lines: Vec<&str> = example.trim_end().lines().collect();
                let words = words(lines[0]);
                let printed = match words[0].as_str() {
                    "cat" => std::fs::read_to_string(common::root().join(&words[1])).unwrap(),
                    "ebnet" => {
                        let run = common::run(common::command().args(&words[1..]), b"");
                        run.out + &run.err
                    }
                    other => panic!("{}: cannot run {other}", path.display()),
                };
                if !matches(&lines[1..], &printed.trim_end().lines().collect::<Vec<_>>()) {
                    stale.push(format!("{}: `{}` prints\n{printed}", path.display(), lines[0]));
                }
                checked += 1;
            }
        }
    }
    assert!(stale.is_empty(), "{}", stale.join("\n"));
    assert!(checked > 30);
}

/// The anchors that GitHub gives the headings of a page.
fn anchors(page: &str) -> Vec<String> {
    let prose = page.split("```").step_by(2).flat_map(str::lines);
    let headings = prose.filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
    };
    headings.map(anchor).collect()
}

#[test]
fn links_lead_to_headings() {
    let mut broken = Vec::new();
    for (path, text) in pages() {
        for target in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let page = match target.split_once('#') {
                Some(("", _)) => text.clone(),
                Some((file, _)) if file.ends_with(".md") && !file.contains("://") => {
                    std::fs::read_to_string(path.with_file_name(file)).unwrap()
                }
                _ => continue,
            };
            if !anchors(&page).iter().any(|anchor| target.ends_with(&format!("#{anchor}"))) {
                broken.push(format!("{}: {target}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn links_lead_to_files_and_the_readme_lists_every_page() {
    let readme = std::fs::read_to_string(common::root().join("README.md")).unwrap();
    for (path, text) in pages() {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || readme.contains(&format!("(docs/{name})")), "{name}");
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in
            targets.filter(|target| [".md", ".svg", ".png"].iter().any(|end| target.ends_with(end)))
        {
            assert!(path.with_file_name(target).exists(), "{name}: {target}");
        }
    }
}

#[test]
fn the_help_and_the_manual_list_every_command() {
    let print = |argument: &str| common::run(common::command().arg(argument), b"").out;
    let help = print("--help");
    let manual = std::fs::read_to_string(common::root().join("docs/commands.md")).unwrap();
    // The man page is made from the definitions, and has a line `ebnet\-check(1)` for each.
    let man = print("man");
    let names = man.lines().filter_map(|line| line.strip_prefix("ebnet\\-")?.strip_suffix("(1)"));
    let names: Vec<&str> = names.filter(|name| *name != "help").collect();
    assert!(names.contains(&"check"), "{man}");
    for name in names {
        assert!(help.contains(&format!("\n  {name}  ")), "{name} is not in the help");
        assert!(manual.contains(&format!("`{name}")), "{name} is not in the manual");
    }
}
