//! What the worker asks, without a browser. `page/test` has the rest.
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

use manifest_web::{Batch, Session, pack, unpack};
use serde_json::{Value, json};

fn check_folder(files: &[(&str, &str)]) -> Value {
    let mut session = Session::new();
    files.iter().for_each(|(path, text)| session.put(path, text.as_bytes().to_vec()));
    let verdict = session.check(r#"{"type": "whole", "path": "top"}"#).unwrap();
    serde_json::from_str(&verdict).unwrap()
}

fn batch(files: &[(&str, &str)]) -> Batch {
    let mut batch = Batch::new();
    files.iter().for_each(|(path, text)| batch.put(path.to_string(), text.as_bytes().to_vec()));
    batch
}

#[test]
fn a_dependency_beside_the_folder_is_unverified_and_not_missing() {
    let manifest = "version = 'v1'\n[package]\nname = 'shop'\nversion = '1.0.0'\n\
                    [dependencies]\nmoney = { path = '../money' }";
    let verdict =
        check_folder(&[("top/schema.toml", manifest), ("top/schema/lib.ks", "namespace shop;")]);
    assert_eq!(verdict["findings"], json!([]));
    assert_eq!(verdict["unverified"][0]["what"], "1 outside package");
}

#[test]
fn the_folders_own_settings_count() {
    let file = ("top/a.yml", "matches:\n  - {trigger: a, replace: b, colour: red}");
    assert_eq!(check_folder(&[file])["counts"], json!({"warning": 1}));
    let settings = ("top/.manifest.toml", "[rules]\n'espanso/*' = 'allow'");
    assert_eq!(check_folder(&[file, settings])["counts"], json!({}));
}

#[test]
fn no_fix_is_made_for_text_that_has_changed() {
    let mut session = Session::new();
    session.put("", b"matches:\n  - trigger: a\n    replace: 'It's me'".to_vec());
    session.check(r#"{"type": "file", "path": "", "kind": null}"#).unwrap();
    assert!(session.fix(0, 0).is_ok());
    session.put("", b"matches: []".to_vec());
    assert!(session.fix(0, 0).is_err());
}

#[test]
fn each_member_is_shown_inside_the_folder_and_keeps_its_name() {
    let members = [("a\\b.yml", "old"), ("../up.yml", "up"), ("__MACOSX/._b.yml", "fork")];
    let original = pack(None, batch(&members)).unwrap();
    assert_eq!(unpack(original.clone()).unwrap().paths(), ["a/b.yml", "up.yml"]);

    let changed = pack(Some(original), batch(&[("a/b.yml", "new")])).unwrap();
    assert_eq!(unpack(changed.clone()).unwrap().content("a/b.yml").unwrap(), b"new");
    assert_eq!(zip::ZipArchive::new(std::io::Cursor::new(changed)).unwrap().len(), members.len());
}

#[test]
fn another_tools_file_beside_a_package_gets_no_error_and_no_pass() {
    let verdict = check_folder(&[
        ("top/shop/schema.toml", "version = 'v1'\n[package]\nname = 'shop'\nversion = '1.0.0'"),
        ("top/shop/schema/lib.ks", "namespace shop;"),
        ("top/Cargo.toml", "[package]\nname = 'Shop'\nversion = '1'"),
        ("top/server/default.yml", "enable: sometimes"),
        ("top/.old/base.yml", "matches: [{trigger: a"),
    ]);
    assert_eq!(verdict["findings"], json!([]));
    let reach = |path: &str| verdict["files"][path]["reach"].clone();
    let paths =
        ["top/shop/schema.toml", "top/Cargo.toml", "top/server/default.yml", "top/.old/base.yml"];
    assert_eq!(paths.map(reach), ["checked", "doubtful", "doubtful", "doubtful"]);
}

#[test]
fn keys_are_typed_only_into_text_that_was_checked() {
    let typed = r#"{"keys": "a!", "picks": [], "values": [], "system": null}"#;
    let mut session = Session::new();
    session.put("", b"matches: [{trigger: a, replace: 'b$|$c'}]".to_vec());
    assert!(session.type_keys("", typed).is_err());
    session.check(r#"{"type": "file", "path": "", "kind": null}"#).unwrap();
    let outcome: Value = serde_json::from_str(&session.type_keys("", typed).unwrap()).unwrap();
    assert_eq!([&outcome["before"], &outcome["after"]], ["b!", "c"]);
}
