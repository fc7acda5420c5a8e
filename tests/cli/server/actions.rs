use serde_json::{Value, json};

use super::{Desk, LIB, MATCHES, SCHEMA, SHOP, edited};
use crate::support::{CLEAN, espanso};

/// Each action on the line of the `^`: its title, and the text after it.
fn actions(desk: &mut Desk, name: &str, marked: &str, only: Value) -> Vec<(String, String)> {
    let mut params = desk.open_at(name, marked);
    params["range"] = json!({"start": params["position"], "end": params["position"]});
    params["context"] = json!({"diagnostics": [], "only": only});
    let uri = desk.uri(name);
    let outcome = |action: &Value| {
        let edits = action["edit"]["changes"][&uri].as_array().unwrap();
        (action["title"].as_str().unwrap().to_owned(), edited(&marked.replace('^', ""), edits))
    };
    let answer = desk.editor.request("textDocument/codeAction", params).unwrap();
    answer["result"].as_array().unwrap().iter().map(outcome).collect()
}

#[test]
fn a_safe_fix_is_offered_alone_and_with_all_the_others() {
    let mut desk = Desk::new(&[(SCHEMA, SHOP), LIB]);
    let marked = SHOP.replace("'1.0.0", "^'v1.0.0") + "keywords = ['Tax']\n";
    let (one, all) =
        (SHOP.to_owned() + "keywords = ['Tax']\n", SHOP.to_owned() + "keywords = ['tax']\n");
    let fix_all = ("Apply all safe fixes in this file".to_owned(), all);
    let offered = actions(&mut desk, SCHEMA, &marked, Value::Null);
    assert_eq!(offered, [("Write `1.0.0`".to_owned(), one), fix_all.clone()]);
    assert_eq!(actions(&mut desk, SCHEMA, &marked, json!(["source"])), [fix_all]);
    assert_eq!(
        actions(&mut desk, SCHEMA, &format!("^{}", marked.replace('^', "")), Value::Null),
        []
    );
}

#[test]
fn an_unsafe_fix_is_offered_but_is_not_one_of_all() {
    let mut desk = Desk::new(&[(SCHEMA, SHOP), LIB]);
    let with = |line: &str| format!("{SHOP}[dependencies]\n{line}\n").replace('\n', "\r\n");
    let line = "geo.git = 'git+https://example.com/geo'";
    let offered = actions(&mut desk, SCHEMA, &with(&format!("^{line}")), Value::Null);
    assert_eq!(
        Vec::from_iter(offered.into_iter().map(|(_, text)| text)),
        [
            with(&line.replace("git+", "")),
            with(&format!("# manifest: allow(kintsu/doubtful-git-source)\n{line}")),
        ]
    );
}

#[test]
fn a_comment_never_goes_inside_a_text() {
    let marked = "matches:\n  - trigger: ':a'\n    replace: |\n      Dear\n      ^{{ask.nmae}}\n    vars: \
                  [{name: ask, type: form, params: {layout: '[[name]]'}}]\n";
    let mut desk = Desk::new(&espanso(""));
    let (_, text) = actions(&mut desk, MATCHES, marked, json!(["quickfix"])).pop().unwrap();
    assert!(
        text.contains("    # manifest: allow(espanso/unknown-control)\n    replace: |"),
        "{text}"
    );
    desk.open(MATCHES, &text);
    assert_eq!(desk.codes(MATCHES), [""; 0]);
}

#[test]
fn an_edit_names_the_version_that_it_is_for() {
    let capabilities = json!({"workspace": {"workspaceEdit": {"documentChanges": true}}});
    let mut desk = Desk::with(capabilities, &[(SCHEMA, SHOP), LIB]);
    let mut params = desk.open_at(SCHEMA, "^");
    desk.editor.change(&desk.uri(SCHEMA), 7, json!({"text": SHOP.replace("v1", "1")})).unwrap();
    params["range"] = json!({"start": params["position"], "end": params["position"]});
    let fix = desk.ask("codeAction", params)[0].take();
    assert_eq!(fix["edit"]["documentChanges"][0]["textDocument"]["version"], 7);
    assert_eq!((&fix["isPreferred"], &fix["kind"]), (&json!(true), &json!("quickfix")));
}

fn creations(desk: &mut Desk, name: &str, text: &str) -> Vec<Value> {
    let mut params = desk.open_at(name, &format!("^{text}"));
    params["range"] = json!({"start": params["position"], "end": params["position"]});
    let all = desk.ask("codeAction", params).as_array().unwrap().clone();
    let steps = all.into_iter().map(|action| action["edit"]["documentChanges"].clone());
    steps.filter(|steps| steps[0]["kind"] == "create").collect()
}

#[test]
fn a_missing_file_is_created_by_an_editor_that_can() {
    let capable = json!({"workspace": {"workspaceEdit": {"documentChanges": true, "resourceOperations": ["create"]}}});
    let mut desk = Desk::with(capable, &[]);
    let lib = creations(&mut desk, SCHEMA, SHOP).remove(0);
    assert_eq!(lib[0]["uri"], desk.uri(LIB.0));
    assert_eq!(lib[1]["edits"][0]["newText"], "#![version(1)]\nnamespace shop;\n");

    let marker = creations(&mut desk, "packages/demo/1.0/manifest.toml", CLEAN).remove(0);
    assert_eq!(marker, json!([{"kind": "create", "uri": desk.uri(".foton-registry-root")}]));
    assert_eq!(creations(&mut Desk::new(&[]), SCHEMA, SHOP), [Value::Null; 0]);
}

#[test]
fn an_undefined_variable_is_added_and_a_guess_is_marked() {
    let mut desk = Desk::new(&espanso(""));
    let text = |name: &str| format!("matches:\n  - trigger: a\n    replace: '^{{{{{name}}}}}'\n");
    let (title, added) = actions(&mut desk, MATCHES, &text("who"), Value::Null).remove(0);
    let variable =
        "    vars:\n      - name: who\n        type: echo\n        params:\n          echo: \"\"\n";
    assert_eq!(
        (&*title, added),
        ("Add a variable `who` to this match", text("who").replace('^', "") + variable)
    );
    let (title, _) = actions(&mut desk, MATCHES, &text("date"), Value::Null).remove(0);
    assert_eq!(title, "Declare a variable `date` of type `date` (a guess)");
}

#[test]
fn no_action_changes_line_ends() {
    let name = "registry/index/greet/1.0.0.toml";
    let mut desk = Desk::new(&[]);
    for file in ["registry.pub", "index/greet/1.0.0.toml", "index/greet/1.0.0.toml.sig"] {
        let content =
            std::fs::read_to_string(xtask::root().join("fixtures/samples/crosspack").join(file));
        desk.sandbox.write(&format!("registry/{file}"), content.unwrap());
    }
    let text = std::fs::read_to_string(desk.sandbox.path(name)).unwrap().replace('\n', "\r\n");
    assert_eq!(actions(&mut desk, name, &format!("^{text}"), Value::Null), []);
    assert!(desk.codes(name).contains(&"crosspack/invalid-signature".to_owned()));
}
