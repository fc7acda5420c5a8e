//! What only Windows does: its command line, its paths, and its locks on files.

use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;
use std::process::Command;

use crate::support::{CLEAN, Run, Sandbox, contents, espanso};

const SOUND: &str = "matches:\n  - trigger: ':a'\n    replace: A\n";

/// The packages that `check` takes when a shell passes it `line`.
fn taken(sandbox: &Sandbox, line: &str) -> Vec<String> {
    let report = Run::of(sandbox.command("check --format json").raw_arg(line)).json();
    let packages = report["packages"].as_array().unwrap();
    packages.iter().map(|it| it["path"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn wildcards_are_expanded_in_paths_alone() {
    let names = ["foton/a.toml", "foton/B.TOML", "foton/.c.toml", "[x]/d.toml", "-e.toml"];
    let sandbox = Sandbox::new(&names.map(|name| (name, CLEAN)));
    assert_eq!(taken(&sandbox, r"--as foton foton\*.toml"), ["foton/B.TOML", "foton/a.toml"]);
    assert_eq!(taken(&sandbox, r"--allow foton/* .\[x]\?.toml *.toml"), ["-e.toml", "[x]/d.toml"]);
    assert_eq!(taken(&sandbox, r"--exclude .\foton\* --exclude=-e*"), ["[x]/d.toml"]);
    let run = sandbox.run("check *.none");
    assert_eq!(run.shown().lines().last(), Some("error: cannot read `*.none`: it does not exist"));
}

#[test]
fn a_quoted_folder_may_end_in_a_backslash() {
    let sandbox = Sandbox::new(&[("a b/x.toml", CLEAN), ("c  d/x.toml", CLEAN)]);
    assert_eq!(taken(&sandbox, r#"".\a b\""#), ["a b/x.toml"]);
    for line in [r#""a b\" --quiet "c  d\""#, r#""a b\" "c  d""#, r#""a b\\" "c  d\\""#] {
        assert_eq!(taken(&sandbox, line), ["a b/x.toml", "c  d/x.toml"], "{line}");
    }
}

#[test]
fn every_spelling_of_a_path_gives_the_same_report() {
    let sandbox = Sandbox::new(&[]);
    for (name, text) in espanso(SOUND) {
        sandbox.write(&name.replace("demo", "packages/demo/0.1.0"), text);
    }
    let report = |folder: &str, path: &str| {
        let mut command = sandbox.command("check --format json");
        Run::of(command.arg(path).current_dir(sandbox.path(folder))).shown()
    };
    let relative = report("", "packages");
    assert!(relative.starts_with("exit 0"), "{relative}");
    assert_eq!(report("", r"PACKAGES\Demo\0.1.0\Package.YML"), relative);
    assert_eq!(report(r"PACKAGES\DEMO", "."), report(r"packages\demo", "."));
    let full = sandbox.path("packages").display().to_string();
    for path in [full.to_lowercase(), format!(r"\\?\{full}"), full.replace('\\', "/")] {
        assert_eq!(report("", &path), report("", &full), "{path}");
    }
    assert_eq!(report("", &format!("{}packages", &full[..2])), relative);
}

#[test]
fn long_paths_are_read_and_written() {
    let (sandbox, deep) = (Sandbox::new(&[]), "a-long-name/".repeat(30));
    for arguments in [
        format!("init espanso {deep}demo"),
        format!("check {deep} --report json={deep}report.json"),
    ] {
        let run = sandbox.run(&arguments);
        assert_eq!(run.status, 0, "{run:?}");
    }
    assert!(sandbox.read(&format!("{deep}report.json")).contains(&format!("\"{deep}demo\"")));
}

#[test]
#[cfg_attr(wine, ignore = "Wine 8 cannot tell where a path of over 260 characters leads")]
fn a_package_with_a_long_path_can_be_changed() {
    let (sandbox, deep) = (Sandbox::new(&[]), "a-long-name/".repeat(30));
    sandbox.run(&format!("init espanso {deep}demo"));
    let run = sandbox.run(&format!("bump {deep}demo 0.2.0"));
    assert_eq!(run.status, 0, "{run:?}");
}

#[test]
fn a_file_that_cannot_be_replaced_stays_whole() {
    const SHARE_READING: u32 = 1;
    let sandbox = Sandbox::new(&[("x.toml", CLEAN), ("report.json", "old")]);
    let (path, before) = (sandbox.path("report.json"), contents(&sandbox.path("")));
    let assert_refused = |reason| {
        let run = sandbox.run("check --report json=report.json");
        assert!(run.status == 2 && run.stderr.contains(reason), "{run:?}");
        assert_eq!(contents(&sandbox.path("")), before);
    };
    let open = std::fs::File::options().read(true).share_mode(SHARE_READING).open(&path).unwrap();
    assert_refused("another program has it open");
    drop(open);

    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    assert_refused("it is read-only");
}

#[test]
fn a_report_can_go_to_the_null_device() {
    let sandbox = Sandbox::new(&[("x.toml", CLEAN)]);
    assert_eq!(sandbox.run("check --report json=NUL").status, 0);
    assert_eq!(contents(&sandbox.path("")).len(), 1);
}

/// Copies this test program under another name, and has the copy start `manifest`.
#[test]
fn only_a_start_from_explorer_runs_the_doctor() {
    const IS_COPY: &str = "MANIFEST_TEST_IS_COPY";
    if std::env::var_os(IS_COPY).is_some() {
        assert_eq!(Command::new(env!("CARGO_BIN_EXE_manifest")).status().unwrap().code(), Some(2));
        return;
    }
    let sandbox = Sandbox::new(&[]);
    let started_by = |parent: &str| {
        std::fs::copy(std::env::current_exe().unwrap(), sandbox.path(parent)).unwrap();
        let mut copy = Command::new(sandbox.path(parent));
        copy.arg("only_a_start_from_explorer").env(IS_COPY, "yes");
        Run::of(copy.env("ESPANSO_CONFIG_DIR", sandbox.path(""))).shown()
    };
    assert!(started_by("shell.exe").contains("Usage: manifest"));
    let shown = started_by("Explorer.EXE");
    assert!(shown.contains("your Espanso folder") && shown.contains("Press any key"), "{shown}");
}
