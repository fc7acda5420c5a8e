//! Which packages a path means, how paths are shown, and the exit status.

use serde_json::Value;

use crate::support::{CLEAN, Run, Sandbox, espanso};

const MATCHES: &str = "matches: [{trigger: a, replace: b}]";

fn packages(run: &Run) -> Vec<String> {
    let path = |package: &Value| package["path"].as_str().unwrap().to_owned();
    run.json()["packages"].as_array().unwrap().iter().map(path).collect()
}

#[test]
fn other_tools_files_are_left_alone() {
    let sandbox = Sandbox::new(&[
        ("Cargo.toml", "[package]\nname = 'app'\nversion = '1.0.0'\n"),
        ("manifest.json", r#"{"manifest_version": 3, "name": "Extension", "version": "1"}"#),
        ("schema.toml", "[tables.users]\nid = 'int'\n"),
        ("broken.toml", "[["),
        ("ci/package.yml", "jobs: 7"),
        ("fonts/manifest.toml", CLEAN),
    ]);
    let run = sandbox.run("check --format json");
    assert_eq!((run.status, packages(&run)), (0, vec!["fonts/manifest.toml".to_owned()]));
}

#[test]
fn an_unknown_file_is_refused_unless_that_is_waived() {
    let sandbox = Sandbox::new(&[("notes.txt", "")]);
    let run = sandbox.run("check notes.txt");
    assert_eq!(run.status, 2);
    assert!(
        ["`notes.txt`", "_manifest.yml", "schema.toml", "--as"]
            .iter()
            .all(|part| run.stderr.contains(part)),
        "{run:?}"
    );
    assert_eq!(sandbox.run("check").status, 2);
    assert_eq!(sandbox.run("check --skip-unknown notes.txt").status, 0);
    assert_eq!(sandbox.run("check --as foton notes.txt").status, 1);
}

#[test]
fn a_missing_path_or_a_broken_file_does_not_stop_the_others() {
    let sandbox = Sandbox::new(&[("a/manifest.toml", "[[sources"), ("b/manifest.toml", CLEAN)]);
    let run = sandbox.run("check --format json gone a b");
    assert_eq!((run.status, packages(&run).len()), (2, 2));
    assert!(run.stderr.contains("cannot read `gone`"));
}

#[test]
fn any_file_of_a_package_checks_it_once() {
    let sandbox = Sandbox::new(&espanso(MATCHES));
    sandbox.write("demo/img/logo.png", "");
    let run = sandbox.run(
        "check --format json demo/README.md demo/img/logo.png ./demo/../demo/package.yml demo/img",
    );
    assert_eq!((run.status, packages(&run)), (0, vec!["demo".to_owned()]));
}

#[test]
fn checking_inside_a_package_knows_its_folder() {
    let sandbox = Sandbox::new(&espanso(MATCHES));
    std::fs::rename(sandbox.path("demo"), sandbox.path("other")).unwrap();
    let run = Run::of(sandbox.command("check --format short").current_dir(sandbox.path("other")));
    assert!(run.stdout.starts_with("_manifest.yml:1:7: error[espanso/name-mismatch]"), "{run:?}");
}

#[test]
fn a_path_is_shown_as_absolute_only_if_it_was_given_so() {
    let sandbox = Sandbox::new(&[("a/manifest.toml", CLEAN), ("b/manifest.toml", CLEAN)]);
    let run = Run::of(sandbox.command("check --format json a").arg(sandbox.path("b")));
    let shown = packages(&run);
    assert!(shown.contains(&"a/manifest.toml".to_owned()));
    assert!(shown.iter().any(|path| std::path::Path::new(path) == sandbox.path("b/manifest.toml")));
}

#[test]
fn gitignore_hides_packages_but_not_their_files() {
    let sandbox = Sandbox::new(&espanso("matches: 7"));
    sandbox.write("build/manifest.toml", CLEAN);
    sandbox.write(".gitignore", "build/\n*.yml\n*.md\n");
    let run = sandbox.run("check --format json");
    assert_eq!(
        (packages(&run), &run.json()["summary"]["errors"]),
        (vec!["demo".to_owned()], &Value::from(1))
    );
    assert_eq!(sandbox.run("check build").status, 0);
}

#[test]
fn exclusion_takes_a_name_or_a_path() {
    let sandbox = Sandbox::new(&[("x/old/manifest.toml", CLEAN), ("x/new/manifest.toml", CLEAN)]);
    for glob in ["old", "x/old", "x/old/**", "**/old/*.toml", "old/**"] {
        assert_eq!(
            packages(&sandbox.run(&format!("check x --format json --exclude {glob}"))),
            ["x/new/manifest.toml"],
            "{glob}"
        );
    }
}

#[test]
fn the_report_does_not_depend_on_the_number_of_threads() {
    let sandbox = Sandbox::new(&[]);
    (0..30).for_each(|number| {
        sandbox.write(&format!("p{number}/manifest.toml"), CLEAN.replace("1.0\"", "v1\""))
    });
    let alone = sandbox.run("check --jobs 1").stdout;
    assert_eq!(alone, sandbox.run("check --jobs 8").stdout);
    assert_eq!(alone, sandbox.run("check --jobs 0").stdout);
}

#[test]
fn a_reader_that_leaves_early_is_no_crash() {
    let sandbox = Sandbox::new(&espanso(&format!("matches:\n{}", "- trigger: a\n".repeat(2000))));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::of(sandbox.command("check").stdout(writer));
    assert_eq!((run.status, run.stderr.as_str()), (1, ""));
}

#[test]
fn a_second_package_yml_belongs_to_the_package_around_it() {
    let sandbox = Sandbox::new(&espanso(MATCHES));
    sandbox.write("demo/extra/package.yml", "matches: []");
    for path in ["demo/extra", "demo/extra/package.yml"] {
        assert_eq!(packages(&sandbox.run(&format!("check --format json {path}"))), ["demo"]);
    }
}
