//! The language server. Each line of an input is the body of a message, but one that starts with
//! `!` is sent as it is. `@/` stands for the URI of a folder that does not exist.

use std::io::Cursor;

use manifest_check::Memory;
use manifest_lsp::{Options, serve};
use serde_json::json;

const FOLDER: &str =
    if cfg!(windows) { "file:///C:/manifest-fuzz/" } else { "file:///manifest-fuzz/" };

pub(crate) fn run(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    // With any of these, an input could name a real file of this machine.
    if ["file:", "..", "%2e", "\\u00"].iter().any(|it| text.to_lowercase().contains(it)) {
        return;
    }
    let text = text.replace("@/", FOLDER);
    let start = r#"{"id": 0, "method": "initialize", "params": {"capabilities": {}}}"#;
    let framed = [start].into_iter().chain(text.lines()).map(|line| match line.strip_prefix('!') {
        Some(raw) => format!("{raw}\r\n"),
        None => format!("Content-Length: {}\r\n\r\n{line}", line.len()),
    });
    let mut output = Vec::new();
    serve(Cursor::new(String::from_iter(framed)), &mut output, Options::default()).unwrap();
    let output = String::from_utf8(output).unwrap();
    assert!(!output.contains("this is a bug in `manifest`"), "{output}");
}

/// Opens the files, and then changes and asks about each.
pub(crate) fn seeds(files: &Memory) -> Vec<Vec<u8>> {
    let (mut opening, mut rest) = (Vec::new(), Vec::new());
    for (path, content) in files.iter() {
        let (uri, Ok(text)) = (format!("@/{}", path.display()), str::from_utf8(content)) else {
            continue;
        };
        let item = json!({"uri": uri, "languageId": "", "version": 0, "text": text});
        opening.push(json!({"method": "textDocument/didOpen", "params": {"textDocument": item}}));

        let at = json!({"line": text.lines().count() / 2, "character": 5});
        let range = json!({"start": {"line": 0, "character": 0}, "end": at});
        let params = json!({
            "textDocument": {"uri": uri, "version": 1},
            "position": at,
            "range": range,
            "context": {"diagnostics": []},
            "contentChanges": [{"range": {"start": at, "end": at}, "text": "é"}],
        });
        let methods = ["completion", "hover", "definition", "codeAction", "documentSymbol"];
        let method = methods[text.len() % methods.len()];
        rest.push(json!({"method": "textDocument/didChange", "params": params}));
        rest.push(json!({"id": 1, "method": format!("textDocument/{method}"), "params": params}));
    }
    let lines = opening.iter().chain(&rest).map(|message| format!("{message}\n"));
    vec![(String::from_iter(lines) + "!Content-Length: 2\n!\n!{}\n").into_bytes()]
}
