//! Which findings a change is blamed for.

use manifest_check::{Change, Reading, Safety};

use super::support::{BROKEN, SOUND, TestTree, WARNED, digest};

const NOTHING: [&str; 0] = [];

#[test]
fn a_new_package_answers_for_itself_alone() {
    let base = TestTree::default().espanso("old", "1.0.0", BROKEN);
    assert_eq!(base.espanso("new", "1.0.0", SOUND).since(&base), NOTHING);
    assert_eq!(
        base.espanso("new", "1.0.0", BROKEN).since(&base),
        ["packages/new/1.0.0/package.yml:2 error espanso/no-effect"]
    );
    assert!(base.with("README.md", "A hub").report_since(&base).packages().is_empty());
}

#[test]
fn a_finding_stays_old_when_its_line_moves_and_one_more_is_new() {
    let base = TestTree::default().kintsu("aa", "keywords = [\n'ok',\n7,\n]");
    let path = "aa/schema.toml";
    assert_eq!(
        base.edit(path, "[package]", "# More\r\n\r\n[package]").since(&base),
        ["1 existing"]
    );
    let more = base.edit(path, "'ok',", "7,\n'a-longer-keyword',\n'and-another-one',\n'ok',");
    assert_eq!(more.since(&base), ["aa/schema.toml:6 error kintsu/wrong-type", "1 existing"]);
}

#[test]
fn another_missing_key_is_new_although_it_points_at_the_same_table() {
    let (whole, path) = (TestTree::default().crosspack("a", "1.0.0", ""), "index/a/1.0.0.toml");
    let (base, now) =
        (whole.edit(path, "target =", "# target ="), whole.edit(path, "sha256 =", "# sha256 ="));
    assert_eq!(now.since(&base), ["index/a/1.0.0.toml:6 error crosspack/missing-key"]);
}

#[test]
fn findings_follow_a_renamed_folder() {
    let base =
        TestTree::default().espanso("a", "1.0.0", BROKEN).with("packages/a/notes.txt", "A stray");
    assert_eq!(base.moved("packages", "hub/packages").since(&base), ["2 existing"]);
    let renamed = base.moved("packages/a", "packages/b").edit(
        "packages/b/1.0.0/_manifest.yml",
        "name: a",
        "name: b",
    );
    assert_eq!(
        renamed.since(&base),
        ["packages/a/1.0.0 warning manifest/removed-version", "2 existing"]
    );

    let base =
        TestTree::default().crosspack("a", "1.0.0", "odd = 1").with("registry.pub", "no key");
    assert_eq!(base.moved("", "registry").since(&base), ["2 existing"]);
}

#[test]
fn a_new_version_inherits_the_warnings_of_the_one_before_but_no_error() {
    let both = format!("{WARNED}  - trigger: ':x'\n");
    let base = TestTree::default().espanso("a", "0.9.0", SOUND).espanso("a", "0.10.0", &both);
    assert_eq!(
        base.espanso("a", "0.11.0", &both).since(&base),
        ["packages/a/0.11.0/package.yml:4 error espanso/no-effect", "1 existing"]
    );
    assert_eq!(
        base.espanso("a", "0.9.1", WARNED).since(&base),
        ["packages/a/0.9.1/package.yml:3 warning espanso/hidden-trigger"]
    );
}

