//! The next release of each format.

use manifest_check::{Bump, Checker, Memory, Reading, Refusal, Settings};
use manifest_download::{Downloads, digest_of};

use super::support::{BROKEN, SOUND, TestTree, digest};

/// Bumps with these downloads at hand, each of which holds its own name.
fn bump(tree: &TestTree, path: &str, version: &str, downloads: &[&str]) -> Result<Bump, Refusal> {
    let mut settings = Settings::new("");
    let files: Memory = downloads.iter().map(|name| (*name, *name)).collect();
    settings.options.downloads = Some(Downloads::builder().source_files(&files).build());
    let checker = Checker::new(&tree.0, settings);
    checker.bump(&checker.find(&[path], Reading::Named), version)
}

fn bumped(tree: &TestTree, path: &str, version: &str, downloads: &[&str]) -> Memory {
    let mut files = tree.0.clone();
    files.merge(bump(tree, path, version, downloads).unwrap().files);
    files
}

#[test]
fn any_path_of_a_package_gives_a_copy_of_its_highest_version() {
    let hub = TestTree::default()
        .espanso("a", "0.9.0", BROKEN)
        .espanso("a", "0.10.0", SOUND)
        .espanso("b", "3.0.0", BROKEN);
    for (path, version) in [("packages/a", "1.0.0"), ("packages/a/0.9.0/README.md", "0.1.0")] {
        assert_eq!(bumped(&hub, path, version, &[]), hub.espanso("a", version, SOUND).0);
    }
    assert!(bump(&hub, "packages/b", "4.0.0", &[]).unwrap().report.has_errors());
}

#[test]
fn urls_paths_and_digests_follow_and_no_sidecar_is_copied() {
    let index =
        TestTree::default().crosspack("a", "1.0.0", "# 1.0.0").with("index/a/1.0.0.toml.sig", "0");
    let made = bump(&index, "index/a", "1.1.0", &["a-1.1.0"]).unwrap();
    assert_eq!(
        made.files,
        index.without("index").crosspack("a", "1.1.0", "# 1.0.0").without("registry.pub").0
    );
    assert!(made.report.diagnostics().is_empty());

    let split = index
        .moved("index", "releases")
        .with("packages/a.toml", "name = 'a'\n[[artifacts]]\ntarget = 'x86_64-apple-darwin'");
    let made = bump(&split, "packages/a.toml", "1.1.0", &["a-1.1.0"]).unwrap();
    assert_eq!(
        made.files.iter().map(|(path, _)| path.to_owned()).collect::<Vec<_>>(),
        [std::path::Path::new("releases/a/1.1.0.toml")]
    );

    let fonts = TestTree::default().foton("a", "1.0");
    assert_eq!(
        bumped(&fonts, "packages/a", "2.0", &["a-2.0.ttf"]),
        fonts
            .foton("a", "2.0")
            .edit(
                "packages/a/2.0/manifest.toml",
                &digest("a", "2.0"),
                &digest_of("a-2.0.ttf").to_string()
            )
            .0
    );
}

#[test]
fn a_version_inside_a_longer_number_stays() {
    let manifest = |version: &str, digest: String| {
        format!(
            "\u{FEFF}name = \"a\"\r\nversion = \"{version}\" # 1.2\r\n[[sources]]\r\n\
             url = 'https://example.com/v{version}/11.2/3.1.2/1.23/1.2.3/%31.2/A%20{version}_{version}.x/a.zip'\r\n\
             hash = \"\"\"sha256:{digest}\"\"\"\r\ninclude = ['{version}/*.ttf']\r\n"
        )
    };
    let alone = TestTree::default().with("manifest.toml", manifest("1.2", digest("a", "")));
    let made = TestTree(bumped(&alone, "manifest.toml", "1.10", &["a.zip"]));
    assert_eq!(made.text("manifest.toml"), manifest("1.10", digest_of("a.zip").to_string()));
}

#[test]
fn a_package_that_stands_alone_changes_in_place_with_its_lockfile() {
    let lockfile = "version = 'v1'\n[root]\nname = 'aa'\nversion = '1.0.0'\nchecksum = '0'\nsource = { type = 'path', path = '.' }\n[packages]\n";
    let kintsu = TestTree::default().kintsu("aa", "").with("aa/schema.lock.toml", lockfile);
    let expected = kintsu.edit("aa/schema.toml", "1.0.0", "2.0.0").edit(
        "aa/schema.lock.toml",
        "1.0.0",
        "2.0.0",
    );
    assert_eq!(bumped(&kintsu, "aa/schema/lib.ks", "2.0.0", &[]), expected.0);

    for format in
        kintsu.checker().formats().into_iter().filter(|it| ["typy", "espanso"].contains(&it.name()))
    {
        let tree = TestTree(
            format
                .scaffold("demo")
                .into_iter()
                .map(|it| (format!("demo/{}", it.path), it.text))
                .collect(),
        );
        let made = bump(&tree, "demo", "7.0.0", &[]).unwrap();
        let [(path, text)] = Vec::from_iter(made.files.iter())[..] else { unreachable!() };
        assert_eq!(
            text,
            tree.text(path.to_str().unwrap()).replacen("0.1.0", "7.0.0", 1).as_bytes()
        );
        assert!(made.copy.is_none() && !made.report.has_errors());
    }
}

#[test]
fn each_refusal_says_why() {
    let tree = TestTree::default()
        .crosspack("a", "1.0.0", "")
        .crosspack("b", "1.0.0", "")
        .kintsu("kk", "")
        .with("t.typy", "");
    let requests = [
        ("index/a", "1.0.0"),
        ("index/a", "../1.1.0"),
        ("index/a", "1.1.0"),
        ("index", "2.0.0"),
        ("kk", "1.0.0"),
        ("t.typy", "2.0.0"),
    ];
    let refusals =
        requests.map(|(path, version)| bump(&tree, path, version, &[]).unwrap_err().to_string());
    insta::assert_snapshot!(refusals.join("\n"), @"
    `index/a/1.0.0.toml` is that version already, and a release is never overwritten
    hint: name another version
    `../1.1.0` is not a valid version: it does not start with a number
    hint: write MAJOR.MINOR.PATCH, such as `1.0.0` or `1.0.0-rc.1`
    cannot download `https://example.com/a-1.1.0`: the source folder has no file `a-1.1.0`
    hint: put the download there under that name, or pass `--fetch`
    `index` holds several packages
    hint: name one, such as `index/a/1.0.0.toml`
    `kk` is that version already, and a release is never overwritten
    hint: name another version
    an archive is never rewritten
    hint: bump the folder that it was made from, and run `manifest typy pack`
    ");
}
