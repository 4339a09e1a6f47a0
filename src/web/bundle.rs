//! `cargo page`: builds `target/ebnet.html`, the editor with its engine inside.
//!
//! This is a program of its own, not a part of the library. It compiles the library to WebAssembly,
//! has wasm-bindgen write the script that calls it, and puts both into the editor's page.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use base64::Engine as _;
use ebnet::ReadOptions;
use ebnet::api::editor::Editor;
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";
/// As much stack as the command has, since the limits on nesting are set for that.
const STACK_ARGUMENT: &str = "-Clink-arg=-zstack-size=8388608";
const DEBIAN_PROGRAMS: &str = "/usr/bin";
const DEBIAN_LINKER: &str = "/usr/bin/wasm-ld-22";
const DEBIAN_SOURCES: &str = "/usr/lib/rustlib/src/rust/library";

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Outcome<()> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let target = std::env::var_os("CARGO_TARGET_DIR").map_or(project.join("target"), PathBuf::from);
    let module = compile(project, &target.join("page"))?;

    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).no_modules(true)?.remove_name_section(true);
    let mut output = bindgen.generate_output()?;
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(&output.wasm_mut().emit_wasm(), 9);
    let packed = base64::engine::general_purpose::STANDARD.encode(packed);

    let page = Editor::new(ReadOptions::default()).page_with_engine(output.js(), &packed);
    let path = target.join("ebnet.html");
    std::fs::write(&path, &page)?;
    println!("Wrote {} ({:.1} MB).", path.display(), page.len() as f64 / 1e6);
    Ok(())
}

/// Compiles the library in `folder`, and returns the path of the module.
fn compile(project: &Path, folder: &Path) -> Outcome<PathBuf> {
    let mut cargo = if has_target() { cargo_with_target() } else { debian_cargo()? };
    cargo.current_dir(project).args(["--locked", "--lib", "--crate-type", "cdylib"]);
    cargo.args(["--no-default-features", "--features", "wasm", "--profile", "page"]);
    cargo.args(["--target", TARGET, "--target-dir"]).arg(folder).args(["--", STACK_ARGUMENT]);
    if !cargo.status()?.success() {
        return Err("the engine did not compile".into());
    }
    Ok(folder.join(TARGET).join("page/ebnet.wasm"))
}

/// Whether the usual compiler has a standard library for WebAssembly.
fn has_target() -> bool {
    let asked =
        Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]).output();
    asked.is_ok_and(|output| Path::new(String::from_utf8_lossy(&output.stdout).trim()).is_dir())
}

fn cargo_with_target() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.arg("rustc");
    cargo
}

/// Debian's Rust, which compiles the standard library from its packaged sources.
fn debian_cargo() -> Outcome<Command> {
    if !Path::new(DEBIAN_SOURCES).is_dir() || !Path::new(DEBIAN_LINKER).is_file() {
        let remedy = format!(
            "Rust's target for WebAssembly is missing. Run `rustup target add {TARGET}`, or on \
             Debian install rustc-web, cargo-web, rust-web-src and lld-22."
        );
        return Err(remedy.into());
    }
    let programs = Path::new(DEBIAN_PROGRAMS);
    let mut cargo = Command::new(programs.join("cargo"));
    cargo.env("RUSTC", programs.join("rustc")).env("RUSTC_BOOTSTRAP", "1");
    cargo.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", DEBIAN_LINKER);
    // The outer cargo points this at its own compiler's libraries.
    cargo.env_remove("LD_LIBRARY_PATH");
    cargo.args(["rustc", "-Zbuild-std=std,panic_abort"]);
    Ok(cargo)
}