#[test]
fn a_deleted_dependency_is_reported_in_its_dependents() {
    let base = TestTree::default()
        .crosspack("lib", "1.0.0", "provides = ['tls']")
        .crosspack("app", "1.0.0", "[dependencies]\n'lib' = '^1'")
        .crosspack("cli", "1.0.0", "dependencies = { tls = '*' }")
        .crosspack("other", "1.0.0", "odd = 1");
    insta::assert_snapshot!(base.without("index/lib").since(&base).join("\n"), @"
    index/app/1.0.0.toml:6 error crosspack/missing-dependency
    index/cli/1.0.0.toml:5 error crosspack/missing-dependency
    index/lib/1.0.0.toml warning manifest/removed-version
    ");

    let base = TestTree::default()
        .kintsu("lib", "")
        .kintsu("app", "[dependencies]\nlib = { path = '../lib' }");
    assert_eq!(
        base.without("lib").since(&base)[0],
        "app/schema.toml:6 error kintsu/missing-dependency"
    );
}

#[test]
fn a_new_version_can_break_a_package_two_steps_away() {
    let base = TestTree::default()
        .crosspack("c", "1.0.0", "")
        .crosspack("b", "1.0.0", "dependencies.c = '*'")
        .crosspack("a", "1.0.0", "dependencies.b = '*'");
    let now = base.crosspack("c", "2.0.0", "conflicts.a = '*'").without("index/c/1.0.0.toml");
    insta::assert_snapshot!(now.since(&base).join("\n"), @"
    index/a/1.0.0.toml:5 error crosspack/unsolvable
    index/c/1.0.0.toml note manifest/removed-version
    ");
    // What no dependent can see leaves them unchecked.
    let reworded = base.edit("index/c/1.0.0.toml", "MIT", "0BSD");
    assert_eq!(reworded.report_since(&base).packages().len(), 1);
}

#[test]
fn an_old_fault_of_a_path_dependency_is_not_its_new_dependents() {
    let base = TestTree::default().kintsu("lib", "keywords = 7");
    let now = base.kintsu("app", "[dependencies]\nlib = { path = '../lib' }");
    let found = now.since(&base);
    assert!(
        found.iter().all(|line| !line.starts_with("lib/"))
            && found.contains(&"1 existing".to_owned()),
        "{found:?}"
    );
}

#[test]
fn an_edited_template_is_judged_through_its_releases() {
    let whole = TestTree::default().crosspack("a", "1.0.0", "");
    let template = "name = 'a'\nlicense = 'MIT'\nhomepage = 'https://example.com'\nsource = { provider = 'github', repo = 'a/b' }\n\
                    [[artifacts]]\ntarget = 'x86_64-apple-darwin'\nasset = 'a'\nbinaries = [{ name = 'a', path = 'a' }]\n";
    let base = whole.moved("index", "releases").with("packages/a.toml", template);
    assert_eq!(base.since(&whole), NOTHING);
    let now = base.edit("packages/a.toml", "asset =", "strip_components = 1\nasset =");
    assert_eq!(now.since(&base), ["packages/a.toml:7 error crosspack/nothing-to-strip"]);
}

#[test]
fn an_older_version_can_bring_a_warning_to_a_later_one() {
    let base = TestTree::default().foton("a", "2.0");
    let now = base.foton("a", "1.0").edit(
        "packages/a/1.0/manifest.toml",
        &digest("a", "1.0"),
        &digest("a", "2.0"),
    );
    assert_eq!(
        now.since(&base),
        ["packages/a/2.0/manifest.toml:7 warning foton/inconsistent-hash"]
    );
}

#[test]
fn fixing_leaves_the_old_faults_alone() {
    let (old, new) = ("index/a/1.0.0.toml", "index/b/1.0.0.toml");
    let base = TestTree::default().crosspack("a", "1.0.0", "").edit(old, "'bin'", "'BIN'");
    let now = base.edit(old, "MIT", "0BSD").crosspack("b", "1.0.0", "").edit(new, "'bin'", "'BIN'");
    let checker = now.checker();
    let selection = checker.find_since(&[""], Reading::Named, &Change::between(&base.0, &now.0));
    let changes = checker.fix(&selection, Safety::Safe).changes;
    assert!(changes.get(old).is_none() && changes.get(new).is_some());
}

#[test]
fn a_slip_on_a_line_that_was_sound_is_new() {
    let text =
        "matches:\n  - trigger: \":a\"\n    replace: A\n  - trigger: \":b\"\n    replace: B\n";
    let with_open_quote = |trigger: &str| {
        TestTree::default()
            .with("base/match/a.yml", text.replace(&format!("{trigger}\""), trigger))
            .with("base/config/default.yml", "")
    };
    let (base, now) = (with_open_quote(":a"), with_open_quote(":b"));
    assert_eq!(now.since(&base), ["base/match/a.yml:4 error espanso/syntax"]);
}

#[test]
fn one_more_hidden_trigger_is_new_although_its_cause_is_old() {
    let matches = "matches:\n- {trigger: ':a', replace: x}\n- {trigger: ':ab', replace: y}\n";
    let base = TestTree::default().espanso("a", "1.0.0", matches);
    let more = base.edit(
        "packages/a/1.0.0/package.yml",
        "replace: y}",
        "replace: y}\n- {trigger: ':ac', replace: z}",
    );
    let found = more.since(&base);
    let new = "packages/a/1.0.0/package.yml:4 warning espanso/hidden-trigger";
    assert!(found.iter().any(|it| it == new), "{found:?}");
}

#[test]
fn a_new_package_is_not_blamed_for_the_root_of_its_registry() {
    let unmarked = |tree: TestTree| tree.without(".foton-registry-root");
    let base = unmarked(TestTree::default().foton("a", "1.0"));
    assert_eq!(unmarked(base.foton("b", "1.0")).since(&base), ["1 existing"]);

    let crlf = |tree: TestTree| tree.edit("registry.pub", "\n", "\r\n");
    let base = crlf(TestTree::default().crosspack("a", "1.0.0", ""));
    assert_eq!(crlf(base.crosspack("b", "1.0.0", "")).since(&base), ["1 existing"]);
}

#[test]
fn correcting_a_name_does_not_make_old_findings_new() {
    let [base, now] = ["A_b", "a-b"].map(|name| {
        let path = format!("packages/{name}/1.0/manifest.toml");
        let tree =
            TestTree::default().foton("x", "1.0").moved("packages/x", &format!("packages/{name}"));
        tree.edit(&path, "'x'", &format!("'{name}'")).edit(&path, "license = 'MIT'\n", "")
    });
    assert_eq!(now.since(&base), ["1 existing"]);
}

#[test]
fn a_new_command_is_held_against_the_untouched_packages() {
    let base = TestTree::default().crosspack("a", "1.0.0", "");
    let now =
        base.crosspack("b", "1.0.0", "").edit("index/b/1.0.0.toml", "{ name = 'b'", "{ name = 'a'");
    assert!(
        now.since(&base)
            .contains(&"index/b/1.0.0.toml:11 warning crosspack/shared-command".to_owned())
    );
}

#[test]
fn a_package_that_is_no_longer_named_becomes_a_rival() {
    let rival = |tree: &TestTree, version: &str, extra: &str| {
        let path = format!("index/b/{version}.toml");
        tree.crosspack("b", version, extra).edit(&path, "{ name = 'b'", "{ name = 'a'")
    };
    let base =
        rival(&TestTree::default().crosspack("a", "1.0.0", ""), "1.0.0", "conflicts.a = '*'");
    let found = rival(&base, "2.0.0", "").since(&base);
    assert!(found.contains(&"index/b/2.0.0.toml:11 warning crosspack/shared-command".to_owned()));
}
