use std::time::Duration;

use manifest_core::files::Memory;
use manifest_core::testing;
use manifest_download::testing::{Ending, Reply, Server};
use manifest_kintsu::resolve::{LockfileUse, Outcome, Resolver};
use serde_json::json;

use crate::{check, codes, manifest, packages};

/// Serves `name@version` with its dependencies, two versions a page. A `!` in front yanks it.
fn registry(all: &'static [(&str, &str)]) -> Server {
    Server::start(|request| {
        let body = match Vec::from_iter(request.target.split(['/', '=', '&']))[..] {
            [_, "packages", name, _, page, ..] => {
                let own = all.iter().filter_map(|(id, _)| {
                    let version = id.trim_start_matches('!').strip_prefix(name)?.strip_prefix('@')?;
                    let yanked = id.starts_with('!').then_some("2030-01-01T00:00:00Z");
                    Some(json!({"version": {"qualified_version": version, "yanked_at": yanked, "source_checksum": "ab"}}))
                });
                let (own, page) = (Vec::from_iter(own), page.parse::<usize>().unwrap());
                json!({"items": own.chunks(2).nth(page - 1).unwrap_or_default(), "next_page": (own.len() > page * 2).then_some(page + 1)})
            }
            [_, "package", name, version, "download"] => {
                let id = format!("{name}@{version}");
                let (_, dependencies) =
                    all.iter().find(|(other, _)| other.trim_start_matches('!') == id).unwrap();
                json!({"schema.toml": manifest(&id, dependencies), "schema/lib.ks": "namespace types {};"})
            }
            _ => return Reply::status(404),
        };
        Reply::ok(body.to_string())
    })
}

fn resolver(server: &Server) -> Resolver {
    let mut resolver = Resolver::new("unused");
    resolver.user.registries.push(("kintsu-public".into(), server.url("").parse().unwrap()));
    (resolver.http.stall, resolver.http.retry_delay) = (Duration::from_secs(10), Duration::ZERO);
    resolver
}

fn shop(dependencies: &str) -> Memory {
    packages(&[("shop@1.0.0", dependencies)])
}

fn resolve(resolver: &Resolver, files: &Memory) -> Outcome {
    resolver.resolve(files, "shop".as_ref())
}

/// The chosen versions, then the findings' codes.
fn brief(outcome: &Outcome) -> String {
    let chosen = outcome
        .resolution
        .iter()
        .flat_map(|it| &it.packages)
        .map(|it| format!("{}@{}", it.name, it.version));
    Vec::from_iter(chosen.chain(codes(&outcome.report).into_iter().map(str::to_owned))).join(" ")
}

fn shown(server: &Server, resolver: &Resolver, files: &Memory) -> String {
    testing::show(&resolve(resolver, files).report).replace(&server.url(""), "URL")
}

const CATALOGUE: &[(&str, &str)] = &[
    ("money@1.2.0", ""),
    ("money@2.0.0", ""),
    ("money@1.9.0", ""),
    ("!money@1.11.0", ""),
    ("money@1.10.0", ""),
    ("money@2.1.0-rc.1", ""),
    ("tax@1.0.0", "money = '^1'"),
    ("tax@1.1.0", "money = { path = '../ignored', version = '~1.9' }"),
    ("tax@1.2.0", "money = '^2'"),
    ("vat@1.0.0", "tax = '^1.1'"),
    ("hen@1.0.0", "egg = '1'"),
    ("egg@1.0.0", "hen = '1'"),
    ("odd@1.0.0", "money.path = '../money'"),
    ("dot@1.0.0", "money = { path = '.', version = '2' }"),
];

