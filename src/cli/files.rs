//! Reading and writing files, so that none of the user's is lost or half-written.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::grammar::Diagnostic;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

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

/// Writes an output as it is made.
pub(super) type Contents<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Puts `contents` at `path`, unless that would lose a file that this run has read.
pub(super) fn write(path: &Path, contents: Contents) -> Result<(), Diagnostic> {
    let is_input = |path: PathBuf| READ.lock().is_ok_and(|read| read.contains(&path));
    if path.canonicalize().is_ok_and(is_input) {
        let refusal =
            Diagnostic::new("io", format!("{} is an input, and would be lost", name(path)));
        return Err(refusal.with_hint("give -o another name"));
    }
    let written = destination(path).and_then(|destination| match destination {
        Destination::StandardOutput => write_to_stream(io::stdout().lock(), contents),
        Destination::StandardError => write_to_stream(io::stderr().lock(), contents),
        Destination::Stream => write_to_stream(File::options().append(true).open(path)?, contents),
        Destination::File(target) => replace(&target, contents),
    });
    written.map_err(|error| failure(&format!("write {}", name(path)), &error))
}

/// What a path leads to, once its links are followed.
enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe or another open descriptor. It is added to, since it cannot be replaced.
    Stream,
    /// An ordinary file, which need not exist yet.
    File(PathBuf),
}

/// Follows links one at a time. Resolving them all at once would fail on a dangling link, and would
/// take `/dev/stdout` for the file that the shell has opened, and then replace that file.
fn destination(path: &Path) -> io::Result<Destination> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if is_descriptor(&path) {
            return Ok(match path.file_name().and_then(|number| number.to_str()) {
                Some("1") => Destination::StandardOutput,
                Some("2") => Destination::StandardError,
                _ => Destination::Stream,
            });
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) if path.exists() && !path.is_file() => return Ok(Destination::Stream),
            Err(_) => return Ok(Destination::File(path)),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

/// Whether `path` names one of this process's open descriptors, as `/dev/fd/1` does.
fn is_descriptor(path: &Path) -> bool {
    match (folder_of(path).canonicalize(), Path::new("/dev/fd").canonicalize()) {
        (Ok(folder), Ok(descriptors)) => folder == descriptors,
        _ => false,
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A reader that has gone away is no error: `ebnet … | head` ends quietly.
pub(super) fn write_to_stream(stream: impl Write, contents: Contents) -> io::Result<()> {
    match write_buffered(stream, contents) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

fn write_buffered(stream: impl Write, contents: Contents) -> io::Result<()> {
    let mut buffered = BufWriter::with_capacity(1 << 16, stream);
    contents(&mut buffered)?;
    buffered.flush()
}

/// Writes a new file beside `target` and then moves it there, so that it is never half-written.
fn replace(target: &Path, contents: Contents) -> io::Result<()> {
    let permissions = fs::metadata(target).ok().map(|existing| existing.permissions());
    if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let mut fresh = tempfile::Builder::new()
        .prefix(".ebnet")
        .make_in(folder_of(target), |path| File::create_new(path))?;
    write_buffered(&mut fresh, contents)?;
    if let Some(permissions) = permissions {
        fresh.as_file().set_permissions(permissions)?;
    }
    fresh.as_file().sync_all()?;
    fresh.persist(target).map(drop).map_err(|failure| failure.error)
}
