//! Slips that have a cheap wrong reading. They get the right one, a choice, or none.

use manifest_check::Safety;

use super::host::{Host, JSON, TOML, YAML};

const BLOCK: Host = Host { before: "matches:\n  - trigger: a\n    replace: |\n", ..YAML };
const VALUE: Host = Host { before: "matches:\n  - trigger: a\n    replace: ", ..YAML };

#[test]
fn a_match_that_loads_is_not_moved_below_an_ignored_key() {
    let tagged = |name| format!("  - trigger: :{name}\n    replace: x\n    tags:\n      - work\n");
    let text = format!("matches:\n{}{}", tagged("a"), tagged("b"));
    assert_eq!(YAML.fixed(&text, Safety::Unsafe), text);
}

#[test]
fn matches_that_are_set_aside_on_purpose_are_left_alone() {
    for aside in ["disabled:\n  - trigger: a\n", "Base:\n  - &base\n    trigger: a\n"] {
        let report = YAML.check(&[aside, "    replace: b\n", YAML.before].concat());
        assert_eq!(manifest_core::testing::show(&report), "", "{aside}");
    }
}

#[test]
fn text_that_means_such_characters_is_left_alone() {
    for value in [
        "“Quoted”",
        "\"a\u{A0}b\u{200B}\"",
        r#""\e[1m\n""#,
        r#""A:\tyes\nC:\tno""#,
        "Done # fed up",
        "A disk of 3.5\"",
        "'Inches\"'",
        "\"#ff8800\" #ff8800",
        "|\n      New:\n      - trigger: $|$\n        replace: x",
    ] {
        let text =
            YAML.text(&format!("  - triggers: [“”, \"👩\u{200D}💻\"]\n    replace: {value}"));
        assert_eq!(manifest_core::testing::show(&YAML.check(&text)), "", "{value}");
    }
}

#[test]
fn of_two_likely_readings_both_are_offered_and_neither_is_applied() {
    let yaml = YAML.text("  - trigger: :a\n    replace: \"One\\nsee \\d\"");
    for (host, text) in [(YAML, yaml), (TOML, TOML.text("description = 'a'\ndescription = 'b'"))] {
        let report = host.check(&text);
        assert!(matches!(report.diagnostics(), [only] if only.fixes().count() == 2), "{report:?}");
        assert_eq!(host.fixed(&text, Safety::Unsafe), text);
    }
}

#[test]
fn no_letter_gives_way_to_a_bracket_or_a_comma() {
    let description = "\"description\": \"A memo\",\n";
    let keywords = |items: &str| format!("{description}\"keywords\": [\n{items}\n],");
    JSON.assert_gives(&[(
        &keywords("\"aa\"\n\"bb\"\n\"cc\""),
        &keywords("\"aa\",\n\"bb\",\n\"cc\""),
    )]);
    let authors = |end: &str| {
        let author = |name| format!("  {{ name = \"{name}\", email = \"a@example.com\"{end},\n");
        format!("authors = [\n{}{}]", author("A"), author("B"))
    };
    TOML.assert_gives(&[(&authors(""), &authors("}"))]);
}

#[test]
fn a_closing_brace_is_no_item() {
    let host = Host { after: "\n}\n", ..JSON };
    let start = "\"version\": \"1.0.0\", \"description\": \"A\",\n\"keywords\": [\n  \"aa\"";
    host.assert_gives(&[(&format!("{start},"), &format!("{start}]"))]);
}

#[test]
fn a_mark_that_belongs_to_a_value_stays() {
    YAML.assert_gives(&[
        ("  - trigger ;body\n    replace =SUM(A1)", "  - trigger: ;body\n    replace: =SUM(A1)"),
        (
            "  - trigger: a\n    replace: \"Hello\n   - trigger: \"::sig\"\n     replace: b",
            "  - trigger: a\n    replace: \"Hello\"\n  - trigger: \"::sig\"\n    replace: b",
        ),
    ]);
}

