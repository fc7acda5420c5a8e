//! The next release of each format.

use manifest_check::{Bump, Checker, Memory, Reading, Refusal, Settings};
use manifest_download::{Downloads, digest_of};

use super::support::{BROKEN, SOUND, TestTree, WARNED, digest};

fn bump(tree: &TestTree, path: &str, version: &str, downloads: &[&str]) -> Result<Bump, Refusal> {
    bump_with(tree, path, version, downloads, &[])
}

/// Bumps with these downloads at hand, each of which holds its own name.
fn bump_with(
    tree: &TestTree,
    path: &str,
    version: &str,
    downloads: &[&str],
    urls: &[&str],
) -> Result<Bump, Refusal> {
    let mut settings = Settings::new("");
    let files: Memory = downloads.iter().map(|name| (*name, *name)).collect();
    settings.options.downloads = Some(Downloads::builder().source_files(&files).build());
    let checker = Checker::new(&tree.0, settings);
    let urls = Vec::from_iter(urls.iter().map(|url| url.parse().unwrap()));
    checker.bump_with(&checker.find(&[path], Reading::Named), version, &urls)
}

fn bumped(tree: &TestTree, path: &str, version: &str, downloads: &[&str]) -> Memory {
    let mut files = tree.0.clone();
    files.merge(bump(tree, path, version, downloads).unwrap().files);
    files
}

#[test]
fn the_named_version_is_copied_or_else_the_one_before_the_new() {
    let hub = TestTree::default()
        .espanso("a", "0.9.0", WARNED)
        .espanso("a", "0.10.0", SOUND)
        .espanso("b", "3.0.0", BROKEN);
    for (path, version, matches) in [
        ("packages/a", "1.0.0", SOUND),
        ("packages/a", "0.9.1", WARNED),
        ("packages/a", "0.1.0", SOUND),
        ("packages/a/0.9.0/README.md", "1.0.0", WARNED),
    ] {
        assert_eq!(bumped(&hub, path, version, &[]), hub.espanso("a", version, matches).0);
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
    hint: put the download there under that name, or pass `--fetch`; if the download has another address, give that with `--url`
    `index` holds several packages
    hint: name one, such as `index/a/1.0.0.toml`
    `kk` is that version already, and a release is never overwritten
    hint: name another version
    an archive is never rewritten
    hint: bump the folder that it was made from, and run `manifest typy pack`
    ");
}

#[test]
fn the_old_download_is_never_published_again() {
    let tree = (TestTree::default().crosspack("a", "1.0.0", "").foton("b", "1.0"))
        .edit("index/a/1.0.0.toml", "a-1.0.0'", "latest'")
        .edit("index/a/1.0.0.toml", &digest("a", "1.0.0"), &digest_of("latest").to_string());
    let refusals = [
        bump(&tree, "index/a", "2.0.0", &["latest"]),
        bump_with(&tree, "packages/b/1.0", "2.0", &["b-1.0"], &["https://example.org/b-1.0"]),
    ];
    insta::assert_snapshot!(refusals.map(|it| it.unwrap_err().to_string()).join("\n"), @"
    `https://example.com/latest` gives the download of version `1.0.0`
    hint: give the address of the new one with `--url x86_64-apple-darwin=URL`
    `https://example.org/b-1.0` gives the download of version `1.0`
    hint: give the address of the new one with `--url URL`
    ");
}

#[test]
fn each_given_address_goes_to_its_target() {
    let (one, path) = (TestTree::default().crosspack("a", "1.0.0", ""), "index/a/1.0.0.toml");
    let text = one.text(path);
    let arm = text[text.find("[[").unwrap()..].replace("x86_64", "aarch64").replace("a-1", "arm-1");
    let two = one.with(path, text + &arm.replace(&digest("a", "1.0.0"), &digest("arm", "1.0.0")));
    let with = |url| bump_with(&two, "index/a", "2.0.0", &["a-2.0.0", "odd", "arm-7"], &[url]);
    for (url, name) in [
        ("aarch64-apple-darwin=https://example.org/odd", "odd"),
        ("https://example.org/arm-7", "arm-7"),
    ] {
        let made = with(url).unwrap();
        let text = TestTree(made.files).text("index/a/2.0.0.toml");
        let (intel, arm) = text.split_once("aarch64").unwrap();
        assert!(intel.contains("com/a-2.0.0'") && !made.report.has_errors(), "{text}");
        assert!(
            arm.contains(&format!("org/{name}'")) && arm.contains(&format!("path = '{name}'")),
            "{text}"
        );
    }
    insta::assert_snapshot!(with("https://example.org/odd").unwrap_err(), @"
    cannot tell which download `https://example.org/odd` is for
    hint: write `--url TARGET=URL`, where TARGET is `x86_64-apple-darwin` or `aarch64-apple-darwin`
    ");
}

#[test]
fn a_path_that_the_template_has_for_the_old_version_is_overridden() {
    let index = TestTree::default().crosspack("a", "1.0.0", "");
    let text = index.text("index/a/1.0.0.toml");
    let (release, binaries) = text.split_at(text.find("binaries").unwrap());
    let template = format!("name = 'a'\n[[artifacts]]\ntarget = 'x86_64-apple-darwin'\n{binaries}");
    let split = index
        .without("index")
        .with("releases/a/1.0.0.toml", release)
        .with("packages/a.toml", template);
    let made = bump(&split, "releases/a", "2.0.0", &["a-2.0.0"]).unwrap();
    assert!(made.report.diagnostics().iter().all(|it| it.rule.code == "crosspack/registry-policy"));
    assert_eq!(made.files.iter().count(), 1);
    assert!(TestTree(made.files).text("releases/a/2.0.0.toml").contains("path = \"a-2.0.0\""));
}
