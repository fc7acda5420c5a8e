//! The commands and options of Kintsu.

use manifest_download::testing::{Reply, Server};
use serde_json::json;

use crate::kintsu_world::World;
use crate::support::{Run, Sandbox};

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn ac3_all_four_kinds_of_dependency_resolve_twice_to_the_same_lockfile() {
    let world = World::new();
    world.package("geo/inner/units", "0.2.0", "money = '1'");
    let commit = world.commit("geo", "2.0.0", "units.path = 'inner/units'");
    world.package("base", "1.0.0", "geo.git = '../geo'");
    world.package("tax", "3.1.0", "");
    world.package("shop", "1.0.0", "base.path = '../base'\ngeo.git = '../geo'\nmoney = '^1'\ntax = { path = '../tax', version = '3' }");

    let shown = world.resolve("--lock").shown();
    insta::assert_snapshot!(shown.replace(&commit[..8], "HASH").replace(&world.registry.url(""), "URL"), @r"
    exit 0
    shop 1.0.0
    ├── base 1.0.0 (path ../base)
    │   └── geo 2.0.0 (git ../geo at HASH)
    │       └── units 0.2.0 (git ../geo at HASH)
    │           └── money 1.4.0 (registry URL)
    ├── geo 2.0.0 (git ../geo at HASH) (*)
    ├── money 1.4.0 (registry URL)
    └── tax 3.1.0 (path ../tax)
    Wrote `shop/schema.lock.toml`
    ");
    let lockfile = world.sandbox.read("shop/schema.lock.toml");
    std::fs::remove_file(world.sandbox.path("shop/schema.lock.toml")).unwrap();
    std::fs::remove_dir_all(world.sandbox.path("../cache")).unwrap();
    let source = json!({"type": "git", "url": "../geo", "rev": commit, "ref": "HEAD"});
    assert_eq!(world.resolve("--lock --format json").json()["resolved"][1]["source"], source);
    assert_eq!(world.sandbox.read("shop/schema.lock.toml"), lockfile);
    assert_eq!(world.resolve("--locked").status, 0);
    assert_eq!(world.sandbox.run("check shop --warnings-as-errors").status, 0);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn each_kind_of_git_reference_finds_its_commit() {
    let world = World::new();
    let first = world.commit("geo", "1.0.0", "");
    world.git("geo", "tag -a -m first stable");
    world.commit("geo", "2.0.0", "");
    world.git("geo", "branch stable");
    world.commit("geo", "3.0.0", "");
    let url = url::Url::from_file_path(world.sandbox.path("geo")).unwrap();
    for (reference, expected) in [
        ("", "3.0.0"),
        ("branch = 'stable'", "2.0.0"),
        ("tag = 'stable'", "1.0.0"),
        ("ref = 'stable'", "1.0.0"),
        ("ref = 'refs/heads/stable'", "2.0.0"),
        (&format!("rev = '{}'", &first[..10]), "1.0.0"),
        (&format!("ref = '{first}'"), "1.0.0"),
    ] {
        world.package("shop", "1.0.0", &format!("geo = {{ git = '{url}', {reference} }}"));
        assert_eq!(world.first_version(""), expected, "{reference}");
    }
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_locked_commit_holds_until_an_update_and_a_failure_keeps_the_file() {
    let world = World::new();
    world.commit("geo", "1.0.0", "");
    world.package("shop", "1.0.0", "geo = { git = '../geo', branch = 'trunk' }");
    assert_eq!(world.resolve("--locked").status, 1);
    assert_eq!(world.first_version("--lock"), "1.0.0");
    world.commit("geo", "2.0.0", "");
    assert_eq!(world.first_version("--locked"), "1.0.0");
    assert_eq!(world.first_version("--lock --update"), "2.0.0");

    let lockfile = world.sandbox.read("shop/schema.lock.toml");
    world.package("shop", "1.0.0", "geo = { git = '../geo', tag = 'v9' }");
    let run = world.resolve("--lock");
    assert!(
        run.status == 1
            && run.stdout.contains("kintsu/git-failure")
            && run.stdout.contains("no tag `v9`"),
        "{run:?}"
    );
    assert_eq!(world.sandbox.read("shop/schema.lock.toml"), lockfile);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_locked_commit_holds_under_every_name_that_led_to_it() {
    let world = World::new();
    world.commit("geo", "1.0.0", "");
    world.package("tax", "1.0.0", "geo = { git = '../geo', branch = 'trunk' }");
    world.package("shop", "1.0.0", "geo.git = '../geo'\ntax.path = '../tax'");
    assert_eq!(world.first_version("--lock"), "1.0.0");
    world.commit("geo", "2.0.0", "");
    assert_eq!(world.first_version("--locked"), "1.0.0");
    assert_eq!(world.first_version("--update"), "2.0.0");
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_locked_commit_also_serves_a_copy_that_was_not_used() {
    let world = World::new();
    world.commit("geo", "1.0.0", "");
    world.git("geo", "tag v1");
    world.commit("geo", "1.0.0", "# Later.");
    world.package("tax", "1.0.0", "geo = { git = '../geo', branch = 'trunk' }");
    world.package("shop", "1.0.0", "geo = { git = '../geo', tag = 'v1' }\ntax.path = '../tax'");
    assert_eq!(world.first_version("--lock"), "1.0.0");
    world.commit("geo", "2.0.0", "");
    assert_eq!(world.first_version("--locked"), "1.0.0");
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_git_source_may_have_only_rev_or_only_ref() {
    let world = World::new();
    for version in ["1.0.0", "2.0.0"] {
        world.commit("geo", version, "");
        world.git("geo", &format!("tag v{version}"));
    }
    let want =
        |tag| world.package("shop", "1.0.0", &format!("geo = {{ git = '../geo', tag = '{tag}' }}"));
    for dropped in ["rev", "ref"] {
        want("v1.0.0");
        world.resolve("--lock");
        let lockfile = world.sandbox.read("shop/schema.lock.toml");
        world
            .sandbox
            .write("shop/schema.lock.toml", lockfile.replace(&format!("\n{dropped} ="), "\n#"));
        assert_eq!(world.first_version("--locked"), "1.0.0");
        want("v2.0.0");
        assert_eq!(
            (world.resolve("--locked").status, world.first_version("")),
            (1, "2.0.0".into())
        );
    }
}

#[test]
fn a_lockfile_in_a_later_format_is_replaced_only_by_an_update() {
    let world = World::new();
    world.package("shop", "1.0.0", "");
    world.sandbox.write("shop/schema.lock.toml", "version = 'v2'");
    assert_eq!((world.resolve("").status, world.resolve("--lock").status), (0, 2));
    assert_eq!(world.sandbox.read("shop/schema.lock.toml"), "version = 'v2'");
    assert_eq!(world.resolve("--lock --update").status, 0);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_path_in_a_repository_may_not_leave_it() {
    let world = World::new();
    world.package("base", "1.0.0", "");
    world.commit("geo", "1.0.0", "base.path = '../base'");
    world.package("shop", "1.0.0", "geo.git = '../geo'");
    let report = world.resolve("--format json").json();
    assert_eq!(report["diagnostics"][0]["code"], "kintsu/unusable-package");
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn git_reaches_a_private_address_only_when_allowed_and_never_asks() {
    let world = World::new();
    let server = Server::start(|_| Reply::status(401).header("WWW-Authenticate", "Basic"));
    world.package("shop", "1.0.0", &format!("geo.git = '{}'", server.url("/geo.git")));
    assert!(
        world.resolve("").stdout.contains("--allow-private-hosts") && server.requests().is_empty()
    );
    assert!(world.resolve("--allow-private-hosts").stdout.contains("credential helper"));

    world.package("shop", "1.0.0", "geo.git = 'helper://geo/geo'");
    assert!(world.resolve("--allow-private-hosts").stdout.contains("scheme is not allowed"));
}

#[test]
fn the_users_settings_name_registries_and_their_tokens() {
    let (world, corp) = (World::new(), Server::start(|_| Reply::ok(r#"{"items": []}"#)));
    let settings = format!(
        "[[registries]]\nname = 'corp'\nurl = '{}'\ntoken.file = 'token'",
        corp.url("/api")
    );
    let (folder, name) =
        if cfg!(windows) { ("kintsu", "config.toml") } else { (".config", "kintsu.toml") };
    world.sandbox.write(&format!("../home/{folder}/{name}"), settings);
    world.sandbox.write(&format!("../home/{folder}/token"), "from-file\n");
    world.package("shop", "1.0.0", "money = '1'\ngeo = { version = '1', registry = 'corp' }");
    let mut command = world.command("");
    command.env("APPDATA", world.sandbox.path("../home"));
    let run = Run::of(command.env("KINTSU_REGISTRY_TOKEN", "from-variable"));
    assert!(run.stdout.contains("has no package `geo`"), "{run:?}");
    assert_eq!(corp.requests()[0].target, "/api/packages/geo/versions?page=1&size=100");
    assert_eq!(corp.requests()[0].header("authorization"), Some("Bearer from-file"));
    assert_eq!(world.registry.requests()[0].header("authorization"), Some("Bearer from-variable"));
}

#[test]
fn show_gives_the_namespace_and_the_sources() {
    let sandbox =
        Sandbox::new(&[("my-shop/schema/old/a.ks", ""), ("my-shop/schema/cart/b.ks", "")]);
    sandbox.run("init kintsu my-shop");
    sandbox.write("my-shop/schema/lib.ks", "namespace my_shop; use cart; use old;");
    sandbox.write("my-shop/schema/never_loaded.ks", "");
    let rest = "geo = { git = '../geo', tag = 'v1' }\nmoney = '1'\n[files]\nexclude = ['old/*']";
    sandbox.write("my-shop/schema.toml", sandbox.read("my-shop/schema.toml") + rest);
    let shown = sandbox.run("show my-shop").json();
    assert_eq!(
        (&shown["namespace"], &shown["sources"]),
        (&json!("my_shop"), &json!(["cart/b.ks", "lib.ks"]))
    );
    assert_eq!(
        shown["manifest"]["dependencies"],
        json!({"geo": {"git": "../geo", "tag": "v1"}, "money": {"version": "1"}})
    );
}

#[cfg(unix)]
#[test]
fn a_folder_behind_a_link_is_one_package() {
    let world = World::new();
    world.package("base", "1.0.0", "");
    world.package("tax", "1.0.0", "base.path = '../base'");
    world.package("shop", "1.0.0", "base.path = 'link'\ntax.path = '../tax'");
    std::os::unix::fs::symlink("../base", world.sandbox.path("shop/link")).unwrap();
    let report = world.sandbox.run("check shop/schema.toml --format json").json();
    assert_eq!((&report["summary"]["packages"], &report["diagnostics"]), (&json!(3), &json!([])));
}

#[cfg(unix)]
#[test]
fn a_link_in_a_path_dependency_may_lead_anywhere_inside_it() {
    let world = World::new();
    world.package("tax", "1.0.0", "");
    world.package("shop", "1.0.0", "tax.path = '../tax'");
    let lib = world.sandbox.path("tax/schema/lib.ks");
    for (target, status) in [("tax/src/lib.ks", 0), ("elsewhere/lib.ks", 1)] {
        world.sandbox.write(target, "namespace tax;");
        std::fs::remove_file(&lib).unwrap();
        std::os::unix::fs::symlink(format!("../../{target}"), &lib).unwrap();
        assert_eq!(world.sandbox.run("check shop").status, status, "{target}");
    }
}
