use serde_json::json;

use super::{Desk, LIB, MATCHES, SCHEMA, SHOP, VARIABLES, edited, strings, with_global};
use crate::support::{CLEAN, espanso};

/// The text after choosing `label` at the `^`, or else the labels on offer.
fn choose(desk: &mut Desk, name: &str, marked: &str, label: &str) -> Result<String, Vec<String>> {
    let place = desk.open_at(name, marked);
    let items = desk.ask("completion", place).as_array().unwrap().clone();
    let item =
        items.iter().find(|it| it["label"] == label).ok_or_else(|| strings(&items, "label"))?;
    Ok(edited(&marked.replace('^', ""), std::slice::from_ref(&item["textEdit"])))
}

/// Each row has an end for `start`, a label, and the end after choosing that.
fn assert_completions(desk: &mut Desk, name: &str, start: &str, rows: &[(&str, &str, &str)]) {
    for (marked, label, expected) in rows {
        let text = choose(desk, name, &format!("{start}{marked}"), label);
        assert_eq!(text, Ok(format!("{start}{expected}")), "{marked}");
    }
}

#[test]
fn keys_and_values_are_completed_in_yaml_that_does_not_parse() {
    let mut desk = Desk::new(&espanso(""));
    let start = "matches:\n  - trigger: ':a\n";
    assert_completions(
        &mut desk,
        MATCHES,
        start,
        &[
            ("    rep^\n  - x: [", "replace", "    replace: \n  - x: ["),
            ("    w^rd: true", "word", "    word: true"),
            ("    word: ^", "true", "    word: true"),
            ("  ^", "regex", "  - regex: "),
            ("  - ^", "trigger", "  - trigger: "),
            ("^", "global_vars", "global_vars: "),
            (
                "    vars:\n    - {name: a, type: 'd^'}",
                "date",
                "    vars:\n    - {name: a, type: 'date'}",
            ),
            (
                "    vars:\n    - params:\n        sh^",
                "shell",
                "    vars:\n    - params:\n        shell: ",
            ),
        ],
    );
    assert!(choose(&mut desk, MATCHES, &format!("{start}    ^"), "trigger").is_err());
    for silent in ["    replace: |\n      wo^", "    replace: wo^", "    # wo^"] {
        assert_eq!(choose(&mut desk, MATCHES, &format!("{start}{silent}"), "word"), Err(vec![]));
    }
}

#[test]
fn keys_and_values_are_completed_in_toml_and_json() {
    let mut desk = Desk::new(&[LIB, ("memo/template.py", "")]);
    assert_completions(
        &mut desk,
        SCHEMA,
        SHOP,
        &[
            ("lic^", "license", "license = "),
            ("[dep^]", "dependencies", "[dependencies]"),
            (
                "[dependencies]\ngeo = { git = 'a', ^",
                "tag",
                "[dependencies]\ngeo = { git = 'a', tag = ",
            ),
            ("[[package.authors]]\n^", "email", "[[package.authors]]\nemail = "),
        ],
    );
    assert_completions(
        &mut desk,
        "manifest.toml",
        CLEAN,
        &[
            ("[sources.contents]\ntype = ^", "archive", "[sources.contents]\ntype = \"archive\""),
            (
                "[[sources]]\ncontents.type = \"a^",
                "archive",
                "[[sources]]\ncontents.type = \"archive\"",
            ),
        ],
    );
    assert_completions(
        &mut desk,
        "tool.toml",
        "[[artifacts]]\n",
        &[("sha^", "sha256", "sha256 = ")],
    );
    assert_completions(
        &mut desk,
        "memo/manifest.json",
        "{\n  \"name\": \"memo\"\n  ",
        &[("^", "version", "\"version\": "), ("\"ver^\"\n}", "version", "\"version\"\n}")],
    );
}

#[test]
fn codes_are_completed_in_comments_and_settings() {
    let (mut desk, code) = (Desk::new(&[LIB]), "kintsu/idle-key");
    assert_completions(
        &mut desk,
        SCHEMA,
        "# manifest: allow(a, ",
        &[("kin^)", code, "kintsu/idle-key)")],
    );
    assert_completions(
        &mut desk,
        ".manifest.toml",
        "",
        &[
            ("^", "exclude", "exclude = "),
            ("[rules]\nkin^", code, "[rules]\n\"kintsu/idle-key\" = "),
            ("[[overrides]]\nrules.'a/*' = '^'", "deny", "[[overrides]]\nrules.'a/*' = 'deny'"),
        ],
    );
}

