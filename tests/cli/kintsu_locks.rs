//! A Kintsu lockfile holds while it fits, and pins all that it seems to.

use crate::kintsu_world::World;

const LOCKFILE: &str = "shop/schema.lock.toml";

/// Locks `shop` with these dependencies.
fn lock(world: &World, dependencies: &str) {
    world.package("shop", "1.0.0", dependencies);
    let run = world.resolve("--lock");
    assert_eq!(run.status, 0, "{run:?}");
}

fn edit_lockfile(world: &World, from: &str, to: &str) {
    world.sandbox.write(LOCKFILE, world.sandbox.read(LOCKFILE).replace(from, to));
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn the_order_of_dependencies_is_no_change() {
    let world = World::new();
    world.commit("geo", "1.0.0", "");
    world.git("geo", "tag v1");
    world.commit("fork/geo", "1.0.0", "# Changed.");
    world.package("maps", "1.0.0", "geo = { git = '../geo', branch = 'trunk' }");
    for other in ["git = '../geo', tag = 'v1'", "git = '../fork/geo'"] {
        world.package("tax", "1.0.0", &format!("geo = {{ {other} }}"));
        lock(&world, "tax.path = '../tax'\nmaps.path = '../maps'");
        world.package("shop", "1.0.0", "maps.path = '../maps'\ntax.path = '../tax'");
        assert_eq!(world.resolve("--locked").status, 0, "{other}");
        std::fs::remove_file(world.sandbox.path(LOCKFILE)).unwrap();
    }
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_copy_that_lost_may_move_on() {
    let world = World::new();
    world.commit("geo", "1.0.0", "");
    let fork = world.commit("fork/geo", "1.0.0", "# Changed.");
    world.package("maps", "1.0.0", "geo.git = '../geo'");
    lock(&world, "geo.git = '../fork/geo'\nmaps.path = '../maps'");
    world.commit("geo", "1.0.1", "");
    assert_eq!(world.first_commit("--locked"), fork);
    assert_eq!(world.resolve("--update").status, 1);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_locked_commit_never_overrides_rev() {
    let world = World::new();
    let (wanted, other) = (world.commit("geo", "1.0.0", ""), world.commit("geo", "1.0.0", "#"));
    lock(&world, &format!("geo = {{ git = '../geo', rev = '{wanted}' }}"));
    edit_lockfile(&world, &format!("rev = \"{wanted}"), &format!("rev = \"{other}"));
    assert_eq!((world.resolve("--locked").status, world.first_commit("")), (1, wanted));
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn an_entry_without_a_commit_is_told_of() {
    let world = World::new();
    world.commit("geo", "1.0.0", "");
    lock(&world, "geo = { git = '../geo', ref = 'trunk' }");
    edit_lockfile(&world, "\nrev =", "\n#");
    let run = world.resolve("--locked");
    assert!(run.status == 0 && run.stdout.contains("follows `trunk`"), "{run:?}");
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn one_repository_is_one_source_however_it_is_written() {
    let world = World::new();
    let locked = world.commit("geo", "1.0.0", "");
    world.package("libs/maps", "1.0.0", "geo.git = '../../geo'");
    lock(&world, "maps.path = '../libs/maps'");
    world.commit("geo", "1.1.0", "");
    for address in ["../geo", "../libs/../geo/"] {
        world.package(
            "shop",
            "1.0.0",
            &format!("maps.path = '../libs/maps'\ngeo.git = '{address}'"),
        );
        assert_eq!(world.first_commit("--locked"), locked, "{address}");
        assert_eq!(world.sandbox.run("check shop --warnings-as-errors").status, 0, "{address}");
    }
}

#[test]
fn line_ends_are_kept() {
    let world = World::new();
    lock(&world, "");
    edit_lockfile(&world, "\n", "\r\n");
    assert!(world.resolve("--lock").stderr.contains("is up to date"));
    lock(&world, "money = '1'");
    assert!(world.sandbox.read(LOCKFILE).contains("name = \"money\"\r\n"));
}

#[test]
fn an_absolute_path_is_locked_as_written() {
    let world = World::new();
    world.package("tax", "1.0.0", "");
    lock(&world, &format!("tax.path = '{}'", world.sandbox.path("tax").display()));
    let source = &world.resolve("--locked --format json").json()["resolved"][0]["source"];
    assert!(std::path::Path::new(source["path"].as_str().unwrap()).is_absolute(), "{source}");
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_but_not_resolved() {
    let world = World::new();
    for place in ["laptop", "server"] {
        world.package(&format!("{place}/tax"), "1.0.0", "");
    }
    world.link("shop/deps", "../laptop");
    lock(&world, "tax.path = 'deps/tax'");
    world.link("shop/deps", "../server");
    assert_eq!(world.resolve("--locked").status, 0);

    world.sandbox.write("server/tax/schema/lib.ks", "namespace vat;");
    let found = &world.sandbox.run("check shop --format json").json()["diagnostics"];
    let paths = Vec::from_iter(found.as_array().unwrap().iter().map(|it| &it["path"]));
    assert_eq!(paths, ["shop/deps/tax/schema/lib.ks"]);
}
