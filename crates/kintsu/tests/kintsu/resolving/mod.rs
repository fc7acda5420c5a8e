mod locking;
mod registries;

use std::time::Duration;

use manifest_core::files::Memory;
use manifest_core::testing;
use manifest_download::testing::{Reply, Server};
use manifest_kintsu::resolve::{Outcome, Resolver};
use serde_json::json;

use crate::{codes, manifest, packages};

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
fn an_older_version_replaces_one_that_cannot_be_used() {
    let server = registry(&[
        ("tax@1.0.0", ""),
        ("tax@1.1.0", "money = { version = '1', registry = 'theirs' }"),
        ("vat@1.0.0", ""),
        ("vat@1.1.0", "money = 1"),
    ]);
    let files = shop("tax = '1'\nvat = '1'");
    assert!(brief(&resolve(&resolver(&server), &files)).starts_with("tax@1.0.0 vat@1.0.0 "));
    insta::assert_snapshot!(shown(&server, &resolver(&server), &files), @r"
    shop/schema.toml:7:7: warning[kintsu/unusable-package]: `vat` 1.1.0 cannot be used: in its manifest, `money` must be a string or a table, not an integer
      hint: `vat` 1.0.0 is used in place of 1.1.0
    shop/tax@1.1.0!schema.toml:6:21: warning[kintsu/unknown-registry]: no registry is called `theirs`
      hint: `tax` 1.0.0 is used in place of 1.1.0
    ");
    assert_eq!(
        brief(&resolve(&resolver(&server), &shop("tax = '1.1'"))),
        "kintsu/unknown-registry"
    );
}
