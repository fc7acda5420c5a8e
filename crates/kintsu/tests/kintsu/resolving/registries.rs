use std::time::Duration;

use manifest_download::testing::{Ending, Reply, Server};
use manifest_kintsu::resolve::Place;

use super::{CATALOGUE, brief, registry, resolve, resolver, shop, shown};
use crate::packages;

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
fn a_package_comes_from_a_registry_that_the_chosen_packages_ask() {
    let public = registry(&[
        ("money@1.0.0", ""),
        ("money@1.9.0", ""),
        ("tax@1.0.0", "money = '~1.0'"),
        ("tax@1.1.0", "money = { version = '1', registry = 'corp' }\nnothing = '1'"),
        ("vat@1.0.0", "money = '1'"),
        ("vat@1.1.0", "money = { version = '2', registry = 'corp' }"),
        ("new@1.0.0", "money = '1.9'"),
    ]);
    let corp = registry(&[("money@1.0.0", ""), ("geo@1.0.0", "money = '1'")]);
    let mut resolver = resolver(&public);
    resolver.user.registries.push(("corp".into(), corp.url("").parse().unwrap()));
    let files = |dependencies| {
        let base = ("base@1.0.0", "money = { version = '1', registry = 'corp' }");
        packages(&[("shop@1.0.0", dependencies), base])
    };
    for (dependencies, expected, server) in [
        ("tax = '1'", "money@1.0.0 tax@1.0.0", &public),
        ("vat = '1'", "money@1.9.0 vat@1.0.0", &public),
        ("money = '1'\nbase.path = '../base'", "base@1.0.0 money@1.0.0", &corp),
        (
            "geo = { version = '1', registry = 'corp' }\nmoney = '1'",
            "geo@1.0.0 money@1.9.0",
            &public,
        ),
        (
            "geo = { version = '1', registry = 'corp' }\nvat = '1'",
            "geo@1.0.0 money@1.0.0 vat@1.0.0 kintsu/duplicate-package",
            &corp,
        ),
    ] {
        let outcome = resolve(&resolver, &files(dependencies));
        assert_eq!(brief(&outcome), expected);
        let money = outcome.resolution.unwrap().packages.into_iter().find(|it| it.name == "money");
        assert_eq!(
            money.unwrap().source,
            Place::Registry { url: server.url("") },
            "{dependencies}"
        );
    }
    let clash =
        shown(&public, &resolver, &files("geo = { version = '1', registry = 'corp' }\nnew = '1'"));
    insta::assert_snapshot!(clash.replace(&corp.url(""), "CORP"), @r"
    shop/geo@1.0.0!schema.toml:6:9: error[kintsu/version-conflict]: no version of `money` meets every requirement: `geo` 1.0.0 requires `1` from `CORP`; `new` 1.0.0 requires `1.9` from `URL`
      hint: list `money` in your own manifest, with the registry to take it from
    ");
}
