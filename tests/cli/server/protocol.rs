use serde_json::{Value, json};
use xtask::editor::Editor;

use super::{Desk, HIDING, MATCHES};
use crate::support::{Sandbox, espanso};

fn error_of(editor: &mut Editor, method: &str) -> Value {
    editor.request(method, json!({})).unwrap()["error"]["code"].take()
}

#[test]
fn requests_are_refused_before_the_start_and_after_the_end() {
    let sandbox = Sandbox::new(&[]);
    let mut editor = Editor::start(&mut sandbox.command("server --stdio")).unwrap();
    assert_eq!(error_of(&mut editor, "shutdown"), -32002);
    assert_eq!(editor.initialize(json!({})).unwrap()["positionEncoding"], "utf-16");
    assert_eq!(error_of(&mut editor, "shutdown"), Value::Null);
    assert_eq!(error_of(&mut editor, "textDocument/hover"), -32600);
    assert_eq!(editor.exit().unwrap(), Some(0));
    assert_eq!(Desk::new(&[]).editor.exit().unwrap(), Some(1));
}

#[test]
fn a_malformed_message_is_answered_or_logged_and_the_server_goes_on() {
    let mut desk = Desk::new(&espanso(""));
    let editor = &mut desk.editor;
    for (body, code) in [("{", -32700), ("7", -32600), (r#"{"id": "a"}"#, -32600)] {
        editor.send(body).unwrap();
        assert_eq!(editor.wait_for(|_| true).unwrap()["error"]["code"], code, "{body}");
    }
    editor.send_raw(b"Content-Length: many\r\n\r\n{\xFF}").unwrap();
    assert_eq!(error_of(editor, "textDocument/hover"), -32602);
    assert_eq!(error_of(editor, "textDocument/formatting"), -32601);
    editor.notify("textDocument/didOpen", json!({})).unwrap();
    assert_eq!(editor.wait_for(|_| true).unwrap()["method"], "window/logMessage");

    desk.open(MATCHES, "");
    let range = json!({"start": {"line": 9, "character": 9}, "end": {"line": 0, "character": 9}});
    desk.editor.change(&desk.uri(MATCHES), 1, json!({"range": range, "text": HIDING})).unwrap();
    assert_eq!(desk.codes(MATCHES), ["espanso/hidden-trigger"]);
}

#[test]
fn text_that_has_since_changed_gets_no_diagnostics() {
    const VERSIONS: usize = 200;
    let mut desk = Desk::new(&espanso(""));
    let (uri, mut burst) = (desk.uri(MATCHES), String::new());
    desk.open(MATCHES, "");
    desk.shown(MATCHES);
    for version in 1..=VERSIONS {
        let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": HIDING}]});
        let body = json!({"method": "textDocument/didChange", "params": params}).to_string();
        burst += &format!("Content-Length: {}\r\n\r\n{body}", body.len());
    }
    desk.editor.send_raw(burst.as_bytes()).unwrap();
    let versions = std::iter::repeat_with(|| {
        desk.editor.wait_for(|_| true).unwrap()["params"]["version"].take()
    });
    assert!(versions.take_while(|version| *version != VERSIONS).count() < VERSIONS - 1);
}

#[test]
fn half_a_character_does_not_lose_an_edit() {
    for half in [&br"\ud83d"[..], br"\uDE00\ud83d", b"\xED\xA0\xBD"] {
        let mut desk = Desk::new(&espanso(""));
        desk.open(MATCHES, "");
        let text = format!("# @ \\ud83d 😀\n{HIDING}");
        let params = json!({"textDocument": {"uri": desk.uri(MATCHES), "version": 2}, "contentChanges": [{"text": text}]});
        let body = json!({"method": "textDocument/didChange", "params": params}).to_string();
        let (before, after) = body.split_once("# @").unwrap();
        let body = [before.as_bytes(), b"# ", half, after.as_bytes()].concat();
        let header = format!("Content-Length: {}\r\n\r\n", body.len());
        desk.editor.send_raw(&[header.as_bytes(), &body].concat()).unwrap();
        assert_eq!(desk.codes(MATCHES), ["espanso/hidden-trigger"]);
    }
}

#[test]
fn a_server_that_shuts_down_takes_its_diagnostics_back() {
    let mut desk = Desk::new(&espanso(""));
    desk.open(MATCHES, HIDING);
    assert_eq!(desk.codes(MATCHES), ["espanso/hidden-trigger"]);
    desk.editor.request("shutdown", Value::Null).unwrap();
    assert_eq!(desk.codes(MATCHES), [""; 0]);
}