#[test]
fn variables_and_form_fields_are_completed() {
    let mut desk = with_global();
    let offered = choose(&mut desk, MATCHES, &format!("{VARIABLES}    replace: \"{{{{^"), "");
    assert_eq!(offered.unwrap_err(), ["ask", "size", "today"]);
    assert_completions(
        &mut desk,
        MATCHES,
        VARIABLES,
        &[
            ("    replace: 😀 {{to^", "today", "    replace: 😀 {{today}}"),
            ("    replace: '{{s^}'", "size", "    replace: '{{size}}'"),
            ("    replace: {{^}}", "size", "    replace: {{size}}"),
            ("    replace: |\n      {{ask.^}}", "who", "    replace: |\n      {{ask.who}}"),
            ("          fields:\n            ^", "who", "          fields:\n            who:"),
            ("        depends_on: [^]", "today", "        depends_on: [today]"),
            (
                "  - form: '[[a]]'\n    form_fields:\n      ^",
                "a",
                "  - form: '[[a]]'\n    form_fields:\n      a:",
            ),
        ],
    );
}

#[test]
fn a_users_own_folder_has_its_options_and_the_variables_of_all_its_files() {
    let globals = "global_vars:\n  - {name: city, type: echo, params: {echo: Oslo}}\n";
    let mut desk =
        Desk::new(&[("espanso/config/default.yml", ""), ("espanso/match/globals.yml", globals)]);
    let config = "espanso/config/default.yml";
    assert_completions(&mut desk, config, "", &[("back^", "backend", "backend: ")]);
    assert_completions(&mut desk, config, "backend: ", &[("^", "clipboard", "clipboard")]);
    let (base, start) = ("espanso/match/base.yml", "matches:\n  - trigger: a\n    replace: ");
    assert_completions(&mut desk, base, start, &[("'{{c^}}'", "city", "'{{city}}'")]);

    desk.open(config, "backend: paste\n");
    assert_eq!(desk.codes(config), ["espanso/invalid-option"]);
    assert_eq!(desk.codes(base), ["espanso/undefined-variable"]);
}

fn labels(desk: &mut Desk, name: &str, marked: &str) -> Vec<String> {
    choose(desk, name, marked, "").unwrap_err()
}

#[test]
fn only_keys_that_the_tool_would_use_are_offered() {
    let mut desk = Desk::new(&espanso(""));
    let start = "matches:\n  - trigger: a\n    html: b\n";
    let beside = labels(&mut desk, MATCHES, &format!("{start}    ^"));
    assert!(
        !beside.iter().any(|it| ["regex", "triggers", "replace"].contains(&&**it)),
        "{beside:?}"
    );
    let date = format!("{start}    vars:\n      - type: date\n        params:\n          ^");
    assert_eq!(labels(&mut desk, MATCHES, &date), ["format", "offset", "locale", "tz"]);

    let font = format!("{CLEAN}[[sources]]\ncontents = {{ type = 'font-file', ^");
    assert_eq!(labels(&mut desk, "manifest.toml", &font), ["file-name"]);
    assert_eq!(labels(&mut desk, SCHEMA, &format!("{SHOP}[[^]]")), ["package.authors"]);
    assert_eq!(labels(&mut desk, "manifest.toml", &format!("{CLEAN}[^]")), ["sources.contents"]);
}

#[test]
fn a_new_file_is_completed_by_its_name_and_gets_no_error() {
    let mut desk = Desk::new(&[]);
    for (name, marked, label) in [
        ("a/schema.toml", "version = 'v1'\n[pa^]", "package"),
        ("b/manifest.toml", "name = 'sans'\nver^", "version"),
        ("c/package.yml", "mat^", "matches"),
        ("c2/base.yml", "^", "whole file"),
        ("d/manifest.json", "{^}", "manifest_version"),
        ("e/1.0.0.toml", "name = 'a'\nversion = '1.0.0'\n[[art^]]", "artifacts"),
    ] {
        assert!(labels(&mut desk, name, marked).contains(&label.to_owned()), "{name}");
        assert_eq!(desk.codes(name), [""; 0], "{name}");
    }
    for (name, marked) in
        [("f/manifest.json", "{\"icons\": [], ^}"), ("f/Cargo.toml", "[package]\n^")]
    {
        assert_eq!(labels(&mut desk, name, marked), [""; 0], "{name}");
    }
}

