//! Running Graphviz, where it is on the PATH.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(30);

/// What `dot -Tplain` prints for `graphs`; `None` if it is missing or takes too long.
pub(super) fn run(graphs: String) -> Option<String> {
    let mut child = Command::new("dot")
        .arg("-Tplain")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let mut input = child.stdin.take()?;
    let mut output = child.stdout.take()?;
    // Either pipe can fill up and block, so each has a thread, and this one only waits.
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || input.write_all(graphs.as_bytes()));
    thread::spawn(move || {
        let mut text = String::new();
        sender.send(output.read_to_string(&mut text).map(|_| text))
    });
    let answer = receiver.recv_timeout(PATIENCE);
    let _ = child.kill().and_then(|()| child.wait());
    answer.ok()?.ok()
}
