//! JSON-RPC messages, each after a `Content-Length` header.
//!
//! The `lsp-server` crate is not used, since it stops at the first malformed message.

use std::io::{self, BufRead, Read, Write};

use gen_lsp_types::{ErrorCodes, LogMessageParams, MessageType};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// Room for the largest text that is checked, with every character escaped once.
const BODY_LIMIT: u64 = 256 << 20;
const HEADER_LIMIT: u64 = 4096;

/// One message from the editor.
pub(crate) enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// It is answered with this, under its `id` if it has one.
    Malformed {
        id: Value,
        error: RpcError,
    },
}

/// An error, as an answer.
#[derive(Serialize)]
pub(crate) struct RpcError {
    code: ErrorCodes,
    pub(crate) message: String,
}

impl RpcError {
    pub(crate) fn new(code: ErrorCodes, message: impl ToString) -> Self {
        Self { code, message: message.to_string() }
    }
}

pub(crate) fn params<T: DeserializeOwned>(params: Value) -> Result<T, RpcError> {
    serde_json::from_value(params).map_err(|why| RpcError::new(ErrorCodes::InvalidParams, why))
}

/// Reads the next message; `None` at the end of the input.
pub(crate) fn read(input: &mut impl BufRead) -> Option<Message> {
    loop {
        let length = read_headers(input)?;
        let mut body = Vec::new();
        input.take(length.min(BODY_LIMIT)).read_to_end(&mut body).ok()?;
        io::copy(&mut input.take(length.saturating_sub(BODY_LIMIT)), &mut io::sink()).ok()?;
        replace_half_characters(&mut body);
        if let Some(message) = parse(&body) {
            return Some(message);
        }
    }
}

/// Gives the length of the next body. Whatever stands before its header is passed over, so that a
/// message with no length, or too short a one, costs only itself.
fn read_headers(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(HEADER_LIMIT).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return length,
            None => {}
        }
    }
}

/// An editor that counts in UTF-16 may send half a character, as `\ud83d` or as its three bytes. No
/// `String` can hold that, and dropping the message would lose an edit. U+FFFD is just as long.
fn replace_half_characters(body: &mut [u8]) {
    let escape_at = |body: &[u8], at: usize| {
        let digits = body.get(at..at + 6)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(gap) = body.get(at..).and_then(|rest| memchr::memchr2(b'\\', 0xED, rest)) {
        at += gap;
        at += match (escape_at(body, at), escape_at(body, at + 6), &mut body[at..]) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000), _) => 12,
            (Some(0xD800..0xE000), _, rest) => overwrite(rest, br"\uFFFD"),
            (.., rest @ [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..]) => {
                overwrite(rest, "\u{FFFD}".as_bytes())
            }
            _ => 2,
        };
    }
}

/// Writes `new` over the start of `bytes`, and gives its length.
fn overwrite(bytes: &mut [u8], new: &[u8]) -> usize {
    bytes[..new.len()].copy_from_slice(new);
    new.len()
}

/// Gives `None` for a response, since the server asks nothing.
fn parse(body: &[u8]) -> Option<Message> {
    #[derive(Deserialize)]
    struct Envelope {
        #[serde(default)]
        id: Value,
        #[serde(default)]
        method: Value,
        #[serde(default)]
        params: Value,
        #[serde(flatten)]
        rest: serde_json::Map<String, Value>,
    }
    let malformed =
        |id, code, why: String| Message::Malformed { id, error: RpcError::new(code, why) };
    Some(match serde_json::from_slice(body) {
        Ok(Envelope { id: Value::Null, method: Value::String(method), params, .. }) => {
            Message::Notification { method, params }
        }
        Ok(Envelope { id, method: Value::String(method), params, .. }) => {
            Message::Request { id, method, params }
        }
        Ok(Envelope { rest, .. }) if rest.contains_key("result") || rest.contains_key("error") => {
            return None;
        }
        Ok(Envelope { id, .. }) => {
            malformed(id, ErrorCodes::InvalidRequest, "there is no method".into())
        }
        Err(why) if why.is_data() => {
            malformed(Value::Null, ErrorCodes::InvalidRequest, why.to_string())
        }
        Err(why) => malformed(Value::Null, ErrorCodes::ParseError, why.to_string()),
    })
}

/// The way to the editor.
pub(crate) struct Outbox<W>(W);

impl<W: Write> Outbox<W> {
    pub(crate) fn new(output: W) -> Self {
        Self(output)
    }

    pub(crate) fn answer(&mut self, id: Value, answer: Result<Value, RpcError>) -> io::Result<()> {
        let mut message = json!({"jsonrpc": "2.0", "id": id});
        match answer {
            Ok(result) => message["result"] = result,
            Err(error) => message["error"] = json!(error),
        }
        self.send(&message)
    }

    pub(crate) fn notify(&mut self, method: &str, params: impl Serialize) -> io::Result<()> {
        #[derive(Serialize)]
        struct Notification<'n, P> {
            jsonrpc: &'n str,
            method: &'n str,
            params: P,
        }
        self.send(&Notification { jsonrpc: "2.0", method, params })
    }

    pub(crate) fn log_error(&mut self, message: String) -> io::Result<()> {
        self.notify("window/logMessage", LogMessageParams { kind: MessageType::Error, message })
    }

    fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        let body = serde_json::to_vec(message)?;
        self.0.write_all(format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes())?;
        self.0.write_all(&body)?;
        self.0.flush()
    }
}
