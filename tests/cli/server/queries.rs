use serde_json::{Value, json};

use super::{Desk, LIB, MATCHES, SCHEMA, SHOP, edited, strings};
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
fn a_name_or_a_path_leads_to_its_definition() {
    let mut desk = with_global();
    desk.sandbox.write("tax/schema.toml", "");
    desk.sandbox.write(LIB.0, LIB.1);
    let replace = |text| format!("{VARIABLES}    replace: '{text}'");
    let needs = |text| format!("{SHOP}[dependencies]\n{text}");
    for (name, marked, file, line, character) in [
        (MATCHES, replace("{{to^day}}"), "demo/_more.yml", 1, 11),
        (MATCHES, replace("{{^ask.who}}"), MATCHES, 5, 14),
        (MATCHES, replace("{{ask.who^}}"), MATCHES, 9, 19),
        (MATCHES, replace("{{s^ize}}"), MATCHES, 3, 18),
        (MATCHES, VARIABLES.replace("_more", "_mo^re"), "demo/_more.yml", 0, 0),
        (SCHEMA, needs("tax = { path = '../t^ax' }"), "tax/schema.toml", 0, 0),
        (SCHEMA, needs("t^ax.path = '../tax'"), "tax/schema.toml", 0, 0),
    ] {
        let place = desk.open_at(name, &marked);
        let found = desk.ask("definition", place);
        let expected = (&json!(desk.uri(file)), &json!({"line": line, "character": character}));
        assert_eq!((&found["uri"], &found["range"]["start"]), expected, "{marked}");
    }
    let place = desk.open_at(MATCHES, &replace("{{oth^er}}"));
    assert_eq!(desk.ask("definition", place), Value::Null);
}

#[test]
fn a_key_or_a_code_is_explained() {
    let mut desk = Desk::new(&[LIB]);
    for (marked, words) in [
        ("ver^sion = 'v1'", "The format of this file"),
        ("[package]\nver^sion = ", "semantic version"),
        ("# manifest: allow(kintsu/id^le-key)", "has no effect"),
    ] {
        let place = desk.open_at(SCHEMA, marked);
        let help = desk.ask("hover", place);
        assert!(help["contents"]["value"].as_str().unwrap().contains(words), "{help}");
    }
}

#[test]
fn the_outline_lists_the_triggers() {
    let nested =
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    for (capabilities, key) in [(nested, "selectionRange"), (json!({}), "location")] {
        let mut desk = Desk::with(capabilities, &espanso(""));
        let about =
            desk.open_at(MATCHES, "^matches:\n- triggers: [a, ' ']\n- regex: b.\n- trigger: \"c");
        let symbols = desk.ask("documentSymbol", about).as_array().unwrap().clone();
        assert_eq!(strings(&symbols, "name"), ["a", "\" \"", "b.", "c"]);
        assert!(symbols[0][key].is_object());
    }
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
