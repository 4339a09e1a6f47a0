//! A language server on standard input and output.
//!
//! One thread does all the jobs. An edit only marks its document as changed. The document is
//! analyzed when no message is waiting, or when a request needs it, so typing builds up no queue.

mod document;
mod features;
mod inbox;
mod positions;
mod workspace;

use std::io;

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{self as protocol, OneOf, PublishDiagnosticsParams, Uri};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::notation::ReadOptions;
use document::Document;
use inbox::Inbox;
use positions::{Encoding, Positions};
use workspace::{Disk, Workspace};

struct Server<'a> {
    workspace: Workspace<'a>,
    /// `None` until the client has initialized the server.
    encoding: Option<Encoding>,
    is_shut_down: bool,
}

/// Serves one client. Returns whether it shut the server down before it left.
pub(crate) fn run(options: ReadOptions, disk: Disk) -> io::Result<bool> {
    let inbox = Inbox::of_standard_input();
    let edits = inbox.edits.clone();
    let workspace = Workspace { documents: Default::default(), options, disk, edits };
    let mut server = Server { workspace, encoding: None, is_shut_down: false };
    loop {
        let mut next = inbox.poll();
        if next.is_none() {
            server.analyze_changed_documents()?;
            next = inbox.wait();
        }
        match next.transpose()? {
            None => break,
            Some(Message::Notification(notification)) if notification.method == "exit" => break,
            Some(Message::Notification(notification)) => server.notice(notification)?,
            Some(Message::Request(request)) => server.respond(request)?,
            Some(Message::Response(_)) => {}
        }
    }
    Ok(server.is_shut_down)
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn publish(diagnostics: Option<PublishDiagnosticsParams>) -> io::Result<()> {
    let Some(diagnostics) = diagnostics else { return Ok(()) };
    send(Notification::new(PublishDiagnostics::METHOD.to_owned(), diagnostics))
}

fn refusal(code: ErrorCode, reason: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: reason.to_string(), data: None }
}

fn read<T: DeserializeOwned>(params: &Value) -> Result<T, ResponseError> {
    T::deserialize(params).map_err(|error| refusal(ErrorCode::InvalidParams, error))
}

fn reply(result: impl Serialize) -> Result<Value, ResponseError> {
    serde_json::to_value(result).map_err(|error| refusal(ErrorCode::InternalError, error))
}

impl Server<'_> {
    fn analyze_changed_documents(&mut self) -> io::Result<()> {
        let open: Vec<Uri> = self.workspace.documents.keys().cloned().collect();
        for uri in &open {
            publish(self.workspace.refresh(uri, true))?;
        }
        Ok(())
    }

    /// A notification has no answer, so one that cannot be read is passed over.
    fn notice(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let (Some(encoding), Ok(uri)) =
            (self.encoding, read::<Uri>(&params["textDocument"]["uri"]))
        else {
            return Ok(());
        };
        let version = read(&params["textDocument"]["version"]).unwrap_or(0);
        match method.as_str() {
            "textDocument/didOpen" => {
                let text = read(&params["textDocument"]["text"]).unwrap_or_default();
                let document = Document::new(uri.clone(), version, Positions::new(text, encoding));
                self.workspace.documents.insert(uri.clone(), document);
            }
            "textDocument/didChange" => {
                let Some(document) = self.workspace.documents.get_mut(&uri) else { return Ok(()) };
                // The server asks for whole texts, so only the last change counts.
                let last = params["contentChanges"].as_array().and_then(|changes| changes.last());
                if let Some(text) = last.and_then(|change| change["text"].as_str()) {
                    document.edit(version, Positions::new(text.to_owned(), encoding));
                }
            }
            "textDocument/didClose" => {
                self.workspace.outdate_dependents(&uri);
                self.workspace.documents.remove(&uri);
                return publish(Some(PublishDiagnosticsParams::new(uri, Vec::new(), None)));
            }
            _ => return Ok(()),
        }
        self.workspace.outdate_dependents(&uri);
        Ok(())
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let uri = read::<Uri>(&params["textDocument"]["uri"]).ok();
        if let Some(uri) = &uri {
            publish(self.workspace.refresh(uri, false))?;
        }
        let response_result = match method.as_str() {
            "initialize" => self.initialize(&params),
            _ if self.encoding.is_none() => {
                Err(refusal(ErrorCode::ServerNotInitialized, "initialize comes first"))
            }
            _ if self.is_shut_down => Err(refusal(ErrorCode::InvalidRequest, "it is shut down")),
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            _ => self.answer(&method, &params, uri),
        };
        send(Response { id, response_result })
    }

    fn initialize(&mut self, params: &Value) -> Result<Value, ResponseError> {
        let offered = params["capabilities"]["general"]["positionEncodings"].as_array();
        let encoding = Encoding::choose(offered.into_iter().flatten().filter_map(Value::as_str));
        self.encoding = Some(encoding);
        let colours = protocol::SemanticTokensOptions {
            legend: features::legend(),
            full: Some(protocol::SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let capabilities = protocol::ServerCapabilities {
            position_encoding: Some(encoding.kind()),
            text_document_sync: Some(protocol::TextDocumentSyncKind::FULL.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            semantic_tokens_provider: Some(colours.into()),
            ..Default::default()
        };
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        let server_info = Some(protocol::ServerInfo { name: "ebnet".to_owned(), version });
        reply(protocol::InitializeResult { capabilities, server_info })
    }

    /// A request about a document that is not open is answered with `null`.
    fn answer(
        &self,
        method: &str,
        params: &Value,
        uri: Option<Uri>,
    ) -> Result<Value, ResponseError> {
        let document = uri.and_then(|uri| self.workspace.documents.get(&uri));
        let position = || read(&params["position"]);
        match method {
            "textDocument/hover" => {
                let position = position()?;
                reply(document.and_then(|document| document.hover(position)))
            }
            "textDocument/definition" => {
                let position = position()?;
                reply(document.and_then(|document| document.definitions(position)))
            }
            "textDocument/references" => {
                let position = position()?;
                let with_definitions = params["context"]["includeDeclaration"] == true;
                reply(document.and_then(|document| document.references(position, with_definitions)))
            }
            "textDocument/documentSymbol" => reply(document.map(Document::outline)),
            "textDocument/semanticTokens/full" => reply(document.map(Document::semantic_tokens)),
            "textDocument/codeAction" => reply(self.workspace.code_actions(&read(params)?)),
            "textDocument/rename" => match self.workspace.rename(&read(params)?) {
                Ok(edit) => reply(edit),
                Err(error) => Err(refusal(ErrorCode::RequestFailed, error)),
            },
            _ => Err(refusal(ErrorCode::MethodNotFound, format!("there is no method {method}"))),
        }
    }
}
