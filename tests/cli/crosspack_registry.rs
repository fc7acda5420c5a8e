//! Keeping a Crosspack registry, from an empty folder to a new key.

use manifest_download::testing::{Reply, Server};

use crate::crosspack::{fingerprint, manifest};
use crate::support::{Sandbox, contents};

const RELEASE: &str = "reg/releases/demo/0.1.0.toml";

/// A signed registry with one package.
fn registry() -> Sandbox {
    let sandbox = Sandbox::new(&[]);
    for command in [
        "crosspack keygen reg --key key.pem",
        "init crosspack reg/demo",
        "crosspack sign reg --key key.pem",
    ] {
        assert_eq!(sandbox.run(command).status, 0, "{command}");
    }
    sandbox
}

#[test]
fn the_documented_steps_give_a_registry_that_installs() {
    let server = Server::start(|request| Reply::ok(format!("#!/bin/sh\n# {}", request.target)));
    let sandbox = Sandbox::new(&[]);
    let mirror = format!("--mirror https://example.com/={}", server.url("/"));
    let urls =
        ["", "", "x86_64-apple-darwin="].into_iter().zip(["linux-x86_64", "macos-arm64", "other"]);
    let urls: String = urls
        .map(|(target, name)| {
            format!(" --url {target}https://example.com/1.2.0/{name}/demo-{name}")
        })
        .collect();
    for command in [
        "crosspack keygen reg --key key.pem",
        "check reg",
        &format!("init crosspack reg/releases/demo {urls} {mirror}"),
        &format!("bump reg/releases/demo 1.3.0 {mirror}"),
        "crosspack sign reg --key key.pem",
        "crosspack rekey reg --key new.pem",
        &format!(
            "check reg --fetch --warnings-as-errors --allow crosspack/registry-policy {mirror}"
        ),
    ] {
        let run = sandbox.run(command);
        assert_eq!(run.status, 0, "{command}: {run:?}");
    }
    let shown = sandbox.run("show reg/releases/demo/1.3.0.toml").json();
    let artifacts = shown["manifest"]["artifacts"].as_array().unwrap().iter();
    let lines = Vec::from_iter(artifacts.map(|it| format!("{} {}", it["target"], it["url"])));
    insta::assert_snapshot!(lines.join("\n"), @r#"
    "x86_64-unknown-linux-gnu" "https://example.com/1.3.0/linux-x86_64/demo-linux-x86_64"
    "aarch64-apple-darwin" "https://example.com/1.3.0/macos-arm64/demo-macos-arm64"
    "x86_64-apple-darwin" "https://example.com/1.3.0/other/demo-other"
    "#);
}

#[test]
fn init_takes_the_layout_that_the_registry_has_and_overwrites_nothing() {
    let sandbox = registry();
    let before = contents(&sandbox.path(""));
    assert_eq!(sandbox.run("init crosspack reg/releases/demo/2.0.0").status, 2);
    assert_eq!(contents(&sandbox.path("")), before);

    let old = Sandbox::new(&[("index/demo/1.0.0.toml", &manifest("http://example.com/demo", ""))]);
    old.run("crosspack keygen . --key ../key.pem");
    assert_eq!(old.run("init crosspack other").status, 0);
    assert!(old.path("index/other/0.1.0.toml").is_file());
}

#[test]
fn rekey_signs_again_only_what_the_old_key_had_signed() {
    let sandbox = registry();
    sandbox.run("init crosspack reg/unsigned");
    let old = fingerprint(&sandbox);
    let run = sandbox.run("crosspack rekey reg --key new.pem");
    assert!(run.stdout == fingerprint(&sandbox) && run.stdout != old, "{run:?}");
    insta::assert_snapshot!(run.stderr, @"
    Created `new.pem`
    Verified 2 old signatures, and signed again with the new key
    2 manifests had no signature, and got none
    Every user must now add the registry again, with this fingerprint
    ");
    assert_eq!(sandbox.run(&format!("check {RELEASE}")).status, 0);
    assert!(!sandbox.path("reg/packages/unsigned.toml.sig").exists());
    assert_eq!(sandbox.run("crosspack rekey reg --key new.pem").status, 2);
}

#[test]
fn rekey_changes_nothing_if_an_old_signature_fails() {
    let sandbox = registry();
    sandbox.write(RELEASE, sandbox.read(RELEASE) + "# changed\n");
    let before = contents(&sandbox.path(""));
    let run = sandbox.run("crosspack rekey reg --key new.pem");
    assert!(run.status == 1 && run.stderr.contains(RELEASE), "{run:?}");
    assert_eq!(contents(&sandbox.path("")), before);
}

#[test]
fn a_rekey_that_was_stopped_is_finished_by_the_same_command() {
    let sandbox = registry();
    let unwritten =
        ["reg/registry.pub", "reg/packages/demo.toml.sig"].map(|path| (path, sandbox.read(path)));
    sandbox.run("crosspack rekey reg --key new.pem");
    let finished = contents(&sandbox.path(""));
    unwritten.iter().for_each(|(path, text)| sandbox.write(path, text));
    assert_eq!(sandbox.run("crosspack rekey reg --key new.pem").status, 0);
    assert_eq!(contents(&sandbox.path("")), finished);
}

#[test]
fn the_registrys_own_private_key_is_found_wherever_it_lies() {
    for path in ["reg/key.pem", "reg/.secrets/deep/key", "reg/.env", "reg/releases/demo/notes.txt"]
    {
        let sandbox = registry();
        sandbox.run("crosspack keygen other --key other.pem");
        let is_reported = |key: &str| {
            sandbox.write(path, sandbox.read(key));
            sandbox.run("check reg").stdout.contains("warning[crosspack/private-key]")
        };
        assert_eq!([is_reported("key.pem"), is_reported("other.pem")], [true, false], "{path}");
    }
}

#[test]
fn the_settings_can_say_that_it_signs_after_the_merge() {
    let sandbox = registry();
    sandbox.write(".manifest.toml", "crosspack.signs-after-merge = true");
    sandbox.write(RELEASE, sandbox.read(RELEASE) + "# changed\n");
    let stale = sandbox.run("check reg");
    assert!(stale.status == 1 && stale.stdout.contains("delete"), "{stale:?}");
    std::fs::remove_file(sandbox.path(&format!("{RELEASE}.sig"))).unwrap();
    assert_eq!(sandbox.run("check reg").status, 0);

    sandbox
        .write(".manifest.toml", "[crosspack]\nsigns-after-merge = true\noldest-client = '0.9.0'");
    assert!(sandbox.run("check reg").stdout.contains("error[crosspack/needs-newer-client]"));
}

#[cfg(unix)]
#[test]
fn a_linked_release_or_key_is_reported() {
    for path in [RELEASE, "reg/registry.pub"] {
        let sandbox = registry();
        std::fs::rename(sandbox.path(path), sandbox.path("reg/real")).unwrap();
        std::os::unix::fs::symlink(sandbox.path("reg/real"), sandbox.path(path)).unwrap();
        assert!(
            sandbox.run("check reg").stdout.contains("warning[crosspack/linked-file]"),
            "{path}"
        );
    }
}
