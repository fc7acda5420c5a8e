//! Runs every case of `fixtures/cases`.

use std::collections::BTreeMap;
use std::path::Path;

use xtask::cases::{self, Case, JsonReport};

use crate::support::{BINARY, Sandbox, contents};

/// Runs `test` on each case, laid out afresh, and fails with every fault that it gives.
pub(crate) fn for_each_case(test: impl Fn(&Case, &Path) -> Vec<String>) {
    let mut failures = Vec::new();
    for (format, path) in cases::files().unwrap() {
        let cases = cases::read(&path).unwrap();
        assert!(!cases.is_empty(), "{format} has no cases");
        for case in cases {
            let folder = Sandbox::new(&[]);
            case.lay_out(&folder.path("")).unwrap();
            let faults = test(&case, &folder.path(""));
            failures.extend(faults.iter().map(|fault| format!("{format}/{}: {fault}", case.name)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn check(case: &Case, folder: &Path, extra: &[&str]) -> (JsonReport, Option<i32>) {
    let output =
        case.run(BINARY.as_ref(), folder, &[&["--format", "json"], extra].concat()).unwrap();
    let report = serde_json::from_slice(&output.stdout);
    (report.unwrap_or_else(|_| panic!("{}: {output:?}", case.name)), output.status.code())
}

#[test]
fn each_case_gets_its_verdict_and_each_finding_a_hint() {
    for_each_case(|case, folder| {
        let (report, status) = check(case, folder, &[]);
        let bare = report.diagnostics.iter().filter(|found| found.hint.is_none());
        bare.map(|found| format!("no hint: {found:?}"))
            .chain(case.faults(&report, status))
            .collect()
    });
}

#[test]
fn fixing_adds_no_error_and_a_second_run_changes_nothing() {
    let errors = |(report, _): (JsonReport, _)| {
        let mut counts: BTreeMap<_, usize> = BTreeMap::new();
        for error in report.diagnostics.into_iter().filter(|found| found.severity == "error") {
            *counts.entry((error.path, error.code)).or_default() += 1;
        }
        counts
    };
    for_each_case(|case, folder| {
        let before = errors(check(case, folder, &[]));
        check(case, folder, &["--fix"]);
        let fixed = contents(folder);
        let after = errors(check(case, folder, &["--fix"]));
        let new = after.iter().filter(|(key, count)| before.get(key).is_none_or(|old| old < count));
        let unsettled =
            (contents(folder) != fixed).then(|| "a second run changed a file".to_owned());
        new.map(|(key, _)| format!("a fix added {key:?}")).chain(unsettled).collect()
    });
}

/// The JSON report on `paths`, as a hook would get it.
fn hook_report(case: &Case, folder: &Path, paths: &[String]) -> String {
    let extra = ["--format", "json", "--skip-unknown"];
    String::from_utf8(case.run_on(BINARY.as_ref(), folder, &extra, paths).unwrap().stdout).unwrap()
}

#[test]
fn naming_every_file_gives_the_report_of_a_walk() {
    for_each_case(|case, folder| {
        // An empty folder has no file to stand for it, so it is named itself.
        let names: Vec<_> = case.build().unwrap().into_keys().collect();
        let (walked, named) =
            (hook_report(case, folder, &[".".into()]), hook_report(case, folder, &names));
        Vec::from_iter(
            (walked != named).then(|| format!("a walk gives {walked} but naming gives {named}")),
        )
    });
}

#[test]
fn moving_the_repository_changes_nothing() {
    // The names and marks of every format's registry, for the repository to be taken as part of.
    let places =
        ["index/demo", "releases", "packages", "packages/demo", "packages/demo/1.0.0", ".hidden"];
    let marks = [
        "registry.pub",
        ".foton-registry-root",
        "_manifest.yml",
        "packages/a/1.0.0/package.yml",
        ".gitignore",
    ];
    for_each_case(|case, folder| {
        std::fs::create_dir_all(folder.join(".git")).unwrap();
        let report = |folder: &Path| {
            case.run(BINARY.as_ref(), folder, &["--format", "json"]).unwrap().stdout
        };
        let (expected, mut here) = (report(folder), folder.to_owned());
        let outer = Sandbox::new(&marks.map(|name| (name, "*")));
        let differs = |place: &&str| {
            let there = outer.path(place).join("work");
            std::fs::create_dir_all(outer.path(place)).unwrap();
            std::fs::rename(&here, &there).unwrap();
            here = there;
            report(&here) != expected
        };
        places.into_iter().filter(differs).map(|place| format!("it differs in {place}")).collect()
    });
}
