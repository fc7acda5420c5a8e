//! `--since`, in real repositories.

use manifest_download::testing::{Reply, Server};

use crate::crosspack::manifest;
use crate::support::{Run, Sandbox, contents, git};

const BROKEN: &str = "matches:\n  - trigger: ':a'\n";
const SOUND: &str = "matches:\n  - trigger: ':a'\n    replace: A\n";
const CHECK: &str = "check --format short --since main";

fn commit(sandbox: &Sandbox) {
    git(sandbox, &["add --all", "commit --message Change"]);
}

fn add(sandbox: &Sandbox, name: &str, matches: &str) {
    let manifest = format!("name: {name}\ntitle: T\ndescription: D\nversion: 0.1.0\nauthor: A\n");
    for (file, text) in
        [("_manifest.yml", &*manifest), ("README.md", "Snippets"), ("package.yml", matches)]
    {
        sandbox.write(&format!("packages/{name}/0.1.0/{file}"), text);
    }
}

/// Makes `sandbox` a repository with all its files on `main`, and starts the branch `work`.
fn start(sandbox: &Sandbox) {
    git(sandbox, &["init --initial-branch main", "config core.autocrlf false"]);
    commit(sandbox);
    git(sandbox, &["checkout -b work"]);
}

/// A hub with the broken package `old`, and the sound one `fine`.
fn hub() -> Sandbox {
    let sandbox = Sandbox::new(&[]);
    add(&sandbox, "old", BROKEN);
    add(&sandbox, "fine", SOUND);
    start(&sandbox);
    sandbox
}

fn run_in(sandbox: &Sandbox, folder: &str, arguments: &str) -> Run {
    Run::of(sandbox.command(arguments).current_dir(sandbox.path(folder)))
}

