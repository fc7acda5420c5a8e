use serde_json::{Value, json};

use super::{Desk, HIDING, LIB, MATCHES, SCHEMA, SHOP};
use crate::support::{contents, espanso};

const NONE: [&str; 0] = [];

#[test]
fn unsaved_text_is_checked_with_its_hint_and_label_and_nothing_is_written() {
    let mut desk = Desk::new(&espanso("matches: []"));
    let before = contents(&desk.sandbox.path(".."));
    desk.open(MATCHES, HIDING);
    let found = desk.shown(MATCHES).remove(0);
    assert!(
        found["message"].as_str().unwrap().contains("fires first\nhint: change one"),
        "{found}"
    );
    assert_eq!(found["relatedInformation"][0]["location"]["range"]["start"]["line"], 1);

    let range = json!({"start": {"line": 2, "character": 16}, "end": {"line": 2, "character": 17}});
    desk.editor.change(&desk.uri(MATCHES), 1, json!({"range": range, "text": ""})).unwrap();
    assert_eq!(desk.codes(MATCHES), NONE);
    assert_eq!(contents(&desk.sandbox.path("..")), before);
}

#[test]
fn findings_in_other_files_appear_and_clear() {
    let mut desk = Desk::new(&[(SCHEMA, SHOP), LIB]);
    let renamed = SHOP.replace("shop", "store");
    desk.open(SCHEMA, &renamed);
    assert_eq!(desk.codes(LIB.0).len(), 1);
    desk.editor.change(&desk.uri(SCHEMA), 1, json!({"text": SHOP})).unwrap();
    assert_eq!(desk.codes(LIB.0), NONE);

    desk.editor.change(&desk.uri(SCHEMA), 2, json!({"text": renamed})).unwrap();
    assert_eq!(desk.codes(LIB.0).len(), 1);
    let closed = json!({"textDocument": {"uri": desk.uri(SCHEMA)}});
    desk.editor.notify("textDocument/didClose", closed).unwrap();
    assert_eq!(desk.codes(LIB.0), NONE);
}

#[test]
fn a_change_on_disk_is_followed_without_a_word_from_the_editor() {
    let mut desk = Desk::new(&[(SCHEMA, SHOP)]);
    desk.open(SCHEMA, SHOP);
    assert_eq!(desk.codes(SCHEMA), ["kintsu/missing-lib"]);
    desk.sandbox.write(LIB.0, LIB.1);
    let cleared = desk.editor.wait_for(|it| it["params"]["diagnostics"].is_array()).unwrap();
    assert_eq!(cleared["params"]["diagnostics"], json!([]));
}

#[test]
fn the_settings_count_whether_saved_or_not() {
    let mut desk = Desk::new(&espanso(HIDING));
    desk.open(MATCHES, HIDING);
    assert_eq!(desk.shown(MATCHES)[0]["severity"], 2);

    desk.sandbox.write(".manifest.toml", "rules.'espanso/*' = 'deny'");
    let changes = json!({"changes": [{"uri": desk.uri(".manifest.toml"), "type": 1}]});
    desk.editor.notify("workspace/didChangeWatchedFiles", changes).unwrap();
    assert_eq!(desk.shown(MATCHES)[0]["severity"], 1);

    desk.open(".manifest.toml", "exclude = ['demo']");
    assert_eq!(desk.codes(MATCHES), NONE);
    desk.open(".manifest.toml", "exclude = 1");
    assert_eq!(desk.codes(".manifest.toml"), ["manifest/invalid-settings"]);
    assert_eq!(desk.codes(MATCHES), ["espanso/hidden-trigger"]);
}

