//! The loop: takes each message in turn, and checks when no newer text is waiting.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use gen_lsp_types::{self as lsp, ErrorCodes};
use manifest_core::panics;
use serde_json::{Value, json};

use crate::client::Client;
use crate::diagnostics::{ByFile, Published};
use crate::documents::Documents;
use crate::inbox::Inbox;
use crate::queries::{self, AboutText};
use crate::wire::{self, Message, Outbox, RpcError};
use crate::workspace::Workspace;
use crate::{actions, completion, names, uri};

/// The least time between two looks for changes on disk.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// A look that takes long is repeated only after this many times as long.
const POLL_REST: u32 = 100;

const REQUEST_CANCELLED: ErrorCodes = ErrorCodes::Custom(-32800);

/// How an editor left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// After `shutdown`.
    Orderly,
    /// Without it. The protocol then asks for exit status 1.
    Abrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

pub(crate) struct LanguageServer<W> {
    inbox: Inbox,
    outbox: Outbox<W>,
    phase: Phase,
    client: Client,
    workspace: Workspace,
    published: Published,
    /// Whether the diagnostics may differ from those that were published.
    has_news: bool,
    next_poll: Instant,
}

impl<W: Write> LanguageServer<W> {
    pub(crate) fn new(inbox: Inbox, outbox: Outbox<W>, workspace: Workspace) -> Self {
        Self {
            inbox,
            outbox,
            phase: Phase::Starting,
            client: Client::default(),
            workspace,
            published: Published::default(),
            has_news: false,
            next_poll: Instant::now(),
        }
    }

