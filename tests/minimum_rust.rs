//! The oldest Rust that the project says it needs. Clippy holds our own use of the standard library
//! to that version.

use std::process::Command;

const STATED: &str = env!("CARGO_PKG_RUST_VERSION");

/// The major and the minor number.
fn version(text: &str) -> Vec<u32> {
    text.split('.').take(2).map(|number| number.parse().unwrap()).collect()
}

#[test]
fn the_readme_states_the_version_of_the_manifest() {
    assert!(include_str!("../README.md").contains(&format!("Rust {STATED} or later")));
}

#[test]
#[ignore = "downloads the locked crates of every feature and platform"]
fn no_locked_crate_declares_a_later_version() {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--locked", "--all-features", "--format-version=1"])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut declaring = 0;
    for package in metadata["packages"].as_array().unwrap() {
        let Some(declared) = package["rust_version"].as_str() else { continue };
        assert!(version(declared) <= version(STATED), "{} needs {declared}", package["name"]);
        declaring += 1;
    }
    assert!(declaring > 1);
}
