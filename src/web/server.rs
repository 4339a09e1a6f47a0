//! The editor over HTTP. The server listens on the loopback address only, answers only its own
//! page, and touches no file.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use super::http::{self, Request};
use crate::api::Host;
use crate::api::editor::{Answer, Editor};

/// A steady port lets the browser find the last text again.
pub(crate) const USUAL_PORT: u16 = 8137;

pub(crate) struct Server {
    listener: TcpListener,
    pub address: SocketAddr,
}

impl Server {
    /// Listens on `port`. Without one, it takes the usual port, or any that is free.
    pub fn listen(port: Option<u16>) -> io::Result<Self> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = match port {
            Some(port) => bind(port)?,
            None => bind(USUAL_PORT).or_else(|_| bind(0))?,
        };
        Ok(Self { address: listener.local_addr()?, listener })
    }

    /// Answers until the process ends.
    pub fn run(&self, editor: Editor, host: &(impl Host + Sync)) -> ! {
        let page = editor.page();
        let editor = Mutex::new(editor);
        http::serve(&self.listener, |request| {
            if !self.is_from_own_page(request) {
                return Answer::refusal(403, "this server answers only its own page");
            }
            match (request.method.as_str(), request.path.as_str()) {
                ("GET" | "HEAD", "/") => Answer {
                    status: 200,
                    content_type: "text/html; charset=utf-8",
                    body: page.clone(),
                },
                ("POST", route) => {
                    // One job runs at a time, which caps the work and the memory of all together.
                    let mut editor = editor.lock().unwrap_or_else(PoisonError::into_inner);
                    catch_unwind(AssertUnwindSafe(|| editor.answer(route, &request.body, host)))
                        .unwrap_or_else(|_| Answer::refusal(500, "the analysis failed"))
                }
                _ => Answer::refusal(404, "there is nothing here"),
            }
        })
    }

    /// Another site can reach this port under a name of its own, or post to it from its own page.
    fn is_from_own_page(&self, request: &Request) -> bool {
        let port = match self.address.port() {
            80 => String::new(),
            port => format!(":{port}"),
        };
        let is_own =
            |host: &str| matches!(host.strip_suffix(&port), Some("127.0.0.1" | "localhost"));
        let is_own_origin = |origin: &str| origin.strip_prefix("http://").is_some_and(is_own);
        request.header("host").next().is_some_and(is_own)
            && request.header("origin").all(is_own_origin)
    }
}
