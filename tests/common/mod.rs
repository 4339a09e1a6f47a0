//! Running the `ebnet` binary as a user does.

// Each test program uses its own part of this.
#![allow(dead_code)]

pub mod antlr;
pub mod workloads;

use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

pub fn root() -> PathBuf {
    env!("CARGO_MANIFEST_DIR").into()
}

/// The binary, to be run from the root of the repository.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebnet"));
    command.current_dir(root());
    command
}

pub fn run(command: &mut Command, input: &[u8]) -> Run {
    let started =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = started.unwrap_or_else(|error| panic!("{:?}: {error}", command.get_program()));
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A program may end without reading its input.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Run { status: output.status.code().unwrap_or_else(|| panic!("killed: {err}")), out, err }
}

pub fn ebnet(args: &[&str]) -> Run {
    run(command().args(args), b"")
}

/// Runs `ebnet COMMAND - REST` with `grammar` on standard input. `line` holds the command and
/// its options; `more` holds arguments with spaces in them.
pub fn on(grammar: &str, line: &str, more: &[&str]) -> Run {
    let words: Vec<&str> = line.split(' ').collect();
    run(command().args([words[0], "-"]).args(&words[1..]).args(more), grammar.as_bytes())
}

/// A temporary folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}

/// A running `ebnet serve`, on a free port of the loopback address.
pub struct Server {
    child: std::process::Child,
    /// `127.0.0.1:PORT`
    pub address: String,
}

impl Server {
    pub fn start() -> Self {
        use std::io::BufRead;
        let mut serve = command();
        serve.args(["serve", "--port", "0"]).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = serve.spawn().unwrap();
        let mut line = String::new();
        std::io::BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        Self { address: line.split('/').nth(2).unwrap().to_owned(), child }
    }

    /// Ends the server, and gives what it wrote on standard error.
    pub fn stop(mut self) -> String {
        self.child.kill().unwrap();
        std::io::read_to_string(self.child.stderr.take().unwrap()).unwrap()
    }

    /// Sends one request, such as `GET /`. `headers` are whole lines.
    pub fn ask(&self, request: &str, headers: &str, body: &str) -> Answer {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        let length = body.len();
        let head = format!("{request} HTTP/1.1\r\n{headers}Connection: close\r\n");
        write!(stream, "{head}Content-Length: {length}\r\n\r\n{body}").unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        Answer { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    pub fn post(&self, route: &str, body: &Value) -> Answer {
        let host = format!("Host: {}\r\n", self.address);
        self.ask(&format!("POST {route}"), &host, &body.to_string())
    }
}

/// What a [`Server`] answered.
pub struct Answer {
    pub status: u16,
    head: String,
    pub body: String,
}

impl Answer {
    pub fn header(&self, name: &str) -> Option<&str> {
        let mut fields = self.head.lines().filter_map(|line| line.split_once(": "));
        fields.find(|field| field.0.eq_ignore_ascii_case(name)).map(|field| field.1)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

/// Terminals that every output language has a reason to mangle.
pub const AWKWARD: [&str; 8] =
    ["\"", "\\", "&lt;", "文法", "</script><b>", "=1+1", "{|}", "$_%#~^"];

pub fn awkward_grammar() -> String {
    format!("S -> {}\n", AWKWARD.map(|text| format!("'{text}'")).join(" "))
}
