//! The script of the GitHub action, against a release on a server of our own.
//!
//! It needs bash, curl, tar and unzip, so `cargo test` runs these only with `-- --ignored`, as
//! `.ci/run` does.

use std::io::{Cursor, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use manifest_download::digest_of;
use manifest_download::testing::{Reply, Server};

use crate::support::{BINARY, Run, Sandbox, espanso, git};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const BROKEN: &str = "matches:\n  - trigger: a\n";

/// A release whose program starts the binary under test.
struct FakeRelease {
    server: Server,
    sums: String,
}

impl FakeRelease {
    /// The server gives what `damage` makes of each archive.
    fn new(damage: fn(&mut Vec<u8>)) -> Self {
        let program = format!("#!/bin/sh\nexec '{BINARY}' \"$@\"\n");
        let mut files = vec![
            (format!("manifest-{VERSION}-linux-x86_64.tar.gz"), tar_gz(&program)),
            (format!("manifest-{VERSION}-windows-aarch64.zip"), zip(&program)),
        ];
        let line =
            |(name, content): &(String, Vec<u8>)| format!("{}  {name}\n", digest_of(content));
        let sums: String = files.iter().map(line).collect();
        files.iter_mut().for_each(|(_, content)| damage(content));
        files.push(("SHA256SUMS".to_owned(), sums.clone().into()));
        let server = Server::start(move |request| {
            let name = request.target.strip_prefix(&format!("/o/r/releases/download/v{VERSION}/"));
            let found = files.iter().find(|(it, _)| Some(&**it) == name);
            found.map_or(Reply::status(404), |(_, content)| Reply::ok(content.clone()))
        });
        Self { server, sums }
    }

    /// Runs the action's step as a runner would, with `variables` over the usual ones.
    fn run(&self, sandbox: &Sandbox, variables: &[(&str, &str)]) -> Run {
        let text = std::fs::read_to_string(xtask::root().join("action.yml")).unwrap();
        let action: serde_yaml::Value = serde_yaml::from_str(&text).unwrap();
        let step = &action["runs"]["steps"][0];
        let mut bash = Command::new("bash");
        bash.args(["-c", step["run"].as_str().unwrap()]).current_dir(sandbox.path(""));
        bash.env_clear().envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        for (name, expression) in step["env"].as_mapping().unwrap() {
            let value = match expression.as_str().unwrap().trim_matches(['$', '{', ' ', '}']) {
                "github.action_repository" => "o/r",
                "github.event.merge_group.base_sha" => "",
                other => action["inputs"][&other["inputs.".len()..]]["default"].as_str().unwrap(),
            };
            bash.env(name.as_str().unwrap(), value);
        }
        bash.envs([("RUNNER_OS", "Linux"), ("RUNNER_ARCH", "X64"), ("GITHUB_EVENT_NAME", "push")]);
        bash.env("GITHUB_SERVER_URL", self.server.url("")).env("GITHUB_ACTION_PATH", xtask::root());
        bash.env("RUNNER_TEMP", sandbox.path("..")).env("GITHUB_PATH", sandbox.path("../path"));
        Run::of(bash.envs(variables.iter().copied()))
    }
}

fn tar_gz(program: &str) -> Vec<u8> {
    let name = format!("manifest-{VERSION}-linux-x86_64/manifest");
    let folder = Sandbox::new(&[(&name, program)]);
    std::fs::set_permissions(folder.path(&name), PermissionsExt::from_mode(0o755)).unwrap();
    let mut tar = Command::new("tar");
    tar.args(["-czf", "-", &name]).current_dir(folder.path("")).output().unwrap().stdout
}

fn zip(program: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().unix_permissions(0o755);
    archive.start_file("manifest.exe", options).unwrap();
    archive.write_all(program.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
#[ignore = "needs curl and unzip"]
fn it_fetches_the_release_for_the_runner_and_annotates() {
    let (release, sandbox) = (FakeRelease::new(|_| {}), Sandbox::new(&espanso(BROKEN)));
    let pin = digest_of(&release.sums).to_string();
    for variables in [
        &[("INPUT_SHA256", &*pin)][..],
        &[("RUNNER_OS", "Windows"), ("RUNNER_ARCH", "ARM64"), ("INPUT_VERSION", VERSION)],
    ] {
        let run = release.run(&sandbox, variables);
        assert_eq!(run.status, 1, "{run:?}");
        assert!(run.stdout.starts_with("::error file=demo/package.yml,line=2,"), "{run:?}");
    }
    let path = sandbox.read("../path");
    assert!(std::path::Path::new(path.lines().next().unwrap()).join("manifest").is_file());
}

#[test]
#[ignore = "needs curl and unzip"]
fn nothing_is_run_unless_the_release_is_the_one_asked_for() {
    let (sound, damaged) = (FakeRelease::new(|_| {}), FakeRelease::new(|archive| archive.push(0)));
    for (release, variables, complaint) in [
        (&damaged, &[][..], "but SHA256SUMS lists"),
        (
            &sound,
            &[("INPUT_SHA256", &*digest_of("other").to_string())],
            "but the input 'sha256' is",
        ),
        (&sound, &[("INPUT_VERSION", "9.9.9")], "cannot download"),
        (&sound, &[("INPUT_VERSION", "latest\n::warning::")], "must name one release"),
        (&sound, &[("RUNNER_OS", "macOS")], "-macos-x86_64.tar.gz"),
        (&sound, &[("ACTION_REPOSITORY", "")], "needs the input 'releases'"),
    ] {
        let sandbox = Sandbox::new(&espanso(BROKEN));
        let run = release.run(&sandbox, variables);
        assert_eq!((run.status, run.stdout.lines().count()), (2, 1), "{run:?}");
        assert!(run.stdout.starts_with("::error::") && run.stdout.contains(complaint), "{run:?}");
        assert!(!sandbox.path("../path").exists());
    }
}

#[test]
#[ignore = "needs curl and unzip"]
fn inputs_are_never_read_as_shell_code() {
    let (release, sandbox) = (FakeRelease::new(|_| {}), Sandbox::new(&espanso(BROKEN)));
    std::fs::rename(sandbox.path("demo"), sandbox.path("-a $(touch b)")).unwrap();
    sandbox.write("espanso/file", "");
    let inputs = [("INPUT_PATHS", "\n-a $(touch b)\n"), ("INPUT_OPTIONS", "--warn\nespanso/*")];
    let run = release.run(&sandbox, &inputs);
    assert!(run.stdout.contains("::warning file=-a $(touch b)/package.yml,"), "{run:?}");
    assert_eq!((run.status, sandbox.path("b").exists()), (0, false));
}

#[test]
#[ignore = "needs curl and unzip"]
fn a_pull_request_answers_only_for_its_change_even_in_a_shallow_clone() {
    let (release, origin) = (FakeRelease::new(|_| {}), Sandbox::new(&espanso(BROKEN)));
    git(&origin, &["init -b trunk", "add .", "commit -m Old", "checkout --detach"]);
    origin.write("demo/package.yml", format!("{BROKEN}  - trigger: b\n"));
    git(&origin, &["commit -am New"]);
    git(&origin, &["update-ref refs/pull/1/merge HEAD"]);

    // These are the steps of `actions/checkout`.
    let clone = Sandbox::new(&[]);
    git(&clone, &["init"]);
    git(&clone, &[&format!("remote add origin file://{}", origin.path("").display())]);
    git(&clone, &["fetch --depth=1 origin +refs/pull/1/merge:refs/remotes/pull/1/merge"]);
    git(&clone, &["checkout refs/remotes/pull/1/merge"]);
    for (since, errors) in [("auto", 1), ("none", 2), ("HEAD", 0)] {
        let event = [("GITHUB_EVENT_NAME", "pull_request"), ("GITHUB_BASE_REF", "trunk")];
        let run = release.run(&clone, &[event[0], event[1], ("INPUT_SINCE", since)]);
        assert_eq!(run.stdout.matches("::error file=").count(), errors, "{since}: {run:?}");
        assert_eq!(run.status, i32::from(errors > 0), "{since}: {run:?}");
    }
}

#[test]
#[ignore = "needs curl and unzip"]
fn a_merge_queue_in_a_checkout_of_its_own_gets_its_verdict_and_a_page() {
    let (release, origin) = (FakeRelease::new(|_| {}), Sandbox::new(&espanso(BROKEN)));
    git(&origin, &["init -b trunk", "add .", "commit -m Old", "checkout -b queue"]);
    origin.write("demo/package.yml", format!("{BROKEN}  - trigger: b\n"));
    git(&origin, &["commit -am New"]);
    let workspace = Sandbox::new(&[("summary.md", "Earlier\n")]);
    git(&workspace, &[&format!("clone --depth=1 file://{} hub", origin.path("").display())]);

    let base = origin.read(".git/refs/heads/trunk");
    let variables = [
        ("GITHUB_EVENT_NAME", "merge_group"),
        ("MERGE_GROUP_BASE", base.trim()),
        ("GITHUB_STEP_SUMMARY", "summary.md"),
        ("INPUT_PATHS", "hub/demo"),
    ];
    let run = release.run(&workspace, &variables);
    assert_eq!((run.status, run.stdout.matches("::error file=").count()), (1, 1), "{run:?}");
    assert!(workspace.read("summary.md").starts_with("Earlier\n## The check failed\n"));
}
