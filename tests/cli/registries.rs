//! Working inside an Espanso hub or a foton registry: `init`, exclusion and hooks.

use crate::support::Sandbox;

/// Each has one sound package, `packages/demo/1.2.0`.
fn registries() -> [Sandbox; 2] {
    ["espanso", "foton"].map(|format| {
        let sandbox = Sandbox::new(&[]);
        if format == "foton" {
            sandbox.write(".foton-registry-root", "");
        }
        assert_eq!(sandbox.run(&format!("init {format} packages/demo/1.2.0")).status, 0);
        assert_eq!(sandbox.run("check --warnings-as-errors").status, 0);
        sandbox
    })
}

#[test]
fn init_adds_the_version_folder_that_the_registry_needs() {
    for (sandbox, (format, version)) in
        registries().into_iter().zip([("espanso", "0.1.0"), ("foton", "1.0")])
    {
        assert_eq!(sandbox.run(&format!("init {format} packages/flat")).status, 0, "{format}");
        assert!(sandbox.path(&format!("packages/flat/{version}")).is_dir());
        assert_eq!(sandbox.run("check --warnings-as-errors").status, 0);
    }
}

#[test]
fn a_foton_registry_without_packages_gets_a_verdict() {
    let run = Sandbox::new(&[(".foton-registry-root", "")]).run("check");
    assert_eq!(run.shown(), "exit 0\nChecked no packages: 0 errors, 0 warnings.\n");
}

#[test]
fn an_unfinished_version_can_be_excluded_or_ignored() {
    for sandbox in registries() {
        sandbox.write("packages/demo/2.0.0/README.md", "Soon");
        sandbox.write("packages/demo/draft/README.md", "Soon");
        assert_eq!(sandbox.run("check --exclude draft").status, 1);
        sandbox.write(".gitignore", "2.0.0");
        assert_eq!(sandbox.run("check").status, 1);
        assert_eq!(sandbox.run("check --exclude draft").status, 0);
        let draft = sandbox.path("packages/demo/draft");
        assert!(sandbox.command("check --exclude").arg(draft).output().unwrap().status.success());
    }
}

#[test]
fn a_hook_reports_a_file_that_is_astray() {
    let [hub, registry] = registries();
    hub.run("init espanso elsewhere/deep");
    std::fs::create_dir_all(hub.path("packages/deep/0.1.0")).unwrap();
    std::fs::rename(hub.path("elsewhere/deep"), hub.path("packages/deep/0.1.0/deep")).unwrap();
    hub.write("packages/demo/NOTES.md", "");
    registry.write("packages/demo/2.0/font.txt", "");
    for (sandbox, path, code) in [
        (&hub, "packages/demo/NOTES.md", "espanso/hub-layout"),
        (&hub, "packages/deep/0.1.0/deep/package.yml", "espanso/missing-file"),
        (&registry, "packages/demo/2.0/font.txt", "foton/missing-manifest"),
    ] {
        let run = sandbox.run(&format!("check --skip-unknown {path}"));
        assert!(run.status == 1 && run.stdout.contains(code), "{run:?}");
    }
}
