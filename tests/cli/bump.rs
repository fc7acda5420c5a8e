//! `manifest bump`: what it writes, and that it writes all or nothing.

use manifest_download::digest_of;
use manifest_download::testing::{Ending, Reply, Server};

use crate::crosspack::manifest;
use crate::support::{Sandbox, contents, espanso};

const SOUND: &str = "matches:\n  - {trigger: ':a', replace: A}\n";

fn hub(matches: &str) -> Sandbox {
    let sandbox = Sandbox::new(&[]);
    for (path, text) in espanso(matches) {
        sandbox.write(&path.replace("demo/", "packages/demo/0.1.0/"), text);
    }
    sandbox
}

/// A signed registry whose one package comes from `server`.
fn registry(server: &Server) -> Sandbox {
    let text =
        manifest(&server.url("/v1.0.0/demo"), "old").replace("binaries", "size = 3\nbinaries");
    let sandbox = Sandbox::new(&[("reg/index/demo/1.0.0.toml", &text)]);
    assert_eq!(sandbox.run("crosspack keygen reg --key ../key.pem").status, 0);
    assert_eq!(sandbox.run("crosspack sign reg --key ../key.pem").status, 0);
    sandbox
}

#[test]
fn it_shows_the_release_or_writes_it_and_never_overwrites_one() {
    let sandbox = hub(SOUND);
    let before = contents(&sandbox.path(""));
    assert!(sandbox.run("bump packages/demo 0.2.0 --diff").stdout.contains("+version: 0.2.0"));
    assert_eq!(contents(&sandbox.path("")), before);
    let runs = [(); 2].map(|()| sandbox.run("bump packages/demo 0.2.0").shown());
    insta::assert_snapshot!(runs.concat(), @"
    exit 0
    Created `packages/demo/0.2.0/README.md`
    Created `packages/demo/0.2.0/_manifest.yml`
    Created `packages/demo/0.2.0/package.yml`
    It was made from `packages/demo/0.1.0`
    exit 2
    error: cannot bump `packages/demo`: `packages/demo/0.2.0` is that version already, and a release is never overwritten
    hint: name another version
    ");
}

#[test]
fn a_release_that_would_not_pass_is_not_written() {
    let sandbox = hub("matches:\n  - trigger: ':a'\n");
    let (before, run) = (contents(&sandbox.path("")), sandbox.run("bump packages/demo 0.2.0"));
    assert!(run.status == 1 && run.stdout.contains("0.2.0/package.yml"), "{run:?}");
    assert_eq!(contents(&sandbox.path("")), before);
}

#[test]
fn the_digest_and_size_come_from_one_download() {
    let server = Server::start(|request| match request.target.as_str() {
        "/v1.1.0/demo" => Reply::ok("newer"),
        _ => Reply::status(404),
    });
    let sandbox = registry(&server);
    let before = contents(&sandbox.path(""));
    let absent = sandbox.run("bump reg/index/demo 1.2.0 --allow-private-hosts");
    assert!(absent.status == 2 && absent.stderr.contains("404"), "{absent:?}");
    assert_eq!(contents(&sandbox.path("")), before);

    insta::assert_snapshot!(sandbox.run("bump reg/index/demo 1.1.0 --allow-private-hosts").shown(), @"
    exit 0
    Created `reg/index/demo/1.1.0.toml`
    It was made from `reg/index/demo/1.0.0.toml`
    It has no signature yet: run `manifest crosspack sign`, unless the registry signs after the merge
    ");
    let old = sandbox
        .read("reg/index/demo/1.0.0.toml")
        .replace("1.0.0", "1.1.0")
        .replace("size = 3", "size = 5");
    assert_eq!(
        sandbox.read("reg/index/demo/1.1.0.toml"),
        old.replace(&digest_of("old").to_string(), &digest_of("newer").to_string())
    );
    assert_eq!(server.requests().len(), 2);
}

#[test]
fn a_run_that_is_killed_while_it_downloads_leaves_the_tree_as_it_was() {
    let (asked, waiting) = std::sync::mpsc::channel();
    let server = Server::start(move |_| {
        asked.send(()).unwrap();
        Reply::ok("half").ending(Ending::Stall)
    });
    let sandbox = registry(&server);
    let before = contents(&sandbox.path(""));
    let mut child =
        sandbox.command("bump reg/index/demo 1.1.0 --allow-private-hosts").spawn().unwrap();
    waiting.recv().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(contents(&sandbox.path("")), before);
}

#[cfg(unix)]
#[test]
fn a_run_that_fails_or_is_killed_while_it_writes_leaves_the_tree_as_it_was() {
    for script in crate::support::FULL_DISKS {
        let sandbox = hub(SOUND);
        sandbox.write("packages/demo/0.1.0/zebra.png", vec![0; 1 << 20]);
        let before = contents(&sandbox.path(""));
        assert_ne!(sandbox.run_after(script, "bump packages/demo 0.2.0").status, 0);
        assert!(
            contents(&sandbox.path("")) == before && !sandbox.path("packages/demo/0.2.0").exists()
        );
    }
}

#[cfg(unix)]
#[test]
fn a_script_stays_executable() {
    use std::os::unix::fs::PermissionsExt;

    let sandbox = hub(SOUND);
    let script = |version| sandbox.path(&format!("packages/demo/{version}/bin/run.sh"));
    sandbox.write("packages/demo/0.1.0/bin/run.sh", "#!/bin/sh");
    std::fs::set_permissions(script("0.1.0"), PermissionsExt::from_mode(0o750)).unwrap();
    assert_eq!(sandbox.run("bump packages/demo/0.1.0 0.2.0").status, 0);
    assert_eq!(script("0.2.0").metadata().unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn the_next_version_in_a_registry_follows_the_named_one_or_the_highest() {
    let sandbox = hub("matches: [{trigger: ':a', replace: b}]");
    for (arguments, version) in
        [(" minor", "0.2.0"), (" patch", "0.2.1"), ("/0.1.0 patch", "0.1.1")]
    {
        assert_eq!(sandbox.run(&format!("bump packages/demo{arguments}")).status, 0);
        assert!(sandbox.path(&format!("packages/demo/{version}")).is_dir());
    }
}

#[test]
fn it_warns_of_each_dependent_that_it_breaks() {
    let sandbox = Sandbox::new(&[]);
    for folder in ["libs/units", "apps/depot"] {
        sandbox.run(&format!("init kintsu {folder}"));
    }
    let dependency = "units = { path = \"../../libs/units\", version = \"^0.1\" }\n";
    sandbox.write("apps/depot/schema.toml", sandbox.read("apps/depot/schema.toml") + dependency);
    assert_eq!(sandbox.run("kintsu resolve apps/depot --lock").status, 0);
    insta::assert_snapshot!(sandbox.run("bump libs/units minor").shown(), @r#"
    exit 0
    warning[kintsu/stale-lockfile]: after this bump, `units` is locked at 0.1.0, but is now at 0.2.0
       --> apps/depot/schema.lock.toml:19:11
       |
    19 | version = "0.1.0"
       |           ^^^^^^^
       |
       = hint: run `manifest kintsu resolve --lock`

    warning[kintsu/version-mismatch]: after this bump, `units` is at 0.2.0, which does not meet `^0.1`
      --> apps/depot/schema.toml:9:48
      |
    9 | units = { path = "../../libs/units", version = "^0.1" }
      |                                                ^^^^^^
      |
      = hint: if that version will do, write `^0.2.0`

    Checked 1 kintsu package: 0 errors, 2 warnings.
    Updated `libs/units/schema.toml`
    The version is now `0.2.0`
    "#);
}
