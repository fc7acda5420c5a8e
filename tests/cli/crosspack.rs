//! The commands and options of Crosspack.

use manifest_download::digest_of;
use serde_json::json;

use crate::support::{CLEAN, Run, Sandbox, contents};

pub(crate) const TARGET: &str = "x86_64-unknown-linux-gnu";

const PATH: &str = "reg/index/demo/1.0.0.toml";

/// A clean manifest for a single program at `url`, which ends in `/demo`.
pub(crate) fn manifest(url: &str, program: &str) -> String {
    format!(
        r#"name = "demo"
version = "1.0.0"
license = "MIT"
homepage = "https://example.com"

[[artifacts]]
target = "{TARGET}"
url = "{url}" # manifest: allow(crosspack/insecure-url)
sha256 = "{}"
binaries = [{{ name = "demo", path = "demo" }}]
"#,
        digest_of(program)
    )
}

/// The line that gives the fingerprint of the registry in `reg`.
pub(crate) fn fingerprint(sandbox: &Sandbox) -> String {
    format!("Fingerprint: {}\n", digest_of(sandbox.read("reg/registry.pub")))
}

/// A registry with a new key and one unsigned manifest.
fn registry() -> Sandbox {
    let sandbox = Sandbox::new(&[(PATH, &manifest("http://example.com/demo", "program"))]);
    let run = sandbox.run("crosspack keygen reg --key key.pem");
    assert_eq!(run.stderr, "Created `reg/registry.pub` and `key.pem`\n");
    assert_eq!(run.stdout, fingerprint(&sandbox));
    sandbox
}

#[test]
fn a_registry_passes_once_it_is_signed_and_until_it_changes() {
    let sandbox = registry();
    assert_eq!(sandbox.run("check reg").status, 1);
    insta::assert_snapshot!(sandbox.run("check reg --allow-unsigned --allow crosspack/old-layout").shown(), @"
    exit 0
    1 download was not verified: pass `--fetch`, or `--source-dir DIR` with the files in DIR.
    1 signature was not verified: run `manifest crosspack sign` before you publish.
    Checked 1 crosspack package: 0 errors, 0 warnings.
    ");
    insta::assert_snapshot!(sandbox.run("crosspack sign reg --key key.pem").shown(), @"
    exit 0
    Signed 1 manifest
    ");
    assert_eq!(sandbox.run("check reg --warnings-as-errors").status, 0);

    sandbox.write(PATH, sandbox.read(PATH) + "# changed\n");
    assert_eq!(sandbox.run("check reg --allow-unsigned").status, 1);
    insta::assert_snapshot!(sandbox.run(&format!("crosspack sign {PATH} --key key.pem")).shown(), @"
    exit 0
    warning: signed `reg/index/demo/1.0.0.toml` again: it has changed since it was signed, or another key signed it
    Signed 1 manifest
    ");
    assert_eq!(sandbox.run("check reg").status, 0);
}

#[test]
fn keygen_overwrites_nothing_and_warns_of_a_key_inside_the_registry() {
    let sandbox = registry();
    let before = contents(&sandbox.path(""));
    assert_eq!(sandbox.run("crosspack keygen reg --key new.pem").status, 2);
    assert_eq!(sandbox.run("crosspack keygen new --key key.pem").status, 2);
    assert_eq!(contents(&sandbox.path("")), before);
    insta::assert_snapshot!(sandbox.run("crosspack keygen new --key new/key.pem").stderr, @"
    warning: the private key `new/key.pem` is inside the registry; move it out before you publish or commit
    Created `new/registry.pub` and `new/key.pem`
    ");
}

#[cfg(unix)]
#[test]
fn only_its_owner_may_read_the_private_key() {
    use std::os::unix::fs::PermissionsExt;
    assert_eq!(registry().path("key.pem").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn sign_refuses_another_key_and_a_faulty_manifest() {
    let sandbox = registry();
    sandbox.run("crosspack keygen other --key other.pem");
    insta::assert_snapshot!(sandbox.run("crosspack sign reg --key other.pem").shown(), @"
    exit 2
    error: signed nothing, as the key does not match `reg/registry.pub`
    ");
    sandbox.write("reg/index/demo/2.0.0.toml", sandbox.read(PATH));
    let run = sandbox.run("crosspack sign reg --key key.pem");
    assert!(run.status == 1 && run.stdout.contains("crosspack/path-mismatch"), "{run:?}");
    assert!(!sandbox.path(&format!("{PATH}.sig")).exists());
}

#[test]
fn a_private_key_in_the_wrong_place_is_never_printed() {
    let sandbox = registry();
    let key = sandbox.read("key.pem");
    let pasted = Run::of(sandbox.command("crosspack sign reg --key").arg(&key));
    sandbox.write("reg/registry.pub", &key);
    sandbox.write(&format!("{PATH}.sig"), &key);
    for run in [pasted, sandbox.run("check reg"), sandbox.run("crosspack sign reg --key key.pem")] {
        assert!(run.status != 0 && !run.shown().contains(key.lines().nth(1).unwrap()));
    }
}

#[test]
fn a_named_root_is_a_registry_even_without_a_key() {
    let sandbox = Sandbox::new(&[(PATH, "name = 'demo'")]);
    assert_eq!(sandbox.run("check reg").status, 2);
    assert!(sandbox.run("check reg --registry-root reg").stdout.contains("crosspack/invalid-key"));

    sandbox.write("fonts/packages/notes.toml", "");
    sandbox.write("fonts/packages/sans/1.0/manifest.toml", CLEAN);
    assert!(!sandbox.run("check fonts --registry-root fonts").stdout.contains("crosspack"));
}

#[test]
fn show_gives_each_artifacts_kind_and_mode() {
    let text = manifest("https://example.com/demo.pkg", "").replace(TARGET, "x86_64-apple-darwin");
    let shown = Sandbox::new(&[("demo.toml", &text)]).run("show demo.toml").json();
    let artifact = &shown["manifest"]["artifacts"][0];
    assert_eq!(
        json!([artifact["kind"], artifact["install_mode"], shown["dialect"]]),
        json!(["pkg", "native", "v0.2"])
    );
}

#[test]
fn stage_writes_one_target_and_refuses_whatever_is_not_sound() {
    let sandbox = Sandbox::new(&[
        ("demo.toml", &manifest("http://example.com/demo", "program")),
        ("dl/other", ""),
    ]);
    let stage = |target: &str| {
        sandbox.run(&format!("stage demo.toml --into out --source-dir dl --target {target}"))
    };
    assert_eq!(stage(TARGET).status, 1, "the download is absent");
    sandbox.write("dl/demo", "another program");
    assert_eq!(stage(TARGET).status, 1, "the digest differs");
    sandbox.write("dl/demo", "program");
    insta::assert_snapshot!(stage("x86_64-apple-darwin").shown(), @"
    exit 2
    error: cannot stage `demo.toml`: it has no artifact for `x86_64-apple-darwin`, only for `x86_64-unknown-linux-gnu`
    hint: pass `--target`
    ");
    assert!(!sandbox.path("out").exists());

    assert_eq!(stage(TARGET).shown(), "exit 0\nStaged 1 file in `out`\n");
    assert_eq!(sandbox.read("out/demo"), "program");
    assert_eq!(stage(TARGET).status, 2, "the folder is not empty");
}
