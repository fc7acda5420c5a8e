use manifest_core::testing;

use crate::{check, codes, manifest, packages};

#[test]
fn a_walk_reports_a_cycle_once() {
    let files = packages(&[
        ("aa@1.0.0", "bb.path = '../bb'"),
        ("bb@1.0.0", "cc.path = '../cc'"),
        ("cc@1.0.0", "aa.path = '../aa'"),
    ]);
    insta::assert_snapshot!(testing::show(&check(&files)), @r"
    cc/schema.toml:6:1: error[kintsu/cycle]: this dependency closes a cycle: `aa` → `bb` → `cc` → `aa`
      hint: move what they share into a package that depends on neither
    ");
}

#[test]
fn a_long_chain_needs_no_stack() {
    const LENGTH: usize = 3_000;
    let link = |n| (format!("p{n}@1.0.0"), format!("p{0}.path = '../p{0}'", (n + 1) % LENGTH));
    let chain: Vec<_> = (0..LENGTH).map(link).collect();
    let report = check(&packages(&Vec::from_iter(chain.iter().map(|(id, rest)| (&**id, &**rest)))));
    assert_eq!((report.packages().len(), codes(&report)), (LENGTH, vec!["kintsu/cycle"]));
}

#[test]
fn each_way_for_a_lockfile_to_be_stale_is_named() {
    let mut files = packages(&[
        ("shop@1.1.0", "base.path = '../base'\nmoney = '1'\ngeo = '1'"),
        ("base@2.0.0", ""),
    ]);
    let entry = |name: &str, needs: &str| {
        format!(
            "name = '{name}'\nversion = '1.0.0'\nchecksum = '0'\nsource = {{ type = 'path', path = '.' }}\n{needs}\n"
        )
    };
    let keyed = |name, needs| format!("[packages.'{name}@1.0.0']\n{}", entry(name, needs));
    let rest = [
        keyed("base", ""),
        keyed("money", "dependencies.iso_4217.version = '1.0.0'"),
        keyed("iso4217", ""),
        keyed("old", ""),
    ];
    files.insert(
        "shop/schema.lock.toml",
        format!("version = 'v1'\n[root]\n{}{}", entry("shop", ""), rest.concat()),
    );
    insta::assert_snapshot!(testing::show(&check(&files)), @r"
    shop/schema.lock.toml: warning[kintsu/stale-lockfile]: the lockfile has no entry for `geo`
      hint: run `manifest kintsu resolve --lock`, or remove the dependency if it is unused
    shop/schema.lock.toml:4:11: warning[kintsu/stale-lockfile]: `shop` is locked at 1.0.0, but is now at 1.1.0
      hint: run `manifest kintsu resolve --lock`
    shop/schema.lock.toml:10:11: warning[kintsu/stale-lockfile]: `base` is locked at 1.0.0, but is now at 2.0.0
      hint: run `manifest kintsu resolve --lock`
    shop/schema.lock.toml:18:1: warning[kintsu/stale-lockfile]: `money` is locked from a path, but the manifest takes it from a registry
      hint: run `manifest kintsu resolve --lock`
    shop/schema.lock.toml:27:8: warning[kintsu/stale-lockfile]: nothing needs `old` 1.0.0 any more
      hint: run `manifest kintsu resolve --lock`
    ");
}

#[test]
fn a_walk_leaves_a_foreign_schema_file_alone() {
    let mut files = packages(&[("shop@1.0.0", "")]);
    files.insert("database/schema.toml", "version = 3\n[package]");
    assert_eq!(check(&files).packages().len(), 1);
}

#[test]
fn a_path_to_the_wrong_package_is_no_conflict_too() {
    let mut files = packages(&[
        ("shop@1.0.0", "money.path = '../money'\ntax.path = '../old'"),
        ("money@2.0.0", ""),
    ]);
    files.insert("old/schema.toml", manifest("money@1.0.0", ""));
    files.insert("old/schema/lib.ks", "namespace money;");
    assert_eq!(codes(&check(&files)), ["kintsu/name-mismatch"]);
}

#[test]
fn a_path_to_the_wrong_package_is_no_cycle_too() {
    let files =
        packages(&[("shop@1.0.0", "tax.path = '../tax'"), ("tax@1.0.0", "geo.path = '../shop'")]);
    assert_eq!(codes(&check(&files)), ["kintsu/name-mismatch"]);
}
