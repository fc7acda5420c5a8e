//! The specification's acceptance criteria. The third needs git, and is among the command's tests.

use manifest_core::testing;
use manifest_kintsu::{Fit, Requirement, parse};

use crate::{check, codes, manifest, packages};

#[test]
fn ac1_a_conforming_manifest_is_parsed() {
    let parsed = parse(&manifest(
        "stock-v2@0.3.0-rc.1",
        "aa = '~2.1'\nbb = { path = '../bb' }\ncc = { git = 'git@example.org:cc', tag = 'v2' }\n\
         dd = { path = '../dd', version = '3', registry = 'in-house' }",
    ));
    assert_eq!(codes(&parsed.report), [""; 0]);
    let manifest = parsed.value.unwrap();
    assert_eq!(manifest.namespace().unwrap(), "stock_v2");
    let names: Vec<_> =
        manifest.dependencies.iter().map(|it| (it.name.as_str(), it.path().is_some())).collect();
    assert_eq!(names, [("aa", false), ("bb", true), ("cc", false), ("dd", true)]);
}

#[test]
fn ac2_an_invalid_name_gives_a_clear_error() {
    let shown = ["StockLevels", "stock_levels", "3d", "stock-", "s"]
        .map(|name| testing::show(&parse(&manifest(&format!("{name}@1.0.0"), "")).report));
    insta::assert_snapshot!(shown.concat(), @r"
    schema.toml:3:8: error[kintsu/invalid-name]: `name` is `StockLevels`, which is not a valid package name: it has a capital letter
      hint: write `stock-levels`
    schema.toml:3:8: error[kintsu/invalid-name]: `name` is `stock_levels`, which is not a valid package name: it has `_`
      hint: write `stock-levels`
    schema.toml:3:8: error[kintsu/invalid-name]: `name` is `3d`, which is not a valid package name: it does not start with a letter
      hint: use lower-case letters, digits and hyphens, starting with a letter
    schema.toml:3:8: error[kintsu/invalid-name]: `name` is `stock-`, which is not a valid package name: it starts or ends with a hyphen
      hint: write `stock`
    schema.toml:3:8: error[kintsu/invalid-name]: `name` is `s`, which is not a valid package name: it has fewer than 2 characters
      hint: choose a longer name
    ");
}

#[test]
fn ac4_requirements_follow_semver() {
    for (requirement, version, fit) in [
        ("^2.3", "2.9.0", Fit::Met),
        ("^0.3", "0.4.0", Fit::Failed),
        ("~2.3.1", "2.4.0", Fit::Failed),
        ("2.x", "2.7.1+linux", Fit::Met),
        ("*", "2.0.0-rc.1", Fit::Failed),
        (">=2.0.0-beta, <3", "2.0.0-rc.1", Fit::Met),
        ("2.3.1", "2.3.1+linux", Fit::Met),
        ("2.3.1", "2.3.2", Fit::OnlyAsCaret),
        ("2.3.1", "3.0.0", Fit::Failed),
    ] {
        let parsed: Requirement = requirement.parse().unwrap();
        assert_eq!(parsed.fit(&version.parse().unwrap()), fit, "{requirement} {version}");
    }
}

#[test]
fn ac5_excluded_files_are_no_sources() {
    let mut files = packages(&[]);
    for name in
        ["lib.ks", "a.ks", "a/b.ks", "a/b.old.ks", "old/x/y.ks", "tmp/é.ks", "{a}.ks", "notes.md"]
    {
        files.insert(format!("p/schema/{name}"), "");
    }
    let text = "files.exclude = ['l*', '*.old.ks', './schema/old/*', 'tmp/?.ks', '{a}.ks', 'a']";
    let sources = manifest_kintsu::sources(&files, "p".as_ref(), &parse(text).value.unwrap());
    assert_eq!(sources, ["a/b.ks", "a.ks", "lib.ks"]);
}

#[test]
fn ac6_unknown_fields_are_ignored() {
    let mut files =
        packages(&[("shop@1.0.0", "money = { version = '1', optional = true }\n[lints]\nall = 1")]);
    assert_eq!(codes(&check(&files)), [""; 0]);
    files.insert("shop/schema.toml", manifest("shop@1.0.0", "[file]").replace("v1", "v7"));
    assert_eq!(codes(&check(&files)), ["kintsu/future-envelope"]);
}
