//! Generated input: nothing panics, and the resolver agrees with a plain search.

use std::collections::{BTreeMap, BTreeSet};

use manifest_core::{Diagnostic, Report, testing};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{LINUX, MACOS, Registry, lenient, manifest, release, template};

const NAMES: usize = 5;
const VERSIONS: usize = 3;

/// A package's number and its major version, less one.
type Id = (usize, usize);
/// The least and the greatest major version, less one.
type Range = (usize, usize);

#[derive(Clone, Debug)]
struct RandomRelease {
    needs: BTreeMap<usize, Range>,
    conflicts: BTreeMap<usize, Range>,
    has_macos: bool,
    has_common_command: bool,
}

type World = BTreeMap<Id, RandomRelease>;

fn world() -> impl Strategy<Value = World> {
    let range = || (0..VERSIONS + 1, 0..VERSIONS + 2).prop_map(|(a, b)| (a.min(b), a.max(b)));
    let table = |most| prop::collection::btree_map(0..NAMES, range(), 0..=most);
    let rarely = prop::bool::weighted(0.2);
    let release = (table(3), table(1), rarely, rarely, rarely, rarely);
    prop::collection::vec(release, NAMES * VERSIONS).prop_map(|all| {
        let ids = (0..NAMES).flat_map(|name| (0..VERSIONS).map(move |version| (name, version)));
        let releases = ids.zip(all).map(
            |(id, (mut needs, mut conflicts, may_loop, clashes, is_narrow, has_common_command))| {
                // The order of the names must not be the order of the dependencies.
                let rank = |name: usize| name * 2 % NAMES;
                needs.retain(|name, _| may_loop || rank(*name) < rank(id.0));
                conflicts.retain(|name, _| clashes && *name != id.0);
                (id, RandomRelease { needs, conflicts, has_macos: !is_narrow, has_common_command })
            },
        );
        releases.collect()
    })
}

fn fits(table: &BTreeMap<usize, Range>, (name, version): Id) -> bool {
    table.get(&name).is_some_and(|&(least, most)| (least..=most).contains(&version))
}

/// The client has met a name of which no version fits the ranges so far.
struct Stuck;

/// What the client chooses, by trying everything in its order.
fn solve(
    world: &World,
    chosen: BTreeMap<usize, usize>,
) -> Result<Option<BTreeMap<usize, usize>>, Stuck> {
    let ids = || chosen.iter().map(|(name, version)| (*name, *version));
    let is_refused_by = |own: &RandomRelease, other: Id| {
        own.needs.contains_key(&other.0) && !fits(&own.needs, other)
    };
    let clash =
        |own: &RandomRelease, other: Id| fits(&own.conflicts, other) || is_refused_by(own, other);
    if ids().any(|id| ids().any(|other| clash(&world[&id], other))) {
        return Ok(None);
    }
    let open =
        ids().flat_map(|id| world[&id].needs.keys()).filter(|name| !chosen.contains_key(name));
    let Some(&name) = open.min() else { return Ok(Some(chosen)) };
    let mut versions = Vec::from_iter((0..VERSIONS).rev());
    versions.retain(|version| !ids().any(|id| is_refused_by(&world[&id], (name, *version))));
    if versions.is_empty() {
        return Err(Stuck);
    }
    for version in versions {
        if let Some(solution) = solve(world, ids().chain([(name, version)]).collect())? {
            return Ok(Some(solution));
        }
    }
    Ok(None)
}

/// The errors that `root` should get when it is checked alone, if it has a solution.
fn expected(world: &World, root: Id) -> Option<BTreeSet<&'static str>> {
    let solution = solve(world, BTreeMap::from([root])).ok()??;
    let sharing =
        solution.iter().filter(|(name, version)| world[&(**name, **version)].has_common_command);
    let overlaps = sharing.count() > 1;
    let lacks = world[&root].has_macos
        && solution.iter().any(|(name, version)| !world[&(*name, *version)].has_macos);
    let mut left = solution;
    while let Some((&leaf, _)) = left.iter().find(|(name, version)| {
        world[&(**name, **version)].needs.keys().all(|need| !left.contains_key(need))
    }) {
        left.remove(&leaf);
    }
    let codes = [
        (lacks, "crosspack/dependency-lacks-target"),
        (overlaps, "crosspack/unsolvable"),
        (!left.is_empty(), "crosspack/dependency-cycle"),
    ];
    Some(codes.into_iter().filter(|(applies, _)| *applies).map(|(_, code)| code).collect())
}

