//! Files by wildcard, and `-o` on links and open descriptors.
#![cfg(unix)]

mod common;

use std::fs::File;
use std::os::unix::fs::symlink;

use common::{Folder, command, ebnet};

const CHECK: [&str; 4] = ["check", "--brief", "networks/json.ebnf", "-o"];
const VERDICT: &str = "networks/json.ebnf: LL(1)\n";

#[test]
fn a_log_that_the_shell_appends_to_keeps_what_it_held() {
    for name in ["/dev/stdout", "/dev/fd/1", "/dev/stderr"] {
        let folder = Folder::new();
        let log = File::options().append(true).open(folder.write("log", "earlier\n")).unwrap();
        let mut command = command();
        command.args(CHECK).arg(name).stdout(log.try_clone().unwrap()).stderr(log);
        assert!(command.status().unwrap().success());
        assert_eq!(folder.read("log"), format!("earlier\n{VERDICT}"), "{name}");
    }
}

#[test]
fn a_dangling_link_is_written_through_and_stays_a_link() {
    let folder = Folder::new();
    symlink("second", folder.path("first")).unwrap();
    symlink("result.txt", folder.path("second")).unwrap();
    assert_eq!(ebnet(&[&CHECK[..], &[&folder.path("first")]].concat()).status, 0);
    assert_eq!(folder.read("result.txt"), VERDICT);
    assert!(std::fs::read_link(folder.path("first")).is_ok());
}

#[test]
fn a_loop_of_links_is_refused() {
    let folder = Folder::new();
    symlink("loop", folder.path("loop")).unwrap();
    let run = ebnet(&[&CHECK[..], &[&folder.path("loop")]].concat());
    assert!(run.status == 2 && run.err.contains("its links form a loop"), "{run:?}");
}

#[test]
fn wildcards_that_the_shell_left_alone_are_expanded() {
    let folder = Folder::new();
    let [first, second] = ["[a] 1.txt", "[a] 2.txt"].map(|name| folder.write(name, "S -> 'a'"));
    folder.write("other.txt", "S -> 'a'");
    let run = ebnet(&["check", "--brief", &folder.path("[a]*.t?t")]);
    assert_eq!(run.out, format!("{first}: LL(1)\n{second}: LL(1)\n"));
    let run = ebnet(&["check", &folder.path("*.absent")]);
    assert!(run.status == 2 && run.err.contains("*.absent"), "{run:?}");
}

#[test]
fn a_class_is_marked_by_wildcard() {
    let folder = Folder::new();
    let grammar = folder.write("g.ebnf", "S -> 'a'");
    for name in ["1.txt", "2.txt"] {
        folder.write(name, "First(S) = {a}");
    }
    let run = ebnet(&["grade", &grammar, &folder.path("*.txt"), "--format", "json"]);
    assert_eq!((run.status, run.out.lines().count()), (0, 2), "{run:?}");
}

#[test]
fn grammars_are_compared_by_wildcard() {
    let folder = Folder::new();
    let reference = folder.write("g.ebnf", "S -> 'a'+");
    folder.write("1.txt", "S -> 'a' S | 'a'");
    folder.write("2.txt", "S -> 'a'");
    let run = ebnet(&["compare", &reference, &folder.path("*.txt"), "--format", "json"]);
    assert_eq!((run.status, run.out.lines().count()), (1, 2), "{run:?}");
}
