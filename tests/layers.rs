//! Imports run one way.

use std::path::Path;

const LAYERS: [&str; 10] = [
    "grammar", "notation", "network", "analysis", "rewrite", "lexer", "parse", "render", "codegen",
    "cli",
];

/// The path and the text, without its tests, of each source file below `folder`.
fn sources(folder: &Path) -> Vec<(String, String)> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| match path.file_name().unwrap().to_str().unwrap() {
        _ if path.is_dir() => sources(&path),
        name if name.ends_with(".rs") && name != "tests.rs" => {
            let text = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
            vec![(
                path.display().to_string(),
                text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned(),
            )]
        }
        _ => Vec::new(),
    });
    files.collect()
}

#[test]
fn a_layer_imports_only_from_those_above_it_and_only_the_last_does_io() {
    for (index, layer) in LAYERS.iter().enumerate() {
        for (path, text) in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer))
        {
            for later in &LAYERS[index + 1..] {
                assert!(!text.contains(&format!("crate::{later}")), "{path} imports {later}");
            }
            for io in ["std::fs", "std::net", "std::process", "std::env", "println!("] {
                assert!(*layer == "cli" || !text.contains(io), "{path} uses {io}");
            }
        }
    }
}
