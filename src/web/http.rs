//! As much HTTP/1.1 as a page on the same machine needs: one request for each connection.
//!
//! httparse reads the heads. The connections are handled here, because a browser opens some that
//! it never uses, and those must not keep a real request waiting.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use crate::api::editor::{Answer, LARGEST_REQUEST};

/// Past this many, the oldest connection that is still being read is closed.
const MOST_CONNECTIONS: usize = 64;
const LARGEST_HEAD: u64 = 64 << 10;
const MOST_HEADERS: usize = 100;
const LARGEST_BODY: u64 = LARGEST_REQUEST as u64;
/// How long a client may be silent.
const PATIENCE: Duration = Duration::from_secs(30);
/// As much stack as the main thread has on the usual systems.
const STACK_BYTES: usize = 8 << 20;

pub(super) struct Request {
    pub method: String,
    /// Without its query.
    pub path: String,
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Request {
    /// Every value of the header called `name`.
    pub fn header(&self, name: &str) -> impl Iterator<Item = &str> {
        let named = self.headers.iter().filter(move |(own, _)| own.eq_ignore_ascii_case(name));
        named.map(|(_, value)| value.as_str())
    }

    fn has_header(&self, name: &str, value: &str) -> bool {
        self.header(name).any(|own| own.eq_ignore_ascii_case(value))
    }
}

/// Why a request could not be read.
enum Fault {
    Malformed,
    TooLarge,
}

/// A request that breaks off is malformed. If its sender has gone, nobody hears that.
impl From<io::Error> for Fault {
    fn from(_: io::Error) -> Self {
        Self::Malformed
    }
}

/// Answers requests until the process ends.
pub(super) fn serve(listener: &TcpListener, answer: impl Fn(&Request) -> Answer + Sync) -> ! {
    let mut open: VecDeque<Weak<TcpStream>> = VecDeque::new();
    let answer = &answer;
    thread::scope(|scope| {
        loop {
            let Ok((stream, _)) = listener.accept() else {
                // The process is out of descriptors until some connection ends.
                thread::sleep(Duration::from_millis(50));
                continue;
            };
            let stream = Arc::new(stream);
            open.retain(|other| other.strong_count() > 0);
            if open.len() >= MOST_CONNECTIONS
                && let Some(oldest) = open.pop_front().and_then(|oldest| oldest.upgrade())
            {
                // Only the reading side, so that a request that is whole still gets its answer.
                let _ = oldest.shutdown(Shutdown::Read);
            }
            open.push_back(Arc::downgrade(&stream));
            // If no thread can be had, the connection is dropped and the client tries again.
            let _ = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, move || converse(&stream, answer));
        }
    })
}

fn converse(stream: &TcpStream, answer: &impl Fn(&Request) -> Answer) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    stream.set_nodelay(true)?;
    let mut reader = BufReader::new(stream);
    if reader.fill_buf()?.is_empty() {
        return Ok(());
    }
    match read_request(&mut reader) {
        Ok(request) => write_answer(stream, &answer(&request), request.method != "HEAD"),
        Err(fault) => {
            let refusal = match fault {
                Fault::Malformed => Answer::refusal(400, "the request is not whole, or not HTTP"),
                Fault::TooLarge => Answer::too_large(),
            };
            write_answer(stream, &refusal, true)?;
            // Closing with unread input would reset the connection before the refusal is read.
            stream.shutdown(Shutdown::Write)?;
            io::copy(&mut reader.take(32 * LARGEST_BODY), &mut io::sink()).map(drop)
        }
    }
}

fn read_request(reader: &mut BufReader<&TcpStream>) -> Result<Request, Fault> {
    let mut request = read_head(reader)?;
    if request.has_header("expect", "100-continue") {
        reader.get_mut().write_all(b"HTTP/1.1 100 Continue\r\n\r\n")?;
    }
    let length = request.header("content-length").next().map(str::parse::<u64>);
    if request.has_header("transfer-encoding", "chunked") {
        read_chunks(reader, &mut request.body)?;
    } else if let Some(length) = length {
        read_into(reader, length.map_err(|_| Fault::Malformed)?, &mut request.body)?;
    }
    Ok(request)
}

fn read_head(reader: &mut impl BufRead) -> Result<Request, Fault> {
    let mut head = Vec::new();
    let mut reader = reader.take(LARGEST_HEAD);
    while !head.ends_with(b"\n\r\n") && !head.ends_with(b"\n\n") {
        if reader.read_until(b'\n', &mut head)? == 0 {
            return Err(Fault::Malformed);
        }
    }
    let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
    let mut parsed = httparse::Request::new(&mut headers);
    parsed.parse(&head).map_err(|_| Fault::Malformed)?;
    let (method, target) = parsed.method.zip(parsed.path).ok_or(Fault::Malformed)?;
    let as_text = |header: &httparse::Header| {
        (header.name.to_owned(), String::from_utf8_lossy(header.value).into_owned())
    };
    Ok(Request {
        method: method.to_owned(),
        path: target.split_once('?').map_or(target, |(path, _)| path).to_owned(),
        headers: parsed.headers.iter().map(as_text).collect(),
        body: Vec::new(),
    })
}

fn read_chunks(reader: &mut impl BufRead, body: &mut Vec<u8>) -> Result<(), Fault> {
    loop {
        let mut line = Vec::new();
        reader.take(LARGEST_HEAD).read_until(b'\n', &mut line)?;
        let Ok(httparse::Status::Complete((_, length))) = httparse::parse_chunk_size(&line) else {
            return Err(Fault::Malformed);
        };
        read_into(reader, length, body)?;
        let mut line_end = [0; 2];
        reader.read_exact(&mut line_end)?;
        if length == 0 {
            return Ok(());
        }
    }
}

/// Adds exactly `length` bytes to `body`.
fn read_into(reader: &mut impl Read, length: u64, body: &mut Vec<u8>) -> Result<(), Fault> {
    if length > LARGEST_BODY - body.len() as u64 {
        return Err(Fault::TooLarge);
    }
    let start = body.len();
    body.resize(start + length as usize, 0);
    Ok(reader.read_exact(&mut body[start..])?)
}

fn write_answer(mut stream: &TcpStream, answer: &Answer, with_body: bool) -> io::Result<()> {
    let Answer { status, content_type, body } = answer;
    let reason = if *status == 200 { "OK" } else { "Refused" };
    let head = format!(
        "HTTP/1.1 {status} {reason}\r\n\
         Content-Type: {content_type}\r\n\
         Content-Length: {}\r\n\
         Connection: close\r\n\
         Cache-Control: no-store\r\n\
         X-Content-Type-Options: nosniff\r\n\
         X-Frame-Options: DENY\r\n\r\n",
        body.len()
    );
    stream.write_all(head.as_bytes())?;
    if with_body {
        stream.write_all(body.as_bytes())?;
    }
    Ok(())
}