#[test]
fn a_file_that_is_not_ours_gets_nothing() {
    let mut desk = Desk::new(&[]);
    for (name, text) in [
        ("manifest.json", r#"{"manifest_version": 3, "name": "A", "version": "1"}"#),
        ("Cargo.toml", "[package]\nname = 'A'\n[dependencies]"),
        ("schema.toml", "[tables]\nusers = 1"),
        ("other/package.yml", "name: a\nrelease: ["),
    ] {
        let place = desk.open_at(name, &format!("{text}\n^"));
        assert_eq!(
            (desk.codes(name), desk.ask("completion", place)),
            (vec![], json!([])),
            "{name}"
        );
    }
    desk.editor.open("untitled:Untitled-1", HIDING).unwrap();
    desk.open("new/package.yml", HIDING);
    assert!(desk.codes("new/package.yml").contains(&"espanso/hidden-trigger".into()));
}

#[test]
fn columns_count_what_the_editor_asks_for() {
    let text = "\u{FEFF}matches: [{trigger: '😀é', replace: '{{gone}}'}]";
    let lead = text.split("{{").next().unwrap();
    for (units, column) in [("utf-16", lead.encode_utf16().count()), ("utf-8", lead.len())] {
        let mut desk = Desk::with(json!({"general": {"positionEncodings": [units]}}), &espanso(""));
        desk.open(MATCHES, text);
        let mut range = desk.shown(MATCHES).pop().unwrap()["range"].take();
        assert_eq!(range["start"], json!({"line": 0, "character": column}), "{units}");

        range["end"]["character"] = json!(column + "{{gone}}".len());
        desk.editor.change(&desk.uri(MATCHES), 1, json!({"range": range, "text": "a"})).unwrap();
        assert!(desk.shown(MATCHES).iter().all(|it| it["severity"] != 1), "{units}");
    }
}

#[test]
fn a_uri_is_given_back_as_the_editor_spells_it() {
    let mut desk = Desk::new(&[("мой shop #1/schema/lib.ks", "namespace store;")]);
    // VS Code escapes the colon of a drive, and others escape no letter.
    let folder = desk.uri("").replace(":/", "%3A/").replacen("%3A", ":", 1);
    let uri = format!("{}/мой%20shop%20%231/schema.toml", folder.trim_end_matches('/'));
    desk.editor.open(&uri, &SHOP.replace("1.0.0", "1")).unwrap();
    assert_eq!(desk.codes("мой shop #1/schema/lib.ks").len(), 1);
    assert_eq!(desk.editor.diagnostics[&uri][0]["code"], Value::from("kintsu/invalid-version"));
}

#[test]
fn a_mark_that_the_editor_hides_is_still_reported() {
    let mut desk = Desk::new(&[(SCHEMA, SHOP), (LIB.0, "\u{FEFF}namespace shop;")]);
    desk.open(LIB.0, LIB.1);
    assert_eq!(desk.codes(LIB.0), ["kintsu/encoding"]);
}

#[cfg(windows)]
#[test]
fn a_file_keeps_the_name_that_the_editor_gave_it() {
    let mut desk = Desk::new(&espanso("matches: []"));
    // VS Code writes the drive as `c%3A`.
    let uri = format!("file:{}", desk.uri(MATCHES)["file:".len()..].replace(':', "%3A"));
    let uri = uri.to_lowercase().replace("/demo/", "/Demo/");
    let count = |desk: &mut Desk| {
        super::catch_up(&mut desk.editor);
        desk.editor.diagnostics.get(&uri).map_or(0, Vec::len)
    };
    desk.editor.open(&uri, HIDING).unwrap();
    assert_eq!(count(&mut desk), 1);

    std::fs::rename(desk.sandbox.path("demo"), desk.sandbox.path("DEMO")).unwrap();
    desk.editor.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}})).unwrap();
    assert_eq!(count(&mut desk), 0);
}

#[test]
#[cfg_attr(wine, ignore = "it needs git")]
fn an_import_from_outside_gets_one_report_from_check_the_server_and_since() {
    const BASE: &str = "espanso/match/base.yml";
    let text = "imports: [../../private.yml]\nmatches: [{trigger: ':a', replace: A}]\n";
    let private = ("private.yml", "matches: [{trigger: [secret]}]");
    let mut desk = Desk::new(&[("espanso/config/default.yml", ""), (BASE, text), private]);
    crate::support::git(&desk.sandbox, &["init", "add .", "commit -m first"]);
    let codes = |report: serde_json::Value| {
        super::strings(report["diagnostics"].as_array().unwrap(), "code")
    };
    assert_eq!(
        codes(desk.sandbox.run("check --format json espanso").json()),
        ["espanso/unread-file"]
    );

    desk.open(BASE, text);
    assert_eq!(desk.codes(BASE), ["espanso/unread-file"]);
    assert_eq!(desk.codes("private.yml"), [""; 0]);

    desk.sandbox.write(BASE, text.replace(": A", ": B"));
    let since = desk.sandbox.run("check --format json --since HEAD espanso").json();
    assert_eq!(since["summary"]["existing"], 1);
    assert_eq!(codes(since), [""; 0]);
}

#[test]
fn a_slip_among_the_top_keys_does_not_silence_a_lone_file() {
    let mut desk = Desk::new(&[]);
    for (name, text) in [
        ("a/base.yml", "matches:\n  - trigger: a\nreplace: b\n".to_owned()),
        ("b/base.yml", "matches:\n  - trigger: a\n    replace: |\nDear: Ann\n  x\n".to_owned()),
        ("c/schema.toml", SHOP.replace("package", "pakage")),
        (
            "d/manifest.toml",
            "name = 'a'\nversion = '1'\n[[source]]\nurl = 'b'\nhash = 'c'".to_owned(),
        ),
    ] {
        desk.open(name, &text);
        assert!(!desk.codes(name).is_empty(), "{name}");
    }
    for (name, text) in [
        ("e/schema.toml", "[package]\nname = 'a'\nversion = '1'\n[tables.users]"),
        ("f/manifest.toml", "name = 'a'\nversion = '1'\n[source]\nurl = 'b'\ntype = 'git'"),
    ] {
        desk.open(name, text);
        assert_eq!(desk.codes(name), [""; 0], "{name}");
    }
}

#[test]
fn the_server_takes_the_options_of_the_formats() {
    for (command, is_reported) in [("server", false), ("server --publish", true)] {
        let mut desk = Desk::started(command, json!({}), &[LIB]);
        desk.open(SCHEMA, SHOP);
        assert_eq!(
            desk.codes(SCHEMA).contains(&"kintsu/publish-missing-key".to_owned()),
            is_reported
        );
    }
}

#[test]
fn a_column_far_into_a_long_line_counts_each_emoji_twice() {
    let mut desk = Desk::new(&espanso(""));
    let marked = format!("matches: [{{trigger: a, replace: {}, ^wrod: true}}]", "é😀".repeat(700));
    let place = desk.open_at(MATCHES, &marked);
    assert_eq!(desk.shown(MATCHES)[0]["range"]["start"], place["position"]);
}
