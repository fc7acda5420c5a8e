//! Random changes, against plain checks of the two states.

use std::collections::BTreeSet;
use std::path::PathBuf;

use manifest_check::{Diagnostic, Reading, Report};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::support::{BROKEN, SOUND, TestTree, WARNED};

const RELEASE_RULES: [&str; 4] = [
    "manifest/removed-version",
    "manifest/lower-version",
    "espanso/edited-release",
    "crosspack/changed-digest",
];

/// A format, a package, a version, another package, and what to do with them.
type Step = (usize, usize, usize, usize, usize);

fn apply(tree: TestTree, &(format, name, version, other, action): &Step) -> TestTree {
    let [name, other] = [name, other].map(|it| ["aa", "bb", "cc"][it]);
    let version = ["1.0.0", "2.0.0"][version];
    match (format, action) {
        (0, 0) => tree.without(&format!("packages/{name}/{version}")),
        (0, 1) => tree.without(&format!("packages/{name}/{version}/README.md")),
        (0, _) => tree.espanso(name, version, [SOUND, WARNED, BROKEN][action - 2]),
        (1, 0) => tree.without(&format!("index/{name}/{version}.toml")),
        (1, 1) => tree.crosspack(name, version, &format!("conflicts.{other} = '^2'")),
        (1, 2) => tree.crosspack(name, version, "odd = 1"),
        (1, _) => tree.crosspack(
            name,
            version,
            &format!("dependencies.{other} = '{}'", ["^1", "*"][action - 3]),
        ),
        (_, 0) => tree.without(name),
        (_, 1) => tree.kintsu(name, "keywords = 7"),
        (_, 2) => tree.kintsu(name, ""),
        (_, _) => tree.kintsu(
            name,
            &format!(
                "[dependencies]\n{other} = {{ path = '../{other}', version = '^{}' }}",
                action - 2
            ),
        ),
    }
}

fn plain(tree: &TestTree, paths: &[PathBuf]) -> Report {
    let checker = tree.checker();
    checker.check(&checker.find(paths, Reading::Named))
}

/// A finding's file, rule and text.
fn key(found: &Diagnostic) -> (PathBuf, &'static str, String) {
    let place = &found.location;
    let text = place.source().zip(place.span()).map(|(source, span)| source.slice(span).to_owned());
    (place.path().to_owned(), found.rule.code, text.unwrap_or_default())
}

fn errors(report: &Report) -> BTreeSet<(PathBuf, &'static str, String)> {
    report.diagnostics().iter().filter(|it| it.is_error()).map(key).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_reported_and_what_is_left_out_make_a_plain_check(
        history in prop::collection::vec((0..3_usize, 0..3_usize, 0..2_usize, 0..3_usize, 1..5_usize), 8..20),
        change in prop::collection::vec((0..3_usize, 0..3_usize, 0..2_usize, 0..3_usize, 0..5_usize), 1..4),
    ) {
        let base = history.iter().fold(TestTree::default(), apply);
        let now = change.iter().fold(base.clone(), apply);
        let since = now.report_since(&base);
        let reported: Vec<_> = since.diagnostics().iter().filter(|it| !RELEASE_RULES.contains(&it.rule.code)).map(key).collect();

        let packages: Vec<_> = since.packages().iter().map(|it| it.path.clone()).collect();
        let of_those = plain(&now, &packages);
        prop_assert_eq!(reported.len() + since.existing(), of_those.diagnostics().len());
        prop_assert!(reported.iter().all(|found| of_those.diagnostics().iter().any(|it| key(it) == *found)));

        let [before, after] = [&base, &now].map(|tree| errors(&plain(tree, &[PathBuf::new()])));
        let missed: Vec<_> = after.difference(&before).filter(|error| !reported.contains(error)).collect();
        prop_assert!(missed.is_empty(), "{missed:?}");
    }
}
