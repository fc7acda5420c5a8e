//! The Markdown page: what a change does, and that a package's text stays text.

use super::support::{SOUND, TestTree, WARNED};

fn shell(trigger: &str, command: &str) -> String {
    let [trigger, command] = [trigger, command].map(serde_json::Value::from);
    format!(
        "  - {{trigger: {trigger}, replace: '{{{{out}}}}', vars: [{{name: out, type: shell, params: {{cmd: {command}}}}}]}}\n"
    )
}

/// The part of the page that tells what the change does.
fn doings(now: &TestTree, base: &TestTree) -> String {
    now.page_since(base).split_once("### What the change does\n\n").unwrap().1.to_owned()
}

#[test]
fn it_gives_the_verdict_the_findings_and_each_versions_fate() {
    let base = TestTree::default().foton("a", "1.0").foton("a", "2.0").foton("b", "1.0");
    let now = (base.without("packages/a/1.0").foton("c", "1.0")).edit(
        "packages/b/1.0/manifest.toml",
        "example.com",
        "example.org",
    );
    insta::assert_snapshot!(now.page_since(&base), @"
    ## The check passed, but has warnings

    - Checked 3 foton packages: 0 errors, 1 warning.
    - 3 downloads were not verified: pass `--fetch`, or `--source-dir DIR` with the files in DIR.

    ### Findings

    - **warning** `manifest/removed-version` at `packages/a/1.0/manifest.toml`<br>the published version `1.0` of `a` was removed<br>Hint: put it back, since a pin or a dependency on it no longer resolves

    ### What the change does

    #### Removed `a` `1.0`

    #### Edited `b` `1.0`

    - New download hosts: `example.org`

    #### Added `c` `1.0`

    - New download hosts: `example.com`
    ");
    assert_eq!(doings(&base, &base), "It adds, edits and removes no version.\n");
}

#[test]
fn only_commands_that_the_version_before_lacks_are_shown() {
    let old = format!("{SOUND}{}{}", shell(":same", "date"), shell(":other", "whoami"));
    let base = TestTree::default().espanso("a", "1.0.0", &old);
    let new = old.replace("whoami", "id") + &shell(":new", "reboot") + &shell(":too", "date");
    insta::assert_snapshot!(doings(&base.espanso("a", "2.0.0", &new), &base), @"
    #### Added `a` `2.0.0`, compared with `1.0.0`

    **Changed shell command** `out` at `packages/a/2.0.0/package.yml:4`. It runs on typing `:other`.

    ```diff
    - whoami
    + id
    ```

    **New shell command** `out` at `packages/a/2.0.0/package.yml:5`. It runs on typing `:new`.

    ```diff
    + reboot
    ```

    **New shell command** `out` at `packages/a/2.0.0/package.yml:6`. It runs on typing `:too`.

    ```diff
    + date
    ```
    ");
}

#[test]
fn a_script_and_a_global_command_are_shown_with_the_triggers_that_run_them() {
    let matches = "global_vars: [{name: run, type: script, params: {args: [sh, '%CONFIG%/match/packages/a/my run.sh']}}]\n\
                   matches: [{trigger: ':a', replace: '{{run}}'}, {trigger: ':b', replace: B}]";
    let version = |tree: &TestTree, number: &str, script: &str| {
        tree.espanso("a", number, matches).with(&format!("packages/a/{number}/my run.sh"), script)
    };
    let base = version(&TestTree::default(), "1.0.0", "echo a\n");
    let pages = [
        doings(&base, &TestTree::default()),
        doings(&version(&base, "2.0.0", "echo a\nreboot\n"), &base),
    ];
    insta::assert_snapshot!(pages.concat(), @r#"
    #### Added `a` `1.0.0`

    **New script command** `run` at `packages/a/1.0.0/package.yml:1`. It runs on typing `:a`.

    ```diff
    + sh "%CONFIG%/match/packages/a/my run.sh"
    ```

    **New file** `my run.sh` at `packages/a/1.0.0/my run.sh`. It runs on typing `:a`.

    ```diff
    + echo a
    ```

    #### Added `a` `2.0.0`, compared with `1.0.0`

    **Changed file** `my run.sh` at `packages/a/2.0.0/my run.sh`. It runs on typing `:a`.

    ```diff
    = echo a
    + reboot
    ```
    "#);
}

#[test]
fn a_crosspack_version_tells_its_hosts_targets_commands_and_relations() {
    let on_github = |tree: TestTree, version: &str, owner: &str| {
        let path = format!("index/a/{version}.toml");
        tree.edit(&path, "example.com/a-", &format!("github.com/{owner}/a/a-"))
    };
    let base = TestTree::default().crosspack("a", "1.0.0", "").crosspack("b", "1.0.0", "");
    let (base, path) = (on_github(base, "1.0.0", "author"), "index/a/2.0.0.toml");
    let now = base.crosspack("a", "2.0.0", "replaces.git = '*'\ndependencies.b = '1'");
    let now = on_github(now, "2.0.0", "stranger").edit(path, "x86_64", "aarch64");
    insta::assert_snapshot!(doings(&now.edit(path, "{ name = 'a'", "{ name = 'sudo'"), &base), @"
    #### Added `a` `2.0.0`, compared with `1.0.0`

    - New download hosts: `github.com/stranger/a`
    - Targets dropped: `x86_64-apple-darwin`
    - Commands added: `sudo`
    - Removes on install, by `replaces`: `git *`
    - Dependencies added: `b 1`
    - Targets added: `aarch64-apple-darwin`
    ");
}

#[test]
fn a_packages_text_cannot_leave_its_code() {
    let command = format!("a\n```\n<img src=x>\n::error::\u{1b}[2J{}reboot", " ".repeat(500));
    let matches = format!(
        "matches:\n{}  - {{trigger: ':a', replace: A, '`[a](//b) @c`': 1}}",
        shell("`<b>\n# `", &command)
    );
    let now = TestTree::default().espanso("a", "1.0.0", &matches);
    insta::assert_snapshot!(now.page_since(&TestTree::default()), @r"
    ## The check passed, but has warnings

    - Checked 1 espanso package: 0 errors, 1 warning.

    ### Findings

    - **warning** `espanso/unknown-key` at `packages/a/1.0.0/package.yml:3`<br>``` Espanso ignores the key ``[a](//b) @c`` ```<br>Hint: remove it, or check its indentation

    ### What the change does

    #### Added `a` `1.0.0`

    **New shell command** `out` at `packages/a/1.0.0/package.yml:2`. It runs on typing `` `<b>\n# ` ``.

    ````diff
    + a
    + ```
    + <img src=x>
    + ::error::\u{1b}[2J ⟨500 blanks⟩ reboot
    ````
    ");
}

#[test]
fn a_file_that_cannot_be_parsed_hides_no_command() {
    let base = TestTree::default();
    let page = |matches: &str| doings(&base.espanso("a", "1.0.0", matches), &base);
    assert!(page(&format!("matches:\n{}]", shell(":a", "reboot"))).contains("reboot"));
    assert_eq!(page("matches: ]"), "#### Added `a` `1.0.0`\n\n");
}

#[test]
fn a_long_page_is_cut_with_a_count_and_findings_push_no_command_off_it() {
    let flood = (0..400).fold(TestTree::default(), |tree, number| {
        tree.espanso(&format!("p{number}"), "1.0.0", WARNED)
    });
    let now = flood.espanso("z", "1.0.0", &format!("matches:\n{}", shell(":z", "reboot")));
    let page = now.page_since(&TestTree::default());
    let cut = 400 - page.matches("espanso/hidden-trigger").count();
    assert!(page.len() <= 65_536 && page.contains("+ reboot"));
    assert!(cut > 0 && page.contains(&format!("{cut} more findings")), "{page}");
}
