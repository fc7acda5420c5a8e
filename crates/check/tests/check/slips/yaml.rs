//! Each kind of slip in YAML is named at its character, and mended.

use manifest_check::Safety;

use super::host::{Host, TOML, YAML, lines};

#[test]
fn slips_in_a_yaml_value() {
    let host = Host { before: "matches:\n  - trigger: \":first\"\n    replace: ", ..YAML };
    host.assert_mends(&[
        (r"`\U` is not one", r#""C:‸\Users\new""#, r"'C:\Users\new'"),
        ("backslash", r#""C:\temp‸\""#, r"'C:\temp\'"),
        ("backslash", r#""It‸\'s""#, r#""It's""#),
        ("backslash", r#""‸\ud83d\ude00""#, "\"😀\""),
        ("control character", r#""‸\frac{1}{2}""#, r"'\frac{1}{2}'"),
        ("control character", r#""C:‸\temp\new""#, r"'C:\temp\new'"),
        ("quote inside", r#""A ‸"b" c" # note"#, r#"'A "b" c' # note"#),
        ("apostrophe", "'It‸'s'", r#""It's""#),
        ("never closed", r#"‸"Hello"#, r#""Hello""#),
        ("never closed", "‸\"Hello\n      there", "\"Hello\n      there\""),
        ("closes with", r#""Hello‸'"#, r#""Hello""#),
        ("after its closing quote", r#""Hi,‸" she said"#, r#"'"Hi," she said'"#),
        ("colon", "Re‸: you", r#""Re: you""#),
        ("`@`", "‸@team", r#""@team""#),
        ("`*`", "‸*bold*", r#""*bold*""#),
        ("`[`", "‸[draft]", r#""[draft]""#),
        ("comment", "‸#f80", r##""#f80""##),
        ("comment", "Use ‸#ff8800", r#""Use #ff8800""#),
        ("comma", r#""Hello"‸,"#, r#""Hello""#),
        ("doubled", r#""A \"b\"‸"""#, r#"'A "b"'"#),
        ("curly", "‸“Hello\"", r#""Hello""#),
        ("closes nothing", "Hello\n    ‸\"", "Hello"),
        ("opening quote", "‸Hello\"", r#""Hello""#),
        ("opening quote", "‸@team\"", r#""@team""#),
        ("triple", r#"‸"""Hello""""#, r#""Hello""#),
        ("block text", "|‸|\n      Hello", "|\n      Hello"),
        ("next line", "‸| Hello", "|\n      Hello"),
        ("indented", "|\n    ‸One\n    Two: 2", "|\n      One\n      Two: 2"),
        (
            "swallowed",
            "|\n      One\n      ‸- trigger: b\n        replace: B",
            "|\n      One\n  - trigger: b\n    replace: B",
        ),
    ]);
}

#[test]
fn slips_in_a_yaml_match() {
    let meant = "  - trigger: \":x\"\n    replace: y";
    YAML.assert_mends(&[
        ("too little", "  - trigger: \":x\"\n   ‸replace: y", meant),
        ("too far", "  - trigger: \":x\"\n      ‸replace: y", meant),
        ("too far", "   ‸- trigger: \":x\"\n     replace: y", meant),
        ("tab", "  - trigger: \":x\"\n‸\treplace: y", meant),
        ("no-break", "‸\u{A0}\u{A0}- trigger: \":x\"\n\u{A0}\u{A0}\u{A0}\u{A0}replace: y", meant),
        ("full-width space", "  - trigger: \":x\"\n  ‸\u{3000}replace: y", meant),
        ("full-width colon", "  - trigger: \":x\"\n    replace‸：y", meant),
        ("space", "  - trigger‸:\":x\"\n    replace: y", meant),
        ("space", "  ‸-trigger: \":x\"\n    replace: y", meant),
        ("dash is missing", "    ‸trigger: \":x\"\n    replace: y", meant),
        ("dash starts a new item", "  - trigger: \":x\"\n  ‸- replace: y", meant),
        ("dash starts a new item", "  - trigger: \":x\"\n    ‸- replace: y", meant),
        ("`=`", "  - trigger: \":x\"\n    replace ‸= y", meant),
        ("`=>`", "  - trigger: \":x\"\n    replace ‸=> y", meant),
        ("`::`", "  - trigger: \":x\"\n    replace‸:: y", meant),
        ("space", "  - trigger‸::x\n    replace: y", "  - trigger: :x\n    replace: y"),
        ("tab", "  -‸\ttrigger: \":x\"\n    replace: y", meant),
        ("`_`", "  ‸_ trigger: \":x\"\n    replace: y", meant),
        ("curly", "  - trigger: ‸«:x»\n    replace: y", meant),
        ("colon", "  - trigger: \":x\"\n    ‸replace y", meant),
        ("line of its own", "  - trigger: \":x\" ‸replace: y", meant),
        ("curly", "  - trigger: ‸“:x”\n    replace: y", meant),
        ("zero-width", "  - trigger: \":‸\u{200B}x\"\n    replace: y", meant),
        ("fence", "‸```yaml\n  - trigger: \":x\"\n    replace: y\n```", meant),
        (
            "comma",
            "  - triggers: [\":a‸\" \":b\"]\n    replace: y",
            "  - triggers: [\":a\", \":b\"]\n    replace: y",
        ),
    ]);
}

#[test]
fn slips_deeper_in_a_yaml_match() {
    let host = Host { before: "matches:\n  - trigger: a\n    form: \"[[n]]\"\n", ..YAML };
    let meant = "    word: true\n    form_fields:\n      n:\n        type: list\n        values:\n          - A\n          - B";
    for (name, right, wrong) in [
        ("`true,`", "true", "‸true,"),
        ("`ture`", "true", "‸ture"),
        ("too little", "    form_fields", "‸form_fields"),
        ("colon", "n:", "‸n"),
        ("dash", "- B", "‸B"),
        ("space", "- B", "‸-B"),
    ] {
        host.assert_mends(&[(name, &meant.replace(right, wrong), meant)]);
    }
}

#[test]
fn slips_in_a_yaml_list_in_brackets() {
    let host = Host { before: "matches:\n  - replace: y\n    triggers: ", ..YAML };
    let meant = r#"[":one", ":two"]"#;
    host.assert_mends(&[
        ("semicolon", r#"[":one"‸; ":two"]"#, meant),
        ("full stop", r#"[":one"‸. ":two"]"#, meant),
        ("doubled", r#"‸[[":one", ":two"]"#, meant),
        ("doubled", r#"[":one", ":two"]‸]"#, meant),
    ]);
}

#[test]
fn a_slip_on_every_line_of_a_match_is_one_finding() {
    let meant = "  - trigger: \":x\"\n    replace: y";
    YAML.assert_mends(&[
        ("space", "  - trigger‸:\":x\"\n    replace:y", meant),
        ("`=`", "  - trigger ‸= \":x\"\n    replace = y", meant),
        ("colon", "  - ‸trigger \":x\"\n    replace y", meant),
        ("space", "  ‸-trigger: \":x\"\n   replace: y", meant),
    ]);
}

#[test]
fn a_habit_is_not_taken_for_wrong_indentation() {
    let meant = YAML.text(
        "  - trigger: x\n    replace: \"{{d}}\"\n    vars:\n      - name: d\n        type: date",
    );
    let typed = meant.replace("r: x", "r:x").replace("e: \"{", "e:\"{");
    assert_eq!(lines(&YAML.check(&typed)), [4, 5]);
    assert_eq!(YAML.fixed(&typed, Safety::Unsafe), meant);
}

#[test]
fn words_that_are_not_marked_as_a_comment() {
    let top = Host { before: "", after: "\nmatches:\n  - trigger: a\n    replace: b\n", ..YAML };
    let first = Host { before: "matches:\n  ", ..YAML };
    let between = Host { before: "matches:\n  - trigger: x\n    replace: y\n\n", ..YAML };
    let toml = Host {
        before: "",
        after: "\nversion = \"v1\"\n[package]\nname = \"demo\"\nversion = \"1.0.0\"\n",
        ..TOML
    };
    for host in [top, first, between, toml, TOML] {
        host.assert_mends(&[
            ("not marked as a comment", "‸Things for work", "# Things for work"),
            ("not marked as a comment", "‸=== Work ===", "# === Work ==="),
            ("`//`", "‸// Work", "# Work"),
            ("`--`", "‸-- Work", "# Work"),
        ]);
    }
    top.assert_mends(&[("`yaml`", "‸yaml\nCopy code", "# yaml\n# Copy code")]);
    between.assert_mends(&[("the matches below `Work`", "‸Work:", "# Work:")]);
}

#[test]
fn words_straight_below_a_text_carry_it_on() {
    YAML.assert_mends(&[("carries on", "‸and more", "      and more")]);
}

#[test]
fn the_line_above_the_matches_is_missing_or_repeated() {
    let item = "  - trigger: x\n    replace: y";
    Host { before: "", ..YAML }.assert_mends(&[(
        "`matches:` is missing",
        "  ‸- trigger: x\n    replace: y",
        &format!("matches:\n{item}"),
    )]);
    for indent in ["", "  "] {
        YAML.assert_mends(&[("started already", &format!("{indent}‸matches:\n{item}"), item)]);
    }
}

#[test]
fn three_slips_and_a_wrong_key_are_four_findings() {
    let text = YAML.text(
        "  - trigger: @a\n   replace: 'It's'\n  - trigger: b\n    replace: x\n    wrod: true",
    );
    assert_eq!(lines(&YAML.check(&text)), [4, 5, 5, 8]);
    assert_eq!(lines(&YAML.check(&YAML.fixed(&text, Safety::Unsafe))), [0; 0]);
}

#[test]
fn a_fault_beside_a_slip_does_not_make_its_reading_doubtful() {
    let meant = YAML.text("  - triggers: [\":a\", \":b\"]\n    replace: y\n    word: [later]");
    assert_eq!(YAML.fixed(&meant.replace("b\"]", "b\""), Safety::Unsafe), meant);
}

#[test]
fn marks_beside_a_closing_quote() {
    let host = Host { before: "matches:\n  - replace: y\n    ", ..YAML };
    host.assert_mends(&[
        ("colon", r#"trigger: ":ty"‸:"#, r#"trigger: ":ty""#),
        ("`triggers`", r#"trigger: ‸":a", ":b""#, r#"triggers: [":a", ":b"]"#),
        ("inside the quotes", r#"triggers: [":a", ":b‸]""#, r#"triggers: [":a", ":b"]"#),
        ("braces", r#"triggers: ‸{":a", ":b"}"#, r#"triggers: [":a", ":b"]"#),
    ]);
}

#[test]
fn one_mark_as_the_whole_text() {
    let host = Host { before: "matches:\n  - trigger: x\n    replace: ", ..YAML };
    host.assert_mends(&[("quote", "‸'", r#""'""#), ("`?`", "‸?", r#""?""#)]);
    host.assert_mends(&[("stray `:`", "y\n‸:", "y")]);
}

#[test]
fn slips_that_load() {
    let host = Host { before: "matches:\n  - ", ..YAML };
    let date = "trigger: x\n    replace: \"{{d}}\"\n    vars:\n      - name: d\n        type: date\n        params:\n          format: ";
    host.assert_mends(&[
        ("opening quote", "trigger: ‸:hi\"\n    replace: y", "trigger: \":hi\"\n    replace: y"),
        (
            "comment",
            "trigger: x\n    replace: No. ‸#123 is ready",
            "trigger: x\n    replace: \"No. #123 is ready\"",
        ),
        (
            "opening quote",
            "trigger: \":e\"\n    replace: ‸é\"",
            "trigger: \":e\"\n    replace: \"é\"",
        ),
        ("curly", &format!("{date}‸“%d/%m”"), &format!("{date}\"%d/%m\"")),
        ("curly", "trigger: ‸“:x”\n    replace: “Ann”", "trigger: \":x\"\n    replace: \"Ann\""),
        ("control", "trigger: \"‸\\alpha\"\n    replace: y", "trigger: '\\alpha'\n    replace: y"),
        (
            "control",
            "trigger: \"‸\\beta\\t\"\n    replace: y",
            "trigger: \"\\\\beta\\t\"\n    replace: y",
        ),
        ("two dashes", "‸- trigger: x\n    replace: y", "trigger: x\n    replace: y"),
        (
            "indented",
            "trigger: x\n    replace: |\n    ‸# Notes",
            "trigger: x\n    replace: |\n      # Notes",
        ),
        (
            "part of that",
            "replace: y\n    triggers:\n      - a\n       ‸- b",
            "replace: y\n    triggers:\n      - a\n      - b",
        ),
    ]);
    let swallowing = "matches:\n  - trigger: a\n    replace: \"\n  - trigger: b\n    replace: \"\n";
    assert_eq!(lines(&YAML.check(swallowing)), [3]);
    assert_eq!(YAML.fixed(swallowing, Safety::Unsafe), swallowing.replace('"', "'\"'"));
}

#[test]
fn a_dash_that_every_match_lacks_is_one_finding() {
    let items = (0..40).map(|number| format!("  - trigger: :{number};\n    replace: Text\n"));
    let meant = format!("matches:\n{}", items.collect::<String>());
    let typed = meant.replace('-', " ");
    assert_eq!(lines(&YAML.check(&typed)), [2]);
    assert_eq!(YAML.fixed(&typed, Safety::Unsafe), meant);
}

#[test]
fn the_first_items_are_blamed_if_the_rest_are_in_line() {
    let items = (0..40).map(|number| format!("  - trigger: :{number};\n    replace: Text\n"));
    let meant = format!("matches:\n{}", items.collect::<String>());
    let typed = meant.replacen("\n  - ", "\n   - ", 2);
    assert_eq!(lines(&YAML.check(&typed)), [2, 4]);
    assert_eq!(YAML.fixed(&typed, Safety::Unsafe), meant);
}
