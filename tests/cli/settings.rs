//! Levels: by flag, in `.manifest.toml`, and in comments.

use crate::support::{CLEAN, Run, Sandbox, espanso};

fn with_warning() -> String {
    CLEAN.replace("OFL-1.1", "Free")
}

fn counts(run: Run) -> [u64; 2] {
    ["errors", "warnings"].map(|key| run.json()["summary"][key].as_u64().unwrap())
}

#[test]
fn a_later_flag_wins_and_flags_win_over_settings() {
    let sandbox = Sandbox::new(&[
        ("manifest.toml", &with_warning()),
        (".manifest.toml", "rules.'foton/*' = 'deny'"),
    ]);
    let with = |flags: &str| counts(sandbox.run(&format!("check --format json {flags}")));
    assert_eq!(with(""), [1, 0]);
    assert_eq!(with("--allow foton/* --warn foton/invalid-license"), [0, 1]);
    assert_eq!(with("--warn foton/invalid-license --allow foton/*"), [0, 0]);
}

#[test]
fn an_unknown_code_is_a_usage_error_with_a_suggestion() {
    insta::assert_snapshot!(Sandbox::new(&[]).run("check --allow foton/wildcrad").shown(), @"
    exit 2
    error: there is no rule `foton/wildcrad`
    hint: did you mean `foton/wildcard`?
    ");
}

#[test]
fn the_nearest_settings_exclude_and_override_by_path() {
    let settings = "exclude = ['x/drafts']\n[[overrides]]\npaths = ['x/old']\nrules = { 'foton/invalid-license' = 'allow' }\n";
    let sandbox = Sandbox::new(&[(".manifest.toml", settings), ("other.toml", "")]);
    ["drafts", "old", "new"]
        .iter()
        .for_each(|name| sandbox.write(&format!("x/{name}/manifest.toml"), with_warning()));
    assert_eq!(
        counts(Run::of(sandbox.command("check --format json").current_dir(sandbox.path("x")))),
        [0, 1]
    );
    assert_eq!(counts(sandbox.run("check --format json --config other.toml")), [0, 3]);
    assert_eq!(counts(sandbox.run("check --format json x/drafts")), [0, 1]);
    assert_eq!(
        counts(sandbox.run("check --format json --skip-unknown x/drafts/manifest.toml")),
        [0, 0]
    );
}

#[test]
fn mistakes_in_the_settings_are_all_reported_and_stop_the_run() {
    let settings = "fetch = true\nexclude = ['a[']\n[rules]\n'foton/wildcrad' = 'allow'\n'foton/wildcard' = 'off'\n[[overrides]]\npath = ['a']\n";
    let sandbox = Sandbox::new(&[("manifest.toml", CLEAN), (".manifest.toml", settings)]);
    insta::assert_snapshot!(sandbox.run("check --format short").shown(), @"
    exit 2
    .manifest.toml:1:1: error[manifest/invalid-settings]: unknown setting `fetch`
    .manifest.toml:2:12: error[manifest/invalid-settings]: `a[` is not a valid glob: unclosed character class; missing ']'
    .manifest.toml:4:1: error[manifest/invalid-settings]: there is no rule `foton/wildcrad`
    .manifest.toml:5:20: error[manifest/invalid-settings]: `off` is not a level
    .manifest.toml:6:1: error[manifest/invalid-settings]: this item of `overrides` lacks the key `rules`
    .manifest.toml:7:1: error[manifest/invalid-settings]: unknown setting `path`
    Checked no packages: 6 errors, 0 warnings.
    error: the settings are not valid, so nothing was checked
    ");
}

#[test]
fn a_comment_silences_a_warning_on_its_line_or_the_next() {
    let comment = "# manifest: allow(foton/invalid-license)";
    for text in [
        with_warning().replace("\"Free\"", &format!("\"Free\" {comment}")),
        with_warning().replace("license", &format!("{comment}\nlicense")),
    ] {
        assert_eq!(
            counts(Sandbox::new(&[("manifest.toml", &text)]).run("check --format json")),
            [0, 0]
        );
    }
    let matches = "matches:\n- trigger: a\n  replace: b\n- trigger: ab # manifest: allow(espanso/hidden-trigger)\n  replace: c\n";
    assert_eq!(counts(Sandbox::new(&espanso(matches)).run("check --format json")), [0, 0]);
}

#[test]
fn a_comment_cannot_silence_an_error_and_an_idle_one_is_a_warning() {
    let text = CLEAN
        .replace("\"1.0\"", "\"v1\" # manifest: allow(foton/invalid-version)")
        .replace("\"sans\"", "\"sans\" # manifest: allow(foton/wildcard, foton/nope)");
    insta::assert_snapshot!(Sandbox::new(&[("manifest.toml", &text)]).run("check --quiet --format short").shown(), @"
    exit 1
    manifest.toml:1:33: warning[manifest/unused-allow]: line 1 has no `foton/wildcard` to silence
    manifest.toml:1:49: warning[manifest/unused-allow]: there is no rule `foton/nope`
    manifest.toml:2:11: error[foton/invalid-version]: `version` is `v1`, which is not a foton version: it starts with `v`
    manifest.toml:2:34: warning[manifest/unused-allow]: `foton/invalid-version` is an error here, which a comment cannot silence
    ");
}

#[test]
fn text_that_looks_like_a_comment_is_none() {
    let matches = "matches:\n- trigger: a\n  replace: |\n    # manifest: allow(espanso/hidden-trigger)\n- trigger: ab\n  replace: c\n";
    let shown = Sandbox::new(&espanso(matches)).run("check --quiet --format short").stdout;
    assert!(shown.lines().count() == 1 && shown.contains("[espanso/hidden-trigger]"), "{shown}");
}

#[test]
fn pack_and_sign_refuse_what_check_would_fail() {
    let sandbox = Sandbox::new(&[]);
    for command in
        ["init typy memo", "init crosspack demo", "crosspack keygen registry --key key.pem"]
    {
        assert_eq!(sandbox.run(command).status, 0);
    }
    sandbox.write(
        "memo/manifest.json",
        sandbox.read("memo/manifest.json").replacen('{', "{\"keyword\": [],", 1),
    );
    let (_, manifest) = crate::support::contents(&sandbox.path("demo")).remove(0);
    sandbox.write("tool.toml", [b"colour = 'red'\n", &manifest[..]].concat());
    for (command, made) in [
        ("typy pack memo -o memo.typy", "memo.typy"),
        ("crosspack sign tool.toml --key key.pem", "tool.toml.sig"),
    ] {
        sandbox.write(
            ".manifest.toml",
            "rules = {'typy/misspelt-key' = 'deny', 'crosspack/unknown-key' = 'deny'}",
        );
        assert_eq!(sandbox.run(command).status, 1, "{command}");
        sandbox.write(".manifest.toml", "");
        assert_eq!(sandbox.run(&format!("--warnings-as-errors {command}")).status, 1, "{command}");
        assert!(!sandbox.path(made).exists());
        assert_eq!((sandbox.run(command).status, sandbox.path(made).exists()), (0, true));
    }
}
