//! `ebnet serve`: the HTTP side of the editor. It listens on the loopback address only, answers only
//! its own page, and touches no file once it has started.

use std::io::Read;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Mutex;

use oxhttp::Server;
use oxhttp::model::{Body, HeaderValue, Method, Request, Response, StatusCode, header};

use super::args::ReadArgs;
use super::host::CommandHost;
use super::{Outcome, Status, files, output};
use crate::api::editor::{Answer, Editor, LARGEST_REQUEST};
use crate::network::Form;

/// A steady port lets the browser find the last text again.
const USUAL_PORT: u16 = 8137;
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
    let editor = match &args.grammar {
        Some(path) => {
            Editor::with_file(args.reading.file(path, Form::Minimal)?, &args.reading.host(path))?
        }
        None => Editor::new(args.reading.options()),
    };
    let page = editor.page();
    let editor = Mutex::new(editor);

    let free =
        |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|probe| probe.local_addr());
    let address = args.port.map_or_else(|| free(USUAL_PORT).or_else(|_| free(0)), free);
    let cannot_listen = |error| {
        files::failure(&format!("listen on port {}", args.port.unwrap_or(USUAL_PORT)), &error)
    };
    let address = address.map_err(cannot_listen)?;
    let server = Server::new(move |request| {
        let Answer { status, content_type, body } = answer(request, address, &page, &editor);
        let mut response = Response::new(Body::from(body));
        *response.status_mut() = StatusCode::from_u16(status).unwrap_or_default();
        let headers = [
            (header::CONTENT_TYPE, content_type),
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
    output::print(&|out| writeln!(out, "The editor is at http://{address}/ (Ctrl-C stops it)"))?;
    server.join().map_err(cannot_listen)?;
    Ok(Status::Yes)
}

fn answer(
    request: &mut Request<Body>,
    address: SocketAddr,
    page: &str,
    editor: &Mutex<Editor>,
) -> Answer {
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
        return Answer::refusal(403, "this server answers only its own page");
    }
    let route = request.uri().path().to_owned();
    if request.method() == Method::GET && route == "/" {
        return Answer { status: 200, content_type: "text/html; charset=utf-8", body: page.into() };
    }
    if request.method() != Method::POST {
        return Answer::refusal(404, "there is nothing here");
    }
    if request.body().len().is_some_and(|length| length > LARGEST_REQUEST as u64) {
        return Answer::too_large();
    }
    // The editor refuses a body that is too long, or that is cut short.
    let mut body = Vec::new();
    let _ = request.body_mut().take(LARGEST_REQUEST as u64 + 1).read_to_end(&mut body);
    // One job runs at a time, which caps the work and the memory of all the connections together.
    let run = || {
        let mut editor = editor.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        editor.answer(&route, &body, &CommandHost::in_background())
    };
    let outcome = std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, run)
            .ok()?
            .join()
            .ok()
    });
    outcome.unwrap_or_else(|| Answer::refusal(500, "the analysis failed"))
}
