//! Unusual YAML must change neither the values that are checked nor what a fix writes.

use manifest_core::testing;
use manifest_espanso::{Espanso, parse_matches};

/// The line and the code of each finding in `matches:` with these items, which start on line 2.
fn findings(items: &str) -> Vec<String> {
    let report = parse_matches(&format!("matches:\n{items}")).report;
    let brief = |found: &manifest_core::Diagnostic| {
        let line = found.location.positions().map_or(0, |(start, _)| start.line);
        format!("{line} {}", found.rule.code.trim_start_matches("espanso/"))
    };
    report.diagnostics().iter().map(brief).collect()
}

fn fixed(items: &str) -> String {
    let manifest = "{name: demo, title: A, description: B, version: 0.1.0, author: C}";
    let text = format!("matches:\n{items}");
    let files =
        [("demo/package.yml", &*text), ("demo/_manifest.yml", manifest), ("demo/README.md", "A")];
    testing::fixed(&Espanso::default(), &files).replacen("matches:\n", "", 1)
}

#[test]
fn a_mark_in_brackets_is_a_warning_and_changes_no_other_value() {
    for first in [
        "{triggers: [>a], replace: x}",
        "{triggers: [a, > ], replace: x}",
        "{trigger: >1, replace: x}",
    ] {
        let items = format!("- {first}\n- regex: \"[>-Z]\\\\d\"\n  replace: y");
        assert_eq!(findings(&items), ["2 unportable-yaml"], "{first}");
    }
    assert_eq!(
        findings("- {triggers: [>a], replace: x}\n- {trigger: @b, replace: y}"),
        ["2 unportable-yaml", "3 syntax"]
    );
    assert_eq!(findings("- trigger: a\n  replace: >b"), ["3 syntax"]);
}

#[test]
fn a_comment_without_a_space_erases_no_later_text() {
    let items = "- trigger: 'a'#c\n  replace: |\n    [Issue]#{{number}}";
    assert_eq!(findings(items), ["4 undefined-variable"]);
    let items = "- {triggers: [>a], replace: b}\n- trigger: c\n  replace: |-#c\n    d: {{number}}";
    assert_eq!(findings(items), ["2 unportable-yaml", "5 undefined-variable"]);
}

#[test]
fn unquoted_braces_are_one_finding_wherever_they_stand() {
    assert_eq!(findings("- trigger: a\n  replace: {{x}}"), ["3 wrong-type"]);
    assert_eq!(findings("- trigger: a\n  replace: b\n  comment: {{x}}"), ["4 unportable-yaml"]);
}

#[test]
fn a_comment_above_block_text_covers_all_of_it() {
    let allowed = "- trigger: a\n  # manifest: allow(espanso/undefined-variable)\n  replace: |\n    a\n    {{x}}\n";
    let items = format!("{allowed}- trigger: b\n  replace: '{{{{x}}}}'");
    assert_eq!(findings(&items), ["8 undefined-variable"]);
}

#[test]
fn a_value_on_a_line_of_its_own_is_quoted() {
    assert_eq!(
        fixed("- replace: x\n  triggers: [\n    :a\n  ]"),
        "- replace: x\n  triggers: [\n    \":a\"\n  ]"
    );
}

#[test]
fn a_fix_that_would_change_a_meaning_is_not_made() {
    for items in [
        "- {trigger: a, form: &f 'Hi {{x}}'}\n- {trigger: b, replace: *f, vars: [{name: x, type: date}]}",
        "- {trigger: a, replace: &t True, word: *t}",
        r"- {regex: '(?ix)a\ b', replace: c}",
        r"- {regex: '[[\:alpha\:]]', replace: c}",
    ] {
        assert_eq!(fixed(items), items);
    }
}