#[test]
fn a_closing_quote_does_not_become_text() {
    VALUE.assert_gives(&[
        ("#FAEBD7\"", "\"#FAEBD7\""),
        ("@team please look'", "\"@team please look\""),
        ("\"That's kind.'", "\"That's kind.\""),
        ("'It''s me", "\"It's me\""),
    ]);
}

#[test]
fn a_match_below_block_text_stays_a_match() {
    let meant = "      Hello\n  - trigger: \":b\"\n    replace: \"B\"";
    BLOCK.assert_gives(&[
        ("      Hello\n  - trigger:\":b\"\n    replace:\"B\"", meant),
        ("      Hello\n   - trigger: \":b\"\n     replace: \"B\"", meant),
        ("      Hello\n    backend: Clipboard", "      Hello\n    backend: Clipboard"),
    ]);
}

#[test]
fn block_text_stays_the_text_that_it_was() {
    BLOCK.assert_gives(&[
        ("    # Agenda\n    Welcome all", "      # Agenda\n      Welcome all"),
        ("import os\n      print(1)", "      import os\n      print(1)"),
        (
            "      Ann\n\u{A0}\u{A0}\u{A0}\u{A0}\u{A0}\u{A0}Main Street",
            "      Ann\n      Main Street",
        ),
    ]);
    let lines = "\n      Hello,\n\n      Kiosk: [[kiosk]]";
    let host = Host { before: "matches:\n  - trigger: a\n    form:", ..YAML };
    host.assert_gives(&[(lines, &format!(" |{lines}"))]);
}

#[test]
fn a_key_inside_block_text_is_not_pulled_out_of_it() {
    let text = |indent: &str| format!("      metadata:\n{indent}name: web");
    BLOCK.assert_asks(&[(&text("\t    "), [&text("      "), &text("        ")])]);
}

#[test]
fn what_is_set_aside_below_a_key_of_the_authors_stays_there() {
    for key in ["old_vars", "my-vars"] {
        let aside =
            |spaces: usize| format!("x\n    {key}:\n      - name: ask\n{:spaces$}type: form", "");
        VALUE.assert_gives(&[(&aside(7), &aside(8)), (&aside(9), &aside(8))]);
    }
}

#[test]
fn a_comma_is_missing_before_a_key_in_braces() {
    let variable =
        |comma| format!("x\n    vars: [{{name: v, type: echo{comma} params: {{echo: y}}}}]");
    VALUE.assert_gives(&[(&variable(""), &variable(","))]);
    YAML.assert_gives(&[("  - {trigger: a replace: b}", "  - {trigger: a, replace: b}")]);
}