fn registry_of(world: &World) -> Registry {
    let table = |entries: &BTreeMap<usize, Range>| {
        let entry = |(name, (least, most)): (&usize, &Range)| {
            format!("p{name} = '>={}, <={}'", least + 1, most + 1)
        };
        entries.iter().map(entry).collect::<Vec<_>>().join(", ")
    };
    world.iter().fold(Registry::new(), |all, ((name, version), own)| {
        let extra = format!(
            "dependencies = {{ {} }}\nconflicts = {{ {} }}",
            table(&own.needs),
            table(&own.conflicts)
        );
        let (name, version) = (format!("p{name}"), format!("{}.0.0", version + 1));
        let mut text =
            manifest(&name, &version, &extra, &[LINUX, MACOS][..=usize::from(own.has_macos)]);
        if own.has_common_command {
            text = text.replace("binaries = [", "binaries = [{ name = 'common', path = 'a' }, ");
        }
        all.with(&format!("index/{name}/{version}.toml"), text)
    })
}

fn errors(report: &Report) -> impl Iterator<Item = &Diagnostic> {
    report.diagnostics().iter().filter(|found| found.is_error())
}

const VALUES: &[&str] = &[
    "''",
    "' '",
    "'é'",
    "'./'",
    r"'..\'",
    "'v01.2.3'",
    "'TODO'",
    "'gz'",
    "'BIN'",
    "'*'",
    "-1",
    "1",
    "true",
    "07:32",
    "[]",
    "['']",
    "[{}]",
    "{}",
    "{ é = {} }",
    "'https://é/é.app/é?.zip#'",
    "\"\\e\\n\"",
    "'''\na'''",
];

const KEYS: &[&str] = &[
    "name",
    "version",
    "url",
    "archive",
    "target",
    "binaries",
    "gui_apps",
    "artifacts",
    "source",
    "sha25",
    "source_build",
    "services",
    "integrations",
    "shell_init",
    "dependencies.demo",
    "artifact_root",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn each_verdict_is_that_of_the_clients_plain_search(world in world()) {
        let registry = registry_of(&world);
        let whole = registry.report("");
        for &root in world.keys() {
            let path = format!("index/p{}/{}.0.0.toml", root.0, root.1 + 1);
            let alone = registry.report(&path);
            let codes: BTreeSet<_> = errors(&alone).map(|found| found.rule.code).collect();
            match expected(&world, root) {
                Some(expected) => prop_assert_eq!(&codes, &expected, "{}", path),
                None => prop_assert!(alone.has_errors(), "{path} has no solution"),
            }
            let is_blamed = errors(&whole).any(|found| found.location.path() == &path);
            prop_assert!(if alone.has_errors() { whole.has_errors() } else { !is_blamed }, "{path}");
        }
    }

    #[test]
    fn no_input_panics(edits in prop::collection::vec((any::<Index>(), select(KEYS), select(VALUES), any::<bool>()), 1..5)) {
        let edited = |text: String| {
            let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
            for (at, key, value, is_new) in &edits {
                let at = at.index(lines.len());
                match lines[at].split_once('='){
                Some((own, _)) if !is_new => lines[at] = format!("{own}= {value}"),
                _ => lines.insert(at, format!("{key} = {value}")),
                }
            }
            lines.join("\n")
        };
        let registry = Registry::new()
            .with("loose.toml", edited(manifest("demo", "1.0.0", "", &[LINUX, MACOS])))
            .with("index/demo/1.0.0.toml", edited(manifest("demo", "1.0.0", "", &[MACOS])))
            .with("packages/demo.toml", edited(template("demo", "")))
            .with("releases/demo/1.0.0.toml", edited(release("demo", "1.0.0", "")));
        testing::survives(&lenient(), &registry.0);
    }
}
