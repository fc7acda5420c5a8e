//! Keys that are misspelt, invented or left out.

use manifest_check::Safety;

use super::host::{Host, YAML, lines};

const MATCH: Host = Host { before: "matches:\n  - trigger: a\n    ", ..YAML };
const SHELL: &str = "replace: \"{{s}}\"\n    vars:\n      - name: s\n        type: shell\n        params:\n          cmd: ls";

#[test]
fn a_misspelt_key_is_renamed_and_nothing_is_moved() {
    YAML.assert_gives(&[(
        "  - triger: a\n    replace: b\n  - trigger: c\n    repalce: d",
        "  - trigger: a\n    replace: b\n  - trigger: c\n    replace: d",
    )]);
    let second = "\n  - trigger: c\n    replace: d";
    let typed = SHELL.replace("vars", "var") + &second.replace("trigger", "Trigger");
    MATCH.assert_gives(&[(&typed, &[SHELL, second].concat())]);
}

#[test]
fn an_invented_key_gets_its_real_name() {
    for (invented, real) in
        [("replacement:", "replace:"), ("variables:", "vars:"), ("command:", "cmd:")]
    {
        MATCH.assert_gives(&[(&SHELL.replace(real, invented), SHELL)]);
    }
    MATCH.assert_gives(&[("replace: b\n    name: Mine", "replace: b\n    label: Mine")]);
    Host { before: "", after: ":\n  - trigger: a\n    replace: b\n", ..YAML }
        .assert_gives(&[("snippets", "matches")]);
}

#[test]
fn a_key_that_may_be_the_authors_own_keeps_its_name() {
    for own in [
        "form: \"[[b]]\"\n    text: Mine",
        "replace: b\n    level: 2",
        "replace: b\n    comments: Mine",
        "replace: b\n    type: work",
    ] {
        MATCH.assert_gives(&[(own, own)]);
    }
    let named = |key: &str| format!("replace: b\n    {key}: Mine");
    MATCH.assert_asks(&[(&named("description"), [&named("label"), &named("comment")])]);
}

#[test]
fn a_line_that_was_left_out_is_added() {
    let flat = SHELL.replace("        params:\n          ", "        ");
    for typed in [SHELL.replace("    vars:\n", ""), SHELL.replace("        params:\n", ""), flat] {
        assert_eq!(MATCH.check(&MATCH.text(&typed)).diagnostics().len(), 1, "{typed}");
        MATCH.assert_gives(&[(&typed, SHELL)]);
    }
    let host = Host { before: "global_vars:\n  - name: d\n    type: date\n", ..YAML };
    assert_eq!(lines(&host.check(&host.text("  - trigger: a\n    replace: b"))), [4]);
    host.assert_gives(&[(
        "  - trigger: a\n    replace: b",
        "matches:\n  - trigger: a\n    replace: b",
    )]);
}

#[test]
fn one_match_alone_becomes_a_file() {
    let meant = "matches:\n  - trigger: a\n    replace: b\n";
    for typed in ["trigger: a\nreplace: b\n", "  - triger: a\n    replace: b\n"] {
        assert_eq!(YAML.fixed(typed, Safety::Unsafe), meant);
    }
}

#[test]
fn the_clipboard_and_the_date_are_declared_wherever_they_are_used() {
    let declared = |name: &str| format!("\n      - name: {name}\n        type: {name}");
    let (date, text) = (declared("date"), "replace: \"{{date}}\"");
    let twice = |one: &str| format!("{one}\n  - trigger: b\n    {one}");
    MATCH.assert_gives(&[
        (&twice(text), &twice(&format!("{text}\n    vars:{date}"))),
        (
            &format!("replace: \"{{{{clipboard}}}} {{{{date}}}}\"\n    vars:{date}"),
            &format!(
                "replace: \"{{{{clipboard}}}} {{{{date}}}}\"\n    vars:{}{date}",
                declared("clipboard")
            ),
        ),
    ]);
}
