//! Expands `*` and `?` in a list of files, which the shells of Windows leave to the program.

use std::path::{Path, PathBuf};

/// A path that exists, or that matches nothing, stays as it is.
pub(super) fn expand(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut expanded = Vec::new();
    for path in paths {
        match matching_files(path) {
            Some(files) if !files.is_empty() => expanded.extend(files),
            _ => expanded.push(path.clone()),
        }
    }
    expanded
}

fn matching_files(path: &Path) -> Option<Vec<PathBuf>> {
    let text = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists())?;
    // On Windows a bracket is an ordinary character of a name, and case does not count.
    let pattern = text.replace('[', "[[]");
    let options = glob::MatchOptions { case_sensitive: !cfg!(windows), ..Default::default() };
    let found = glob::glob_with(&pattern, options).ok()?;
    Some(found.flatten().filter(|found| found.is_file()).collect())
}
