//! ANTLR 4.13 as a peer. `npm ci --prefix tests/antlr` installs its jar.

use std::path::PathBuf;
use std::process::Command;

use super::root;

/// The jar with ANTLR's tool and runtime.
pub fn jar() -> PathBuf {
    let folder = root().join("tests/antlr/node_modules/antlr4ng-cli");
    let files = std::fs::read_dir(folder).expect("run `npm ci --prefix tests/antlr` first");
    let mut paths = files.map(|file| file.unwrap().path());
    paths.find(|path| path.extension().is_some_and(|it| it == "jar")).expect("ANTLR's jar")
}

/// A command that runs the one-file Java program `tests/antlr/NAME`, with ANTLR on its class path.
pub fn program(name: &str) -> Command {
    let mut java = Command::new("java");
    java.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp"]).arg(jar());
    java.arg(root().join("tests/antlr").join(name));
    java
}
