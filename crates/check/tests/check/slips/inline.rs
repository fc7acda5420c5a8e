//! Each kind of slip in TOML, JSON and YAML's brackets is named at its character, and mended.

use manifest_check::Safety;

use super::host::{DEPENDENCIES, Host, JSON, TOML, YAML, lines};

#[test]
fn words_around_json() {
    let valid = JSON.text(r#""description": "A memo","#);
    for typed in [format!("json\nCopy code\n\n{valid}"), format!("{valid}Hope it helps!\n")] {
        assert_eq!(JSON.check(&typed).diagnostics().len(), 1, "{typed}");
        assert_eq!(JSON.fixed(&typed, Safety::Unsafe), valid);
    }
}

#[test]
fn slips_in_toml() {
    let (meant, list) = (r#"description = "A shop""#, r#"keywords = ["aa", "bb"]"#);
    TOML.assert_mends(&[
        ("no quotes", "description = ‸A shop", meant),
        ("never closed", r#"description = ‸"A shop"#, meant),
        ("curly", "description = ‸“A shop”", meant),
        ("`:`", r#"description‸: "A shop""#, meant),
        ("no-break", "description =‸\u{A0}\"A shop\"", meant),
        ("comma", r#"description = "A shop"‸,"#, meant),
        ("comment", r#"description = "A shop" ‸// why"#, r#"description = "A shop" # why"#),
        ("backslash", r#"description = "C:‸\Shop""#, r"description = 'C:\Shop'"),
        ("line break", "description = \"A‸\nshop\"", r#"description = "A\nshop""#),
        ("comma", r#"keywords = ["aa‸" "bb"]"#, list),
        ("bracket", r#"keywords = ["aa", "bb‸""#, list),
        ("no quotes", "keywords = [‸aa, bb]", list),
        ("line of its own", &format!("{meant} ‸{list}"), &format!("{meant}\n{list}")),
        ("opening bracket", "keywords ‸=\n\"aa\",\n]", "keywords = [\n\"aa\",\n]"),
        ("closing bracket", "keywords = [\n\"aa\"‸,", "keywords = [\n\"aa\",]"),
        ("never closed", "description = ‸'''A shop''", "description = '''A shop'''"),
        ("backtick", "description = ‸`A shop`", meant),
        ("dash", r#"‸- description = "A shop""#, meant),
        ("line of its `=`", "description ‸=\n  \"A shop\"", meant),
        ("doubled", r#"description = "‸""A shop""#, meant),
        ("never closed", "description = ‸\"\"\"\nA\nshop", "description = \"\"\"\nA\nshop\"\"\""),
    ]);
}

#[test]
fn a_toml_header_without_its_brackets() {
    let after = "\nname = \"demo\"\nversion = \"1.0.0\"\n";
    let host = Host { before: "version = \"v1\"\n", after, ..TOML };
    for typed in ["‸package", "‸package:", "‸(package)", "‸<package>"] {
        host.assert_mends(&[("square brackets", typed, "[package]")]);
    }
}

#[test]
fn slips_in_json() {
    let meant = r#""description": "A memo","#;
    JSON.assert_mends(&[
        ("comma", r#""description": "A memo‸""#, meant),
        ("single quotes", "‸'description': 'A memo',", meant),
        ("no quotes", r#"‸description: "A memo","#, meant),
        ("never closed", r#""description": ‸"A memo,"#, meant),
        ("comments", r#""description": "A memo", ‸// why"#, meant),
        ("full-width", r#""description": "A memo"‸，"#, meant),
        ("backslash", r#""description": "C:‸\Memo","#, r#""description": "C:\\Memo","#),
        (
            "last item",
            r#""description": "A memo", "keywords": ["a"‸,],"#,
            r#""description": "A memo", "keywords": ["a"],"#,
        ),
    ]);
}

#[test]
fn the_next_entry_is_not_taken_for_a_value_that_is_left_out() {
    let text = TOML.text("description =");
    assert_eq!(lines(&TOML.check(&text)), [5]);
    assert_eq!(TOML.fixed(&text, Safety::Unsafe), text);

    for typed in [r#""description":"#, r#""description": ,"#] {
        let fixed = JSON.fixed(&JSON.text(typed), Safety::Unsafe);
        assert_eq!(fixed, JSON.text(r#""description": "","#));
    }
}

#[test]
fn a_later_key_on_the_line_is_not_taken_into_a_value() {
    // Quotes round the rest of the line would also cure the wrong type of `1`.
    for (host, typed, meant) in [
        (JSON, r#""description": 1 "license": 2,"#, r#""description": 1, "license": 2,"#),
        (TOML, "description = 1 license = 2", "description = 1\nlicense = 2"),
    ] {
        assert_eq!(host.fixed(&host.text(typed), Safety::Unsafe), host.text(meant));
    }
}

#[test]
fn a_string_in_a_table_on_one_line_takes_in_no_other_entry() {
    let meant = r#"aa = { registry = "mine", version = "1", own = 2 }"#;
    DEPENDENCIES.assert_gives(&[
        (r#"aa = { registry = mine", version = "1", own = 2 }"#, meant),
        (r#"aa = { registry = "mine, version = "1", own = 2 }"#, meant),
        (r#"aa = { registry = "mine", version "1", own = 2 }"#, meant),
        (r#"aa = registry = "mine", version = "1", own = 2 }"#, &meant.replace("{ ", "{")),
    ]);
}

#[test]
fn an_item_that_lost_its_opening_quote_keeps_its_comma() {
    let list = |item: &str| format!("\"description\": \"A\", \"dependencies\": [\n{item}\n],");
    JSON.assert_gives(&[(&list(r#"base@>=1,<2""#), &list(r#""base@>=1,<2""#))]);
}

#[test]
fn a_match_in_braces_keeps_its_keys() {
    let meant = r#"  - {trigger: ":a", replace: "One, two", word: true}"#;
    YAML.assert_gives(&[
        (r#"  - trigger: ":a", replace: "One, two", word: true}"#, meant),
        (r#"  - {trigger: ":a", replace: "One, two, word: true}"#, meant),
    ]);
}

#[test]
fn a_brace_closes_before_the_keys_that_the_tool_reads() {
    JSON.assert_gives(&[(
        "\"own\": {\"a\": 1, \"license\": \"MIT\",\n\"description\": \"A memo\",",
        "\"own\": {\"a\": 1, \"license\": \"MIT\"},\n\"description\": \"A memo\",",
    )]);
}

#[test]
fn a_brace_that_could_close_after_either_of_the_authors_keys_is_a_choice() {
    let text = DEPENDENCIES.text(r#"aa = { version = "1", own = { a = 1, other = 2 }"#);
    let report = DEPENDENCIES.check(&text);
    assert!(report.diagnostics().iter().any(|found| found.fixes().count() == 2), "{report:?}");
    assert_eq!(DEPENDENCIES.fixed(&text, Safety::Unsafe), text);
}

#[test]
fn a_header_gets_the_brackets_that_its_table_needs() {
    let host = Host { after: "\nversion = \"1.0.0\"\n[files]\n", ..TOML };
    for typed in ["[[files]", "[files]]"] {
        let meant = host.text("");
        assert_eq!(host.fixed(&meant.replace("[files]", typed), Safety::Unsafe), meant);
    }
}

#[test]
fn a_header_without_a_name_is_one_finding_and_no_guess() {
    let text = TOML.text("") + "[[]]\n";
    let report = TOML.check(&text);
    assert!(
        matches!(report.diagnostics(), [only] if only.message.contains("no name")),
        "{report:?}"
    );
    assert_eq!(TOML.fixed(&text, Safety::Unsafe), text);
}