/// The path of each package that was checked, and the number of findings.
fn checked(sandbox: &Sandbox, folder: &str, revision: &str) -> (Vec<String>, usize) {
    let report = run_in(sandbox, folder, &format!("check --format json --since {revision}")).json();
    let paths = report["packages"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["path"].as_str().unwrap().to_owned());
    (paths.collect(), report["diagnostics"].as_array().unwrap().len())
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn committed_staged_and_untracked_files_count_and_nothing_is_written() {
    let sandbox = hub();
    insta::assert_snapshot!(sandbox.run(CHECK).shown(), @"
    exit 0
    Checked no packages: 0 errors, 0 warnings.
    ");
    add(&sandbox, "committed", SOUND);
    commit(&sandbox);
    add(&sandbox, "staged", SOUND);
    git(&sandbox, &["add --all"]);
    add(&sandbox, "untracked", BROKEN);
    sandbox.write("packages/old/0.1.0/README.md", "Reworded");
    sandbox.write(".manifest.toml", "");
    let before = contents(&sandbox.path(""));
    insta::assert_snapshot!(sandbox.run(CHECK).shown(), @"
    exit 1
    packages/untracked/0.1.0/package.yml:2:5: error[espanso/no-effect]: the match `:a` has nothing to insert, so Espanso drops it
    The change edits the settings (`.manifest.toml`), and was judged by the edited ones.
    Left out 1 existing finding that `main` has too.
    Checked 4 espanso packages: 1 error, 0 warnings.
    ");
    let summary = &sandbox.run("check --format json --since main").json()["summary"];
    assert!(summary["existing"] == 1 && summary["settings_changed"] == true, "{summary}");
    assert!(contents(&sandbox.path("")) == before);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn an_edit_to_a_published_version_is_clean_in_the_one_that_bump_makes() {
    let (sandbox, edited) = (hub(), SOUND.replace(": A", ": B"));
    sandbox.write("packages/fine/0.1.0/package.yml", &edited);
    insta::assert_snapshot!(sandbox.run("check --since main").shown(), @"
    exit 0
    warning[espanso/edited-release]: `package.yml` was edited in `fine` `0.1.0`, which is published, so the change reaches no user
      --> packages/fine/0.1.0/package.yml:3:1
      |
    3 |     replace: B
      | ^^^^^^^^^^^^^^
      |
      = hint: undo it here, and make it in a new version, which `manifest bump` starts

    Checked 1 espanso package: 0 errors, 1 warning.
    ");
    assert_eq!(sandbox.run("bump packages/fine 0.2.0").status, 0);
    assert!(sandbox.run(CHECK).stdout.contains("edited-release"));
    git(&sandbox, &["checkout -- packages/fine/0.1.0"]);
    assert_eq!(sandbox.read("packages/fine/0.2.0/package.yml"), edited);
    assert_eq!(checked(&sandbox, "", "main"), (vec!["packages/fine/0.2.0".to_owned()], 0));
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn what_the_base_branch_did_since_is_no_part_of_the_change() {
    let (sandbox, own) = (hub(), (vec!["packages/mine/0.1.0".to_owned()], 0));
    add(&sandbox, "mine", SOUND);
    commit(&sandbox);
    git(&sandbox, &["checkout main"]);
    add(&sandbox, "theirs", BROKEN);
    commit(&sandbox);
    git(&sandbox, &["checkout work"]);
    assert_eq!(checked(&sandbox, "", "main"), own);
    // GitHub checks out the merge of the two, on no branch.
    git(&sandbox, &["checkout --detach main", "merge --no-ff --message Merge work"]);
    assert_eq!(checked(&sandbox, "", "main"), own);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_renamed_folder_brings_nothing_new() {
    let sandbox = hub();
    std::fs::create_dir(sandbox.path("hub")).unwrap();
    git(&sandbox, &["mv packages hub/packages"]);
    insta::assert_snapshot!(sandbox.run(CHECK).shown(), @"
    exit 0
    Left out 1 existing finding that `main` has too.
    Checked 2 espanso packages: 0 errors, 0 warnings.
    ");
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_deleted_dependency_fails_its_untouched_dependent() {
    let package =
        |name: &str| format!("version = 'v1'\n[package]\nname = '{name}'\nversion = '1.0.0'\n");
    let app = package("app") + "[dependencies]\nlib = { path = '../lib' }";
    let sandbox = Sandbox::new(&[
        ("app/schema.toml", &app),
        ("app/schema/lib.ks", "namespace app;\nuse lib;"),
        ("lib/schema.toml", &package("lib")),
        ("lib/schema/lib.ks", "namespace lib;"),
    ]);
    start(&sandbox);
    git(&sandbox, &["rm -r lib"]);
    let run = run_in(&sandbox, "app", CHECK);
    assert!(run.status == 1 && run.stdout.contains("kintsu/missing-dependency"), "{run:?}");
    assert_eq!(sandbox.run(&format!("{CHECK} lib")).status, 0);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_sub_folder_and_a_linked_worktree_each_show_their_own_part() {
    let sandbox = hub();
    add(&sandbox, "new", BROKEN);
    sandbox.write("packages/old/0.1.0/README.md", "Reworded");
    commit(&sandbox);
    assert_eq!(checked(&sandbox, "packages/old", "main"), (vec!["0.1.0".to_owned()], 0));
    git(&sandbox, &["worktree add --detach ../linked work", "checkout main"]);
    assert_eq!(
        checked(&sandbox, "../linked/packages", "main"),
        (vec!["new/0.1.0".to_owned(), "old/0.1.0".to_owned()], 1)
    );
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn line_ends_that_git_converts_are_no_edit() {
    let (sandbox, path) = (hub(), "packages/old/0.1.0/package.yml");
    git(&sandbox, &["config core.autocrlf true"]);
    sandbox.write(path, BROKEN.replace('\n', "\r\n"));
    assert_eq!(checked(&sandbox, "", "main"), (Vec::new(), 0));
    sandbox.write("packages/old/0.1.0/README.md", "Reworded\r\n");
    assert_eq!(checked(&sandbox, "", "main"), (vec!["packages/old/0.1.0".to_owned()], 0));
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn each_reason_for_having_no_base_is_told() {
    let sandbox = hub();
    add(&sandbox, "new", SOUND);
    commit(&sandbox);
    git(
        &sandbox,
        &["clone --no-local --depth 1 --no-single-branch . ../shallow", "checkout --orphan apart"],
    );
    commit(&sandbox);
    let runs = [
        ("", "nowhere"),
        ("", "--output=x"),
        ("", "main"),
        ("../shallow", "main"),
        ("../shallow", "origin/main"),
    ];
    let shown = runs.map(|(folder, revision)| {
        run_in(&sandbox, folder, &format!("check --since={revision}")).shown()
    });
    insta::assert_snapshot!(shown.concat(), @"
    exit 2
    error: the repository has no revision `nowhere`
    hint: name a branch, a tag or a commit that has been fetched, such as `origin/main`; on GitHub, set `fetch-depth: 0`
    exit 2
    error: `--output=x` is not a revision
    hint: name a branch, a tag or a commit, such as `origin/main`
    exit 2
    error: `main` and `HEAD` have no commit in common
    hint: name the branch that this one was made from
    exit 2
    error: this shallow clone has no revision `main`
    hint: fetch the whole history: `git fetch --unshallow`, or `fetch-depth: 0` on GitHub
    exit 2
    error: this clone is too shallow to show where `HEAD` left `origin/main`
    hint: fetch the whole history: `git fetch --unshallow`, or `fetch-depth: 0` on GitHub
    ");
    let outside = Sandbox::new(&[]).run(CHECK);
    assert!(
        outside.status == 2 && outside.stderr.contains("not in a git repository"),
        "{outside:?}"
    );
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn only_new_downloads_are_fetched() {
    let server = Server::start(|_| Reply::ok("program"));
    let text = |name: &str| manifest(&server.url(&format!("/{name}/demo")), "program");
    let sandbox = Sandbox::new(&[("old.toml", &text("old")), ("other.toml", &text("other"))]);
    start(&sandbox);
    sandbox.write("old.toml", text("old").replace("MIT", "0BSD"));
    sandbox.write("new.toml", text("new"));
    insta::assert_snapshot!(sandbox.run(&format!("{CHECK} --fetch --allow-private-hosts")).shown(), @"
    exit 0
    At `new.toml:8`, the change adds a comment that allows `crosspack/insecure-url`.
    1 unchanged download was not verified: run without `--since`.
    Checked 2 crosspack packages: 0 errors, 0 warnings.
    ");
    assert_eq!(Vec::from_iter(server.requests().into_iter().map(|it| it.target)), ["/new/demo"]);
}

#[cfg(unix)]
#[test]
fn nothing_that_the_repository_configures_is_run() {
    let sandbox = hub();
    sandbox.write(".gitattributes", "* filter=mine diff=mine");
    let mark = "touch ran";
    let config = format!(
        "[filter \"mine\"]\nclean = {mark}\nsmudge = {mark}\nprocess = {mark}\nrequired\n[diff]\nexternal = {mark}\n[diff \"mine\"]\ntextconv = {mark}\n[core]\nfsmonitor = {mark}\n"
    );
    sandbox.write(".git/config", sandbox.read(".git/config") + &config);
    sandbox.write("packages/fine/0.1.0/package.yml", SOUND.replace(": A", ": B"));
    assert_eq!(checked(&sandbox, "", "main"), (vec!["packages/fine/0.1.0".to_owned()], 1));
    assert!(!sandbox.path("ran").exists());
}

#[cfg(unix)]
#[test]
fn a_change_behind_a_link_is_a_change_to_its_package() {
    let sandbox = Sandbox::new(&[("common/matches.yml", SOUND)]);
    add(&sandbox, "linked", SOUND);
    let link = sandbox.path("packages/linked/0.1.0/package.yml");
    std::fs::remove_file(&link).unwrap();
    std::os::unix::fs::symlink("../../../common/matches.yml", link).unwrap();
    start(&sandbox);
    sandbox.write("common/matches.yml", BROKEN);
    assert_eq!(sandbox.run(CHECK).status, 1);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn every_report_names_the_settings_that_a_change_eases() {
    let sandbox = hub();
    add(&sandbox, "new", BROKEN);
    sandbox.write(".manifest.toml", "rules.'espanso/no-effect' = 'allow'");
    let shown = ["github", "markdown"]
        .map(|style| sandbox.run(&format!("check --since main --format {style}")).shown());
    insta::assert_snapshot!(shown.concat(), @"
    exit 0
    ::warning file=.manifest.toml,title=Edited settings::.manifest.toml: The change edits the settings (`.manifest.toml`), and was judged by the edited ones
    ::notice file=.manifest.toml,line=1,endLine=1,col=7,endColumn=26,title=A milder check::.manifest.toml:1:7: The change has the settings allow `espanso/no-effect`
    At `.manifest.toml:1`, the change has the settings allow `espanso/no-effect`.
    The change edits the settings (`.manifest.toml`), and was judged by the edited ones.
    Checked 1 espanso package: 0 errors, 0 warnings.
    exit 0
    ## The check passed, but the change makes it milder

    - Checked 1 espanso package: 0 errors, 0 warnings.
    - The change edits the settings (`.manifest.toml`), and was judged by the edited ones.

    ### What the change silences

    - At `.manifest.toml:1`, it has the settings allow `espanso/no-effect`.

    ### What the change does

    #### Added `new` `0.1.0`
    ");
    insta::assert_snapshot!(sandbox.run("check --since main --format json").json()["summary"]["excuses"], @r#"[{"means":"allow","subject":"espanso/no-effect","path":".manifest.toml","line":1,"column":7,"end_line":1,"end_column":26}]"#);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn what_a_sparse_checkout_leaves_out_is_neither_removed_nor_passed() {
    let sandbox = hub();
    add(&sandbox, "new", BROKEN);
    commit(&sandbox);
    git(&sandbox, &["sparse-checkout set packages/fine"]);
    insta::assert_snapshot!(sandbox.run(CHECK).shown(), @"
    exit 0
    3 changed files were not verified: the sparse checkout leaves such files out; add their folders with `git sparse-checkout add`.
    Checked no packages: 0 errors, 0 warnings.
    ");
}

#[cfg(unix)]
#[test]
fn a_link_into_a_repository_shows_that_repositorys_change() {
    let sandbox = hub();
    add(&sandbox, "new", BROKEN);
    std::os::unix::fs::symlink(sandbox.path("packages"), sandbox.path("../link")).unwrap();
    let run = run_in(&sandbox, "..", &format!("{CHECK} link"));
    assert!(run.status == 1 && run.stdout.matches("error[").count() == 1, "{run:?}");
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn the_variables_of_another_repositorys_hook_are_ignored() {
    let (sandbox, mut elsewhere) = (hub(), Vec::new());
    add(&sandbox, "new", BROKEN);
    for name in ["GIT_DIR", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY", "GIT_INDEX_FILE"] {
        elsewhere.push((name, sandbox.path("../elsewhere")));
    }
    assert_eq!(Run::of(sandbox.command(CHECK).envs(elsewhere)).shown(), sandbox.run(CHECK).shown());
}

/// On macOS, git names this folder with `é` as one character.
#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_folder_with_a_separate_accent_is_checked() {
    let sandbox = hub();
    sandbox.write("cafe\u{301}/schema.toml", "version = 'v1'\n[package]\nname = 'shop'\n");
    commit(&sandbox);
    let run = sandbox.run(CHECK);
    assert!(run.status == 1 && run.stdout.contains("cafe\u{301}/schema.toml"), "{run:?}");
}
