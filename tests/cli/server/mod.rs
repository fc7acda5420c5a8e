//! `manifest server`, driven over the protocol.

mod actions;
mod completion;
mod diagnostics;
mod law;
mod names;
mod protocol;
mod queries;

use serde_json::{Value, json};
use xtask::editor::{self, Editor};

use crate::support::{Sandbox, espanso};

/// A server, and the folder that its files are in.
struct Desk {
    sandbox: Sandbox,
    editor: Editor,
}

impl Desk {
    fn new(files: &[(&str, &str)]) -> Self {
        Self::with(json!({}), files)
    }

    fn with(capabilities: Value, files: &[(&str, &str)]) -> Self {
        Self::started("server", capabilities, files)
    }

    fn started(command: &str, capabilities: Value, files: &[(&str, &str)]) -> Self {
        let sandbox = Sandbox::new(files);
        let mut editor = Editor::start(&mut sandbox.command(command)).unwrap();
        editor.initialize(capabilities).unwrap();
        Self { sandbox, editor }
    }

    fn uri(&self, name: &str) -> String {
        editor::uri(&self.sandbox.path(name))
    }

    fn open(&mut self, name: &str, text: &str) {
        self.editor.open(&self.uri(name), text).unwrap();
    }

    /// Opens `marked` without its `^`, and gives the place of that.
    fn open_at(&mut self, name: &str, marked: &str) -> Value {
        self.open(name, &marked.replace('^', ""));
        let before = marked.split('^').next().unwrap();
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({"line": before.matches('\n').count(), "character": column});
        json!({"textDocument": {"uri": self.uri(name)}, "position": position})
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        let mut answer = self.editor.request(&format!("textDocument/{method}"), params).unwrap();
        assert!(answer.get("result").is_some(), "{answer}");
        answer["result"].take()
    }

    /// What is shown for a file, once the server has caught up.
    fn shown(&mut self, name: &str) -> Vec<Value> {
        catch_up(&mut self.editor);
        self.editor.diagnostics.get(&self.uri(name)).cloned().unwrap_or_default()
    }

    fn codes(&mut self, name: &str) -> Vec<String> {
        strings(&self.shown(name), "code")
    }
}

/// The answer to a request follows the diagnostics for all that came before it.
fn catch_up(editor: &mut Editor) {
    editor.request("$/nothing", Value::Null).unwrap();
}

fn strings(list: &[Value], key: &str) -> Vec<String> {
    list.iter().map(|it| it[key].as_str().unwrap().to_owned()).collect()
}

/// `text` after `edits`, whose columns count UTF-16 units.
fn edited(text: &str, edits: &[Value]) -> String {
    let offset = |at: &Value| {
        let lines = text.split_inclusive('\n').take(at["line"].as_u64().unwrap() as usize);
        lines.flat_map(str::encode_utf16).count() + at["character"].as_u64().unwrap() as usize
    };
    let mut edits = Vec::from_iter(edits);
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    let mut units = Vec::from_iter(text.encode_utf16());
    for edit in edits.into_iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}

const MATCHES: &str = "demo/package.yml";

/// Two matches, of which the first hides the second.
const HIDING: &str =
    "matches:\n  - {trigger: ':a', replace: a}\n  - {trigger: ':ab', replace: b}\n";

const SCHEMA: &str = "shop/schema.toml";
const LIB: (&str, &str) = ("shop/schema/lib.ks", "namespace shop;");
const SHOP: &str = "version = 'v1'\n[package]\nname = 'shop'\nversion = '1.0.0'\n";

const VARIABLES: &str = "imports: [_more.yml]
matches:
  - {trigger: ':b', replace: '{{other}}', vars: [{name: other, type: date}]}
  - regex: ':a(?P<size>.)'
    vars:
      - name: ask
        type: form
        params:
          layout: |
            Dear [[who]]
";

fn with_global() -> Desk {
    let desk = Desk::new(&espanso(""));
    desk.sandbox.write("demo/_more.yml", "global_vars:\n  - {name: today, type: date}");
    desk
}