#[test]
fn the_highest_version_that_meets_every_requirement_is_chosen() {
    let server = registry(CATALOGUE);
    for (dependencies, expected) in [
        ("money = '*'", "money@2.0.0"),
        ("money = '^1'", "money@1.10.0"),
        ("money = '1.2.0'", "money@1.2.0"),
        ("money = '1.3.0'", "money@1.10.0 kintsu/inexact-version"),
        ("money = '^1'\nvat = '1'", "money@1.9.0 tax@1.1.0 vat@1.0.0"),
        ("money = '^1'\ntax = '1'", "money@1.9.0 tax@1.1.0"),
        ("money = '=1.2.0'\ntax = '1'", "money@1.2.0 tax@1.0.0"),
        ("money = '1.2.0'\ntax = '=1.1.0'", "money@1.9.0 tax@1.1.0 kintsu/inexact-version"),
        ("money = { path = '../gone', version = '^2' }", "money@2.0.0 kintsu/registry-fallback"),
        ("dot = '1'", "dot@1.0.0 money@2.0.0"),
        (
            "aa = { version = '1', registry = 'one' }\nbb = { version = '1', registry = 'two' }",
            "kintsu/unknown-registry kintsu/unknown-registry",
        ),
        ("hen = '1'", "kintsu/cycle"),
        ("odd = '1'", "kintsu/unusable-package"),
        ("money = { version = '1', registry = 'other' }", "kintsu/unknown-registry"),
    ] {
        assert_eq!(
            brief(&resolve(&resolver(&server), &shop(dependencies))),
            expected,
            "{dependencies}"
        );
    }
}

#[test]
fn a_failure_names_every_requirement_and_who_made_it() {
    let server = registry(CATALOGUE);
    let failures = ["money = '=1.2.0'\nvat = '1'", "money = '~1.11'\ntax = '3'\nnothing = '1'"];
    insta::assert_snapshot!(failures.map(|it| shown(&server, &resolver(&server), &shop(it))).concat(), @r"
    shop/schema.toml:6:9: error[kintsu/version-conflict]: no version of `money` meets every requirement: `shop` 1.0.0 requires `=1.2.0`; `tax` 1.2.0 requires `^2`; `tax` 1.1.0 requires `~1.9`
      hint: change one of them, so that one version meets them all
    shop/schema.toml:6:9: error[kintsu/no-matching-version]: no version of `money` fits: `shop` 1.0.0 requires `~1.11`
      hint: 1.11.0 would fit, but it is yanked; require another version
    shop/schema.toml:7:7: error[kintsu/no-matching-version]: no version of `tax` fits: `shop` 1.0.0 requires `3`
      hint: the registry has `1.2.0`, `1.1.0` and `1.0.0`
    shop/schema.toml:8:11: error[kintsu/no-matching-version]: the registry `URL` has no package `nothing`: `shop` 1.0.0 requires `1`
      hint: check the name, and the key `registry`
    ");
}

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
    files.insert("my-base/schema/cart.ks", "");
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
    checksum = "a99866522cda596b"

    [packages."my-base@1.4.0".source]
    type = "registry"
    url = "URL"
    path = "../my-base"
    "#);
    files.insert("demo/schema.lock.toml", lockfile);
    assert_eq!((codes(&check(&files)), server.requests().len()), (vec![], 0));
}

#[test]
fn publishing_takes_no_path_and_needs_a_new_version() {
    let server = registry(&[("money@1.2.0", ""), ("!shop@0.9.0", "")]);
    let mut resolver = resolver(&server);
    resolver.publish = true;
    for (id, expected) in [("shop@1.0.0", "money@1.2.0"), ("shop@0.9.0", "kintsu/version-taken")] {
        let mut files = packages(&[(id, ""), ("money@1.5.0", "")]);
        let keys = "license = 'MIT'\nreadme = 'Types.'\nrepository = 'https://example.org'\n[dependencies]";
        files.insert(
            "shop/schema.toml",
            manifest(id, "money = { path = '../money', version = '1' }")
                .replace("[dependencies]", keys),
        );
        assert_eq!(brief(&resolve(&resolver, &files)), expected);
    }
}

