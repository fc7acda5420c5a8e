use manifest_kintsu::resolve::{LockfileUse, Resolver};

use super::{CATALOGUE, brief, registry, resolve, resolver, shop};
use crate::{check, codes, manifest, packages};

#[test]
fn a_lockfiles_choices_hold_until_an_update() {
    let server = registry(CATALOGUE);
    let mut resolver = resolver(&server);
    let lockfile = resolve(&resolver, &shop("money = '=1.2.0'")).resolution.unwrap().lockfile;
    let with = |resolver: &Resolver, dependencies, lockfile: &str| {
        let mut files = shop(dependencies);
        files.insert("shop/schema.lock.toml", lockfile);
        brief(&resolve(resolver, &files))
    };
    assert_eq!(with(&resolver, "money = '1'\ntax = '1'", &lockfile), "money@1.2.0 tax@1.0.0");
    assert_eq!(with(&resolver, "money = '2'", &lockfile), "money@2.0.0");
    assert_eq!(
        with(&resolver, "money = '1'", &lockfile.replace("1.2.0", "1.11.0")),
        "money@1.11.0"
    );
    assert_eq!(
        with(&resolver, "money = '1'", &lockfile.replace("\"ab\"", "\"cd\"")),
        "kintsu/changed-release"
    );
    resolver.lockfile = LockfileUse::Require;
    assert_eq!(with(&resolver, "money = '1'", &lockfile), "money@1.2.0");
    assert_eq!(with(&resolver, "money = '2'", &lockfile), "kintsu/lockfile-would-change");
    resolver.lockfile = LockfileUse::Ignore;
    assert_eq!(with(&resolver, "money = '1'", "<<<<<<<"), "money@1.10.0");
}

#[test]
fn the_lockfile_has_both_sources_and_the_compilers_checksum() {
    let server = registry(&[]);
    let mut files = packages(&[
        ("demo@1.0.0", "my-base = { path = './../my-base', version = '1' }"),
        ("my-base@1.4.0", ""),
    ]);
    files.insert("my-base/schema/lib.ks", "namespace my_base; namespace units {}; use cart;");
    files.insert("my-base/schema/cart.ks", "namespace cart;");
    let lockfile = resolver(&server).resolve(&files, "demo".as_ref()).resolution.unwrap().lockfile;
    insta::assert_snapshot!(lockfile.replace(&server.url(""), "URL"), @r#"
    version = "v1"

    [root]
    name = "demo"
    version = "1.0.0"
    checksum = "b564b768377f2d73"

    [root.source]
    type = "path"
    path = "."

    [root.dependencies.my_base]
    version = "1.4.0"
    provides = ["cart", "units"]
    chain = ["demo", "my_base"]

    [packages."my-base@1.4.0"]
    name = "my-base"
    version = "1.4.0"
    checksum = "be905aadbdce4623"

    [packages."my-base@1.4.0".source]
    type = "registry"
    url = "URL"
    path = "../my-base"
    "#);
    files.insert("demo/schema.lock.toml", lockfile);
    assert_eq!((codes(&check(&files)), server.requests().len()), (vec![], 0));
}

#[test]
fn a_locked_path_may_not_move() {
    let server = registry(&[]);
    let mut resolver = resolver(&server);
    let mut files = packages(&[("shop@1.0.0", "tax.path = '../tax'"), ("tax@1.0.0", "")]);
    let lockfile = resolve(&resolver, &files).resolution.unwrap().lockfile;
    files.insert("shop/schema.lock.toml", lockfile);
    files.insert("fork/schema.toml", manifest("tax@1.0.0", ""));
    files.insert("fork/schema/lib.ks", "namespace tax;");
    resolver.lockfile = LockfileUse::Require;
    for (path, expected) in
        [("./../tax/", "tax@1.0.0"), ("../fork", "kintsu/lockfile-would-change")]
    {
        files.insert("shop/schema.toml", manifest("shop@1.0.0", &format!("tax.path = '{path}'")));
        assert_eq!(brief(&resolve(&resolver, &files)), expected);
    }
}

#[test]
fn neither_source_of_a_path_with_a_version_may_change() {
    let (public, corp) = (registry(CATALOGUE), registry(CATALOGUE));
    for (old, new) in [
        ("path = '../money'", "path = '../fork'"),
        ("path = '../gone'", "path = '../gone', registry = 'corp'"),
    ] {
        let mut resolver = resolver(&public);
        resolver.user.registries.push(("corp".into(), corp.url("").parse().unwrap()));
        let own = |keys| manifest("shop@1.0.0", &format!("money = {{ version = '2', {keys} }}"));
        let mut files = packages(&[("shop@1.0.0", ""), ("money@2.0.0", ""), ("fork@2.0.0", "")]);
        files.insert("fork/schema.toml", manifest("money@2.0.0", ""));
        files.insert("shop/schema.toml", own(old));
        files.insert(
            "shop/schema.lock.toml",
            resolve(&resolver, &files).resolution.unwrap().lockfile,
        );
        resolver.lockfile = LockfileUse::Require;
        assert!(resolve(&resolver, &files).resolution.is_some(), "{old}");
        files.insert("shop/schema.toml", own(new));
        assert!(
            brief(&resolve(&resolver, &files)).contains("kintsu/lockfile-would-change"),
            "{new}"
        );
    }
}

#[test]
fn a_locked_folder_does_not_bring_back_a_yanked_release() {
    let server = registry(CATALOGUE);
    for old in ["money.path = '../money'", "money = { path = '../money', version = '1' }"] {
        let mut files = packages(&[("shop@1.0.0", old), ("money@1.11.0", "")]);
        let lockfile = resolve(&resolver(&server), &files).resolution.unwrap().lockfile;
        files.insert("shop/schema.lock.toml", lockfile);
        files.insert("shop/schema.toml", manifest("shop@1.0.0", "money = '1'"));
        assert_eq!(brief(&resolve(&resolver(&server), &files)), "money@1.10.0");
    }
}

#[test]
fn a_bare_version_that_was_read_as_a_caret_stays_so_while_it_is_locked() {
    let before = registry(&[("!money@1.2.3", ""), ("money@1.4.0", "")]);
    let after = registry(&[("money@1.2.3", ""), ("money@1.4.0", "")]);
    let mut files = shop("money = '1.2.3'");
    assert!(super::shown(&before, &resolver(&before), &files).contains("1.2.3 is yanked"));
    let lockfile = resolve(&resolver(&before), &files).resolution.unwrap().lockfile;
    files.insert("shop/schema.lock.toml", lockfile.replace(&before.url(""), &after.url("")));
    assert_eq!(brief(&resolve(&resolver(&after), &files)), "money@1.4.0 kintsu/inexact-version");
}

#[test]
fn a_final_slash_does_not_hide_a_changed_release() {
    let (server, mut files) = (registry(&[("money@1.0.0", "")]), shop("money = '1'"));
    let lockfile = resolve(&resolver(&server), &files).resolution.unwrap().lockfile;
    let changed = lockfile.replace(&server.url(""), &server.url("/")).replace(r#""ab""#, r#""cd""#);
    files.insert("shop/schema.lock.toml", changed);
    assert_eq!(brief(&resolve(&resolver(&server), &files)), "kintsu/changed-release");
}