#[test]
fn hashtags_in_a_list_do_not_become_a_comment() {
    Host { before: "matches:\n  - replace: x\n    triggers: ", ..YAML }.assert_gives(&[
        (r#"["c, #d", #a, #b]"#, r##"["c, #d", "#a", "#b"]"##),
        (r#"[#a", "b"]"#, r##"["#a", "b"]"##),
    ]);
}

#[test]
fn a_doubled_colon_after_matches_adds_no_line_and_hides_no_slip() {
    let meant = "matches:\n  - {trigger: \":mail\", replace: b}\n";
    let doubled = meant.replace("matches:", "matches::");
    let bare = Host { before: "", after: "", ..YAML };
    bare.assert_gives(&[(&doubled, meant), (&doubled.replacen('"', "", 1), meant)]);
}

#[test]
fn a_key_that_is_out_of_place_is_not_hidden_by_a_bracket() {
    VALUE.assert_gives(&[("x\n    values: [very small, big", "x\n    values: [very small, big]")]);
}

#[test]
fn a_second_single_quote_at_one_end_may_be_an_apostrophe_or_a_slip() {
    VALUE.assert_asks(&[("'dogs''", ["\"dogs'\"", "'dogs'"]), ("''tis'", ["\"'tis\"", "'tis'"])]);
}

#[test]
fn no_bracket_makes_a_key_of_a_table() {
    let fixed = YAML.fixed("matches:\n  - {{trigger: \"a”, replace: b}\n", Safety::Unsafe);
    assert!(!fixed.contains("}}"), "{fixed}");
}

#[test]
fn a_key_without_its_colon_does_not_carry_on_the_option_above_it() {
    let typed = VALUE.text("x\n    force_mode: keys\n    owner Ann");
    assert!(!VALUE.fixed(&typed, Safety::Unsafe).contains("      owner"));
}

#[test]
fn a_list_without_its_comma_stays_a_list() {
    let before = "matches:\n  - trigger: a\n    form: \"[[n]]\"\n    form_fields:\n      n:\n        type: list\n        values: ";
    Host { before, ..YAML }.assert_gives(&[(r#"["Yes" "No"]"#, r#"["Yes", "No"]"#)]);
}

#[test]
fn a_key_that_the_parser_does_not_stop_at_is_left_where_it_is() {
    let own =
        "  - trigger: a\n    replace: b\n    examples:\n      - trigger: q\n        replace: z\n";
    YAML.assert_gives(&[(
        &format!("{own}  * trigger: c\n    replace: d"),
        &format!("{own}  - trigger: c\n    replace: d"),
    )]);
}

#[test]
fn the_rest_of_a_file_is_not_moved_to_suit_its_first_line() {
    let item = |name| {
        format!("  - trigger: \":{name}\"\n    replace: \"Text\"\n    tags:\n      - work\n")
    };
    let meant = format!("matches:\n{}", ["a", "b", "c"].map(item).concat());
    let typed = meant
        .replacen("\n  - ", "\n - ", 1)
        .replace("b\"\n    replace: \"Text\"", "b\"\n    replace: \"Text”");
    assert_eq!(YAML.fixed(&typed, Safety::Unsafe), meant);
}

#[test]
fn of_two_readings_with_the_same_values_the_smaller_change_wins() {
    let meant =
        "\"{{d}}\"\n    vars:\n      - name: d\n        type: date\n        inject_vars: true";
    VALUE.assert_gives(&[(&meant.replace("      - name", "     - name"), meant)]);
}

#[test]
fn a_later_slip_adds_no_reading_to_a_choice() {
    let report = VALUE.check(&VALUE.text("\"One\".\n    trigger: b\n    replace: Two"));
    let offers = report.diagnostics().iter().map(|found| found.fixes().count());
    assert_eq!(Vec::from_iter(offers), [2, 1]);
}

#[test]
fn what_only_the_author_knows_is_asked() {
    VALUE.assert_asks(&[
        ("\"btw ", ["\"btw\" ", "\"btw \""]),
        ("\"Hello\".", ["\"Hello\"", "\"Hello.\""]),
        ("\"a  # b", ["\"a\"  # b", "\"a  # b\""]),
        ("\"E'", ["\"E\"", "\"E'\""]),
        ("`ls`", ["\"ls\"", "\"`ls`\""]),
        (r#""Hi,\nsee C:\Users""#, [r"'Hi,\nsee C:\Users'", r#""Hi,\nsee C:\\Users""#]),
    ]);
    BLOCK.assert_asks(&[("      Ann\n\nWork", ["      Ann\n\n# Work", "      Ann\n\n      Work"])]);
    Host { before: "matches:\n  - replace: y\n    ", ..YAML }.assert_asks(&[
        ("trigger: [x]", ["trigger: \"[x]\"", "triggers: [x]"]),
        ("trigger;x", ["trigger: x", "trigger: ;x"]),
    ]);
    let before = "matches:\n  - trigger: a\n    replace: \"{{s}}\"\n    vars:\n      - name: s\n        type: script\n        params:\n          args:\n            - sh\n            ";
    Host { before, ..YAML }.assert_asks(&[("-c", ["- c", "- -c"])]);
}