#[test]
fn a_bad_registry_gives_one_clear_error() {
    const LISTING: &str = r#"{"items": [{"version": {"qualified_version": "1.0.0"}}]}"#;
    let answers = [
        (Reply::status(503), ""),
        (Reply::ok("<html>Sign in</html>"), ""),
        (Reply::ok(r#"{"items": [], "next_page": 1}"#), ""),
        (Reply::status(401).body(r#"{"error_description": "s3cret has expired"}"#), ""),
        (Reply::ok(LISTING), r#"{"../../a.ks": ""}"#),
        (Reply::ok(LISTING), "{}"),
    ];
    let shown = answers.map(|(listing, download)| {
        let server = Server::start(move |it| {
            if it.target.ends_with("download") { Reply::ok(download) } else { listing.clone() }
        });
        let mut resolver = resolver(&server);
        resolver.user.token = Some("s3cret".into());
        shown(&server, &resolver, &shop("money = '1'"))
    });
    insta::assert_snapshot!(shown.concat(), @r"
    shop/schema.toml:6:9: error[kintsu/registry-failure]: the registry `URL` did not list the versions of `money`: it answered 503
      hint: the registry is busy or down; try again later
    shop/schema.toml:6:9: error[kintsu/registry-failure]: the registry `URL` did not list the versions of `money`: it answered with an HTML page, not JSON
      hint: check that the URL is the base of a Kintsu registry's API
    shop/schema.toml:6:9: error[kintsu/registry-failure]: the registry `URL` did not list the versions of `money`: its pages never end
      hint: check that the URL is the base of a Kintsu registry's API
    shop/schema.toml:6:9: error[kintsu/registry-failure]: the registry `URL` did not list the versions of `money`: it answered 401, saying `[token] has expired`
      hint: check that your token is valid, and may read this package
    shop/schema.toml:6:9: error[kintsu/registry-failure]: the registry `URL` did not deliver `money` 1.0.0: it has the unsafe path `../../a.ks`
      hint: do not use this version, and tell the registry's keepers
    shop/schema.toml:6:9: error[kintsu/unusable-package]: `money` 1.0.0 cannot be used: it has no `schema.toml`
      hint: use another version of it, or tell its authors
    ");
}

#[test]
fn a_registry_that_stalls_is_given_up() {
    let server = Server::start(|_| Reply::ok("{}").ending(Ending::Stall));
    let mut resolver = resolver(&server);
    resolver.http.stall = Duration::from_millis(30);
    assert!(shown(&server, &resolver, &shop("money = '1'")).contains("sent nothing for"));
}

#[test]
fn a_project_gets_neither_a_private_address_nor_a_token() {
    let (own, theirs) = (registry(CATALOGUE), registry(CATALOGUE));
    let settings = |server: &Server| {
        format!("[[registries]]\nname = 'corp'\nurl = '{}'\ntoken.env = 'TOKEN'", server.url("/"))
    };
    let (mut resolver, mut files) =
        (resolver(&own), shop("money = { version = '2', registry = 'corp' }"));
    resolver.user.file = Some("kintsu.toml".into());
    resolver.user.variable = |_| Some("s3cret".into());
    files.insert("kintsu.toml", settings(&own));
    assert_eq!(brief(&resolve(&resolver, &files)), "money@2.0.0");
    assert!(own.requests().iter().all(|it| it.header("authorization") == Some("Bearer s3cret")));

    files.insert("shop/.config/kintsu.toml", settings(&theirs));
    assert!(
        shown(&theirs, &resolver, &files).contains("--allow-private-hosts")
            && theirs.requests().is_empty()
    );
    resolver.http.allow_private_hosts = true;
    assert_eq!(brief(&resolve(&resolver, &files)), "money@2.0.0");
    assert!(theirs.requests().iter().all(|it| it.header("authorization").is_none()));
}

#[test]
fn a_mistake_in_the_settings_shows_no_token() {
    let server = registry(&[]);
    let (mut resolver, mut files) = (resolver(&server), shop(""));
    resolver.user.file = Some("kintsu.toml".into());
    files.insert("kintsu.toml", "[[registries]]\nname = 'corp'\ntoken = 's3cret'");
    assert!(resolve(&resolver, &files).report.diagnostics()[0].location.source().is_none());
    insta::assert_snapshot!(shown(&server, &resolver, &files), @r#"
    kintsu.toml: error[kintsu/invalid-settings]: on line 3, `token` must be a table with `env`, `file` or `credentials`
      hint: give each `[[registries]]` a `name` and a `url`, and perhaps `token = { env = "NAME" }`
    "#);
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
