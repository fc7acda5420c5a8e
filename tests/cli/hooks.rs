//! `--skip-unknown`, `--verbose`, and what git ignores.

use std::process::Command;

use crate::support::{CLEAN, Sandbox, espanso};

const SOUND: &str = "matches: [{trigger: a, replace: b}]";

fn git(sandbox: &Sandbox, arguments: &[&str]) {
    let mut git = Command::new("git");
    git.current_dir(sandbox.path(""))
        .args(arguments)
        .env_remove("GIT_DIR")
        .env_remove("GIT_INDEX_FILE");
    assert!(git.output().unwrap().status.success());
}

#[test]
fn a_deleted_file_stands_for_its_package() {
    for (deleted, _) in espanso(SOUND) {
        let sandbox = Sandbox::new(&espanso(SOUND));
        std::fs::remove_file(sandbox.path(deleted)).unwrap();
        let run = sandbox.run(&format!("check --skip-unknown {deleted} gone.txt"));
        assert!(run.status == 1 && run.stdout.contains("espanso/missing-file"), "{run:?}");
    }
}

#[test]
fn verbose_says_why_each_path_was_or_was_not_taken() {
    let sandbox = Sandbox::new(&[
        (".manifest.toml", "exclude = ['drafts']"),
        (".gitignore", "build/"),
        (".github/manifest.toml", CLEAN),
        ("build/manifest.toml", CLEAN),
        ("drafts/manifest.toml", CLEAN),
        ("packages/sans/1.0/manifest.toml", CLEAN),
        ("notes.txt", ""),
    ]);
    let paths = ".github/manifest.toml build/manifest.toml drafts/manifest.toml notes.txt packages/sans/1.0/README.md";
    insta::assert_snapshot!(sandbox.run(&format!("check --verbose --skip-unknown {paths}")).stderr, @"
    Read the settings in `.manifest.toml`
    Passed over `.github/manifest.toml`, because it is in a hidden folder
    Passed over `build/manifest.toml`, because git ignores it
    Passed over `drafts/manifest.toml`, because it is excluded
    Passed over `notes.txt`, because no package has it
    Took `packages/sans/1.0/README.md` as 1 target:
      foton package `packages/sans/1.0/manifest.toml`, in the registry at `.`
    ");
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn gitignore_hides_no_package_that_git_tracks() {
    let files = ["build/tracked/manifest.toml", "build/untracked/manifest.toml"];
    let sandbox = Sandbox::new(&[(".gitignore", "build/"), (files[0], CLEAN), (files[1], CLEAN)]);
    git(&sandbox, &["init"]);
    git(&sandbox, &["add", "--force", files[0]]);
    for paths in [".".to_owned(), format!("--skip-unknown {}", files.join(" "))] {
        let report = sandbox.run(&format!("check --format json {paths}")).json();
        assert_eq!(report["packages"], serde_json::json!([{"format": "foton", "path": files[0]}]));
    }
}

#[test]
fn what_git_cannot_vouch_for_is_counted() {
    let sandbox = Sandbox::new(&[
        ("manifest.toml", CLEAN),
        (".gitignore", "build/"),
        ("build/a", ""),
        (".git/index", ""),
    ]);
    assert!(sandbox.run("check").stdout.contains("1 ignored path was not verified"));
}

#[cfg(unix)]
#[test]
fn follow_links_reads_what_lies_outside() {
    let sandbox = Sandbox::new(&espanso(SOUND));
    std::fs::rename(sandbox.path("demo/package.yml"), sandbox.path("../outside.yml")).unwrap();
    std::os::unix::fs::symlink("../../outside.yml", sandbox.path("demo/package.yml")).unwrap();
    assert_eq!([sandbox.run("check").status, sandbox.run("check --follow-links").status], [1, 0]);
}
