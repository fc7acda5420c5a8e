//! Layouts, and the merge of a release over its template.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use manifest_core::files::{Entry, Files, Kind, Memory, ReadError, Stream};
use manifest_core::{Format, Reading, fix};
use serde_json::json;

use crate::support::{LINUX, Registry, artifact, lenient, manifest, release, template};

#[test]
fn tables_merge_by_key_and_arrays_are_replaced() {
    let build = "source_build = { url = 'https://example.com/a.zip', build_system = 'make', \
                 build_commands = ['make'], install_commands = ['make', 'install'] }";
    let in_template = format!("provides = ['a']\nreplaces = {{ b = '1', c = '1' }}\n{build}");
    let in_release = format!(
        "provides = ['d']\nreplaces.c = '2'\nsource_build.archive_sha256 = '{}'",
        "1".repeat(64)
    );
    let registry = Registry::new().split("demo 1.0.0", &in_template, &in_release);
    assert_eq!(registry.check(""), "");

    let shown = lenient().describe(&registry.0, Path::new("releases/demo/1.0.0.toml"));
    let merged = &serde_json::to_value(shown).unwrap()["manifest"];
    assert_eq!(
        [&merged["provides"], &merged["replaces"]],
        [&json!(["d"]), &json!({"b": "1", "c": "2"})]
    );
    assert_eq!(merged["source_build"]["build_system"], "make");
    assert_eq!(merged["artifacts"][0]["binaries"][0]["name"], "demo");
}

