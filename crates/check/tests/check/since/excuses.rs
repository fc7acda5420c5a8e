//! A change cannot excuse itself.

use super::support::{SOUND, TestTree, WARNED, digest};

const FONT: &str = "packages/a/1.0/manifest.toml";
const SETTINGS: &str = ".manifest.toml";

fn with_other_hash(tree: &TestTree, comment: &str) -> TestTree {
    let [old, new] = ["1.0", "other"].map(|version| digest("a", version));
    tree.edit(FONT, &format!("{old}'"), &format!("{new}' {comment}"))
}

fn excuses(now: &TestTree, base: &TestTree) -> Vec<String> {
    let report = now.report_since(base);
    report.excuses().iter().map(|it| format!("{:?} {}", it.means, it.subject)).collect()
}

#[test]
fn no_comment_silences_a_release_rule() {
    let base = TestTree::default().foton("a", "1.0");
    for code in ["foton/changed-hash", "foton/*"] {
        let now = with_other_hash(&base, &format!("# manifest: allow({code})"));
        let expected = ["foton/changed-hash", "manifest/unused-allow"];
        assert_eq!(now.since(&base), expected.map(|code| format!("{FONT}:7 warning {code}")));
    }
}

#[test]
fn edited_settings_leave_a_release_rule_at_its_earlier_level() {
    let base = TestTree::default().foton("a", "1.0");
    let strict = base.with(SETTINGS, "rules.'foton/changed-hash' = 'deny'");
    for settings in [
        "",
        "rules.'foton/*' = 'allow'",
        "exclude = ['a']",
        "[[overrides]]\npaths = ['a']\nrules.'foton/changed-hash' = 'allow'",
    ] {
        let now = with_other_hash(&base, "").with(SETTINGS, settings);
        assert_eq!(
            now.since(&base),
            [format!("{FONT}:7 warning foton/changed-hash")],
            "{settings}"
        );
        assert_eq!(
            now.since(&strict),
            [format!("{FONT}:7 error foton/changed-hash")],
            "{settings}"
        );
    }
}

#[test]
fn settings_that_the_base_has_may_allow_a_release_rule() {
    let base = TestTree::default().foton("a", "1.0").with(SETTINGS, "rules.'foton/*' = 'allow'");
    let now = with_other_hash(&base, "");
    assert!(now.since(&base).is_empty() && excuses(&now, &base).is_empty());
}

#[test]
fn only_the_settings_that_ask_less_are_named() {
    let old = "exclude = ['old']\n[rules]\n'foton/*' = 'deny'\n'typy/*' = 'allow'\n'kintsu/*' = 'deny'\n\
               [crosspack]\noldest-client = '0.9.0'";
    let new = "exclude = ['old', 'new']\n[rules]\n'foton/*' = 'warn'\n'typy/*' = 'warn'\n'espanso/*' = 'allow'\n\
               'crosspack/*' = 'deny'\n[crosspack]\noldest-client = '0.10.0'\nsigns-after-merge = true";
    let [base, now] = [old, new].map(|text| TestTree::default().with(SETTINGS, text));
    insta::assert_snapshot!(excuses(&now, &base).join("\n"), @"
    Exclude new
    Lower foton/*
    Allow espanso/*
    Setting oldest-client
    Setting signs-after-merge
    Lower kintsu/*
    ");
}

#[test]
fn a_comment_is_named_only_where_it_is_new() {
    let allowed = WARNED.replace("B}", "B} # manifest: allow(espanso/hidden-trigger)");
    let plain = TestTree::default().espanso("a", "1.0.0", SOUND);
    let second = plain.espanso("a", "2.0.0", &allowed);
    assert_eq!(excuses(&second, &plain), ["Comment espanso/hidden-trigger"]);
    assert!(excuses(&second.espanso("a", "3.0.0", &allowed), &second).is_empty());
}