    pub(crate) fn run(mut self) -> io::Result<Ending> {
        loop {
            let next = match self.inbox.next(Duration::ZERO) {
                Err(_) => self.refresh().map(|()| {
                    self.inbox.next(self.next_poll.saturating_duration_since(Instant::now()))
                })?,
                waiting => waiting,
            };
            match next {
                Ok(Message::Notification { method, .. }) if method == "exit" => break,
                Ok(message) => self.handle(message)?,
                Err(RecvTimeoutError::Timeout) => self.poll(),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Ok(if self.phase == Phase::ShutDown { Ending::Orderly } else { Ending::Abrupt })
    }

    fn poll(&mut self) {
        let start = Instant::now();
        self.workspace.poll();
        self.next_poll = Instant::now() + POLL_INTERVAL.max(start.elapsed() * POLL_REST);
    }

    /// Checks what is out of date, and tells the editor. Once it has changed its text again, the
    /// rest is left for later, and nothing is published.
    fn refresh(&mut self) -> io::Result<()> {
        while self.phase == Phase::Running && !self.inbox.has_edit() {
            let Some(task) = self.workspace.next_task() else { return self.publish() };
            self.has_news = true;
            if let Err(error) = guard(|| self.workspace.run(&task)) {
                self.outbox.log_error(format!("{}: {}", task.path().display(), error.message))?;
            }
        }
        Ok(())
    }

    fn publish(&mut self) -> io::Result<()> {
        if !std::mem::take(&mut self.has_news) {
            return Ok(());
        }
        self.workspace.tidy();
        self.tell(self.workspace.diagnostics())
    }

    /// Has the editor show `diagnostics`, and no others.
    fn tell(&mut self, diagnostics: ByFile) -> io::Result<()> {
        let news = self.published.update(diagnostics, &self.workspace.documents);
        news.iter().try_for_each(|it| self.outbox.notify("textDocument/publishDiagnostics", it))
    }

    fn handle(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Malformed { id, error } => self.outbox.answer(id, Err(error)),
            Message::Request { id, .. } if self.inbox.is_cancelled(&id) => {
                self.outbox.answer(id, Err(RpcError::new(REQUEST_CANCELLED, "it was cancelled")))
            }
            Message::Request { id, method, params } => {
                // Completion must be quick. Any other answer follows the diagnostics of its text.
                if method != "textDocument/completion" {
                    self.refresh()?;
                }
                let answer = guard(|| self.answer(&method, params)).flatten();
                // After a restart, Neovim would keep those of the files that were not open.
                if self.phase == Phase::ShutDown {
                    self.tell(ByFile::new())?;
                }
                self.outbox.answer(id, answer)
            }
            Message::Notification { method, params } if self.phase == Phase::Running => {
                let outcome = guard(|| self.take_note(&method, params)).flatten();
                outcome
                    .or_else(|error| self.outbox.log_error(format!("{method}: {}", error.message)))
            }
            Message::Notification { .. } => Ok(()),
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, RpcError> {
        let refuse = |code, why: &str| Err(RpcError::new(code, why));
        let (workspace, client) = (&self.workspace, self.client);
        Ok(match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                (self.phase, self.client) = (Phase::Running, Client::new(&params));
                self.workspace.documents = Documents::new(self.client.unit);
                self.client.greeting()
            }
            (Phase::Starting, _) => {
                return refuse(ErrorCodes::ServerNotInitialized, "send `initialize` first");
            }
            (Phase::ShutDown, _) => {
                return refuse(ErrorCodes::InvalidRequest, "the server has shut down");
            }
            (_, "initialize") => {
                return refuse(ErrorCodes::InvalidRequest, "the server has started already");
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Value::Null
            }
            (_, "textDocument/codeAction") => {
                json!(actions::list(wire::params(params)?, workspace, &self.published, client))
            }
            (_, "textDocument/completion") => {
                json!(completion::list(wire::params(params)?, workspace, client))
            }
            (_, "textDocument/hover") => {
                json!(queries::hover(wire::params(params)?, workspace, client))
            }
            (_, "textDocument/references") => {
                json!(names::references(wire::params(params)?, workspace))
            }
            (_, "textDocument/prepareRename") => {
                json!(names::prepare(wire::params(params)?, workspace)?)
            }
            (_, "textDocument/rename") => {
                json!(names::rename(wire::params(params)?, workspace, client)?)
            }
            (_, "textDocument/definition") => {
                json!(queries::definition(wire::params(params)?, workspace))
            }
            (_, "textDocument/documentSymbol") => {
                json!(queries::outline(wire::params(params)?, workspace, client))
            }
            _ => {
                return refuse(
                    ErrorCodes::MethodNotFound,
                    &format!("there is no method `{method}`"),
                );
            }
        })
    }

    fn take_note(&mut self, method: &str, params: Value) -> Result<(), RpcError> {
        let workspace = &mut self.workspace;
        let path_in = |params| {
            Ok(workspace.documents.path(&wire::params::<AboutText>(params)?.text_document.uri))
        };
        match method {
            "textDocument/didOpen" => {
                let lsp::DidOpenTextDocumentParams { text_document } = wire::params(params)?;
                if let Some(path) = uri::to_path(&text_document.uri) {
                    workspace.open(&path, text_document);
                }
            }
            "textDocument/didChange" => {
                let lsp::DidChangeTextDocumentParams { text_document, content_changes } =
                    wire::params(params)?;
                let uri = &text_document.text_document_identifier.uri;
                if let Some(path) = workspace.documents.path(uri) {
                    workspace.change(&path, text_document.version, content_changes);
                }
            }
            "textDocument/didClose" => {
                path_in(params)?.inspect(|path| workspace.close(path));
                self.has_news = true;
            }
            "textDocument/didSave" => drop(path_in(params)?.inspect(|path| workspace.touch(path))),
            "workspace/didChangeWatchedFiles" => {
                let lsp::DidChangeWatchedFilesParams { changes } = wire::params(params)?;
                changes
                    .iter()
                    .filter_map(|it| uri::to_path(&it.uri))
                    .for_each(|path| workspace.touch(&path));
                workspace.poll();
            }
            _ => {}
        }
        Ok(())
    }
}

/// Turns a panic into an error, so that the server goes on.
fn guard<T>(work: impl FnOnce() -> T) -> Result<T, RpcError> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panics::describe(&*panic);
        RpcError::new(ErrorCodes::InternalError, format!("this is a bug in `manifest`: {cause}"))
    })
}