#[test]
fn a_templates_fault_is_an_error_only_if_a_release_takes_the_value() {
    let registry = Registry::new().split(
        "demo 1.0.0",
        "replaces = { a = 'old', b = 'old' }",
        "replaces.a = '1'",
    );
    let dropped = "[[artifacts]]\ntarget = 'b'\nasset = 'b'\narchive = 'deb'\nbinaries = []";
    let text = template("demo", "replaces = { a = 'old', b = 'old' }") + dropped;
    insta::assert_snapshot!(registry.with("packages/demo.toml", text).check(""), @"
    packages/demo.toml:2:18: warning[crosspack/invalid-requirement]: `a` is `old`, which is not a valid requirement: unexpected character 'o' while parsing major version number (no release uses it)
      hint: write a requirement such as `^1.2` or `>=1.2, <2`
    packages/demo.toml:2:29: error[crosspack/invalid-requirement]: `b` is `old`, which is not a valid requirement: unexpected character 'o' while parsing major version number
      hint: write a requirement such as `^1.2` or `>=1.2, <2`
    packages/demo.toml:13:11: warning[crosspack/unsupported-kind]: `archive` is `deb`, which is not a kind of artifact: `deb` and `rpm` were removed (no release uses it)
      hint: link a `zip` or `tar.gz` archive, or the program itself
    packages/demo.toml:14:12: warning[crosspack/registry-policy]: `binaries` is blank, but the official registry requires it
      hint: add `[[artifacts.binaries]]` with `name` and `path`
    ");
}

#[test]
fn a_template_is_reported_once_and_fixed_only_if_every_release_agrees() {
    let with_files = |files: [&str; 2]| {
        let releases = ["1.0.0", "2.0.0"].into_iter().zip(files);
        releases.fold(
            Registry::new().with("packages/demo.toml", template("demo", "")),
            |all, (version, file)| {
                let artifact = artifact(LINUX, &format!("{version}/{file}"));
                all.with(
                    &format!("releases/demo/{version}.toml"),
                    format!("name = 'demo'\nversion = '{version}'\n{artifact}"),
                )
            },
        )
    };
    insta::assert_snapshot!(with_files(["same", "same"]).check("") + &with_files(["old", "new"]).check(""), @"
    packages/demo.toml:9:37: warning[crosspack/wrong-file-name]: the file is installed as `same`, not `a`
      hint: write `same`
    packages/demo.toml:9:37: warning[crosspack/wrong-file-name]: the file is installed as `old`, not `a`
      hint: write `old`
    ");
}

#[test]
fn a_broken_template_is_not_blamed_on_its_releases_or_dependents() {
    let registry = Registry::new()
        .split("app 1.0.0", "dependencies = { lib = '1', lone = '1' }", "")
        .with("packages/lib.toml", "name =")
        .with("releases/lib/1.0.0.toml", release("lib", "1.0.0", "").replace(".zip", ".unknown"))
        .with("packages/lone.toml", template("lone", ""));
    insta::assert_snapshot!(registry.check(""), @"
    packages/lib.toml:1:7: error[crosspack/syntax]: invalid TOML: `name` has no value
      hint: write one after the `=`, or remove the line
    packages/lone.toml: error[crosspack/missing-half]: `lone` has a template but no releases
      hint: add `releases/lone/<version>.toml`
    ");
}

#[test]
fn naming_a_template_checks_its_releases() {
    let registry =
        Registry::new().split("demo 1.0.0", "", "licence = 'MIT'").split("other 1", "", "");
    insta::assert_snapshot!(registry.check("packages/demo.toml"), @"
    releases/demo/1.0.0.toml:3:1: warning[crosspack/unknown-key]: unknown key `licence`, which the client ignores
      hint: did you mean `license`?
    ");
}

#[test]
fn the_layout_has_warnings_of_its_own() {
    let copied = manifest("old", "1.0.0", "", &[LINUX]).replacen("1.0.0", "1.1.0", 1);
    let registry = Registry::new()
        .index("old 1.0.0", "")
        .with("index/old/1.1.0.toml", copied)
        .with("index/old/deeper/2.0.0.toml.txt", "")
        .with("index/empty/README.md", "")
        .split("new 1.0.0", "", "")
        .with("packages/gone.toml.sig", "");
    insta::assert_snapshot!(registry.check(""), @"
    index: warning[crosspack/both-layouts]: this registry has `index/` as well as `releases/`, and no client reads both
      hint: move what is left in `index/` to `packages/` and `releases/`
    index/empty: warning[crosspack/empty-package]: the folder of `empty` has no manifest
      hint: add `<version>.toml`, or remove the package
    index/old/1.1.0.toml:9:10: warning[crosspack/shared-digest]: this `sha256` is also in `1.0.0.toml`
      hint: take the digest from this version's download
    packages/gone.toml.sig: warning[crosspack/stray-sidecar]: `gone.toml.sig` signs no manifest
      hint: delete it, or put its manifest back
    ");
}

#[test]
fn any_file_of_a_package_stands_for_it_and_the_key_for_all() {
    let registry = Registry::new()
        .signed("index/a/1.0.0.toml", &manifest("a", "1.0.0", "", &[LINUX]))
        .index("a 2.0.0", "")
        .with("index/a/README.md", "")
        .index("b 1.0.0", "");
    for (path, count) in
        [("index/a/1.0.0.toml.sig", 1), ("index/a/README.md", 2), ("registry.pub", 3)]
    {
        assert_eq!(registry.report(path).packages().len(), count, "{path}");
    }
}

#[test]
fn a_walk_leaves_other_tools_files_alone() {
    let files = Memory::from_iter([
        ("ci.toml", "artifacts = ['dist/*']"),
        ("packages/settings.toml", "name = 'a'"),
        ("packages/build.toml", "name = 'build'\nartifacts = ['dist/*']"),
        ("releases/app/1.0.0.toml", "[artifacts]\nfolder = 'dist'"),
        ("keys/registry.pub", "not ours"),
    ]);
    assert_eq!(manifest_core::check(&lenient(), &files, Path::new("")).diagnostics().len(), 0);
    assert_eq!(lenient().claim(&files, Path::new("packages/build.toml"), Reading::Strict), None);
}

#[test]
fn a_broken_manifest_is_found_by_its_place_even_without_a_key() {
    let sure = manifest("b", "1.0.0", "", &[LINUX]);
    let cases: [(&str, &[_]); 5] = [
        ("artifacts = []", &[]),
        ("artifacts = [{ sha256 = '", &[]),
        ("name = 'a'\nversion = '1.0.0'\nartifacts = ['a.zip']", &[]),
        ("artifacts = ['a.zip']", &[("index/a/1.0.0.toml.sig", "")]),
        ("artifacts = ['a.zip']", &[("index/b/1.0.0.toml", &*sure)]),
    ];
    for (text, others) in cases {
        let files = others.iter().copied().chain([("index/a/1.0.0.toml", text)]).collect();
        assert_eq!(Registry(files).report("").packages()[0].path, Path::new("index/a/1.0.0.toml"));
    }
}

#[test]
fn a_walk_passes_over_deeper_folders_but_not_over_a_registry_there() {
    let text = manifest("old", "1.0.0", "", &[LINUX]);
    let deeper = ["releases/a/old/1.0.0.toml", "packages/old/a.toml"];
    let found = ["examples/a.toml", "packages/inner/index/old/1.0.0.toml"];
    let registry = Registry::new().split("a 1.0.0", "", "").with("packages/inner/registry.pub", "");
    let registry = deeper.iter().chain(&found).fold(registry, |all, path| all.with(path, &*text));
    let report = registry.report("");
    let paths: Vec<_> = report.packages().iter().map(|package| &package.path).collect();
    assert_eq!(paths, [found[0], found[1], "releases/a/1.0.0.toml"].map(Path::new));
    for named in [deeper[0], deeper[1], "packages/old"] {
        assert_eq!(registry.report(named).packages().len(), 1, "{named}");
    }
}

#[test]
fn a_target_that_the_template_lacks_is_one_finding() {
    let init =
        "shell_init = [{ name = 'a', binary = 'a', strategy = 'eval_stdout', bash = ['a'] }]";
    let cases = [
        ("x86_64-unknown-linux-gun", init, "a.linux"),
        ("linux-x64", "", "a"),
        ("aarch64-apple-darwin", init, "a"),
    ];
    let shown = cases.map(|(target, extra, file)| {
        let release = format!("name = 'a'\nversion = '1.0.0'\n{}", artifact(target, file));
        let registry =
            Registry::new().with("packages/a.toml", template("a", extra) + "archive = 'bin'");
        registry.with("releases/a/1.0.0.toml", release).check("")
    });
    insta::assert_snapshot!(shown.concat(), @"
    releases/a/1.0.0.toml:4:10: error[crosspack/target-not-in-template]: the template has no artifact for `x86_64-unknown-linux-gun`, so this one has no kind
      hint: did you mean `x86_64-unknown-linux-gnu`?
    releases/a/1.0.0.toml:4:10: warning[crosspack/target-not-in-template]: the template has no artifact for `linux-x64`, so this one installs no command
      hint: did you mean `x86_64-unknown-linux-gnu`?
    releases/a/1.0.0.toml:4:10: error[crosspack/target-not-in-template]: the template has no artifact for `aarch64-apple-darwin`, so this one lacks the command that `shell_init` runs
      hint: add the target to the template, or `binaries` here
    ");
}

#[test]
fn a_release_may_drop_the_dot_of_a_path() {
    let text = release("demo", "1.0.0", "") + "binaries = [{ name = 'a', path = './a' }]";
    let registry =
        Registry::new().split("demo 1.0.0", "", "").with("releases/demo/1.0.0.toml", &*text);
    let plan =
        fix::plan(&registry.0, &|files| manifest_core::check(&lenient(), files, Path::new("")));
    assert_eq!(
        plan.changes.get("releases/demo/1.0.0.toml").unwrap(),
        text.replace("./a", "a").as_bytes()
    );
}

/// Notes each file that is opened.
struct Counting(Memory, Mutex<Vec<PathBuf>>);

impl Files for Counting {
    fn kind(&self, path: &Path) -> Option<Kind> {
        self.0.kind(path)
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        self.0.list(folder)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        self.1.lock().unwrap().push(path.to_owned());
        self.0.open(path)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.0.canonical(path)
    }
}

fn opened(registry: Registry, path: &str) -> Vec<PathBuf> {
    let files = Counting(registry.0, Mutex::default());
    assert!(!manifest_core::check(&lenient(), &files, Path::new(path)).has_errors());
    let mut opened = files.1.into_inner().unwrap();
    opened.sort();
    opened
}

#[test]
fn naming_one_manifest_reads_only_what_it_needs() {
    let others =
        (0..10_000).fold(Registry::new(), |all, number| all.index(&format!("p{number} 1.0.0"), ""));
    let registry = others
        .index("app 1.0.0", "dependencies.lib = '1'")
        .index("app 2.0.0", "dependencies.p3 = '1'")
        .index("lib 1.0.0", "dependencies.p1 = '1'")
        .index("lib 2.0.0", "dependencies.p2 = '1'");
    let expected = [
        "index/app/1.0.0.toml",
        "index/app/1.0.0.toml.sig",
        "index/app/2.0.0.toml",
        "index/lib/1.0.0.toml",
        "index/lib/2.0.0.toml",
        "index/p1/1.0.0.toml",
        "registry.pub",
    ];
    assert_eq!(opened(registry, "index/app/1.0.0.toml"), expected.map(PathBuf::from));
}

#[test]
fn a_whole_registry_is_read_once() {
    let registry = Registry::new()
        .split("app 1.0.0", "dependencies = { lib = '1', tool = '1' }", "")
        .split("lib 1.0.0", "provides = ['tool']", "")
        .split("lib 1.1.0", "provides = ['tool']", "");
    let opened = opened(registry, "");
    assert!(opened.len() == 11 && opened.windows(2).all(|pair| pair[0] != pair[1]), "{opened:?}");
}

#[test]
fn a_template_needs_nothing_that_only_the_official_registry_asks_for() {
    let template = format!(
        "name = 'a'\nlicense = ' '\nhomepage = ''\nsource = {{}}\n\
         [[artifacts]]\ntarget = '{LINUX}'\nasset = ''\nbinaries = []"
    );
    let registry = Registry::new().split("a 1.0.0", "", "").with("packages/a.toml", &*template);
    insta::assert_snapshot!(registry.check(""), @r#"
    packages/a.toml:2:11: warning[crosspack/registry-policy]: `license` is blank, but the official registry requires it
      hint: write the program's licence, such as `license = "MIT"`
    packages/a.toml:3:12: warning[crosspack/registry-policy]: `homepage` is blank, but the official registry requires it
      hint: write the program's web site in `homepage`
    packages/a.toml:4:10: warning[crosspack/registry-policy]: `source` is blank, but the official registry requires it
      hint: tell the release bot where to look: `[source]` with `provider` and `repo`
    packages/a.toml:7:9: warning[crosspack/registry-policy]: `asset` is blank, but the official registry requires it
      hint: name the release's file, such as `asset = "demo-{version}.tar.gz"`
    packages/a.toml:8:12: warning[crosspack/registry-policy]: `binaries` is blank, but the official registry requires it
      hint: add `[[artifacts.binaries]]` with `name` and `path`
    "#);
    assert_eq!(
        manifest_core::testing::show(&manifest_crosspack::parse(&template).report).lines().count(),
        10
    );
}
