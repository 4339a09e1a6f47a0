//! `ebnet serve`: the HTTP side of the editor. It listens on the loopback address only, answers only
//! its own page, and touches no file once it has started.

mod examples;
mod workbench;

use std::collections::BTreeMap;
use std::io::Read;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Mutex;

use oxhttp::Server;
use oxhttp::model::{Body, HeaderValue, Method, Request, Response, StatusCode, header};

use super::args::ReadArgs;
use super::output::{OutputArgs, plain};
use super::{Outcome, Status, files};
use crate::grammar::Error;
use crate::render::diagnostics::{Severity, report};
use workbench::{Query, Workbench};

/// A steady port lets the browser find the last text again.
const USUAL_PORT: u16 = 8137;
const LARGEST_REQUEST: u64 = 2 << 20;
const MOST_CONNECTIONS: usize = 64;
/// As much stack as the main thread has on the usual systems.
const STACK_BYTES: usize = 8 << 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ebnet serve\n  ebnet serve grammar.ebnf --port 8000")]
pub(super) struct Args {
    /// A grammar to start from; the file itself is never changed
    #[arg(value_hint = clap::ValueHint::FilePath)]
    grammar: Option<PathBuf>,
    /// The port; 0 for any free one. By default 8137, or any free one if that is taken
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let mut given = None;
    let siblings = Mutex::new(BTreeMap::new());
    if let Some(path) = &args.grammar {
        let bytes = files::read(path, args.reading.options().limits.file_bytes)?;
        // Reading it once finds the files that it draws on. Its mistakes are for the page to show.
        let _ =
            crate::notation::read(&files::name(path), &bytes, &args.reading.options(), &|name| {
                let found = args.reading.sibling(path, name)?;
                siblings.lock().ok()?.insert(name.to_owned(), found.clone());
                Some(found)
            });
        given = Some(crate::notation::decode(bytes)?.text);
    }
    let workbench =
        Workbench::new(args.reading.options(), siblings.into_inner().unwrap_or_default());
    let page = workbench.page(given);
    let workbench = Mutex::new(workbench);

    let free =
        |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|probe| probe.local_addr());
    let address = args.port.map_or_else(|| free(USUAL_PORT).or_else(|_| free(0)), free);
    let cannot_listen = |error| {
        files::failure(&format!("listen on port {}", args.port.unwrap_or(USUAL_PORT)), &error)
    };
    let address = address.map_err(cannot_listen)?;
    let server = Server::new(move |request| {
        let (status, kind, body) = answer(request, address, &page, &workbench)
            .unwrap_or_else(|(status, text)| (status, "text/plain; charset=utf-8", text));
        let mut response = Response::new(Body::from(body));
        *response.status_mut() = status;
        let headers = [
            (header::CONTENT_TYPE, kind),
            (header::CACHE_CONTROL, "no-store"),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::X_FRAME_OPTIONS, "DENY"),
        ];
        response
            .headers_mut()
            .extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response
    });
    let server = server
        .bind(address)
        .with_max_concurrent_connections(MOST_CONNECTIONS)
        .spawn()
        .map_err(cannot_listen)?;
    OutputArgs::default()
        .deliver("text", &format!("The editor is at http://{address}/ (Ctrl-C stops it)\n"))?;
    server.join().map_err(cannot_listen)?;
    Ok(Status::Yes)
}

type Refusal = (StatusCode, String);
type Job = fn(&mut Workbench, &Query) -> Result<String, Error>;

fn answer(
    request: &mut Request<Body>,
    address: SocketAddr,
    page: &str,
    workbench: &Mutex<Workbench>,
) -> Result<(StatusCode, &'static str, String), Refusal> {
    let refuse = |status, text: &str| (status, text.to_owned());
    // Another site can reach this port under a name of its own, or post to it from its own page.
    let is_own = |value: &HeaderValue, scheme: &str| {
        let port =
            if address.port() == 80 { String::new() } else { format!(":{}", address.port()) };
        ["127.0.0.1", "localhost"].iter().any(|host| *value == format!("{scheme}{host}{port}"))
    };
    let headers = request.headers();
    if !headers.get(header::HOST).is_some_and(|host| is_own(host, ""))
        || !headers.get_all(header::ORIGIN).iter().all(|origin| is_own(origin, "http://"))
    {
        return Err(refuse(StatusCode::FORBIDDEN, "this server answers only its own page"));
    }
    let (kind, job): (_, Job) = match (request.method(), request.uri().path()) {
        (&Method::GET, "/") => {
            return Ok((StatusCode::OK, "text/html; charset=utf-8", page.to_owned()));
        }
        (&Method::POST, "/analyze") => ("application/json", Workbench::analyze),
        (&Method::POST, "/fix") => ("application/json", Workbench::fix),
        (&Method::POST, "/download") => ("application/octet-stream", Workbench::download),
        _ => return Err(refuse(StatusCode::NOT_FOUND, "there is nothing here")),
    };
    let mut body = Vec::new();
    let is_too_large = request.body().len().is_some_and(|length| length > LARGEST_REQUEST)
        || request
            .body_mut()
            .take(LARGEST_REQUEST + 1)
            .read_to_end(&mut body)
            .is_ok_and(|length| length as u64 > LARGEST_REQUEST);
    if is_too_large {
        return Err(refuse(
            StatusCode::PAYLOAD_TOO_LARGE,
            "the text passes the editor's limit of 2 MiB",
        ));
    }
    let query: Query = serde_json::from_slice(&body)
        .map_err(|error| refuse(StatusCode::BAD_REQUEST, &error.to_string()))?;
    // One job runs at a time, which caps the work and the memory of all the connections together.
    let run =
        || job(&mut workbench.lock().unwrap_or_else(std::sync::PoisonError::into_inner), &query);
    let outcome = std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, run)
            .ok()?
            .join()
            .ok()
    });
    match outcome.ok_or_else(|| refuse(StatusCode::INTERNAL_SERVER_ERROR, "the analysis failed"))? {
        Ok(text) => Ok((StatusCode::OK, kind, text)),
        Err(error) => Err((
            StatusCode::UNPROCESSABLE_ENTITY,
            plain(&report(error.source.as_deref(), &error.diagnostics, Severity::Error)),
        )),
    }
}
