//! An editor's side of the Language Server Protocol, for the tests and the benchmark.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// A running server.
pub struct Editor {
    /// `None` for a server in this process.
    child: Option<Child>,
    input: Box<dyn Write>,
    output: Receiver<(Instant, Value)>,
    last_id: u64,
    /// When the last byte of the message that was last read had come.
    pub last_arrival: Instant,
    /// What was last published, by URI.
    pub diagnostics: BTreeMap<String, Vec<Value>>,
}

/// The URI of an absolute `path`.
pub fn uri(path: &Path) -> String {
    url::Url::from_file_path(path).map(String::from).unwrap_or_default()
}

impl Editor {
    /// Starts `command`, and says nothing to it yet.
    pub fn start(command: &mut Command) -> Result<Self> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).context("no pipes")?;
        let mut editor = Self::connect(input, output);
        editor.child = Some(child);
        Ok(editor)
    }

    /// Talks to a server that reads `input` and writes `output`.
    pub fn connect(input: impl Write + 'static, output: impl Read + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            let mut output = BufReader::new(output);
            std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it).ok())
        });
        Self {
            child: None,
            input: Box::new(input),
            output: receiver,
            last_id: 0,
            last_arrival: Instant::now(),
            diagnostics: BTreeMap::new(),
        }
    }

    /// Says what the editor can do, and gives what the server can.
    pub fn initialize(&mut self, capabilities: Value) -> Result<Value> {
        let mut answer = self.request("initialize", json!({"capabilities": capabilities}))?;
        self.notify("initialized", json!({}))?;
        Ok(answer["result"]["capabilities"].take())
    }

    /// The number of the server's process.
    pub fn process_id(&self) -> Option<u32> {
        self.child.as_ref().map(Child::id)
    }

    /// Writes any bytes.
    pub fn send_raw(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.input.write_all(bytes)?)
    }

    /// Writes any body, under a correct header.
    pub fn send(&mut self, body: &str) -> Result<()> {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
    }

    /// Sends a notification.
    pub fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string())
    }

    /// Opens a text, as version 0.
    pub fn open(&mut self, uri: &str, text: &str) -> Result<()> {
        let item = json!({"uri": uri, "languageId": "plaintext", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}))
    }

    /// Sends one change: a `text`, and perhaps the `range` that it replaces.
    pub fn change(&mut self, uri: &str, version: usize, change: Value) -> Result<()> {
        let params =
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]});
        self.notify("textDocument/didChange", params)
    }

    /// Sends a request, and gives the whole answer.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        self.last_id += 1;
        let id = self.last_id;
        self.send(
            &json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string(),
        )?;
        self.wait_for(|message| message["id"] == id)
    }

    /// Reads messages up to the first that `is_it` accepts, and gives that one.
    pub fn wait_for(&mut self, is_it: impl Fn(&Value) -> bool) -> Result<Value> {
        loop {
            let (arrival, message) =
                self.output.recv_timeout(PATIENCE).context("the server is silent")?;
            self.last_arrival = arrival;
            let params = &message["params"];
            if let Some((uri, all)) = params["uri"].as_str().zip(params["diagnostics"].as_array()) {
                self.diagnostics.insert(uri.to_owned(), all.clone());
            }
            if is_it(&message) {
                return Ok(message);
            }
        }
    }

    /// Says `exit`, and gives the server's exit status.
    pub fn exit(&mut self) -> Result<Option<i32>> {
        self.notify("exit", Value::Null)?;
        Ok(self.child.as_mut().context("it has no process")?.wait()?.code())
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // It may have ended already.
        if let Some(child) = &mut self.child {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

fn read(output: &mut impl BufRead) -> Option<(Instant, Value)> {
    let mut header = String::new();
    output.read_line(&mut header).and_then(|_| output.read_line(&mut header)).ok()?;
    let mut body = vec![0; header.trim().strip_prefix("Content-Length: ")?.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    Some((Instant::now(), serde_json::from_slice(&body).ok()?))
}
