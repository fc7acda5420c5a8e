use serde_json::{Value, json};

use super::{Desk, LIB, MATCHES, SCHEMA, SHOP, VARIABLES, strings, with_global};
use crate::support::espanso;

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