#[test]
fn a_whole_match_table_or_file_is_completed() {
    let mut desk = Desk::new(&espanso(""));
    let one = "- trigger: \":name\"\r\n    replace: \"Text\"";
    assert_completions(
        &mut desk,
        MATCHES,
        "matches:\r\n  ",
        &[("^", "match", one), ("- m^", "match", one)],
    );
    let source = "[[sources]]\nurl = \"\"\nhash = \"\"\n\n[sources.contents]\ntype = \"archive\"";
    assert_completions(&mut desk, "manifest.toml", CLEAN, &[("sou^", "sources", source)]);
    let whole = "version = \"v1\"\n\n[package]\nname = \"\"\nversion = \"\"";
    assert_completions(&mut desk, SCHEMA, "", &[("^", "whole file", whole)]);
    // A header here would take `name` away from the top.
    assert_completions(
        &mut desk,
        "b/manifest.toml",
        "",
        &[("sou^\nname = 'a'", "sources", "sources = \nname = 'a'")],
    );
}

#[test]
fn each_match_and_variable_on_offer_has_no_error() {
    let mut desk = Desk::new(&espanso(""));
    for start in ["matches:\n  ", "matches:\n  - trigger: a\n    replace: b\nglobal_vars:\n  "] {
        let marked = format!("{start}^\n");
        let mut offered = labels(&mut desk, MATCHES, &marked);
        offered.retain(|label| label.starts_with("match") || label.ends_with(" variable"));
        assert!(offered.len() >= 5, "{offered:?}");
        for label in offered {
            let text = choose(&mut desk, MATCHES, &marked, &label).unwrap();
            desk.open(MATCHES, &text);
            assert!(desk.shown(MATCHES).iter().all(|it| it["severity"] != 1), "{text}");
        }
    }
}

#[test]
fn an_editor_with_snippets_gets_blanks_and_indents_the_lines_itself() {
    let capable =
        json!({"textDocument": {"completion": {"completionItem": {"snippetSupport": true}}}});
    let mut desk = Desk::with(capable, &espanso(""));
    let place = desk.open_at(MATCHES, "matches:\n  - ^");
    let first = desk.ask("completion", place)[0].take();
    assert_eq!(first["textEdit"]["newText"], "trigger: \"${1::name}\"\n  replace: \"${2:Text}\"");
    assert_eq!(first["insertTextFormat"], 2);
}

#[test]
fn licences_and_paths_are_completed() {
    let mut desk = Desk::new(&[
        LIB,
        ("tax/schema.toml", ""),
        ("demo/more/_a.yml", ""),
        ("demo/more/a.txt", ""),
    ]);
    assert_completions(
        &mut desk,
        SCHEMA,
        SHOP,
        &[
            ("license = ^", "MIT", "license = \"MIT\""),
            ("license = 'MIT OR Ap^", "Apache-2.0", "license = 'MIT OR Apache-2.0'"),
            ("[dependencies]\ntax.path = '../^'", "tax", "[dependencies]\ntax.path = '../tax'"),
        ],
    );
    assert_eq!(labels(&mut desk, MATCHES, "matches: []\nimports:\n  - ^"), ["more/", "../"]);
    assert_eq!(labels(&mut desk, MATCHES, "matches: []\nimports: [more/^]"), ["_a.yml"]);
}

#[test]
fn nothing_whole_is_offered_where_it_would_cut_another_in_two() {
    let mut desk = Desk::new(&espanso(""));
    let authors = format!("{SHOP}authors = [{{ name = 'a' }}]\n^");
    for (name, marked, whole) in [
        (MATCHES, "matches:\n  - trigger: a\n  ^\n    replace: b", "replace: \"Text\""),
        ("a.toml", "[[artifacts]]\ntarget = 'a'\n^\n[[artifacts.binaries]]", "[[artifacts]]"),
        (SCHEMA, &authors, "[[package.authors]]"),
        (SCHEMA, &format!("{SHOP}license = 'MIT ^'"), "Apache-2.0"),
    ] {
        let place = desk.open_at(name, marked);
        let items = desk.ask("completion", place).as_array().unwrap().clone();
        let writes_it =
            |it: &&serde_json::Value| it["textEdit"]["newText"].as_str().unwrap().contains(whole);
        assert_eq!(items.iter().find(writes_it), None);
    }
}
