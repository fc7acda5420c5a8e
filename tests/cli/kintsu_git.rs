//! Kintsu's git dependencies: the cache, and what is said when a commit cannot be had.

use std::path::PathBuf;

use crate::kintsu_world::World;
use crate::support::{Run, contents};

/// The files of the one repository in the cache.
fn cached(world: &World) -> Vec<PathBuf> {
    let all = contents(&world.sandbox.path("../cache/git")).into_iter().map(|(path, _)| path);
    all.filter(|path| !path.parent().unwrap().ends_with("git")).collect()
}

fn want(world: &World, keys: &str) {
    world.package("shop", "1.0.0", &format!("geo = {{ git = '../geo', {keys} }}"));
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_shallow_source_gives_its_new_commits() {
    let world = World::new();
    want(&world, "branch = 'trunk'");
    let origin = url::Url::from_file_path(world.sandbox.path("origin/geo")).unwrap();
    for version in ["1.0.0", "1.1.0"] {
        world.commit("origin/geo", version, "");
        let head = world.commit("origin/geo", version, "# Again.");
        std::fs::rename(world.sandbox.path("geo"), world.sandbox.path("old")).ok();
        world.git("", &format!("clone --depth=1 {origin} geo"));
        assert_eq!(world.first_commit("--update"), head);
    }
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_damaged_cache_is_made_anew() {
    let world = World::new();
    want(&world, "");
    let damages: [fn(PathBuf); 3] = [
        |path| std::fs::write(format!("{}.lock", path.display()), "").unwrap(),
        |path| drop(path.ends_with("HEAD").then(|| std::fs::remove_file(path))),
        |path| drop(path.ends_with("config").then(|| std::fs::write(path, "["))),
    ];
    world.commit("geo", "1.0.0", "");
    world.resolve("");
    for (index, damage) in damages.into_iter().enumerate() {
        cached(&world).into_iter().for_each(damage);
        let head = world.commit("geo", &format!("2.{index}.0"), "");
        assert_eq!(world.first_commit(""), head, "{index}");
    }
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_fault_of_this_machine_is_not_the_packages() {
    let world = World::new();
    world.commit("geo", "1.0.0", "");
    want(&world, "");
    let without_git = Run::of(world.command("").env("PATH", world.sandbox.path("geo")));
    world.sandbox.write("file", "");
    let without_cache =
        Run::of(world.command("").env("MANIFEST_CACHE_DIR", world.sandbox.path("file")));
    for run in [without_git, without_cache] {
        assert!(run.status == 2 && run.stdout.contains("manifest/unreadable"), "{run:?}");
    }
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn the_hash_of_an_annotated_tag_is_a_rev() {
    let world = World::new();
    let commit = world.commit("geo", "1.0.0", "");
    world.git("geo", "tag -a -m first v1");
    want(&world, &format!("rev = '{}'", &world.git("geo", "rev-parse v1")[..10]));
    assert_eq!(world.first_commit("--lock"), commit);
    assert_eq!(world.first_commit("--locked"), commit);
    assert_eq!(world.sandbox.run("check shop --warnings-as-errors").status, 0);
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_name_is_looked_up_exactly_and_the_cause_is_said() {
    let world = World::new();
    world.commit("geo", "1.0.0", "");
    world.git("geo", "tag v1");
    world.commit("geo", "1.1.0", "");
    for (keys, words) in [
        (format!("tag = '{}'", world.git("geo", "describe --tags")), "it has no tag"),
        ("branch = 'v1'".into(), "write `tag` in place of `branch`"),
        ("tag = 'trunk'".into(), "write `branch` in place of `tag`"),
        ("ref = 'refs/pull/1/head'".into(), "it has no ref"),
    ] {
        want(&world, &keys);
        let run = world.resolve("");
        assert!(run.status == 1 && run.stdout.contains(words), "{run:?}");
    }
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_short_rev_may_be_ambiguous() {
    let world = World::new();
    world.commit("geo", "1.0.0", "");
    let commit = |time| {
        format!("commit refs/heads/old\ncommitter A <a@example.com> {time} +0000\ndata 0\n\n")
    };
    world.sandbox.write("commits", String::from_iter((1..1000).map(commit)));
    let input = std::fs::File::open(world.sandbox.path("commits")).unwrap();
    Run::of(world.git_command("geo", "fast-import").stdin(input));
    let hashes = world.git("geo", "rev-list old");
    let mut starts = Vec::from_iter(hashes.lines().map(|hash| &hash[..4]));
    starts.sort_unstable();
    want(&world, &format!("rev = '{}'", starts.windows(2).find(|it| it[0] == it[1]).unwrap()[0]));
    assert!(world.resolve("").stdout.contains("is ambiguous"));
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn a_repository_must_hold_a_whole_package_at_its_root() {
    let world = World::new();
    want(&world, "");
    world.package("geo/schemas/geo", "1.0.0", "");
    world.commit_all("geo");
    assert!(world.resolve("").stdout.contains("the package is in `schemas/geo`"));
    world.sandbox.write("geo/schema.toml", world.sandbox.read("geo/schemas/geo/schema.toml"));
    world.commit_all("geo");
    assert!(world.resolve("").stdout.contains("warning[kintsu/missing-lib]"));
}

#[test]
#[cfg_attr(wine, ignore = "Wine has no git")]
fn an_address_may_be_a_host_and_a_path() {
    let world = World::new();
    let commit = world.commit("geo", "1.0.0", "");
    let folder = url::Url::from_directory_path(world.sandbox.path("")).unwrap();
    world.sandbox.write("../home/.gitconfig", format!("[url \"{folder}\"]\ninsteadOf = corp:"));
    world.package("shop", "1.0.0", "geo.git = 'corp:geo'");
    assert_eq!(world.first_commit(""), commit);
}

#[cfg(unix)]
#[test]
fn a_relative_address_follows_a_link_before_it_goes_up() {
    let world = World::new();
    let commit = world.commit("disk/geo", "1.0.0", "");
    world.package("disk/shop", "1.0.0", "geo.git = '../geo'");
    world.link("shop", "disk/shop");
    assert_eq!(world.first_commit(""), commit);
}
