//! Reading and writing files, so that none of the user's is lost or half-written.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::grammar::Diagnostic;

/// The files that this run has read, none of which it will write over.
static READ: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Whether `path` stands for standard input or output.
pub(super) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// The name of a file in messages.
pub(super) fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub(super) fn failure(what: &str, error: &io::Error) -> Diagnostic {
    let reason = error.to_string();
    let reason = reason.split(" (os error").next().unwrap_or(&reason);
    Diagnostic::new("io", format!("cannot {what}: {reason}"))
}

/// Reads at most one byte more than `limit`, so that the caller can tell that it was passed.
pub(super) fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Diagnostic> {
    let most = (limit as u64).saturating_add(1);
    let mut bytes = Vec::new();
    let outcome = if is_standard(path) {
        io::stdin().lock().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            bytes.reserve_exact(file.metadata()?.len().min(most) as usize);
            file.take(most).read_to_end(&mut bytes)
        })
    };
    outcome.map_err(|error| failure(&format!("read {}", name(path)), &error))?;
    // On Linux this names the file that standard input was redirected from.
    let origin = if is_standard(path) { Path::new("/dev/stdin") } else { path };
    if let (true, Ok(path), Ok(mut read)) = (origin.is_file(), origin.canonicalize(), READ.lock()) {
        read.push(path);
    }
    Ok(bytes)
}

/// Writes a new file beside `path` and then moves it there.
pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if READ.lock().is_ok_and(|read| read.contains(&target)) {
        let refusal =
            Diagnostic::new("io", format!("{} is an input, and would be lost", name(path)));
        return Err(refusal.with_hint("give -o another name"));
    }
    let replace = || {
        let existing = fs::metadata(&target).ok();
        // A device or a pipe cannot be replaced, and holds nothing to lose.
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fs::write(path, bytes);
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut fresh = tempfile::Builder::new()
            .prefix(".ebnet")
            .make_in(folder, |path| File::create_new(path))?;
        fresh.write_all(bytes)?;
        existing
            .map_or(Ok(()), |existing| fresh.as_file().set_permissions(existing.permissions()))?;
        fresh.as_file().sync_all()?;
        fresh.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|error| failure(&format!("write {}", name(path)), &error))
}
