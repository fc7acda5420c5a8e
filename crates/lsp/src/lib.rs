//! The language server behind `manifest server`. It only translates: all that it says comes from
//! [`manifest_check::editor`]. It never uses the network, and never writes a file.
//!
//! ```
//! use manifest_lsp::{Ending, Options, serve};
//!
//! let messages = [
//!     r#"{"id": 1, "method": "initialize", "params": {"capabilities": {}}}"#,
//!     r#"{"id": 2, "method": "shutdown"}"#,
//!     r#"{"method": "exit"}"#,
//! ];
//! let input = messages.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len())).concat();
//!
//! let mut output = Vec::new();
//! let ending = serve(std::io::Cursor::new(input), &mut output, Options::default());
//! assert_eq!(ending.unwrap(), Ending::Orderly);
//! assert!(String::from_utf8_lossy(&output).contains("hoverProvider"));
//! ```

mod actions;
mod client;
mod completion;
mod diagnostics;
mod documents;
mod edits;
mod inbox;
mod markup;
mod names;
mod queries;
mod server;
mod text;
mod uri;
mod watch;
mod wire;
mod workspace;

use std::io::{self, Read, Write};

use crate::inbox::Inbox;
pub use crate::server::Ending;
use crate::server::LanguageServer;
use crate::wire::Outbox;
pub use crate::workspace::Options;
use crate::workspace::Workspace;

/// Serves one editor, until it says `exit` or closes `input`. Checks run on the calling thread.
pub fn serve(
    input: impl Read + Send + 'static,
    output: impl Write,
    options: Options,
) -> io::Result<Ending> {
    serve_with(input, output, options, manifest_check::Options::default())
}

/// Like [`serve`], with the options that reach the `formats`. It still downloads nothing.
pub fn serve_with(
    input: impl Read + Send + 'static,
    output: impl Write,
    options: Options,
    mut formats: manifest_check::Options,
) -> io::Result<Ending> {
    formats.downloads = None;
    let workspace = Workspace::new(options, formats);
    match LanguageServer::new(Inbox::start(input)?, Outbox::new(output), workspace).run() {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Ending::Abrupt),
        ending => ending,
    }
}
